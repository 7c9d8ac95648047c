package visited

import (
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// A term says how a value is computed. Equal terms are the same pointer.
type term struct {
	op     op
	x, y   *term
	value  ssa.Value
	field  *types.Var
	name   string
	number int64
	size   int // of the whole tree
}

type op uint8

const (
	opUnknown  op = iota
	opValue       // value, which is taken as it is; for an Alloc, the variable
	opConstant    // number, with true as 1 and every zero value as 0; or else name
	opField       // x.field
	opElement     // x[y]
	opHas         // whether the set x has y
	opBits        // x & y
	opAddress     // &x
	opPointee     // *x
	opWith        // append(x, y)
	opCopy        // value, which is a copy of the set x
	opPart        // a slice of x that may leave elements out
	opStruct      // x, but with y in field
	opNew         // the address of value, a struct in this function that holds x
	opCall        // result number of value, or of the method name, for the list x
	opPair        // x name y, or a list of x and then the list y
	opSome        // the key that value searches for in a way of its own
)

// maxSize keeps long computations from making huge terms.
const maxSize = 60

// terms makes terms, and remembers that of each value.
type terms struct {
	Scope
	isNear  map[*ssa.Function]bool // the members and their helpers
	made    map[term]*term
	byValue map[ssa.Value]*term

	unknown, zero, one *term
}

func newTerms(scope Scope) *terms {
	ts := &terms{
		Scope: scope, isNear: map[*ssa.Function]bool{},
		made: map[term]*term{}, byValue: map[ssa.Value]*term{}, unknown: new(term),
	}
	ts.zero = ts.make(term{op: opConstant})
	ts.one = ts.make(term{op: opConstant, number: 1})
	return ts
}

// make returns the one copy of t in its simplest form.
func (ts *terms) make(t term) *term {
	if simpler := ts.simplify(t); simpler != nil {
		return simpler
	}
	t.size = 1
	for _, part := range []*term{t.x, t.y} {
		if part != nil {
			t.size += part.size
		}
	}
	if t.size > maxSize {
		return ts.unknown
	}
	made := ts.made[t]
	if made == nil {
		made = new(t)
		ts.made[t] = made
	}
	return made
}

// simplify returns a simpler term for the same value, or nil.
func (ts *terms) simplify(t term) *term {
	if t.x == nil {
		return nil
	}
	switch [2]op{t.op, t.x.op} {
	case [2]op{opField, opUnknown}, [2]op{opField, opConstant}:
		return t.x
	case [2]op{opField, opStruct}:
		if t.x.field == t.field {
			return t.x.y
		}
		return ts.field(t.x.x, t.field)
	case [2]op{opPointee, opAddress}, [2]op{opAddress, opPointee}, [2]op{opPointee, opNew}:
		return t.x.x
	case [2]op{opField, opAddress}, [2]op{opField, opPointee}, [2]op{opField, opNew},
		[2]op{opElement, opAddress}, [2]op{opElement, opPointee},
		[2]op{opHas, opAddress}, [2]op{opHas, opPointee}, [2]op{opHas, opWith}:
		t.x = t.x.x
		return ts.make(t)
	}
	return nil
}

func (ts *terms) leaf(v ssa.Value) *term { return ts.make(term{op: opValue, value: v}) }

func (ts *terms) apply(op op, x, y *term) *term { return ts.make(term{op: op, x: x, y: y}) }

func (ts *terms) field(x *term, field *types.Var) *term {
	return ts.make(term{op: opField, x: x, field: field})
}

func (ts *terms) constant(c *ssa.Const) *term {
	if c.Value == nil {
		return ts.zero
	}
	switch c.Value.Kind() {
	case constant.Bool:
		if constant.BoolVal(c.Value) {
			return ts.one
		}
		return ts.zero
	case constant.String:
		return ts.make(term{op: opConstant, name: constant.StringVal(c.Value)})
	}
	if n, exact := constant.Int64Val(constant.ToInt(c.Value)); exact {
		return ts.make(term{op: opConstant, number: n})
	}
	return ts.make(term{op: opConstant, name: c.Value.ExactString()})
}

// list returns the terms of values as one.
func (ts *terms) list(values []ssa.Value) *term {
	if len(values) == 0 {
		return ts.zero
	}
	return ts.apply(opPair, ts.of(values[0]), ts.list(values[1:]))
}

// items undoes list.
func (t *term) items() (items []*term) {
	for ; t.op == opPair; t = t.y {
		items = append(items, t.x)
	}
	return items
}

// A binding gives the terms that take the place of others.
type binding map[*term]*term

// bind returns the binding of fn's parameters to args.
func (ts *terms) bind(fn *ssa.Function, args []*term) binding {
	b := make(binding, len(fn.Params))
	for n, param := range fn.Params {
		b[ts.of(param)] = args[n]
	}
	return b
}

func (ts *terms) substitute(t *term, b binding) *term {
	if replacement, ok := b[t]; ok {
		return replacement
	}
	if t == nil || t.x == nil {
		return t
	}
	changed := *t
	changed.x = ts.substitute(t.x, b)
	changed.y = ts.substitute(t.y, b)
	if changed == *t {
		return t
	}
	return ts.make(changed)
}

// contains reports whether t, or any part of it, is wanted.
func (t *term) contains(wanted func(*term) bool) bool {
	return t != nil && (wanted(t) || t.x.contains(wanted) || t.y.contains(wanted))
}

// root returns the term from which t is reached by fields, pointers, appends and copies.
func (t *term) root() *term {
	for t.op == opField || t.op == opAddress || t.op == opPointee || t.op == opWith || t.op == opCopy {
		t = t.x
	}
	return t
}

// base returns t before it was copied or appended to.
func (t *term) base() *term {
	for t.op == opWith || t.op == opCopy {
		t = t.x
	}
	return t
}

// set returns the set of which the cell t is a part, or nil if t is a flag.
func (t *term) set() *term {
	if word := t.word(); word.op == opHas || word.op == opElement {
		return word.x
	}
	return nil
}

// word returns the cell of which t is some bits, or else t.
func (t *term) word() *term {
	if t.op == opBits {
		return t.x
	}
	return t
}

// link returns the rest of the list that a new struct is put in front of, or nil.
func (t *term) link() *term {
	for part := t.x; part.op == opStruct; part = part.x {
		if types.Identical(part.field.Type(), t.value.Type()) && part.y.op != opConstant {
			return part.y
		}
	}
	return nil
}

// original returns t with each copy of a set replaced by that set.
func (ts *terms) original(t *term) *term {
	b := binding{}
	t.contains(func(part *term) bool {
		if part.op == opCopy {
			b[part] = ts.original(part.x)
		}
		return false
	})
	return ts.substitute(t, b)
}

// is reports whether t is a value of type V that is taken as it is.
func is[V ssa.Value](t *term) bool {
	_, ok := t.value.(V)
	return ok && t.op == opValue
}
