package depth

import (
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/internal/recursion/visited"

	"github.com/unknot-dev/unknot/scc"
)

// Options say what counts as a guard, and where else to look.
type Options struct {
	// VisitedSets makes a visited set a guard too.
	VisitedSets bool

	// CallsOf returns every call of a function, also those from off the cycle.
	CallsOf func(*ssa.Function) []code.Call

	// OnlyCallee returns the one function with a body that a call can run, or nil.
	OnlyCallee func(*ssa.CallCommon) *ssa.Function
}

// Unguarded takes every call within one strong component, one for each site and
// callee. It returns the indexes of those that lie on a cycle with no guard.
func Unguarded(calls []code.Call, opts Options) []int {
	c := newComponent(throughLoopBodies(calls), opts)
	all := make([]int, len(c.calls))
	for i := range all {
		all[i] = i
	}
	return sorted(slices.DeleteFunc(c.unbounded(all), func(i int) bool { return i >= len(calls) }))
}

// throughLoopBodies makes the body of a range-over-func loop a caller, like any
// function literal. The calls that enter the bodies come after the others.
func throughLoopBodies(calls []code.Call) []code.Call {
	calls = slices.Clone(calls)
	isEntered := map[*ssa.Function]bool{}
	for i := 0; i < len(calls); i++ {
		body := calls[i].Body()
		if !code.IsLoopBody(body) {
			continue
		}
		if !isEntered[body] {
			isEntered[body] = true
			for _, use := range *code.Closure(body).Referrers() {
				if site, ok := use.(ssa.CallInstruction); ok {
					calls = append(calls, code.Call{Caller: calls[i].Caller, Callee: code.Origin(body), Site: site})
				}
			}
		}
		calls[i].Caller = code.Origin(body)
	}
	return calls
}

// A passage is what one call does to a counter, from the start of the caller.
type passage struct {
	step offset
	verdict
}

// unbounded returns those of the given calls that are on a cycle with no
// guard. Once one counter has dealt with some, the rest may fall apart into
// cycles that others bound, even ones that the first calls set back.
func (c *component) unbounded(calls []int) []int {
	var left []int
	for _, cycle := range c.cycles(calls) {
		open, resets := c.bestGuard(cycle)
		if len(open) < len(cycle) {
			open = c.unbounded(open)
		}
		left = slices.Concat(left, open, c.waysRound(resets, cycle))
	}
	return left
}

// bestGuard returns the calls that a guard leaves open, and those that set it
// back. It takes the first guard that none sets back, or else the one with the
// fewest such calls among those that stop some way round.
func (c *component) bestGuard(cycle []int) (open, resets []int) {
	open = cycle
	for passages := range c.guards(cycle) {
		itsOpen := c.open(cycle, passages)
		if len(itsOpen) == len(cycle) {
			continue
		}
		isReset := func(i int) bool { return passages[i].step < 0 }
		itsResets := slices.DeleteFunc(slices.Clone(cycle), func(i int) bool { return !isReset(i) })
		if len(itsResets) == 0 {
			return itsOpen, nil
		}
		others := c.onCycles(cycle, isReset)
		stopsAny := len(c.open(others, passages)) < len(others)
		if stopsAny && (resets == nil || len(itsOpen)+len(itsResets) < len(open)+len(resets)) {
			open, resets = itsOpen, itsResets
		}
	}
	return open, resets
}

// guards yields the passages of each visited set, and then of each counter. To
// mark a node is a step that is checked, and to renew the set sets it back.
func (c *component) guards(cycle []int) iter.Seq[map[int]passage] {
	return func(yield func(map[int]passage) bool) {
		var sets []visited.Guard
		if c.sets != nil {
			sets = c.sets.Guards(cycle)
		}
		for _, set := range sets {
			passages := map[int]passage{}
			for _, i := range set.Passes {
				passages[i] = passage{1, verdict{checked: true}}
			}
			for _, i := range set.Renews {
				passages[i] = passage{step: lost}
			}
			if !yield(passages) {
				return
			}
		}
		c.counters(cycle)(yield)
	}
}

// open returns the calls that are on a cycle with no step, or on one with no check.
func (c *component) open(cycle []int, passages map[int]passage) []int {
	isExact := func(i int) bool { return passages[i].exact }
	jumps := func(i int) bool { return passages[i].step > 1 }
	isChecked := func(i int) bool { return passages[i].checked }
	if !slices.ContainsFunc(cycle, isChecked) || slices.ContainsFunc(cycle, isExact) && slices.ContainsFunc(cycle, jumps) {
		return cycle
	}
	steps := func(i int) bool { return passages[i].step > 0 }
	return sorted(slices.Concat(c.onCycles(cycle, steps), c.onCycles(cycle, isChecked)))
}

// onCycles returns those of the calls that are on a cycle when some are dropped.
func (c *component) onCycles(calls []int, drop func(call int) bool) []int {
	return slices.Concat(c.cycles(slices.DeleteFunc(slices.Clone(calls), drop))...)
}

// waysRound returns the calls of the cycles that take one of resets, and pass no
// function twice. To find all such calls is NP-hard, so it tries for each call
// the shortest way there and the shortest way back.
func (c *component) waysRound(resets, cycle []int) []int {
	if len(resets) == 0 {
		return nil
	}
	g := graphOf(len(c.members), cycle, c.arc)
	reverse := g.Reverse()
	ways := slices.Clone(resets)
	rest := slices.Clone(cycle)
	for _, reset := range resets {
		there := shortestPaths(g, c.arcs[reset].To)
		back := shortestPaths(reverse, c.arcs[reset].From)
		rest = slices.DeleteFunc(rest, func(i int) bool {
			wayBack := back[c.arcs[i].To]
			isSimple := !slices.ContainsFunc(there[c.arcs[i].From], func(v int32) bool { return slices.Contains(wayBack, v) })
			if isSimple {
				ways = append(ways, i)
			}
			return isSimple
		})
	}
	return ways
}

// shortestPaths returns the vertices on a shortest path from start to each vertex.
func shortestPaths(g *scc.Graph, start int32) [][]int32 {
	paths := make([][]int32, g.Len())
	paths[start] = []int32{start}
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		for _, w := range g.Successors(queue[0]) {
			if paths[w] == nil {
				paths[w] = append(slices.Clip(paths[queue[0]]), w)
				queue = append(queue, w)
			}
		}
	}
	return paths
}

// sorted puts calls in order, and drops repeats.
func sorted(calls []int) []int {
	slices.Sort(calls)
	return slices.Compact(calls)
}

func (c *component) arc(call int) scc.Arc { return c.arcs[call] }

func (c *component) cycles(calls []int) [][]int { return Cycles(len(c.members), calls, c.arc) }

// Cycles groups by strong component the calls that lie inside one. Each call is
// an arc of a graph with n vertices.
func Cycles[C any](n int, calls []C, arcOf func(C) scc.Arc) [][]C {
	strong := graphOf(n, calls, arcOf).Strong(scc.Default)
	groups := make([][]C, strong.Count)
	for _, call := range calls {
		arc := arcOf(call)
		if of := strong.Of[arc.From]; of == strong.Of[arc.To] {
			groups[of] = append(groups[of], call)
		}
	}
	return slices.DeleteFunc(groups, func(group []C) bool { return len(group) == 0 })
}

func graphOf[C any](n int, calls []C, arcOf func(C) scc.Arc) *scc.Graph {
	arcs := make([]scc.Arc, len(calls))
	for i, call := range calls {
		arcs[i] = arcOf(call)
	}
	return scc.New(n, arcs)
}
