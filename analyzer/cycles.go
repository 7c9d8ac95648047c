package analyzer

import (
	"cmp"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// Cycles returns every cycle with its cheapest cut: the certain before the
// possible, and the largest first.
func (s *Shape) Cycles() []Cycle {
	var inside []int
	for i, e := range s.graph.Edges {
		if s.units.Of[e.From] == s.units.Of[e.To] {
			inside = append(inside, i)
		}
	}
	s.graph.Weigh(inside)
	var cycles []Cycle
	var hasPossibleCall bool
	for _, members := range s.members {
		if len(members) > 1 || slices.Contains(s.compact.Successors(members[0]), members[0]) {
			c := s.cycle(members)
			cycles = append(cycles, c)
			hasPossibleCall = hasPossibleCall || slices.ContainsFunc(c.Edges, func(e Step) bool { return e.Possible })
		}
	}
	if hasPossibleCall {
		s.findCores(cycles)
	}
	slices.SortFunc(cycles, func(a, b Cycle) int {
		return cmp.Or(compareBool(a.Possible, b.Possible), len(b.Nodes)-len(a.Nodes), cmp.Compare(a.Nodes[0], b.Nodes[0]))
	})
	return cycles
}

// compareBool puts false before true.
func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func (s *Shape) cycle(members []int32) Cycle {
	sub, edges := s.compact.Subgraph(members)
	c := Cycle{Nodes: s.name(members), Edges: make([]Step, len(edges))}
	weights := make([]int, len(edges))
	for i, e := range edges {
		c.Edges[i] = stepOf(s.graph, int(e))
		weights[i] = c.Edges[i].Weight
	}
	cut := sub.Cut(weights)
	c.CutOptimal, c.LowerBound = cut.Optimal, int(cut.LowerBound)
	lightestFirst := slices.SortedStableFunc(slices.Values(cut.Arcs), func(a, b int32) int { return weights[a] - weights[b] })
	for _, arc := range lightestFirst {
		c.Cut = append(c.Cut, c.Edges[arc])
	}
	first := s.graph.Edges[edges[lightestFirst[0]]]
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
		if at := place[arc.From]; at >= 0 && path[at+1] == arc.To && along[at].Weight == 0 {
			along[at] = steps[i]
		}
	}
	return along
}

// findCores finds the cycles that are left without the possible calls.
func (s *Shape) findCores(cycles []Cycle) {
	certain := s.graph.Filter(nil, func(_ callgraph.Edge, site callgraph.Site) bool { return !site.Possible })
	cores := map[int32][]Cycle{}
	unitOf := func(c Cycle) int32 {
		v, _ := s.graph.Lookup(c.Nodes[0])
		return s.units.Of[v]
	}
	for _, core := range NewShape(certain, s.algorithm).Cycles() {
		cores[unitOf(core)] = append(cores[unitOf(core)], core)
	}
	for i, c := range cycles {
		if inner := cores[unitOf(c)]; len(inner) == 0 || len(inner[0].Nodes) < len(c.Nodes) {
			cycles[i].Possible, cycles[i].Cores = true, inner
		}
	}
}

// edgeBetween returns the index of the edge of g between two named nodes.
func edgeBetween(g *callgraph.Graph, from, to string) (int, bool) {
	v, hasFrom := g.Lookup(from)
	w, hasTo := g.Lookup(to)
	if !hasFrom || !hasTo {
		return 0, false
	}
	return g.Edge(v, w)
}

// stepOf returns the edge of g with the given index.
func stepOf(g *callgraph.Graph, edge int) Step {
	e := g.Edges[edge]
	step := Step{From: g.Nodes[e.From].Name, To: g.Nodes[e.To].Name, Weight: e.Weight(), Sites: len(e.Sites), Symbols: e.Symbols}
	if len(e.Sites) > 0 {
		step.Site = e.Sites[0]
	}
	return step
}
