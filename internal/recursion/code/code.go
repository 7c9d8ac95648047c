// Package code answers small questions about functions in go/ssa's form, for
// the packages that find calls and their guards.
package code

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Call is one edge of a call cycle. Caller and Callee are functions as the
// user wrote them, with wrappers and generic instances folded in. Site is the
// instruction that makes the call, or that hands Callee to a library.
type Call struct {
	Caller, Callee *ssa.Function
	Site           ssa.CallInstruction
}

// Body returns the function that holds the site: the caller, an instance of
// it, or the body of one of its range-over-func loops.
func (c Call) Body() *ssa.Function { return c.Site.Parent() }

// Arguments returns what the call passes for each of the callee's parameters,
// with nil where that is not known.
func (c Call) Arguments() []ssa.Value {
	args := make([]ssa.Value, len(c.Callee.Params))
	common := c.Site.Common()
	if static := common.StaticCallee(); static != nil && Origin(static) != c.Callee &&
		(static.Object() == nil || static.Object() != c.Callee.Object()) {
		return args // a library makes the call
	}
	// Method values and interfaces leave out the receiver.
	if missing := len(args) - len(common.Args); missing >= 0 {
		copy(args[missing:], common.Args)
	}
	return args
}

// Origin returns the function of which fn is an instance, or else fn.
func Origin(fn *ssa.Function) *ssa.Function { return cmp.Or(fn.Origin(), fn) }

// IsLoopBody reports whether go/ssa made fn from a range-over-func loop.
func IsLoopBody(fn *ssa.Function) bool {
	_, ok := fn.Syntax().(*ast.RangeStmt)
	return ok
}

// Owner returns the function as written whose code fn holds.
func Owner(fn *ssa.Function) *ssa.Function {
	for IsLoopBody(fn) {
		fn = fn.Parent()
	}
	return Origin(fn)
}

// BodyOf returns the function that call is known to run, if its code is there.
func BodyOf(call *ssa.CallCommon) *ssa.Function {
	if callee := call.StaticCallee(); callee != nil && len(Origin(callee).Blocks) > 0 {
		return Origin(callee)
	}
	return nil
}

// Each yields the instructions of fn that are a T.
func Each[T ssa.Instruction](fn *ssa.Function) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if wanted, ok := instr.(T); ok && !yield(wanted) {
					return
				}
			}
		}
	}
}

// Last returns the instruction that ends a block.
func Last(block *ssa.BasicBlock) ssa.Instruction { return block.Instrs[len(block.Instrs)-1] }

// Returns lists the return statements of fn.
func Returns(fn *ssa.Function) (returns []*ssa.Return) {
	for _, block := range fn.Blocks {
		if ret, ok := Last(block).(*ssa.Return); ok && block != fn.Recover {
			returns = append(returns, ret)
		}
	}
	return returns
}

// ResultOf returns the call whose result number n is v, if there is one.
func ResultOf(v ssa.Value) (call *ssa.Call, n int) {
	if part, ok := v.(*ssa.Extract); ok {
		v, n = part.Tuple, part.Index
	}
	call, _ = v.(*ssa.Call)
	return call, n
}

// Stored looks through a variable that was assigned earlier in the same block,
// such as the one in which a function that defers keeps a result.
func Stored(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		instrs := load.Block().Instrs
		for _, instr := range slices.Backward(instrs[:slices.Index(instrs, ssa.Instruction(load))]) {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == load.X {
				return store.Val
			}
			if part, ok := instr.(*ssa.FieldAddr); ok && part.X == load.X {
				break // the field may have been changed
			}
		}
	}
	return v
}

// Closure returns the instruction that makes a value of the literal fn, or nil
// if fn captures nothing.
func Closure(fn *ssa.Function) *ssa.MakeClosure {
	if fn.Referrers() != nil {
		for _, instr := range *fn.Referrers() {
			if closure, ok := instr.(*ssa.MakeClosure); ok && closure.Fn == fn {
				return closure
			}
		}
	}
	return nil
}

// Binding returns what a captured variable is in the function around, or nil.
func Binding(v *ssa.FreeVar) ssa.Value {
	if closure := Closure(v.Parent()); closure != nil {
		return closure.Bindings[slices.Index(v.Parent().FreeVars, v)]
	}
	return nil
}

// Name returns the name of the function or method that call names, or "".
func Name(call *ssa.CallCommon) string {
	if call.IsInvoke() {
		return call.Method.Name()
	}
	if callee := call.StaticCallee(); callee != nil {
		return Origin(callee).Name()
	}
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

// IsBuiltin reports whether v is the result of the named built-in function.
func IsBuiltin(v ssa.Value, name string) bool {
	call, ok := v.(*ssa.Call)
	if ok {
		_, ok = call.Call.Value.(*ssa.Builtin)
	}
	return ok && call.Call.Value.Name() == name
}

// IsComparison reports whether op is one of == != < <= > >=.
func IsComparison(op token.Token) bool { return op.Precedence() == token.EQL.Precedence() }

// Pointee returns what t points to, or else t.
func Pointee(t types.Type) types.Type {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		return ptr.Elem()
	}
	return t
}

// FieldOf returns field n of a struct, or of the struct that owner points to.
func FieldOf(owner types.Type, n int) *types.Var {
	if fields, ok := Pointee(owner).Underlying().(*types.Struct); ok {
		return fields.Field(n).Origin()
	}
	return nil
}
