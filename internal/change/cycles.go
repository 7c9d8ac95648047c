package change

import (
	"cmp"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/scc"
)

// A Trend says what has become of a cycle.
type Trend string

// The trends, the worst first.
const (
	New     Trend = "new"
	Larger  Trend = "larger"
	Smaller Trend = "smaller"
	Gone    Trend = "gone"
)

// A CycleChange is a cycle whose members have changed.
type CycleChange struct {
	Trend  Trend
	Nodes  []string      // its members; for one that is gone, what they were
	Joined []string      // for a larger cycle, the members that are new to it
	Left   []string      // for a larger or smaller one, those that it has lost
	Causes []cycles.Step // the edges that were added, or for Smaller and Gone those removed
	Path   []cycles.Step // for New and Larger, a shortest way round that starts with Causes[0]
}

// A tangled graph is one side's graph with its cycles found.
type tangled struct {
	*callgraph.Graph
	compact *scc.Graph
	cycleOf []int32   // the strong component of each node
	members [][]int32 // of each strong component
}

func newTangled(g *callgraph.Graph) tangled {
	compact := g.Compact()
	strong := compact.Strong(scc.Default)
	return tangled{g, compact, strong.Of, strong.Members()}
}

// cycleWith returns the cycle that holds two nodes, if the graph has both.
func (t tangled) cycleWith(v, w int) (int32, bool) {
	if v == noNode || w == noNode || t.cycleOf[v] != t.cycleOf[w] {
		return 0, false
	}
	_, isLoop := t.Edge(v, v)
	return t.cycleOf[v], v != w || isLoop
}

// edgesByCycle sorts those of some edges that are on a cycle.
func (t tangled) edgesByCycle(edges []int) map[int32][]int {
	byCycle := map[int32][]int{}
	for _, i := range edges {
		if cycle, ok := t.cycleWith(t.Edges[i].From, t.Edges[i].To); ok {
			byCycle[cycle] = append(byCycle[cycle], i)
		}
	}
	return byCycle
}

func (t tangled) names(nodes []int32) []string {
	var names []string
	for _, v := range nodes {
		names = append(names, t.Nodes[v].Name)
	}
	return names
}

// kin returns the cycle of the other side that has the most members of a cycle.
// It must have two of them, or the only one.
func (t tangled) kin(cycle int32, other tangled, partner []int) (int32, bool) {
	shared := map[int32]int{}
	best, most := int32(0), 0
	for _, v := range t.members[cycle] {
		w := partner[v]
		if w == noNode {
			continue
		}
		c := other.cycleOf[w]
		if _, isLoop := other.Edge(w, w); len(other.members[c]) == 1 && !isLoop {
			continue
		}
		shared[c]++
		if shared[c] > most {
			best, most = c, shared[c]
		}
	}
	return best, most > 1 || most == 1 && min(len(t.members[cycle]), len(other.members[best])) == 1
}

// outside returns the members of a cycle that a cycle of the other side lacks.
func (t tangled) outside(cycle int32, other tangled, otherCycle int32, partner []int) []string {
	return t.names(slices.DeleteFunc(slices.Clone(t.members[cycle]), func(v int32) bool {
		return partner[v] != noNode && other.cycleOf[partner[v]] == otherCycle
	}))
}

// causes returns those of a cycle's changed edges whose ends are not tied
// together on the other side.
func (t tangled) causes(edges []int, other tangled, partner []int) []cycles.Step {
	return cycles.Steps(t.Graph, slices.DeleteFunc(slices.Clone(edges), func(i int) bool {
		_, isTied := other.cycleWith(partner[t.Edges[i].From], partner[t.Edges[i].To])
		return isTied
	}))
}

func (t tangled) wayRound(first cycles.Step) []cycles.Step {
	edge, _ := cycles.EdgeBetween(t.Graph, first.From, first.To)
	edges := []int{edge}
	back := t.compact.ShortestPath(int32(t.Edges[edge].To), int32(t.Edges[edge].From))
	for i := 1; i < len(back); i++ {
		edge, _ := t.Edge(int(back[i-1]), int(back[i]))
		edges = append(edges, edge)
	}
	return cycles.Steps(t.Graph, edges)
}

// cycles returns the cycles whose members have changed, the worst first.
func (p *graphPair) cycles() []CycleChange {
	old, now := newTangled(p.old), newTangled(p.now)
	added, removed := now.edgesByCycle(p.added), old.edgesByCycle(p.removed)
	var changes []CycleChange
	for cycle, members := range now.members {
		cycle := int32(cycle)
		if _, isCycle := now.cycleWith(int(members[0]), int(members[len(members)-1])); !isCycle {
			continue
		}
		c := CycleChange{Trend: New, Nodes: now.names(members), Causes: now.causes(added[cycle], old, p.toOld)}
		if was, ok := now.kin(cycle, old, p.toOld); ok {
			c.Trend = Larger
			c.Joined = now.outside(cycle, old, was, p.toOld)
			c.Left = old.outside(was, now, cycle, p.toNew)
			if len(c.Joined) == 0 {
				c.Trend = Smaller
				c.Causes = old.causes(removed[was], now, p.toNew)
			}
		}
		if c.Trend != Smaller && len(c.Causes) > 0 {
			c.Path = now.wayRound(c.Causes[0])
		}
		if c.Trend != Smaller || len(c.Left) > 0 {
			changes = append(changes, c)
		}
	}
	for cycle, edges := range removed {
		if _, ok := old.kin(cycle, now, p.toNew); !ok {
			changes = append(changes, CycleChange{Trend: Gone, Nodes: old.names(old.members[cycle]), Causes: old.causes(edges, now, p.toNew)})
		}
	}
	worstFirst := []Trend{New, Larger, Smaller, Gone}
	slices.SortFunc(changes, func(a, b CycleChange) int {
		return cmp.Or(slices.Index(worstFirst, a.Trend)-slices.Index(worstFirst, b.Trend), len(b.Nodes)-len(a.Nodes), slices.Compare(a.Nodes, b.Nodes))
	})
	return changes
}
