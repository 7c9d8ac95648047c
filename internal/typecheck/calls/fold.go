package calls

import (
	"go/ast"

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
	forEachCall(fn, func(site ssa.CallInstruction) {
		if callee := site.Common().StaticCallee(); callee != nil {
			wrapped = unwrap(callee)
		}
	})
	return wrapped
}

// generic returns the function of which fn is an instance, or else fn.
func generic(fn *ssa.Function) *ssa.Function {
	if origin := fn.Origin(); origin != nil {
		return origin
	}
	return fn
}

// owner returns the function as written whose code fn holds.
func owner(fn *ssa.Function) *ssa.Function {
	for isLoopBody(fn) {
		fn = fn.Parent()
	}
	return generic(fn)
}

func forEachCall(fn *ssa.Function, visit func(ssa.CallInstruction)) {
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			if site, ok := instr.(ssa.CallInstruction); ok {
				visit(site)
			}
		}
	}
}
