package visited

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// The sets of dependencies have no bodies here, and those behind an interface
// no known ones. Their methods, and functions that take a set first, are known
// by name.

type effect uint8

const (
	reads effect = iota
	adds
	removes // the key, or everything if there is none
)

// An answer is how the last result says that the key was missing.
type answer uint8

const (
	never  answer = iota
	byZero        // it is false or nil
	byTrue
	byNegative
)

var library = map[string]struct {
	effect
	missing answer
}{
	"Has": {reads, byZero}, "Contains": {reads, byZero}, "ContainsOne": {reads, byZero}, "ContainsFunc": {reads, byZero},
	"Exists": {reads, byZero}, "Includes": {reads, byZero}, "Test": {reads, byZero}, "IsSet": {reads, byZero},
	"At": {reads, byZero}, "Get": {reads, byZero}, "Load": {reads, byZero}, "Lookup": {reads, byZero},
	"Index": {reads, byNegative}, "IndexFunc": {reads, byNegative},

	"Add": {adds, byTrue}, "Insert": {adds, byTrue}, "CompareAndSwap": {adds, byTrue},
	"Set": {adds, byZero}, "Swap": {adds, byZero}, "LoadOrStore": {adds, byZero}, "TestAndSet": {adds, byZero},
	"Put": {adds, never}, "Push": {adds, never}, "Store": {adds, never},

	"delete": {removes, never}, "Delete": {removes, never}, "Remove": {removes, never}, "Pop": {removes, never},
	"clear": {removes, never}, "Clear": {removes, never}, "Reset": {removes, never},
}

// copiers return a set with the members of their first operand.
var copiers = []string{"Clone", "Copy", "Clip", "Grow"}

// isSlices reports whether fn is of package slices, whose names say more than its code.
func isSlices(fn *ssa.Function) bool { return packageOf(fn) == "slices" }

func packageOf(fn *ssa.Function) string {
	if fn == nil || fn.Object() == nil || fn.Object().Pkg() == nil {
		return ""
	}
	return fn.Object().Pkg().Path()
}

// libraryCell returns the cell that a call is about, or nil if it is no call of
// a set's method. Without a key, that is the whole set.
func (f *flow) libraryCell(call *ssa.CallCommon) *term {
	_, isKnown := library[code.Name(call)]
	args := operands(call)
	fn := f.callee(call)
	if !isKnown || len(args) == 0 || fn != nil && len(fn.Blocks) > 0 && !isSlices(fn) {
		return nil
	}
	set := f.of(args[0])
	if set.op == opAddress {
		set = set.x
	}
	if len(args) == 1 || packageOf(fn) == "sync/atomic" {
		return set
	}
	key := f.of(args[1])
	if _, isFunc := args[1].Type().Underlying().(*types.Signature); isFunc {
		key = f.make(term{op: opSome, value: args[1]})
	} else if call.Signature().Variadic() && key.op == opWith {
		key = key.y
	}
	return f.apply(opHas, set, key)
}

func (f *flow) callLibrary(s state, call *ssa.CallCommon) state {
	cell := f.libraryCell(call)
	if cell == nil {
		return s
	}
	switch effect := library[code.Name(call)].effect; {
	case effect == adds && cell.op == opHas:
		return f.write(s, cell, f.one)
	case effect == adds && packageOf(f.callee(call)) == "sync/atomic":
		return f.assign(s, cell, call.Args[len(call.Args)-1])
	case effect == removes && cell.op == opHas:
		s = f.write(s, f.apply(opElement, cell.x, cell.y), f.zero)
		return f.write(s, cell, f.zero)
	case effect == removes && code.Name(call) == "Pop":
		return s.mayWrite(write{cell, f.apply(opPart, cell, nil)})
	case effect == removes:
		return s.mayWrite(write{cell, f.zero})
	}
	return s
}

// libraryLookup returns what it shows that result n of a call passes a test.
func (f *flow) libraryLookup(call *ssa.Call, n int, t test) (_ lookup, ok bool) {
	cell := f.libraryCell(&call.Call)
	if cell == nil {
		return lookup{}, false
	}
	method := library[code.Name(&call.Call)]
	results := call.Call.Signature().Results()
	passesOne, known := t.passes(f.one)
	passesZero, _ := t.passes(f.zero)
	switch {
	case !known || isError(results.At(n).Type()) || method.effect != reads && n != results.Len()-1:
	case method.missing == byZero:
		ok = passesZero && !passesOne
	case method.missing == byTrue:
		ok = isBool(results.At(n).Type()) && passesOne && !passesZero
	case method.missing == byNegative:
		ok = t.meansNegative()
	}
	return lookup{cell, f.truth(false)}, ok
}
