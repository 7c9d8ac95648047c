package endless

import (
	"slices"

	"github.com/unknot-dev/unknot/scc"
	"golang.org/x/tools/go/ssa"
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

// maxPasses bounds how many recursive calls that come back may precede one
// that does not.
const maxPasses = 4

// repeating looks for calls back to root after which root must take the same
// way again.
func (p *program) repeating(root *ssa.Function) (cycle, bool) {
	t := p.newTracer(root, func(fn *ssa.Function) bool { return fn == root })
	t.near = p.survey.near(p.unitOf(root))
	for range maxPasses {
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
			t.passed[s.key] = true
		}
	}
	return cycle{}, false
}

// selfRenewing returns the largest set of sites such that the call at each
// is certain to come to one of them again.
func (t *tracer) selfRenewing() []*site {
	sites := slices.Clone(t.sites)
	for len(sites) > 0 && t.fuel > 0 {
		fates, before := t.fatesOf(sites), len(sites)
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

// renews reports whether the round that the call at s starts cannot escape.
//
// It walks that round through the trace. While it is in step with the round
// that came to s, a condition whose inputs are unchanged goes the way it went
// then, which was towards s. Any other condition goes both ways, unless the
// new arguments settle it. The walk is back in step at each point that all
// paths to s pass.
func (t *tracer) renews(s *site, f fates) bool {
	if !t.spend(len(t.points) / 4) {
		return false
	}
	towards := reached(f.backward, []int32{int32(s.at.id)})
	unavoidable := make([]bool, len(t.points))
	for p := s.at; p != nil; p = p.dominator {
		unavoidable[p.id] = true
	}
	type step struct {
		at     *point
		inStep bool
	}
	next := round{tracer: t, site: s, memo: map[*term]*term{}}
	seen := map[step]bool{}
	for todo := []step{{t.points[0], true}}; len(todo) > 0; {
		now := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		p, inStep := now.at, now.inStep || unavoidable[now.at.id]
		if seen[now] || !f.escapes[p.id] {
			continue
		}
		if seen[now] = true; !f.recurses[p.id] || !t.spend(1) {
			return false
		}
		ways := p.next
		if p.cond != nil {
			cond := next.value(p.cond)
			if holds, known := cond.truth(); known {
				taken, other := ways[0], ways[1]
				if !holds {
					taken, other = other, taken
				}
				ways, inStep = []*point{taken}, inStep && !towards[other.id]
			} else if inStep = inStep && cond == p.cond; inStep {
				ways = slices.DeleteFunc(slices.Clone(ways), func(way *point) bool { return !towards[way.id] })
			}
		}
		for _, way := range ways {
			todo = append(todo, step{way, inStep})
		}
	}
	return true
}

// A round is the run of the root that the call at a site starts.
type round struct {
	*tracer
	site *site
	memo map[*term]*term
	log  []*term // the keys of memo, in order
}

// value returns what x will be in this round, in terms of the round before.
func (r *round) value(x *term) *term {
	val := r.memo[x]
	if val == nil {
		val = r.compute(x)
		r.memo[x], r.log = val, append(r.log, x)
	}
	return val
}

func (r *round) compute(x *term) *term {
	if !r.spend(1) {
		return r.unknown()
	}
	switch x.kind {
	case input:
		return r.site.args[x.n]
	case variable:
		for n, free := range r.root.FreeVars {
			if r.variable(free) == x {
				return r.site.bindings[n]
			}
		}
	case initial:
		return r.load(r.site.mem, r.value(x.args[0]), x.typ)
	case heap:
		if r.site.mem.isDirty() {
			return r.unknown()
		}
	case unknown, object:
		return r.unique(term{kind: unknown, nonNil: x.nonNil})
	case choice, carried:
		return r.sameOrUnknown(x)
	}
	args := make([]*term, len(x.args))
	for i, arg := range x.args {
		args[i] = r.value(arg)
	}
	if slices.Equal(args, x.args) {
		return x
	}
	return r.rebuild(x, args)
}

// sameOrUnknown returns x if all that it depends on is unchanged. What a loop
// carries depends on itself, so that is assumed first, and all that was
// derived from the assumption is dropped if it fails.
func (r *round) sameOrUnknown(x *term) *term {
	mark := len(r.log)
	r.memo[x] = x
	changes := func(dep *term) bool { return !r.spend(1) || r.value(dep) != dep }
	if !slices.ContainsFunc(x.args, changes) && !slices.ContainsFunc(x.deps, changes) {
		return x
	}
	if x.kind == carried {
		for _, derived := range r.log[mark:] {
			delete(r.memo, derived)
		}
		r.log = r.log[:mark]
	}
	return r.unknown()
}
