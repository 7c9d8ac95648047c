package cgo

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

// Code is a package after a run of go/types.
type Code struct {
	Files  []*ast.File
	Types  *types.Package
	Info   *types.Info
	Errors []types.Error
}

// ImportsUnknowns reports whether code that does not import "C" needs [Check]
// all the same, because of what it uses from packages that do.
func (c *Code) ImportsUnknowns() bool {
	for _, object := range c.Info.Uses {
		if object.Pkg() == c.Types {
			continue
		}
		// An opaque type is harmless unless it has caused an error.
		if isUnknown(object) || len(c.Errors) > 0 && leadsToC(object) {
			return true
		}
	}
	return false
}

// Check rewrites the files of a package so that they need no C, and checks them
// with typeCheck, which must set FakeImportC and use [Sizes].
func Check(fset *token.FileSet, files []*ast.File, goos string, typeCheck func([]*ast.File) *Code) *Code {
	files = append(files, declare(fset, files, goos))
	for {
		if c := typeCheck(files); !c.replaceFailures() {
			return c
		}
	}
}

// replaceFailures puts holes in place of the expressions that keep go/types from
// checking other code, and reports whether there were any.
func (c *Code) replaceFailures() (found bool) {
	for _, file := range c.Files {
		for _, decl := range file.Decls {
			touchesC := sync.OnceValue(func() bool { return c.touchesC(decl) })
			astutil.Apply(decl, nil, func(cursor *astutil.Cursor) bool {
				node := cursor.Node()
				if t, parts := c.failure(node); t != nil && touchesC() {
					cursor.Replace(holeSyntax(node.Pos(), &ast.StarExpr{Star: node.Pos(), X: t}, parts, node.End()-1))
					found = true
				}
				return true
			})
		}
	}
	return found
}

// failure returns the written type and the parts of such an expression, or nil.
func (c *Code) failure(node ast.Node) (t ast.Expr, parts []ast.Expr) {
	switch node := node.(type) {
	case *ast.CallExpr:
		// With no type for n in n := Node(C.next(p)), n.walk() would call nothing.
		if c.isFailedConversion(node) {
			return node.Fun, node.Args
		}
	case *ast.CompositeLit:
		// In a map, go/types skips the value after a key that has failed.
		if c.hasSkippedValue(node) {
			for _, element := range node.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok {
					parts = append(parts, pair.Key, pair.Value)
				}
			}
			return node.Type, parts
		}
	}
	return nil, nil
}

func (c *Code) hasSkippedValue(literal *ast.CompositeLit) bool {
	t := c.Info.TypeOf(literal)
	if t == nil {
		return false
	}
	_, isMap := t.Underlying().(*types.Map)
	return isMap && slices.ContainsFunc(literal.Elts, func(element ast.Expr) bool {
		pair, ok := element.(*ast.KeyValueExpr)
		return ok && c.Info.TypeOf(pair.Value) == nil
	})
}

func (c *Code) isFailedConversion(call *ast.CallExpr) bool {
	target := c.Info.Types[call.Fun]
	if _, hasType := c.Info.Types[call]; hasType || !target.IsType() || isInvalid(target.Type) {
		return false
	}
	// C.f(x) looks like a conversion too.
	name, ok := ast.Unparen(call.Fun).(*ast.Ident)
	return !ok || !strings.HasPrefix(name.Name, typePrefix) || !isOpaque(target.Type)
}

// OwnErrors returns the errors that cannot be put down to the lack of C.
func (c *Code) OwnErrors() (own []types.Error) {
	errs := c.sortedErrors()
	for _, file := range c.Files {
		for _, decl := range file.Decls {
			inDecl := between(errs, decl.Pos(), decl.End())
			touchesC := len(inDecl) > 0 && c.touchesC(decl)
			for _, err := range inDecl {
				if !isExcused(err, touchesC) {
					own = append(own, err)
				}
			}
		}
	}
	return own
}

// aboutNames matches the errors that no type has a bearing on.
var aboutNames = lazy.Regexp(`^undefined: | redeclared| already declared|^initialization cycle|^invalid recursive type|^(invalid \w+ )?label `)

func isExcused(err types.Error, declarationTouchesC bool) bool {
	switch {
	case aboutNames().MatchString(err.Msg):
		return false
	case err.Soft && strings.Contains(err.Msg, " imported "):
		return true // the use of the import may lie where go/types has given up
	}
	// The message may be about a method that the declaration does not name.
	return declarationTouchesC || strings.Contains(err.Msg, typePrefix)
}

func (c *Code) sortedErrors() []types.Error {
	return slices.SortedFunc(slices.Values(c.Errors), func(a, b types.Error) int { return cmp.Compare(a.Pos, b.Pos) })
}

// between returns the sorted errors from start up to, but without, end.
func between(errs []types.Error, start, end token.Pos) []types.Error {
	compare := func(err types.Error, pos token.Pos) int { return cmp.Compare(err.Pos, pos) }
	first, _ := slices.BinarySearchFunc(errs, start, compare)
	count, _ := slices.BinarySearchFunc(errs[first:], end, compare)
	return errs[first : first+count]
}

// touchesC reports whether a declaration uses anything that leads to C. What it
// declares itself does not count, since its own error may have made that unknown.
func (c *Code) touchesC(decl ast.Decl) bool {
	for node := range ast.Preorder(decl) {
		name, ok := node.(*ast.Ident)
		if ok && strings.HasPrefix(name.Name, typePrefix) {
			return true
		}
		object := c.Info.Uses[name]
		if object == nil || object.Pkg() == c.Types && decl.Pos() <= object.Pos() && object.Pos() < decl.End() {
			continue
		}
		if leadsToC(object) {
			return true
		}
	}
	return false
}

// leadsToC reports whether an object is unknown, or its type leads to one of
// C's or to the invalid type.
func leadsToC(object types.Object) bool {
	if !hasType(object) {
		return false
	}
	seen := make(map[*types.Named]bool)
	var leads func(types.Type) bool
	leads = func(t types.Type) bool {
		named, isNamed := t.(*types.Named)
		switch {
		case !isNamed:
			return isInvalid(t)
		case seen[named.Origin()]:
			return false
		}
		seen[named.Origin()] = true
		return strings.HasPrefix(named.Obj().Name(), typePrefix) || isOpaque(t) || mentions.Any(t.Underlying(), leads)
	}
	return isUnknown(object) || mentions.Any(object.Type(), leads)
}

func isUnknown(object types.Object) bool {
	if c, ok := object.(*types.Const); ok && c.Val().Kind() == constant.Unknown {
		return true
	}
	return hasType(object) && isInvalid(object.Type())
}

// hasType is false for the objects to which go/types always gives the invalid type.
func hasType(object types.Object) bool {
	switch object.(type) {
	case *types.PkgName, *types.Builtin, *types.Label:
		return false
	}
	return true
}

func isInvalid(t types.Type) bool { return t.Underlying() == types.Typ[types.Invalid] }
