package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// A boxing puts a value into an interface or a type parameter.
type boxing struct {
	typ    types.Type
	callee *types.Func // see forEachBoxing
	inTest bool
}

// receiver returns the import path of the callee, or "".
func (b boxing) receiver() string {
	if b.callee == nil || b.callee.Pkg() == nil {
		return ""
	}
	return b.callee.Pkg().Path()
}

// boxings are the distinct ones of a graph.
type boxings struct {
	all     []boxing
	byField map[*decls.Symbol][]boxing // those through which an encoder may come to an unexported field
}

func (c *Code) findBoxings() boxings {
	found := boxings{byField: map[*decls.Symbol][]boxing{}}
	for _, file := range c.Files {
		forEachBoxing(file, func(value ast.Expr, callee *types.Func) {
			found.all = append(found.all, boxing{file.TypeOf(value), callee, file.IsTest()})
		})
	}
	found.all = distinct.Of(found.all)
	held := map[types.Type][]*decls.Symbol{}
	for _, b := range found.all {
		if _, isKnown := held[b.typ]; !isKnown {
			held[b.typ] = c.hiddenFieldsIn(b.typ)
		}
		for _, field := range held[b.typ] {
			found.byField[field] = append(found.byField[field], b)
		}
	}
	return found
}

// isInBoxedLiteral reports whether a field is one of a struct without a name that
// is put into an interface outside tests, where its identity counts.
func (c *Code) isInBoxedLiteral(field *decls.Symbol) bool {
	return field.Kind == decls.Field && field.Owner == "" && slices.ContainsFunc(c.boxings().byField[field], func(b boxing) bool {
		_, isLiteral := b.typ.(*types.Struct)
		return isLiteral && !b.inTest
	})
}

// hiddenFieldsIn returns the unexported fields of the structs that an encoder finds in a type.
func (c *Code) hiddenFieldsIn(t types.Type) []*decls.Symbol {
	var fields []*decls.Symbol
	_, reached := scc.Build([]types.Type{t.Underlying()}, visibleParts)
	for _, part := range reached {
		if structure, ok := part.(*types.Struct); ok {
			fields = append(fields, c.unexportedFields(structure)...)
		}
	}
	return fields
}

// visibleParts returns the underlying types of what an encoder looks into.
func visibleParts(t types.Type) []types.Type {
	var parts []types.Type
	switch t := t.(type) {
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				parts = append(parts, field.Type().Underlying())
			}
		}
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type().Underlying())
		}
	case interface{ Elem() types.Type }:
		parts = append(parts, t.Elem().Underlying())
	}
	return parts
}

// forEachBoxing visits the values of a file that may be put into an interface or
// a type parameter. The callee is nil unless the value is an argument of a known
// function.
func forEachBoxing(file *decls.File, visit func(value ast.Expr, callee *types.Func)) {
	// If they do not pair up, one interface among the targets counts for all.
	assign := func(targets []types.Type, values []ast.Expr, callee *types.Func) {
		for i, value := range values {
			isBoxed := slices.ContainsFunc(targets, types.IsInterface)
			if len(targets) == len(values) {
				isBoxed = types.IsInterface(targets[i])
			}
			if isBoxed {
				visit(value, callee)
			}
		}
	}
	ast.PreorderStack(file.Syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case *ast.CallExpr:
			callee, _ := calleeOf(file, node).(*types.Func)
			called := file.TypeOf(node.Fun)
			if callee != nil {
				called = callee.Origin().Type()
			}
			assign(parameterTypes(called, len(node.Args)), node.Args, callee)
		case *ast.AssignStmt:
			var targets []types.Type
			for _, target := range node.Lhs {
				targets = append(targets, file.TypeOf(target))
			}
			if node.Tok == token.ASSIGN {
				assign(targets, node.Rhs, nil)
			}
		case *ast.ValueSpec:
			if node.Type != nil && node.Names[0].Name != "_" {
				assign([]types.Type{file.TypeOf(node.Type)}, node.Values, nil)
			}
		case *ast.SendStmt:
			assign(elementTypes(file, node.Chan), []ast.Expr{node.Value}, nil)
		case *ast.ReturnStmt:
			assign(resultTypes(file, stack), node.Results, nil)
		case *ast.CompositeLit:
			for _, element := range node.Elts {
				targets := elementTypes(file, node)
				if pair, ok := element.(*ast.KeyValueExpr); ok {
					element = pair.Value
					if _, isStruct := file.TypeOf(node).Underlying().(*types.Struct); isStruct {
						targets = []types.Type{file.TypeOf(pair.Key)}
					}
				}
				assign(targets, []ast.Expr{element}, nil)
			}
		}
		return true
	})
}

// parameterTypes returns what a call, or a conversion, makes of its arguments.
func parameterTypes(called types.Type, arguments int) []types.Type {
	signature, ok := called.Underlying().(*types.Signature)
	if !ok {
		return []types.Type{called}
	}
	list := typesOf(signature.Params())
	if signature.Variadic() {
		last := len(list) - 1
		if rest, ok := list[last].(*types.Slice); ok {
			list = append(list[:last], slices.Repeat([]types.Type{rest.Elem()}, max(0, arguments-last))...)
		}
	}
	return list
}

func resultTypes(file *decls.File, stack []ast.Node) []types.Type {
	for _, node := range slices.Backward(stack) {
		var function ast.Expr
		switch node := node.(type) {
		case *ast.FuncLit:
			function = node
		case *ast.FuncDecl:
			function = node.Name
		default:
			continue
		}
		if signature, ok := file.TypeOf(function).(*types.Signature); ok {
			return typesOf(signature.Results())
		}
	}
	return nil
}

// elementTypes returns the types of what a collection or a struct holds.
func elementTypes(file *decls.File, e ast.Expr) []types.Type {
	t := file.TypeOf(e).Underlying()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem().Underlying()
	}
	var list []types.Type
	switch t := t.(type) {
	case *types.Struct:
		for field := range t.Fields() {
			list = append(list, field.Type())
		}
	case interface{ Elem() types.Type }:
		list = append(list, t.Elem())
	}
	return list
}

func typesOf(tuple *types.Tuple) []types.Type {
	var list []types.Type
	for v := range tuple.Variables() {
		list = append(list, v.Type())
	}
	return list
}
