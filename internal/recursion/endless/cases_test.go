package endless_test

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"

	"github.com/unknot-dev/unknot/internal/recursion/endless"
)

// Each section of testdata/*.txtar is a package without its header, with a
// function Run. Its name says what must happen:
//
//	loop_  one finding without a fix, and Run overflows the stack
//	fix_   the same with a fix, after which Run prints what follows "// want"
//	fine_  no finding, and Run ends
//
// Any other section is a package for these to import.
func TestCases(t *testing.T) {
	m := newModule(t)
	archives, _ := filepath.Glob("testdata/*.txtar")
	for _, file := range archives {
		m.addArchive(file)
	}
	found := m.analyze("./...")
	var names []string
	for _, name := range slices.Sorted(maps.Keys(found)) {
		kind, _, _ := strings.Cut(path.Base(name), "_")
		loops := found[name].loops
		switch {
		case kind != "loop" && kind != "fix":
			for _, loop := range loops {
				t.Errorf("%s: false alarm: %s", name, loop.Message)
			}
		case len(loops) != 1:
			t.Errorf("%s: %d findings, want 1: %v", name, len(loops), loops)
		case (len(loops[0].Fixes) > 0) != (kind == "fix"):
			t.Errorf("%s: %d fixes", name, len(loops[0].Fixes))
		case kind == "fix":
			m.write("fixed/"+name+"/case.go", found[name].fixed(t))
			names = append(names, "fixed/"+name)
		}
		if kind == "loop" || kind == "fix" || kind == "fine" {
			names = append(names, name)
		}
	}
	for name, result := range m.analyze("./fixed/...") {
		if len(result.loops) > 0 {
			t.Errorf("%s: still reported: %s", name, result.loops[0].Message)
		}
	}
	binary := m.link(names)
	for _, name := range names {
		m.checkRun(binary, name)
	}
}

type module struct {
	t   *testing.T
	dir string
}

func newModule(t *testing.T) module {
	m := module{t, t.TempDir()}
	m.addArchive("testdata/module.txtar")
	return m
}

func (m module) write(name string, data []byte) {
	name = filepath.Join(m.dir, name)
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(name, data, 0o666); err != nil {
		m.t.Fatal(err)
	}
}

func (m module) addArchive(file string) {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		m.t.Fatal(err)
	}
	topic := strings.TrimSuffix(filepath.Base(file), ".txtar")
	for _, section := range archive.Files {
		if path.Ext(section.Name) != "" {
			m.write(section.Name, section.Data)
		} else {
			m.write(topic+"/"+section.Name+"/case.go", withHeader(string(section.Data)))
		}
	}
}

var importPaths = map[string]string{
	"atomic": "sync/atomic", "gob": "encoding/gob", "json": "encoding/json", "xml": "encoding/xml", "rand": "math/rand",
	"yaml2": "gopkg.in/yaml.v2", "yaml3": "gopkg.in/yaml.v3", "yaml4": "go.yaml.in/yaml/v4", "k8syaml": "sigs.k8s.io/yaml",
	"kit": "example.com/cases/packages/kit", "outerkit": "example.com/cases/packages/outerkit",
	"bytes": "bytes", "errors": "errors", "fmt": "fmt", "io": "io", "iter": "iter", "log": "log", "os": "os", "maps": "maps",
	"runtime": "runtime", "slices": "slices", "sort": "sort", "strconv": "strconv", "strings": "strings", "sync": "sync",
	"time": "time", "context": "context", "reflect": "reflect", "slog": "log/slog", "bufio": "bufio",
}

var qualifier = regexp.MustCompile(`\b(\w+)\.[A-Z]`)

// withHeader puts the package clause and imports on a first line.
func withHeader(code string) []byte {
	header := "package p"
	for _, match := range qualifier.FindAllStringSubmatch(code, -1) {
		spec := fmt.Sprintf("; import %s %q", match[1], importPaths[match[1]])
		if importPaths[match[1]] != "" && !strings.Contains(header, spec) {
			header += spec
		}
	}
	return []byte(header + "\n" + code)
}

