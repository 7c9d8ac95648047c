package analyzer

import "github.com/unknot-dev/unknot/callgraph"

// A Step is an edge of a graph, with its ends named.
type Step struct {
	callgraph.Site // the first of the edge's sites; zero if it has none

	From, To string
	Weight   int
	Sites    int // how many the edge has
	Symbols  []callgraph.Symbol

	CountsMembers bool // Symbols has fields and methods too
}

// A Unit is the sorted names of the nodes in one strong component.
type Unit []string

// A Cycle is a strong component that has an edge, and the way to break it.
type Cycle struct {
	Nodes Unit
	Edges []Step // every edge among the nodes
	Path  []Step // a shortest cycle through Cut[0], starting there

	Cut        []Step // edges whose removal leaves no cycle, lightest first
	CutOptimal bool   // no lighter cut exists
	LowerBound int    // no cut weighs less

	// Possible marks a call cycle that static calls alone do not hold
	// together. Cores are the cycles inside it that they do.
	Possible bool
	Cores    []Cycle

	// Guards are the fewest functions found of which every way round passes
	// one, sorted: the places for a depth limit or a visited set. They are set
	// by [Shape.Cycles] at the func level, and for the rule unbounded-recursion.
	Guards        []string
	GuardsOptimal bool // no fewer would do
}

// A Layering places each node in a layer and in a weak component.
type Layering struct {
	Layers [][]Unit   // from layer 0, which depends on nothing
	Weak   [][]string // lowest first; each depends on all of the lower ones
}

// A BuildOrder is an order in which the nodes can be built.
type BuildOrder struct {
	Stages       [][]Unit // dependencies first; the units of one stage are independent
	CriticalPath []Unit   // a longest chain, dependencies first
}

// A Decomposition holds the components of a graph. All but Strong and Weak
// ignore direction and loops.
type Decomposition struct {
	Strong      []Unit     // in build order
	Weak        [][]string // lowest first
	Connected   [][]string
	Biconnected [][]string
	CutNodes    []string    // each holds two parts together
	Bridges     [][2]string // likewise; each pair is sorted
}
