package cgo

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

var (
	anyType     = types.NewInterfaceType(nil, nil).Complete()
	boolType    = types.Typ[types.Bool]
	invalidType = types.Typ[types.Invalid]
)

// as returns an expression for e that can be assigned to t.
func (m *mender) as(e ast.Expr, t types.Type) ast.Expr {
	mended := m.expr(e)
	switch {
	case mended == nil:
		return m.hole(e.Pos(), t, m.parts(e))
	case !fits(m.Info.TypeOf(mended), t):
		return m.hole(e.Pos(), t, m.asPart(mended))
	}
	return mended
}

func fits(value, target types.Type) bool {
	return types.Identical(value, target) || !mentionsInvalid(value) && !mentionsInvalid(target) && types.AssignableTo(value, target)
}

// operand returns an expression for e that has the type of e, if that has one.
func (m *mender) operand(e ast.Expr) ast.Expr { return m.as(e, m.typeOr(e, invalidType)) }

// condition returns a boolean expression for e.
func (m *mender) condition(e ast.Expr) ast.Expr {
	t := m.typeOr(e, boolType)
	if basic, ok := t.Underlying().(*types.Basic); !ok || basic.Info()&types.IsBoolean == 0 {
		t = boolType
	}
	return m.as(e, t)
}

// values returns the right side of an assignment to variables of the given types.
func (m *mender) values(exprs []ast.Expr, targets []types.Type) []ast.Expr {
	values := make([]ast.Expr, len(targets))
	if len(exprs) == len(targets) {
		for i, e := range exprs {
			values[i] = m.as(e, targets[i])
		}
		return values
	}
	var parts []ast.Expr
	for _, e := range exprs {
		parts = append(parts, m.asParts(e)...)
	}
	if len(exprs) == 1 && len(parts) == 1 && fitsAll(m.Info.TypeOf(parts[0]), targets) {
		return parts
	}
	for i, t := range targets {
		values[i] = m.hole(m.pos, t, parts)
		parts = nil
	}
	return values
}

func fitsAll(t types.Type, targets []types.Type) bool {
	tuple, ok := t.(*types.Tuple)
	return ok && slices.EqualFunc(mentions.Parts(tuple), targets, fits)
}

// typeOr returns the type of the value of e, or else fallback.
func (m *mender) typeOr(e ast.Expr, fallback types.Type) types.Type {
	tv, ok := m.Info.Types[e]
	if !ok || !tv.IsValue() && !tv.IsVoid() || hasUnknownValue(tv) {
		return fallback
	}
	if _, isCall := e.(*ast.CallExpr); types.Unalias(tv.Type) == invalidType && !isCall {
		return fallback
	}
	if signature, ok := tv.Type.(*types.Signature); ok && signature.TypeParams().Len() > 0 {
		return fallback
	}
	return tv.Type
}

// expr returns e with holes in place of what is dirty, or nil if it has no type.
// It keeps the forms that say what is called, and under which conditions.
func (m *mender) expr(e ast.Expr) ast.Expr {
	t := m.typeOr(e, nil)
	switch e := e.(type) {
	case *ast.ParenExpr:
		return m.expr(e.X)
	case *ast.BinaryExpr:
		if t == nil {
			return m.comparison(e)
		}
	}
	if t == nil {
		return nil
	}
	if !m.dirty[e] || m.Info.Types[e].Value == nil && m.mendInPlace(e, t) {
		return e
	}
	if _, isTuple := t.(*types.Tuple); isTuple {
		return nil
	}
	return m.hole(e.Pos(), t, m.parts(e))
}

// mendInPlace mends the operands of e, which has type t. If it cannot keep the
// form of e, it returns false and has changed nothing.
func (m *mender) mendInPlace(e ast.Expr, t types.Type) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return !m.isDoubtfulInstance(e)
	case *ast.FuncLit:
	case *ast.CallExpr:
		return m.mendCall(e)
	case *ast.CompositeLit:
		return m.mendStruct(e, t)
	case *ast.IndexExpr:
		return m.mendIndex(e)
	case *ast.SelectorExpr:
		selection := m.Info.Selections[e]
		if selection == nil || selection.Kind() == types.MethodExpr {
			return !m.isDoubtfulInstance(e.Sel)
		}
		e.X = m.operand(e.X)
	case *ast.BinaryExpr:
		e.X = m.operand(e.X)
		e.Y = m.operand(e.Y)
	case *ast.UnaryExpr:
		e.X = m.operand(e.X)
	case *ast.StarExpr:
		e.X = m.operand(e.X)
	case *ast.TypeAssertExpr:
		e.X = m.operand(e.X)
	default:
		return false
	}
	return true
}

// comparison mends a test that has no type, such as "depth > C.MAX" or "a || C.f()".
// It returns nil for other operations.
func (m *mender) comparison(e *ast.BinaryExpr) ast.Expr {
	t := types.Type(boolType)
	switch e.Op {
	case token.LAND, token.LOR:
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		t = types.Default(m.typeOr(e.X, m.typeOr(e.Y, invalidType)))
		if basic, ok := t.Underlying().(*types.Basic); !ok || basic.Info()&types.IsInteger == 0 {
			return nil
		}
	default:
		return nil
	}
	e.X = m.as(e.X, t)
	e.Y = m.as(e.Y, t)
	return m.record(e, m.valueMode, boolType)
}

