package depth

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// canCount reports whether t is an integer, or a slice, whose length is one.
func canCount(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&types.IsInteger != 0
	case *types.Slice:
		return true
	}
	return false
}

// hasField reports whether t is, or points to, the struct that declares field.
func hasField(t types.Type, field *types.Var) bool {
	if fields, ok := code.Pointee(t).Underlying().(*types.Struct); ok && field != nil {
		for f := range fields.Fields() {
			if f.Origin() == field {
				return true
			}
		}
	}
	return false
}

// hasEmptyPart reports whether v is a new struct with a part that declares field,
// and that is left at zero.
func hasEmptyPart(v ssa.Value, field *types.Var) bool {
	made, ok := v.(*ssa.Alloc)
	if !ok {
		return false
	}
	parts, ok := code.Pointee(made.Type()).Underlying().(*types.Struct)
	holds := func(part *types.Var) bool { return hasField(part.Type(), field) }
	return ok && !hasField(made.Type(), field) && slices.ContainsFunc(slices.Collect(parts.Fields()), holds) &&
		!slices.ContainsFunc(*made.Referrers(), func(use ssa.Instruction) bool {
			_, copies := use.(*ssa.Store)
			part, ok := use.(*ssa.FieldAddr)
			return copies || ok && hasField(code.FieldOf(made.Type(), part.Field).Type(), field)
		})
}

// countersOf returns the fields of a struct that could be counters.
func countersOf(t types.Type) (counters []*types.Var) {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for f := range fields.Fields() {
			if canCount(f.Type()) {
				counters = append(counters, f.Origin())
			}
		}
	}
	return counters
}

// sourceAt returns the source that addr is the address of.
func sourceAt(addr ssa.Value) source {
	if field, ok := addr.(*ssa.FieldAddr); ok {
		return source{field: code.FieldOf(field.X.Type(), field.Field)}
	}
	return source{value: addr}
}

// sourceOf returns the source that v is read from.
func sourceOf(v ssa.Value) source {
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return sourceAt(v.X)
		}
	case *ssa.Field:
		return source{field: code.FieldOf(v.X.Type(), v.Field)}
	}
	return source{value: v}
}
