package calls

import (
	"cmp"
	"go/ast"
	"iter"

	"golang.org/x/tools/go/ssa"
)

// isLoopBody reports whether go/ssa made fn from a range-over-func loop.
func isLoopBody(fn *ssa.Function) bool {
	_, ok := fn.Syntax().(*ast.RangeStmt)
	return ok
}

// isWrapper reports whether fn only adapts a receiver and calls a method.
func isWrapper(fn *ssa.Function) bool {
	return fn.Syntax() == nil && fn.Origin() == nil && fn.Object() != nil && len(fn.Blocks) > 0
}

// unwrap returns the function as written that fn is, wraps or instantiates.
// It returns nil for a wrapper of an interface's method.
func unwrap(fn *ssa.Function) *ssa.Function {
	if !isWrapper(fn) {
		return generic(fn)
	}
	var wrapped *ssa.Function
	for site := range each[ssa.CallInstruction](fn) {
		if callee := site.Common().StaticCallee(); callee != nil {
			wrapped = unwrap(callee)
		}
	}
	return wrapped
}

// generic returns the function of which fn is an instance, or else fn.
func generic(fn *ssa.Function) *ssa.Function {
	return cmp.Or(fn.Origin(), fn)
}

// owner returns the function as written whose code fn holds.
func owner(fn *ssa.Function) *ssa.Function {
	for isLoopBody(fn) {
		fn = fn.Parent()
	}
	return generic(fn)
}

// each yields the instructions of fn that are a T.
func each[T ssa.Instruction](fn *ssa.Function) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if wanted, ok := instr.(T); ok && !yield(wanted) {
					return
				}
			}
		}
	}
}
