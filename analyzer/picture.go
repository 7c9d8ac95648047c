package analyzer

import (
	"cmp"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/scc"
)

// A View says which part of a graph to draw, and what to mark in it.
// The zero value is the whole graph, unmarked.
type View struct {
	// Focus, if not empty, keeps just these nodes and those that they reach or
	// are reached from, in at most Depth steps unless Depth is 0.
	Focus []int
	Depth int

	// Reduce drops each edge between strong components that a longer path
	// implies, unless a finding stands at it.
	Reduce bool

	Cuts    bool    // mark the cycles and their cuts
	Symbols bool    // weigh the edges in view
	Check   *Result // mark the findings of this check, if not nil
}

// A Picture is a part of a graph, ready to be drawn. Layers, cycles and cuts
// are those of the whole graph, however little of it is in view.
type Picture struct {
	View  View
	Graph *callgraph.Graph // what is in view

	Places []Place // of each node
	Marks  []Mark  // of each edge
	Order  []int   // the nodes in build order; within a cycle, by tier

	Cycles   []Cycle          // those with a node in view
	Findings []Finding        // all, or under a focus those that stand at an edge in view
	Skipped  []callgraph.Skip // what the graph or the check had to leave out
}

// A Place says where a node belongs in a picture.
type Place struct {
	Layer int
	Cycle int // an index into Picture.Cycles, or -1
	Tier  int // its layer within its cycle, once the cut is made
	Focus bool
}

// A Mark says what is wrong with an edge.
type Mark struct {
	Cut      bool
	Findings []int // those that stand at the edge, as indexes into Picture.Findings
}

// Picture returns the picture of the graph in a view.
func (s *Shape) Picture(view View) *Picture {
	var found []Cycle
	if view.Cuts {
		found = s.Cycles()
	}
	inView := neighbourhood(s.compact, view.Focus, view.Depth)
	p := &Picture{View: view}
	p.Graph = s.graph.Filter(func(n callgraph.Node) bool {
		v, _ := s.graph.Lookup(n.Name)
		return inView[v]
	}, nil)
	p.Marks = make([]Mark, len(p.Graph.Edges))

	var units []int32 // of each node in view
	for v, unit := range s.units.Of {
		if inView[v] {
			p.Order = append(p.Order, len(units))
			units = append(units, unit)
			p.Places = append(p.Places, Place{Layer: int(s.units.Layer[unit]), Cycle: -1, Focus: slices.Contains(view.Focus, v)})
		}
	}
	p.markCycles(found)
	slices.SortStableFunc(p.Order, func(a, b int) int {
		return cmp.Or(cmp.Compare(units[a], units[b]), p.Places[a].Tier-p.Places[b].Tier)
	})
	if view.Check != nil {
		p.markFindings(view.Check)
	}
	if view.Reduce {
		p.reduce()
	}
	if view.Symbols {
		every := make([]int, len(p.Graph.Edges))
		for i := range every {
			every[i] = i
		}
		p.Graph.Weigh(every)
	}
	p.Skipped = slices.Clone(p.Graph.Skipped)
	if view.Check != nil {
		p.addSkips(view.Check.Skipped)
	}
	return p
}

// Step returns the edge with the given index.
func (p *Picture) Step(edge int) Step { return Step(cycles.StepOf(p.Graph, edge)) }

// neighbourhood reports which vertices lie within depth arcs of the focus,
// going either only forwards or only backwards.
func neighbourhood(g *scc.Graph, focus []int, depth int) []bool {
	if len(focus) == 0 {
		return slices.Repeat([]bool{true}, g.Len())
	}
	near := make([]bool, g.Len())
	for _, direction := range []*scc.Graph{g, g.Reverse()} {
		seen := make([]bool, g.Len())
		var frontier []int32
		for _, v := range focus {
			frontier = append(frontier, int32(v))
		}
		for steps := 0; len(frontier) > 0 && (depth == 0 || steps <= depth); steps++ {
			var next []int32
			for _, v := range frontier {
				if !seen[v] {
					seen[v] = true
					near[v] = true
					next = append(next, direction.Successors(v)...)
				}
			}
			frontier = next
		}
	}
	return near
}

