package endless

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/scc"
)

// A scanner reads the code of one node into the sketch.
type scanner struct {
	*sketch
	info   *types.Info
	id     int32
	syntax ast.Node
	owner  ast.Node
	notes  *ownerNotes
	called *ast.CallExpr // the last call that was met, whose function is visited next
	label  ast.Expr      // its operand, if it only takes that function's address
}

// ownerNotes gathers what concerns a declaration with all its literals: its
// size, and which literals may call themselves through a variable or field.
type ownerNotes struct {
	branches int
	users    []int32        // literals that use a function variable from outside
	used     []types.Object // those variables
	assigned map[types.Object]bool
}

func (s *sketch) scanDeclaration(decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		fn, ok := s.pass.TypesInfo.Defs[decl.Name].(*types.Func)
		if !ok {
			return
		}
		id := s.objectNode(fn)
		s.nodes[id].syntax = decl
		s.bySyntax[decl] = id
		if decl.Recv != nil {
			s.addMethod(id, fn)
		}
		if decl.Body == nil {
			s.nodes[id].effect = anything
			return
		}
		s.scanOwner(id, decl, decl.Body)
	case *ast.GenDecl:
		if decl.Tok != token.VAR {
			return
		}
		for _, spec := range decl.Specs {
			spec := spec.(*ast.ValueSpec)
			for i, value := range spec.Values {
				if obj := s.pass.TypesInfo.Defs[spec.Names[i]]; obj != nil {
					s.values[obj] = value
					s.scanOwner(s.objectNode(obj), value, value)
				}
			}
		}
	}
}

// addMethod lets the names that stand for a method lead to it, and it to the
// hooks that a library goes on to call.
func (s *sketch) addMethod(id int32, fn *types.Func) {
	names := []string{fn.Name()}
	for _, h := range hooksByName()[fn.Name()] {
		if h.signature != "" && h.matches(fn) {
			names = append(names, h.key())
		}
	}
	for _, name := range names {
		s.link(s.nameNode(name), id)
	}
	s.nodes[id].names = names
	if len(names) == 1 {
		return
	}
	for _, rows := range [][]sequel{resultRows, callbackRows} {
		if row := sequelOf(rows, fn); row != nil {
			s.leadToHooks(id, codecs[row.codec])
		}
	}
}

func (s *sketch) leadToHooks(from int32, c *codec) {
	for _, h := range c.allHooks() {
		s.lead(from, s.nameNode(h.key()))
	}
}

// maxBranches is the size of function beyond which go/ssa takes quadratic time.
const maxBranches = 2500

func (s *sketch) scanOwner(id int32, owner, code ast.Node) {
	s.nodes[id].owner = owner
	notes := &ownerNotes{}
	ast.Walk(&scanner{sketch: s, info: s.pass.TypesInfo, id: id, syntax: owner, owner: owner, notes: notes}, code)
	if notes.branches > maxBranches {
		s.huge[owner] = true
	}
	if slices.ContainsFunc(notes.used, func(v types.Object) bool { return notes.assigned[v] }) {
		for _, user := range notes.users {
			s.lead(user, id)
		}
	}
}

func (s *sketch) lead(from, to int32) { s.leads = append(s.leads, scc.Arc{From: from, To: to}) }

func (s *sketch) link(from, to int32) {
	s.lead(from, to)
	s.includes = append(s.includes, scc.Arc{From: from, To: to})
}

func (s *scanner) has(e effect) { s.nodes[s.id].effect |= e }

