package rules_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// findingsIn checks a module m that has the given files, and returns the findings in one of them.
func findingsIn(t *testing.T, name string, files map[string]string, fast bool) []rules.Finding {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module m\ngo 1.24\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	edits := make(map[string]source.Content)
	for name, text := range files {
		edits[filepath.Join(dir, name)] = source.Text([]byte(text))
	}
	opts := check.Options{Load: load.Options{Dir: dir, Files: source.Disk().With(edits), NoCache: true}}
	opts.Fast = fast
	p, err := check.Open(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	result, err := p.Check(t.Context())
	if err != nil || len(result.Skipped) > 0 {
		t.Fatalf("error %v, result %+v", err, result)
	}
	return slices.DeleteFunc(result.Findings, func(f rules.Finding) bool { return filepath.Base(f.File) != name })
}

// An injection gets the verdicts that the same import would.
func TestInjectedAgreesWithAnImport(t *testing.T) {
	const count = 7
	total := 0
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 0))
		files := make(map[string]string)
		wiring := "package main\n"
		for i := range count {
			src := "package p\n"
			for below := range i {
				if random.IntN(3) == 0 {
					src += fmt.Sprintf("import _ \"m/p%d\"\n", below)
				}
			}
			files[fmt.Sprintf("p%d/p.go", i)] = src + "type T struct{}\nfunc Take(interface{}) {}"
			wiring += fmt.Sprintf("import p%d \"m/p%[1]d\"\n", i)
		}
		config := ""
		for _, rule := range []string{
			"layers: [./p%d, [./p%d, ./p%d]]", "independent: [./p%d, ./p%d, ./p%d]", "allow: {from: [./p%d, ./p%d], to: ./p%d}",
			"protect: {packages: [./p%d, ./p%d], from: ./p%d}", "forbid: {from: [./p%d, ./p%d], to: ./p%d}\n  transitive: true",
		} {
			order := random.Perm(count)
			config += "- " + fmt.Sprintf(rule, order[0], order[1], order[2]) + "\n  injected: true\n"
		}
		files[".unknot.yaml"] = "rules:\n" + config

		var want, got []string
		main := wiring + "func main() {\n"
		for i := range count {
			main += fmt.Sprintf("_ = p%d.T{}\n", i)
		}
		for range 6 {
			pair := random.Perm(count)
			main += fmt.Sprintf("p%d.Take(p%d.T{})\n", pair[0], pair[1])
			imported := maps.Clone(files)
			imported[fmt.Sprintf("p%d/added.go", pair[0])] = fmt.Sprintf("package p\nimport _ \"m/p%d\"", pair[1])
			for _, f := range findingsIn(t, "added.go", imported, true) {
				if f.Rule != "import-cycle" {
					want = append(want, fmt.Sprint(f.Rule, f.Nodes[:2]))
				}
			}
		}
		files["main.go"] = main + "}"
		for _, f := range findingsIn(t, "main.go", files, false) {
			if f.Nodes[0] != "m" {
				got = append(got, fmt.Sprint(f.Rule, f.Nodes[:2]))
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("seed %d (-imported +injected):\n%s\n%s", seed, diff, config)
		}
		total += len(got)
	}
	if total == 0 {
		t.Error("no rule was broken")
	}
}

// A function is reported if and only if exported members lead from its result to the hidden type.
func TestHideAgreesWithBruteForce(t *testing.T) {
	const count = 30
	shapes := []string{"*%s", "[]%s", "map[int]%s", "func(%s)", "chan %s", "*struct{ F %s }", "interface{ M() %s }", "*Box[%s]"}
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		model := "package model\nimport \"m/secret\"\ntype T0 = secret.T\ntype Box[T any] struct{}\n"
		api := "package api\nimport \"m/model\"\n"
		leadsTo := make([][]int, count)
		for i := 1; i < count; i++ {
			var fields, methods string
			for j := range 3 {
				target := random.IntN(count)
				name := fmt.Sprint("x", j)
				if random.IntN(2) == 0 {
					name = fmt.Sprint("X", j)
					leadsTo[i] = append(leadsTo[i], target)
				}
				written := fmt.Sprintf(shapes[random.IntN(len(shapes))], fmt.Sprint("T", target))
				if random.IntN(2) == 0 {
					fields += name + " " + written + ";"
				} else {
					methods += fmt.Sprintf("func (*T%d) %s(%s) {}\n", i, name, written)
				}
			}
			model += fmt.Sprintf("type T%d struct{%s}\n%s", i, fields, methods)
			api += fmt.Sprintf("func F%d() (_ model.T%[1]d) { return }\n", i)
		}
		shows := map[int]bool{0: true}
		for range count {
			for i, targets := range leadsTo {
				shows[i] = shows[i] || slices.ContainsFunc(targets, func(target int) bool { return shows[target] })
			}
		}
		got := map[int]bool{0: true}
		for _, f := range findingsIn(t, "api.go", map[string]string{
			".unknot.yaml":     "rules:\n- hide: {packages: ./secret, behind: ./api}",
			"secret/secret.go": "package secret\ntype T int", "model/model.go": model, "api/api.go": api,
		}, false) {
			got[f.Line-2] = true
		}
		maps.DeleteFunc(shows, func(_ int, isShown bool) bool { return !isShown })
		if diff := cmp.Diff(shows, got); diff != "" {
			t.Errorf("seed %d (-want +got):\n%s\n%s", seed, diff, model)
		}
	}
}
