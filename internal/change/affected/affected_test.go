package affected

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/load"
)

// randomProject has packages that import those before them, and tests that import any.
func randomProject(r *rand.Rand) fstest.MapFS {
	const packages = 12
	files := fstest.MapFS{}
	write := func(name, format string, args ...any) {
		files[name] = &fstest.MapFile{Data: fmt.Appendf(nil, format, args...)}
	}
	embeds := func() string {
		patterns := []string{"data", "all:data", "data/*", "data/*.txt", "data/sub", `"data/a.txt"`, "*.md"}
		return fmt.Sprintf("import \"embed\"\n//go:embed %s\nvar _ embed.FS\n", patterns[r.IntN(len(patterns))])
	}
	write("go.mod", "module m\n\ngo 1.24\n")
	for i := range packages {
		dir := fmt.Sprintf("p%d/", i)
		write(dir+"p.go", "package p\n%s", embeds())
		write(dir+"x_test.go", "package p_test\nimport _ \"m/p%d\"\n%s", r.IntN(packages), embeds())
		for _, name := range []string{"a.go", "b_windows.go", "c_test.go"} {
			if i > 0 && r.IntN(2) == 0 {
				write(dir+name, "package p\nimport _ \"m/p%d\"\n", r.IntN(i))
			}
		}
		for _, name := range strings.Fields("README.md notes.txt z.s z.syso data/a.txt data/.hidden data/_b.txt data/sub/c.txt data/sub/.d") {
			files[dir+name] = new(fstest.MapFile)
		}
	}
	return files
}

// usersByGo returns for each file the packages whose build or tests have it, as the go command says.
func usersByGo(t *testing.T, dir string) map[string]map[string]bool {
	t.Helper()
	cmd := exec.Command("go", "list", "-test", "-json=ImportPath,Dir,Deps,GoFiles,SFiles,SysoFiles,EmbedFiles", "./...")
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOOS=windows", "GOARCH=amd64") // this build has every file
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	type listed struct {
		ImportPath, Dir                              string
		Deps, GoFiles, SFiles, SysoFiles, EmbedFiles []string
	}
	byPath := map[string]listed{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg listed
		if err := decoder.Decode(&pkg); err != nil {
			t.Fatal(err)
		}
		byPath[pkg.ImportPath] = pkg
	}
	users := map[string]map[string]bool{}
	for path, binary := range byPath {
		tested, isTest := strings.CutSuffix(path, ".test")
		if !isTest {
			continue
		}
		for _, dependency := range append(binary.Deps, tested) {
			plain, _, _ := strings.Cut(dependency, " ")
			pkg, ok := byPath[dependency]
			if !ok {
				pkg = byPath[plain] // compiled again for the test, from the same files
			}
			for _, name := range slices.Concat(pkg.GoFiles, pkg.SFiles, pkg.SysoFiles, pkg.EmbedFiles) {
				name = filepath.Join(pkg.Dir, name)
				if users[name] == nil {
					users[name] = map[string]bool{}
				}
				users[name][tested] = true
			}
		}
	}
	return users
}

func TestEachFileAffectsWhatTheGoCommandBuildsWithIt(t *testing.T) {
	for seed := range uint64(3) {
		files := randomProject(rand.New(rand.NewPCG(seed, 0)))
		dir := t.TempDir()
		if err := os.CopyFS(dir, files); err != nil {
			t.Fatal(err)
		}
		users := usersByGo(t, dir)
		p, err := load.Open(t.Context(), load.Options{Dir: dir})
		if err != nil {
			t.Fatal(err)
		}
		delete(files, "go.mod")
		for name := range files {
			name = filepath.Join(dir, name)
			found, err := Change{Files: []string{name}}.affects(t.Context(), p, nil)
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, pkg := range found {
				got = append(got, pkg.ID)
			}
			if diff := cmp.Diff(slices.Sorted(maps.Keys(users[name])), got); diff != "" {
				t.Errorf("seed %d, %s (-go +affected):\n%s", seed, load.Relative(dir, name), diff)
			}
			expectBuildOrder(t, &Result{Code: p}, got)
		}
	}
}

// expectBuildOrder wants each name once, and after all of them that it imports.
func expectBuildOrder(t *testing.T, r *Result, names []string) {
	t.Helper()
	var done []string
	for _, stage := range r.Stages(func(pkg *load.Package) string { return pkg.ID }, slices.Values(names)) {
		for _, name := range stage {
			for _, f := range r.Code.Package(name).Files {
				for _, spec := range f.Imports {
					if f.Kind == load.Source && slices.Contains(names, spec.Path) && !slices.Contains(done, spec.Path) {
						t.Errorf("%s does not come after %s", name, spec.Path)
					}
				}
			}
		}
		done = append(done, stage...)
	}
	if !slices.Equal(slices.Sorted(slices.Values(done)), names) {
		t.Errorf("the stages have %v, want %v", done, names)
	}
}
