package endless

import (
	"encoding/binary"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A term is a value, written in terms of the state in which the traced
// function was entered. Terms that are built alike are the same pointer.
type term struct {
	// The kind says which of these fields are set, and what they mean.
	kind kind
	args []*term
	n    int
	text string
	ref  ssa.Value
	val  constant.Value
	typ  types.Type

	id      int     // counts the terms as they are made
	atEntry bool    // it was there before the traced function was entered
	nonNil  bool    // it cannot be nil
	deps    []*term // choice, carried: what else decides the value
	keys    []*term // object: the keys stored in a map
	written bool    // something has been stored through it
	links   bool    // object: it may hold a pointer to something else
}

type kind uint8

const (
	literal  kind = iota // val
	zero                 // nil, or another zero value that is no literal
	input                // parameter n of the traced function
	initial              // what address args[0] held on entry
	heap                 // all of memory on entry
	unknown              // a value that may differ in every round
	choice               // one of args, where paths meet
	carried              // a value that starts as args[0] and changes with each turn of a loop
	record               // a struct, small array or tuple of args
	part                 // part n of args[0]
	box                  // an interface that holds args[0] of type typ
	closure              // function ref, bound to args
	object               // the address of memory that instruction ref made at time n
	variable             // the address of the global or captured variable ref
	fieldOf              // the address of field n, called text, in *args[0]
	elemOf               // the address of element args[1] in args[0]
	whole                // a slice of all n elements of the array at args[0]
	keeper               // a value that keeps args[0] of type typ for the codec called text; n is keepsList or 0
	facade               // the function in the package variable ref; see facade.go
	hasType              // whether the interface args[0] holds a typ
	asType               // the typ that it holds
	not
	isNil
	length
	operation // args[0] and args[1] under the operator token.Token(n)
	applied   // the function called text, applied to args; n may say how
)

// What is known of the function in an applied term.
const (
	byLibrary      = 1 + iota // it is in the tables
	idempotentText            // and leaves its own results, which are strings, as they are
	idempotentList            // the same for slices, whose elements may change
)

// terms makes terms, folding what is known.
type terms struct {
	interned map[termKey]*term
	count    int
}

type termKey struct {
	kind       kind
	n          int
	text, args string
	ref        ssa.Value
}

func (ts *terms) unique(t term) *term {
	ts.count++
	t.id = ts.count
	return &t
}

func (ts *terms) intern(t term) *term {
	ids := make([]byte, 0, 32)
	for _, arg := range t.args {
		ids = binary.AppendUvarint(ids, uint64(arg.id))
	}
	key := termKey{t.kind, t.n, t.text, string(ids), t.ref}
	found := ts.interned[key]
	if found == nil {
		found = ts.unique(t)
		ts.interned[key] = found
	}
	return found
}

func (ts *terms) unknown() *term { return ts.unique(term{kind: unknown}) }

func (ts *terms) literal(val constant.Value) *term {
	return ts.intern(term{kind: literal, val: val, text: val.ExactString()})
}

func (ts *terms) bool(b bool) *term { return ts.literal(constant.MakeBool(b)) }

func (ts *terms) int(n int) *term { return ts.literal(constant.MakeInt64(int64(n))) }

// truth returns the value of a condition, if it is known.
func (t *term) truth() (value, known bool) {
	if t.kind != literal || t.val.Kind() != constant.Bool {
		return false, false
	}
	return constant.BoolVal(t.val), true
}

func (ts *terms) zero(typ types.Type) *term {
	switch {
	case isBasic(typ, types.IsBoolean):
		return ts.bool(false)
	case isBasic(typ, types.IsString):
		return ts.literal(constant.MakeString(""))
	case isBasic(typ, types.IsNumeric):
		return ts.int(0)
	}
	return ts.intern(term{kind: zero})
}

func (ts *terms) apply(name string, args ...*term) *term {
	return ts.intern(term{kind: applied, text: name, args: args})
}

// idempotent applies a function that leaves its own results as they are.
func (ts *terms) idempotent(name string, how int, arg *term) *term {
	if arg.kind == applied && arg.text == name {
		return arg
	}
	return ts.intern(term{kind: applied, text: name, n: how, args: []*term{arg}})
}

func (ts *terms) part(x *term, n int, typ types.Type) *term {
	switch {
	case x.kind == record && n < len(x.args):
		return x.args[n]
	case x.kind == zero:
		return ts.zero(typ)
	}
	return ts.intern(term{kind: part, args: []*term{x}, n: n, typ: typ, atEntry: x.atEntry})
}

// record puts parts together. The parts of one value make that value again.
func (ts *terms) record(parts ...*term) *term {
	for i, p := range parts {
		if p.kind != part || p.n != i || p.args[0] != parts[0].args[0] {
			break
		}
		if i == len(parts)-1 {
			return p.args[0]
		}
	}
	return ts.intern(term{kind: record, args: parts})
}

func (ts *terms) fieldOf(base *term, n int, name string) *term {
	return ts.intern(term{kind: fieldOf, args: []*term{base}, n: n, text: name, atEntry: base.atEntry, nonNil: true})
}

// inMap marks an element address as that of a map's entry, which holds a
// record of the value and whether it is present.
const inMap = "map"

func (ts *terms) elemOf(base, index *term, where string) *term {
	if base.kind == whole {
		base = base.args[0]
	}
	return ts.intern(term{kind: elemOf, args: []*term{base, index}, text: where, atEntry: base.atEntry, nonNil: true})
}

func (ts *terms) element(array *term, n int) *term { return ts.elemOf(array, ts.int(n), "") }

func (ts *terms) whole(array *term, size int) *term {
	return ts.intern(term{kind: whole, args: []*term{array}, n: size, nonNil: true})
}

// anyIndex stands for all the indexes or keys at once.
func (ts *terms) anyIndex() *term { return ts.apply("any index") }

func (ts *terms) choice(options, conds []*term) *term {
	if !slices.ContainsFunc(options, func(o *term) bool { return o != options[0] }) {
		return options[0]
	}
	return ts.unique(term{kind: choice, args: options, deps: conds})
}

func (ts *terms) not(x *term) *term {
	if value, known := x.truth(); known {
		return ts.bool(!value)
	}
	if x.kind == not {
		return x.args[0]
	}
	return ts.intern(term{kind: not, args: []*term{x}})
}

func (ts *terms) isNil(x *term) *term {
	if x.kind == zero || x.nonNil || x.kind == record {
		return ts.bool(x.kind == zero)
	}
	test := ts.intern(term{kind: isNil, args: []*term{x}})
	if x.kind != choice {
		return test
	}
	// Which of several errors it is may differ between rounds where whether it
	// is nil does not. The answer is kept so that each choice is opened once.
	if test.deps == nil {
		options := make([]*term, len(x.args))
		for i, option := range x.args {
			options[i] = ts.isNil(option)
		}
		test.deps = []*term{ts.choice(options, x.deps)}
	}
	return test.deps[0]
}

// typeTest returns one result of asserting that x holds a typ, whose number is id.
func (ts *terms) typeTest(result kind, x *term, typ types.Type, id int) *term {
	if x.kind != zero && (x.kind != box || len(x.args) > 1) {
		return ts.intern(term{kind: result, args: []*term{x}, n: id, typ: typ})
	}
	iface, toInterface := typ.Underlying().(*types.Interface)
	ok := x.kind == box && (toInterface && types.Implements(x.typ, iface) || types.Identical(x.typ, typ))
	switch {
	case result == hasType:
		return ts.bool(ok)
	case !ok:
		return ts.zero(typ)
	case toInterface:
		return x
	}
	return x.args[0]
}

func (ts *terms) length(x *term) *term {
	switch {
	case x.kind == zero:
		return ts.int(0)
	case x.kind == whole:
		return ts.int(x.n)
	case x.kind == literal && x.val.Kind() == constant.String:
		return ts.int(len(constant.StringVal(x.val)))
	}
	return ts.intern(term{kind: length, args: []*term{x}})
}

// rebuild makes a term like t from other arguments.
func (ts *terms) rebuild(t *term, args []*term) *term {
	switch {
	case t.kind == part:
		return ts.part(args[0], t.n, t.typ)
	case t.kind == record:
		return ts.record(args...)
	case t.kind == fieldOf:
		return ts.fieldOf(args[0], t.n, t.text)
	case t.kind == elemOf:
		return ts.elemOf(args[0], args[1], t.text)
	case t.kind == hasType || t.kind == asType:
		return ts.typeTest(t.kind, args[0], t.typ, t.n)
	case t.kind == not:
		return ts.not(args[0])
	case t.kind == isNil:
		return ts.isNil(args[0])
	case t.kind == length:
		return ts.length(args[0])
	case t.kind == operation:
		return ts.binary(token.Token(t.n), args[0], args[1], t.typ)
	case t.kind == applied && t.n >= idempotentText:
		return ts.idempotent(t.text, t.n, args[0])
	case t.kind == applied && t.text == wellFormed:
		return ts.wellFormed(args[0], args[1])
	}
	like := *t
	like.args = args
	return ts.intern(like)
}
