package analyzer_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/analyzer"
)

// An archipelago is a generated project of many islands, each a few packages that
// import only one another. So one run of the go command judges many cases.
//
// The root module vendors a dependency. A nested module replaces the root, and a
// third is for a Go that is not out yet.
type archipelago struct {
	files  fstest.MapFS
	random *rand.Rand
}

const islands = 60

// islandBuilds are the builds that the constraints of islandFile can tell apart.
var islandBuilds = []string{
	"GOOS=linux GOARCH=amd64 GOAMD64=v1", "GOOS=linux GOARCH=amd64 GOAMD64=v2", "GOOS=linux GOARCH=amd64 GOAMD64=v3",
	"GOOS=linux GOARCH=arm64 GOARM64=v8.4", "GOOS=linux GOARCH=arm64 GOARM64=v9.0",
	"GOOS=darwin GOARCH=amd64 GOAMD64=v1", "GOOS=darwin GOARCH=amd64 GOAMD64=v2", "GOOS=darwin GOARCH=amd64 GOAMD64=v3",
	"GOOS=darwin GOARCH=arm64 GOARM64=v8.4", "GOOS=darwin GOARCH=arm64 GOARM64=v9.0",
}

func (a archipelago) write(name, content string) {
	a.files[name] = &fstest.MapFile{Data: []byte(content)}
}

func (a archipelago) islandFile(name, clause, imported string) {
	tags := []string{"linux", "amd64.v2", "amd64.v3", "arm64.v8.3", "arm64.v9.0", "go1.998"}
	when := ""
	if a.random.IntN(3) > 0 {
		when = "//go:build " + []string{"", "!"}[a.random.IntN(2)] + tags[a.random.IntN(len(tags))] + "\n\n"
	}
	a.write(name, fmt.Sprintf("%spackage %s\n\nimport _ %q\n", when, clause, imported))
}

func newArchipelago(seed uint64) archipelago {
	a := archipelago{fstest.MapFS{}, rand.New(rand.NewPCG(seed, 0))}
	a.write("go.mod", "module x.test/root\n\ngo 1.24\n\nrequire x.test/dep v1.0.0\n")
	a.write("nested/go.mod", "module x.test/nested\n\ngo 1.25\n\nrequire x.test/root v0.0.0\n\nreplace x.test/root => ../\n")
	a.write("future/go.mod", "module x.test/future\n\ngo 1.999\n")
	vendored := "# x.test/dep v1.0.0\n## explicit; go 1.24\n"
	folders := map[string]string{"root": ".", "nested": "nested", "dep": "vendor/x.test/dep"}
	for island := range islands {
		modules := [][]string{{"root", "root", "dep"}, {"root", "dep", "dep"}, {"nested", "nested", "root"}}[island%3]
		importPath := func(i int) string { return fmt.Sprintf("x.test/%s/i%d/p%d", modules[i], island, i) }
		for i, module := range modules {
			dir := path.Join(folders[module], fmt.Sprintf("i%d/p%d", island, i))
			a.write(dir+"/p.go", "package p\n")
			if module == "dep" {
				vendored += importPath(i) + "\n"
			}
			for j := range modules {
				isPossible := i != j && (modules[j] != "nested" || module == "nested")
				switch n := a.random.IntN(10); {
				case !isPossible:
				case n < 4:
					a.islandFile(fmt.Sprintf("%s/to%d.go", dir, j), "p", importPath(j))
				case n < 8 && module != "dep":
					a.islandFile(fmt.Sprintf("%s/to%d_test.go", dir, j), []string{"p", "p", "p_test"}[a.random.IntN(3)], importPath(j))
				}
			}
		}
	}
	a.write("vendor/modules.txt", vendored)
	return a
}

// refusals returns the import stack of each error of the go command that has the
// given text, in every module and build.
func refusals(t *testing.T, dir, text string, flags ...string) (stacks [][]string) {
	t.Helper()
	for _, module := range []string{".", "nested"} {
		for _, build := range islandBuilds {
			cmd := exec.Command("go", slices.Concat([]string{"list", "-e", "-deps", "-json=Error"}, flags, []string{"./..."})...)
			cmd.Dir = filepath.Join(dir, module)
			cmd.Env = append(cmd.Environ(), strings.Fields(build)...)
			out, err := cmd.Output()
			if err != nil {
				t.Fatal(module, build, err)
			}
			for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
				var pkg struct {
					Error struct {
						Err         string
						ImportStack []string
					}
				}
				if err := decoder.Decode(&pkg); err != nil {
					t.Fatal(err)
				}
				if pkg.Error.Err == text {
					stacks = append(stacks, pkg.Error.ImportStack)
				}
			}
		}
	}
	return stacks
}

func TestCyclesAreThoseThatTheGoCommandRefuses(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, newArchipelago(1).files); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOTOOLCHAIN", "local")
	t.Setenv("UNKNOT_CACHE", t.TempDir())
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	islandOf := func(importPath string) string { return path.Base(path.Dir(importPath)) }
	isDependency := func(importPath string) bool { return strings.HasPrefix(importPath, "x.test/dep/") }

	// The go command names one cycle of each tangle, so those are compared by island.
	// Where there is one, what it says of the tests does not count.
	want := map[string]bool{}
	isKnotted := map[string]bool{}
	for _, stack := range refusals(t, dir, "import cycle not allowed") {
		cycle := stack[slices.Index(stack, stack[len(stack)-1]):]
		isKnotted[islandOf(cycle[0])] = true
		if len(slices.DeleteFunc(slices.Clone(cycle), isDependency)) > 0 {
			want["import-cycle on "+islandOf(cycle[0])] = true
		}
	}
	for _, stack := range refusals(t, dir, "import cycle not allowed in test", "-test") {
		if !isKnotted[islandOf(stack[0])] {
			want["test-import-cycle of "+stack[0]] = true
		}
	}
	got := map[string]bool{}
	kinds := map[string]bool{}
	for _, f := range result.Findings {
		first := f.Path[0].From
		switch {
		case f.Rule == "import-cycle":
			got[f.Rule+" on "+islandOf(first)] = true
		case isKnotted[islandOf(first)]:
			continue
		default:
			got[f.Rule+" of "+first] = true
		}
		kinds[fmt.Sprint(f.Rule, slices.ContainsFunc(f.Nodes, isDependency))] = true
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-go +unknot):\n%s", diff)
	}
	if len(kinds) < 4 {
		t.Errorf("want cycles of both rules, with and without a dependency; got %v", kinds)
	}
}
