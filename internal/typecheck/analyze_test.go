package typecheck

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A spelling is a fact that holds the literals of a function and its callees.
type spelling struct{ Text string }

func (*spelling) AFact() {}

// A probe is an analysis whose result shows all that a stale cache could get
// wrong: positions, facts, and types that come from other packages.
type probe struct {
	mu     sync.Mutex
	ran    []string
	during func(path string)
	edits  map[string]source.Content
}

func (p *probe) run(pass *analysis.Pass) (any, error) {
	p.mu.Lock()
	p.ran = append(p.ran, pass.Pkg.Path())
	p.mu.Unlock()
	if p.during != nil {
		p.during(pass.Pkg.Path())
	}
	var lines []string
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok {
				continue
			}
			var own spelling
			var seen []string
			for n := range ast.Preorder(fn.Body) {
				switch n := n.(type) {
				case *ast.BasicLit:
					own.Text += n.Value
				case *ast.SelectorExpr:
					seen = append(seen, pass.TypesInfo.TypeOf(n).Underlying().String())
				case *ast.CallExpr:
					var called spelling
					if callee := typeutil.StaticCallee(pass.TypesInfo, n); callee != nil && pass.ImportObjectFact(callee, &called) {
						own.Text += called.Text
					}
				}
			}
			pass.ExportObjectFact(pass.TypesInfo.Defs[fn.Name].(*types.Func), &own)
			lines = append(lines, fmt.Sprintf("%s.%s:%d %s %v", pass.Pkg.Path(), fn.Name, pass.Fset.Position(fn.Pos()).Line, own.Text, seen))
		}
	}
	return lines, nil
}