func (m *mender) mendCall(call *ast.CallExpr) bool {
	if m.Info.Types[call.Fun].IsType() {
		call.Args[0] = m.operand(call.Args[0])
		return true
	}
	signature, ok := m.typeOr(call.Fun, invalidType).Underlying().(*types.Signature)
	if !ok {
		return false
	}
	targets := mentions.Parts(signature.Params())
	if signature.Variadic() && !call.Ellipsis.IsValid() {
		last := len(targets) - 1
		element := targets[last].(*types.Slice).Elem()
		targets = append(targets[:last], slices.Repeat([]types.Type{element}, max(0, len(call.Args)-last))...)
	}
	call.Fun = m.operand(call.Fun)
	call.Args = m.values(call.Args, targets)
	return true
}

func (m *mender) mendStruct(literal *ast.CompositeLit, t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	if !ok || isOpaque(t) || len(literal.Elts) > s.NumFields() {
		return false
	}
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok && m.fieldOf(pair) == nil {
			return false
		}
	}
	for i, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			pair.Value = m.as(pair.Value, m.fieldOf(pair).Type())
		} else {
			literal.Elts[i] = m.as(element, s.Field(i).Type())
		}
	}
	return true
}

func (m *mender) fieldOf(pair *ast.KeyValueExpr) types.Object {
	key, _ := pair.Key.(*ast.Ident)
	return m.Info.Uses[key]
}

func (m *mender) mendIndex(e *ast.IndexExpr) bool {
	switch t := m.typeOr(e.X, invalidType).Underlying().(type) {
	case *types.Map:
		e.Index = m.as(e.Index, t.Key())
	case *types.Slice, *types.Array, *types.Pointer:
		e.Index = m.as(e.Index, types.Typ[types.Int])
	default:
		return false
	}
	e.X = m.operand(e.X)
	return true
}

// parts returns the largest expressions inside e that have types, mended. They
// may make calls, or give C the address of a variable.
func (m *mender) parts(e ast.Node) (parts []ast.Expr) {
	ast.Inspect(e, func(node ast.Node) bool {
		inner, isExpr := node.(ast.Expr)
		if node == e {
			return true
		}
		if isExpr {
			parts = append(parts, m.asParts(inner)...)
		}
		return false
	})
	return parts
}

// asParts returns e mended, or else its parts.
func (m *mender) asParts(e ast.Expr) []ast.Expr {
	if mended := m.expr(e); mended != nil {
		return m.asPart(mended)
	}
	return m.parts(e)
}

// asPart returns a mended expression, unless it is not worth keeping.
func (m *mender) asPart(e ast.Expr) []ast.Expr {
	if tv := m.Info.Types[e]; tv.Value != nil || tv.IsNil() {
		return nil
	}
	return []ast.Expr{e}
}

// holeSyntax returns *_Cunknown(parts).(pointer).
func holeSyntax(start token.Pos, pointer ast.Expr, parts []ast.Expr, end token.Pos) *ast.StarExpr {
	call := &ast.CallExpr{Fun: &ast.Ident{NamePos: start, Name: holeFunc}, Lparen: start, Args: parts, Rparen: end}
	return &ast.StarExpr{Star: start, X: &ast.TypeAssertExpr{X: call, Lparen: end, Type: pointer, Rparen: end}}
}

// hole returns a hole of type t, and records the types in it.
func (m *mender) hole(pos token.Pos, t types.Type, parts []ast.Expr) ast.Expr {
	t = types.Default(t)
	pointer := types.NewPointer(t)
	unwritten := &ast.BadExpr{From: pos, To: pos} // t may have no name here
	hole := holeSyntax(pos, m.record(unwritten, m.typeMode, pointer), nil, pos)
	assertion := hole.X.(*ast.TypeAssertExpr)
	assertion.X = m.unknownCall(pos, parts)
	m.record(assertion, m.valueMode, pointer)
	return m.record(hole, m.variableMode, t)
}

// unknownCall returns _Cunknown(parts).
func (m *mender) unknownCall(pos token.Pos, parts []ast.Expr) *ast.CallExpr {
	function := m.Types.Scope().Lookup(holeFunc)
	return m.newCall(pos, function, typed(m.valueMode, function.Type()), parts, typed(m.valueMode, anyType))
}

// panicCall returns panic(hole).
func (m *mender) panicCall(pos token.Pos, parts []ast.Expr) *ast.CallExpr {
	signature := types.NewSignatureType(nil, nil, nil, types.NewTuple(types.NewParam(pos, nil, "", anyType)), nil, false)
	args := []ast.Expr{m.hole(pos, anyType, parts)}
	return m.newCall(pos, types.Universe.Lookup("panic"), typed(m.builtinMode, signature), args, m.voidMode)
}

func (m *mender) newCall(pos token.Pos, callee types.Object, fun types.TypeAndValue, args []ast.Expr, result types.TypeAndValue) *ast.CallExpr {
	name := &ast.Ident{NamePos: pos, Name: callee.Name()}
	call := &ast.CallExpr{Fun: name, Lparen: pos, Args: args, Rparen: pos}
	m.Info.Uses[name] = callee
	m.Info.Types[name] = fun
	m.Info.Types[call] = result
	return call
}

func (m *mender) record(e ast.Expr, mode types.TypeAndValue, t types.Type) ast.Expr {
	m.Info.Types[e] = typed(mode, t)
	return e
}

// Only go/types can set the mode of a TypeAndValue, so modes holds one of each.
type modes struct{ valueMode, variableMode, typeMode, builtinMode, voidMode types.TypeAndValue }

func newModes() modes {
	return modes{evaluate("new(int)"), evaluate("*new(int)"), evaluate("int"), evaluate("panic"), evaluate("panic(0)")}
}

func evaluate(expr string) types.TypeAndValue {
	tv, _ := types.Eval(token.NewFileSet(), nil, token.NoPos, expr) // each is valid
	return tv
}

func typed(mode types.TypeAndValue, t types.Type) types.TypeAndValue {
	mode.Type = t
	return mode
}
