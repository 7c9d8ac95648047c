package endless

import (
	"go/types"
	"slices"
)

// A memory is the history of writes up to some point of a trace. The nil
// memory is that on entry.
type memory struct {
	kind      writeKind
	prev      *memory
	addr, val *term
	typ       types.Type
	ways      []*memory // meeting: the histories that meet
	conds     []*term   // meeting: what decides between them
	time      int
	dirty     bool // something has been written that the trace did not allocate
}

type writeKind uint8

const (
	stored    writeKind = iota // val of type typ, at addr
	smeared                    // all of the object or variable addr, by a function of val
	scrambled                  // anything that another function could reach
	meeting
)

const (
	smallArray = 16        // arrays up to this length are followed element by element
	allOf      = "all of"  // the function that stands for a slice with its elements
	smearedBy  = "smeared" // the function that gives the contents of smeared memory
)

func (m *memory) isDirty() bool { return m != nil && m.dirty }

func (t *tracer) write(m memory) {
	t.clock++
	m.prev = t.mem
	m.time = t.clock
	m.dirty = m.dirty || t.mem.isDirty()
	t.mem = &m
}

func (t *tracer) scramble() { t.write(memory{kind: scrambled, dirty: true}) }

func (t *tracer) smear(root, by *term) {
	t.write(memory{kind: smeared, addr: root, val: by, dirty: root.kind != object})
}

// rootOf returns the pointer that an address is reached from.
func rootOf(addr *term) *term {
	for addr.kind == fieldOf || addr.kind == elemOf || addr.kind == whole {
		addr = addr.args[0]
	}
	return addr
}

// eachPart calls visit for the parts of a struct or small array at addr, and
// reports whether it has any.
func (t *tracer) eachPart(addr *term, typ types.Type, visit func(n int, addr *term, typ types.Type)) bool {
	switch typ := typ.Underlying().(type) {
	case *types.Struct:
		for n := 0; n < typ.NumFields() && t.spend(1); n++ {
			visit(n, t.fieldOf(addr, n, typ.Field(n).Name()), typ.Field(n).Type())
		}
		return typ.NumFields() > 0
	case *types.Array:
		for n := 0; typ.Len() <= smallArray && n < int(typ.Len()) && t.spend(1); n++ {
			visit(n, t.element(addr, n), typ.Elem())
		}
		return 0 < typ.Len() && typ.Len() <= smallArray
	}
	return false
}

func (t *tracer) store(addr, val *term, typ types.Type) {
	if t.eachPart(addr, typ, func(n int, addr *term, typ types.Type) { t.store(addr, t.part(val, n, typ), typ) }) {
		return
	}
	root := rootOf(addr)
	root.written = true
	if root.kind == object && val.kind != zero && !is[*types.Basic](typ) {
		root.links = true
	}
	t.write(memory{kind: stored, addr: addr, val: val, typ: typ, dirty: root.kind != object})
}

func (t *tracer) load(m *memory, addr *term, typ types.Type) *term {
	if addr.kind == variable {
		if val := t.fixedValue(addr, typ); val != nil {
			return val
		}
	}
	if addr == t.home && t.recall(m, addr, typ).kind == initial {
		return t.staticValue(makerOf(t.root))
	}
	var parts []*term
	if t.eachPart(addr, typ, func(_ int, addr *term, typ types.Type) { parts = append(parts, t.load(m, addr, typ)) }) {
		return t.record(parts...)
	}
	return t.recall(m, addr, typ)
}

func (t *tracer) initial(addr *term, typ types.Type) *term {
	return t.intern(term{kind: initial, args: []*term{addr}, typ: typ, atEntry: addr.atEntry})
}

// recall finds the last write to addr in the history m.
func (t *tracer) recall(m *memory, addr *term, typ types.Type) *term {
	root := rootOf(addr)
	for ; m != nil && (root.kind != object || m.time > root.n); m = m.prev {
		if !t.spend(1) {
			return t.unknown()
		}
		switch m.kind {
		case meeting:
			return t.recallEach(m, addr, typ)
		case scrambled:
			if !isPrivate(root) && !t.isDocument(root) {
				return t.unknown()
			}
		case smeared:
			if m.addr == root {
				return t.apply(smearedBy, m.val, t.path(addr))
			}
			if mayMeet(m.addr, root) && root.text != smearedBy {
				return t.unknown()
			}
		case stored:
			switch {
			case m.addr == addr && !t.isWide(addr):
				return m.val
			case rootOf(m.addr) == root:
				if !diverge(m.addr, addr) {
					return t.apply("either", t.path(addr), t.path(m.addr), m.val, t.recall(m.prev, addr, typ))
				}
			case mayMeet(rootOf(m.addr), root) && mayShare(m.addr, addr, m.typ, typ):
				return t.unknown()
			}
		}
	}
	if root.kind == object || root.kind == zero {
		return t.zero(typ)
	}
	return t.initial(addr, typ)
}

type recollection struct {
	from *memory
	addr *term
}

func (t *tracer) recallEach(m *memory, addr *term, typ types.Type) *term {
	key := recollection{m, addr}
	if t.recalled[key] == nil {
		options := make([]*term, len(m.ways))
		for i, way := range m.ways {
			options[i] = t.recall(way, addr, typ)
		}
		t.recalled[key] = t.choice(options, m.conds)
	}
	return t.recalled[key]
}

