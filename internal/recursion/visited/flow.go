package visited

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/scc"
)

// A flow holds the states of one function.
type flow struct {
	*Finder
	fn       *ssa.Function
	searches []search
	before   map[ssa.Instruction]state // each read, call and end of a block
	edges    map[edge]state
	exit     state // after any return
	outcomes map[outcome]state
	isSolved bool
	phiDepth int // of assumePhi
}

type edge struct{ from, to *ssa.BasicBlock }

func (fi *Finder) flow(fn *ssa.Function) *flow {
	f := fi.flows[fn]
	if f != nil {
		return f
	}
	f = &flow{Finder: fi, fn: fn, before: map[ssa.Instruction]state{}, edges: map[edge]state{}, outcomes: map[outcome]state{}}
	fi.flows[fn] = f
	f.searches = fi.searchesIn(fn)
	f.solve()
	for _, ret := range code.Returns(fn) {
		f.exit = f.exit.join(f.before[ret])
	}
	f.exit.writes = without(f.exit.writes, f.isPrivate)
	f.exit.writes = f.exit.writes[:min(len(f.exit.writes), maxWrites)]
	f.isSolved = true
	return f
}

// maxWrites is how many of a helper's writes its callers hear of. The helpers of
// a set make a few; one that makes hundreds is doing other work.
const maxWrites = 64

// isPrivate reports whether a write is to a variable or a set that the function makes.
func (f *flow) isPrivate(w write) bool {
	root := cmp.Or(w.cell.set(), w.cell).root()
	if is[*ssa.Alloc](root) {
		return root.value.Parent() == f.fn
	}
	return w.cell.word().op != opField && !is[*ssa.Parameter](root) && !is[*ssa.Global](root) && root.op != opElement
}

func (f *flow) solve() {
	blocks := f.fn.DomPreorder()
	starts := make([]state, len(blocks))
	starts[0].live = true
	for changed := true; changed; {
		changed = false
		for _, block := range blocks {
			s := starts[block.Index]
			for _, pred := range block.Preds {
				s = s.join(f.edges[edge{pred, block}])
			}
			starts[block.Index] = s
			for _, instr := range block.Instrs {
				if s.live {
					s = f.execute(s, instr)
				}
			}
			for n, next := range block.Succs {
				way := f.branch(s, block, n)
				changed = changed || way.sizes() != f.edges[edge{block, next}].sizes()
				f.edges[edge{block, next}] = way
			}
		}
	}
}

func (f *flow) execute(s state, instr ssa.Instruction) state {
	switch instr := instr.(type) {
	case *ssa.UnOp, *ssa.Lookup, *ssa.Return, *ssa.Jump, *ssa.If, *ssa.Defer, *ssa.Go:
		f.before[instr] = s
	case *ssa.Call:
		f.before[instr] = s
		return f.call(s, &instr.Call)
	case *ssa.RunDefers:
		for deferred := range code.Each[*ssa.Defer](f.fn) {
			if after := f.call(s, &deferred.Call); after.live && precedes(deferred, instr) {
				s = after
			} else if reaches(deferred.Block(), instr.Block()) {
				s = s.join(after)
			}
		}
	case *ssa.MapUpdate:
		return f.update(s, instr)
	case *ssa.Store:
		if !isInOwnStruct(instr.Addr) && !f.isPreparation(instr) {
			return f.store(s, instr)
		}
	}
	return s
}

func (f *flow) update(s state, update *ssa.MapUpdate) state {
	cell := f.apply(opElement, f.of(update.Map), f.of(update.Key))
	value := f.of(update.Value)
	s = f.write(s, f.apply(opHas, f.of(update.Map), f.of(update.Key)), f.one)
	if f.isFirstUse(update.Block(), cell) && value != f.zero && !isBool(update.Value.Type()) {
		return s.mark(write{cell, value}) // there was nothing to take back
	}
	return f.assign(s, cell, update.Value)
}

func (f *flow) store(s state, store *ssa.Store) state {
	cell := f.cellAt(store.Addr)
	value := f.of(store.Val)
	if f.isFirstUse(store.Block(), cell) && value.op != opWith {
		return s.mark(write{cell, value}) // there was nothing to take back
	}
	if cell.op == opElement && value.op != opConstant { // as in stack[top] = n
		s = s.mark(write{f.apply(opHas, cell.x, value), f.one})
	}
	return f.assign(s, cell, store.Val)
}

