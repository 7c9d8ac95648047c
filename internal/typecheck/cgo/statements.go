package cgo

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

// A mender puts holes in dirty syntax, and adds their types to the Info.
type mender struct {
	*Code
	modes
	dirty   map[ast.Node]bool
	results []types.Type // of the function in hand
	pos     token.Pos    // of the statement in hand
}

// Mend rewrites the syntax and Info from [Check] so that go/ssa can build them.
func (c *Code) Mend() {
	m := &mender{Code: c, modes: newModes(), dirty: c.findDirty()}
	var functions []ast.Node
	for _, file := range c.Files {
		for node := range ast.Preorder(file) {
			switch node.(type) {
			case *ast.FuncDecl, *ast.FuncLit:
				functions = append(functions, node)
			}
		}
	}
	m.giveDefaultTypes()
	m.mendGlobals()
	for _, function := range functions {
		switch function := function.(type) {
		case *ast.FuncDecl:
			m.mendFunction(c.Info.TypeOf(function.Name), function.Type, function.Body)
		case *ast.FuncLit:
			m.mendFunction(c.Info.TypeOf(function), function.Type, function.Body)
		}
	}
}

// giveDefaultTypes deals with expressions such as a < b, which take their type
// from a context that may have failed.
func (m *mender) giveDefaultTypes() {
	for e, tv := range m.Info.Types {
		if tv.Type == types.Typ[types.UntypedBool] || tv.Value == nil && types.Default(tv.Type) != tv.Type {
			m.record(e, tv, types.Default(tv.Type))
		}
	}
}

// mendGlobals mends the initial values of the package's variables.
func (m *mender) mendGlobals() {
	split := make(map[*types.Var]ast.Expr) // the variables that have a value to themselves
	for _, file := range m.Files {
		for _, decl := range file.Decls {
			for _, spec := range m.mendVariables(decl) {
				for i, name := range spec.Names {
					if v, ok := m.Info.Defs[name].(*types.Var); ok && len(spec.Values) == len(spec.Names) {
						split[v] = spec.Values[i]
					}
				}
			}
		}
	}
	var order []*types.Initializer
	for _, initializer := range m.Info.InitOrder {
		if split[initializer.Lhs[0]] == nil {
			initializer.Rhs = ast.Unparen(initializer.Rhs)
			order = append(order, initializer)
			continue
		}
		for _, v := range initializer.Lhs {
			order = append(order, &types.Initializer{Lhs: []*types.Var{v}, Rhs: split[v]})
		}
	}
	m.Info.InitOrder = order
}

// mendVariables mends the values in a var declaration, and returns the specs that it changed.
func (m *mender) mendVariables(decl ast.Decl) (changed []*ast.ValueSpec) {
	group, ok := decl.(*ast.GenDecl)
	if !ok || group.Tok != token.VAR {
		return nil
	}
	for _, spec := range group.Specs {
		spec := spec.(*ast.ValueSpec)
		if len(spec.Values) == 0 || !m.dirty[spec] {
			continue
		}
		var targets []types.Type
		for _, name := range spec.Names {
			targets = append(targets, m.Info.TypeOf(name))
		}
		m.pos = spec.Pos()
		spec.Values = m.values(spec.Values, targets)
		changed = append(changed, spec)
	}
	return changed
}

func (m *mender) mendFunction(t types.Type, header *ast.FuncType, body *ast.BlockStmt) {
	signature, ok := t.(*types.Signature)
	if !ok || body == nil || !m.dirty[body] && !m.dirty[header] {
		return
	}
	m.results = mentions.Parts(signature.Results())
	m.list(body.List)
	pos := body.Lbrace
	mayStop := &ast.IfStmt{
		If:   pos,
		Cond: m.hole(pos, boolType, nil),
		Body: &ast.BlockStmt{Lbrace: pos, List: []ast.Stmt{&ast.ExprStmt{X: m.panicCall(pos, nil)}}, Rbrace: pos},
	}
	body.List = slices.Insert(body.List, 0, ast.Stmt(mayStop))
	if len(m.results) > 0 { // "missing return" is excused like any other error
		body.List = append(body.List, &ast.ExprStmt{X: m.panicCall(body.Rbrace, nil)})
	}
}

func (m *mender) list(statements []ast.Stmt) {
	for i, s := range statements {
		statements[i] = m.stmt(s)
	}
}

// stmt returns s mended. It may be nil.
func (m *mender) stmt(s ast.Stmt) ast.Stmt {
	switch s := s.(type) {
	case nil:
	case *ast.BlockStmt:
		m.list(s.List)
	case *ast.LabeledStmt:
		s.Stmt = m.stmt(s.Stmt)
	case *ast.ReturnStmt:
		m.pos = s.Pos()
		if len(s.Results) > 0 {
			s.Results = m.values(s.Results, m.results)
		}
	case *ast.IfStmt:
		s.Init = m.stmt(s.Init)
		s.Cond = m.condition(s.Cond)
		m.list(s.Body.List)
		s.Else = m.stmt(s.Else)
	case *ast.ForStmt:
		s.Init = m.stmt(s.Init)
		if s.Cond != nil {
			s.Cond = m.condition(s.Cond)
		}
		s.Post = m.stmt(s.Post)
		m.list(s.Body.List)
	case *ast.RangeStmt:
		m.mendRange(s)
	case *ast.SwitchStmt:
		m.mendSwitch(s)
	case *ast.TypeSwitchStmt:
		m.mendTypeSwitch(s)
	case *ast.SelectStmt:
		return m.selectStmt(s)
	default:
		if m.dirty[s] {
			m.pos = s.Pos()
			return m.simple(s)
		}
	}
	return s
}

