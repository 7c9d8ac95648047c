package depth_test

import (
	"bytes"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/analyzer"
)

// Each case takes a guard out of a copy of a package of the Go tree, which
// brings back the stack exhaustion that the guard was added for.
var vulnerabilities = []struct {
	cve, pkg, file string
	function       string
	guard          string // the function's first line that has this is the one to change
	without        string
}{
	{"CVE-2024-34155", "go/parser", "parser.go", "parseLiteralValue", "defer decNestLev(incNestLev(p))", ""},
	{"CVE-2022-1962", "go/parser", "parser.go", "parseUnaryExpr", "defer decNestLev(incNestLev(p))", ""},
	{"CVE-2024-34158", "go/build/constraint", "expr.go", "not", "p.size > maxSize", "p.size < 0 && maxSize > 0"},
	{"CVE-2022-30630", "io/fs", "glob.go", "globWithLimit", "depth > pathSeparatorsLimit", "pathSeparatorsLimit < 0"},
	{"CVE-2024-34156", "encoding/gob", "decode.go", "decIgnoreOpFor", "dec.ignoreDepth++", ""},
}

func TestVulnerabilities(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), []byte("module example.com/copies\n\ngo 1.26\n"))
	write(t, filepath.Join(dir, ".unknot.yaml"), []byte("version: 1\nrules:\n  - recursion: bounded\n"))
	for _, v := range vulnerabilities {
		copyPackage(t, v.pkg, dir, filepath.Join("fixed", v.pkg))
		file := filepath.Join(copyPackage(t, v.pkg, dir, v.cve), v.file)
		source := read(t, file)
		start := max(bytes.Index(source, []byte(") "+v.function+"(")), 0)
		if plain := bytes.Index(source, []byte("func "+v.function+"(")); plain >= 0 {
			start = plain
		}
		changed := bytes.Replace(source[start:], []byte(v.guard), []byte(v.without), 1)
		if start == 0 || bytes.Equal(changed, source[start:]) {
			t.Fatalf("%s: %s of %s no longer has %q", v.cve, v.function, v.pkg, v.guard)
		}
		write(t, file, slices.Concat(source[:start], changed))
	}
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, NoCache: true})
	if err != nil || len(result.Skipped) > 0 {
		t.Fatal(err, result)
	}
	reported := func(pkg, function string) bool {
		return slices.ContainsFunc(result.Findings, func(f analyzer.Finding) bool {
			return f.Rule == "unbounded-recursion" && slices.ContainsFunc(f.Nodes, func(node string) bool {
				return strings.Contains(node, "/"+pkg+".") && strings.HasSuffix(node, "."+function)
			})
		})
	}
	for _, v := range vulnerabilities {
		if reported("fixed/"+v.pkg, v.function) {
			t.Errorf("%s: %s is reported with its guard", v.cve, v.function)
		}
		if !reported(v.cve, v.function) {
			t.Errorf("%s: %s is not reported without its guard", v.cve, v.function)
		}
	}
}

// copyPackage copies a package of the Go tree to a directory of the module,
// along with the internal packages that it needs.
func copyPackage(t *testing.T, path, module, dir string) string {
	pkg, err := build.Import(path, "", 0)
	if err != nil {
		t.Fatal(err)
	}
	var moves []string
	for _, imported := range pkg.Imports {
		if strings.Contains(imported, "internal/") {
			moved := "deps/" + strings.ReplaceAll(imported, "internal/", "")
			copyPackage(t, imported, module, moved)
			moves = append(moves, `"`+imported+`"`, `"example.com/copies/`+moved+`"`)
		}
	}
	for _, name := range pkg.GoFiles {
		source := strings.NewReplacer(moves...).Replace(string(read(t, filepath.Join(pkg.Dir, name))))
		write(t, filepath.Join(module, dir, name), []byte(source))
	}
	return filepath.Join(module, dir)
}

func read(t *testing.T, file string) []byte {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, file string, data []byte) {
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, data, 0o666); err != nil {
		t.Fatal(err)
	}
}