// Edge returns the index of the edge that a step takes, if it is in view.
func (p *Picture) Edge(step Step) (int, bool) { return cycles.EdgeBetween(p.Graph, step.From, step.To) }

// markCycles records the cycles in view, their cuts and their members' tiers.
func (p *Picture) markCycles(found []Cycle) {
	for _, cycle := range found {
		inView := false
		for _, name := range cycle.Nodes {
			if node, ok := p.Graph.Lookup(name); ok {
				p.Places[node].Cycle = len(p.Cycles)
				inView = true
			}
		}
		if inView {
			p.Cycles = append(p.Cycles, cycle)
		}
		for _, step := range cycle.Cut {
			if edge, ok := p.Edge(step); ok {
				p.Marks[edge].Cut = true
			}
		}
	}
	var uncut []scc.Arc
	for i, e := range p.Graph.Edges {
		if cycle := p.Places[e.From].Cycle; cycle >= 0 && cycle == p.Places[e.To].Cycle && !p.Marks[i].Cut {
			uncut = append(uncut, scc.Arc{From: int32(e.From), To: int32(e.To)})
		}
	}
	inside := scc.New(len(p.Places), uncut)
	c := inside.Condense(inside.Strong(scc.Default))
	for node := range p.Places {
		p.Places[node].Tier = int(c.Layer[c.Of[node]])
	}
}

// addSkips adds those that the picture does not have yet.
func (p *Picture) addSkips(skipped []callgraph.Skip) {
	known := map[callgraph.Skip]bool{}
	for _, skip := range p.Skipped {
		known[skip] = true
	}
	for _, skip := range skipped {
		if !known[skip] {
			p.Skipped = append(p.Skipped, skip)
		}
	}
}

// markFindings puts each finding on the edges that have a site at its position.
// That holds across levels: a forbidden import marks an edge between modules too.
func (p *Picture) markFindings(check *Result) {
	edgesAt := map[callgraph.Position][]int{}
	for _, f := range check.Findings {
		edgesAt[f.Position] = nil
	}
	for i, e := range p.Graph.Edges {
		for _, site := range e.Sites {
			if edges, wanted := edgesAt[site.Position]; wanted && site.File != "" && !slices.Contains(edges, i) {
				edgesAt[site.Position] = append(edges, i)
			}
		}
	}
	for _, f := range check.Findings {
		edges := edgesAt[f.Position]
		if len(f.Path) > 0 { // a dynamic call is the site of many edges, and only one is meant
			if edge, ok := p.Edge(f.Path[0]); ok && slices.Contains(edges, edge) {
				edges = []int{edge}
			}
		}
		for _, edge := range edges {
			p.Marks[edge].Findings = append(p.Marks[edge].Findings, len(p.Findings))
		}
		if len(edges) > 0 || len(p.View.Focus) == 0 {
			p.Findings = append(p.Findings, f)
		}
	}
}

// reduce drops the unmarked edges that a longer path in view implies.
func (p *Picture) reduce() {
	g := p.Graph.Compact()
	c := g.Condense(g.Strong(scc.Default))
	needed := map[scc.Arc]bool{}
	for _, arc := range c.Reduction().Arcs() {
		needed[arc] = true
	}
	kept := 0
	for i, e := range p.Graph.Edges {
		arc := scc.Arc{From: c.Of[e.From], To: c.Of[e.To]}
		mark := p.Marks[i]
		if arc.From == arc.To || needed[arc] || mark.Cut || len(mark.Findings) > 0 {
			p.Graph.Edges[kept] = e
			p.Marks[kept] = mark
			kept++
		}
	}
	p.Graph.Edges = p.Graph.Edges[:kept]
	p.Marks = p.Marks[:kept]
}
