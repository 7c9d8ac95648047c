package endless

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A frame is one call that the tracer follows.
type frame struct {
	fn        *ssa.Function
	caller    *frame
	depth     int
	call      hop // the call that it is making
	callbacks int // how many sites that call has met
	values    map[ssa.Value]*term
	arrivals  map[*ssa.BasicBlock][]arrival
	loops     map[*ssa.BasicBlock]*loop
	returns   []arrival
	deferred  []deferral
}

// An arrival is a path that enters a block, or that returns.
type arrival struct {
	position
	from   *ssa.BasicBlock
	result *term
}

type deferral struct {
	instr *ssa.Defer
	at    *point
}

// A loop is traced once, for any turn.
type loop struct {
	head      position
	turn      *term // stands for the number of the turn
	firstCond int
	start     int // the clock at its head
}

// loopWrites holds what earlier attempts saw a loop write.
type loopWrites struct {
	seen   map[writeClass]bool
	writes []*memory
}

type writeClass struct {
	root ssa.Value
	kind kind
	text string
	typ  types.Type
}

// run follows a call of fn and returns its result.
func (t *tracer) run(fn *ssa.Function, args, bindings []*term) *term {
	order := t.blockOrder(fn)
	if order == nil || len(args) != len(fn.Params) || len(bindings) != len(fn.FreeVars) {
		t.exit()
		return t.unknown()
	}
	f := &frame{
		fn: fn, caller: t.frame,
		values:   map[ssa.Value]*term{},
		arrivals: map[*ssa.BasicBlock][]arrival{order[0]: {{position: t.position}}},
	}
	if f.caller != nil {
		f.depth = f.caller.depth + 1
	}
	for n, param := range fn.Params {
		f.values[param] = args[n]
	}
	for n, free := range fn.FreeVars {
		f.values[free] = bindings[n]
	}
	t.frame = f
	for _, block := range order {
		if !t.spend(1) {
			break
		}
		if len(f.arrivals[block]) > 0 {
			t.runBlock(block)
		}
	}
	t.frame = f.caller
	conds := t.gather(f.returns)
	if t.at == nil {
		return t.unknown()
	}
	return t.choose(f.returns, conds, fn.Signature.Results())
}

func (t *tracer) gather(arrivals []arrival) []*term {
	ways := make([]position, len(arrivals))
	for i, a := range arrivals {
		ways[i] = a.position
	}
	return t.meet(ways)
}

// choose merges the results of a function's returns, each on its own.
func (t *tracer) choose(returns []arrival, conds []*term, results *types.Tuple) *term {
	merged := make([]*term, results.Len())
	for n := range merged {
		options := make([]*term, len(returns))
		for i, r := range returns {
			options[i] = t.part(r.result, n, results.At(n).Type())
		}
		merged[n] = t.choice(options, conds)
	}
	if len(merged) == 1 {
		return merged[0]
	}
	return t.record(merged...)
}

func (t *tracer) runBlock(block *ssa.BasicBlock) {
	arrivals := t.frame.arrivals[block]
	conds := t.gather(arrivals)
	var l *loop
	if slices.ContainsFunc(block.Preds, block.Dominates) {
		l = t.enterLoop(block)
	}
	var edge map[*ssa.BasicBlock]int
	for _, instr := range block.Instrs {
		if t.at == nil || !t.spend(1) {
			return
		}
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			t.execute(instr)
			continue
		}
		if edge == nil {
			edge = make(map[*ssa.BasicBlock]int, len(block.Preds))
			for i, pred := range block.Preds {
				edge[pred] = i
			}
		}
		options := make([]*term, len(arrivals))
		for i, a := range arrivals {
			options[i] = t.value(phi.Edges[edge[a.from]])
		}
		val := t.choice(options, conds)
		if l != nil {
			val = t.unique(term{kind: carried, args: []*term{val}, deps: []*term{l.turn}})
		}
		t.frame.values[phi] = val
	}
}

// jump takes the path at way from one block to the next.
func (t *tracer) jump(way position, from, to *ssa.BasicBlock) {
	switch {
	case way.at == nil:
	case to.Dominates(from):
		t.repeatLoop(way, from, to)
	default:
		t.frame.arrivals[to] = append(t.frame.arrivals[to], arrival{position: way, from: from})
	}
}

// enterLoop forgets the memory that earlier turns may have written.
func (t *tracer) enterLoop(head *ssa.BasicBlock) *loop {
	if known := t.loopWrites[head]; known != nil && t.spend(len(known.writes)) {
		for _, m := range known.writes {
			t.forget(m)
		}
	}
	t.at = t.advance(t.at)
	l := &loop{head: t.position, turn: t.unique(term{kind: carried}), firstCond: len(t.conds), start: t.clock}
	if t.frame.loops == nil {
		t.frame.loops = map[*ssa.BasicBlock]*loop{}
	}
	t.frame.loops[head] = l
	return l
}

