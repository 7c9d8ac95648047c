package depth

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// A flow follows one counter through one function.
type flow struct {
	*component
	flowKey
	offsets  map[ssa.Value]offset
	sites    map[ssa.CallInstruction]state
	edges    map[edge]state
	helpers  map[*ssa.Call]use
	changed  bool
	compares bool // it, or a helper, has a guard

	exit     state      // after any return
	outcomes [][2]state // for each result, when it is false or nil, and when not
	results  []offset
}

type edge struct{ from, to *ssa.BasicBlock }

type flowKey struct {
	fn     *ssa.Function
	source source
	dir    direction
}

// patience is how far an offset may fall in a loop before it is given up.
const patience = 4

func (c *component) flow(fn *ssa.Function, from source, dir direction) *flow {
	key := flowKey{fn, from, dir}
	if f := c.flows[key]; f != nil {
		return f
	}
	f := &flow{
		component: c, flowKey: key,
		offsets: map[ssa.Value]offset{},
		sites:   map[ssa.CallInstruction]state{},
		edges:   map[edge]state{},
		helpers: map[*ssa.Call]use{},
		exit:    entry(), // until it is known, a recursive call changes nothing
	}
	c.flows[key] = f
	if len(fn.Blocks) > 0 {
		f.summarize(f.solve())
	}
	return f
}

// solve returns the state at the end of each block.
func (f *flow) solve() []state {
	blocks := f.fn.DomPreorder()
	starts, ends := make([]state, len(blocks)), make([]state, len(blocks))
	falls := make([]int, len(blocks))
	starts[0] = entry()
	for f.changed = true; f.changed; {
		f.changed = false
		for _, block := range blocks {
			old := starts[block.Index]
			now := old
			for _, pred := range block.Preds {
				now = now.join(f.edges[edge{pred, block}])
			}
			if old.live() && !now.equal(old) {
				falls[block.Index]++
				if falls[block.Index] > patience {
					now = now.widen(old)
				}
			}
			f.changed = f.changed || !now.equal(old)
			starts[block.Index] = now
			now = f.executeAll(now, block.Instrs)
			if now.over && f.sets != nil && f.sets.HasFlip(block) {
				// Beyond the limit a visited set takes over, as in encoding/json.
				now.over = false
				now.checked = true
			}
			ends[block.Index] = now
			for n, next := range block.Succs {
				f.edges[edge{block, next}] = f.branch(now, block, n == 0)
			}
		}
	}
	return ends
}

// note records the offset of v, which can only fall.
func (f *flow) note(v ssa.Value, by offset) {
	old, seen := f.offsets[v]
	if seen && by >= old || !seen && by == lost && !hasField(v.Type(), f.source.field) {
		return
	}
	if seen && by < -patience {
		by = lost
	}
	f.offsets[v] = by
	f.changed = true
}

// before returns the state in which a call is made.
func (f *flow) before(site ssa.CallInstruction) state {
	if at, ok := f.sites[site]; ok {
		return at
	}
	return entry()
}

func (f *flow) executeAll(s state, instrs []ssa.Instruction) state {
	for _, instr := range instrs {
		if s.live() {
			s = f.execute(s, instr)
		}
	}
	return s
}

func (f *flow) execute(s state, instr ssa.Instruction) state {
	switch instr := instr.(type) {
	case *ssa.Store:
		if cell, ok := f.cellAt(instr.Addr); ok {
			return s.with(cell, f.measure(s, instr.Val))
		}
	case *ssa.Defer:
		f.sites[instr] = s
		if helper, cell := f.helper(s, &instr.Call); helper != nil && cell == nil && helper.exit.live() {
			if by := helper.exit.cells[nil]; by == lost {
				s.restored = true
			} else {
				s.deferred = s.deferred.plus(by)
			}
		}
	case *ssa.Go:
		f.sites[instr] = s
	case *ssa.Call:
		f.sites[instr] = s
		return f.call(s, instr)
	case *ssa.Alloc:
		return s.with(instr, lost)
	case ssa.Value:
		f.note(instr, f.evaluate(s, instr))
	}
	return s
}

