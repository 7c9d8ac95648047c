package analyzer_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// Taking away the first steps of the chains must end the dependency, and each of
// them alone must keep it, by a chain no shorter than the one given.
func TestWhyAllListsWhatMustGo(t *testing.T) {
	const size = 7
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var nodes []callgraph.Node
		for i := range size {
			nodes = append(nodes, callgraph.Node{Name: fmt.Sprint(i)})
		}
		var edges []callgraph.Edge
		for line := range 14 {
			site := callgraph.Site{Position: callgraph.Position{Line: line}}
			edges = append(edges, callgraph.Edge{From: random.IntN(size), To: random.IntN(size), Sites: []callgraph.Site{site}})
		}
		g := callgraph.New("", nodes, edges)
		from, to := random.IntN(size), random.IntN(size)
		chains := analyzer.WhyAll(g, from, to)
		for _, chain := range chains {
			alone := g.Filter(nil, func(e callgraph.Edge, s callgraph.Site) bool { return e.From != from || s.Line == chain[0].Line })
			want := analyzer.Why(alone, from, to)
			if !slices.EqualFunc(chain, want, func(a, b analyzer.Step) bool { return a.Site == b.Site }) {
				t.Fatalf("got the chain %v, want %v", chain, want)
			}
		}
		rest := g.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool {
			return !slices.ContainsFunc(chains, func(chain []analyzer.Step) bool { return chain[0].Site == s })
		})
		if left := analyzer.Why(rest, from, to); left != nil {
			t.Fatalf("the chains %v leave %v", chains, left)
		}
	}
}
