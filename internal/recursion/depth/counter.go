package depth

import (
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// A direction is +1 for a counter that goes up to its limit, and -1 for one
// that goes down.
type direction int

// counters yields, for each counter that might bound the cycle, what each of
// its calls does to it.
func (c *component) counters(cycle []int) iter.Seq[map[int]passage] {
	return func(yield func(map[int]passage) bool) {
		from := map[*ssa.Function][]int{}
		for _, i := range cycle {
			from[c.calls[i].Caller] = append(from[c.calls[i].Caller], i)
		}
		for _, dir := range []direction{+1, -1} {
			for _, shared := range c.shared {
				if !c.tested[shared] {
					continue
				}
				if passages := c.sharedPassages(sharedCounter{shared, dir}); passages != nil && !yield(passages) {
					return
				}
			}
			tried := map[slot]bool{}
			for _, i := range cycle {
				call := c.calls[i]
				for n := range len(call.Caller.Params) + len(call.Caller.FreeVars) {
					start := slot{call.Caller, n}
					isCandidate := !tried[start] && canCount(code.Pointee(start.in(call.Caller).Type()))
					if !isCandidate || !c.flowAt(call, n, dir).before(call.Site).checked {
						continue
					}
					slots := c.thread(from, start, dir)
					for fn, n := range slots {
						tried[slot{fn, n}] = true
					}
					if !yield(c.handedPassages(cycle, slots, dir)) {
						return
					}
				}
			}
		}
	}
}

// A sharedCounter is a field or global, and the way in which it counts.
type sharedCounter struct {
	source
	dir direction
}

// sharedPassages returns the passage of every call of the component that does
// anything to the counter. It returns nil if no function compares that with a limit.
func (c *component) sharedPassages(counter sharedCounter) map[int]passage {
	passages, known := c.passages[counter]
	if !known && c.hasGuard(counter) {
		c.study(counter.source)
		passages = map[int]passage{}
		for i, call := range c.calls {
			if p := c.sharedPassage(call, counter); p != (passage{}) {
				passages[i] = p
			}
		}
	}
	c.passages[counter] = passages
	return passages
}

func (c *component) hasGuard(counter sharedCounter) bool {
	clear(c.flows)
	c.involved = nil
	return slices.ContainsFunc(c.users[counter.source], func(fn *ssa.Function) bool {
		return c.flow(fn, counter.source, counter.dir).compares
	})
}

func (c *component) sharedPassage(call code.Call, counter sharedCounter) passage {
	args := call.Arguments()
	if slices.ContainsFunc(args, func(arg ssa.Value) bool { return hasEmptyPart(arg, counter.field) }) {
		return passage{step: lost}
	}
	swapsOwner := slices.ContainsFunc(args, func(arg ssa.Value) bool {
		_, handedOn := arg.(*ssa.Parameter)
		return arg != nil && !handedOn && hasField(arg.Type(), counter.field)
	})
	if !c.involved[call.Caller] && !c.involved[call.Body()] && !swapsOwner {
		return passage{}
	}
	f := c.flow(call.Body(), counter.source, counter.dir)
	at := f.before(call.Site)
	return passage{f.handed(at, args), at.verdict}
}

// A slot is parameter n of a function, or counting on from those, a variable
// that it captures.
type slot struct {
	fn *ssa.Function
	n  int
}

// relayed is the slot of a function that never sees the counter, but only
// calls function literals that have captured it.
const relayed = -1

// in returns the slot's value in fn, which is its function or an instance of that.
func (s slot) in(fn *ssa.Function) ssa.Value {
	switch {
	case s.n < len(fn.Params):
		return fn.Params[s.n]
	case s.n-len(fn.Params) < len(fn.FreeVars):
		return fn.FreeVars[s.n-len(fn.Params)]
	}
	return nil
}

func (c *component) flowAt(call code.Call, n int, dir direction) *flow {
	return c.flow(call.Body(), source{value: slot{call.Caller, n}.in(call.Body())}, dir)
}

// thread follows a counter from one slot through the calls, and returns the
// slot in which each function gets it.
func (c *component) thread(from map[*ssa.Function][]int, start slot, dir direction) map[*ssa.Function]int {
	slots := map[*ssa.Function]int{start.fn: start.n}
	queue := []*ssa.Function{start.fn}
	assign := func(fn *ssa.Function, n int) {
		if old, ok := slots[fn]; (!ok || old == relayed && n != relayed) && len(from[fn]) > 0 {
			slots[fn] = n
			queue = append(queue, fn)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		caller := queue[0]
		for _, i := range from[caller] {
			call := c.calls[i]
			if slots[caller] != relayed {
				f := c.flowAt(call, slots[caller], dir)
				for n := range len(call.Callee.Params) + len(call.Callee.FreeVars) {
					if f.passed(call, n) >= 0 {
						assign(call.Callee, n)
					}
				}
				for _, literal := range call.Body().AnonFuncs {
					made := code.Call{Caller: caller, Callee: code.Origin(literal), Site: call.Site}
					for free := range literal.FreeVars {
						if n := len(literal.Params) + free; f.passed(made, n) >= 0 {
							assign(made.Callee, n)
						}
					}
				}
			}
			if !slices.ContainsFunc(from[call.Callee], func(j int) bool { return c.calls[j].Callee.Parent() == nil }) {
				assign(call.Callee, relayed)
			}
		}
	}
	return slots
}

func (c *component) handedPassages(cycle []int, slots map[*ssa.Function]int, dir direction) map[int]passage {
	passages := make(map[int]passage, len(cycle))
	for _, i := range cycle {
		call := c.calls[i]
		from, given := slots[call.Caller]
		to, taken := slots[call.Callee]
		switch {
		case !given || !taken || from == relayed && to != relayed && to < len(call.Callee.Params):
			passages[i] = passage{step: lost}
		case from == relayed:
			passages[i] = passage{}
		default:
			f := c.flowAt(call, from, dir)
			at := f.before(call.Site)
			passages[i] = passage{f.passed(call, to), at.verdict}
		}
	}
	return passages
}

// passed returns the counter as the callee gets it in slot n.
func (f *flow) passed(call code.Call, n int) offset {
	at := f.before(call.Site)
	if n == relayed {
		return f.captured(at)
	}
	if n < len(call.Callee.Params) {
		return f.measure(at, call.Arguments()[n])
	}
	// Literals name a captured variable as its declaration does.
	wanted := slot{call.Callee, n}.in(call.Callee)
	if free, ok := f.source.value.(*ssa.FreeVar); ok && free.Name() == wanted.Name() {
		return at.cells[nil]
	}
	for cell, by := range at.cells {
		if local, ok := cell.(*ssa.Alloc); ok && local.Comment == wanted.Name() && local.Pos() == wanted.Pos() {
			return by
		}
	}
	return lost
}

// captured returns the counter as function literals made here will find it.
func (f *flow) captured(at state) offset {
	var locals []offset
	for cell, by := range at.cells {
		if local, ok := cell.(*ssa.Alloc); ok && local.Heap && by != lost {
			locals = append(locals, by)
		}
	}
	return leastOr(at.cells[nil], locals)
}

// handed returns a shared counter as a callee with these arguments will find
// it. That depends on which struct it is given, if the counter is a field.
func (f *flow) handed(at state, args []ssa.Value) offset {
	for _, arg := range args {
		if arg != nil && hasField(arg.Type(), f.source.field) {
			return f.measure(at, arg)
		}
	}
	return at.cells[nil]
}
