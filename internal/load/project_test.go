package load

import (
	"fmt"
	"go/build"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/source"
)

func writeTree(t *testing.T, files map[string]string) string {
	t.Helper()
	tree := fstest.MapFS{}
	for name, content := range files {
		tree[name] = &fstest.MapFile{Data: []byte(content)}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
	return dir
}

// contents is what both loaders must agree on for one package.
type contents struct{ Files, Imports []string }

// agreesWithGoPackages compares the host's build of what a pattern matches.
func agreesWithGoPackages(t *testing.T, opts Options) {
	t.Helper()
	p, err := Open(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]contents{}
	for _, pkg := range p.Packages() {
		if !pkg.InScope || !pkg.In(p.Host()) {
			continue
		}
		var c contents
		for _, f := range pkg.Files {
			if f.Kind == Source && p.Host().Holds(f.Constraint) {
				c.Files = append(c.Files, f.Path)
				for _, spec := range f.Imports {
					c.Imports = append(c.Imports, spec.Package.Path)
				}
			}
		}
		slices.Sort(c.Imports)
		got[pkg.Path] = contents{c.Files, slices.Compact(c.Imports)}
	}
	listed, err := p.List(t.Context(), opts.Dir, packages.NeedName|packages.NeedFiles|packages.NeedImports, false, opts.Patterns...)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]contents{}
	for _, pkg := range listed {
		c := contents{Files: slices.Sorted(slices.Values(pkg.GoFiles))}
		for imported := range maps.Values(pkg.Imports) {
			c.Imports = append(c.Imports, imported.ID)
		}
		slices.Sort(c.Imports)
		want[pkg.PkgPath] = c
	}
	if diff := cmp.Diff(want, got); diff != "" || len(want) == 0 {
		t.Errorf("%v: %d packages (-go/packages +walk):\n%s", opts.Patterns, len(want), diff)
	}
}

func TestWalkAgreesWithGoPackagesOnTheGoTree(t *testing.T) {
	for _, dir := range []string{"src", "src/cmd"} {
		agreesWithGoPackages(t, Options{Dir: filepath.Join(build.Default.GOROOT, dir), Patterns: []string{"./..."}})
	}
}

func TestWalkAgreesWithGoPackagesOnGeneratedProjects(t *testing.T) {
	folders := []string{"a", "b", "a", "b", "c", "testdata", "_old", ".git", "vendor", "gen", "skip", "nested"}
	fileNames := []string{"x.go", "y.go", "x_linux.go", "x_windows.go", "x_darwin_arm64.go", "x_test.go", "_x.go", ".x.go", "x.go.txt"}
	constraints := []string{"", "", "", "//go:build on\n", "//go:build !on\n", "//go:build ignore\n", "//go:build unix && go1.20\n", "// +build off\n"}
	imports := []string{"fmt", "os", "C", "net/http"}
	for seed := range uint64(3) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(list []string) string { return list[r.IntN(len(list))] }
		files := map[string]string{"go.mod": "module m\n\ngo 1.25\n\nignore (\n\tgen\n\t./top/skip\n)\n"}
		for range 300 {
			dir := "top"
			for range r.IntN(4) {
				dir = path.Join(dir, pick(folders))
			}
			if path.Base(dir) == "nested" {
				files[dir+"/go.mod"] = fmt.Sprintf("module other%d\n", len(files))
			}
			name, imported := pick(fileNames), pick(imports)
			if strings.Contains(name, "_test") {
				imported = "testing"
			}
			files[path.Join(dir, name)] = fmt.Sprintf("%s\npackage p\n\nimport %q\n", pick(constraints), imported)
		}
		dir := writeTree(t, files)
		_ = os.Symlink(filepath.Join(dir, "top"), filepath.Join(dir, "top", "loop")) // not every system has links
		agreesWithGoPackages(t, Options{Dir: dir, Patterns: []string{"./..."}})
		agreesWithGoPackages(t, Options{Dir: dir, Patterns: []string{"m/top/a/...", "./top/b..."}, Tags: []string{"on"}})
		agreesWithGoPackages(t, Options{Dir: filepath.Join(dir, "top"), Patterns: []string{"../top/.../b"}})
	}
}

