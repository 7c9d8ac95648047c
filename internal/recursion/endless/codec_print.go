package endless

import (
	"go/constant"
	"go/token"
	"go/types"
)

// printAll follows fmt through a list of operands.
func (w *walk) printAll(args []operand) {
	h := w.route.handoff
	list := args[h.Value-1]
	format := w.literal(constant.MakeString(""))
	if h.Format > 0 {
		format = args[h.Format-1].val
	}
	if h.Format == 0 && w.probe(list.val, handoff{Spread: true}) {
		return
	}
	if format.kind == input && w.probe(list.val, handoff{Spread: true, Format: format.n + 1, Wraps: h.Wraps}) {
		return
	}
	values, known := w.elements(list)
	if !known {
		w.unseen()
	}
	if len(values) == 0 {
		return
	}
	w.eachOption(format, func(format *term) { w.printEach(format, values) })
}

func (w *walk) printEach(format *term, values []operand) {
	if format.kind != literal {
		w.printAgain(format, values[0])
		return
	}
	wrappable := make([]bool, len(values))
	for n, value := range values {
		held, known := value.dynamic()
		wrappable[n] = w.route.handoff.Wraps && known && errorHook.of(held.typ) != nil
		if w.route.handoff.Wraps && !known {
			w.unseen() // it may be an error
		}
	}
	for _, use := range formatUses(constant.StringVal(format.val), wrappable) {
		w.verb = use.verb
		w.visit(place{operand: values[use.operand]})
	}
}

// printAgain follows a format that a Format method has made from its own verb.
func (w *walk) printAgain(format *term, value operand) {
	w.unseen()
	var given []*term
	switch {
	case format.kind == applied && format.text == "fmt.FormatString" && format.args[1].kind == input:
		given = []*term{w.input(1), format.args[1]}
	case format.kind == operation && format.args[0].text == `"%"` && format.args[1].text == "to string":
		given = []*term{w.verb.state(&w.terms), format.args[1].args[0]}
	default:
		return
	}
	held, known := value.dynamic()
	if known && formatHook.of(held.typ) != nil && formatHook.matches(objectOf(w.root)) && given[1] == w.input(2) {
		w.callHook(held, formatHook.of(held.typ), given...)
	}
}

// state returns the fmt.State that goes with v: a record of its flags + and #.
func (v verb) state(ts *terms) *term { return ts.record(ts.bool(v.Plus), ts.bool(v.Sharp)) }

// stateFlag returns the result of a call of Flag on a fmt.State, if it is one.
func (t *tracer) stateFlag(state operand, method *types.Func, args []operand) *term {
	if exact, _ := symbolsOf(method); exact == (symbol{"fmt", "State.Flag"}) {
		for n, flag := range "+#" {
			if args[0].val == t.int(int(flag)) {
				return t.part(state.val, n, types.Typ[types.Bool])
			}
		}
	}
	return nil
}

// ioWrite is the method of io.Writer, for packages that do not import io.
var ioWrite = func() *types.Func {
	io := types.NewPackage("io", "io")
	writer := types.NewNamed(types.NewTypeName(token.NoPos, io, "Writer", nil), types.NewInterfaceType(nil, nil), nil)
	param := func(typ types.Type) *types.Var { return types.NewParam(token.NoPos, io, "", typ) }
	params := types.NewTuple(param(types.NewSlice(types.Typ[types.Byte])))
	return types.NewFunc(token.NoPos, io, writeHook.name, types.NewSignatureType(param(writer), nil, nil, params, nil, false))
}()

// writer returns where the output goes, if that is known.
func (w *walk) writer(args []operand) (operand, bool) {
	h := w.route.handoff
	switch {
	case h.Writer == 0:
		return operand{}, false
	case h.Held:
		return w.held(args[h.Writer-1])
	}
	return args[h.Writer-1], true
}

// unknownWriter returns the effect of writing somewhere. A logger may write to a handler of slog.
func (w *walk) unknownWriter() effect {
	e := w.othersEffect(writeHook.key())
	if w.route.handoff.Mutable || w.codec.style == logging {
		e |= w.othersEffect(enabledHook.key()) | w.othersEffect(handleHook.key())
	}
	return e
}

// output writes what the codec has made.
func (w *walk) output(args []operand) {
	h := w.route.handoff
	writer, known := w.writer(args)
	if !known {
		w.effect |= w.unknownWriter()
		return
	}
	method := ioWrite
	if held, known := writer.dynamic(); known && h.Value == 0 && !h.Held {
		if own := writeStringHook.of(held.typ); own != nil {
			method = own
		}
	}
	if !w.halted {
		w.callBack(writer, method)
		return
	}
	w.when(w.unknown(), func() { w.callBack(writer, method) })
}
