package casetest

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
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

	"github.com/unknot-dev/unknot/internal/recursion/endless"
)

const standardImports = `bufio bytes context encoding/gob encoding/json encoding/json/jsontext encoding/xml
	errors fmt io iter log log/slog maps math/rand net/url os reflect runtime slices sort strconv strings
	sync sync/atomic time`

// A module type-checks, analyses and builds cases. To the go command they lie
// in a folder "cases" below that of the test, by an overlay.
type module struct {
	t        *testing.T
	path     string            // the import path of that folder
	imports  map[string]string // name -> import path
	fset     *token.FileSet
	packages map[string]*types.Package
	facts    map[types.Object][]byte
	files    map[string][]byte // to build, by their names in the folder
}

func newModule(t *testing.T, imports map[string]string, helpers []Case, trials []*trial) *module {
	m := &module{
		t:        t,
		imports:  map[string]string{"jsonv2": "encoding/json/v2"},
		fset:     token.NewFileSet(),
		packages: map[string]*types.Package{},
		facts:    map[types.Object][]byte{},
		files:    map[string][]byte{},
	}
	maps.Copy(m.imports, imports)
	for importPath := range strings.FieldsSeq(standardImports) {
		m.imports[path.Base(importPath)] = importPath
	}
	var sources strings.Builder
	for _, c := range helpers {
		sources.WriteString(c.Source)
	}
	for _, tr := range trials {
		sources.WriteString(tr.Source)
	}
	m.load(slices.Collect(maps.Values(m.importsOf(sources.String()))))
	for _, c := range helpers {
		name := path.Base(c.Name)
		helper := m.check(name, m.withHeader(c.Source))
		if len(helper.loops) > 0 {
			t.Errorf("%s: false alarm: %s", c.Name, helper.loops[0].Message)
		}
		m.imports[name] = helper.pkg.Path()
		m.packages[helper.pkg.Path()] = helper.pkg
		m.files[name+"/helper.go"] = helper.source
	}
	return m
}

// load reads the types of libraries, and finds the import path of the folder.
func (m *module) load(paths []string) {
	m.path = strings.TrimSpace(m.goCommand("list", ".")) + "/cases"
	if len(paths) == 0 {
		return
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Fset: m.fset}, paths...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		m.t.Fatal("cannot load the libraries: ", err)
	}
	for _, pkg := range loaded {
		m.packages[pkg.PkgPath] = pkg.Types
	}
}

// Import implements types.Importer.
func (m *module) Import(importPath string) (*types.Package, error) {
	return m.packages[importPath], nil
}

var qualifier = regexp.MustCompile(`\b(\w+)\.[A-Z]`)

func (m *module) importsOf(code string) map[string]string {
	used := map[string]string{}
	for _, match := range qualifier.FindAllStringSubmatch(code, -1) {
		if importPath := m.imports[match[1]]; importPath != "" {
			used[match[1]] = importPath
		}
	}
	return used
}

// withHeader puts the package clause and imports on a first line.
func (m *module) withHeader(code string) []byte {
	header := "package p"
	used := m.importsOf(code)
	for _, name := range slices.Sorted(maps.Keys(used)) {
		header += fmt.Sprintf("; import %s %q", name, used[name])
	}
	return []byte(header + "\n" + code)
}

// A checked is a case with its types and findings.
type checked struct {
	source []byte
	file   *token.File
	pkg    *types.Package
	info   *types.Info
	loops  []endless.Loop
	suffix string // of its names in the program that runs all cases
}

