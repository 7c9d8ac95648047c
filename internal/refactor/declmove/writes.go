package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// mayWrite reports whether a mention of a variable may change it, or what it
// refers to. The stack holds the mention's ancestors.
func mayWrite(file *decls.File, id *ast.Ident, stack []ast.Node) bool {
	if isAssigned(file, id, stack) {
		return true
	}
	return mayEscape(file, id, stack) && !isInValue(stack)
}

// isKept reports whether an initialiser keeps a reference to a variable that it
// mentions. It writes nothing through that.
func isKept(file *decls.File, id *ast.Ident, stack []ast.Node) bool {
	return isInValue(stack) && mayEscape(file, id, stack)
}

// isInValue reports whether code is a plain part of an initialiser.
func isInValue(stack []ast.Node) bool {
	return !slices.ContainsFunc(stack, func(n ast.Node) bool {
		_, isCall := n.(*ast.CallExpr)
		_, isBlock := n.(*ast.BlockStmt)
		return isCall || isBlock
	})
}

// accessOf climbs from the v of v.f[i] to all of that, and returns it with its parent.
func accessOf(file *decls.File, id *ast.Ident, stack []ast.Node) (whole ast.Expr, parent ast.Node) {
	whole = id
	i := len(stack) - 1
	for ; i > 0 && isAccessTo(file, stack[i], whole); i-- {
		whole = stack[i].(ast.Expr)
	}
	return whole, stack[i]
}

func isAssigned(file *decls.File, id *ast.Ident, stack []ast.Node) bool {
	switch whole, parent := accessOf(file, id, stack); parent := parent.(type) {
	case *ast.AssignStmt:
		return slices.Contains(parent.Lhs, whole)
	case *ast.IncDecStmt:
		return true
	}
	return false
}

// mayEscape reports whether a mention hands out a way to change the variable.
func mayEscape(file *decls.File, id *ast.Ident, stack []ast.Node) bool {
	whole, parent := accessOf(file, id, stack)
	isShared := canShare(file.TypeOf(whole), 0)
	switch parent := parent.(type) {
	case *ast.SendStmt:
		return parent.Chan == whole || isShared
	case *ast.RangeStmt:
		return parent.X != whole || elementsCanShare(file.TypeOf(whole))
	case *ast.BinaryExpr, *ast.IndexExpr:
		return false
	case *ast.SelectorExpr: // a method
		method, _ := file.Use(parent.Sel).(*types.Func)
		if method != nil && !isImmutable(file.TypeOf(whole)) {
			return canShare(method.Signature().Recv().Type(), 0)
		}
	case *ast.UnaryExpr:
		isShared = parent.Op == token.AND || parent.Op == token.ARROW
	case *ast.SliceExpr:
		isShared = parent.X == whole && canShare(file.TypeOf(parent), 0)
	case *ast.CallExpr:
		if builtin, ok := calleeOf(file, parent).(*types.Builtin); ok && (builtin.Name() == "len" || builtin.Name() == "cap") {
			return false
		}
	}
	return isShared
}

// isAccessTo reports whether parent is e itself, or a field or element of it.
func isAccessTo(file *decls.File, parent ast.Node, e ast.Expr) bool {
	switch parent := parent.(type) {
	case *ast.ParenExpr, *ast.StarExpr:
		return true
	case *ast.IndexExpr:
		return parent.X == e
	case *ast.SelectorExpr:
		_, isMethod := file.Use(parent.Sel).(*types.Func)
		return !isMethod
	}
	return false
}

// canShare reports whether a copy of a value can change what the original shows.
func canShare(t types.Type, depth int) bool {
	const maxDepth = 8 // only faulty code has a struct that holds itself
	if isImmutable(t) {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.Invalid || t.Kind() == types.UnsafePointer
	case *types.Signature:
		return false
	case *types.Array:
		return depth > maxDepth || canShare(t.Elem(), depth+1)
	case *types.Struct:
		return depth > maxDepth || slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return canShare(f.Type(), depth+1) })
	}
	return true
}

func elementsCanShare(t types.Type) bool {
	if collection, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return canShare(collection.Elem(), 0)
	}
	return false
}

func isImmutable(t types.Type) bool {
	return slices.Contains([]string{"error", "*regexp.Regexp", "reflect.Type", "time.Time", "*time.Location", "*strings.Replacer"}, types.TypeString(t, nil))
}
