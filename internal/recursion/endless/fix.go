package endless

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// suggestFixes offers the plain type to a marshaler that gives a value of its
// own type straight to a library. It offers nothing where that type would not
// compile, would show in the output, or would still have a promoted method.
func (p *program) suggestFixes(c cycle) []analysis.SuggestedFix {
	method := c.hops[0].fn
	decl, ok := method.Syntax().(*ast.FuncDecl)
	if !ok || decl.Recv == nil || len(c.sites) == 0 {
		return nil
	}
	fset := p.sketch.pass.Fset
	if fset.Position(decl.Pos()) != fset.PositionFor(decl.Pos(), false) {
		return nil // the file was generated from another, as by cgo
	}
	owner := namedOf(method.Signature.Recv().Type())
	ownerText, ok := p.receiverType(decl, owner)
	if !ok {
		return nil
	}
	name := unusedName(decl, "plain")
	declaration := "\n\ttype " + name + " " + ownerText
	if fset.Position(decl.Body.Lbrace).Line == fset.Position(decl.Body.List[0].Pos()).Line {
		declaration += "\n"
	}
	edits := []analysis.TextEdit{insert(decl.Body.Lbrace+1, declaration)}
	var done []ast.Expr
	for _, s := range c.sites {
		value := p.marshaledValue(s, owner)
		if value == nil {
			return nil
		}
		if slices.Contains(done, value) {
			continue
		}
		conversion := p.convertTo(name, value, owner)
		if conversion == nil {
			return nil
		}
		edits = append(edits, conversion...)
		done = append(done, value)
	}
	slices.SortStableFunc(edits, func(a, b analysis.TextEdit) int { return int(a.Pos - b.Pos) })
	return []analysis.SuggestedFix{{
		Message:   fmt.Sprintf("Convert to a local type %s, which has no %s method", name, method.Name()),
		TextEdits: edits,
	}}
}

func insert(at token.Pos, text string) analysis.TextEdit {
	return analysis.TextEdit{Pos: at, End: at, NewText: []byte(text)}
}

// receiverType returns how to write the receiver's type in the method's body.
func (p *program) receiverType(decl *ast.FuncDecl, owner *types.Named) (string, bool) {
	expr := ast.Unparen(decl.Recv.List[0].Type)
	if star, ok := expr.(*ast.StarExpr); ok {
		expr = ast.Unparen(star.X)
	}
	pass := p.sketch.pass
	name := nameOf(expr)
	if name == nil {
		return "", false
	}
	_, found := pass.TypesInfo.Scopes[decl.Type].LookupParent(name.Name, decl.Body.Lbrace+1)
	if found != pass.TypesInfo.Uses[name] {
		return "", false // a parameter hides it
	}
	if v := pass.Pkg.GoVersion(); owner.TypeArgs().Len() > 0 && v != "" && version.Compare(v, "go1.20") < 0 {
		return "", false
	}
	return types.ExprString(expr), !mentions(expr, "_")
}

func mentions(code ast.Node, name string) bool {
	for n := range ast.Preorder(code) {
		if id, ok := n.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}

func unusedName(code ast.Node, base string) string {
	name := base
	for n := 2; mentions(code, name); n++ {
		name = fmt.Sprint(base, n)
	}
	return name
}

// marshaledValue returns the expression that the call at s gives to a
// library, if converting it is a safe way out.
func (p *program) marshaledValue(s *site, owner *types.Named) ast.Expr {
	via := s.hops[0].via
	if len(s.hops) > 1 || via == nil || !via.allowsPlainType() {
		return nil
	}
	if !plainTypeServes(owner, objectOf(s.callee), codecs[via.handoff.Codec]) {
		return nil
	}
	switch code := callAt(s.hops[0].fn, s.hops[0].pos).(type) {
	case *ast.ReturnStmt:
		if len(code.Results) == 2 {
			return code.Results[0]
		}
	case *ast.CallExpr:
		n := via.handoff.Value - 1
		if via.entry == nil || via.entry.Type().Underlying().(*types.Signature).Recv() != nil {
			n--
		}
		if selector, ok := code.Fun.(*ast.SelectorExpr); ok {
			if chosen := p.sketch.pass.TypesInfo.Selections[selector]; chosen != nil && chosen.Kind() == types.MethodExpr {
				n++
			}
		}
		if n < len(code.Args) {
			return code.Args[n]
		}
	}
	return nil
}

// allowsPlainType reports whether the library would make the same of a type
// with another name, and the hook can use that.
func (r *route) allowsPlainType() bool {
	if r.entry != nil && !inTables(r.entry) {
		return false // a helper may tell types apart, and a variable may be set
	}
	style := codecs[r.handoff.Codec].style
	return !r.promoted && !r.handoff.Named && !r.handoff.Whole && style != printing && style != logging
}

// plainTypeServes reports whether c would encode or decode the whole of an
// owner that had no methods, in the method called hooked.
func plainTypeServes(owner *types.Named, hooked *types.Func, c *codec) bool {
	if !slices.ContainsFunc(c.hooks, func(h hook) bool { return h.matches(hooked) }) {
		return false
	}
	// Where the second implementation of encoding/json calls another method, the code works.
	if textHook.matches(hooked) && appendTextHook.of(types.NewPointer(owner)) != nil {
		return false
	}
	fields, ok := owner.Underlying().(*types.Struct)
	if !ok {
		return true
	}
	for method := range types.NewMethodSet(types.NewPointer(fields)).Methods() {
		name := method.Obj().Name()
		if isHookName(name) && !slices.ContainsFunc(codecs["fmt"].hooks, func(h hook) bool { return h.name == name }) {
			return false // it would marshal the embedded field alone
		}
	}
	// Without a field to see, it would drop the value in silence.
	return fields.NumFields() == 0 || slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool {
		return field.Exported() || field.Embedded()
	})
}

// convertTo converts a value of the type owner, or a pointer to one, or the
// address of such a pointer, to the type called name.
func (p *program) convertTo(name string, value ast.Expr, owner *types.Named) []analysis.TextEdit {
	info := p.sketch.pass.TypesInfo
	typ := info.TypeOf(value)
	switch {
	case types.Identical(typ, owner):
		return []analysis.TextEdit{insert(value.Pos(), name+"("), insert(value.End(), ")")}
	case types.Identical(typ, types.NewPointer(owner)):
		return []analysis.TextEdit{insert(value.Pos(), "(*"+name+")("), insert(value.End(), ")")}
	}
	// Of all pointers only the receiver is known not to be nil, and not to need setting.
	if address, ok := value.(*ast.UnaryExpr); ok && address.Op == token.AND {
		id, _ := address.X.(*ast.Ident)
		if v, ok := info.Uses[id].(*types.Var); ok && v.Kind() == types.RecvVar {
			return []analysis.TextEdit{{Pos: value.Pos(), End: value.End(), NewText: []byte("(*" + name + ")(" + id.Name + ")")}}
		}
	}
	return nil
}
