package scc

import (
	"math/bits"
	"slices"
	"testing"
)

// A vertexSet has a bit for each vertex.
type vertexSet uint

// pieces returns the connected sets among the given vertices, without one edge,
// in order of their lowest vertex.
func pieces(g *Graph, among vertexSet, without Arc) (sets []vertexSet) {
	for among != 0 {
		set := among & -among
		for before := vertexSet(0); set != before; {
			before = set
			for _, a := range g.Arcs() {
				ends := vertexSet(1<<a.From | 1<<a.To)
				if ends&set != 0 && ends&^among == 0 && without != (Arc{min(a.From, a.To), max(a.From, a.To)}) {
					set |= ends
				}
			}
		}
		sets = append(sets, set)
		among = among &^ set
	}
	return sets
}

var noEdge = Arc{none, none}

func setsOf(members [][]int32) []vertexSet {
	sets := make([]vertexSet, len(members))
	for i, vertices := range members {
		for _, v := range vertices {
			sets[i] |= 1 << v
		}
	}
	return sets
}

// blocksByDefinition tries every set of vertices, supersets first.
func blocksByDefinition(g *Graph) (blocks []vertexSet) {
	for set := vertexSet(1<<g.Len() - 1); set > 0; set-- {
		isBlock := bits.OnesCount(uint(set)) > 1 && len(pieces(g, set, noEdge)) == 1 &&
			!slices.ContainsFunc(blocks, func(b vertexSet) bool { return b&set == set })
		for v := 0; isBlock && v < g.Len(); v++ {
			isBlock = len(pieces(g, set&^(1<<v), noEdge)) == 1
		}
		if isBlock {
			blocks = append(blocks, set)
		}
	}
	slices.Reverse(blocks)
	return blocks
}

func TestUndirectedAgreesWithBruteForce(t *testing.T) {
	r := seeded(1)
	graphs := slices.Collect(everyGraph(3))
	for range 1000 {
		n := 4 + r.IntN(6)
		graphs = append(graphs, randomGraph(r, n, n/2+r.IntN(n+3)))
	}
	for _, g := range graphs {
		all := vertexSet(1<<g.Len() - 1)
		connected := pieces(g, all, noEdge)
		if got := setsOf(g.Connected().Members()); !slices.Equal(got, connected) {
			t.Fatalf("%v: connected = %b, want %b", g, got, connected)
		}

		var want Blocks
		for v := range g.n() {
			if len(pieces(g, all&^(1<<v), noEdge)) > len(connected) {
				want.CutVertices = append(want.CutVertices, v)
			}
			for w := v + 1; w < g.n(); w++ {
				if len(pieces(g, all, Arc{v, w})) > len(connected) {
					want.Bridges = append(want.Bridges, Arc{v, w})
				}
			}
		}
		got := g.Biconnected()
		if !slices.Equal(got.CutVertices, want.CutVertices) || !slices.Equal(got.Bridges, want.Bridges) {
			t.Fatalf("%v: got %+v, want %+v", g, got, want)
		}
		if got, want := slices.Sorted(slices.Values(setsOf(got.Members))), blocksByDefinition(g); !slices.Equal(got, want) {
			t.Fatalf("%v: blocks = %b, want %b", g, got, want)
		}
	}
}
