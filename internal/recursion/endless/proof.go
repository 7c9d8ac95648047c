package endless

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/scc"
)

// A cycle is a proven loop.
type cycle struct {
	hops    []hop
	members []*ssa.Function
	sites   []*site // all the ways round, when the proof had a single root
	guarded bool    // it is not entered on every path
}

// unconditional finds the cycles in which every path through each function
// reaches a call of another. It also returns all the functions that never
// come back for that reason, be they on a cycle or only lead to one.
func (p *program) unconditional(members []*ssa.Function) (cycles []cycle, endless map[*ssa.Function]bool) {
	index := make(map[*ssa.Function]int32, len(members))
	for i, fn := range members {
		index[fn] = int32(i)
	}
	isMember := func(fn *ssa.Function) bool { _, ok := index[fn]; return ok }
	var arcs []scc.Arc
	var returning []int32
	sites := make([][]*site, len(members))
	for i, fn := range members {
		t := p.newTracer(fn, isMember)
		t.strict = true
		if !t.trace() || t.fatesOf(t.sites).escapes[0] {
			returning = append(returning, int32(i))
			continue
		}
		sites[i] = t.sites
		for _, s := range t.sites {
			arcs = append(arcs, scc.Arc{From: int32(i), To: index[s.callee]})
		}
	}
	g := scc.New(len(members), arcs)
	mayReturn := reached(g.Reverse(), returning)
	endless = map[*ssa.Function]bool{}
	for _, component := range g.Strong(scc.Default).Members() {
		if mayReturn[component[0]] {
			continue
		}
		var c cycle
		for _, v := range component {
			endless[members[v]] = true
			c.members = append(c.members, members[v])
		}
		sub, _ := g.Subgraph(component)
		if sub.NumArcs() == 0 {
			continue
		}
		way := sub.ShortestCycle(0)
		if len(way) > 1 && way[len(way)-1] == way[0] {
			way = way[:len(way)-1]
		}
		for i, v := range way {
			callee := c.members[way[(i+1)%len(way)]]
			from := sites[component[v]]
			c.hops = append(c.hops, from[slices.IndexFunc(from, func(s *site) bool { return s.callee == callee })].hops...)
		}
		if len(component) == 1 {
			c.sites = sites[component[0]]
		}
		cycles = append(cycles, c)
	}
	return cycles, endless
}

// maxReturning bounds how many recursive calls that come back may precede one
// that does not.
const maxReturning = 4

// repeating looks for calls back to root after which root must take the same
// way again.
func (p *program) repeating(root *ssa.Function) (cycle, bool) {
	t := p.newTracer(root, func(fn *ssa.Function) bool { return fn == root })
	t.near = p.sketch.near(p.nodeOf(root))
	for range maxReturning {
		if !t.trace() {
			break
		}
		proven := t.selfRenewing()
		if i := slices.IndexFunc(proven, t.feasible); i >= 0 && t.fuel > 0 {
			c := cycle{hops: proven[i].hops, sites: proven, guarded: t.fatesOf(proven).escapes[0]}
			for _, s := range proven {
				for _, h := range s.hops {
					c.members = append(c.members, origin(h.fn))
				}
			}
			return c, true
		}
		if p.effectOf(root)&exits != 0 {
			break
		}
		for _, s := range t.sites {
			t.returning[s.key] = true
		}
	}
	return cycle{}, false
}

// selfRenewing returns the largest set of sites such that the call at each
// is certain to come to one of them again.
func (t *tracer) selfRenewing() []*site {
	sites := slices.Clone(t.sites)
	for len(sites) > 0 && t.fuel > 0 {
		fates := t.fatesOf(sites)
		before := len(sites)
		if !fates.escapes[0] {
			return sites
		}
		sites = slices.DeleteFunc(sites, func(s *site) bool { return !t.renews(s, fates) })
		if len(sites) == before {
			return sites
		}
	}
	return nil
}

// graph returns the points of the trace as a graph.
func (t *tracer) graph(forwardOnly bool) *scc.Graph {
	var arcs []scc.Arc
	for _, from := range t.points {
		for _, to := range from.next {
			if to.id > from.id || !forwardOnly {
				arcs = append(arcs, scc.Arc{From: int32(from.id), To: int32(to.id)})
			}
		}
	}
	return scc.New(len(t.points), arcs)
}

// fates says, for each point, what may happen after it.
type fates struct {
	backward *scc.Graph
	recurses []bool // a path leads to one of the sites
	escapes  []bool // a path leads to where none does
}

func (t *tracer) fatesOf(sites []*site) fates {
	t.spend(len(t.points) / 4)
	f := fates{backward: t.graph(false).Reverse()}
	var ends []int32
	for _, s := range sites {
		ends = append(ends, int32(s.at.id))
	}
	f.recurses = reached(f.backward, ends)
	ends = nil
	for id, recurses := range f.recurses {
		if !recurses {
			ends = append(ends, int32(id))
		}
	}
	f.escapes = reached(f.backward, ends)
	return f
}
