// Package mentions finds the types that a type is written with.
package mentions

import (
	"go/types"
	"iter"
	"slices"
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
	t = types.Unalias(t)
	switch t.(type) {
	case *types.Named, *types.Basic, *types.TypeParam:
		if match(t) {
			return true
		}
	}
	return slices.ContainsFunc(Parts(t), func(part types.Type) bool { return Any(part, match) })
}

// Parts returns the types that stand directly in t. For a named type they are its
// type arguments.
func Parts(t types.Type) []types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Struct:
		return typesOf(t.Fields())
	case *types.Signature:
		return append(Parts(t.Params()), Parts(t.Results())...)
	case *types.Tuple:
		return typesOf(t.Variables())
	case *types.Interface:
		return append(slices.Collect(t.EmbeddedTypes()), typesOf(t.ExplicitMethods())...)
	case *types.Union:
		return typesOf(t.Terms())
	}
	return nil
}

func typesOf[T interface{ Type() types.Type }](items iter.Seq[T]) (list []types.Type) {
	for item := range items {
		list = append(list, item.Type())
	}
	return list
}
