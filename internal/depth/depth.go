// Package depth finds the depth guards of a call cycle.
package depth

import (
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// A Call is one edge of a call cycle. Caller and Callee are functions as the
// user wrote them, with wrappers and generic instances folded in. Site is the
// instruction that makes the call, or that hands Callee to a library; it may
// be nil.
type Call struct {
	Caller, Callee *ssa.Function
	Site           ssa.CallInstruction
}

// Guarded takes every call within one strong component, one for each site and
// callee, and says which of them pass a depth guard. The cycles that are left
// without those calls are the ones that nothing bounds.
func Guarded(calls []Call) []bool {
	guarded := make([]bool, len(calls))
	for i, call := range calls {
		if call.Site == nil || call.Caller != call.Callee {
			continue
		}
		for j, arg := range call.Site.Common().Args {
			step, ok := arg.(*ssa.BinOp)
			if !ok || step.Op != token.ADD || j >= len(call.Caller.Params) || step.X != call.Caller.Params[j] {
				continue
			}
			for _, use := range *step.X.Referrers() {
				if test, ok := use.(*ssa.BinOp); ok && test.Op == token.GTR && test.Block().Dominates(step.Block()) {
					guarded[i] = true
				}
			}
		}
	}
	return guarded
}