// Visit implements ast.Visitor.
func (s *scanner) Visit(n ast.Node) ast.Visitor {
	switch n := n.(type) {
	case *ast.IfStmt, *ast.CaseClause:
		s.notes.branches++
	case *ast.Ident:
		s.use(n)
	case *ast.CallExpr:
		s.call(n)
	case *ast.FuncLit:
		inner := *s
		inner.id = s.newNode()
		inner.syntax = n
		s.nodes[inner.id].syntax = n
		s.nodes[inner.id].owner = s.owner
		s.bySyntax[n] = inner.id
		s.link(s.id, inner.id)
		ast.Walk(&inner, n.Body)
		return nil
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE {
			s.assign(n.Lhs...)
			if v, ok := s.info.Uses[nameOf(n.Lhs[0])].(*types.Var); ok && s.holdsCode(v) {
				s.values[v] = n.Rhs[0]
			}
		}
	case *ast.IncDecStmt:
		s.assign(n.X)
	case *ast.RangeStmt:
		s.notes.branches++
		s.rangeOver(n)
	case *ast.ForStmt:
		s.notes.branches++
		if n.Cond == nil && !canBeLeft(n) {
			s.has(anything)
		}
	case *ast.UnaryExpr:
		s.unary(n)
	case *ast.GoStmt, *ast.SendStmt, *ast.SelectStmt:
		s.has(anything)
	case *ast.BranchStmt:
		if n.Tok == token.GOTO {
			s.has(anything)
		}
	}
	return s
}

func (s *scanner) unary(expr *ast.UnaryExpr) {
	switch expr.Op {
	case token.ARROW:
		s.has(anything)
	case token.AND:
		if v, ok := s.info.Uses[nameOf(expr.X)].(*types.Var); ok && (s.holdsCode(v) || is[*types.Signature](v.Type())) {
			s.assignments[v.Origin()] += 2 // any number
		}
	}
}

func canBeLeft(loop *ast.ForStmt) bool {
	for n := range ast.Preorder(loop.Body) {
		if branch, ok := n.(*ast.BranchStmt); ok && branch.Tok == token.BREAK {
			return true
		}
		if _, ok := n.(*ast.ReturnStmt); ok {
			return true
		}
	}
	return false
}

// holdsCode reports whether obj is a package variable through which a call can go.
func (s *sketch) holdsCode(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	if !ok || v.Parent() != s.pass.Pkg.Scope() {
		return false
	}
	return is[*types.Signature](v.Type()) || types.IsInterface(v.Type()) || isLogger(v.Type())
}

func (s *scanner) isLocal(obj types.Object) bool {
	return s.syntax.Pos() <= obj.Pos() && obj.Pos() < s.syntax.End()
}

// nameOf returns the identifier that an expression names, less its qualifier
// and any type arguments.
func nameOf(fun ast.Expr) *ast.Ident {
	switch fun := ast.Unparen(fun).(type) {
	case *ast.Ident:
		return fun
	case *ast.SelectorExpr:
		return fun.Sel
	case *ast.IndexExpr:
		return nameOf(fun.X)
	case *ast.IndexListExpr:
		return nameOf(fun.X)
	}
	return nil
}

func (s *scanner) rangeOver(loop *ast.RangeStmt) {
	if loop.Tok == token.ASSIGN {
		s.assign(loop.Key, loop.Value)
	}
	switch s.info.TypeOf(loop.X).Underlying().(type) {
	case *types.Map:
		s.has(varies)
	case *types.Chan, *types.Signature, *types.Interface:
		s.has(anything)
	}
}

func (s *scanner) assign(targets ...ast.Expr) {
	for _, target := range targets {
		switch target := ast.Unparen(target).(type) {
		case nil:
		case *ast.Ident:
			s.assignVariable(s.info.Uses[target])
		case *ast.SelectorExpr:
			field := s.info.Selections[target]
			if field != nil && is[*types.Signature](field.Type()) {
				s.assignments[field.Obj().(*types.Var).Origin()]++
				s.notes.assign(field.Obj())
			}
			if v, ok := s.info.Uses[target.Sel].(*types.Var); ok && isPackageVariable(v) {
				s.assignments[v]++ // that of another package
			}
			if field != nil && !field.Indirect() {
				s.assign(target.X)
			} else {
				s.has(writes)
			}
		default:
			s.has(writes)
		}
	}
}

func (s *scanner) assignVariable(obj types.Object) {
	if obj == nil {
		return
	}
	if !s.isLocal(obj) {
		s.has(writes)
	}
	if s.holdsCode(obj) {
		s.assignments[obj]++
		s.lead(s.objectNode(obj), s.id)
	} else if is[*types.Signature](obj.Type()) {
		s.notes.assign(obj)
	}
}

func (n *ownerNotes) assign(obj types.Object) {
	if n.assigned == nil {
		n.assigned = map[types.Object]bool{}
	}
	n.assigned[obj] = true
}
