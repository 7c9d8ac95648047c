package calls

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/scc"
)

// To run a template may call any function in its FuncMap, by reflection. So
// templates and FuncMaps are sorted into families: two are related if one flows
// into the other, or both into one variable, field, collection or library call.

// isTemplateMethod reports whether fn is a method of text/template's or
// html/template's Template, with a name that starts with prefix.
func isTemplateMethod(fn *ssa.Function, prefix string) bool {
	return fn != nil && strings.HasPrefix(fn.Name(), prefix) && fn.Signature.Recv() != nil &&
		isTemplate(code.Pointee(fn.Signature.Recv().Type()))
}

func isTemplate(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Name() != "Template" {
		return false
	}
	path := named.Obj().Pkg().Path()
	return path == "text/template" || path == "html/template"
}

// holdsTemplate reports whether t is a template or could be a FuncMap, or holds one.
func holdsTemplate(t types.Type, fuel int) bool {
	if fuel == 0 || isTemplate(t) {
		return fuel > 0
	}
	switch t := t.Underlying().(type) {
	case *types.Map:
		return types.IsInterface(t.Elem()) || holdsTemplate(t.Elem(), fuel-1)
	case interface{ Elem() types.Type }:
		return holdsTemplate(t.Elem(), fuel-1)
	case *types.Tuple:
		return t.Len() > 0 && holdsTemplate(t.At(0).Type(), fuel-1)
	}
	return false
}

// A relative is a value, or a field of any struct.
type relative struct {
	value ssa.Value
	field *types.Var
}

type families struct {
	variables
	index   map[relative]int32
	ties    []scc.Arc
	entries []*ssa.MapUpdate
}

// templateFuncs returns the functions that a template may call.
type templateFuncs func(template ssa.Value) []*ssa.Function

func findTemplateFuncs(all map[*ssa.Function]bool, vars variables) templateFuncs {
	fs := &families{variables: vars, index: map[relative]int32{}}
	for fn := range all {
		for instr := range code.Each[ssa.Instruction](fn) {
			fs.add(instr)
		}
	}
	familyOf := scc.New(len(fs.index), fs.ties).Connected().Of
	funcs := map[int32][]*ssa.Function{}
	for _, entry := range fs.entries {
		family := familyOf[fs.index[relative{value: entry.Map}]]
		funcs[family] = append(funcs[family], vars.functionsIn(entry.Value, 3)...)
	}
	return func(template ssa.Value) []*ssa.Function {
		if v, ok := fs.index[relative{value: template}]; ok {
			return funcs[familyOf[v]]
		}
		return nil
	}
}

func (fs *families) add(instr ssa.Instruction) {
	result, _ := instr.(ssa.Value)
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		fs.relate(code.FieldOf(instr.X.Type(), instr.Field), instr)
		return
	case *ssa.Field:
		fs.relate(code.FieldOf(instr.X.Type(), instr.Field), instr)
		return
	case *ssa.MakeClosure:
		for n, free := range instr.Fn.(*ssa.Function).FreeVars {
			fs.relate(nil, free, instr.Bindings[n])
		}
		return
	case *ssa.MapUpdate:
		if fs.relate(nil, instr.Map, rangedOver(instr.Value)) {
			fs.entries = append(fs.entries, instr)
		}
	case ssa.CallInstruction:
		if callee := fs.callee(instr); callee != nil && len(callee.Blocks) > 0 && !isTemplateMethod(callee, "") {
			fs.addCall(instr, callee)
			return
		}
	}
	values := []ssa.Value{result}
	for _, operand := range instr.Operands(nil) {
		values = append(values, *operand)
	}
	fs.relate(nil, values...)
}

func (fs *families) addCall(site ssa.CallInstruction, callee *ssa.Function) {
	args := site.Common().Args
	for n, param := range callee.Params[len(callee.Params)-len(args):] {
		fs.relate(nil, param, args[n])
	}
	for _, ret := range code.Returns(callee) {
		if call := site.Value(); call != nil && len(ret.Results) > 0 {
			fs.relate(nil, call, ret.Results[0])
		}
	}
}

// relate ties together those values that hold a template, and the field if there
// is one. It reports whether there were any.
func (fs *families) relate(field *types.Var, values ...ssa.Value) bool {
	var related []relative
	for _, v := range values {
		if _, isNil := v.(*ssa.Const); v != nil && !isNil && holdsTemplate(v.Type(), 5) {
			related = append(related, relative{value: v})
		}
	}
	if field != nil && len(related) > 0 {
		related = append(related, relative{field: field})
	}
	for _, r := range related {
		if _, ok := fs.index[r]; !ok {
			fs.index[r] = int32(len(fs.index))
		}
		fs.ties = append(fs.ties, scc.Arc{From: fs.index[related[0]], To: fs.index[r]})
	}
	return len(related) > 0
}

// rangedOver returns the map of which v is an element in a range loop, or nil.
func rangedOver(v ssa.Value) ssa.Value {
	if part, ok := v.(*ssa.Extract); ok {
		if next, ok := part.Tuple.(*ssa.Next); ok {
			return next.Iter.(*ssa.Range).X
		}
	}
	return nil
}

// functionsIn returns the functions that v may be, also as the result of a few calls.
func (vars variables) functionsIn(v ssa.Value, calls int) (funcs []*ssa.Function) {
	if box, ok := v.(*ssa.MakeInterface); ok {
		v = box.X
	}
	if fn := vars.function(v); fn != nil {
		return []*ssa.Function{fn}
	}
	if call, n := code.ResultOf(vars.source(v)); call != nil && calls > 0 && vars.callee(call) != nil {
		for _, ret := range code.Returns(vars.callee(call)) {
			funcs = append(funcs, vars.functionsIn(ret.Results[n], calls-1)...)
		}
	}
	return funcs
}