// forget overwrites all that is in the class of the write m.
func (t *tracer) forget(m *memory) {
	if m.kind == scrambled {
		t.scramble()
		return
	}
	switch root := rootOf(m.addr); {
	case root.kind == object && !isInstruction(root.ref):
		t.scramble()
	case root.kind == object:
		if current := t.objects[root.ref]; current != nil {
			t.smear(current, t.unknown())
		}
	case root.kind == variable:
		t.smear(root, t.unknown())
	case m.addr.kind == fieldOf:
		t.store(t.fieldOf(t.unknown(), m.addr.n, m.addr.text), t.unknown(), m.typ)
	case m.addr.kind == elemOf:
		t.store(t.elemOf(t.unknown(), t.anyIndex(), m.addr.text), t.unknown(), m.typ)
	default:
		t.store(t.unknown(), t.unknown(), m.typ)
	}
}

func isInstruction(v ssa.Value) bool {
	_, ok := v.(ssa.Instruction)
	return ok
}

// repeatLoop takes a back edge: what the loop carries now depends on all that
// happened in the turn.
func (t *tracer) repeatLoop(way position, from, head *ssa.BasicBlock) {
	l := t.frame.loops[head]
	way.at.next = append(way.at.next, l.head.at)
	l.turn.deps = t.conds[l.firstCond:]
	edge := slices.Index(head.Preds, from)
	for _, instr := range head.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok {
			val := t.frame.values[phi]
			val.deps = append(val.deps, t.value(phi.Edges[edge]))
		}
	}
	if t.loopWrites[head] == nil {
		t.loopWrites[head] = &loopWrites{seen: map[writeClass]bool{}}
	}
	t.noteWrites(t.loopWrites[head], way.mem, l.start, map[*memory]bool{})
}

func (t *tracer) noteWrites(known *loopWrites, m *memory, since int, visited map[*memory]bool) {
	for ; m != nil && m.time > since && !visited[m] && t.spend(1); m = m.prev {
		visited[m] = true
		var class writeClass
		switch m.kind {
		case meeting:
			for _, way := range m.ways {
				t.noteWrites(known, way, since, visited)
			}
			continue
		case stored, smeared:
			root := rootOf(m.addr)
			if root.kind == object && root.n > since {
				continue // made anew in every turn
			}
			class = writeClass{kind: m.addr.kind, text: m.addr.text, typ: m.typ}
			if root.kind == object || root.kind == variable {
				class = writeClass{root: root.ref, kind: root.kind}
			}
		}
		if !known.seen[class] {
			known.seen[class] = true
			known.writes = append(known.writes, m)
			t.stale = true
		}
	}
}

func (t *tracer) leave(ret *ssa.Return) {
	results := t.values(ret.Results)
	f := t.frame
	// A library goes on with the result of some hooks, unless it comes with an error.
	if f.caller == nil && (len(results) == 1 || len(results) == 2 && results[1].kind == zero) {
		t.startCall(ret.Pos())
		t.followSequel(resultRows, handoff{Value: 1}, operand{results[0], ret.Results[0].Type()})
	}
	if t.at != nil && f.caller == nil {
		t.escaped()
	}
	if t.at != nil {
		f.returns = append(f.returns, arrival{position: t.position, result: t.record(results...)})
	}
}

// runDeferred makes the deferred calls, last first.
func (t *tracer) runDeferred() {
	for _, d := range slices.Backward(t.frame.deferred) {
		switch {
		case t.at == nil || !t.spend(1):
			return
		case t.commonDominator(d.at, t.at) == d.at:
			t.call(&d.instr.Call)
		case t.leadsTo(d.at, t.at):
			fork := t.commonDominator(d.at, t.at)
			wasDeferred := t.unique(term{kind: choice, deps: slices.Clip(t.conds[fork.firstCond:])})
			t.when(wasDeferred, func() { t.call(&d.instr.Call) })
		}
	}
}

// leadsTo reports whether the trace has a path from one point to another.
func (t *tracer) leadsTo(from, to *point) bool {
	t.spend(len(t.points))
	return reached(t.graph(false), []int32{int32(from.id)})[to.id]
}

func (t *tracer) startCall(pos token.Pos) {
	t.frame.call = hop{fn: t.frame.fn, pos: pos}
	t.frame.callbacks = 0
}
