package calls

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// withoutDelegation drops the dynamic calls of a cycle if all of them only
// pass the call on to a wrapped value.
//
// A decorator, such as a net.Conn that holds a net.Conn, seems to call itself
// wherever the two share a variable, though the program fixes how many are
// stacked. A tree differs in that some node has several children: it calls on
// two of its fields, or on the elements of a collection.
func withoutDelegation(cycle []Call) []Call {
	isDynamic := func(c Call) bool { return c.Possible && c.Kind != Callback }
	wrapped := make(map[holder]int)
	for _, c := range cycle {
		if !isDynamic(c) || c.Site.Common().StaticCallee() != nil {
			continue
		}
		h, index, ok := heldBy(c.Site.Common().Value)
		if other, seen := wrapped[h]; !ok || seen && other != index {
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
