// Package cycles finds the cycles of a named graph, each with its cheapest cut.
// Package scc does the work on numbers; this one adds names, weights and evidence.
package cycles

import (
	"cmp"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A Cycle is a strong component that has an edge, and the way to break it.
type Cycle struct {
	Nodes []string // sorted
	Edges []Step   // every edge among the nodes
	Path  []Step   // a shortest cycle through Cut[0], starting there

	Cut        []Step // edges whose removal leaves no cycle, lightest first
	CutOptimal bool   // no lighter cut exists
	LowerBound int    // no cut weighs less

	// Possible marks a call cycle that static calls alone do not hold
	// together. Cores are the cycles inside it that they do.
	Possible bool
	Cores    []Cycle

	// Guards are the fewest functions found of which every way round passes
	// one, sorted: the places for a depth limit or a visited set. They are set
	// by [Cycle.PlaceGuards].
	Guards        []string
	GuardsOptimal bool // no fewer would do
}

// Find returns every cycle of g: the certain before the possible, and the
// largest first. It weighs the edges that are on one.
func Find(g *callgraph.Graph) []Cycle {
	compact := g.Compact()
	return Among(g, compact, compact.Strong(scc.Default))
}

// Among is [Find] for a caller who has g.Compact() and its strong components.
func Among(g *callgraph.Graph, compact *scc.Graph, strong scc.Components) []Cycle {
	var inside []int
	for i, e := range g.Edges {
		if strong.Of[e.From] == strong.Of[e.To] {
			inside = append(inside, i)
		}
	}
	if len(inside) == 0 {
		return nil
	}
	g.Weigh(inside)
	var cycles []Cycle
	for _, members := range strong.Members() {
		if len(members) > 1 || slices.Contains(compact.Successors(members[0]), members[0]) {
			cycles = append(cycles, cycleOf(g, compact, members))
		}
	}
	if !IsWeighedInFull(g) {
		for i := range cycles {
			cycles[i].CutOptimal = false
		}
	}
	if slices.ContainsFunc(cycles, hasPossibleCall) {
		findCores(g, strong, cycles)
	}
	slices.SortFunc(cycles, func(a, b Cycle) int {
		return cmp.Or(doubt(a)-doubt(b), len(b.Nodes)-len(a.Nodes), cmp.Compare(a.Nodes[0], b.Nodes[0]))
	})
	return cycles
}

// IsWeighedInFull is false if a file was lost before it could be weighed. No cut
// is then known to be the cheapest.
func IsWeighedInFull(g *callgraph.Graph) bool {
	return !slices.ContainsFunc(g.Skipped, func(s callgraph.Skip) bool { return s.Kind == callgraph.SkipLost })
}

func hasPossibleCall(c Cycle) bool {
	return slices.ContainsFunc(c.Edges, func(e Step) bool { return e.Possible })
}

// doubt ranks the certain cycles before the possible.
func doubt(c Cycle) int {
	if c.Possible {
		return 1
	}
	return 0
}

func cycleOf(g *callgraph.Graph, compact *scc.Graph, members []int32) Cycle {
	sub, edges := compact.Subgraph(members)
	c := Cycle{Nodes: make([]string, len(members)), Edges: make([]Step, len(edges))}
	for i, v := range members {
		c.Nodes[i] = g.Nodes[v].Name
	}
	weights := make([]int, len(edges))
	for i, e := range edges {
		c.Edges[i] = StepOf(g, int(e))
		weights[i] = c.Edges[i].Weight
	}
	cut := sub.Cut(weights)
	c.CutOptimal = cut.Optimal
	c.LowerBound = int(cut.LowerBound)
	lightestFirst := slices.SortedStableFunc(slices.Values(cut.Arcs), func(a, b int32) int { return weights[a] - weights[b] })
	for _, arc := range lightestFirst {
		c.Cut = append(c.Cut, c.Edges[arc])
	}
	first := g.Edges[edges[lightestFirst[0]]]
	from, _ := slices.BinarySearch(members, int32(first.From))
	to, _ := slices.BinarySearch(members, int32(first.To))
	c.Path = append([]Step{c.Cut[0]}, stepsAlong(sub, sub.ShortestPath(int32(to), int32(from)), c.Edges)...)
	return c
}

// stepsAlong returns the steps between the vertices of a path in g, whose
// arc i is steps[i].
func stepsAlong(g *scc.Graph, path []int32, steps []Step) []Step {
	if len(path) < 2 {
		return nil
	}
	place := slices.Repeat([]int{-1}, g.Len())
	for i, v := range path[:len(path)-1] {
		place[v] = i
	}
	along := make([]Step, len(path)-1)
	for i, arc := range g.Arcs() {
		if at := place[arc.From]; at >= 0 && path[at+1] == arc.To {
			along[at] = steps[i]
		}
	}
	return along
}

// findCores finds the cycles that are left without the possible calls.
func findCores(g *callgraph.Graph, strong scc.Components, cycles []Cycle) {
	unitOf := func(c Cycle) int32 {
		v, _ := g.Lookup(c.Nodes[0])
		return strong.Of[v]
	}
	certain := g.Filter(nil, func(_ callgraph.Edge, site callgraph.Site) bool { return !site.Possible })
	cores := map[int32][]Cycle{}
	for _, core := range Find(certain) {
		cores[unitOf(core)] = append(cores[unitOf(core)], core)
	}
	for i, c := range cycles {
		if inner := cores[unitOf(c)]; len(inner) == 0 || len(inner[0].Nodes) < len(c.Nodes) {
			cycles[i].Possible = true
			cycles[i].Cores = inner
		}
	}
}