// isPreparation reports whether a store only gives something its first value.
func (f *flow) isPreparation(store *ssa.Store) bool {
	switch addr := store.Addr.(type) {
	case *ssa.Alloc:
		if f.of(store.Val) == f.cellAt(addr) || f.of(store.Val) == f.initial(addr) {
			return true
		}
	case *ssa.IndexAddr:
		if array, ok := addr.X.(*ssa.Alloc); ok && isUnnamed(array) {
			return true
		}
	}
	return false
}

// assign returns s after the value v is put in a cell.
func (f *flow) assign(s state, cell *term, v ssa.Value) state {
	value := f.of(v)
	if change, ok := v.(*ssa.BinOp); ok && f.of(change.X) == cell {
		switch change.Op {
		case token.OR:
			return f.write(s, f.apply(opBits, cell, f.of(change.Y)), f.of(change.Y))
		case token.AND_NOT:
			return f.write(s, f.apply(opBits, cell, f.of(change.Y)), f.zero)
		case token.SUB:
			value = f.zero // a count of visits is taken back
		}
	}
	value = f.doubt(value, v.Type())
	if value.op == opWith && value.base() == cell {
		return f.markAppended(s, value)
	}
	s = f.write(s, cell, value)
	for part := value; part.op == opStruct; part = part.x {
		s = s.mark(write{f.field(cell, part.field), f.doubt(f.field(value, part.field), part.field.Type())})
	}
	return s
}

// doubt makes a computed bool or error unknown, as it may well be false or nil.
func (ts *terms) doubt(value *term, t types.Type) *term {
	if value.op != opConstant && (isBool(t) || isError(t)) {
		return ts.unknown
	}
	return value
}

func (f *flow) write(s state, cell, value *term) state {
	if cell == f.unknown {
		return s
	}
	if f.isWatched(cell) {
		isTakenBack := value == f.zero && slices.ContainsFunc(s.marks, func(m write) bool { return m.cell == cell })
		s = s.mayWrite(write{cell, value})
		if isTakenBack {
			return s
		}
	}
	return s.mark(write{cell, value})
}

// markAppended marks what has been appended to each slice in a value.
func (ts *terms) markAppended(s state, value *term) state {
	switch value.op {
	case opWith:
		return ts.markAppended(s.mark(write{ts.apply(opHas, value.x, value.y), ts.one}), value.x)
	case opStruct:
		return ts.markAppended(ts.markAppended(s, value.x), value.y)
	case opNew:
		if rest := value.link(); rest != nil {
			s = s.mark(write{ts.apply(opHas, rest, value), ts.one})
		}
		return ts.markAppended(s, value.x)
	case opAddress:
		return ts.markAppended(s, value.x)
	}
	return s
}

func (f *flow) call(s state, call *ssa.CallCommon) state {
	if !f.MayReturn(call) {
		return state{}
	}
	fn := f.helper(call)
	if fn == nil {
		return f.callLibrary(s, call)
	}
	helper := f.flow(fn)
	if !helper.isSolved || !helper.exit.live {
		return s
	}
	b := f.bindCall(fn, call)
	marksThen := s.marks
	for _, w := range helper.exit.writes {
		if w, ok := f.translate(w, b); ok && f.isWatched(w.cell) {
			s = s.mayWrite(w)
		}
	}
	return f.learnFrom(s, helper.exit, b, marksThen)
}

// learnFrom adds the lookups and marks with which a helper has returned.
func (f *flow) learnFrom(s, exit state, b binding, marksThen []write) state {
	translate := func(l lookup) lookup { return lookup{f.substitute(l.cell, b), test{l.op, f.substitute(l.operand, b)}} }
	for _, l := range exit.lookups {
		s = s.learn(translate(l), marksThen)
	}
	for _, m := range exit.marks {
		if m, ok := f.translate(m, b); ok {
			s = s.mark(m)
		}
	}
	if len(s.either) == 0 {
		for _, l := range exit.either {
			s.either = union(s.either, []lookup{translate(l)})
		}
	}
	return s
}

// translate returns a callee's write in its caller's terms, unless it is to a
// flag of the caller's own copy of a struct.
func (ts *terms) translate(w write, b binding) (_ write, ok bool) {
	if flag := w.cell.word(); flag.op == opField && b[flag.x] != nil && b[flag.x].op == opNew {
		return w, false
	}
	w = write{ts.substitute(w.cell, b), ts.substitute(w.value, b)}
	return w, w.cell != ts.unknown
}

// reaches reports whether a path leads from one block to another.
func reaches(from, to *ssa.BasicBlock) bool {
	_, reached := scc.Build([]*ssa.BasicBlock{from}, func(b *ssa.BasicBlock) []*ssa.BasicBlock { return b.Succs })
	return slices.Contains(reached, to)
}

func isBool(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsBoolean != 0
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
