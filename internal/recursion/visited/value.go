package visited

import (
	"cmp"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// of returns the term of v. A call is taken to give the same result for the
// same arguments.
func (ts *terms) of(v ssa.Value) *term {
	if v == nil {
		return ts.unknown
	}
	t := ts.byValue[v]
	if t == nil {
		t = ts.leaf(v)
		ts.byValue[v] = t // for a value that depends on itself
		if better := ts.compute(v); better != ts.unknown {
			t = better
			ts.byValue[v] = t
		}
	}
	return t
}

func (ts *terms) compute(v ssa.Value) *term {
	if from := ts.sameSetAs(v); from != v {
		return ts.of(from)
	}
	switch v := v.(type) {
	case *ssa.Const:
		return ts.constant(v)
	case *ssa.Parameter:
		if n := slices.Index(v.Parent().Params, v); n < len(code.Origin(v.Parent()).Params) {
			return ts.leaf(code.Origin(v.Parent()).Params[n])
		}
	case *ssa.Global:
		return ts.apply(opAddress, ts.leaf(v), nil)
	case *ssa.FreeVar:
		return ts.of(code.Binding(v))
	case *ssa.MakeClosure:
		return ts.of(v.Fn)
	case *ssa.Alloc:
		return ts.local(v)
	case *ssa.ChangeType, *ssa.Convert, *ssa.MultiConvert, *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.TypeAssert:
		return ts.of(*v.(ssa.Instruction).Operands(nil)[0])
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return ts.load(v)
		}
	case *ssa.Field:
		return ts.field(ts.of(v.X), code.FieldOf(v.X.Type(), v.Field))
	case *ssa.FieldAddr:
		return ts.apply(opAddress, ts.field(ts.of(v.X), code.FieldOf(v.X.Type(), v.Field)), nil)
	case *ssa.Index:
		return ts.apply(opElement, ts.of(v.X), ts.of(v.Index))
	case *ssa.Lookup:
		return ts.apply(opElement, ts.of(v.X), ts.of(v.Index))
	case *ssa.IndexAddr:
		return ts.apply(opAddress, ts.apply(opElement, ts.of(v.X), ts.of(v.Index)), nil)
	case *ssa.BinOp:
		if v.Op == token.AND {
			return ts.apply(opBits, ts.of(v.X), ts.of(v.Y))
		}
		return ts.make(term{op: opPair, name: v.Op.String(), x: ts.of(v.X), y: ts.of(v.Y)})
	case *ssa.Slice:
		return ts.slice(v)
	case *ssa.MakeMap, *ssa.MakeSlice:
		if from := copiedInto(v); from != nil {
			return ts.make(term{op: opCopy, x: ts.of(from), value: v})
		}
	case *ssa.Extract:
		return ts.extract(v)
	case *ssa.Call:
		return ts.result(v, 0)
	}
	return ts.unknown
}

func (ts *terms) extract(v *ssa.Extract) *term {
	switch tuple := v.Tuple.(type) {
	case *ssa.Call:
		return ts.result(tuple, v.Index)
	case *ssa.Lookup:
		if v.Index == 1 {
			return ts.apply(opHas, ts.of(tuple.X), ts.of(tuple.Index))
		}
		return ts.of(tuple)
	case *ssa.TypeAssert:
		if v.Index == 0 {
			return ts.of(tuple)
		}
	}
	return ts.unknown
}

func (ts *terms) slice(v *ssa.Slice) *term {
	if array, ok := v.X.(*ssa.Alloc); ok && isUnnamed(array) {
		return ts.appended(ts.zero, elements(array))
	}
	whole := ts.of(v.X)
	if v.Low == nil && (v.High == nil || code.IsBuiltin(v.High, "len") && ts.of(v.High).x == ts.apply(opPair, whole, ts.zero)) {
		return whole
	}
	return ts.make(term{op: opPart, x: whole, value: v})
}

func (ts *terms) appended(slice *term, values []ssa.Value) *term {
	for _, v := range values {
		slice = ts.apply(opWith, slice, ts.of(v))
	}
	return slice
}