// cellAt returns the cell that addr points to: a local variable, or nil for
// the counter itself. A struct that has the counter as a field stands for it.
func (f *flow) cellAt(addr ssa.Value) (cell ssa.Value, ok bool) {
	if field, ok := addr.(*ssa.FieldAddr); ok && f.source.field != nil && sourceAt(field) == f.source {
		addr = field.X
	}
	if _, pointer := addr.Type().Underlying().(*types.Pointer); !pointer {
		return nil, false
	}
	holds := hasField(addr.Type(), f.source.field)
	switch addr.(type) {
	case *ssa.Alloc:
		return addr, holds || canCount(code.Pointee(addr.Type()))
	case *ssa.Call, *ssa.Extract:
		if holds && isMade(addr) {
			return addr, true
		}
	}
	return nil, holds || addr == f.source.value || f.source.value != nil && spilled(addr) == f.source.value
}

// spilled returns the parameter that v is read from, if a literal captures it.
func spilled(v ssa.Value) ssa.Value {
	if local, ok := sourceOf(v).value.(*ssa.Alloc); ok && local != v {
		for _, param := range local.Parent().Params {
			if param.Pos() == local.Pos() {
				return param
			}
		}
	}
	return nil
}

// isMade reports whether v is the result of a function that returns a new struct.
func isMade(v ssa.Value) bool {
	call, n := code.ResultOf(v)
	if call == nil || code.BodyOf(&call.Call) == nil {
		return false
	}
	return slices.ContainsFunc(code.Returns(code.BodyOf(&call.Call)), func(ret *ssa.Return) bool {
		_, made := ret.Results[n].(*ssa.Alloc)
		return made
	})
}

// measure returns the offset of a number, of the length of a slice, or of the
// counter that a struct or pointer holds.
func (f *flow) measure(s state, v ssa.Value) offset {
	if v == nil {
		return lost
	}
	if cell, ok := f.cellAt(v); ok {
		if _, stored := s.cells[cell]; !stored {
			return f.offsetOf(v)
		}
		if cell == nil && f.isNeighbor(v) {
			return lost
		}
		return s.cells[cell]
	}
	if _, param := v.(*ssa.Parameter); v == f.source.value || param && hasField(v.Type(), f.source.field) {
		return 0
	}
	return f.offsetOf(v)
}

func (f *flow) offsetOf(v ssa.Value) offset {
	if by, ok := f.offsets[v]; ok {
		return by
	}
	return lost
}

// isNeighbor reports whether v was read out of another struct of its own type,
// and so has a counter of its own that this function does not set.
func (f *flow) isNeighbor(v ssa.Value) bool {
	for part := v; ; {
		switch from := part.(type) {
		case *ssa.UnOp:
			part = from.X
		case *ssa.IndexAddr:
			part = from.X
		case *ssa.FieldAddr:
			if !hasField(from.X.Type(), f.source.field) {
				return false
			}
			return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
				field, ok := use.(*ssa.FieldAddr)
				return ok && sourceAt(field) == f.source
			})
		default:
			return false
		}
	}
}

func (f *flow) evaluate(s state, v ssa.Value) offset {
	switch v := v.(type) {
	case *ssa.UnOp:
		if cell, ok := f.cellAt(v.X); ok && v.Op == token.MUL {
			if _, stored := s.cells[cell]; stored {
				return s.cells[cell]
			}
			return f.offsetOf(cell)
		}
	case *ssa.Field:
		if sourceOf(v) == f.source {
			return f.measure(s, v.X)
		}
	case *ssa.Convert:
		return f.measure(s, v.X)
	case *ssa.ChangeType:
		return f.measure(s, v.X)
	case *ssa.Slice:
		if v.Low == nil && v.High != nil {
			return f.measure(s, v.High)
		}
	case *ssa.BinOp:
		switch v.Op {
		case token.ADD:
			return max(f.measure(s, v.X).plus(f.amount(v.Y, +1)), f.measure(s, v.Y).plus(f.amount(v.X, +1)))
		case token.SUB:
			return f.measure(s, v.X).plus(f.amount(v.Y, -1))
		}
	case *ssa.Extract:
		return f.result(code.ResultOf(v))
	case *ssa.Phi:
		var ways []offset
		for n, incoming := range v.Edges {
			if way := f.edges[edge{v.Block().Preds[n], v.Block()}]; way.live() {
				ways = append(ways, f.measure(way, incoming))
			}
		}
		return leastOr(lost, ways)
	}
	return lost
}

// amount returns the offset that adding or subtracting a constant makes.
func (f *flow) amount(v ssa.Value, sign direction) offset {
	if c, ok := v.(*ssa.Const); ok && c.Value != nil && c.Value.Kind() == constant.Int {
		if n, exact := constant.Int64Val(c.Value); exact && -1<<20 < n && n < 1<<20 {
			return offset(int(n) * int(sign*f.dir))
		}
	}
	return lost
}
