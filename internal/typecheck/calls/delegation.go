package calls

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// withoutDelegation drops the dynamic calls of a cycle if all of them only
// pass the call on to a wrapped value.
//
// A decorator, such as a net.Conn that holds a net.Conn, seems to call itself
// wherever the two share a variable, though the program fixes how many are
// stacked. A tree differs in that some node has several children: it calls on
// two of its fields, or on the elements of a collection. A list differs in that
// its links are among the stacked.
func withoutDelegation(cycle []Call, stacked map[slot]bool) []Call {
	isDynamic := func(c Call) bool { return c.Possible && c.Kind != Callback }
	wrapped := make(map[holder]int)
	for _, c := range cycle {
		if !isDynamic(c) || c.Site.Common().StaticCallee() != nil {
			continue
		}
		h, index, ok := heldBy(c.Site.Common().Value)
		if other, seen := wrapped[h]; !ok || seen && other != index || stacked[slot{h, index}] {
			return cycle
		}
		wrapped[h] = index
	}
	return slices.DeleteFunc(cycle, isDynamic)
}

// A holder is a struct type, or a closure, that holds interfaces or functions.
type holder struct {
	fields  types.Type
	closure *ssa.Function
}

// A slot is one field or captured variable of a holder.
type slot struct {
	holder
	index int
}

// stackedByInput returns the slots through which holders may be stacked any
// number of times: those that a recursive function fills, and those that are
// filled, directly or by a constructor, with a value that the result replaces.
func (g *Graph) stackedByInput() map[slot]bool {
	isRecursive, isFedBack := make([]bool, len(g.Funcs)), make([]bool, len(g.Funcs))
	certain := slices.DeleteFunc(slices.Clone(g.Calls), func(c Call) bool { return c.Possible })
	for _, c := range slices.Concat(g.cycles(certain)...) {
		isRecursive[c.From] = true
	}
	for _, c := range certain {
		isFedBack[c.To] = isFedBack[c.To] || isRecursive[c.From] || slices.ContainsFunc(c.Site.Common().Args, isReplaced)
	}
	stacked := make(map[slot]bool)
	for i, fn := range g.Funcs {
		eachFilling(fn.SSA, func(s slot, v ssa.Value) {
			stacked[s] = stacked[s] || isRecursive[i] || isFedBack[i] || isReplaced(v)
		})
	}
	return stacked
}

// eachFilling visits each slot that fn puts a value in.
func eachFilling(fn *ssa.Function, visit func(slot, ssa.Value)) {
	for instr := range code.Each[ssa.Instruction](fn) {
		switch instr := instr.(type) {
		case *ssa.Store:
			if h, index, _ := heldBy(instr.Addr); h.fields != nil {
				visit(slot{h, index}, instr.Val)
			}
		case *ssa.MakeClosure:
			for index, v := range instr.Bindings {
				visit(slot{holder{closure: instr.Fn.(*ssa.Function)}, index}, v)
			}
		}
	}
}

// isReplaced reports whether v is an interface or function that a loop carries
// round, or that was read from a field to which its function also assigns.
func isReplaced(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.ChangeInterface:
		return isReplaced(v.X)
	case *ssa.Phi:
		return isCallable(v.Type()) && slices.ContainsFunc(v.Block().Preds, v.Block().Dominates)
	case *ssa.UnOp:
		h, index, _ := heldBy(v)
		assigned := false
		if h.fields != nil && isCallable(v.Type()) {
			eachFilling(v.Parent(), func(s slot, _ ssa.Value) { assigned = assigned || s == slot{h, index} })
		}
		return assigned
	}
	return false
}

func isCallable(t types.Type) bool {
	_, isFunc := t.Underlying().(*types.Signature)
	return isFunc || types.IsInterface(t)
}

// heldBy says which field or captured variable v was read from. It fails if v
// came from anywhere else, such as a slice, a map or a parameter.
func heldBy(v ssa.Value) (h holder, index int, ok bool) {
	switch v := v.(type) {
	case *ssa.UnOp:
		return heldBy(v.X)
	case *ssa.FreeVar:
		return holder{closure: v.Parent()}, slices.Index(v.Parent().FreeVars, v), true
	case *ssa.Field:
		return holder{fields: v.X.Type()}, v.Field, isFixed(v.X)
	case *ssa.FieldAddr:
		pointer, ok := v.X.Type().Underlying().(*types.Pointer)
		if ok {
			return holder{fields: pointer.Elem()}, v.Field, isFixed(v.X)
		}
	}
	return holder{}, 0, false
}

// isFixed reports whether v is a variable, or is reached from one by fields alone.
func isFixed(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.FreeVar, *ssa.Alloc, *ssa.Global:
		return true
	case *ssa.UnOp:
		return isFixed(v.X)
	case *ssa.Field:
		return isFixed(v.X)
	case *ssa.FieldAddr:
		return isFixed(v.X)
	}
	return false
}
