package starter_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"testing"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/starter"
)

// Folder names that mean something to YAML, to selectors or to the generator.
var names = []string{
	"internal", "pkg", "cmd", "std", "external", "project", "root", "log", "no", "null", "1e3", "v2",
	"a.b", "-x", "a+b", "a-b", "x~y",
}

type fixture struct {
	t   *testing.T
	dir string
}

func (f fixture) write(name, text string) {
	f.t.Helper()
	file := filepath.Join(f.dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		f.t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		f.t.Fatal(err)
	}
}

func (f fixture) addImport(from, to string) string {
	name := path.Join(from, fmt.Sprintf("f%x_plan9.go", to))
	f.write(name, fmt.Sprintf("package p\nimport _ %q\n", path.Join("example.com/m", to)))
	return name
}

// propose writes the config that is proposed for the fixture.
func (f fixture) propose() *starter.Proposal {
	f.t.Helper()
	code, err := callgraph.Open(f.t.Context(), callgraph.Config{Dir: f.dir})
	if err != nil {
		f.t.Fatal(err)
	}
	p, err := starter.Propose(code, f.dir)
	if err != nil {
		f.t.Fatal(err)
	}
	f.write(config.FileName, string(p.Bytes()))
	return p
}

// breaches returns the files that have a finding of one of some rules.
func (f fixture) breaches(rules ...string) []string {
	f.t.Helper()
	result, err := analyzer.Check(f.t.Context(), analyzer.Options{Dir: f.dir, Fast: true})
	if err != nil {
		f.t.Fatal(err)
	}
	var files []string
	for _, finding := range result.Findings {
		if slices.Contains(rules, finding.Rule) {
			rel, _ := filepath.Rel(f.dir, finding.File)
			files = append(files, filepath.ToSlash(rel))
		}
	}
	return files
}

// TestRandomProjects holds that a proposal passes, and that it then fails every
// new import that does not go down.
func TestRandomProjects(t *testing.T) {
	upward := 0
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 0))
		f := fixture{t, t.TempDir()}
		f.write("go.mod", "module example.com/m\n")
		var packages []string
		for range 1 + seed {
			dir := "."
			for range random.IntN(4) {
				dir = path.Join(dir, names[random.IntN(1+random.IntN(len(names)))])
			}
			if !slices.Contains(packages, dir) {
				packages = append(packages, dir)
				f.write(dir+"/p.go", "package p\n")
			}
		}
		imports := map[[2]string]bool{}
		for range random.IntN(2 * len(packages)) {
			if from, to := packages[random.IntN(len(packages))], packages[random.IntN(len(packages))]; from != to {
				imports[[2]string{from, to}] = true
				f.addImport(from, to)
			}
		}
		p := f.propose()
		if files := f.breaches("layers", "independent", "config"); len(files) > 0 {
			t.Fatalf("seed %d: %v break\n%s", seed, files, p.Bytes())
		}

		parsed, err := p.Parse()
		if err != nil {
			t.Fatal(err)
		}
		place := func(dir string) (group string, layer int) {
			group = parsed.Scope.GroupOf(callgraph.Node{Dir: filepath.Join(f.dir, dir)})
			return group, slices.IndexFunc(p.Rules[0].Layers, func(l []string) bool { return slices.Contains(l, group) })
		}
		var want []string
		for _, from := range packages {
			if to := packages[random.IntN(len(packages))]; from != to && !imports[[2]string{from, to}] {
				fromGroup, fromLayer := place(from)
				toGroup, toLayer := place(to)
				file := f.addImport(from, to)
				if fromGroup != toGroup && toLayer <= fromLayer {
					want = append(want, file)
				}
			}
		}
		slices.Sort(want)
		if got := slices.Sorted(slices.Values(f.breaches("layers"))); !slices.Equal(got, want) {
			t.Fatalf("seed %d: breaches in %v, want %v\n%s", seed, got, want, p.Bytes())
		}
		upward += len(want)
	}
	if upward == 0 {
		t.Error("no upward import was tried")
	}
}

// TestRandomFeatures holds that a proposal with families and roles passes, however
// the features are tangled with each other and with the rest.
func TestRandomFeatures(t *testing.T) {
	rules := map[config.Kind]int{}
	excepted := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := fixture{t, t.TempDir()}
		f.write("go.mod", "module example.com/m\n")
		parent := []string{".", "internal", "internal/features", "adapters"}[seed%4]
		packages := []string{"cmd/api", "internal/domain", "internal/logger", "pkg/a", "pkg/testutil", path.Join(parent, "shared/store")}
		for _, feature := range []string{"cart", "user", "order", "mail"} {
			for _, layer := range []string{"api", "store"} {
				packages = append(packages, path.Join(parent, feature, layer))
			}
			f.addImport(path.Join(parent, feature, "api"), path.Join(parent, feature, "store"))
		}
		for _, dir := range packages {
			f.write(dir+"/p.go", "package p\n")
		}
		for range seed / 2 {
			if from, to := packages[random.IntN(len(packages))], packages[random.IntN(len(packages))]; from != to {
				f.addImport(from, to)
			}
		}
		p := f.propose()
		if files := f.breaches("layers", "independent", "config"); len(files) > 0 {
			t.Fatalf("seed %d: %v break\n%s", seed, files, p.Bytes())
		}
		for _, r := range p.Rules[1:] {
			rules[r.Kind]++
			excepted += len(r.Except)
		}
	}
	if rules[config.Independent] < 20 || rules[config.Layers] < 10 || excepted == 0 {
		t.Errorf("too few families were tried: %v, with %d exceptions", rules, excepted)
	}
}
