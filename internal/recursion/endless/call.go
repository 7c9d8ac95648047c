package endless

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// An operand is a value with its static type.
type operand struct {
	val *term
	typ types.Type
}

func (t *tracer) call(call *ssa.CallCommon) *term {
	t.startCall(call.Pos())
	args := make([]operand, len(call.Args))
	for i, arg := range call.Args {
		args[i] = operand{t.value(arg), arg.Type()}
	}
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		return t.builtin(builtin.Name(), args)
	}
	target := operand{t.value(call.Value), call.Value.Type()}
	switch {
	case t.probing && target.val.kind == input && !call.IsInvoke():
		t.reach(site{handoff: handoff{Codec: "call", Value: target.val.n + 1}})
	case t.probing && target.val.kind == input && call.Method.Exported() && !t.sketch.isLibrary(call.Method):
		t.reach(site{handoff: handoff{Codec: "call", Value: target.val.n + 1, Method: call.Method.Name()}})
	case call.IsInvoke():
		return t.callMethod(target, call.Method, args)
	case target.val.kind == closure:
		return t.callFunction(target.val.ref.(*ssa.Function), args, target.val.args)
	case target.val.kind == facade:
		return t.callFacade(target.val.ref.(*ssa.Global).Object().(*types.Var), args)
	case target.val.kind == input && target.val.n == 1:
		if result, ok := t.followSequel(callbackRows, handoff{Data: 1, Value: 2}, append([]operand{target}, args...)...); ok {
			return result
		}
	}
	t.exit()
	return t.unknown()
}

// dynamic returns what an interface is known to hold.
func (o operand) dynamic() (operand, bool) {
	if o.val.kind != box || isTypeParam(o.val.typ) {
		return o, false
	}
	return operand{o.val.args[0], o.val.typ}, true
}

// callMethod calls the method of recv that has the name of method.
func (t *tracer) callMethod(recv operand, method *types.Func, args []operand) *term {
	for t.spend(1) {
		if types.IsInterface(recv.typ) {
			held, known := recv.dynamic()
			if !known {
				t.dereference(recv.val)
				if flag := t.stateFlag(recv, method, args); flag != nil {
					return flag
				}
				if !t.sketch.isLibrary(method) {
					break
				}
				return t.callForeign(method, append([]operand{recv}, args...))
			}
			recv = held
		}
		found, path, _ := types.LookupFieldOrMethod(recv.typ, false, method.Pkg(), method.Name())
		concrete, ok := found.(*types.Func)
		if !ok {
			break
		}
		for _, n := range path[:len(path)-1] {
			recv = t.embedded(recv, n)
		}
		if types.IsInterface(recv.typ) {
			method = concrete
			continue
		}
		if owner := pointee(recv.typ); owner != nil && pointee(concrete.Signature().Recv().Type()) == nil {
			t.dereference(recv.val)
			recv = operand{t.load(t.mem, recv.val, owner), owner}
		}
		args = append([]operand{recv}, args...)
		if concrete.Pkg() != t.pkg.Pkg {
			return t.callForeign(concrete, args)
		}
		if fn := t.pkg.Prog.FuncValue(concrete.Origin()); fn != nil {
			return t.callFunction(fn, args, nil)
		}
		break
	}
	t.exit()
	return t.unknown()
}

// embedded selects field n of a struct, or of the struct that o points to, as
// a method call does.
func (t *tracer) embedded(o operand, n int) operand {
	owner := pointee(o.typ)
	if owner == nil {
		typ := o.typ.Underlying().(*types.Struct).Field(n).Type()
		return operand{t.part(o.val, n, typ), typ}
	}
	t.dereference(o.val)
	field := owner.Underlying().(*types.Struct).Field(n)
	addr := t.fieldOf(o.val, n, field.Name())
	if pointee(field.Type()) != nil || types.IsInterface(field.Type()) {
		return operand{t.load(t.mem, addr, field.Type()), field.Type()}
	}
	return operand{addr, types.NewPointer(field.Type())}
}

// fullEffect adds to a known effect that of the package's methods which the function may call.
func (t *tracer) fullEffect(known behavior) effect {
	e := known.Effect
	for name := range strings.FieldsSeq(known.Calls) {
		e |= t.othersEffect(name)
	}
	return e
}

