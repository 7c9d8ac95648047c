package calls

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/scc"
)

// A helper such as forEach(list, f) calls every function that it is ever given,
// so two nested uses of it would look like a cycle. Its call of f is counted as
// a call by the function that gave it f.
type helpers struct {
	*Graph
	entering map[*ssa.Function][]Call
	givers   map[*ssa.Parameter]map[*ssa.Function][]Call
}

func (g *Graph) newHelpers() *helpers {
	h := &helpers{g, make(map[*ssa.Function][]Call), make(map[*ssa.Parameter]map[*ssa.Function][]Call)}
	for _, c := range g.Calls {
		callee := g.Funcs[c.To].SSA
		h.entering[callee] = append(h.entering[callee], c)
	}
	return h
}

// bypass replaces each call of a parameter by calls from the functions on the
// cycle that give the callee.
func (h *helpers) bypass(cycle []Call) (calls []Call) {
	isOnCycle := make(map[ssa.CallInstruction]bool)
	for _, c := range cycle {
		isOnCycle[c.Site] = true
	}
	for _, c := range cycle {
		var givers []Call
		if param := h.parameter(c.Site.Common().Value); param != nil && !c.Site.Common().IsInvoke() {
			givers = h.giversOf(param)[h.Funcs[c.To].SSA]
		}
		if !slices.ContainsFunc(givers, func(giver Call) bool { return !giver.Possible }) {
			calls = append(calls, c)
			continue
		}
		for _, giver := range givers {
			if isOnCycle[giver.Site] {
				giver.To = c.To
				giver.Kind = Callback
				giver.Possible = true
				calls = append(calls, giver)
			}
		}
	}
	return calls
}

// parameter returns the parameter that v is, if its function is still running.
// That holds in a function literal too, unless the literal may be kept for later.
func (h *helpers) parameter(v ssa.Value) *ssa.Parameter {
	param, ok := h.variables.source(v).(*ssa.Parameter)
	if !ok {
		return nil
	}
	for fn := v.Parent(); fn != param.Parent(); fn = fn.Parent() {
		if closure := code.Closure(fn); closure == nil || !code.IsLoopBody(fn) && h.mayBeKept(closure) {
			return nil
		}
	}
	return param
}

// giversOf returns, for each function, the calls that give it for a parameter by
// name or as a literal, also through other helpers.
func (h *helpers) giversOf(param *ssa.Parameter) map[*ssa.Function][]Call {
	givers, known := h.givers[param]
	if known {
		return givers
	}
	givers = make(map[*ssa.Function][]Call)
	scc.Build([]*ssa.Parameter{param}, func(param *ssa.Parameter) (outer []*ssa.Parameter) {
		n := slices.Index(param.Parent().Params, param)
		for _, entry := range h.entering[code.Origin(param.Parent())] {
			arg := h.inCode(entry).Arguments()[n]
			if arg == nil {
				continue
			}
			if handedOn := h.parameter(arg); handedOn != nil {
				outer = append(outer, handedOn)
			}
			for _, fn := range h.variables.functionsOf(arg) {
				givers[unwrap(fn)] = append(givers[unwrap(fn)], entry)
			}
		}
		return outer
	})
	h.givers[param] = givers
	return givers
}

// mayBeKept reports whether a function value may be put to any use but to be
// called, here or by the functions that it is handed to.
func (h *helpers) mayBeKept(fn ssa.Value) bool {
	isKept := false
	scc.Build([]ssa.Value{fn}, func(v ssa.Value) (holders []ssa.Value) {
		for _, use := range *v.Referrers() {
			next, ok := h.holdersAfter(use, v)
			holders = append(holders, next...)
			isKept = isKept || !ok
		}
		return holders
	})
	return isKept
}

// holdersAfter returns the values and variables that hold v after a use of it. It
// fails if they cannot be told.
func (h *helpers) holdersAfter(use ssa.Instruction, v ssa.Value) (holders []ssa.Value, ok bool) {
	switch use := use.(type) {
	case *ssa.UnOp, *ssa.ChangeType:
		return []ssa.Value{use.(ssa.Value)}, true
	case *ssa.BinOp:
		return nil, true
	case *ssa.Store:
		_, isLocal := use.Addr.(*ssa.Alloc)
		if isLocal {
			holders = []ssa.Value{use.Addr}
		}
		return holders, isLocal
	case *ssa.MakeClosure:
		return []ssa.Value{use, use.Fn.(*ssa.Function).FreeVars[slices.Index(use.Bindings, v)]}, true
	case *ssa.Call:
		n := slices.Index(use.Call.Args, v)
		callee := h.variables.callee(use)
		switch {
		case n < 0:
			return nil, true
		case callee == nil || use.Call.IsInvoke():
			return nil, false
		case len(callee.Blocks) == 0:
			return nil, callsBackAtOnce(code.Origin(callee))
		}
		return []ssa.Value{callee.Params[n]}, true
	}
	return nil, false
}
