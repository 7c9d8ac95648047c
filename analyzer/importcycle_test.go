package analyzer_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/build"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A listedPackage is what go list says of a package in one build.
type listedPackage struct {
	ImportPath, ForTest  string
	Imports, TestImports []string
	Error                *struct{ Err string }
}

func goList(t *testing.T, dir string, env []string, args ...string) []listedPackage {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-e", "-json=ImportPath,ForTest,Imports,TestImports,Error"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	var listed []listedPackage
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg listedPackage
		if err := decoder.Decode(&pkg); err != nil {
			t.Fatal(err)
		}
		listed = append(listed, pkg)
	}
	return listed
}

// importMap is a small graph for brute force.
type importMap map[string][]string

func (m importMap) reaches(from, to string) bool {
	seen := []string{from}
	for i := 0; i < len(seen); i++ {
		for _, next := range m[seen[i]] {
			if !slices.Contains(seen, next) {
				seen = append(seen, next)
			}
		}
	}
	return slices.Contains(seen, to)
}

// onCycles returns the edges that lie on a cycle.
func (m importMap) onCycles() importMap {
	cyclic := importMap{}
	for from, targets := range m {
		for _, to := range targets {
			if m.reaches(to, from) {
				cyclic[from] = append(cyclic[from], to)
			}
		}
	}
	return cyclic
}

// generateProjects writes one module with many small, unrelated projects.
func generateProjects(t *testing.T) string {
	r := rand.New(rand.NewPCG(3, 4))
	pick := func(list ...string) string { return list[r.IntN(len(list))] }
	tree := fstest.MapFS{"go.mod": {Data: []byte("module m\n\ngo 1.25\n")}}
	for project := range 120 {
		for pkg := range 4 {
			tree[fmt.Sprintf("p%d/k%d/doc.go", project, pkg)] = &fstest.MapFile{Data: []byte("package k\n")}
		}
		for file := range 4 + r.IntN(8) {
			from, to := r.IntN(4), r.IntN(4)
			if from == to && r.IntN(8) > 0 {
				continue
			}
			test, clause := pick("", "", "", "_test"), "k"
			if test != "" {
				clause += pick("", "", "_test")
			}
			name := fmt.Sprintf("p%d/k%d/f%d%s%s.go", project, from, file, pick("", "", "", "_linux", "_windows"), test)
			constraint := pick("", "", "//go:build x", "//go:build !x", "//go:build x || windows", "//go:build !linux", "//go:build ignore")
			tree[name] = &fstest.MapFile{Data: fmt.Appendf(nil, "%s\n\npackage %s\n\nimport _ \"m/p%d/k%d\"\n", constraint, clause, project, to)}
		}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestCyclesAreThoseOfGoListBuildByBuild(t *testing.T) {
	dir := generateProjects(t)
	var builds []importMap
	inSomeBuild, badTests := importMap{}, map[string]bool{}
	for _, goos := range []string{"linux", "windows", "darwin"} {
		for _, tags := range []string{"-tags=", "-tags=x"} {
			imports, refused := importMap{}, map[string]bool{}
			listed := goList(t, dir, []string{"GOOS=" + goos, "GOARCH=amd64"}, tags, "./...")
			for _, pkg := range listed {
				imports[pkg.ImportPath] = pkg.Imports
				if pkg.Error != nil && strings.Contains(pkg.Error.Err, "import cycle") {
					refused[path.Dir(pkg.ImportPath)] = true
				}
			}
			cyclic := map[string]bool{}
			for from, targets := range imports.onCycles() {
				inSomeBuild[from] = append(inSomeBuild[from], targets...)
				cyclic[path.Dir(from)] = true
			}
			if diff := cmp.Diff(refused, cyclic); diff != "" {
				t.Fatalf("%s %s: the oracle and go list disagree:\n%s", goos, tags, diff)
			}
			for _, pkg := range listed {
				if slices.ContainsFunc(pkg.TestImports, func(to string) bool { return imports.reaches(to, pkg.ImportPath) }) {
					badTests[pkg.ImportPath] = true
				}
			}
			builds = append(builds, imports)
		}
	}
	want := map[string]bool{}
	for pkg := range badTests {
		want["test-import-cycle "+pkg] = true
	}
	for pkg := range inSomeBuild {
		members := slices.DeleteFunc(slices.Sorted(maps.Keys(inSomeBuild)), func(other string) bool { return !inSomeBuild.reaches(pkg, other) })
		want["import-cycle "+strings.Join(members, " ")] = true
	}

	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, Fast: true})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, f := range result.Findings {
		if f.Rule == "import-cycle" {
			got = append(got, f.Rule+" "+strings.Join(f.Nodes, " "))
			checkCut(t, f, builds)
		} else {
			got = append(got, f.Rule+" "+f.Path[0].From)
		}
		checkPath(t, f, builds)
	}
	slices.Sort(got)
	if diff := cmp.Diff(slices.Sorted(maps.Keys(want)), got); diff != "" || len(badTests) < 10 || len(inSomeBuild) < 10 {
		t.Errorf("%d findings (-go list +unknot):\n%s", len(want), diff)
	}
}