// isWide reports whether addr stands for many elements.
func (t *tracer) isWide(addr *term) bool {
	for ; addr.kind == fieldOf || addr.kind == elemOf; addr = addr.args[0] {
		if addr.kind == elemOf && addr.args[1] == t.anyIndex() {
			return true
		}
	}
	return false
}

// path returns addr without its root, which may differ from round to round.
func (t *tracer) path(addr *term) *term {
	switch addr.kind {
	case fieldOf:
		return t.apply("."+addr.text, t.path(addr.args[0]))
	case elemOf:
		return t.apply("[]", t.path(addr.args[0]), addr.args[1])
	}
	return t.apply("root")
}

func selectors(addr *term) []*term {
	var path []*term
	for ; addr.kind == fieldOf || addr.kind == elemOf; addr = addr.args[0] {
		path = append(path, addr)
	}
	slices.Reverse(path)
	return path
}

// diverge reports whether two addresses with one root certainly differ.
func diverge(a, b *term) bool {
	as, bs := selectors(a), selectors(b)
	for i := range min(len(as), len(bs)) {
		a, b := as[i], bs[i]
		if a.kind == fieldOf && b.kind == fieldOf && a.n != b.n {
			return true
		}
		if a.kind == elemOf && b.kind == elemOf && a.args[1] != b.args[1] &&
			a.args[1].kind == literal && b.args[1].kind == literal {
			return true
		}
	}
	return false
}

// isPrivate reports whether root is a local variable whose address is never taken.
func isPrivate(root *term) bool { return root.kind == object && root.text == private }

const private = "private"

// isDocument reports whether root is the input of an UnmarshalJSON method,
// which nothing else changes while the method runs.
func (t *tracer) isDocument(root *term) bool {
	return root.kind == input && root.n == 1 && !root.written && unjsonHook.matches(objectOf(t.root))
}

// mayMeet reports whether two different roots may lead to the same memory.
func mayMeet(a, b *term) bool {
	if b.kind == object {
		a, b = b, a
	}
	if a.kind == object {
		return !isPrivate(a) && b.kind != object && !b.atEntry
	}
	return a.kind != variable || b.kind != variable
}

// mayShare reports whether two addresses may overlap, going by their types
// and by whether each is a field, an element or a variable.
func mayShare(a, b *term, aType, bType types.Type) bool {
	if a.text == inMap && a.kind == elemOf || b.text == inMap && b.kind == elemOf {
		return a.kind == b.kind && a.text == b.text
	}
	if is[*types.Array](aType) || is[*types.Array](bType) {
		return true
	}
	if is[*types.Basic](aType) && !isTypeParam(bType) || is[*types.Basic](bType) && !isTypeParam(aType) {
		if !types.Identical(aType.Underlying(), bType.Underlying()) {
			return false
		}
	}
	placed := func(t *term) bool {
		return t.kind == fieldOf || t.kind == elemOf || t.kind == variable || t.kind == object
	}
	return !placed(a) || !placed(b) || a.kind == b.kind && a.text == b.text
}

// contents returns a term for all that a function could learn from val: the
// value, and the memory that it leads to.
func (t *tracer) contents(val *term, typ types.Type, depth int) *term {
	if depth > 6 || !t.spend(1) {
		return t.unknown()
	}
	switch val.kind {
	case literal, zero:
		return val
	case box:
		return t.rebuild(val, append([]*term{t.contents(val.args[0], val.typ, depth+1)}, val.args[1:]...))
	}
	switch under := typ.Underlying().(type) {
	case *types.Basic:
		return val
	case *types.Struct:
		parts := make([]*term, under.NumFields())
		for n := range parts {
			fieldType := under.Field(n).Type()
			parts[n] = t.contents(t.part(val, n, fieldType), fieldType, depth+1)
		}
		return t.record(parts...)
	case *types.Pointer:
		if rootOf(val).kind == object {
			return t.apply("&", t.contents(t.load(t.mem, val, under.Elem()), under.Elem(), depth+1))
		}
	case *types.Slice:
		if val.kind == whole {
			var elems []*term
			for n := 0; n < val.n && t.spend(1); n++ {
				elem := t.load(t.mem, t.element(val, n), under.Elem())
				elems = append(elems, t.contents(elem, under.Elem(), depth+1))
			}
			return t.apply("slice", elems...)
		}
		if val.kind == applied && val.text == "to []uint8" && val.args[0].kind == literal && !val.written {
			return val // []byte("null")
		}
		if is[*types.Basic](under.Elem()) {
			return t.apply(allOf, val, t.recall(t.mem, t.elemOf(val, t.anyIndex(), ""), under.Elem()))
		}
	}
	return t.apply("reach", val, t.heap())
}

// heap stands for all the memory that the trace did not allocate.
func (t *tracer) heap() *term {
	if t.mem.isDirty() {
		return t.unknown()
	}
	return t.intern(term{kind: heap})
}

// fill records that a library changed what val points to, by a function of by.
func (t *tracer) fill(val *term, typ types.Type, by *term) {
	if val.kind == box {
		val, typ = val.args[0], val.typ
	}
	root := rootOf(val)
	slice, isSlice := typ.Underlying().(*types.Slice)
	switch {
	case val.kind == zero:
	case isSlice:
		t.store(t.elemOf(val, t.anyIndex(), ""), t.unknown(), slice.Elem())
	case root.kind != object || root.links:
		t.scramble()
	case root == val:
		t.smear(root, by)
	default:
		t.smear(root, t.unknown())
	}
}
