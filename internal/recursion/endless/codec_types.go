package endless

import (
	"cmp"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// takesRoot reports whether the codec certainly goes on with a whole value of this type.
func (c *codec) takesRoot(typ types.Type) bool {
	target := typ
	if ptr, ok := types.Unalias(typ).(*types.Pointer); ok {
		target = ptr.Elem()
	}
	isTable := is[*types.Struct](target) || is[*types.Map](typ)
	switch c.root {
	case table:
		return isTable
	case hooklessTable:
		return isTable && !c.hasHook(types.NewPointer(target))
	case hooked:
		return c.hasHook(typ)
	case hookless:
		differs := func(h hook) bool { return h.of(typ) != h.of(target) }
		return !c.hasHook(typ) || target != typ && !slices.ContainsFunc(c.hooks, differs)
	}
	return true
}

// enters reports whether the codec certainly visits the parts of a value of
// this type, which has no hook and lies so deep in the whole.
func (c *codec) enters(typ types.Type, depth int) bool {
	printing := c.style == printing
	switch under := typ.Underlying().(type) {
	case *types.Pointer:
		// Below the top, fmt prints an address.
		return !printing || depth == 0 && isComposite(under.Elem())
	case *types.Struct:
		return printing || c.tag != "" && !c.mayRefuse(under, 0)
	case *types.Map:
		return printing || isBasic(under.Key(), c.mapKeys)
	case *types.Slice:
		return (printing || c.lists) && !isByte(under.Elem())
	case *types.Array:
		return (printing || c.lists) && !isByte(under.Elem())
	}
	return false
}

func isComposite(typ types.Type) bool {
	return is[*types.Struct](typ) || is[*types.Array](typ) || is[*types.Slice](typ) || is[*types.Map](typ)
}

// mayRefuse reports whether an encoder may fail on every value of a type. Some
// look at the whole type before they call any hook.
func (c *codec) mayRefuse(typ types.Type, depth int) bool {
	if depth > maxTypeDepth || c.hasHook(typ) || c.addressed != no && c.hasHook(types.NewPointer(typ)) {
		return false
	}
	switch under := typ.Underlying().(type) {
	case *types.Basic:
		return under.Info()&types.IsComplex != 0 || under.Kind() == types.UnsafePointer ||
			!c.lenient && spell(typ) == "time.Duration"
	case *types.Chan, *types.Signature:
		return true
	case *types.Map:
		return !isBasic(under.Key(), c.mapKeys) || c.mayRefuse(under.Elem(), depth+1)
	case interface{ Elem() types.Type }:
		return c.mayRefuse(under.Elem(), depth+1)
	case *types.Struct:
		return c.mayRefuseFields(under, depth)
	}
	return false
}

// maxTypeDepth bounds the look at a type, which may be recursive.
const maxTypeDepth = 3

func (c *codec) mayRefuseFields(fields *types.Struct, depth int) bool {
	names := map[string]bool{}
	for n := range fields.NumFields() {
		field := fields.Field(n)
		tag, tagged := reflect.StructTag(fields.Tag(n)).Lookup(c.tag)
		if tag == "-" {
			continue
		}
		if !field.Exported() && !field.Embedded() {
			if tagged && !c.lenient {
				return true
			}
			continue
		}
		name, options, _ := strings.Cut(tag, ",")
		name = strings.ToLower(cmp.Or(name, field.Name()))
		oddOptions := options != "" && options != "omitempty"
		oddEmbedding := field.Embedded() && !is[*types.Struct](cmp.Or(pointee(field.Type()), field.Type()))
		if names[name] || !c.lenient && (oddOptions || oddEmbedding) || c.mayRefuse(field.Type(), depth+1) {
			return true
		}
		names[name] = true
	}
	return !c.lenient && len(names) == 0 && fields.NumFields() > 0
}

// encodesField says whether an encoder visits field n of a struct, given the
// type of what the field holds.
func (c *codec) encodesField(owner *types.Struct, n int, held types.Type) answer {
	field := owner.Field(n)
	tags := reflect.StructTag(owner.Tag(n))
	tag := tags.Get(c.tag)
	_, options, _ := strings.Cut(tag, ",")
	switch {
	case tag == "-" || !field.Exported() && !field.Embedded():
		return no
	case field.Embedded():
		return maybe
	case tag == "" && tags != "" && !c.lenient:
		return maybe // some read the tags of others, or a tag without a key
	case options == "":
		return yes
	case options != "omitempty":
		return maybe
	case c.tag == "json" && is[*types.Struct](field.Type()):
		return yes // to JSON no struct is empty
	case c.tag != "json" && method("IsZero", "").of(held) != nil:
		return maybe
	case pointee(field.Type()) != nil || types.IsInterface(field.Type()):
		return yes // it is empty when it is nil, and then there is nothing to visit
	}
	return maybe
}
