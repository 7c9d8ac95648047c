package calls

import (
	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// isWrapper reports whether fn only adapts a receiver and calls a method.
func isWrapper(fn *ssa.Function) bool {
	return fn.Syntax() == nil && fn.Origin() == nil && fn.Object() != nil && len(fn.Blocks) > 0
}

// unwrap returns the function as written that fn is, wraps or instantiates.
// It returns nil for a wrapper of an interface's method.
func unwrap(fn *ssa.Function) *ssa.Function {
	if !isWrapper(fn) {
		return code.Origin(fn)
	}
	var wrapped *ssa.Function
	for site := range code.Each[ssa.CallInstruction](fn) {
		if callee := site.Common().StaticCallee(); callee != nil {
			wrapped = unwrap(callee)
		}
	}
	return wrapped
}
