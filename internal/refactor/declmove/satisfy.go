package declmove

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// probedMethod matches the methods that common libraries look for at run time,
// or whose signature go vet checks.
var probedMethod = lazy.Regexp(`^((Go)?String|Error|Format|Unwrap|Is|As|Cause|Timeout|Temporary|IsZero|Equal|LogValue|` +
	`(Marshal|Unmarshal|Append|Gob)[A-Z]\w*|Scan|Value|Close|Flush|Hijack|Seek|(Read|Unread|Write)(At|Byte|Rune|String|From|To)?)$`)

// maySatisfyInterface reports whether a method of this name could make a type
// pass a type assertion that it fails now: because an interface asks for the
// name, or because the class has an interface and some type offers the name.
func (w *writer) maySatisfyInterface(c class, name string) bool {
	method := arityOf(c[0].Object)
	if probedMethod().MatchString(name) || w.completesImported(c, name) {
		return true
	}
	isAsking := slices.ContainsFunc(c, isOfInterface)
	for _, pkg := range w.code.ownPackages() {
		for _, file := range pkg.Files {
			if !w.code.mentions(file.Path, name) {
				continue
			}
			syntax := w.code.checker.Parse(w.code.project.Files(), file.Path).Syntax
			if asksFor(syntax, name, method) || isAsking && declaresMethod(syntax, name, method) {
				return true
			}
		}
	}
	return false
}

// completesImported reports whether a method of this name is all that a type lacks
// of an interface in an imported package, however far below, or if a type there
// has it and the class would ask for it.
func (w *writer) completesImported(c class, name string) bool {
	var checked []*types.Package
	for _, file := range w.code.Files {
		checked = append(checked, file.Types)
	}
	isAsking := slices.ContainsFunc(c, isOfInterface)
	isAlike := func(m *types.Func) bool { return m.Name() == name && arityOf(m) == arityOf(c[0].Object) }
	_, packages := scc.Build(distinct.Of(checked), (*types.Package).Imports)
	for _, pkg := range packages {
		for _, declared := range pkg.Scope().Names() {
			t := pkg.Scope().Lookup(declared).Type()
			if named, ok := t.(*types.Named); ok && isAsking && slices.ContainsFunc(slices.Collect(named.Methods()), isAlike) {
				return true
			}
			asking, ok := t.Underlying().(*types.Interface)
			if ok && slices.ContainsFunc(c, func(s *decls.Symbol) bool { return w.completes(s, name, asking) }) {
				return true
			}
		}
	}
	return false
}

func (w *writer) completes(method *decls.Symbol, name string, asking *types.Interface) bool {
	wanted := slices.Collect(asking.Methods())
	isAskedFor := slices.ContainsFunc(wanted, func(m *types.Func) bool {
		return m.Name() == name && arityOf(m) == arityOf(method.Object)
	})
	return isAskedFor && !slices.ContainsFunc(wanted, func(m *types.Func) bool {
		return m.Name() != name && !w.clashesWithMember(method, m.Name())
	})
}

func declaresMethod(file *ast.File, name string, method arity) bool {
	return slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
		fn, ok := decl.(*ast.FuncDecl)
		return ok && fn.Recv != nil && fn.Name.Name == name && arityOfSyntax(fn.Type) == method
	})
}

// asksFor reports whether a file has an interface with the given method.
func asksFor(file *ast.File, name string, method arity) bool {
	for node := range ast.Preorder(file) {
		asking, ok := node.(*ast.InterfaceType)
		if !ok {
			continue
		}
		for _, member := range asking.Methods.List {
			fn, ok := member.Type.(*ast.FuncType)
			if ok && len(member.Names) == 1 && member.Names[0].Name == name && arityOfSyntax(fn) == method {
				return true
			}
		}
	}
	return false
}
