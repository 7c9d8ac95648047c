package endless

import (
	"go/types"
	"strings"
)

// namedOf returns the named type that t is or points to, if any.
func namedOf(t types.Type) *types.Named {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t = ptr.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	return named
}

// is reports whether the underlying type of t is a T.
func is[T types.Type](t types.Type) bool {
	_, ok := t.Underlying().(T)
	return ok
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// isBasic reports whether t is a basic type with one of the properties.
func isBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// pointee returns the type that t points to, or nil.
func pointee(t types.Type) types.Type {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		return ptr.Elem()
	}
	return nil
}

func isByte(t types.Type) bool { return spell(t.Underlying()) == "uint8" }

// isAbstract reports whether fn is a method of an interface.
func isAbstract(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && types.IsInterface(recv.Type())
}

// spell writes a type without aliases or parameter names, and with the import
// paths of packages. It writes a kind of type that no table needs as "?".
func spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return "*" + spell(t.Elem())
	case *types.Slice:
		return "[]" + spell(t.Elem())
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
	case *types.Tuple:
		var parts []string
		for v := range t.Variables() {
			if is[*types.Signature](v.Type()) && namedOf(v.Type()) == nil {
				parts = append(parts, "func"+spell(v.Type()))
			} else {
				parts = append(parts, spell(v.Type()))
			}
		}
		return strings.Join(parts, ", ")
	case *types.Signature:
		return strings.TrimSpace("(" + spell(t.Params()) + ") " + spell(t.Results()))
	case *types.Named:
		if t.Obj().Pkg() == nil {
			return t.Obj().Name()
		}
		return t.Obj().Pkg().Path() + "." + t.Obj().Name()
	}
	return "?"
}
