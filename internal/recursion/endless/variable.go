package endless

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// variable returns the address of a global, or of a local of an enclosing
// function. All the literals that capture one local get the same term.
func (t *tracer) variable(v ssa.Value) *term {
	for {
		free, ok := v.(*ssa.FreeVar)
		if !ok {
			break
		}
		made := makerOf(free.Parent())
		if made == nil {
			break
		}
		v = made.Bindings[slices.Index(free.Parent().FreeVars, free)]
	}
	return t.intern(term{kind: variable, ref: v, atEntry: true, nonNil: true})
}

// makerOf returns the instruction that makes a closure of the literal fn.
func makerOf(fn *ssa.Function) *ssa.MakeClosure {
	if uses := fn.Referrers(); uses != nil {
		for _, use := range *uses {
			if made, ok := use.(*ssa.MakeClosure); ok && made.Fn == fn {
				return made
			}
		}
	}
	return nil
}

// fixedValue returns what a variable holds whenever the root runs, if that
// does not depend on the state of memory.
func (t *tracer) fixedValue(addr *term, typ types.Type) *term {
	val, ok := t.fixed[addr]
	if ok {
		return val
	}
	t.fixed[addr] = nil // while its value is worked out
	if store := t.lastStore(addr.ref); store != nil {
		if isSpill(store) {
			val = t.initial(addr, typ)
		} else {
			val = t.staticValue(store.Val)
		}
	}
	if global, ok := addr.ref.(*ssa.Global); ok && val == nil && global.Object() != nil {
		if _, ok := t.sketch.facade(global.Object().(*types.Var)); ok {
			val = t.intern(term{kind: facade, ref: global, nonNil: true})
		}
	}
	t.fixed[addr] = val
	return val
}

// homeField returns the address of the field that the root is assigned to, if
// that is the only assignment to such a field, and is made through a variable
// that never changes.
func (t *tracer) homeField() *term {
	made := makerOf(t.root)
	if made == nil || len(*made.Referrers()) != 1 {
		return nil
	}
	store, ok := (*made.Referrers())[0].(*ssa.Store)
	if !ok {
		return nil
	}
	addr, ok := store.Addr.(*ssa.FieldAddr)
	if !ok || pointee(addr.X.Type()) == nil || !is[*types.Struct](pointee(addr.X.Type())) {
		return nil
	}
	field := pointee(addr.X.Type()).Underlying().(*types.Struct).Field(addr.Field)
	if t.sketch.assignments[field.Origin()] != 1 || !t.isOwn(field) {
		return nil
	}
	switch base := addr.X.(type) {
	case *ssa.Alloc:
		return t.fieldOf(t.variable(base), addr.Field, field.Name())
	case *ssa.UnOp:
		if cell, ok := base.X.(*ssa.Alloc); ok && len(t.storesTo(cell)) == 1 {
			return t.fieldOf(t.initial(t.variable(cell), base.Type()), addr.Field, field.Name())
		}
	}
	return nil
}

// isOwn reports whether no other package can assign to obj.
func (p *program) isOwn(obj types.Object) bool {
	return obj.Pkg() == p.pkg.Pkg && (!obj.Exported() || obj.Pkg().Name() == "main")
}

// isSpill reports whether store gives a captured parameter its value.
func isSpill(store *ssa.Store) bool {
	param, ok := store.Val.(*ssa.Parameter)
	return ok && store.Addr.Pos() == param.Pos()
}

// lastStore returns the assignment to v that no other can follow: the only
// one, or one that assigns the root itself after all the others.
func (t *tracer) lastStore(v ssa.Value) *ssa.Store {
	stores := t.storesTo(v)
	if len(stores) == 1 {
		return stores[0]
	}
	if !t.spend(len(stores)) {
		return nil
	}
	i := slices.IndexFunc(stores, func(store *ssa.Store) bool { return functionIn(store.Val) == t.root })
	if i < 0 || t.root.Parent() == nil {
		return nil
	}
	for _, other := range stores {
		if other != stores[i] && !t.precedes(other, stores[i]) {
			return nil
		}
	}
	return stores[i]
}

func functionIn(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.MakeClosure:
		return v.Fn
	case *ssa.ChangeType:
		return functionIn(v.X)
	case *ssa.MakeInterface:
		return functionIn(v.X)
	}
	return v
}

// precedes reports whether a, if it runs at all, runs before b.
func (t *tracer) precedes(a, b *ssa.Store) bool {
	if a.Parent() != b.Parent() {
		return a.Parent() == t.pkg.Func("init")
	}
	if _, local := a.Addr.(*ssa.Alloc); !local {
		return false // the function may run again
	}
	if a.Block() == b.Block() {
		return slices.Index(a.Block().Instrs, ssa.Instruction(a)) < slices.Index(a.Block().Instrs, ssa.Instruction(b))
	}
	return !t.blockLeadsTo(b.Block(), a.Block())
}