// othersEffect is what the package's methods of this name, or this key of a
// hook, may do. The root is left out.
func (t *tracer) othersEffect(name string) effect {
	return t.sketch.methodEffect(name, t.nodeOf(t.root))
}

func (t *tracer) callFunction(fn *ssa.Function, args []operand, bindings []*term) *term {
	if t.at == nil {
		return t.unknown()
	}
	if isWrapper(fn) {
		return t.follow(fn, args, bindings)
	}
	written := origin(fn)
	if obj := objectOf(written); obj != nil && obj.Pkg() != t.pkg.Pkg {
		return t.callForeign(obj, args)
	}
	if strings.HasPrefix(fn.Synthetic, "instantiation wrapper") {
		fn = written
	}
	if t.stopsAt(written) {
		if t.reach(site{callee: written, args: valuesOf(args), bindings: bindings}) {
			return t.unknown()
		}
	} else if len(fn.Blocks) > 0 && !t.frame.runs(written) && t.worthFollowing(written, args) {
		return t.follow(fn, args, bindings)
	}
	if len(bindings) > 0 {
		return t.callOpaque(nil, t.effectOf(written)|varies|faults, args)
	}
	return t.callOpaque(objectOf(written), t.effectOf(written)|faults, args)
}

// worthFollowing reports whether a call may lead back to the root, or else is
// close enough to it for the details of what it does to matter.
func (t *tracer) worthFollowing(fn *ssa.Function, args []operand) bool {
	id := t.nodeOf(fn)
	switch {
	case t.frame.depth >= maxCallDepth || len(fn.Blocks)*fuelPerBlock > t.fuel:
		return false
	case id == noNode || t.near[id] || t.probing:
		return true
	case t.sameComponent(fn, t.root):
		return t.frame.depth < helperDepth && fn.Signature.Recv() == nil && slices.ContainsFunc(args, operand.mayHoldCode)
	case t.effectOf(fn)&exits == 0:
		return t.frame.depth < helperDepth
	}
	// What makes it seem to exit may be a call of something that is known here.
	return fn.Parent() != nil || slices.ContainsFunc(args, operand.mayHoldCode)
}

func (o operand) mayHoldCode() bool { return o.val.mayHoldCode() }

func (t *term) mayHoldCode() bool {
	return t.kind == closure || t.kind == box || t.kind == input && is[*types.Signature](t.typ) ||
		rootOf(t).links || t.kind == record && slices.ContainsFunc(t.args, (*term).mayHoldCode)
}

func (f *frame) runs(fn *ssa.Function) bool {
	return f != nil && (origin(f.fn) == fn || f.caller.runs(fn))
}

// follow traces a call. One that can exit and leads to no site ends the path
// whatever its arguments are: whoever wrote it meant it as a way out.
func (t *tracer) follow(fn *ssa.Function, args []operand, bindings []*term) *term {
	exits := t.exits
	sites := len(t.sites)
	result := t.run(fn, valuesOf(args), bindings)
	if t.exits > exits && len(t.sites) == sites {
		t.exit()
	}
	return result
}

// callForeign calls a function of another package.
func (t *tracer) callForeign(fn *types.Func, args []operand) *term {
	known := t.sketch.foreign(fn)
	e := t.fullEffect(known)
	for _, arg := range args {
		if is[*types.Signature](arg.typ) && arg.val.kind != zero {
			e |= t.callbackEffect(arg.val)
		}
	}
	if known.Handoff.Codec != "" {
		return t.handOff(route{entry: fn, handoff: known.Handoff}, e, args)
	}
	if t.sketch.isLibrary(fn) && fn.Signature().Recv() != nil && pointee(args[0].typ) != nil {
		t.dereference(args[0].val)
	}
	return t.callOpaque(fn, e, args)
}

func (t *tracer) callbackEffect(fn *term) effect {
	if fn.kind != closure {
		return anything
	}
	return t.effectOf(origin(fn.ref.(*ssa.Function))) | varies | faults
}

func (t *tracer) allContents(args []operand) []*term {
	all := make([]*term, len(args))
	for i, arg := range args {
		all[i] = t.contents(arg.val, arg.typ, 0)
	}
	return all
}

func valuesOf(args []operand) []*term {
	vals := make([]*term, len(args))
	for i, arg := range args {
		vals[i] = arg.val
	}
	return vals
}
