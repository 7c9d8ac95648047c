package depth

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// byValue is the cell of a helper that is given the counter's value, which it
// can test but not change.
var byValue ssa.Value = new(ssa.Alloc)

// helper returns the flow of the counter through the function that call runs,
// and the cell that is the counter there.
func (f *flow) helper(s state, call *ssa.CallCommon) (helper *flow, cell ssa.Value) {
	fn := code.BodyOf(call)
	if fn == nil || !f.inReach[fn] || len(fn.Params) != len(call.Args) {
		return nil, nil
	}
	for n, arg := range call.Args {
		cell, points := f.cellAt(arg)
		if !points {
			cell = byValue
		}
		if hasField(arg.Type(), f.source.field) {
			if !f.involved[fn] {
				return nil, nil
			}
			return f.flow(fn, f.source, f.dir), cell
		}
		if f.measure(s, arg) != lost && (points || !f.isMember(fn)) {
			return f.flow(fn, source{value: fn.Params[n]}, f.dir), cell
		}
	}
	if made, ok := call.Value.(*ssa.MakeClosure); ok {
		if n := slices.Index(made.Bindings, f.source.value); n >= 0 {
			return f.flow(fn, source{value: fn.FreeVars[n]}, f.dir), nil
		}
	}
	if f.source.isShared() && f.involved[fn] {
		return f.flow(fn, f.source, f.dir), nil
	}
	return nil, nil
}

// A use is a call of a helper.
type use struct {
	*flow
	cell  ssa.Value
	given offset // of the counter that the helper starts with
}

func (f *flow) call(s state, call *ssa.Call) state {
	args := call.Call.Args
	switch {
	case code.IsBuiltin(call, "len"):
		f.note(call, f.measure(s, args[0]))
	case code.IsBuiltin(call, "append"):
		f.note(call, f.measure(s, args[0]).plus(f.appended(args[1])))
	case !f.mayReturn(&call.Call):
		return state{}
	}
	helper, cell := f.helper(s, &call.Call)
	if helper == nil || !helper.exit.live() {
		return s
	}
	u := use{helper, cell, f.handed(s, args)}
	if n := slices.IndexFunc(helper.fn.Params, func(p *ssa.Parameter) bool { return helper.source.value == p }); n >= 0 {
		u.given = f.measure(s, args[n])
	}
	f.helpers[call] = u
	f.compares = f.compares || helper.compares
	if len(helper.results) == 1 {
		f.note(call, f.result(call, 0))
	}
	return u.after(s, helper.exit)
}

// after returns s as it is once the helper has returned in the state exit.
func (u use) after(s, exit state) state {
	if u.given != lost {
		s.add(exit.verdict)
	}
	if u.cell == byValue {
		return s
	}
	return s.with(u.cell, u.given.plus(u.net(exit)))
}

// net is what the helper adds to the counter. A function of the cycle is taken
// to undo no more than its own steps.
func (u use) net(exit state) offset {
	by := exit.cells[nil]
	if u.isMember(u.fn) && by != lost {
		return max(by, 0)
	}
	return by
}

// appended returns the offset that appending the slice v makes.
func (f *flow) appended(v ssa.Value) offset {
	if slice, ok := v.(*ssa.Slice); ok && f.dir > 0 {
		if array, ok := code.Pointee(slice.X.Type()).Underlying().(*types.Array); ok && slice.Low == nil && slice.High == nil {
			return offset(array.Len())
		}
	}
	return lost
}

// result returns the offset of result n of a call.
func (f *flow) result(call *ssa.Call, n int) offset {
	u, ok := f.helpers[call]
	if !ok || n >= len(u.results) {
		return lost
	}
	if u.source.field == nil && hasField(u.fn.Signature.Results().At(n).Type(), f.source.field) {
		return u.given // a constructor that is given the counter
	}
	return u.given.plus(u.results[n])
}

// summarize records what callers need to know, given the state at the end of
// each block.
func (f *flow) summarize(ends []state) {
	count := f.fn.Signature.Results().Len()
	var exit state
	outcomes := make([][2]state, count)
	offsets := make([][]offset, count)
	for _, ret := range code.Returns(f.fn) {
		s := ends[ret.Block().Index]
		if !s.live() {
			continue
		}
		exit = exit.join(s.returned())
		for n, result := range ret.Results {
			result = code.Stored(result)
			if !s.over {
				offsets[n] = append(offsets[n], f.measure(s, result))
			}
			for truth := range 2 {
				outcomes[n][truth] = outcomes[n][truth].join(f.assume(s, result, truth == 1).returned())
			}
		}
	}
	f.exit = exit
	f.outcomes = outcomes
	for _, ways := range offsets {
		f.results = append(f.results, leastOr(lost, ways))
	}
}

// returned is s as the caller sees it.
func (s state) returned() state {
	if !s.live() {
		return s
	}
	return state{cells: map[ssa.Value]offset{nil: s.atExit()}, verdict: s.verdict}
}

// isSet returns whether a constant is true, or not nil.
func isSet(c *ssa.Const) bool {
	return c.Value != nil && (c.Value.Kind() != constant.Bool || constant.BoolVal(c.Value))
}
