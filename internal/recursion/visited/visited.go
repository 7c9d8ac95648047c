package visited

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// A Scope says what is known of the functions around a cycle.
type Scope struct {
	IsMember   func(*ssa.Function) bool            // it is on the cycle
	OnlyCallee func(*ssa.CallCommon) *ssa.Function // with wrappers folded in; nil if not known
	MayReturn  func(*ssa.CallCommon) bool          // it does not always panic or exit
}

// A Finder finds the visited sets among the calls of one strong component.
type Finder struct {
	*terms
	calls    []code.Call
	states   []state   // at each call, once it is known
	bindings []binding // likewise
	flows    map[*ssa.Function]*flow

	// Helpers may write to a great many fields. The writes are kept only for the
	// few that are in a flip, so the flows are solved again when one turns up.
	watched map[*types.Var]bool
}

// helperDepth is how many calls away from the cycle a helper may be.
const helperDepth = 4

// NewFinder returns a Finder for the calls, which other methods name by index.
// The body of a range-over-func loop must be a caller in its own right.
func NewFinder(calls []code.Call, scope Scope) *Finder {
	ts := newTerms(scope)
	level := mapped(calls, code.Call.Body)
	for range helperDepth + 1 {
		var next []*ssa.Function
		for _, fn := range level {
			if ts.isNear[fn] {
				continue
			}
			ts.isNear[fn] = true
			for site := range code.Each[ssa.CallInstruction](fn) {
				if callee := ts.callee(site.Common()); callee != nil {
					next = append(next, callee)
				}
			}
		}
		level = next
	}
	return &Finder{
		terms: ts, calls: calls, states: make([]state, len(calls)), bindings: make([]binding, len(calls)),
		flows: map[*ssa.Function]*flow{}, watched: map[*types.Var]bool{},
	}
}

// A Guard stops every way round that takes one of the calls in Passes, and none
// of those in Renews.
type Guard struct{ Passes, Renews []int }

// A cycle is some of the calls, which make a strong component.
type cycle struct {
	*Finder
	all        []int
	from, into map[*ssa.Function][]int
	first      map[firstMarks][]write
	renewals   map[renewal][]int
}

// Guards returns the guards among some calls that make a strong component. One
// that no call renews comes first.
func (fi *Finder) Guards(calls []int) []Guard {
	c := fi.newCycle(calls)
	for c.watchFlips() {
		clear(fi.flows)
		clear(fi.states)
		c = fi.newCycle(calls)
	}
	var guards []Guard
	for _, i := range calls {
		for _, flips := range c.flipsOf(i) {
			renews := c.renewing(i, flips)
			n := slices.IndexFunc(guards, func(g Guard) bool { return slices.Equal(g.Renews, renews) })
			if n < 0 {
				n = len(guards)
				guards = append(guards, Guard{Renews: renews})
			}
			guards[n].Passes = append(guards[n].Passes, i)
		}
	}
	slices.SortStableFunc(guards, func(a, b Guard) int { return len(a.Renews) - len(b.Renews) })
	return guards
}

// HasFlip reports whether every path to the end of a block has made a flip.
func (fi *Finder) HasFlip(block *ssa.BasicBlock) bool {
	return len(fi.flow(block.Parent()).before[code.Last(block)].anyFlips()) > 0
}

func (fi *Finder) newCycle(calls []int) *cycle {
	c := &cycle{
		Finder: fi, all: calls,
		from: map[*ssa.Function][]int{}, into: map[*ssa.Function][]int{},
		first: map[firstMarks][]write{}, renewals: map[renewal][]int{},
	}
	for _, i := range calls {
		call := fi.calls[i]
		c.from[call.Caller] = append(c.from[call.Caller], i)
		c.into[call.Callee] = append(c.into[call.Callee], i)
	}
	return c
}

// watchFlips watches the fields in every flip, and reports whether any is new.
func (c *cycle) watchFlips() bool {
	before := len(c.watched)
	for _, i := range c.all {
		for _, flip := range slices.Concat(c.flipsOf(i)...) {
			for part := flip.cell; part != nil; part = part.x {
				if part.op == opField {
					c.watched[part.field] = true
				}
			}
		}
	}
	return len(c.watched) > before
}

// isWatched reports whether a write to a cell may bear on a flip.
func (fi *Finder) isWatched(cell *term) bool {
	for part := cell; part != nil; part = part.x {
		if part.op == opField {
			return fi.watched[part.field]
		}
	}
	return true
}

// at returns the state in which call i is made. What has been appended to a
// slice, or put in a copy of a set, counts as marked if the call passes that on.
func (fi *Finder) at(i int) state {
	if fi.states[i].live {
		return fi.states[i]
	}
	call := fi.calls[i]
	s := fi.flow(call.Body()).before[call.Site]
	args := fi.all(operands(call.Site.Common()))
	for _, arg := range args {
		s = fi.markAppended(s, arg)
	}
	s.marks = without(s.marks, func(m write) bool {
		set := m.cell.set()
		mayHold := func(part *term) bool { return part == set || is[*ssa.Function](part) }
		return set != nil && set.op == opCopy && !slices.ContainsFunc(args, func(arg *term) bool { return arg.contains(mayHold) })
	})
	ofWrite := func(w write) write { return write{fi.original(w.cell), w.value} }
	ofLookup := func(l lookup) lookup { return lookup{fi.original(l.cell), l.test} }
	fi.states[i] = state{
		live:    true,
		lookups: mapped(s.lookups, ofLookup), either: mapped(s.either, ofLookup),
		marks: mapped(s.marks, ofWrite), writes: mapped(s.writes, ofWrite),
	}
	return fi.states[i]
}

// bindingOf returns what call i passes for each parameter of its callee.
func (fi *Finder) bindingOf(i int) binding {
	if fi.bindings[i] == nil {
		call := fi.calls[i]
		args := call.Arguments()
		if common := call.Site.Common(); common.IsInvoke() && len(args) == len(common.Args)+1 {
			args[0] = common.Value
		}
		fi.bindings[i] = fi.bind(call.Callee, mapped(fi.all(args), fi.original))
	}
	return fi.bindings[i]
}

// maxRelays is how many calls may lie between a lookup and its mark.
const maxRelays = 3

// flipsOf returns the reasons for which call i may be guarded. Each is a list of
// flips that all have to hold.
func (c *cycle) flipsOf(i int) (reasons [][]lookup) {
	s := c.at(i)
	if len(s.either) > 0 {
		reasons = append(reasons, s.either)
	}
	if len(s.lookups) > 0 {
		for _, flip := range flipped(s.lookups, c.marksOf(i, maxRelays)) {
			reasons = append(reasons, []lookup{flip})
		}
	}
	return reasons
}

type firstMarks struct {
	fn     *ssa.Function
	relays int
}

// marksOf returns the marks that are made before call i, and those that its
// callee makes before any of its own calls on the cycle.
func (c *cycle) marksOf(i, relays int) []write {
	marks := slices.Clip(c.at(i).marks)
	if relays == 0 {
		return marks
	}
	key := firstMarks{c.calls[i].Callee, relays}
	first, ok := c.first[key]
	if !ok {
		for n, j := range c.from[key.fn] {
			if n == 0 {
				first = c.marksOf(j, relays-1)
			} else if len(first) > 0 {
				first = commonMarks(first, c.marksOf(j, relays-1))
			}
		}
		c.first[key] = first
	}
	b := c.bindingOf(i)
	for _, m := range first {
		if m, ok := c.translate(m, b); ok {
			marks = append(marks, m)
		}
	}
	return marks
}
