package visited

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/scc"
)

// One set may be several values: it is made on first use, or copied, or handed
// back by the walk. This file tells when two values are the same set.

// sameSetAs returns the one value from which v comes by statements such as
// "if seen == nil { seen = make(...) }" and "path = walk(k, path)", or else v.
func (ts *terms) sameSetAs(v ssa.Value) ssa.Value {
	_, isPhi := v.(*ssa.Phi)
	if _, isBasic := v.Type().Underlying().(*types.Basic); isBasic || !isPhi && ts.handedBack(v) == nil {
		return v
	}
	var starts []ssa.Value
	scc.Build([]ssa.Value{v}, func(v ssa.Value) (from []ssa.Value) {
		if phi, ok := v.(*ssa.Phi); ok {
			for n, edge := range phi.Edges {
				replaces := func(old ssa.Value) bool { return old != edge && ts.isFirstUse(phi.Block().Preds[n], ts.of(old)) }
				if cond, _ := conditionOf(phi.Block().Preds[n]); cond == nil || !slices.ContainsFunc(phi.Edges, replaces) {
					from = append(from, edge)
				}
			}
		} else if given := ts.handedBack(v); given != nil {
			from = append(from, given)
		} else {
			starts = append(starts, v)
		}
		return from
	})
	if len(starts) != 1 {
		return v
	}
	return starts[0]
}

// handedBack returns the one slice of v's type that is given to the call of a
// member whose result v is, or nil.
func (ts *terms) handedBack(v ssa.Value) ssa.Value {
	call, _ := code.ResultOf(v)
	if _, isSlice := v.Type().Underlying().(*types.Slice); !isSlice || call == nil || !ts.IsMember(ts.callee(&call.Call)) {
		return nil
	}
	given := without(call.Call.Args, func(arg ssa.Value) bool { return !types.Identical(arg.Type(), v.Type()) })
	if len(given) != 1 {
		return nil
	}
	return given[0]
}

// copiedInto returns the map or slice with which a new one is filled, or nil.
func copiedInto(made ssa.Value) ssa.Value {
	for _, use := range *made.Referrers() {
		switch use := use.(type) {
		case *ssa.Call:
			name := code.Name(&use.Call)
			if args := use.Call.Args; (name == "copy" || name == "Copy") && len(args) == 2 && args[0] == made {
				return args[1]
			}
		case *ssa.MapUpdate:
			if key, ok := use.Key.(*ssa.Extract); ok && use.Map == made {
				if next, ok := key.Tuple.(*ssa.Next); ok && types.Identical(next.Iter.(*ssa.Range).X.Type(), made.Type()) {
					return next.Iter.(*ssa.Range).X
				}
			}
		}
	}
	return nil
}

// isFirstUse reports whether block runs only if x, which is a set or a pointer,
// was found to be nil, empty or missing from a map.
func (ts *terms) isFirstUse(block *ssa.BasicBlock, x *term) bool {
	cond, holds := conditionOf(block)
	switch cond := cond.(type) {
	case *ssa.Extract:
		return !holds && x.op == opElement && ts.of(cond) == ts.apply(opHas, x.x, x.y)
	case *ssa.BinOp:
		tested := cond.X
		if code.IsBuiltin(tested, "len") || code.IsBuiltin(tested, "cap") {
			tested = tested.(*ssa.Call).Call.Args[0]
		}
		_, basic := tested.Type().Underlying().(*types.Basic)
		return !basic && !isError(tested.Type()) && holds == (cond.Op == token.EQL) && ts.of(cond.Y) == ts.zero && ts.of(tested) == x
	}
	return false
}

// conditionOf returns the condition by which alone block is entered, or nil, and
// whether it holds there.
func conditionOf(block *ssa.BasicBlock) (cond ssa.Value, holds bool) {
	if len(block.Preds) == 1 {
		if branch, ok := code.Last(block.Preds[0]).(*ssa.If); ok {
			return branch.Cond, branch.Block().Succs[0] == block
		}
	}
	return nil, false
}
