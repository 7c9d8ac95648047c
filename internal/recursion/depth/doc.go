// Package depth finds the cycles of calls that no guard stops.
//
// # Counters
//
//	func (p *parser) list() error {
//		if p.depth > 100 {
//			return errTooDeep
//		}
//		p.depth++
//		defer func() { p.depth-- }()
//		return p.item()
//	}
//
//	func (p *parser) item() error {
//		if p.peek() == '-' {
//			return p.item()
//		}
//		return p.list()
//	}
//
// Here p.depth is a counter: a parameter that the functions hand on, or a field
// or variable that they share. Its flow through a function says how far each
// value is at least from the counter's value on entry, its offset, and whether
// a check has found it within a limit. What holds at a call is its passage:
//
//	list -> item    step 1, checked
//	item -> list    step 0
//	item -> item    step 0
//
// A counter bounds a way round that has a step and a check, and never sets the
// counter back. So take away the calls that step, and see which cycles remain.
// Do the same with the calls that are checked. Those cycles are open: here, the
// one from item to itself. Another counter may bound them in turn. A cycle
// through a call that sets the counter back, a reset, is open too.
//
// A helper is a function near the cycle, such as enter or leave. Its flow is
// summed up for each outcome: what holds if it returns false or nil, and what
// if not. So a check in a helper counts only where its result is heeded.
//
// # Visited sets
//
// Package visited finds those. To this package one is a counter like any other.
//
// # Files
//
//   - depth.go finds the open cycles, given the passages.
//   - component.go scans the cycle and its helpers for what might be a counter.
//   - counter.go follows each counter from call to call, to make the passages.
//   - flow.go follows it through one function, with the states of state.go.
//   - limit.go reads conditions, and helper.go calls and returns.
//   - size.go tells a position in the input from a depth.
//   - values.go answers small questions about go/ssa's values.
package depth
