package analyzer

import (
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/scc"
)

// Why returns a shortest chain by which one node depends on another, or nil
// if it does not. Both are indexes into g.Nodes. From a node to itself, the
// chain is a shortest cycle.
func Why(g *callgraph.Graph, from, to int) []Step {
	var path []int32
	if from == to {
		path = g.Compact().ShortestCycle(int32(from))
	} else {
		path = g.Compact().ShortestPath(int32(from), int32(to))
	}
	var edges []int
	for i := 1; i < len(path); i++ {
		e, _ := g.Edge(int(path[i-1]), int(path[i]))
		edges = append(edges, e)
	}
	return publicSteps(cycles.Steps(g, edges))
}

// WhyAll returns all that must go for one node to stop depending on another: for
// each import, call or use in from that leads to to, a shortest chain that starts
// with it. The shortest chains come first.
func WhyAll(g *callgraph.Graph, from, to int) [][]Step {
	next := stepsToward(g.Compact(), int32(to), int32(from))
	var paths [][]int
	for first, e := range g.Edges {
		if e.From != from || next[e.To] < 0 {
			continue
		}
		path := []int{first}
		for node := e.To; node != to; node = int(next[node]) {
			edge, _ := g.Edge(node, int(next[node]))
			path = append(path, edge)
		}
		paths = append(paths, path)
	}
	slices.SortStableFunc(paths, func(a, b []int) int { return len(a) - len(b) })
	g.Weigh(slices.Compact(slices.Sorted(slices.Values(slices.Concat(paths...)))))
	var chains [][]Step
	for _, path := range paths {
		chain := convertAll(path, func(edge int) Step { return Step(cycles.StepOf(g, edge)) })
		chain[0].Sites = min(chain[0].Sites, 1)
		chains = append(chains, chain)
		for i, site := range g.Edges[path[0]].Sites {
			if i > 0 {
				other := slices.Clone(chain)
				other[0].Site = site
				chains = append(chains, other)
			}
		}
	}
	return chains
}

// stepsToward returns for each vertex the next on a shortest path to goal that does
// not pass avoided, or -1 if there is none. A tie goes to the lowest vertex.
func stepsToward(g *scc.Graph, goal, avoided int32) []int32 {
	reverse := g.Reverse()
	next := slices.Repeat([]int32{-1}, g.Len())
	next[goal] = goal
	for ring := []int32{goal}; len(ring) > 0; {
		var further []int32
		for _, w := range ring {
			for _, v := range reverse.Successors(w) {
				if next[v] < 0 && v != avoided {
					next[v] = w
					further = append(further, v)
				}
			}
		}
		ring = slices.Sorted(slices.Values(further))
	}
	return next
}
