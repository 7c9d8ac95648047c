package testmove

import (
	"bytes"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
)

// isOutOfReach reports whether an object is an unexported field or method that stays behind.
func (m *move) isOutOfReach(object types.Object) bool {
	return object != nil && m.isPrivateMember(object) && !m.moved[m.declAt(object.Pos())]
}

// selector makes the use of an unexported field or method go through an exported method.
func (r *rewriter) selector(c inspector.Cursor, node *ast.SelectorExpr) error {
	object := r.file.Info.Uses[node.Sel]
	if !r.isOutOfReach(object) {
		return nil
	}
	r.handled[node.Sel] = true
	owner := r.ownerOf(object)
	if owner == nil {
		return refactor.Refuse("%s: the test needs %s, of an interface or a struct without a name, which export_test.go cannot export",
			r.place(node), object.Name())
	}
	if method, ok := object.(*types.Func); ok {
		r.replace(node.Sel, r.exportMethod(r.file, owner, method.Origin()))
		return nil
	}
	field := object.(*types.Var).Origin()
	isAddressable := r.file.Info.Types[node].Addressable()
	how := byPointer
	switch {
	case isAddressable && needsAddress(c, r.file.Info):
		how = forAddress
		r.dereference(c, object.Type())
	case !isAddressable:
		how = byValue
	}
	r.replace(node.Sel, r.exportField(r.file, owner, field, how)+"()")
	return nil
}

// ownerOf returns the top-level type that declares a field or a concrete method, or nil.
func (r *rewriter) ownerOf(member types.Object) *types.Named {
	isMember := func(object types.Object) bool { return object.Pos() == member.Pos() }
	scope := r.file.Types.Scope()
	for _, name := range scope.Names() {
		declared, _ := scope.Lookup(name).(*types.TypeName)
		if declared == nil || declared.IsAlias() {
			continue
		}
		named, ok := declared.Type().(*types.Named)
		if !ok {
			continue
		}
		for method := range named.Methods() {
			if isMember(method) {
				return named
			}
		}
		// A type that is defined as another shares its fields, but does not declare them.
		if structure, ok := named.Underlying().(*types.Struct); ok && r.declares(declared, member) {
			for field := range structure.Fields() {
				if isMember(field) {
					return named
				}
			}
		}
	}
	return nil
}

// declares reports whether a field stands in the declaration of a type.
func (s *suite) declares(declared *types.TypeName, field types.Object) bool {
	file := s.fileAt(s.checker.PathOf(declared.Pos()))
	if file == nil {
		return false
	}
	for node := range ast.Preorder(file.Syntax) {
		if spec, ok := node.(*ast.TypeSpec); ok && spec.Pos() == declared.Pos() {
			return spec.Pos() < field.Pos() && field.Pos() < spec.End()
		}
	}
	return false
}

// needsAddress reports whether a copy of a variable or field would not do
// where it is used: it may be written there, or is a struct or an array whose
// part is.
func needsAddress(c inspector.Cursor, info *types.Info) bool {
	typ := info.TypeOf(c.Node().(ast.Expr))
	for c.ParentEdgeKind() == edge.ParenExpr_X {
		c = c.Parent()
	}
	switch c.ParentEdgeKind() {
	case edge.AssignStmt_Lhs, edge.IncDecStmt_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
		return true
	case edge.UnaryExpr_X:
		return c.Parent().Node().(*ast.UnaryExpr).Op == token.AND
	case edge.IndexExpr_X, edge.SliceExpr_X:
		return isAggregate(typ)
	case edge.SelectorExpr_X:
		method, _ := info.Uses[c.Parent().Node().(*ast.SelectorExpr).Sel].(*types.Func)
		return isAggregate(typ) || method != nil && isPointer(method.Signature().Recv().Type()) && !isPointer(typ)
	}
	return false
}

func isAggregate(typ types.Type) bool {
	if typ == nil {
		return false
	}
	switch typ.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}

func isPointer(typ types.Type) bool {
	_, ok := types.Unalias(typ).(*types.Pointer)
	return ok
}

// dereference edits an expression that is about to become a pointer to what it was.
func (r *rewriter) dereference(c inspector.Cursor, typ types.Type) {
	node := c.Node()
	switch c.ParentEdgeKind() {
	case edge.UnaryExpr_X:
		if parent := c.Parent().Node().(*ast.UnaryExpr); parent.Op == token.AND {
			r.edit(parent.Pos(), node.Pos(), "")
			return
		}
	case edge.SelectorExpr_X, edge.IndexExpr_X, edge.SliceExpr_X, edge.CallExpr_Fun, edge.TypeAssertExpr_X:
		if !isAggregate(typ) { // Go looks through a pointer to one
			r.edit(node.Pos(), node.Pos(), "(*")
			r.edit(node.End(), node.End(), ")")
		}
		return
	case edge.BinaryExpr_Y:
		r.edit(node.Pos(), node.Pos(), " ") // after a slash, the star would open a comment
	}
	r.edit(node.Pos(), node.Pos(), "*")
}

// mayChange reports whether an object is a variable for which a copy, made
// when the package starts, might not stand.
func (s *suite) mayChange(object types.Object) bool {
	if _, isVariable := object.(*types.Var); !isVariable || isAggregate(object.Type()) {
		return isVariable
	}
	return slices.ContainsFunc(s.pkg.Files, func(f load.File) bool {
		source := s.checker.Parse(s.project.Files(), f.Path)
		if !bytes.Contains(source.Text, []byte(object.Name())) {
			return false
		}
		file := s.fileAt(f.Path)
		if file == nil {
			return true
		}
		for c := range inspector.New([]*ast.File{file.Syntax}).Root().Preorder((*ast.Ident)(nil)) {
			if used := file.Info.Uses[c.Node().(*ast.Ident)]; used != nil && used.Pos() == object.Pos() && needsAddress(c, file.Info) {
				return true
			}
		}
		return false
	})
}

// literal turns a struct literal that sets unexported fields into a call.
func (r *rewriter) literal(c inspector.Cursor, node *ast.CompositeLit) error {
	typ := r.file.Info.TypeOf(node)
	pointer, isAddress := typ.(*types.Pointer) // in []*T{{...}}
	if isAddress {
		typ = pointer.Elem()
	}
	if typ == nil {
		return nil
	}
	structure, ok := typ.Underlying().(*types.Struct)
	if !ok || len(node.Elts) > structure.NumFields() {
		return nil
	}
	var fields []*types.Var
	for i, element := range node.Elts {
		field := structure.Field(i)
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			key, _ := pair.Key.(*ast.Ident)
			if field, _ = r.file.Info.Uses[key].(*types.Var); field == nil {
				return nil
			}
		}
		fields = append(fields, field)
	}
	if !slices.ContainsFunc(fields, func(field *types.Var) bool { return r.isOutOfReach(field) }) {
		return nil
	}
	named, ok := types.Unalias(typ).(*types.Named)
	if !ok {
		return refactor.Refuse("%s: the test sets unexported fields of a struct without a name", r.place(node))
	}

	start := node.Pos()
	if parent, ok := c.Parent().Node().(*ast.UnaryExpr); ok && parent.Op == token.AND {
		start = parent.Pos()
		isAddress = true
	}
	r.handled[node.Type] = true
	r.edit(start, node.Lbrace+1, r.qualify(node, r.exportConstructor(r.file, named, fields, isAddress))+"(")
	for _, element := range node.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			r.handled[pair.Key] = true
			r.edit(pair.Pos(), pair.Value.Pos(), "")
		}
	}
	r.edit(node.Rbrace, node.End(), ")")
	return nil
}
