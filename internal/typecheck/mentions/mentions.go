// Package mentions finds the types that a type is written with.
package mentions

import (
	"go/types"
	"iter"
)

// All yields the named types, basic types and type parameters that t is written
// with, type arguments among them. An alias stands for what it denotes. It does
// not look into the definition of a named type, or at a method's receiver.
func All(t types.Type) iter.Seq[types.Type] {
	return func(yield func(types.Type) bool) {
		Any(t, func(t types.Type) bool { return !yield(t) })
	}
}

// Any reports whether match holds for one of the types that [All] yields.
func Any(t types.Type, match func(types.Type) bool) bool {
	leads := func(t types.Type) bool { return Any(t, match) }
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return match(t) || some(t.TypeArgs().Types(), leads)
	case *types.Map:
		return leads(t.Key()) || leads(t.Elem())
	case interface{ Elem() types.Type }:
		return leads(t.Elem())
	case *types.Struct:
		return someTyped(t.Fields(), leads)
	case *types.Signature:
		return leads(t.Params()) || leads(t.Results())
	case *types.Tuple:
		return someTyped(t.Variables(), leads)
	case *types.Interface:
		return some(t.EmbeddedTypes(), leads) || someTyped(t.ExplicitMethods(), leads)
	case *types.Union:
		return someTyped(t.Terms(), leads)
	default:
		return match(t)
	}
}

func some[T any](items iter.Seq[T], match func(T) bool) bool {
	for item := range items {
		if match(item) {
			return true
		}
	}
	return false
}

func someTyped[T interface{ Type() types.Type }](items iter.Seq[T], match func(types.Type) bool) bool {
	return some(items, func(item T) bool { return match(item.Type()) })
}
