package endless

import (
	"go/types"
	"slices"
)

// callOpaque makes a call of which only the effect is known. Without fn,
// nothing is known of its result.
func (t *tracer) callOpaque(fn *types.Func, e effect, args []operand) *term {
	if e&exits != 0 || t.at == nil {
		t.exit()
		return t.unknown()
	}
	fromLibrary := fn != nil && t.sketch.isLibrary(fn)
	inputs := t.allContents(args)
	if !fromLibrary {
		inputs = append(inputs, t.heap())
		if t.inGenericCode() {
			e |= varies
		}
	}
	if e&faults != 0 {
		t.mayFault("arguments", t.checked(fn, args, inputs)...)
	}
	switch {
	case e&writes != 0:
		for _, arg := range args {
			arg.val.written = arg.val.written || !fromLibrary
		}
		t.scramble()
	case e&fills != 0:
		t.fill(args[0].val, args[0].typ, t.unknown())
	case e&configures != 0:
		t.setSettings(args[0].val, t.apply(fn.Name(), t.settings(args[0]), t.record(inputs[1:]...)))
	}
	switch {
	case e&holds != 0:
		return t.hold(fn, args)
	case fn == nil || e&(varies|writes|fills) != 0 || e&aliases != 0 && args[0].val.mayPointToObject():
		return t.unique(term{kind: unknown, nonNil: e&nonNil != 0})
	case e&idempotent != 0 && is[*types.Slice](args[0].typ):
		return t.idempotent(fn.FullName(), idempotentList, args[0].val)
	case e&idempotent != 0:
		return t.idempotent(fn.FullName(), idempotentText, args[0].val)
	}
	result := term{kind: applied, text: fn.FullName(), args: inputs, nonNil: e&nonNil != 0}
	if fromLibrary {
		result.n = byLibrary
	}
	return t.intern(result)
}

// mayPointToObject reports whether t is plainly made of memory that the trace allocated.
func (t *term) mayPointToObject() bool {
	if t.kind == box || t.kind == record {
		return slices.ContainsFunc(t.args, (*term).mayPointToObject)
	}
	return rootOf(t).kind == object
}

// checked returns the inputs on which a call may panic. For Repeat that is
// only a count that could be negative.
func (t *tracer) checked(fn *types.Func, args []operand, inputs []*term) []*term {
	switch {
	case fn == nil || fn.Name() != "Repeat" || !t.sketch.isLibrary(fn):
		return inputs
	case args[1].val.kind == length:
		return nil
	}
	return inputs[1:]
}

// A holder is a reader, writer, encoder, decoder or logger of a library. The
// trace gives it two fields of its own.
const (
	heldField     = -1 // what it reads from or writes to
	settingsField = -2 // all that has been done to it
)

var settingsType = types.Typ[types.String]

// hold makes the holder that a call of fn returns.
func (t *tracer) hold(fn *types.Func, args []operand) *term {
	if fn.Signature().Recv() != nil {
		args = args[1:]
	}
	if fn.Signature().Variadic() && !t.areKnownOptions(args[len(args)-1]) {
		t.exit() // what it goes on to do is up to them
		return t.unknown()
	}
	holder := t.allocate(nil)
	holder.typ = args[0].typ
	t.store(t.fieldOf(holder, heldField, "held"), args[0].val, holder.typ)
	t.setSettings(holder, t.apply("new", t.allContents(args[1:])...))
	return holder
}

// held returns what o stands on, if hold made it and nothing has used it since.
func (t *tracer) held(o operand) (operand, bool) {
	o, _ = o.dynamic()
	if o.val.kind != object || o.val.ref != nil {
		return o, false
	}
	return operand{t.load(t.mem, t.fieldOf(o.val, heldField, "held"), o.val.typ), o.val.typ}, true
}

func (t *tracer) setSettings(holder, settings *term) {
	t.store(t.fieldOf(holder, settingsField, "settings"), settings, settingsType)
}

func (t *tracer) settings(holder operand) *term {
	holder, _ = holder.dynamic()
	if pointee(holder.typ) == nil {
		return t.unknown()
	}
	return t.load(t.mem, t.fieldOf(holder.val, settingsField, "settings"), settingsType)
}