func TestExcludedFoldersAreNotRead(t *testing.T) {
	dir := writeTree(t, map[string]string{
		"go.mod":          "module m\n",
		"a/a.go":          "package a\nimport _ \"m/out/deep\"\n",
		"out/deep/bad.go": "not Go",
		"lone/bad.go":     "not Go",
		"lone/in/in.go":   "package in\n",
	})
	p, err := Open(t.Context(), Options{Dir: dir, Exclude: func(_, importPath string) (pkg, tree bool) {
		return importPath == "m/lone", underPath("m/out", importPath)
	}})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, pkg := range p.Packages() {
		got = append(got, fmt.Sprintf("%s scope=%v files=%d", pkg.ID, pkg.InScope, len(pkg.Files)))
	}
	want := []string{"m/a scope=true files=1", "m/lone scope=false files=0", "m/lone/in scope=true files=1", "m/out/deep scope=false files=0"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestVanishedFileIsAProblem(t *testing.T) {
	dir := writeTree(t, map[string]string{"go.mod": "module m\n", "a/a.go": "package a\n", "a/b.go": "package a\n"})
	visits := 0
	p, err := Open(t.Context(), Options{Dir: dir, Exclude: func(_, importPath string) (pkg, tree bool) {
		// The second question about a folder comes after its listing.
		if importPath == "m/a" {
			visits++
			if visits == 2 {
				_ = os.Remove(filepath.Join(dir, "a", "b.go"))
			}
		}
		return false, false
	}})
	if err != nil {
		t.Fatal(err)
	}
	if files := p.Package("m/a").Files; len(files) != 2 || files[0].Problem != nil || files[1].Problem == nil {
		t.Errorf("files %+v, want a problem in the second only", files)
	}
}

func TestRoot(t *testing.T) {
	dir := writeTree(t, map[string]string{
		"plain/go.mod": "", "plain/a/a.go": "",
		"work/go.work": "", "work/m/go.mod": "",
		"mono/.git/HEAD": "", "mono/.unknot.yaml": "", "mono/m/go.mod": "", "mono/testdata/m/go.mod": "",
		"mono/own/go.mod": "", "mono/own/.unknot.yml": "", "mono/sub/.git": "", "mono/sub/go.mod": "",
		"nogit/.unknot.yaml": "", "nogit/m/go.mod": "",
	})
	for from, want := range map[string]string{
		"plain/a": "plain", "work/m": "work", "mono/m": "mono", "mono/testdata/m": "mono/testdata/m",
		"mono/own": "mono/own", "mono/sub": "mono/sub", "nogit/m": "nogit/m", "nogit": "nogit",
	} {
		if got := Relative(dir, Root(source.Disk(), filepath.Join(dir, from))); got != want {
			t.Errorf("root from %s is %s, want %s", from, got, want)
		}
	}
}

func TestPathsThatDifferInCaseAreTheSameOnWindows(t *testing.T) {
	defer func(was bool) { foldsCase = was }(foldsCase)
	foldsCase = true
	dir := writeTree(t, map[string]string{"go.mod": "module m\n", "Store/sql/s.go": "package sql\n", "web/w.go": "package web\n"})
	for _, pattern := range []string{"./store/...", "./STORE/SQL", strings.ToUpper(dir) + "/store/..."} {
		p, err := Open(t.Context(), Options{Dir: dir, Patterns: []string{pattern}})
		if err != nil {
			t.Fatal(err)
		}
		if !p.Package("m/Store/sql").InScope || p.Package("m/web").InScope {
			t.Errorf("%s matches the wrong packages", pattern)
		}
	}
}
