package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/unknot-dev/unknot/scc"
)

// cutTable cuts the largest strong component of each graph, with unit weights.
func cutTable() error {
	calls, err := goCommand()
	if err != nil {
		return err
	}
	header("Largest component of", "Vertices", "Arcs", "Cut", "Lower bound", "Proven", "ms")
	for _, c := range []struct {
		name  string
		graph *scc.Graph
	}{
		{"calls, VTA", calls.vta},
		{"calls, CHA", calls.cha},
		{"DAG with 100 arcs reversed", dag(200, 2000, 100)},
		{"DAG with 300 arcs reversed", dag(2000, 16_000, 300)},
		{"DAG with 3000 arcs reversed", dag(30_000, 200_000, 3000)},
		{"random", random(40, 400)},
		{"random", random(200, 1000)},
		{"random", random(2000, 10_000)},
		{"random", random(30_000, 150_000)},
		{"ring", chain(1_000_000, 1_000_000)},
	} {
		members := c.graph.Strong(scc.Default).Members()
		g, _ := c.graph.Subgraph(slices.MaxFunc(members, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) }))
		var cut scc.Cut
		took := fastest(1, func() { cut = g.Cut(nil) })[0]
		proven := "no"
		if cut.Optimal {
			proven = "yes"
		}
		row(c.name, strconv.Itoa(g.Len()), strconv.Itoa(g.NumArcs()),
			fmt.Sprint(cut.Weight), fmt.Sprint(cut.LowerBound), proven, milliseconds(took))
	}
	return nil
}
