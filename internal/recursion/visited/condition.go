package visited

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

var (
	negated = map[token.Token]token.Token{
		token.EQL: token.NEQ, token.LSS: token.GEQ, token.GTR: token.LEQ,
		token.NEQ: token.EQL, token.GEQ: token.LSS, token.LEQ: token.GTR,
	}
	mirrored = map[token.Token]token.Token{
		token.EQL: token.EQL, token.LSS: token.GTR, token.LEQ: token.GEQ,
		token.NEQ: token.NEQ, token.GTR: token.LSS, token.GEQ: token.LEQ,
	}
)

// truth returns the test that a value is true or not nil, or the opposite.
func (ts *terms) truth(isSet bool) test {
	if isSet {
		return test{token.NEQ, ts.zero}
	}
	return test{token.EQL, ts.zero}
}

// branch returns the state on way n out of a block.
func (f *flow) branch(s state, block *ssa.BasicBlock, n int) state {
	if condition, ok := code.Last(block).(*ssa.If); ok {
		s = f.assume(s, condition.Cond, f.truth(n == 0))
	}
	return f.followSearches(s, edge{block, block.Succs[n]})
}

// assume returns s given that v passes a test.
func (f *flow) assume(s state, v ssa.Value, t test) state {
	if !s.live {
		return s
	}
	if isBool(v.Type()) && t.operand == f.one {
		t = f.truth(t.op == token.EQL)
	}
	isTruth := t.operand == f.zero && isBool(v.Type())
	switch v := v.(type) {
	case *ssa.Const:
		if passes, known := t.passes(f.of(v)); known && !passes {
			return state{}
		}
		return s
	case *ssa.Alloc, *ssa.MakeInterface:
		if t == f.truth(false) {
			return state{}
		}
		return s
	case *ssa.Convert:
		return f.assume(s, v.X, t)
	case *ssa.ChangeType:
		return f.assume(s, v.X, t)
	case *ssa.Phi:
		return f.assumePhi(s, v, t)
	case *ssa.UnOp:
		if v.Op == token.NOT && isTruth {
			return f.assume(s, v.X, test{negated[t.op], f.zero})
		}
		if stored := code.Stored(v); stored != v {
			s = f.assume(s, stored, t)
		}
	case *ssa.BinOp:
		if code.IsComparison(v.Op) && isTruth {
			op := v.Op
			if t.op == token.EQL {
				op = negated[op]
			}
			s = f.assume(s, v.X, test{op, f.of(v.Y)})
			return f.assume(s, v.Y, test{mirrored[op], f.of(v.X)})
		}
	}
	if call, n := code.ResultOf(v); call != nil {
		s = f.assumeResult(s, call, n, t)
	}
	if cell := f.of(v); s.live && isCell(cell) {
		s = s.learn(lookup{cell, t}, f.before[readOf(v)].marks)
	}
	return s
}

// isCell reports whether t is a place in memory, or a parameter, for which the
// caller of a helper may pass what it has read from one.
func isCell(t *term) bool {
	t = t.word()
	switch t.op {
	case opField, opElement, opHas, opPointee:
		return true
	}
	return is[*ssa.Parameter](t) || is[*ssa.Alloc](t) || is[*ssa.Global](t)
}

// readOf returns the instruction that read v, or nil if it is a parameter.
func readOf(v ssa.Value) ssa.Instruction {
	switch v := v.(type) {
	case *ssa.Extract:
		return readOf(v.Tuple)
	case *ssa.BinOp:
		return readOf(v.X)
	case *ssa.Field:
		return readOf(v.X)
	case *ssa.TypeAssert:
		return readOf(v.X)
	}
	read, _ := v.(ssa.Instruction)
	return read
}

// maxPhiDepth keeps a variable that many branches assign from taking exponential time.
const maxPhiDepth = 3

// assumePhi adds what holds on each of the ways by which phi can pass the test.
func (f *flow) assumePhi(s state, phi *ssa.Phi, t test) state {
	if isLoop(phi.Block()) {
		return f.assumeNotFound(s, phi, t)
	}
	if f.phiDepth == maxPhiDepth {
		return s
	}
	f.phiDepth++
	defer func() { f.phiDepth-- }()
	var ways state
	for n, incoming := range phi.Edges {
		ways = ways.join(f.assume(f.edges[edge{phi.Block().Preds[n], phi.Block()}], incoming, t))
	}
	if !ways.live {
		return ways
	}
	return f.learnFrom(s, ways, nil, nil)
}

func isLoop(header *ssa.BasicBlock) bool { return slices.ContainsFunc(header.Preds, header.Dominates) }

// An outcome is that a function's result passes a test.
type outcome struct {
	result int
	test
}

func (f *flow) assumeResult(s state, call *ssa.Call, n int, t test) state {
	marksThen := f.before[call].marks
	fn := f.helper(&call.Call)
	if fn == nil {
		if l, ok := f.libraryLookup(call, n, t); ok {
			return s.learn(l, marksThen)
		}
		return s
	}
	helper := f.flow(fn)
	if !helper.isSolved || t.operand.op != opConstant {
		return s
	}
	exit := helper.after(outcome{n, t})
	if !exit.live {
		return s
	}
	return f.learnFrom(s, exit, f.bindCall(fn, &call.Call), marksThen)
}

// after returns the state in which the function returns with an outcome.
func (f *flow) after(o outcome) state {
	exit, ok := f.outcomes[o]
	if ok {
		return exit
	}
	f.outcomes[o] = f.exit // for a helper that calls itself
	for _, ret := range code.Returns(f.fn) {
		result := returned(ret, o.result)
		isRuledOut := o.test == f.truth(false) && f.isFailure(result, ret) || o.meansNegative() && f.isIndex(result)
		if !isRuledOut {
			exit = exit.join(f.assume(f.before[ret], result, o.test))
		}
	}
	f.outcomes[o] = exit
	return exit
}

// isIndex reports whether v is computed from the index of a loop, and so is taken
// not to be negative.
func (f *flow) isIndex(v ssa.Value) bool {
	return f.of(v).contains(func(t *term) bool { return loopOf(t) != nil })
}

// isFailure reports whether a result is an error that is taken not to be nil:
// one that has been tested, a variable of a package, or the result of a function
// that writes nothing, and so is no guard in its turn.
func (f *flow) isFailure(result ssa.Value, ret *ssa.Return) bool {
	if !isError(result.Type()) {
		return false
	}
	cond, holds := conditionOf(ret.Block())
	if cond, ok := cond.(*ssa.BinOp); ok && f.of(cond.X) == f.of(result) && f.of(cond.Y) == f.zero {
		return (cond.Op == token.NEQ) == holds
	}
	call, _ := code.ResultOf(result)
	if call != nil {
		fn := f.helper(&call.Call)
		return fn == nil || len(f.flow(fn).exit.writes) == 0
	}
	return is[*ssa.Global](f.of(result))
}
