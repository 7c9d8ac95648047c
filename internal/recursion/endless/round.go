package endless

import "slices"

// renews reports whether the round that the call at s starts cannot escape.
//
// It walks that round through the trace. While it is in step with the round
// that came to s, a condition whose inputs are unchanged goes the way it went
// then, which was towards s. Any other condition goes both ways, unless the
// new arguments decide it. The walk is back in step at each point that all
// paths to s pass.
func (t *tracer) renews(s *site, f fates) bool {
	if !t.spend(len(t.points) / 4) {
		return false
	}
	unavoidable := make([]bool, len(t.points))
	for p := s.at; p != nil; p = p.dominator {
		unavoidable[p.id] = true
	}
	type step struct {
		at     *point
		inStep bool
	}
	next := round{tracer: t, site: s, towards: reached(f.backward, []int32{int32(s.at.id)}), memo: map[*term]*term{}}
	seen := map[step]bool{}
	for todo := []step{{t.points[0], true}}; len(todo) > 0; {
		now := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[now] || !f.escapes[now.at.id] {
			continue
		}
		seen[now] = true
		if !f.recurses[now.at.id] || !t.spend(1) {
			return false
		}
		ways, inStep := next.waysFrom(now.at, now.inStep || unavoidable[now.at.id])
		for _, way := range ways {
			todo = append(todo, step{way, inStep})
		}
	}
	return true
}

// A round is the run of the root that the call at a site starts.
type round struct {
	*tracer
	site    *site
	towards []bool // the points from which a path leads to the site
	memo    map[*term]*term
	log     []*term // the keys of memo, in order
}

// waysFrom returns where the round may go from p, and whether it is then
// still in step with the round before.
func (r *round) waysFrom(p *point, inStep bool) ([]*point, bool) {
	if p.cond == nil {
		return p.next, inStep
	}
	cond := r.value(p.cond)
	if holds, known := cond.truth(); known {
		taken, other := p.next[0], p.next[1]
		if !holds {
			taken, other = other, taken
		}
		return []*point{taken}, inStep && !r.towards[other.id]
	}
	if !inStep || cond != p.cond {
		return p.next, false
	}
	return slices.DeleteFunc(slices.Clone(p.next), func(way *point) bool { return !r.towards[way.id] }), true
}

// value returns what x will be in this round, in terms of the round before.
func (r *round) value(x *term) *term {
	val := r.memo[x]
	if val == nil {
		val = r.compute(x)
		r.memo[x] = val
		r.log = append(r.log, x)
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
	case applied:
		if x.n == idempotentList && r.site.mem.isDirty() && !r.isDocument(x.args[0]) {
			return r.unknown()
		}
	case initial:
		if root := rootOf(x.args[0]); root.written && root.isResult() {
			return r.unknown() // the function may make its result anew
		}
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

// isResult reports whether t is a result of a function that was not followed.
func (t *term) isResult() bool { return t.kind == applied || t.kind == part && t.args[0].isResult() }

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
