package endless

import (
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

func (t *tracer) value(v ssa.Value) *term {
	switch v := v.(type) {
	case nil:
		return t.intern(term{kind: zero})
	case *ssa.Const:
		if v.Value == nil {
			return t.zero(v.Type())
		}
		return t.literal(v.Value)
	case *ssa.Global:
		return t.variable(v)
	case *ssa.Function:
		return t.closure(v, nil)
	}
	if val := t.frame.values[v]; val != nil {
		return val
	}
	return t.unknown()
}

func (t *tracer) values(vs []ssa.Value) []*term {
	vals := make([]*term, len(vs))
	for i, v := range vs {
		vals[i] = t.value(v)
	}
	return vals
}

func (t *tracer) closure(fn ssa.Value, bindings []*term) *term {
	return t.intern(term{kind: closure, ref: fn, args: bindings, nonNil: true})
}

// box puts val in an interface. In generic code the type may be another in
// each round, so the box is never the same twice.
func (t *tracer) box(val *term, typ types.Type) *term {
	args := []*term{val}
	if t.inGenericCode() {
		args = append(args, t.unknown())
	}
	return t.intern(term{kind: box, args: args, n: t.typeID(typ), typ: typ, nonNil: !isTypeParam(typ)})
}

func (t *tracer) inGenericCode() bool {
	return t.frame != nil && t.frame.fn.TypeParams().Len() > 0 && len(t.frame.fn.TypeArgs()) == 0
}

// allocate returns the address of new, zeroed memory.
func (t *tracer) allocate(by ssa.Value) *term {
	t.clock++
	obj := t.unique(term{kind: object, ref: by, n: t.clock, nonNil: true})
	if alloc, ok := by.(*ssa.Alloc); ok && !alloc.Heap {
		obj.text = private
	}
	t.objects[by] = obj
	return obj
}

func (t *tracer) execute(instr ssa.Instruction) {
	block := instr.Block()
	switch instr := instr.(type) {
	case ssa.Value:
		t.frame.values[instr] = t.evaluate(instr)
	case *ssa.Jump:
		t.jump(t.position, block, block.Succs[0])
	case *ssa.If:
		yes, no := t.branch(t.value(instr.Cond), t.frame)
		t.jump(yes, block, block.Succs[0])
		t.jump(no, block, block.Succs[1])
	case *ssa.Return:
		t.leave(instr)
	case *ssa.Store:
		t.dereference(t.value(instr.Addr))
		t.store(t.value(instr.Addr), t.value(instr.Val), instr.Val.Type())
	case *ssa.MapUpdate:
		m, key := t.value(instr.Map), t.value(instr.Key)
		t.dereference(m)
		if m.kind == object {
			m.keys = append(m.keys, key)
		}
		t.store(t.elemOf(m, key, inMap), t.record(t.value(instr.Value), t.bool(true)), instr.Map.Type())
	case *ssa.Defer:
		if instr.DeferStack != nil && t.frame.fn.Synthetic != "" || t.blockLeadsTo(block, block) {
			t.exit()
			return
		}
		t.frame.deferred = append(t.frame.deferred, deferral{instr, t.at})
	case *ssa.RunDefers:
		t.runDeferred()
	default: // panic, go, send
		t.exit()
	}
}

func (t *tracer) evaluate(v ssa.Value) *term {
	switch v := v.(type) {
	case *ssa.Call:
		return t.call(&v.Call)
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeChan:
		return t.allocate(v)
	case *ssa.MakeSlice:
		t.mayFault("make", t.value(v.Len), t.value(v.Cap))
		return t.allocate(v)
	case *ssa.MakeClosure:
		return t.closure(v.Fn, t.values(v.Bindings))
	case *ssa.MakeInterface:
		return t.box(t.value(v.X), v.X.Type())
	case *ssa.ChangeType:
		if isTypeParam(v.X.Type()) && !isTypeParam(v.Type()) && types.IsInterface(v.Type()) {
			return t.box(t.value(v.X), v.X.Type())
		}
		return t.value(v.X)
	case *ssa.ChangeInterface:
		return t.value(v.X)
	case *ssa.Convert:
		return t.convert(v)
	case *ssa.TypeAssert:
		return t.assert(v)
	case *ssa.UnOp:
		return t.unary(v)
	case *ssa.BinOp:
		return t.operate(v)
	case *ssa.Extract:
		return t.part(t.value(v.Tuple), v.Index, v.Type())
	case *ssa.Field:
		return t.part(t.value(v.X), v.Field, v.Type())
	case *ssa.FieldAddr:
		if owner := pointee(v.X.Type()); owner != nil && is[*types.Struct](owner) {
			t.dereference(t.value(v.X))
			return t.fieldOf(t.value(v.X), v.Field, owner.Underlying().(*types.Struct).Field(v.Field).Name())
		}
	case *ssa.IndexAddr:
		t.checkIndex(v.X, v.Index)
		return t.elemOf(t.value(v.X), t.value(v.Index), "")
	case *ssa.Index:
		t.checkIndex(v.X, v.Index)
		return t.apply("index", t.value(v.X), t.value(v.Index))
	case *ssa.Lookup:
		return t.lookup(v)
	case *ssa.Slice:
		return t.slice(v)
	case *ssa.Range:
		return t.value(v.X)
	case *ssa.Next:
		return t.iterate(v)
	case *ssa.Select:
		if !v.Blocking {
			t.mayFault("select", t.unknown())
			t.scramble()
			return t.unknown()
		}
	}
	t.exit()
	return t.unknown()
}

func (t *tracer) unary(v *ssa.UnOp) *term {
	x := t.value(v.X)
	switch v.Op {
	case token.MUL:
		t.dereference(x)
		return t.load(t.mem, x, v.Type())
	case token.NOT:
		return t.not(x)
	case token.ARROW:
		t.exit() // it may wait for ever, which is a way to end
		return t.unknown()
	}
	return t.apply(v.Op.String(), x)
}

func (t *tracer) operate(v *ssa.BinOp) *term {
	x, y := t.value(v.X), t.value(v.Y)
	switch v.Op {
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return t.compare(v.Op, x, y, v.X.Type())
	case token.QUO, token.REM, token.SHL, token.SHR:
		if !isBasic(v.Type(), types.IsFloat) {
			t.mayFault("operand", y)
		}
	}
	return t.binary(v.Op, x, y, v.X.Type())
}

func (t *tracer) convert(v *ssa.Convert) *term {
	x := t.value(v.X)
	from, to := v.X.Type(), v.Type()
	unsafe := types.Typ[types.UnsafePointer]
	switch {
	case from.Underlying() == unsafe || to.Underlying() == unsafe:
		t.exit() // types no longer say what memory is written
	case x.kind == literal && isBasic(from, types.IsInteger) && isBasic(to, types.IsInteger) && fits(x.val, to):
		return x
	}
	return t.apply("to "+spell(to.Underlying()), t.contents(x, from, 0))
}

func (t *tracer) assert(v *ssa.TypeAssert) *term {
	x := t.value(v.X)
	id := t.typeID(v.AssertedType)
	val := t.typeTest(asType, x, v.AssertedType, id)
	ok := t.typeTest(hasType, x, v.AssertedType, id)
	if t.inGenericCode() {
		val, ok = t.unknown(), t.unknown()
	}
	if v.CommaOk {
		return t.record(val, ok)
	}
	if holds, known := ok.truth(); known && !holds {
		t.exit()
	}
	t.mayFault("assert", ok)
	return val
}

func (t *tracer) checkIndex(x, index ssa.Value) {
	if !t.recoverable || isRangeIndex(index) {
		return
	}
	size := t.int(0) // that of an array is the same in every round
	if pointee(x.Type()) == nil && !is[*types.Array](x.Type()) {
		size = t.length(t.value(x))
	}
	t.mayFault("index", size, t.value(index))
}

func isRangeIndex(v ssa.Value) bool {
	step, ok := v.(*ssa.BinOp)
	return ok && step.Block().Comment == "rangeindex.loop"
}

func (t *tracer) lookup(v *ssa.Lookup) *term {
	m, ok := v.X.Type().Underlying().(*types.Map)
	if !ok {
		t.mayFault("index", t.unknown())
		return t.unknown()
	}
	entry := t.recall(t.mem, t.elemOf(t.value(v.X), t.value(v.Index), inMap), m)
	if v.CommaOk {
		return entry
	}
	return t.part(entry, 0, m.Elem())
}

// entries stands for all that the map m holds.
func (t *tracer) entries(m *term, typ types.Type) *term {
	return t.recall(t.mem, t.elemOf(m, t.anyIndex(), inMap), typ)
}

func (t *tracer) slice(v *ssa.Slice) *term {
	x, low := t.value(v.X), t.value(v.Low)
	if v.High == nil && (v.Low == nil || low.kind == literal && constant.Sign(low.val) == 0) {
		owner := pointee(v.X.Type())
		if owner == nil {
			return x
		}
		if array, ok := owner.Underlying().(*types.Array); ok {
			return t.whole(x, int(array.Len()))
		}
	}
	if rootOf(x).kind != object || v.Low != nil || v.High != nil && t.value(v.High).kind != literal {
		t.mayFault("slice", t.length(x), low, t.value(v.High), t.value(v.Max))
	}
	return t.apply("[:]", x, low, t.value(v.High), t.value(v.Max))
}

// iterate takes the next element of a string or map.
func (t *tracer) iterate(v *ssa.Next) *term {
	turn := t.int(0)
	if l := t.frame.loops[v.Block()]; l != nil {
		turn = l.turn
	}
	over := t.value(v.Iter)
	if v.IsString {
		return t.apply("next", over, turn)
	}
	more := t.apply("more", t.entries(over, v.Iter.(*ssa.Range).X.Type()), turn)
	return t.record(more, t.unknown(), t.unknown())
}

func (t *tracer) builtin(name string, args []operand) *term {
	switch name {
	case "len":
		if is[*types.Map](args[0].typ) {
			return t.apply(name, t.entries(args[0].val, args[0].typ))
		}
		if is[*types.Slice](args[0].typ) || is[*types.Basic](args[0].typ) {
			return t.length(args[0].val)
		}
	case "min", "max", "real", "imag", "complex":
		return t.apply(name, t.allContents(args)...)
	case "append", "copy":
		head, tail := args[0].val, args[1].val
		if name == "append" && head.kind == whole && tail.kind == whole && head.n+tail.n <= smallArray {
			return t.concatenate(args[0], args[1])
		}
		result := t.apply(name, t.allContents(args)...)
		t.fill(args[0].val, args[0].typ, t.unknown())
		return result
	case "ssa:wrapnilchk":
		t.dereference(args[0].val)
		return args[0].val
	case "delete":
		t.store(t.elemOf(args[0].val, t.anyIndex(), inMap), t.unknown(), args[0].typ)
	case "clear", "close":
		t.mayFault(name, t.unknown())
		t.scramble()
	case "cap", "print", "println", "recover", "ssa:deferstack":
	default: // a deferred panic, or package unsafe
		t.exit()
	}
	return t.unknown()
}

// concatenate appends to a slice that has no room to spare, which makes a new one.
func (t *tracer) concatenate(head, tail operand) *term {
	slice, ok := head.typ.Underlying().(*types.Slice)
	if !ok {
		return t.unknown()
	}
	if tail.val.n == 0 {
		return head.val
	}
	array := t.allocate(t.frame.fn)
	size := 0
	for _, from := range []*term{head.val, tail.val} {
		for n := range from.n {
			t.store(t.element(array, size), t.load(t.mem, t.element(from, n), slice.Elem()), slice.Elem())
			size++
		}
	}
	return t.whole(array, size)
}
