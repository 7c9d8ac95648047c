//go:build unix

package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// generated returns the comparisons of growth: unknot beside itself on a tenth
// of the input.
func (b *bench) generated() []comparison {
	project := func(packages int) (job, func() error) {
		dir := filepath.Join(b.scratch, "packages-"+strconv.Itoa(packages))
		return job{label: "a tenth", dir: dir, args: "unknot check --fast"}, func() error { return writeProject(dir, packages) }
	}
	small, writeSmall := project(2_000)
	large, writeLarge := project(20_000)
	huge, writeHuge := project(100_000)
	comparisons := []comparison{
		{work: "`check --fast` with rules, 20,000 packages", ours: large, beside: small, prepare: func() error { return errors.Join(writeSmall(), writeLarge()) }},
		{work: "`check --fast` with rules, 100,000 packages", ours: huge, prepare: writeHuge, slow: true},
	}
	for _, command := range []string{"layers", "cycles"} {
		graph := func(nodes int) job {
			return job{label: "a tenth", dir: b.scratch, args: fmt.Sprintf("unknot %s --format json --graph graph-%d.txt", command, nodes)}
		}
		comparisons = append(comparisons, comparison{
			work: "`" + command + " --graph`, 10⁶ nodes", ours: graph(1e6), beside: graph(1e5), slow: true,
			prepare: func() error { return errors.Join(writeGraph(b.scratch, 1e5), writeGraph(b.scratch, 1e6)) },
		})
	}
	return comparisons
}

const generatedConfig = `version: 1
groups:
  cmd: ./cmd/...
  feature: ./feature/...
  store: ./store/...
  domain: ./domain/...
rules:
  - layers: [cmd, feature, store, domain]
  - independent: ./feature/*/...
  - forbid: {from: domain, to: [net/http, database/sql]}
  - allow: {from: domain, to: std}
  - protect: {packages: store, from: [cmd, feature]}
  - acyclic: dir
`

// writeProject writes a project that keeps generatedConfig. Each package has a
// file and a test, and imports four earlier packages and two of std.
func writeProject(dir string, packages int) error {
	tiers := []string{"domain", "store", "feature", "cmd"}
	perTier := packages / len(tiers)
	path := func(i int) string { return fmt.Sprintf("%s/g%d/p%d", tiers[i/perTier], i/50, i) }
	r := rand.New(rand.NewPCG(1, 1))
	files := map[string]string{"go.mod": "module example.com/big\n\ngo 1.25\n", ".unknot.yaml": generatedConfig}
	for i := range packages {
		imports := "\t_ \"fmt\"\n\t_ \"strings\"\n"
		for range min(i, 4) {
			to := r.IntN(i)
			if tiers[to/perTier] == "feature" && tiers[i/perTier] == "feature" && to/50 != i/50 {
				to = r.IntN(2 * perTier) // one feature may not import another
			}
			imports += fmt.Sprintf("\t_ \"example.com/big/%s\"\n", path(to))
		}
		files[path(i)+"/code.go"] = fmt.Sprintf("// Package p%d is generated.\npackage p%d\n\nimport (\n%s)\n\nfunc F() {}\n", i, i, imports)
		files[path(i)+"/code_test.go"] = fmt.Sprintf("package p%d\n\nimport \"testing\"\n\nfunc TestF(*testing.T) { F() }\n", i)
	}
	for name, content := range files {
		file := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, []byte(content), 0o666)); err != nil {
			return err
		}
	}
	return nil
}

// writeGraph writes a graph in which each node depends on three earlier ones,
// and every hundredth closes a small cycle.
func writeGraph(dir string, nodes int) error {
	r := rand.New(rand.NewPCG(2, 2))
	var text []byte
	for i := 1; i < nodes; i++ {
		text = fmt.Appendf(text, "n%d n%d n%d n%d\n", i, r.IntN(i), r.IntN(i), r.IntN(i))
		if i%100 == 0 {
			text = fmt.Appendf(text, "n%d n%d\nn%d n%d\n", i, i-1, i-1, i)
		}
	}
	return os.WriteFile(filepath.Join(dir, fmt.Sprintf("graph-%d.txt", nodes)), text, 0o666)
}