// checkPath wants a closed path from the finding's place, which one build has.
func checkPath(t *testing.T, f analyzer.Finding, builds []importMap) {
	t.Helper()
	for i, s := range f.Path {
		if s.To != f.Path[(i+1)%len(f.Path)].From || f.Path[0].Position != f.Position {
			t.Errorf("%v: the path %v is not a cycle from the finding", f.Nodes, f.Path)
		}
	}
	if !slices.ContainsFunc(builds, func(imports importMap) bool {
		return !slices.ContainsFunc(f.Path, func(s analyzer.Step) bool { return !s.Kind.IsTest() && !slices.Contains(imports[s.From], s.To) })
	}) {
		t.Errorf("%v: no one build has the path %v", f.Nodes, f.Path)
	}
}

// checkCut wants a cut that mends every build, and needs each of its edges.
func checkCut(t *testing.T, f analyzer.Finding, builds []importMap) {
	t.Helper()
	mends := func(cut []analyzer.Step) bool {
		return !slices.ContainsFunc(builds, func(imports importMap) bool {
			left := importMap{}
			for _, from := range f.Nodes {
				left[from] = slices.DeleteFunc(slices.Clone(imports[from]), func(to string) bool {
					return slices.ContainsFunc(cut, func(s analyzer.Step) bool { return s.From == from && s.To == to })
				})
			}
			return len(left.onCycles()) > 0
		})
	}
	if !mends(f.Cycle.Cut) {
		t.Errorf("%v: the cut %v leaves a cycle", f.Nodes, f.Cycle.Cut)
	}
	for i, s := range f.Cycle.Cut {
		if mends(slices.Delete(slices.Clone(f.Cycle.Cut), i, i+1)) {
			t.Errorf("%v: the cut does not need %s -> %s", f.Nodes, s.From, s.To)
		}
	}
}

func TestLayersAndOrderOfStdAgreeWithGoList(t *testing.T) {
	dir := t.TempDir()
	want := map[string]int{}
	for _, pkg := range goList(t, dir, nil, "-deps", "std") { // dependencies come first
		want[pkg.ImportPath] = 0
		for _, imported := range pkg.Imports {
			if imported != "C" {
				want[pkg.ImportPath] = max(want[pkg.ImportPath], want[imported]+1)
			}
		}
	}
	code, err := callgraph.Open(t.Context(), callgraph.Config{Dir: dir, Patterns: []string{"std"}})
	if err != nil {
		t.Fatal(err)
	}
	g, err := code.Graph(t.Context(), callgraph.LevelPackage)
	if err != nil {
		t.Fatal(err)
	}
	shape := analyzer.NewShape(g, scc.Default)
	for name, layers := range map[string][][]analyzer.Unit{"layers": shape.Layers().Layers, "order": shape.Order().Stages} {
		got := map[string]int{}
		for number, units := range layers {
			if names := slices.Concat(units...); !slices.IsSorted(names) {
				t.Errorf("%s: layer %d is not sorted: %v", name, number, names)
			}
			for _, unit := range units {
				got[strings.Join(unit, " ")] = number
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-go list +unknot):\n%s", name, diff)
		}
	}
}

func TestTheGoTreeHasNoImportCycle(t *testing.T) {
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: build.Default.GOROOT + "/src", Fast: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Findings) > 0 || len(result.Skipped) > 0 || result.Packages < 500 {
		t.Errorf("in %d packages: findings %v, skipped %v", result.Packages, result.Findings, result.Skipped)
	}
}
