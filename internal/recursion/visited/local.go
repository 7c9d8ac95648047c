package visited

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// go/ssa keeps a local variable in memory if it is a struct or an array, if a
// function literal captures it, or if its address is taken. This file looks
// through those that only hold a value for a while.

// local returns the term of a variable's address.
func (ts *terms) local(v *ssa.Alloc) *term {
	if isOwnStruct(v) {
		return ts.make(term{op: opNew, value: v, x: ts.contents(v, ts.zero, nil)})
	}
	variable := ts.leaf(v)
	if stores := assignments(v); len(stores) == 1 && stores[0].Addr == v {
		// A value that is made here keeps its variable, which says where that was.
		value := ts.of(stores[0].Val)
		if is[*ssa.Parameter](value.root()) || is[*ssa.Function](value) {
			variable = value
		}
	}
	return ts.apply(opAddress, variable, nil)
}

// initial returns the first value of a variable.
func (ts *terms) initial(v *ssa.Alloc) *term {
	if isStruct(v) {
		return ts.make(term{op: opNew, value: v, x: ts.contents(v, ts.zero, nil)})
	}
	for _, use := range *v.Referrers() {
		if store, ok := use.(*ssa.Store); ok && store.Addr == v && store.Block() == v.Block() {
			if value := ts.of(store.Val); value.base() != ts.leaf(v) {
				return value
			}
		}
	}
	return ts.zero
}

func (ts *terms) load(load *ssa.UnOp) *term {
	if isInOwnStruct(load.X) {
		return ts.heldAt(load.X, load)
	}
	if array, ok := load.X.(*ssa.Alloc); ok && len(assignments(array)) == 0 && len(elements(array)) > 0 {
		return ts.list(elements(array)) // a key such as [2]*node{a, b}
	}
	return ts.cellAt(load.X)
}

func (ts *terms) cellAt(addr ssa.Value) *term { return ts.apply(opPointee, ts.of(addr), nil) }

// heldAt returns what a local struct, or a field of it, holds at a load.
func (ts *terms) heldAt(addr ssa.Value, load ssa.Instruction) *term {
	if part, ok := addr.(*ssa.FieldAddr); ok {
		return ts.field(ts.heldAt(part.X, load), code.FieldOf(part.X.Type(), part.Field))
	}
	return ts.contents(addr, ts.zero, load)
}

// contents returns what addr holds, given what it held at first, after the
// stores that are sure to come before an instruction. If that is nil, all count.
func (ts *terms) contents(addr ssa.Value, held *term, before ssa.Instruction) *term {
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.Store:
			if use.Addr == addr && (before == nil || precedes(use, before)) && !ts.isFirstUse(use.Block(), held) {
				held = ts.of(use.Val)
			}
		case *ssa.FieldAddr:
			field := code.FieldOf(addr.Type(), use.Field)
			old := ts.field(held, field)
			if now := ts.contents(use, old, before); now != old {
				held = ts.make(term{op: opStruct, x: held, field: field, y: now})
			}
		}
	}
	return held
}

func precedes(a, b ssa.Instruction) bool {
	if a.Block() != b.Block() {
		return a.Block().Dominates(b.Block())
	}
	return slices.Index(a.Block().Instrs, a) < slices.Index(a.Block().Instrs, b)
}

func isStruct(v *ssa.Alloc) bool {
	_, ok := code.Pointee(v.Type()).Underlying().(*types.Struct)
	return ok
}

// isOwnStruct reports whether v is a struct that no function literal captures.
func isOwnStruct(v *ssa.Alloc) bool {
	return isStruct(v) && !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		_, captures := use.(*ssa.MakeClosure)
		return captures
	})
}

// isInOwnStruct reports whether addr is that of such a struct, or of its field.
func isInOwnStruct(addr ssa.Value) bool {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		return isInOwnStruct(addr.X)
	case *ssa.Alloc:
		return isOwnStruct(addr)
	}
	return false
}

// isUnnamed reports whether go/ssa made an array to back a slice.
func isUnnamed(array *ssa.Alloc) bool {
	return array.Comment == "varargs" || array.Comment == "slicelit" || array.Comment == "makeslice"
}

// assignments returns the stores to a variable and to its fields, those in
// function literals included.
func assignments(addr ssa.Value) (stores []*ssa.Store) {
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.Store:
			if use.Addr == addr {
				stores = append(stores, use)
			}
		case *ssa.FieldAddr:
			stores = append(stores, assignments(use)...)
		case *ssa.MakeClosure:
			stores = append(stores, assignments(use.Fn.(*ssa.Function).FreeVars[slices.Index(use.Bindings, addr)])...)
		}
	}
	return stores
}

// elements returns the values that a literal puts in an array.
func elements(array *ssa.Alloc) (values []ssa.Value) {
	for _, use := range *array.Referrers() {
		if element, ok := use.(*ssa.IndexAddr); ok {
			if stores := assignments(element); len(stores) > 0 {
				values = append(values, stores[0].Val)
			}
		}
	}
	return values
}