// storesTo returns all the assignments to a variable, or nil if some may be
// out of sight.
func (p *program) storesTo(v ssa.Value) []*ssa.Store {
	stores, ok := p.stores[v]
	if ok {
		return stores
	}
	switch v := v.(type) {
	case *ssa.Alloc:
		stores, _ = localStores(v)
	case *ssa.Global:
		stores = p.globalStores(v)
	}
	p.stores[v] = stores
	return stores
}

// localStores returns the assignments to a local variable, unless its address
// goes anywhere but into a closure.
func localStores(cell ssa.Value) (stores []*ssa.Store, ok bool) {
	for _, use := range *cell.Referrers() {
		switch use := use.(type) {
		case *ssa.UnOp:
		case *ssa.Store:
			if use.Addr != cell {
				return nil, false
			}
			stores = append(stores, use)
		case *ssa.MakeClosure:
			free := use.Fn.(*ssa.Function).FreeVars[slices.Index(use.Bindings, cell)]
			inner, ok := localStores(free)
			if !ok {
				return nil, false
			}
			stores = append(stores, inner...)
		default:
			return nil, false
		}
	}
	return stores, true
}

func (p *program) globalStores(global *ssa.Global) []*ssa.Store {
	obj := global.Object()
	if !p.sketch.holdsCode(obj) || !p.isOwn(obj) {
		return nil
	}
	if named, ok := types.Unalias(obj.Type()).(*types.Named); ok && !types.IsInterface(named) {
		for method := range named.Methods() {
			if pointee(method.Signature().Recv().Type()) != nil {
				return nil // calling it takes the address
			}
		}
	}
	want := p.sketch.assignments[obj]
	if id, ok := p.sketch.byObject[obj]; ok && p.sketch.nodes[id].owner != nil {
		want++
	}
	if stores := p.allGlobalStores()[global]; len(stores) == want {
		return stores
	}
	return nil
}

func (p *program) allGlobalStores() map[*ssa.Global][]*ssa.Store {
	if p.globals != nil {
		return p.globals
	}
	p.globals = map[*ssa.Global][]*ssa.Store{}
	for _, fn := range p.functions {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if store, ok := instr.(*ssa.Store); ok {
					if global, ok := store.Addr.(*ssa.Global); ok {
						p.globals[global] = append(p.globals[global], store)
					}
				}
			}
		}
	}
	return p.globals
}

// staticValue returns a term for a function, a logger, or an interface of known
// type, that was made outside the trace. For anything else it returns nil.
func (t *tracer) staticValue(v ssa.Value) *term {
	switch v := v.(type) {
	case *ssa.Function:
		return t.closure(v, nil)
	case *ssa.ChangeType:
		return t.staticValue(v.X)
	case *ssa.UnOp:
		if global, ok := v.X.(*ssa.Global); ok {
			return t.fixedValue(t.variable(global), v.Type())
		}
	case *ssa.Call:
		return t.staticKeeper(v)
	case *ssa.MakeInterface:
		held := t.staticValue(v.X)
		if held == nil {
			_, allocated := v.X.(*ssa.Alloc)
			held = t.unique(term{kind: unknown, nonNil: allocated})
		}
		return t.box(held, v.X.Type())
	case *ssa.MakeClosure:
		bindings := make([]*term, len(v.Bindings))
		for i, bound := range v.Bindings {
			bindings[i] = t.unknown()
			if !isWrapper(v.Fn.(*ssa.Function)) {
				bindings[i] = t.variable(bound)
			}
		}
		return t.closure(v.Fn, bindings)
	}
	return nil
}

// staticKeeper returns the logger or handler that a call makes, or nil.
func (t *tracer) staticKeeper(call *ssa.Call) *term {
	known := t.calledBehavior(call)
	h := known.Handoff
	if known.Effect&holds != 0 && isLogger(call.Type()) {
		h = handoff{Keeps: true, Value: 1}
	}
	if !h.Keeps || h.Value == 0 || h.Spread {
		return nil
	}
	args := make([]operand, h.Value)
	arg := call.Call.Args[h.Value-1]
	args[h.Value-1] = operand{cmp.Or(t.staticValue(arg), t.unknown()), arg.Type()}
	if constant, ok := arg.(*ssa.Const); ok {
		args[h.Value-1].val = t.value(constant)
	}
	return t.keep(h, nonNil, args)
}

// calledBehavior returns the row of the library function that a call names, if any.
func (p *program) calledBehavior(call *ssa.Call) behavior {
	if fn := call.Call.StaticCallee(); fn != nil && objectOf(fn) != nil && !isWrapper(fn) && p.sketch.isLibrary(objectOf(fn)) {
		return p.sketch.foreign(objectOf(fn))
	}
	return behavior{}
}
