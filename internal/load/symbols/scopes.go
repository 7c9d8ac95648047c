package symbols

import (
	"go/ast"
	"go/token"
	"slices"
)

// A span is the part of a file in which a declared name can be seen.
type span struct{ from, to token.Pos }

// scopes holds what one file declares, apart from its imports. It is filled, and
// asked, in the order of the source.
type scopes struct {
	spans    map[string][]span   // of the local names
	binders  map[*ast.Ident]bool // the names at the places where they are declared
	topLevel []string
}

// isLocal reports whether an identifier is a declaration, or refers to a local one.
func (s *scopes) isLocal(id *ast.Ident) bool {
	open := slices.DeleteFunc(s.spans[id.Name], func(in span) bool { return in.to <= id.Pos() })
	s.spans[id.Name] = open
	return id.Name == "_" || s.binders[id] || slices.ContainsFunc(open, func(in span) bool { return in.from <= id.Pos() })
}

// note takes in what a node declares. The stack holds the nodes around it.
func (s *scopes) note(n ast.Node, stack []ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok == token.DEFINE {
			s.declareInBlock(stack, n.End(), identifiers(n.Lhs...)...)
		}
	case *ast.RangeStmt:
		if n.Tok == token.DEFINE {
			s.declare(span{n.Body.Pos(), n.End()}, identifiers(n.Key, n.Value)...)
		}
	case *ast.ValueSpec:
		s.declareInBlock(stack, n.End(), n.Names...)
	case *ast.TypeSpec:
		s.declareInBlock(stack, n.Pos(), n.Name)
		s.declareFields(span{n.Pos(), n.End()}, n.TypeParams)
	case *ast.FuncLit:
		s.declareFields(span{n.Type.End(), n.End()}, n.Type.Params, n.Type.Results)
	case *ast.FuncDecl:
		whole := span{n.Pos(), n.End()}
		s.declareFields(whole, n.Type.TypeParams)
		s.declareFields(span{n.Type.End(), n.End()}, n.Recv, n.Type.Params, n.Type.Results)
		if n.Recv == nil {
			s.declareInBlock(stack, n.Pos(), n.Name)
			return
		}
		s.binders[n.Name] = true
		for inner := range ast.Preorder(n.Recv) {
			switch generic := inner.(type) {
			case *ast.IndexExpr:
				s.declare(whole, identifiers(generic.Index)...)
			case *ast.IndexListExpr:
				s.declare(whole, identifiers(generic.Indices...)...)
			}
		}
	}
}

// declareInBlock declares names from a place to the end of the innermost block,
// or for the whole file if they are in none.
func (s *scopes) declareInBlock(stack []ast.Node, from token.Pos, names ...*ast.Ident) {
	for _, outer := range slices.Backward(stack) {
		switch outer.(type) {
		case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause, *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt:
			s.declare(span{from, outer.End()}, names...)
			return
		}
	}
	for _, id := range names {
		s.binders[id] = true
		if id.Name != "_" && id.Name != "init" {
			s.topLevel = append(s.topLevel, id.Name)
		}
	}
}

func (s *scopes) declareFields(in span, lists ...*ast.FieldList) {
	for _, list := range lists {
		for i := 0; list != nil && i < len(list.List); i++ {
			s.declare(in, list.List[i].Names...)
		}
	}
}

func (s *scopes) declare(in span, names ...*ast.Ident) {
	for _, id := range names {
		s.binders[id] = true
		s.spans[id.Name] = append(s.spans[id.Name], in)
	}
}

// identifiers returns those of the expressions that are plain names.
func identifiers(list ...ast.Expr) []*ast.Ident {
	var names []*ast.Ident
	for _, e := range list {
		if id, ok := e.(*ast.Ident); ok {
			names = append(names, id)
		}
	}
	return names
}
