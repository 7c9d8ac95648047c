package depth

import (
	"cmp"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// body returns the function that holds the call, which may be an instance of the caller.
func (c Call) body() *ssa.Function {
	if c.Site != nil {
		return c.Site.Parent()
	}
	return c.Caller
}

// arguments returns what the call passes for each of the callee's parameters,
// with nil where that is not known.
func (c Call) arguments() []ssa.Value {
	args := make([]ssa.Value, len(c.Callee.Params))
	if c.Site == nil {
		return args
	}
	common := c.Site.Common()
	if static := common.StaticCallee(); static != nil && origin(static) != c.Callee &&
		(static.Object() == nil || static.Object() != c.Callee.Object()) {
		return args // a library makes the call
	}
	// Method values and interfaces leave out the receiver.
	if missing := len(args) - len(common.Args); missing >= 0 {
		copy(args[missing:], common.Args)
	}
	return args
}

func origin(fn *ssa.Function) *ssa.Function {
	return cmp.Or(fn.Origin(), fn)
}

// bodyOf returns the function that call is known to run, if its code is there.
func bodyOf(call *ssa.CallCommon) *ssa.Function {
	if callee := call.StaticCallee(); callee != nil && len(origin(callee).Blocks) > 0 {
		return origin(callee)
	}
	return nil
}

func last(block *ssa.BasicBlock) ssa.Instruction { return block.Instrs[len(block.Instrs)-1] }

func returnsOf(fn *ssa.Function) (returns []*ssa.Return) {
	for _, block := range fn.Blocks {
		if ret, ok := last(block).(*ssa.Return); ok {
			returns = append(returns, ret)
		}
	}
	return returns
}

// resultOf returns the call whose result number n is v, if there is one.
func resultOf(v ssa.Value) (call *ssa.Call, n int) {
	if part, ok := v.(*ssa.Extract); ok {
		v, n = part.Tuple, part.Index
	}
	call, _ = v.(*ssa.Call)
	return call, n
}

func isBuiltin(v ssa.Value, name string) bool {
	call, ok := v.(*ssa.Call)
	if !ok {
		return false
	}
	builtin, ok := call.Call.Value.(*ssa.Builtin)
	return ok && builtin.Name() == name
}

// canCount reports whether t is an integer, or a slice, whose length is one.
func canCount(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&types.IsInteger != 0
	case *types.Slice:
		return true
	}
	return false
}

// pointee returns what t points to, or else t.
func pointee(t types.Type) types.Type {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		return ptr.Elem()
	}
	return t
}

func fieldOf(owner types.Type, n int) *types.Var {
	if fields, ok := pointee(owner).Underlying().(*types.Struct); ok {
		return fields.Field(n).Origin()
	}
	return nil
}

// hasField reports whether t is, or points to, the struct that declares field.
func hasField(t types.Type, field *types.Var) bool {
	if fields, ok := pointee(t).Underlying().(*types.Struct); ok && field != nil {
		for f := range fields.Fields() {
			if f.Origin() == field {
				return true
			}
		}
	}
	return false
}

// countersOf returns the fields of a struct that could be counters.
func countersOf(t types.Type) (counters []*types.Var) {
	if fields, ok := t.Underlying().(*types.Struct); ok {
		for f := range fields.Fields() {
			if canCount(f.Type()) {
				counters = append(counters, f.Origin())
			}
		}
	}
	return counters
}

// sourceAt returns the source that addr is the address of.
func sourceAt(addr ssa.Value) source {
	if field, ok := addr.(*ssa.FieldAddr); ok {
		return source{field: fieldOf(field.X.Type(), field.Field)}
	}
	return source{value: addr}
}

// sourceOf returns the source that v is read from.
func sourceOf(v ssa.Value) source {
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return sourceAt(v.X)
		}
	case *ssa.Field:
		return source{field: fieldOf(v.X.Type(), v.Field)}
	}
	return source{value: v}
}