// join returns the term of append(a, b...). Of two slices that are not new, the
// first is taken to be the set.
func (ts *terms) join(a, b *term) *term {
	switch {
	case b.op == opWith:
		return ts.apply(opWith, ts.join(a, b.x), b.y)
	case b == ts.zero:
		return a
	case a.op == opWith:
		return ts.apply(opWith, ts.join(a.x, b), a.y)
	case a == ts.zero || a.op == opPart || is[*ssa.MakeSlice](a):
		return b
	}
	return ts.apply(opWith, a, b)
}

// result returns the term of result n of a call.
func (ts *terms) result(call *ssa.Call, n int) *term {
	args := operands(&call.Call)
	if code.IsBuiltin(call, "append") {
		return ts.join(ts.of(args[0]), ts.of(args[1]))
	}
	helper := ts.helper(&call.Call)
	if helper == nil && len(args) > 0 && slices.Contains(copiers, code.Name(&call.Call)) {
		return ts.make(term{op: opCopy, x: ts.of(args[0]), value: call})
	}
	if helper != nil && len(code.Returns(helper)) == 1 {
		result := ts.of(returned(code.Returns(helper)[0], n))
		isLocal := func(t *term) bool {
			_, computed := t.value.(ssa.Instruction)
			return t.op == opValue && computed && t.value.Parent() == helper
		}
		if result.op == opNew || result.op == opStruct || !result.contains(isLocal) {
			return ts.substitute(result, ts.bindCall(helper, &call.Call))
		}
	}
	t := term{op: opCall, name: code.Name(&call.Call), x: ts.list(args), number: int64(n)}
	if callee := ts.callee(&call.Call); callee != nil {
		t.value = callee
		t.x = ts.list(arguments(callee, &call.Call))
	} else if t.name == "" {
		return ts.unknown
	}
	return ts.make(t)
}

// returned returns result n of a return statement, which a function that defers
// keeps in a variable.
func returned(ret *ssa.Return, n int) ssa.Value {
	result := code.Stored(ret.Results[n])
	load, ok := result.(*ssa.UnOp)
	if !ok {
		return result
	}
	variable, ok := load.X.(*ssa.Alloc)
	if !ok || variable.Heap || isStruct(variable) {
		return result
	}
	stores := without(assignments(variable), func(store *ssa.Store) bool { return !reaches(store.Block(), ret.Block()) })
	switch {
	case len(stores) == 0:
		return ssa.NewConst(nil, load.Type())
	case len(stores) == 1 && precedes(stores[0], ret):
		return stores[0].Val
	}
	return result
}

// callee returns the only function that call can run, or nil.
func (ts *terms) callee(call *ssa.CallCommon) *ssa.Function {
	if fn := cmp.Or(ts.OnlyCallee(call), call.StaticCallee()); fn != nil {
		return code.Origin(fn)
	}
	return nil
}

// helper returns the callee if it is a helper.
func (ts *terms) helper(call *ssa.CallCommon) *ssa.Function {
	if fn := ts.callee(call); ts.isNear[fn] && len(fn.Blocks) > 0 && !ts.IsMember(fn) && !isSlices(fn) {
		return fn
	}
	return nil
}

func (ts *terms) bindCall(fn *ssa.Function, call *ssa.CallCommon) binding {
	return ts.bind(fn, ts.all(arguments(fn, call)))
}

// arguments returns what a call passes for each parameter of fn. A method value
// stands for its receiver.
func arguments(fn *ssa.Function, call *ssa.CallCommon) []ssa.Value {
	if len(call.Args) >= len(fn.Params) {
		return call.Args
	}
	receiver := call.Value
	if bound, ok := receiver.(*ssa.MakeClosure); ok {
		receiver = bound.Bindings[0]
	}
	return append([]ssa.Value{receiver}, call.Args...)
}

func (ts *terms) all(values []ssa.Value) []*term { return mapped(values, ts.of) }

// operands returns the arguments of a call, after the receiver if it has one.
func operands(call *ssa.CallCommon) []ssa.Value {
	if call.IsInvoke() {
		return append([]ssa.Value{call.Value}, call.Args...)
	}
	return call.Args
}
