package hierarchy

import (
	"cmp"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A Link stands for all the edges from inside one box to inside a sibling.
type Link struct {
	From, To int  // indexes into Tree.Boxes
	Upward   bool // it was set aside so that the siblings could be ranked
	Implied  bool // a longer path of links that are not upward has the same ends
	Cycle    bool // one of its edges lies on a cycle of the graph
	Marked   bool // one of its edges is cut or unwanted
}

// A Role says how an edge bears on the ranking.
type Role struct {
	Cycle    bool // it lies on a cycle
	Cut      bool // it is to be removed, and has no say
	Unwanted bool // it breaks a rule, and is the first choice to point up
}

// Rank sets the tiers and the links, given the role of each edge of g.
//
// Folders may depend on each other though no nodes do. The links that stand
// for the fewest edges are then the ones that point up.
func (t *Tree) Rank(g *callgraph.Graph, roles []Role) {
	links := t.join(g, roles)

	// Links join siblings only, so one graph of all the boxes ranks every
	// folder, within one budget for the cut.
	var arcs, kept []scc.Arc
	var weights []int
	for _, l := range links {
		if l.weight > 0 {
			arcs = append(arcs, scc.Arc{From: int32(l.From), To: int32(l.To)})
			weights = append(weights, l.weight)
		}
	}
	cut := scc.New(len(t.Boxes), arcs).Cut(weights).Arcs
	for i, arc := range arcs {
		if _, isCut := slices.BinarySearch(cut, int32(i)); !isCut {
			kept = append(kept, arc)
		}
	}

	dag := scc.New(len(t.Boxes), kept)
	c := dag.Condense(dag.Strong(scc.Default))
	for box, unit := range c.Of {
		t.Boxes[box].Tier = int(c.Layer[unit])
	}
	reduction := c.Reduction()
	for _, l := range links {
		l.Upward = t.Boxes[l.From].Tier <= t.Boxes[l.To].Tier
		l.Implied = !l.Upward && l.weight > 0 && !slices.Contains(reduction.Successors(c.Of[l.From]), c.Of[l.To])
		t.Links = append(t.Links, l.Link)
	}
}

type weighed struct {
	Link
	weight int
}

// join gathers the edges into links, sorted by their ends.
func (t *Tree) join(g *callgraph.Graph, roles []Role) []weighed {
	depth := make([]int, len(t.Boxes))
	for i := 1; i < len(t.Boxes); i++ {
		depth[i] = depth[t.Boxes[i].Parent] + 1
	}
	links := map[[2]int]weighed{}
	for i, e := range g.Edges {
		from, to := t.BoxOf[e.From], t.BoxOf[e.To]
		for t.Boxes[from].Parent != t.Boxes[to].Parent {
			if depth[from] > depth[to] {
				from = t.Boxes[from].Parent
			} else {
				to = t.Boxes[to].Parent
			}
		}
		if from == to {
			continue
		}
		l := links[[2]int{from, to}]
		l.From, l.To = from, to
		l.weight += roles[i].weight()
		l.Cycle = l.Cycle || roles[i].Cycle
		l.Marked = l.Marked || roles[i].Cut || roles[i].Unwanted
		links[[2]int{from, to}] = l
	}
	return slices.SortedFunc(maps.Values(links), func(a, b weighed) int { return cmp.Or(a.From-b.From, a.To-b.To) })
}

func (r Role) weight() int {
	switch {
	case r.Cut:
		return 0
	case r.Unwanted:
		return 1
	}
	return 4
}
