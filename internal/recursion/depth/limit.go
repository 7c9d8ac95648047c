package depth

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// branch returns the state on one way out of block.
func (f *flow) branch(s state, block *ssa.BasicBlock, first bool) state {
	test, ok := code.Last(block).(*ssa.If)
	if !ok || !s.live() {
		return s
	}
	next, other := block.Succs[0], block.Succs[1]
	if !first {
		next, other = other, next
	}
	if f.switchesOn(s, test.Cond, other) {
		// A limit that can be switched off is still a limit, so it is taken to be on.
		if len(next.Preds) > 1 {
			return state{}
		}
		s.checked = true
	}
	return f.assume(s, test.Cond, first)
}

// switchesOn reports whether cond is the first half of a guard such as
// "max > 0 && depth > max", whose second half is in next.
func (f *flow) switchesOn(s state, cond ssa.Value, next *ssa.BasicBlock) bool {
	enabled, ok := cond.(*ssa.BinOp)
	if !ok || len(next.Preds) != 1 {
		return false
	}
	setting, off := enabled.X, enabled.Y
	if _, fixed := setting.(*ssa.Const); fixed {
		setting, off = off, setting
	}
	if _, fixed := off.(*ssa.Const); !fixed {
		return false
	}
	n := slices.IndexFunc(next.Instrs, func(instr ssa.Instruction) bool {
		guard, ok := instr.(*ssa.BinOp)
		return ok && code.IsComparison(guard.Op) && (isSameSetting(guard.X, setting) || isSameSetting(guard.Y, setting))
	})
	if n < 0 {
		return false
	}
	_, limit := f.comparison(f.executeAll(s, next.Instrs[:n]), next.Instrs[n].(*ssa.BinOp))
	return limit != nil && isSameSetting(limit, setting)
}

// isSameSetting reports whether limit is read from where setting is, or through it.
func isSameSetting(limit, setting ssa.Value) bool {
	limit, setting = unwrapped(limit), unwrapped(setting)
	switch limit := limit.(type) {
	case *ssa.UnOp:
		if _, pointer := setting.Type().(*types.Pointer); pointer {
			return sourceOf(limit.X) == sourceOf(setting)
		}
	case *ssa.Call:
		getter, ok := setting.(*ssa.Call)
		return ok && limit.Call.Value == getter.Call.Value
	}
	return sourceOf(limit) == sourceOf(setting)
}

func isZero(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value != nil && c.Value.Kind() == constant.Int && constant.Sign(c.Value) == 0
}

// assume returns s given that v is true or not nil, or given the opposite.
func (f *flow) assume(s state, v ssa.Value, set bool) state {
	if !s.live() {
		return s
	}
	switch v := code.Stored(v).(type) {
	case *ssa.Const:
		if isSet(v) != set {
			return state{}
		}
		return s
	case *ssa.UnOp:
		if v.Op == token.NOT {
			return f.assume(s, v.X, !set)
		}
	case *ssa.BinOp:
		if c, ok := v.Y.(*ssa.Const); ok && c.IsNil() {
			return f.assume(s, v.X, set == (v.Op == token.NEQ))
		}
		return f.assumeComparison(s, v, set)
	case *ssa.Phi:
		return f.assumePhi(s, v, set)
	default:
		call, n := code.ResultOf(v)
		s = f.assumeResult(s, call, n, set)
	}
	if s.over && !set && types.IsInterface(v.Type()) {
		return state{} // an error that is made beyond the limit is not nil
	}
	return s
}

func (f *flow) assumePhi(s state, phi *ssa.Phi, set bool) state {
	var ways state
	for n, incoming := range phi.Edges {
		way := f.edges[edge{phi.Block().Preds[n], phi.Block()}]
		if !phi.Block().Dominates(phi.Block().Preds[n]) {
			if _, nested := incoming.(*ssa.Phi); !nested {
				way = f.assume(way, incoming, set)
			}
		}
		ways = ways.join(way)
	}
	s.add(ways.verdict)
	return s
}

func (f *flow) assumeResult(s state, call *ssa.Call, n int, set bool) state {
	u, ok := f.helpers[call]
	if !ok || n >= len(u.outcomes) {
		return s
	}
	exit := u.outcomes[n][0]
	if set {
		exit = u.outcomes[n][1]
	}
	if !exit.live() {
		return s
	}
	if all := u.outcomes[n][0].join(u.outcomes[n][1]); u.given != lost && !all.checked {
		s.over = s.over || !exit.checked && (u.outcomes[n][0].checked || u.outcomes[n][1].checked)
	}
	// The call was counted at its least; this outcome may step further.
	u.given = s.at(u.cell).plus(-u.net(u.exit))
	if u.cell == byValue {
		u.given = f.helpers[call].given
	} else if u.net(u.exit) == lost {
		return s
	}
	return u.after(s, exit)
}

func (f *flow) assumeComparison(s state, test *ssa.BinOp, holds bool) state {
	op, limit := f.comparison(s, test)
	if limit == nil {
		return s
	}
	f.compares = true
	if within := op == token.LSS || op == token.NEQ; within != holds {
		s.over = true
		return s
	}
	s.add(verdict{checked: true, exact: op == token.EQL || op == token.NEQ})
	return s
}

// comparison reads test as "counter op limit" for a counter that goes up, where
// op is one of <, >, == and !=. It returns no limit if test is nothing of the kind.
func (f *flow) comparison(s state, test *ssa.BinOp) (op token.Token, limit ssa.Value) {
	counter, limit := test.X, test.Y
	mirrored := f.dir < 0
	if f.measure(s, counter) == lost {
		counter, limit = limit, counter
		mirrored = !mirrored
	}
	if f.measure(s, counter) == lost || f.measure(s, limit) != lost || !canCount(limit.Type()) || !f.isLimit(limit, helperDepth) {
		return op, nil
	}
	if f.isPosition(limit) {
		return op, nil
	}
	switch test.Op {
	case token.EQL, token.NEQ:
		if f.dir > 0 && isZero(limit) {
			return op, nil
		}
		return test.Op, limit
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		if (test.Op == token.LSS || test.Op == token.LEQ) != mirrored {
			return token.LSS, limit
		}
		return token.GTR, limit
	}
	return op, nil
}

// isLimit reports whether v is a setting, which neither moves with the
// recursion nor is the size of its input.
func (f *flow) isLimit(v ssa.Value, depth int) bool {
	all := func(vs ...ssa.Value) bool {
		return depth > 0 && !slices.ContainsFunc(vs, func(v ssa.Value) bool { return !f.isLimit(v, depth-1) })
	}
	switch v := v.(type) {
	case *ssa.Const:
		return true
	case *ssa.Parameter, *ssa.Field:
		return !f.moving[sourceOf(v)]
	case *ssa.UnOp:
		_, element := v.X.(*ssa.IndexAddr)
		return v.Op == token.MUL && !element && !f.moving[sourceOf(v)]
	case *ssa.Convert:
		return all(v.X)
	case *ssa.ChangeType:
		return all(v.X)
	case *ssa.BinOp:
		return all(v.X, v.Y)
	case *ssa.Phi:
		return all(v.Edges...)
	case *ssa.Call:
		fn := code.BodyOf(&v.Call)
		if fn == nil {
			return (code.IsBuiltin(v, "min") || code.IsBuiltin(v, "max")) && all(v.Call.Args...)
		}
		return !slices.ContainsFunc(code.Returns(fn), func(ret *ssa.Return) bool { return !all(ret.Results...) })
	}
	return false
}
