package cgo

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

// findDirty returns the dirty syntax of the package. A dirty body does not make
// its function literal dirty, since the literal still has a type.
func (c *Code) findDirty() map[ast.Node]bool {
	dirty := make(map[ast.Node]bool)
	errs := c.sortedErrors()
	for _, file := range c.Files {
		ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
			if !holdsError(node, errs) && !c.lacksType(node) {
				return true
			}
			dirty[node] = true
			for _, outer := range slices.Backward(stack) {
				if literal, ok := outer.(*ast.FuncLit); dirty[outer] || ok && literal.Body == node {
					break
				}
				dirty[outer] = true
				node = outer
			}
			return true
		})
	}
	return dirty
}

// holdsError reports whether an error lies in node, outside function literals.
// An error at the very start of an expression is about the use that is made of
// it, and so belongs to what stands around it.
func holdsError(node ast.Node, errs []types.Error) bool {
	start := node.Pos()
	if _, ok := node.(ast.Expr); ok {
		start++
	}
	errs = between(errs, start, node.End())
	if len(errs) == 0 {
		return false
	}
	count := len(errs)
	ast.Inspect(node, func(inner ast.Node) bool {
		literal, ok := inner.(*ast.FuncLit)
		if ok {
			count -= len(between(errs, literal.Body.Pos(), literal.Body.End()))
		}
		return !ok
	})
	return count > 0
}

// lacksType reports whether go/types has left node without a full type.
func (c *Code) lacksType(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.Ident:
		return c.isUnresolved(node)
	case *ast.KeyValueExpr, *ast.Ellipsis, *ast.BasicLit, *ast.FuncType:
		return false // these need have no type of their own
	case *ast.TypeAssertExpr:
		if node.Type == nil { // x.(type)
			return false
		}
	}
	expr, ok := node.(ast.Expr)
	if !ok {
		return false
	}
	tv, ok := c.Info.Types[expr]
	return !ok || !tv.IsBuiltin() && mentionsInvalid(tv.Type.Underlying()) || hasUnknownValue(tv)
}

func (c *Code) isUnresolved(name *ast.Ident) bool {
	object := c.Info.ObjectOf(name)
	if object == nil {
		_, isDefined := c.Info.Defs[name] // as is the v of "switch v := x.(type)"
		return !isDefined && name.Name != "_"
	}
	return name.Name == holeFunc || isUnknown(object) || hasType(object) && mentionsInvalid(object.Type()) || c.isDoubtfulInstance(name)
}

// isDoubtfulInstance reports whether a generic has a type argument that may not
// meet its constraint.
func (c *Code) isDoubtfulInstance(name *ast.Ident) bool {
	for argument := range c.Info.Instances[name].TypeArgs.Types() {
		if isOpaque(argument) || mentionsInvalid(argument) {
			return true
		}
	}
	return false
}

func hasUnknownValue(tv types.TypeAndValue) bool {
	return tv.Value != nil && tv.Value.Kind() == constant.Unknown
}

func mentionsInvalid(t types.Type) bool { return mentions.Any(t, isInvalid) }
