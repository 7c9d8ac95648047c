package cycles

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/unknot-dev/unknot/scc"
)

// breaksAll reports whether g has no cycle without the vertices in a bit set.
func breaksAll(g *scc.Graph, taken uint) bool {
	for progress := true; progress; {
		progress = false
		for v := range int32(g.Len()) {
			isSink := !slices.ContainsFunc(g.Successors(v), func(w int32) bool { return taken>>w&1 == 0 })
			if isSink && taken>>v&1 == 0 {
				taken |= 1 << v
				progress = true
			}
		}
	}
	return taken == 1<<g.Len()-1
}

func TestFewestVerticesAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		n := 1 + r.IntN(11)
		arcs := make([]scc.Arc, r.IntN(4*n))
		for i := range arcs {
			arcs[i] = scc.Arc{From: r.Int32N(int32(n)), To: r.Int32N(int32(n))}
		}
		if r.IntN(2) == 0 { // loops make it easy
			arcs = slices.DeleteFunc(arcs, func(a scc.Arc) bool { return a.From == a.To })
		}
		g := scc.New(n, arcs)
		want := n
		for set := range uint(1 << n) {
			if bits.OnesCount(set) < want && breaksAll(g, set) {
				want = bits.OnesCount(set)
			}
		}
		got, optimal := fewestVertices(g)
		var taken uint
		for _, v := range got {
			taken |= 1 << v
		}
		if len(got) != want || !optimal || !breaksAll(g, taken) {
			t.Fatalf("%v: got %v, optimal %t; want %d vertices on every cycle", arcs, got, optimal, want)
		}
	}
}

func TestGuardGoesInTheFunctionAndNotInItsLiteral(t *testing.T) {
	c := Cycle{
		Nodes: []string{"each", "walk", "walk$1"},
		Edges: []Step{{From: "each", To: "walk"}, {From: "walk", To: "walk$1"}, {From: "walk$1", To: "each"}, {From: "walk$1", To: "walk"}},
	}
	c.PlaceGuards()
	if !slices.Equal(c.Guards, []string{"walk"}) || !c.GuardsOptimal {
		t.Errorf("got %v, optimal %t", c.Guards, c.GuardsOptimal)
	}
}
