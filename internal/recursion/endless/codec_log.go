package endless

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// keep returns a value of a library that keeps an operand for a codec: a
// logger, a handler, an attribute or a group of slog.
func (t *tracer) keep(h handoff, e effect, args []operand) *term {
	made := term{kind: keeper, text: h.Codec, nonNil: e&nonNil != 0}
	if h.Value > 0 {
		made.args = []*term{args[h.Value-1].val}
		made.typ = args[h.Value-1].typ
	}
	if h.Spread {
		made.n = keepsList
	}
	return t.intern(made)
}

const keepsList = 1

// kept returns the operand that keep put into o.
func (o operand) kept() (operand, bool) {
	o, _ = o.dynamic()
	if o.val.kind != keeper || len(o.val.args) == 0 {
		return o, false
	}
	return operand{o.val.args[0], o.val.typ}, true
}

// isDefaultLogger reports whether t, a logger, comes from the function Default of its package.
func (t *term) isDefaultLogger() bool { return t.kind == keeper && len(t.args) == 0 }

// isLogger reports whether typ is a logger that the tables know.
func isLogger(typ types.Type) bool {
	named := namedOf(typ)
	return named != nil && named.Obj().Name() == "Logger" &&
		slices.Contains([]string{"*log.Logger", "*log/slog.Logger"}, spell(typ))
}

// formats reports whether a logger of package log certainly formats its
// operands, which one that writes to io.Discard does not.
func (w *walk) formats(args []operand) bool {
	h := w.route.handoff
	if w.sketch.setup&mutes != 0 {
		return false
	}
	if h.Logger == 0 || args[h.Logger-1].val.isDefaultLogger() {
		return true
	}
	writer, known := w.held(args[h.Logger-1])
	if !known {
		writer, known = args[h.Logger-1].kept()
	}
	_, concrete := writer.dynamic() // the type of io.Discard has no name outside its package
	return known && concrete
}

// log follows slog to a handler, and that through the attributes.
func (w *walk) log(args []operand) {
	h := w.route.handoff
	if h.Codec != "slog" {
		w.logOperand(args[h.Value-1])
		return
	}
	handler, known := w.handlerOf(args)
	if h.Value == 0 { // the entry only asks for the handler
		if known {
			w.result = handler.val
		}
		return
	}
	level := w.int(h.Level)
	if h.LevelArg > 0 {
		level = args[h.LevelArg-1].val
	}
	held, concrete := handler.dynamic()
	options, standard := handler.kept()
	switch {
	case known && standard && options.val.kind == zero:
		w.effect |= w.othersEffect(writeHook.key())
		w.codec = codecs[held.val.text]
		w.verb = verb{Plus: true}
		enabled := w.compare(token.GEQ, level, w.int(infoLevel), types.Typ[types.Int])
		w.when(enabled, func() { w.logOperand(args[h.Value-1]) })
		if !h.Mutable && inTables(w.route.entry) { // it is With, whose result has such a handler too
			w.result = w.keep(handoff{Codec: h.Codec, Value: 1}, nonNil, []operand{handler})
		}
	case known && concrete && !standard && h.Mutable && handleHook.of(held.typ) != nil:
		w.unseen()
		enabled := w.callBack(held, enabledHook.of(held.typ), level)
		w.when(enabled, func() { w.callBack(held, handleHook.of(held.typ)) })
	default:
		w.unseen()
		w.effect |= w.unknownWriter()
	}
}

// handlerOf returns the handler of the logger that is called, if it is known.
func (w *walk) handlerOf(args []operand) (operand, bool) {
	if n := w.route.handoff.Logger; n > 0 && !args[n-1].val.isDefaultLogger() {
		return args[n-1].kept()
	}
	if w.sketch.installs == 0 {
		// The first handler treats values as a TextHandler without options does.
		first := w.keep(handoff{Codec: "slog text", Value: 1}, nonNil, []operand{{w.value(nil), types.Typ[types.UntypedNil]}})
		return operand{val: first}, w.sketch.setup&mutes == 0
	}
	if logger := w.staticValue(w.installedLogger()); logger != nil {
		return operand{val: logger}.kept()
	}
	return operand{val: w.unknown()}, false
}

// installedLogger returns the operand of the package's only call of
// slog.SetDefault, or nil.
func (p *program) installedLogger() ssa.Value {
	fn := p.byNode[p.sketch.installer]
	if p.sketch.installs != 1 || fn == nil {
		return nil
	}
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			if call, ok := instr.(*ssa.Call); ok && p.calledBehavior(call).Effect&installs != 0 {
				return call.Call.Args[0]
			}
		}
	}
	return nil
}

// logOperand follows a handler through what the entry was given.
func (w *walk) logOperand(values operand) {
	spread := w.route.handoff.Spread
	switch {
	case w.probe(values.val, handoff{Spread: spread}):
	case spread:
		w.logList(values, false)
	default:
		w.logValue(values, false)
	}
}

// logList follows a handler through keys, values and attributes.
func (w *walk) logList(list operand, grouped bool) {
	elems, known := w.elements(list)
	if !known {
		w.unseen()
	}
	mayFollowKey := false
	for _, elem := range elems {
		held, concrete := elem.dynamic()
		if mayFollowKey && spell(held.typ) == "log/slog.Attr" {
			w.unseen() // as a value it is printed, not resolved
		} else {
			w.logValue(elem, grouped)
		}
		isKey := concrete && spell(held.typ) == "string"
		mayFollowKey = !concrete && types.IsInterface(elem.typ) || isKey && !mayFollowKey
	}
}

// logValue follows a handler through one value or attribute.
func (w *walk) logValue(o operand, grouped bool) {
	if w.at == nil || !w.spend(1) {
		return
	}
	w.halted = false // a handler goes on after an error
	w.succeeded = nil
	o, _ = o.dynamic()
	inner, isKeeper := o.kept()
	switch {
	case isKeeper && o.val.n != keepsList:
		w.logValue(inner, grouped)
	case isKeeper && w.codec.root != outsideGroups:
		w.logList(inner, true)
	case o.val.kind == record && spell(o.typ) == "log/slog.Attr":
		w.logValue(operand{o.val.args[1], o.typ.Underlying().(*types.Struct).Field(1).Type()}, grouped)
	case types.IsInterface(o.typ) && w.probe(o.val, handoff{}):
	case isKeeper || types.IsInterface(o.typ) || w.codec.root == inGroup && !grouped:
		w.unseen()
	case slices.ContainsFunc(w.codec.hooks, func(h hook) bool { return w.tryHook(place{operand: o}, h) }):
	case w.codec.then == "" || is[*types.Slice](o.typ) && isByte(o.typ.Underlying().(*types.Slice).Elem()):
		w.unseen()
	default:
		handler := w.codec
		w.codec = codecs[codecFor(w.pkg.Pkg, handler.then)]
		w.visit(place{operand: o})
		w.codec = handler
	}
}
