// Package depth finds the depth guards of a call cycle.
//
// A counter is a parameter that the functions hand on, or a field or variable
// that they share. It bounds a way round the cycle if that way steps it,
// passes a comparison that stops it at a limit, and never sets it back.
package depth

import (
	"slices"

	"github.com/unknot-dev/unknot/scc"
	"golang.org/x/tools/go/ssa"
)

// A Call is one edge of a call cycle. Caller and Callee are functions as the
// user wrote them, with wrappers and generic instances folded in. Site is the
// instruction that makes the call, or that hands Callee to a library; it may
// be nil.
type Call struct {
	Caller, Callee *ssa.Function
	Site           ssa.CallInstruction
}

// Guarded takes every call within one strong component, one for each site and
// callee, and says which of them pass a depth guard. The cycles that are left
// without those calls are the ones that nothing bounds.
func Guarded(calls []Call) []bool {
	c := newComponent(calls)
	all := make([]int, len(calls))
	for i := range all {
		all[i] = i
	}
	guarded := slices.Repeat([]bool{true}, len(calls))
	for _, i := range c.unbounded(all) {
		guarded[i] = false
	}
	return guarded
}

// A passage is what one call does to a counter, from the start of the caller.
type passage struct {
	step    offset
	checked bool
}

// unbounded returns those of the given calls that are on a cycle with no
// guard. Once one counter has dealt with some, the rest may fall apart into
// cycles that others bound, even ones that the first calls set back.
func (c *component) unbounded(calls []int) []int {
	var left []int
	for _, cycle := range c.cycles(calls) {
		rest := cycle
		for passages := range c.counters(cycle) {
			open := c.open(cycle, passages)
			if len(open) == len(cycle) {
				continue
			}
			if !slices.ContainsFunc(cycle, func(i int) bool { return passages[i].step < 0 }) {
				rest = c.unbounded(open)
				break
			}
			if len(open) < len(rest) {
				rest = open
			}
		}
		left = append(left, rest...)
	}
	return left
}

// open returns the calls that are on a cycle with no step, on one with no
// check, or on a shortest cycle through a call that sets the counter back.
func (c *component) open(cycle []int, passages map[int]passage) []int {
	without := func(drop func(passage) bool) []int {
		kept := slices.DeleteFunc(slices.Clone(cycle), func(i int) bool { return drop(passages[i]) })
		return slices.Concat(c.cycles(kept)...)
	}
	open := slices.Concat(
		without(func(p passage) bool { return p.step > 0 }),
		without(func(p passage) bool { return p.checked }),
	)
	covered := map[int]bool{}
	for _, i := range open {
		covered[i] = true
	}
	if len(covered) == len(cycle) {
		return cycle
	}
	g, between := c.graph(cycle), map[scc.Arc]int{}
	for _, i := range slices.Backward(cycle) {
		between[c.arcs[i]] = i
	}
	for _, i := range cycle {
		if passages[i].step >= 0 || covered[i] {
			continue
		}
		open = append(open, i)
		if arc := c.arcs[i]; arc.From != arc.To {
			back := g.ShortestPath(arc.To, arc.From)
			for n := 1; n < len(back); n++ {
				open = append(open, between[scc.Arc{From: back[n-1], To: back[n]}])
			}
		}
	}
	slices.Sort(open)
	return slices.Compact(open)
}

func (c *component) graph(calls []int) *scc.Graph {
	arcs := make([]scc.Arc, len(calls))
	for n, i := range calls {
		arcs[n] = c.arcs[i]
	}
	return scc.New(len(c.members), arcs)
}

// cycles groups by strong component the calls that lie inside one.
func (c *component) cycles(calls []int) [][]int {
	strong := c.graph(calls).Strong(scc.Default)
	groups := make([][]int, strong.Count)
	for _, i := range calls {
		if of := strong.Of[c.arcs[i].From]; of == strong.Of[c.arcs[i].To] {
			groups[of] = append(groups[of], i)
		}
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return len(group) == 0 })
}