// simple mends a dirty statement that holds no other.
func (m *mender) simple(s ast.Stmt) ast.Stmt {
	switch s := s.(type) {
	case *ast.DeclStmt:
		m.mendVariables(s.Decl)
	case *ast.AssignStmt:
		m.mendAssignment(s)
	case *ast.GoStmt:
		s.Call = m.call(s.Call)
	case *ast.DeferStmt:
		s.Call = m.call(s.Call)
	case *ast.ExprStmt:
		s.X = m.call(s.X)
	case *ast.IncDecStmt:
		assignment := &ast.AssignStmt{Lhs: []ast.Expr{s.X}, TokPos: s.TokPos, Tok: token.ASSIGN}
		m.mendAssignment(assignment)
		return assignment
	case *ast.SendStmt:
		return &ast.ExprStmt{X: m.unknownCall(s.Pos(), m.parts(s))}
	}
	return s
}

// call returns a call that has the effects of e.
func (m *mender) call(e ast.Expr) *ast.CallExpr {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if name, _ := call.Fun.(*ast.Ident); m.Info.Uses[name] == types.Universe.Lookup("panic") {
			return m.panicCall(e.Pos(), m.parts(call))
		}
		if m.typeOr(call, nil) != nil && !m.Info.Types[call.Fun].IsType() && m.mendCall(call) {
			return call
		}
	}
	return m.unknownCall(e.Pos(), m.asParts(e))
}

func (m *mender) mendAssignment(s *ast.AssignStmt) {
	if s.Tok != token.DEFINE && s.Tok != token.ASSIGN {
		// After x += y, x is a hole.
		s.Tok = token.ASSIGN
		s.Rhs = []ast.Expr{m.hole(s.Pos(), invalidType, m.asParts(s.Rhs[0]))}
	}
	targets := make([]types.Type, len(s.Lhs))
	for i, target := range s.Lhs {
		s.Lhs[i], targets[i] = m.target(target)
	}
	s.Rhs = m.values(s.Rhs, targets)
}

// target returns the left side of an assignment, mended, and its type. A variable
// of the invalid type is never read, so it becomes _.
func (m *mender) target(e ast.Expr) (ast.Expr, types.Type) {
	name, ok := ast.Unparen(e).(*ast.Ident)
	if !ok {
		e = m.operand(e)
		return e, m.Info.TypeOf(e)
	}
	if v, ok := m.Info.ObjectOf(name).(*types.Var); ok && name.Name != "_" && types.Unalias(v.Type()) != invalidType {
		return name, v.Type()
	}
	blank := &ast.Ident{NamePos: name.Pos(), Name: "_"}
	m.Info.Defs[blank] = types.NewVar(name.Pos(), m.Types, "_", anyType)
	return blank, anyType
}

// mendRange makes a dirty loop range over a map that has the right types.
func (m *mender) mendRange(s *ast.RangeStmt) {
	m.list(s.Body.List)
	t := m.typeOr(s.X, invalidType)
	if !m.dirty[s.X] && !m.dirty[s.Key] && !m.dirty[s.Value] && !isInvalid(t) && !isOpaque(t) {
		return
	}
	var key, value types.Type = anyType, anyType
	if s.Key != nil {
		s.Key, key = m.target(s.Key)
	}
	if s.Value != nil {
		s.Value, value = m.target(s.Value)
	}
	s.X = m.hole(s.X.Pos(), types.NewMap(key, value), m.asParts(s.X))
}

func (m *mender) mendSwitch(s *ast.SwitchStmt) {
	s.Init = m.stmt(s.Init)
	caseValue := m.condition
	if s.Tag != nil {
		tag := types.Default(m.typeOr(s.Tag, anyType))
		s.Tag = m.as(s.Tag, tag)
		caseValue = func(e ast.Expr) ast.Expr { return m.as(e, tag) }
	}
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		for i, e := range clause.List {
			clause.List[i] = caseValue(e)
		}
		m.list(clause.Body)
	}
}

func (m *mender) mendTypeSwitch(s *ast.TypeSwitchStmt) {
	s.Init = m.stmt(s.Init)
	var guard ast.Expr
	switch assign := s.Assign.(type) {
	case *ast.ExprStmt:
		guard = assign.X
	case *ast.AssignStmt:
		guard = assign.Rhs[0]
	}
	assertion := ast.Unparen(guard).(*ast.TypeAssertExpr)
	t := m.typeOr(assertion.X, anyType)
	if !types.IsInterface(t) {
		t = anyType
	}
	assertion.X = m.as(assertion.X, t)
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CaseClause)
		for _, e := range clause.List {
			if _, ok := m.Info.Types[e]; !ok {
				m.record(e, m.typeMode, invalidType)
			}
		}
		if v := m.Info.Implicits[clause]; v != nil && types.Unalias(v.Type()) == invalidType {
			delete(m.Info.Implicits, clause)
		}
		m.list(clause.Body)
	}
}

// selectStmt mends s. If a case is dirty, it returns a switch on holes.
func (m *mender) selectStmt(s *ast.SelectStmt) ast.Stmt {
	isDirty := false
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CommClause)
		m.list(clause.Body)
		isDirty = isDirty || m.dirty[clause.Comm]
	}
	if !isDirty {
		return s
	}
	for i, clause := range s.Body.List {
		clause := clause.(*ast.CommClause)
		replacement := &ast.CaseClause{Case: clause.Case, Colon: clause.Colon, Body: clause.Body}
		if clause.Comm != nil {
			replacement.Body = slices.Insert(clause.Body, 0, m.stmt(clause.Comm))
		}
		if i > 0 { // the first is the default, since one of them must run
			replacement.List = []ast.Expr{m.hole(clause.Pos(), boolType, nil)}
		}
		s.Body.List[i] = replacement
	}
	return &ast.SwitchStmt{Switch: s.Select, Body: s.Body}
}