// check analyses a case as a package of its own. Facts go through gob, as they do in every driver.
func (m *module) check(name string, source []byte) *checked {
	file, err := parser.ParseFile(m.fset, name+"/case.go", source, parser.SkipObjectResolution)
	if err != nil {
		m.t.Fatalf("%v\n%s", err, source)
	}
	c := &checked{source: source, file: m.fset.File(file.Pos()), info: NewInfo()}
	config := types.Config{Importer: m, GoVersion: "go1.26"}
	c.pkg, err = config.Check(m.path+"/"+name, m.fset, []*ast.File{file}, c.info)
	if err != nil {
		m.t.Fatalf("%v\n%s", err, source)
	}
	loops, err := endless.Analyzer.Run(&analysis.Pass{
		Fset: m.fset, Files: []*ast.File{file}, Pkg: c.pkg, TypesInfo: c.info,
		Module: &analysis.Module{Path: m.path},
		ImportObjectFact: func(obj types.Object, fact analysis.Fact) bool {
			return m.facts[obj] != nil && gob.NewDecoder(bytes.NewReader(m.facts[obj])).Decode(fact) == nil
		},
		ExportObjectFact: func(obj types.Object, fact analysis.Fact) {
			var encoded bytes.Buffer
			if err := gob.NewEncoder(&encoded).Encode(fact); err != nil {
				m.t.Error(err)
			}
			m.facts[obj] = encoded.Bytes()
		},
	})
	if err != nil {
		m.t.Fatalf("%v\n%s", err, source)
	}
	c.loops = loops.([]endless.Loop)
	return c
}

// NewInfo returns type information with all the maps that the analyzer needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		Scopes:       map[ast.Node]*types.Scope{},
		Instances:    map[*ast.Ident]types.Instance{},
		FileVersions: map[*ast.File]string{},
	}
}

// withFix returns the source with the first finding's fix applied.
func (c *checked) withFix() []byte { return c.edited(c.loops[0].Fixes[0].TextEdits) }

func (c *checked) edited(edits []analysis.TextEdit) []byte {
	source := slices.Clone(c.source)
	for _, edit := range slices.Backward(edits) {
		source = slices.Replace(source, c.file.Offset(edit.Pos), c.file.Offset(edit.End), edit.NewText...)
	}
	return source
}

// withSuffix returns the source with the suffix on each name that the package
// declares, and on the fields that embed them.
func (c *checked) withSuffix() []byte {
	var ends []token.Pos
	for _, objects := range []map[*ast.Ident]types.Object{c.info.Defs, c.info.Uses} {
		for id, obj := range objects {
			if obj == nil || obj.Pkg() != c.pkg || c.pkg.Scope().Lookup(id.Name) == nil {
				continue
			}
			if field, ok := obj.(*types.Var); obj.Parent() == c.pkg.Scope() || ok && field.Embedded() {
				ends = append(ends, id.End())
			}
		}
	}
	slices.Sort(ends)
	var edits []analysis.TextEdit
	for _, end := range slices.Compact(ends) {
		edits = append(edits, analysis.TextEdit{Pos: end, End: end, NewText: []byte(c.suffix)})
	}
	return c.edited(edits)
}

// link builds one program that runs the case whose suffix it is given. The
// cases share one package, as the compiler takes long to start.
func (m *module) link(programs []*checked) string {
	var table strings.Builder
	for i, c := range programs {
		c.suffix = fmt.Sprintf("_%d_", i)
		m.files[fmt.Sprintf("case%d.go", i)] = bytes.Replace(c.withSuffix(), []byte("package p"), []byte("package main"), 1)
		fmt.Fprintf(&table, "%q: Run%[1]s,\n", c.suffix)
	}
	m.files["main.go"] = fmt.Appendf(nil, `package main
		import ("os"; "runtime/debug"; "strconv")
		func main() {
			stack, _ := strconv.Atoi(os.Args[2])
			debug.SetMaxStack(stack)
			debug.SetTraceback("none")
			map[string]func(){%s}[os.Args[1]]()
		}`, &table)

	dir := m.t.TempDir()
	overlay := map[string]string{}
	for name, data := range m.files {
		overlay[filepath.Join("cases", name)] = m.write(dir, strings.ReplaceAll(name, "/", "-"), data)
	}
	listing, _ := json.Marshal(map[string]any{"Replace": overlay})
	binary := filepath.Join(dir, "cases.exe")
	m.goCommand("build", "-overlay", m.write(dir, "overlay.json", listing), "-buildvcs=false",
		"-gcflags=-N -l", "-ldflags=-s -w", "-o", binary, "./cases")
	return binary
}

func (m *module) write(dir, name string, data []byte) string {
	name = filepath.Join(dir, name)
	if err := os.WriteFile(name, data, 0o666); err != nil {
		m.t.Fatal(err)
	}
	return name
}

func (m *module) goCommand(args ...string) string {
	var messages strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		m.t.Fatalf("go %s: %v\n%s", args[0], err, &messages)
	}
	return string(out)
}