// analyze returns the values and failures of a run as lines, and notes in
// p.ran the packages that were not found in the cache.
func (p *probe) analyze(t *testing.T, dir, cacheDir string, patterns ...string) []string {
	t.Helper()
	t.Setenv("UNKNOT_CACHE", cacheDir)
	p.ran = nil
	project, err := load.Open(t.Context(), load.Options{Dir: dir, Patterns: patterns, Files: source.Disk().With(p.edits)})
	if err != nil {
		t.Fatal(err)
	}
	lines, failures, err := Analyze(t.Context(), project, Job[string]{
		Analyzer: &analysis.Analyzer{Name: "probe", Run: p.run, FactTypes: []analysis.Fact{new(spelling)}},
		Extract:  func(_ *Package, result any) []string { return result.([]string) },
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range failures {
		lines = append(lines, fmt.Sprint(f))
	}
	slices.Sort(p.ran)
	return lines
}

// chain is a project in which p0 imports a module, and each other package the one before.
func chain(t *testing.T) string {
	dir := writeTree(t, `
-- go.mod --
module m

go 1.24

require dep v0.0.0

replace dep => ./_dep
-- _dep/go.mod --
module dep
-- _dep/dep.go --
package dep

import "dep/deep"

type T = deep.T
`)
	link{}.writeDeep(t, dir)
	for i := range 4 {
		link{}.write(t, dir, i)
	}
	return dir
}

// A link is the state of one package of a chain.
type link struct {
	blankLines, literal, field int
	extra                      string
}

func (l link) write(t *testing.T, dir string, i int) {
	below, call := "dep", ""
	if i > 0 {
		below = fmt.Sprint("m/p", i-1)
		call = "t.Below.M()"
	}
	if i > 1 {
		call += "; t.Below.Below.M()" // a fact of a package that is not imported
	}
	writeFile(t, filepath.Join(dir, fmt.Sprint("p", i), "p.go"), fmt.Sprintf(
		"package p\nimport below %q\n%stype T struct { Below below.T; F%d int }\nfunc (t T) M() { _ = %d; _ = t.Below; %s }\n%s",
		below, strings.Repeat("\n", l.blankLines), l.field, l.literal, call, l.extra))
}

func (l link) writeDeep(t *testing.T, dir string) {
	writeFile(t, filepath.Join(dir, "_dep", "deep", "deep.go"), fmt.Sprintf("package deep\ntype T struct{ F%d int }\n%s", l.field, l.extra))
}

func TestFactsCrossPackages(t *testing.T) {
	dir := chain(t)
	for i := range 4 {
		link{literal: i}.write(t, dir, i)
	}
	got := new(probe).analyze(t, dir, "off", "./p2")
	if want := "m/p2.M:4 2100 "; len(got) != 1 || !strings.HasPrefix(got[0], want) {
		t.Errorf("got %q, want one line that starts with %q", got, want)
	}
}

func TestOnlyWhatChangedIsAnalysed(t *testing.T) {
	dir, cacheDir, p := chain(t), t.TempDir(), new(probe)
	for _, step := range []struct {
		name string
		edit func()
		want string
	}{
		{"first run", func() {}, "m/p0 m/p1 m/p2 m/p3"},
		{"no edit", func() {}, ""},
		{"lines moved", func() { link{blankLines: 1}.write(t, dir, 0) }, "m/p0"},
		{"hidden function", func() { link{extra: "func hidden() {}"}.write(t, dir, 1) }, "m/p1"},
		{"fact changed", func() { link{literal: 7}.write(t, dir, 2) }, "m/p2 m/p3"},
		{"edit undone", func() { link{}.write(t, dir, 2) }, ""},
		{"other platform", func() { t.Setenv("GOOS", "plan9"); t.Setenv("GOARCH", "386") }, "m/p0 m/p1 m/p2 m/p3"},
	} {
		step.edit()
		p.analyze(t, dir, cacheDir)
		if strings.Join(p.ran, " ") != step.want {
			t.Errorf("%s: analysed %v, want [%s]", step.name, p.ran, step.want)
		}
	}
}

func TestCacheNeverChangesTheResult(t *testing.T) {
	dir, cacheDir, p := chain(t), t.TempDir(), new(probe)
	random := rand.New(rand.NewPCG(1, 2))
	extras := []string{"", "", "", "func F() { _ = 9 }", "func f() { wrong }", "var V Missing", "func f() { ( }"}
	others := []string{"package p", "package p\nimport \"dep/deep\"\nfunc G() { _ = deep.T{} }", "//go:build none\n\npackage p\nfunc G() {}"}
	for step := range 30 {
		l := link{random.IntN(2), random.IntN(2), random.IntN(2), extras[random.IntN(len(extras))]}
		switch i := random.IntN(7); i {
		case 6:
			writeFile(t, filepath.Join(dir, "p1", "other.go"), others[random.IntN(len(others))])
		case 4:
			l.writeDeep(t, dir)
		case 5:
			entries, _ := filepath.Glob(filepath.Join(cacheDir, "*"))
			for _, entry := range entries {
				if random.IntN(3) == 0 {
					writeFile(t, entry, "damaged")
				}
			}
		default:
			l.write(t, dir, i)
		}
		backdate(t, dir)
		pattern := []string{"./...", "./...", "./p2"}[random.IntN(3)]
		if diff := cmp.Diff(p.analyze(t, dir, "off", pattern), p.analyze(t, dir, cacheDir, pattern)); diff != "" {
			t.Fatalf("step %d (-uncached +cached):\n%s", step, diff)
		}
	}
}

// A file that changes between its hashing and its parsing must not leave its
// new result under its old key.
func TestEditDuringRun(t *testing.T) {
	dir, cacheDir := chain(t), t.TempDir()
	want := new(probe).analyze(t, dir, "off")
	name := filepath.Join(dir, "p1", "p.go")
	editing := &probe{during: func(path string) {
		if path == "m/p0" {
			link{literal: 5}.write(t, dir, 1)
		}
	}}
	before, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	editing.analyze(t, dir, cacheDir)
	writeFile(t, name, string(before))
	if diff := cmp.Diff(want, new(probe).analyze(t, dir, cacheDir)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

// The go command's answer is reused until something that it reads changes.
func TestListingIsCached(t *testing.T) {
	dir, cacheDir, p := chain(t), t.TempDir(), new(probe)
	write := func(name, text string) func() {
		return func() { writeFile(t, filepath.Join(dir, name), text) }
	}
	const header = "package p\nimport \"dep/deep\"\n"
	for _, step := range []struct {
		name   string
		edit   func()
		listed bool
	}{
		{"first run", func() {}, true},
		{"no edit", func() {}, false},
		{"body", func() { link{blankLines: 2, literal: 1}.write(t, dir, 1) }, false},
		{"test file", write("p1/p_test.go", "package p"), false},
		{"new file", write("p1/q.go", "package p\nfunc Q() {}"), true},
		{"new import", write("p1/q.go", header+"func Q() { _ = deep.T{} }"), true},
		{"constraint", write("p1/q.go", "//go:build special\n\n"+header+"func Q() { _ = deep.T{} }"), true},
		{"tags", func() { t.Setenv("GOFLAGS", "-tags=special") }, true},
		{"file of a dependency", write("_dep/deep/more.go", "package deep\ntype U int"), true},
		{"go.mod of a dependency", write("_dep/go.mod", "module dep\ngo 1.20"), true},
		{"new package", write("p9/p.go", "package p\nfunc N() {}"), true},
	} {
		step.edit()
		backdate(t, dir)
		t.Setenv("UNKNOT_CACHE", cacheDir)
		listed := false
		opened, err := load.Open(t.Context(), load.Options{Dir: dir, Progress: func(s string) { listed = listed || s == listingStep }})
		if err == nil {
			_, err = Scope{Project: opened}.each(t.Context(), func(*listing) []Failure { return nil })
		}
		if err != nil || listed != step.listed {
			t.Errorf("%s: ran the go command: %v, want %v; error %v", step.name, listed, step.listed, err)
		}
		if diff := cmp.Diff(p.analyze(t, dir, "off"), p.analyze(t, dir, cacheDir)); diff != "" {
			t.Errorf("%s (-uncached +cached):\n%s", step.name, diff)
		}
	}
}

// backdate gives every file the same old time, so that a listing is cached at
// once and nothing can rely on the times.
func backdate(t *testing.T, dir string) {
	then := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	err := filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
		return errors.Join(err, os.Chtimes(name, then, then))
	})
	if err != nil {
		t.Fatal(err)
	}
}

// Edits laid over the disk share the cache with the disk, and neither is ever
// given what belongs to the other.
func TestCacheUnderEdits(t *testing.T) {
	dir, cacheDir := chain(t), t.TempDir()
	backdate(t, dir)
	installed := filepath.Join(open(t, dir).Env().GOROOT, "src", "unicode", "utf16", "utf16.go")
	const usesInstalled = "package p\nimport \"unicode/utf16\"\nfunc Q() { _ = utf16.Encode }"
	seen := make(map[string]bool)
	for _, texts := range []map[string]string{
		{},
		{filepath.Join(dir, "p1", "q.go"): "package p\nfunc Q() { _ = 1 }"},
		{filepath.Join(dir, "p1", "q.go"): "package p\nfunc Q() { _ = 2 }"},
		{filepath.Join(dir, "_dep", "deep", "deep.go"): "package deep\ntype T struct{ Edited int }"},
		{filepath.Join(dir, "p3", "p.go"): ""},
		{filepath.Join(dir, "p1", "q.go"): usesInstalled},
		{filepath.Join(dir, "p1", "q.go"): usesInstalled, installed: "package utf16\nvar Encode int"},
		{filepath.Join(dir, "p1", "q.go"): usesInstalled, installed: "package utf16\nimport \"unicode/utf8\"\nvar Encode = utf8.Valid"},
	} {
		if texts[installed] != "" && strings.Contains(installed, "toolchain@") {
			continue // the go command refuses edits in the module cache
		}
		p := &probe{edits: make(map[string]source.Content)}
		for name, text := range texts {
			p.edits[name] = nil
			if text != "" {
				p.edits[name] = source.Text([]byte(text))
			}
		}
		want := p.analyze(t, dir, "off")
		if diff := cmp.Diff(want, p.analyze(t, dir, cacheDir)); diff != "" || seen[fmt.Sprint(want)] {
			t.Errorf("%v: had no effect: %v; (-uncached +cached):\n%s", texts, seen[fmt.Sprint(want)], diff)
		}
		seen[fmt.Sprint(want)] = true
	}
}
