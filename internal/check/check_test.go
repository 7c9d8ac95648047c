package check_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// snapshot lays files over the disk, in dir.
func snapshot(dir string, files map[string]string) *source.Snapshot {
	edits := map[string]source.Content{}
	for name, text := range files {
		edits[filepath.Join(dir, name)] = source.Text([]byte(text))
	}
	return source.Disk().With(edits)
}

func open(t *testing.T, dir string, files *source.Snapshot) *check.Project {
	t.Helper()
	p, err := check.Open(t.Context(), check.Options{Load: load.Options{Files: files, Dir: dir}, Mode: check.Mode{Fast: true}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func run(t *testing.T, p *check.Project) *check.Result {
	t.Helper()
	result, err := p.Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTodaysConfigOnOtherCode(t *testing.T) {
	dir := t.TempDir()
	today := open(t, dir, snapshot(dir, map[string]string{
		"go.mod":       "module m",
		".unknot.yaml": "rules: [forbid: {from: [./a, ./new], to: os}]",
		"a/a.go":       "package a",
		"new/new.go":   "package new",
	}))
	opts := today.Code.Options()
	opts.Files = snapshot(dir, map[string]string{"go.mod": "module m", ".unknot.yaml": "not: [a config", "a/a.go": `package a; import "os"`})
	old, err := load.Open(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	if findings := run(t, today.On(old)).Findings; len(findings) != 1 || findings[0].Rule != "forbid" {
		t.Errorf("the other code has %v, want one finding of forbid", findings)
	}
	if findings := run(t, today).Findings; len(findings) > 0 {
		t.Errorf("today's code has %v", findings)
	}
}

func TestALostFileIsASkipAndNoCutIsOptimal(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"go.mod": "module m",
		"a/a.go": `package a; import "m/b"; var X = b.Y`,
		"b/b.go": `package b; import "m/a"; var Y = a.X`,
	} {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	p := open(t, dir, nil)
	if result := run(t, p); !result.Findings[0].Cycle.CutOptimal || len(result.Skipped) > 0 {
		t.Fatalf("with every file: %+v", result)
	}
	lost := filepath.Join(dir, "b", "b.go")
	if err := os.Remove(lost); err != nil {
		t.Fatal(err)
	}
	result := run(t, p)
	if result.Findings[0].Cycle.CutOptimal {
		t.Error("the cut is called optimal")
	}
	if len(result.Skipped) != 1 || result.Skipped[0].File != lost || result.Skipped[0].Kind != callgraph.SkipLost {
		t.Errorf("skipped %v, want the lost file", result.Skipped)
	}
}

// A world is a random project with no import cycle. Package i is the folder pI or
// in/pI, and imports only lower ones. Package 0 is C.
type world struct {
	*rand.Rand
	files []worldFile
}

type worldFile struct {
	pkg       int
	name      string
	generated bool
	imports   []int
}

const worldSize = 9

func folder(pkg int) string { return fmt.Sprintf("%sp%d", []string{"", "in/"}[pkg%2], pkg) }

func importPath(pkg int) string {
	if pkg == 0 {
		return "C"
	}
	return "m/" + folder(pkg)
}

func (f worldFile) path() string { return folder(f.pkg) + "/" + f.name }
func (f worldFile) isTest() bool { return strings.HasSuffix(f.name, "_test.go") }

func newWorld(seed uint64) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 1))}
	for pkg := 1; pkg < worldSize; pkg++ {
		for _, name := range []string{"a.go", "b_windows.go", "mock_c.go", "d_test.go"} {
			f := worldFile{pkg: pkg, name: name, generated: w.IntN(5) == 0}
			for _, to := range w.Perm(pkg)[:min(pkg, w.IntN(3))] {
				if to > 0 || !f.isTest() {
					f.imports = append(f.imports, to)
				}
			}
			w.files = append(w.files, f)
		}
	}
	return w
}

// A fileSet is a selector, as it is written and as it is meant.
type fileSet struct {
	text string
	has  func(worldFile) bool
}

// filesOf returns a random part of a package's files.
func (w *world) filesOf(pkg int) fileSet {
	at := "./" + folder(pkg)
	return []fileSet{
		{at, func(f worldFile) bool { return f.pkg == pkg }},
		{at + "/mock_*.go", func(f worldFile) bool { return f.pkg == pkg && f.name == "mock_c.go" }},
		{"[" + at + ", '!file:generated']", func(f worldFile) bool { return f.pkg == pkg && !f.generated }},
		{"[" + at + ", './**/a.go']", func(f worldFile) bool { return f.pkg == pkg || f.name == "a.go" }},
	}[w.IntN(4)]
}

// A slowRule is an entry of the config, with its meaning spelt out.
type slowRule struct {
	text    string
	reads   func(worldFile) bool
	offends func(f worldFile, to int) bool
	carries func(worldFile) bool // a chain goes on through its imports
	excepts func(f worldFile, to int) bool
}

func (w *world) rule() slowRule {
	packages := w.Perm(worldSize - 1)
	a, b := 1+packages[0], 1+packages[1]
	from := w.filesOf(a)
	to, toText := b, "./"+folder(b)
	if w.IntN(4) == 0 {
		to, toText = 0, "C"
	}
	r := slowRule{carries: func(worldFile) bool { return false }}
	switch w.IntN(5) {
	case 0:
		r.text = fmt.Sprintf("forbid: {from: %s, to: %s}", from.text, toText)
		r.offends = func(f worldFile, end int) bool { return from.has(f) && end == to }
	case 1:
		r.text = fmt.Sprintf("forbid: {from: %s, to: %s, transitive: true}", from.text, toText)
		r.offends = func(f worldFile, end int) bool { return from.has(f) && end == to }
		r.carries = func(f worldFile) bool { return !from.has(f) && f.pkg != to }
	case 2:
		r.text = fmt.Sprintf("protect: {packages: %s, from: %s}", toText, from.text)
		r.offends = func(f worldFile, end int) bool { return !from.has(f) && end == to }
	case 3:
		r.text = fmt.Sprintf("allow: {from: %s, to: %s}", from.text, toText)
		r.offends = func(f worldFile, end int) bool { return from.has(f) && end != to && end != 0 && end != a }
	default:
		r.text = fmt.Sprintf("layers: [./%s, ./%s]", folder(a), folder(b))
		r.offends = func(f worldFile, end int) bool { return f.pkg == b && end == a }
		r.carries = func(f worldFile) bool { return f.pkg != a && f.pkg != b }
	}
	tests := []string{"false", "true", "only"}[w.IntN(3)]
	r.reads = func(f worldFile) bool { return tests == "true" || f.isTest() == (tests == "only") }
	exceptFrom, exceptTo := w.filesOf(1+w.IntN(worldSize-1)), 1+w.IntN(worldSize-1)
	r.excepts = func(f worldFile, end int) bool { return exceptFrom.has(f) && end == exceptTo }
	r.text = fmt.Sprintf("- %s\n  tests: %s\n  optional: true\n  except: [{from: %s, to: ./%s}]\n", r.text, tests, exceptFrom.text, folder(exceptTo))
	return r
}

// breaks reports whether an import of the file start offends, by trying every chain.
func (w *world) breaks(r slowRule, isExcluded func(worldFile) bool, start worldFile, pkg int) bool {
	if r.offends(start, pkg) && !r.excepts(start, pkg) {
		return true
	}
	return slices.ContainsFunc(w.files, func(f worldFile) bool {
		return f.pkg == pkg && r.carries(f) && !f.isTest() && !isExcluded(f) &&
			slices.ContainsFunc(f.imports, func(to int) bool { return !r.excepts(f, to) && w.breaks(r, isExcluded, start, to) })
	})
}

// The outer config excludes generated files, and the inner one mocks too.
func TestFilesAndConfigsAgainstBruteForce(t *testing.T) {
	const rulesPerConfig, linesPerRule = 12, 4
	long := 0
	for seed := range uint64(25) {
		w := newWorld(seed)
		texts := map[string]string{
			"go.mod":          "module m",
			".unknot.yaml":    "exclude: file:generated\nrules:\n",
			"in/.unknot.yaml": "exclude: './**/mock_*.go'\nrules:\n",
		}
		for _, f := range w.files {
			if f.generated {
				texts[f.path()] = "// Code generated by a test. DO NOT EDIT.\n"
			}
			texts[f.path()] += "package p\n"
			for _, to := range f.imports {
				texts[f.path()] += fmt.Sprintf("import %q\n", importPath(to))
			}
		}
		want := map[string]bool{}
		for _, prefix := range []string{"", "in/"} {
			config := prefix + ".unknot.yaml"
			isExcluded := func(f worldFile) bool { return f.generated || prefix != "" && f.pkg%2 == 1 && f.name == "mock_c.go" }
			for i := range rulesPerConfig {
				r := w.rule()
				if prefix != "" {
					r.text = strings.ReplaceAll(r.text, "./", "../")
				}
				texts[config] += r.text
				for _, f := range w.files {
					for _, to := range f.imports {
						if strings.HasPrefix(f.path(), prefix) && r.reads(f) && !isExcluded(f) && !r.excepts(f, to) && w.breaks(r, isExcluded, f, to) {
							want[fmt.Sprintf("%s:%d %s imports %s", config, 3+i*linesPerRule, f.path(), importPath(to))] = true
						}
					}
				}
			}
		}
		dir := t.TempDir()
		if err := os.Mkdir(filepath.Join(dir, "in"), 0o777); err != nil {
			t.Fatal(err)
		}
		var got []string
		findings := run(t, open(t, filepath.Join(dir, []string{".", "in"}[seed%2]), snapshot(dir, texts))).Findings
		for _, f := range slices.DeleteFunc(findings, func(f rules.Finding) bool { return f.Rule == "config" }) {
			got = append(got, fmt.Sprintf("%s %s imports %s", check.Place(dir, f.Config), load.Relative(dir, f.File), f.Nodes[1]))
			long += min(1, len(f.Path)-1)
		}
		if diff := cmp.Diff(slices.Sorted(maps.Keys(want)), slices.Sorted(slices.Values(got))); diff != "" {
			t.Fatalf("seed %d (-want +got):\n%s\n%s\n%s", seed, diff, texts[".unknot.yaml"], texts["in/.unknot.yaml"])
		}
	}
	if long < 20 {
		t.Errorf("only %d chains were tried", long)
	}
}
