package outline

import (
	"cmp"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A Link stands for all the edges from inside one box to inside a sibling.
type Link struct {
	From, To int  // indexes into Outline.Boxes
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
func (o *Outline) Rank(g *callgraph.Graph, roles []Role) {
	depth := make([]int, len(o.Boxes))
	children := make([][]int, len(o.Boxes))
	for i := 1; i < len(o.Boxes); i++ {
		parent := o.Boxes[i].Parent
		depth[i] = depth[parent] + 1
		children[parent] = append(children[parent], i)
	}

	links := map[[2]int]weighed{}
	for i, e := range g.Edges {
		if e.From == e.To {
			continue
		}
		from, to := o.BoxOf[e.From], o.BoxOf[e.To]
		for o.Boxes[from].Parent != o.Boxes[to].Parent {
			if depth[from] > depth[to] {
				from = o.Boxes[from].Parent
			} else {
				to = o.Boxes[to].Parent
			}
		}
		l := links[[2]int{from, to}]
		l.From, l.To, l.weight = from, to, l.weight+roles[i].weight()
		l.Cycle, l.Marked = l.Cycle || roles[i].Cycle, l.Marked || roles[i].Cut || roles[i].Unwanted
		links[[2]int{from, to}] = l
	}

	within := make([][]weighed, len(o.Boxes))
	for _, l := range slices.SortedFunc(maps.Values(links), compareLinks) {
		folder := o.Boxes[l.From].Parent
		within[folder] = append(within[folder], l)
	}
	for folder, links := range within {
		if len(links) > 0 {
			o.rankSiblings(children[folder], links)
		}
	}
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

type weighed struct {
	Link
	weight int
}

func compareLinks(a, b weighed) int { return cmp.Or(a.From-b.From, a.To-b.To) }

// rankSiblings ranks some boxes by the links among them, which are sorted.
func (o *Outline) rankSiblings(siblings []int, links []weighed) {
	arcOf := func(l weighed) scc.Arc {
		from, _ := slices.BinarySearch(siblings, l.From)
		to, _ := slices.BinarySearch(siblings, l.To)
		return scc.Arc{From: int32(from), To: int32(to)}
	}
	var arcs []scc.Arc
	var weights []int
	for _, l := range links {
		if l.weight > 0 {
			arcs, weights = append(arcs, arcOf(l)), append(weights, l.weight)
		}
	}
	cut := scc.New(len(siblings), arcs).Cut(weights).Arcs
	var kept []scc.Arc
	for i, arc := range arcs {
		if _, isCut := slices.BinarySearch(cut, int32(i)); !isCut {
			kept = append(kept, arc)
		}
	}

	dag := scc.New(len(siblings), kept)
	c := dag.Condense(dag.Strong(scc.Default))
	for i, box := range siblings {
		o.Boxes[box].Tier = int(c.Layer[c.Of[i]])
	}
	reduction := c.Reduction()
	for _, l := range links {
		arc := arcOf(l)
		l.Upward = o.Boxes[l.From].Tier <= o.Boxes[l.To].Tier
		l.Implied = !l.Upward && l.weight > 0 && !slices.Contains(reduction.Successors(c.Of[arc.From]), c.Of[arc.To])
		o.Links = append(o.Links, l.Link)
	}
}
