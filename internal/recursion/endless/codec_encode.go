package endless

import (
	"cmp"
	"go/types"
	"slices"
)

// A place is a value that an encoder, or fmt, meets.
type place struct {
	operand
	addr   *term // its address, if it has one
	depth  int
	hidden bool // reflection cannot call its methods
	sealed bool // nor those of anything inside it
}

const maxWalkDepth = 8

// encode follows an encoder, or fmt, through its operands and to its writer.
func (w *walk) encode(args []operand) {
	h := w.route.handoff
	if h.Spread {
		w.printAll(args)
	} else if h.Value > 0 {
		w.visit(place{operand: w.boxed(args[h.Value-1])})
	}
	if w.at != nil && (h.Writer > 0 || h.Held) {
		w.output(args)
	}
}

func (w *walk) visit(p place) {
	switch {
	case w.at == nil:
	case w.halted || p.depth > maxWalkDepth || !w.spend(1):
		w.halt()
	case types.IsInterface(p.typ):
		w.visitInterface(p)
	case p.depth == 0 && !w.codec.takesRoot(p.typ):
		w.halt()
	case w.route.handoff.Named && p.depth <= 1 && namedOf(p.typ) == nil && is[*types.Struct](cmp.Or(pointee(p.typ), p.typ)):
		w.halt() // there is no name to show
	case pointee(p.typ) != nil && w.codec.style != printing:
		w.when(w.not(w.isNil(p.val)), func() { w.visitConcrete(p) })
	default:
		w.visitConcrete(p)
	}
}

func (w *walk) visitInterface(p place) {
	held, known := p.dynamic()
	switch {
	case p.val.kind == zero:
	case known:
		p.operand = held
		p.addr = nil
		w.visit(p)
	case p.val.kind == choice && p.depth == 0 && !w.inOptions:
		w.inOptions = true
		w.eachOption(p.val, func(val *term) {
			p.val = val
			w.halted = false
			w.visit(p)
		})
		w.inOptions = false
	case p.depth > 0 || !w.probe(p.val, handoff{Verb: w.verb}):
		w.unseen()
	}
}

func (w *walk) visitConcrete(p place) {
	hooks := w.codec.hooks
	if w.codec.style == printing {
		hooks = w.verb.hooks()
	}
	if !p.hidden && slices.ContainsFunc(hooks, func(h hook) bool { return w.tryHook(p, h) }) {
		return
	}
	inside := w.sketch.hooksIn(p.typ)
	if inside&(ownHooks|interfaceHooks) != 0 {
		w.descend(p)
		return
	}
	if inside&foreignHooks != 0 {
		w.unseen()
	}
	if w.codec.style != printing && w.codec.mayRefuse(p.typ, 0) {
		w.halted = true
	}
}

// tryHook calls the method h if the codec finds it at p, and reports whether
// that ends the search.
func (w *walk) tryHook(p place, h hook) bool {
	recv := p.operand
	called := yes
	if h.of(p.typ) == nil {
		recv = operand{p.addr, types.NewPointer(p.typ)}
		called = w.codec.addressed
		if p.addr == nil {
			called = w.codec.unaddressed
		}
	} else if elem := pointee(p.typ); elem != nil && w.codec.addressed == maybe {
		// It may follow the pointer first and find another hook, or mistake it for the map.
		if h.of(elem) == nil && w.codec.hasHook(elem) || is[*types.Map](elem) {
			called = maybe
		}
	}
	method := h.of(recv.typ)
	switch {
	case method == nil || called == no:
		return false
	case called == maybe || h.doubtful:
		w.halt()
	case h == formatHook:
		w.callHook(recv, method, w.verb.state(&w.terms), w.int(int(w.verb.letter())))
	case recv.val == nil:
		recv.val = w.allocate(w.frame.fn)
		w.store(recv.val, p.val, p.typ)
		w.callHook(recv, method)
	default:
		w.callHook(recv, method)
	}
	return true
}

// descend visits what p is made of.
func (w *walk) descend(p place) {
	inner := place{depth: p.depth + 1, hidden: p.sealed, sealed: p.sealed}
	at := func(addr *term, typ types.Type) place {
		inner.operand = operand{w.load(w.mem, addr, typ), typ}
		inner.addr = addr
		return inner
	}
	if !w.codec.enters(p.typ, p.depth) {
		if w.codec.style == printing {
			w.unseen()
		} else {
			w.halt()
		}
		return
	}
	switch typ := p.typ.Underlying().(type) {
	case *types.Pointer:
		w.when(w.not(w.isNil(p.val)), func() { w.visit(at(p.val, typ.Elem())) })
	case *types.Struct:
		for n := range typ.NumFields() {
			w.visitField(p, typ, n)
		}
	case *types.Slice:
		if p.val.kind != whole {
			w.unseen()
			return
		}
		for n := 0; n < p.val.n && w.at != nil; n++ {
			w.visit(at(w.element(p.val, n), typ.Elem()))
		}
	case *types.Array:
		if p.val.kind != record {
			w.unseen()
			return
		}
		for n, elem := range p.val.args {
			inner.operand = operand{elem, typ.Elem()}
			if p.addr != nil {
				inner.addr = w.element(p.addr, n)
			}
			w.visit(inner)
		}
	case *types.Map:
		w.visitEntries(p, inner, typ)
	}
}

func (w *walk) visitField(p place, owner *types.Struct, n int) {
	field := owner.Field(n)
	inner := place{operand: operand{w.part(p.val, n, field.Type()), field.Type()}, depth: p.depth + 1}
	if p.addr != nil {
		inner.addr = w.fieldOf(p.addr, n, field.Name())
	}
	if w.codec.style == printing {
		inner.hidden = p.sealed || !field.Exported()
		inner.sealed = inner.hidden && (p.sealed || !field.Embedded() || !is[*types.Struct](field.Type()))
		if !inner.sealed {
			w.visit(inner)
		}
		return
	}
	held, _ := inner.dynamic()
	switch w.codec.encodesField(owner, n, held.typ) {
	case yes:
		w.visit(inner)
	case maybe:
		w.unseen()
	}
}

// visitEntries visits what a map made in this round is known to hold.
func (w *walk) visitEntries(p, inner place, typ *types.Map) {
	w.unseen()
	for _, key := range slices.Clone(p.val.keys) {
		entry := w.recall(w.mem, w.elemOf(p.val, key, inMap), typ)
		if entry.kind != record {
			continue
		}
		if w.codec.style == printing {
			inner.operand = operand{key, typ.Key()}
			w.visit(inner)
		}
		inner.operand = operand{entry.args[0], typ.Elem()}
		w.visit(inner)
	}
}
