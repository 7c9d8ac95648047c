package calls

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// variables maps each captured local and unexported package variable of a
// function type to the one value that is ever assigned to it. A variable that
// has several, or whose address is taken, maps to nil.
type variables map[ssa.Value]ssa.Value

func findVariables(written []*ssa.Function) variables {
	vars := make(variables)
	var operands []*ssa.Value
	for _, fn := range written {
		for instr := range code.Each[ssa.Instruction](fn) {
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				if variable := funcVariable(*operand); variable != nil {
					vars.noteUse(variable, instr, operand)
				}
			}
		}
	}
	return vars
}

func (vars variables) noteUse(variable ssa.Value, instr ssa.Instruction, operand *ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		return // a load
	case *ssa.MakeClosure:
		return // funcVariable follows it into the closure
	case *ssa.Store:
		if _, assigned := vars[variable]; !assigned && operand == &instr.Addr {
			vars[variable] = instr.Val
			return
		}
	}
	vars[variable] = nil
}

// funcVariable returns the variable of a function type that address stands
// for, if the code in hand shows all of its uses.
func funcVariable(address ssa.Value) ssa.Value {
	switch address := address.(type) {
	case *ssa.FreeVar:
		if !pointsToFunc(address) {
			return nil
		}
		return funcVariable(code.Binding(address))
	case *ssa.Global:
		// Tests often replace such a variable, but they are not the program.
		if token.IsExported(address.Name()) || !pointsToFunc(address) {
			return nil
		}
		return address
	case *ssa.Alloc:
		if pointsToFunc(address) {
			return address
		}
	}
	return nil
}

func pointsToFunc(v ssa.Value) bool {
	pointer, ok := v.Type().(*types.Pointer)
	if ok {
		_, ok = pointer.Elem().Underlying().(*types.Signature)
	}
	return ok
}

// source follows v back through conversions and variables that never change.
func (vars variables) source(v ssa.Value) ssa.Value {
	for range 16 { // variables may be assigned to each other in a ring
		switch x := v.(type) {
		case *ssa.ChangeType:
			v = x.X
		case *ssa.ChangeInterface:
			v = x.X
		case *ssa.UnOp:
			assigned := vars[funcVariable(x.X)]
			if assigned == nil {
				return v
			}
			v = assigned
		default:
			return v
		}
	}
	return v
}

// function returns the function that v is sure to be, if it is not nil.
func (vars variables) function(v ssa.Value) *ssa.Function {
	v = vars.source(v)
	if closure, ok := v.(*ssa.MakeClosure); ok {
		v = closure.Fn
	}
	fn, _ := v.(*ssa.Function)
	return fn
}

// callee returns the only function that site can call, or nil.
func (vars variables) callee(site ssa.CallInstruction) *ssa.Function {
	call := site.Common()
	if !call.IsInvoke() {
		return vars.function(call.Value)
	}
	if box, ok := vars.source(call.Value).(*ssa.MakeInterface); ok {
		return methodOf(box, call.Method)
	}
	return nil
}

func methodOf(box *ssa.MakeInterface, method *types.Func) *ssa.Function {
	prog := box.Parent().Prog
	return methodValue(prog, prog.MethodSets.MethodSet(box.X.Type()).Lookup(method.Pkg(), method.Name()))
}

// handedOver returns the functions among the arguments of site.
func (vars variables) handedOver(site ssa.CallInstruction) (handed []*ssa.Function) {
	for _, arg := range site.Common().Args {
		handed = append(handed, vars.functionsOf(arg)...)
	}
	return handed
}

// functionsOf returns the functions that arg may be, or if it is of an interface
// type, the methods that the interface names.
func (vars variables) functionsOf(arg ssa.Value) (funcs []*ssa.Function) {
	methods, _ := arg.Type().Underlying().(*types.Interface)
	seen := make(map[ssa.Value]bool)
	var visit func(v ssa.Value)
	visit = func(v ssa.Value) {
		switch v := vars.source(v).(type) {
		case *ssa.Phi:
			if !seen[v] {
				seen[v] = true
				for _, edge := range v.Edges {
					visit(edge)
				}
			}
		case *ssa.MakeInterface:
			if methods != nil && methods.NumMethods() > 0 {
				for method := range methods.Methods() {
					funcs = append(funcs, methodOf(v, method))
				}
				funcs = append(funcs, vars.function(v.X)) // as in http.HandlerFunc(f)
			}
		default:
			funcs = append(funcs, vars.function(v))
		}
	}
	visit(arg)
	return slices.DeleteFunc(funcs, func(fn *ssa.Function) bool { return fn == nil })
}
