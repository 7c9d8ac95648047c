package cycles

import (
	"slices"

	"github.com/unknot-dev/unknot/scc"
)

// PlaceGuards fills in Guards and GuardsOptimal.
func (c *Cycle) PlaceGuards() {
	vertex := func(name string) int32 {
		v, _ := slices.BinarySearch(c.Nodes, name)
		return int32(v)
	}
	arcs := make([]scc.Arc, len(c.Edges))
	for i, e := range c.Edges {
		arcs[i] = scc.Arc{From: vertex(e.From), To: vertex(e.To)}
	}
	var vertices []int32
	vertices, c.GuardsOptimal = fewestVertices(scc.New(len(c.Nodes), arcs))
	c.Guards = make([]string, len(vertices))
	for i, v := range vertices {
		c.Guards[i] = c.Nodes[v]
	}
}

// fewestVertices returns, in increasing order, vertices of which every cycle of
// g passes one, and whether it has proven that no fewer would do.
//
// Each vertex is split into an entrance and an exit, with an arc between them,
// and the lightest cut takes those arcs. An arc of g weighs more, as cutting it
// does no better than cutting the vertex that it enters.
func fewestVertices(g *scc.Graph) (vertices []int32, optimal bool) {
	const light, heavy = 1, 2
	entrance := func(v int32) int32 { return 2 * v }
	exit := func(v int32) int32 { return 2*v + 1 }
	reverse := g.Reverse()
	var arcs []scc.Arc // sorted by From, so that they keep their numbers
	var weights []int
	for v := range int32(g.Len()) {
		arcs = append(arcs, scc.Arc{From: entrance(v), To: exit(v)})
		if hasBetterNeighbour(g, reverse, v) {
			weights = append(weights, heavy)
		} else {
			weights = append(weights, light)
		}
		if hasLoop(g, v) {
			// It has to be taken, so its other arcs are no part of the search.
			arcs = append(arcs, scc.Arc{From: exit(v), To: entrance(v)})
			weights = append(weights, heavy)
			continue
		}
		for _, w := range g.Successors(v) {
			arcs = append(arcs, scc.Arc{From: exit(v), To: entrance(w)})
			weights = append(weights, heavy)
		}
	}
	cut := scc.New(2*g.Len(), arcs).Cut(weights)
	for _, a := range cut.Arcs {
		vertices = append(vertices, arcs[a].To/2)
	}
	slices.Sort(vertices)
	vertices = slices.Compact(vertices)
	return vertices, int64(len(vertices)) == cut.LowerBound
}

func hasLoop(g *scc.Graph, v int32) bool { return slices.Contains(g.Successors(v), v) }

// hasBetterNeighbour reports whether every way to v, or every way from it,
// passes one other vertex that has more arcs, or as many and comes first. That
// breaks ties in favour of a hub, and of a function over its literals.
func hasBetterNeighbour(g, reverse *scc.Graph, v int32) bool {
	degree := func(v int32) int { return len(g.Successors(v)) + len(reverse.Successors(v)) }
	for _, side := range [][]int32{g.Successors(v), reverse.Successors(v)} {
		if len(side) == 1 && (degree(side[0]) > degree(v) || degree(side[0]) == degree(v) && side[0] < v) {
			return true
		}
	}
	return false
}