type result struct {
	pkg   *packages.Package
	loops []endless.Loop
}

// analyze runs the analyzer on the matching packages alone, with their facts
// passed through gob.
func (m module) analyze(pattern string) map[string]result {
	mode := packages.LoadSyntax | packages.NeedModule
	pkgs, err := packages.Load(&packages.Config{Mode: mode, Dir: m.dir, BuildFlags: []string{"-trimpath"}}, pattern)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		m.t.Fatal("cannot load the cases: ", err)
	}
	results := map[string]result{}
	facts := map[types.Object][]byte{}
	for pkg := range packages.Postorder(pkgs) {
		if !slices.Contains(pkgs, pkg) {
			continue
		}
		loops, err := endless.Analyzer.Run(&analysis.Pass{
			Fset: pkg.Fset, Files: pkg.Syntax, Pkg: pkg.Types, TypesInfo: pkg.TypesInfo,
			Module: &analysis.Module{Path: pkg.Module.Path},
			ImportObjectFact: func(obj types.Object, fact analysis.Fact) bool {
				return gob.NewDecoder(bytes.NewReader(facts[obj])).Decode(fact) == nil
			},
			ExportObjectFact: func(obj types.Object, fact analysis.Fact) {
				var encoded bytes.Buffer
				if err := gob.NewEncoder(&encoded).Encode(fact); err != nil {
					m.t.Error(err)
				}
				facts[obj] = encoded.Bytes()
			},
		})
		if err != nil {
			m.t.Fatal(err)
		}
		results[strings.TrimPrefix(pkg.PkgPath, pkg.Module.Path+"/")] = result{pkg, loops.([]endless.Loop)}
	}
	return results
}

// fixed returns the source with the first finding's fix applied.
func (r result) fixed(t *testing.T) []byte {
	source, err := os.ReadFile(r.pkg.GoFiles[0])
	if err != nil {
		t.Fatal(err)
	}
	for _, edit := range slices.Backward(r.loops[0].Fixes[0].TextEdits) {
		source = slices.Replace(source, r.pkg.Fset.Position(edit.Pos).Offset, r.pkg.Fset.Position(edit.End).Offset, edit.NewText...)
	}
	return source
}

// link builds one program that runs the case named by its argument.
func (m module) link(names []string) string {
	var imports, cases strings.Builder
	for i, name := range names {
		fmt.Fprintf(&imports, "import p%d %q\n", i, "example.com/cases/"+name)
		fmt.Fprintf(&cases, "case %q: p%d.Run()\n", name, i)
	}
	m.write("main.go", fmt.Appendf(nil, `package main
		import ("os"; "runtime/debug")
		%s
		func main() {
			debug.SetMaxStack(256 << 10)
			debug.SetTraceback("none")
			switch os.Args[1] { %s }
		}`, &imports, &cases))
	binary := filepath.Join(m.dir, "cases.exe")
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-o", binary, ".")
	build.Dir = m.dir
	if out, err := build.CombinedOutput(); err != nil {
		m.t.Fatalf("%v\n%s", err, out)
	}
	return binary
}

func (m module) checkRun(binary, name string) {
	out, err := exec.Command(binary, name).CombinedOutput()
	overflowed := bytes.Contains(out, []byte("fatal error: stack overflow"))
	fixed := strings.HasPrefix(name, "fixed/")
	switch {
	case !fixed && !strings.Contains(name, "/fine_"):
		if !overflowed {
			m.t.Errorf("%s did not overflow: %v\n%.300s", name, err, out)
		}
	case err != nil:
		m.t.Errorf("%s did not end: %v\n%.300s", name, err, out)
	case fixed:
		source, _ := os.ReadFile(filepath.Join(m.dir, name, "case.go"))
		if _, want, _ := bytes.Cut(source, []byte("// want ")); !bytes.Equal(bytes.TrimSpace(out), bytes.TrimSpace(want)) {
			m.t.Errorf("%s printed %s, want %s", name, out, want)
		}
	}
}
