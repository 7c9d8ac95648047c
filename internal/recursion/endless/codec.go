package endless

import (
	"cmp"
	"go/types"
	"slices"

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
	result    *term   // of the entry, if the walk has worked it out
	inOptions bool    // a choice of values has been split already
	halted    bool    // the codec may have failed, so nothing further is certain
}

// handOff calls a function that gives its operands to a codec.
func (t *tracer) handOff(via route, e effect, args []operand) *term {
	h := via.handoff
	if t.at == nil || max(h.Value, h.Format, h.Data, h.Writer, h.Options) > len(args) {
		t.exit()
		return t.unknown()
	}
	if h.Keeps {
		return t.keep(h, e, args)
	}
	via.handoff.Codec = codecFor(t.pkg.Pkg, h.Codec)
	w := &walk{tracer: t, codec: codecs[via.handoff.Codec], route: via, verb: h.Verb, effect: e}
	switch {
	case w.sketch.setup&w.codec.unless != 0, h.Options > 0 && !w.areKnownOptions(args[h.Options-1]):
		w.effect |= anything // the codec may call functions that it was given
	case h.Needs > 0 && args[h.Needs-1].val.kind == zero:
	case w.codec.style == decoding || w.codec.style == decodingElement:
		return w.decode(args)
	case w.codec.style == calling:
		w.callOperand(args[h.Value-1])
	case w.codec.style == logging:
		w.log(args)
	case h.Mutable && !w.formats(args):
		w.unseen()
		w.effect |= w.unknownWriter()
	default:
		w.encode(args)
	}
	fn, _ := via.entry.(*types.Func)
	return cmp.Or(w.result, t.callOpaque(fn, w.effect, args))
}

// followSequel hands args to the codec that goes on from the root, if there is one.
func (t *tracer) followSequel(rows []sequel, h handoff, args ...operand) (*term, bool) {
	row := sequelOf(rows, objectOf(t.root))
	if row == nil {
		return nil, false
	}
	h.Codec = row.codec
	return t.handOff(route{handoff: h, sequel: row}, pure, args), true
}

// areKnownOptions reports whether each of a list of options comes from a
// function of the tables, and so leaves the hooks in force.
func (t *tracer) areKnownOptions(list operand) bool {
	options, known := t.elements(list)
	return known && !slices.ContainsFunc(options, func(o operand) bool { return o.val.kind != applied || o.val.n != byLibrary })
}

// elements returns what a slice holds, if that is known.
func (t *tracer) elements(list operand) ([]operand, bool) {
	slice, ok := list.typ.Underlying().(*types.Slice)
	if !ok || list.val.kind != whole || !t.spend(list.val.n) {
		return nil, list.val.kind == zero
	}
	elems := make([]operand, list.val.n)
	for n := range elems {
		elems[n] = operand{t.load(t.mem, t.element(list.val, n), slice.Elem()), slice.Elem()}
	}
	return elems, true
}

// callOperand follows a helper that calls its argument with unknown ones.
func (w *walk) callOperand(o operand) {
	if name := w.route.handoff.Method; name != "" {
		if fn := method(name, "").of(o.typ); fn != nil {
			w.callBack(o, fn)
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
	if w.codec.style == printing {
		w.effect |= varies
	}
	for _, h := range w.codec.allHooks() {
		w.effect |= w.othersEffect(h.key()) & (varies | writes)
	}
}

// halt gives up on all that the codec has yet to visit.
func (w *walk) halt() {
	w.halted = true
	w.unseen()
}

// probe ends the path if val is a parameter of the function being summed up.
func (w *walk) probe(val *term, forward handoff) bool {
	if val.kind == box && isTypeParam(val.typ) {
		val = val.args[0]
	}
	h := w.route.handoff
	if !w.probing || val.kind != input {
		return false
	}
	if h.Codec == "slog" && (h.Logger > 0 || h.LevelArg > 0 || w.sketch.installs > 0) {
		return false // the caller can only judge the default logger
	}
	forward.Level = h.Level
	forward.Codec = h.Codec
	forward.Value = val.n + 1
	forward.Named = h.Named
	forward.Mutable = h.Mutable && h.Logger == 0 // the caller's package may mute the default logger
	return w.reach(site{handoff: forward})
}

// callHook calls a method of recv as the codec does. Its last arguments are
// given, and the others unknown.
func (w *walk) callHook(recv operand, method *types.Func, given ...*term) {
	mayFail := w.codec.style != printing
	if e, ok := w.outsideEffect(method); ok {
		// A method that formats or encodes is taken to return, unless it plainly may not.
		w.effect |= e & (varies | writes)
		if e&quits != 0 {
			w.exit()
		}
		if mayFail && e&(varies|writes) != 0 {
			w.halted = true
		} else if mayFail && method.Pkg() == w.pkg.Pkg {
			w.succeeded = append(w.succeeded, w.apply("encodes", w.contents(recv.val, recv.typ, 0), w.heap()))
		}
		return
	}
	for _, cond := range w.succeeded {
		w.require(cond)
	}
	w.halted = mayFail
	w.effect |= varies
	if w.at != nil {
		w.callBack(recv, method, given...)
	}
}

// outsideEffect returns the effect of a method that cannot lead back to the root.
func (w *walk) outsideEffect(method *types.Func) (effect, bool) {
	if isAbstract(method) {
		return pure, false
	}
	if method.Pkg() != w.pkg.Pkg {
		if e := w.sketch.foreign(method).Effect; e&exits == 0 {
			return e, true
		}
		w.unseen()
		return pure, true
	}
	fn := w.pkg.Prog.FuncValue(method.Origin())
	if fn == nil || w.sameComponent(fn, w.root) {
		return pure, false
	}
	return w.effectOf(fn), true
}

func (w *walk) callBack(recv operand, method *types.Func, given ...*term) *term {
	args := w.unknownArguments(method.Signature())
	for i, val := range given {
		args[len(args)-len(given)+i].val = val
	}
	route := w.route
	_, path, _ := types.LookupFieldOrMethod(recv.typ, false, nil, method.Name())
	route.promoted = len(path) > 1
	w.frame.call.via = &route
	return w.callMethod(recv, method, args)
}
