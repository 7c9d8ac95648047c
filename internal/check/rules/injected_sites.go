package rules

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/unknot-dev/unknot/callgraph"
)

// An injection is a value of a type of one package, the provider, that is passed to
// an interface parameter, field or variable of another, the receiver.
type injection struct {
	At                 callgraph.Position
	Receiver, Provider callgraph.Node
	Type, Target       string // as in "db.Users" and "handler.New"
}

// An injectionFinder finds the injections that one package makes.
type injectionFinder struct {
	typedPackage
	found []injection
}

// A gate is a variable that takes values, and its name in a message. In a generic,
// it has the type that it was declared with, whatever the type arguments are.
type gate struct {
	*types.Var
	name string
}

func injectionsIn(pkg typedPackage) []injection {
	f := &injectionFinder{typedPackage: pkg}
	for _, file := range pkg.Files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.CallExpr:
				f.call(node)
			case *ast.CompositeLit:
				f.structLiteral(node)
			case *ast.AssignStmt:
				f.assignment(node)
			}
		}
	}
	return f.found
}

func (f *injectionFinder) call(call *ast.CallExpr) {
	fun := f.Info.Types[call.Fun]
	if !fun.IsValue() {
		return // a conversion, a built-in or a function in C
	}
	signature, ok := fun.Type.Underlying().(*types.Signature)
	if !ok || signature.Params().Len() == 0 {
		return
	}
	name := types.ExprString(call.Fun)
	params := signature.Params()
	last := params.Len() - 1
	for i, v := range f.values(call.Args) {
		g := gate{params.At(min(i, last)).Origin(), name}
		target := g.Type()
		if signature.Variadic() && i >= last && !call.Ellipsis.IsValid() {
			target = elementOf(target)
		}
		f.pass(v, target, g)
	}
}

func (f *injectionFinder) structLiteral(literal *ast.CompositeLit) {
	t := f.Info.TypeOf(literal)
	if t == nil {
		return
	}
	fields, ok := pointee(t).Underlying().(*types.Struct)
	if !ok {
		return
	}
	for i, element := range literal.Elts {
		var field *types.Var
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			field, _ = f.variable(pair.Key)
			element = pair.Value
		} else if i < fields.NumFields() {
			field = fields.Field(i).Origin()
		}
		if field != nil {
			name := types.TypeString(pointee(t), (*types.Package).Name) + "." + field.Name()
			f.pass(f.value(element), field.Type(), gate{field, name})
		}
	}
}

func (f *injectionFinder) assignment(s *ast.AssignStmt) {
	values := f.values(s.Rhs)
	if s.Tok != token.ASSIGN || len(values) != len(s.Lhs) {
		return
	}
	for i, left := range s.Lhs {
		if v, t := f.variable(left); v != nil {
			f.pass(values[i], t, gate{v, types.ExprString(left)})
		}
	}
}

// variable returns the field or variable that e names, or of which it is an element,
// and the type of e. Both are as they were declared.
func (f *injectionFinder) variable(e ast.Expr) (*types.Var, types.Type) {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		if v, t := f.variable(e.X); t != nil {
			return v, elementOf(t)
		}
	case *ast.SelectorExpr:
		return f.variable(e.Sel)
	case *ast.Ident:
		if v, ok := f.Info.Uses[e].(*types.Var); ok {
			return v.Origin(), v.Origin().Type()
		}
	}
	return nil, nil
}

// A passedValue is an expression and its type, or one of the types of a call with
// several results. The type is nil if only C knows it.
type passedValue struct {
	expr ast.Expr
	typ  types.Type
}

func (f *injectionFinder) value(e ast.Expr) passedValue { return passedValue{e, f.Info.TypeOf(e)} }

func (f *injectionFinder) values(exprs []ast.Expr) (values []passedValue) {
	for _, e := range exprs {
		results, ok := f.Info.TypeOf(e).(*types.Tuple)
		if !ok {
			values = append(values, f.value(e))
		}
		for result := range results.Variables() {
			values = append(values, passedValue{e, result.Type()})
		}
	}
	return values
}

// pass looks at a value that goes through a gate, where it gets the type target.
func (f *injectionFinder) pass(v passedValue, target types.Type, g gate) {
	if v.typ == nil || target == nil || g.Pkg() == nil || g.Pkg() == f.Types {
		return
	}
	// A type parameter does the job of an interface only if its constraint has methods.
	if parameter, ok := target.(*types.TypeParam); ok && parameter.Underlying().(*types.Interface).NumMethods() == 0 {
		return
	}
	call, _ := ast.Unparen(v.expr).(*ast.CallExpr)
	switch {
	case !types.IsInterface(target):
		for _, element := range f.elements(v.expr) {
			f.pass(f.value(element), elementOf(target), g)
		}
	case call != nil && f.Info.Types[call.Fun].IsType() && types.IsInterface(v.typ):
		f.pass(f.value(call.Args[0]), target, g)
	case !types.Identical(v.typ, target): // if it is, the receiver has named the type itself
		f.add(v, g)
	}
}

// elements returns the values in the literal of a slice, array or map, or those
// that a call of append adds.
func (f *injectionFinder) elements(e ast.Expr) (elements []ast.Expr) {
	switch e := ast.Unparen(e).(type) {
	case *ast.CompositeLit:
		for _, element := range e.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok {
				element = pair.Value
			}
			elements = append(elements, element)
		}
	case *ast.CallExpr:
		if typeutil.Callee(f.Info, e) == types.Universe.Lookup("append") && len(e.Args) > 0 && !e.Ellipsis.IsValid() {
			return append(f.elements(e.Args[0]), e.Args[1:]...)
		}
	}
	return elements
}

// elementOf returns the type of the elements of a slice, array or map, or nil.
func elementOf(t types.Type) types.Type {
	if container, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return nil
}

func (f *injectionFinder) add(v passedValue, g gate) {
	named, ok := pointee(v.typ).(*types.Named)
	if !ok || named.Obj().Pkg() == nil {
		return
	}
	in := injection{f.place(v.expr.Pos()), f.nodeOf(g.Pkg()), f.nodeOf(named.Obj().Pkg()), shortName(named.Obj()), g.name}
	if in.At.File != "" && in.Receiver.Origin != callgraph.OriginStandard && in.Receiver.Dir != in.Provider.Dir {
		f.found = append(f.found, in)
	}
}
