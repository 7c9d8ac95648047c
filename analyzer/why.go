package analyzer

import (
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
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
