package cycles

import (
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A Step is an edge of a graph, with its ends named. It converts to analyzer.Step.
type Step struct {
	callgraph.Site // the first of the edge's sites; zero if it has none

	From, To string
	Weight   int
	Sites    int // how many the edge has
	Symbols  []callgraph.Symbol

	CountsMembers bool // Symbols has fields and methods too
}

// Ends returns the names of the step's two nodes.
func (s Step) Ends() (from, to string) { return s.From, s.To }

// StepOf returns the edge of g with the given index.
func StepOf(g *callgraph.Graph, edge int) Step {
	e := g.Edges[edge]
	step := Step{
		From: g.Nodes[e.From].Name, To: g.Nodes[e.To].Name,
		Weight: e.Weight(), Sites: len(e.Sites), Symbols: e.Symbols, CountsMembers: e.CountsMembers,
	}
	if len(e.Sites) > 0 {
		step.Site = e.Sites[0]
	}
	return step
}

// Steps weighs the edges of g with the given indexes, and returns them.
func Steps(g *callgraph.Graph, edges []int) []Step {
	g.Weigh(edges)
	var steps []Step
	for _, e := range edges {
		steps = append(steps, StepOf(g, e))
	}
	return steps
}

// EdgeBetween returns the index of the edge of g between two named nodes.
func EdgeBetween(g *callgraph.Graph, from, to string) (int, bool) {
	v, hasFrom := g.Lookup(from)
	w, hasTo := g.Lookup(to)
	if !hasFrom || !hasTo {
		return 0, false
	}
	return g.Edge(v, w)
}

// RoundFrom returns a shortest cycle that starts with first and goes on along
// the others. Of parallel edges it takes the earliest.
func RoundFrom[Edge interface{ Ends() (from, to string) }](first Edge, others []Edge) []Edge {
	var names []string
	for _, e := range append(slices.Clip(others), first) {
		from, to := e.Ends()
		names = append(names, from, to)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	arcOf := func(e Edge) scc.Arc {
		from, to := e.Ends()
		v, _ := slices.BinarySearch(names, from)
		w, _ := slices.BinarySearch(names, to)
		return scc.Arc{From: int32(v), To: int32(w)}
	}
	arcs := make([]scc.Arc, len(others))
	edgeOn := map[scc.Arc]Edge{}
	for i, e := range slices.Backward(others) {
		arcs[i] = arcOf(e)
		edgeOn[arcs[i]] = e
	}
	start := arcOf(first)
	back := scc.New(len(names), arcs).ShortestPath(start.To, start.From)
	round := []Edge{first}
	for i := 1; i < len(back); i++ {
		round = append(round, edgeOn[scc.Arc{From: back[i-1], To: back[i]}])
	}
	return round
}
