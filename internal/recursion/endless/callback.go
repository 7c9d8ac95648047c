package endless

import (
	"cmp"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A walk follows a codec through the values that it was given.
type walk struct {
	*tracer
	codec     *codec
	route     route
	verb      verb
	effect    effect  // of the methods that it may have called unseen
	succeeded []*term // that the methods called so far gave no error
	inOptions bool    // a choice of values has been split already
	halted    bool    // the codec may have failed, so nothing further is certain
}

// A place is a value that a codec meets.
type place struct {
	operand
	addr   *term // its address, if it has one
	depth  int
	hidden bool // reflection cannot call its methods
	sealed bool // nor those of anything inside it
}

const maxWalkDepth = 8

// handOff calls a function that gives its operands to a codec.
func (t *tracer) handOff(entry *types.Func, known behavior, args []operand) *term {
	h := known.Handoff
	if t.at == nil || max(h.Value, h.Format, h.Data, h.Writer) > len(args) {
		t.exit()
		return t.unknown()
	}
	w := &walk{tracer: t, codec: codecs[h.Codec], route: route{entry: entry, handoff: h}, verb: h.Verb, effect: known.Effect}
	switch {
	case w.codec.style == decoding || w.codec.style == decodingElement:
		return w.decode(args)
	case w.codec.style == calling:
		w.callOperand(args[h.Value-1])
	case h.Spread:
		w.printAll(args)
	case h.Value > 0:
		w.visit(place{operand: w.boxed(args[h.Value-1])})
	}
	if t.at != nil && (h.Writer > 0 || h.Held) {
		w.output(args)
	}
	return t.callOpaque(entry, w.effect, args)
}

// callOperand follows a helper that calls its argument with unknown ones.
func (w *walk) callOperand(o operand) {
	if name := w.route.handoff.Method; name != "" {
		found, _, _ := types.LookupFieldOrMethod(o.typ, false, nil, name)
		if method, ok := found.(*types.Func); ok {
			w.callBack(o, method)
		}
	} else if sig, ok := o.typ.Underlying().(*types.Signature); ok && o.val.kind == closure {
		w.frame.call.via = &w.route
		w.callFunction(o.val.ref.(*ssa.Function), w.unknownArguments(sig), o.val.args)
	}
}

func (w *walk) unknownArguments(sig *types.Signature) []operand {
	var args []operand
	for param := range sig.Params().Variables() {
		nonNil := w.codec.style != calling && !is[*types.Slice](param.Type())
		args = append(args, operand{w.unique(term{kind: unknown, nonNil: nonNil}), param.Type()})
	}
	return args
}

// boxed turns the operand of a generic function into an interface.
func (w *walk) boxed(o operand) operand {
	if types.IsInterface(o.typ) && !isTypeParam(o.typ) {
		return o
	}
	return operand{w.box(o.val, o.typ), types.Universe.Lookup("any").Type()}
}

// unseen allows for values whose methods the codec may call.
func (w *walk) unseen() {
	for _, h := range w.codec.hooks {
		w.effect |= w.othersEffect(h.name) & (varies | writes)
	}
}

// probe ends the path if val is a parameter of the function being summed up.
func (w *walk) probe(val *term, forward handoff) bool {
	if val.kind == box && isTypeParam(val.typ) {
		val = val.args[0]
	}
	if !w.probing || val.kind != input {
		return false
	}
	forward.Codec = w.route.handoff.Codec
	forward.Value = val.n + 1
	return w.reach(site{handoff: forward})
}

func (w *walk) visit(p place) {
	if w.at == nil || p.val.kind == zero && types.IsInterface(p.typ) {
		return
	}
	if w.halted || p.depth > maxWalkDepth || !w.spend(1) {
		w.unseen()
		return
	}
	if types.IsInterface(p.typ) && p.val.kind == choice && p.depth == 0 && !w.inOptions {
		w.inOptions = true
		w.eachOption(p.val, func(val *term) {
			p.val = val
			w.halted = false
			w.visit(p)
		})
		w.inOptions = false
		return
	}
	if types.IsInterface(p.typ) {
		if held, known := p.dynamic(); known {
			p.operand = held
			p.addr = nil
			w.visit(p)
		} else if p.depth > 0 || !w.probe(p.val, handoff{Verb: w.verb}) {
			w.unseen()
		}
		return
	}
	if pointee(p.typ) != nil && w.codec.style != printing {
		w.when(w.not(w.isNil(p.val)), func() { w.visitConcrete(p) })
		return
	}
	w.visitConcrete(p)
}

func (w *walk) visitConcrete(p place) {
	hooks := w.codec.hooks
	if w.codec.style == printing {
		hooks = w.verb.hooks()
	}
	for _, h := range hooks {
		if p.hidden {
			break
		}
		var given []*term
		if h == formatHook {
			given = []*term{w.verb.state(&w.terms), w.int(int(w.verb.letter()))}
		}
		if p.addr != nil && w.codec.addresses && w.callHook(operand{p.addr, types.NewPointer(p.typ)}, h) ||
			w.callHook(p.operand, h, given...) {
			return
		}
	}
	if w.sketch.mayHaveHooks(p.typ) {
		w.descend(p)
	} else if is[*types.Chan](p.typ) || is[*types.Signature](p.typ) || isBasic(p.typ, types.IsComplex) {
		w.halted = w.codec.style != printing
	}
}

func findHook(typ types.Type, h hook) *types.Func {
	found, _, _ := types.LookupFieldOrMethod(typ, false, nil, h.name)
	if method, ok := found.(*types.Func); ok && h.matches(method) {
		return method
	}
	return nil
}

// callHook calls the method h of recv if there is one. Its last arguments
// are given, and the others unknown.
func (w *walk) callHook(recv operand, h hook, given ...*term) bool {
	method := findHook(recv.typ, h)
	if method == nil {
		return false
	}
	abstract := types.IsInterface(method.Signature().Recv().Type())
	if method.Pkg() != w.pkg.Pkg && !abstract {
		return true // it cannot call back, having been compiled first
	}
	mayFail := w.codec.style != printing
	if fn := w.pkg.Prog.FuncValue(method.Origin()); fn != nil && !w.sameComponent(fn, w.root) {
		// A method that formats or encodes is taken to return, unless it plainly may not.
		w.effect |= w.effectOf(fn) & (varies | writes)
		if w.effectOf(fn)&quits != 0 {
			w.exit()
		}
		if mayFail && w.effectOf(fn)&(varies|writes) != 0 {
			w.halted = true
		} else if mayFail && w.codec.style == encoding {
			w.succeeded = append(w.succeeded, w.apply("encodes", w.contents(recv.val, recv.typ, 0), w.intern(term{kind: heap})))
		}
		return true
	}
	for _, cond := range w.succeeded {
		w.require(cond)
	}
	w.halted = mayFail
	w.effect |= varies
	if w.at != nil {
		w.callBack(recv, method, given...)
	}
	return true
}

func (w *walk) callBack(recv operand, method *types.Func, given ...*term) {
	args := w.unknownArguments(method.Signature())
	for i, val := range given {
		args[len(args)-len(given)+i].val = val
	}
	route := w.route
	_, path, _ := types.LookupFieldOrMethod(recv.typ, false, nil, method.Name())
	route.promoted = len(path) > 1
	w.frame.call.via = &route
	w.callMethod(recv, method, args)
}

func (w *walk) descend(p place) {
	inner := place{depth: p.depth + 1, hidden: p.sealed, sealed: p.sealed}
	at := func(addr *term, typ types.Type) place {
		inner.operand = operand{w.load(w.mem, addr, typ), typ}
		inner.addr = addr
		return inner
	}
	printing := w.codec.style == printing
	if pointee(p.typ) == nil && !printing && w.codec.tag == "" {
		w.unseen()
		return
	}
	switch typ := p.typ.Underlying().(type) {
	case *types.Pointer:
		elem := typ.Elem()
		if !printing || p.depth == 0 && (is[*types.Struct](elem) || is[*types.Array](elem) || is[*types.Slice](elem) || is[*types.Map](elem)) {
			w.when(w.not(w.isNil(p.val)), func() { w.visit(at(p.val, elem)) })
		}
	case *types.Struct:
		if w.route.handoff.Named && p.depth <= 1 && namedOf(p.typ) == nil || !printing && w.namesCollide(typ) {
			w.halted = true
		}
		for n := range typ.NumFields() {
			w.visitField(p, typ, n)
		}
	case *types.Slice:
		if p.val.kind != whole || isByte(typ.Elem()) {
			w.unseen()
			return
		}
		for n := 0; n < p.val.n && w.at != nil; n++ {
			w.visit(at(w.element(p.val, n), typ.Elem()))
		}
	case *types.Array:
		if p.val.kind != record || isByte(typ.Elem()) {
			w.unseen()
			return
		}
		for _, elem := range p.val.args {
			inner.operand = operand{elem, typ.Elem()}
			w.visit(inner)
		}
	case *types.Map:
		w.visitEntries(p, inner, typ)
	}
}

func isByte(typ types.Type) bool { return spell(typ.Underlying()) == "uint8" }

// namesCollide reports whether two fields would be encoded under one name.
func (w *walk) namesCollide(fields *types.Struct) bool {
	seen := map[string]bool{}
	for n := range fields.NumFields() {
		name, _, _ := strings.Cut(reflect.StructTag(fields.Tag(n)).Get(w.codec.tag), ",")
		name = cmp.Or(name, fields.Field(n).Name())
		if seen[name] && name != "-" {
			return true
		}
		seen[name] = true
	}
	return false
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
	tag := reflect.StructTag(owner.Tag(n)).Get(w.codec.tag)
	_, options, _ := strings.Cut(tag, ",")
	// An empty pointer or interface is skipped in any case, and to JSON no struct is empty.
	sure := options == "" || options == "omitempty" && (pointee(field.Type()) != nil || types.IsInterface(field.Type()) ||
		w.codec.tag == "json" && is[*types.Struct](field.Type()))
	switch {
	case tag == "-" || !field.Exported() && !field.Embedded():
	case sure && !field.Embedded():
		w.visit(inner)
	default:
		w.unseen()
	}
}

// visitEntries visits what a map made in this round is known to hold.
func (w *walk) visitEntries(p, inner place, typ *types.Map) {
	w.unseen()
	printing := w.codec.style == printing
	if !printing && (w.codec.tag == "xml" || !isBasic(typ.Key(), types.IsString|types.IsInteger)) {
		w.halted = true
		return
	}
	for _, key := range slices.Clone(p.val.keys) {
		entry := w.recall(w.mem, w.elemOf(p.val, key, inMap), typ)
		if entry.kind != record {
			continue
		}
		if printing {
			inner.operand = operand{key, typ.Key()}
			w.visit(inner)
		}
		inner.operand = operand{entry.args[0], typ.Elem()}
		w.visit(inner)
	}
}
