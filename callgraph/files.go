package callgraph

import (
	"go/ast"
	"go/types"
	"path/filepath"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// addFiles adds the files of a package, and for each the first use of every
// declaration in another.
func (d *draft) addFiles(pkg *typecheck.Package, workDir string) {
	names := make(map[*ast.File]string)
	declared := make(map[types.Object]declaration)
	for _, file := range pkg.Files {
		if path := pkg.Position(file.Package).Filename; path != "" { // not the one that stands for C
			names[file] = fileName(pkg.Source, path, workDir)
			findDeclarations(file, pkg.Info, declared)
		}
	}
	for file, name := range names {
		from := d.addNode(name, pkg)
		seen := make(map[types.Object]bool)
		forEachUse(file, pkg.Info, func(use *ast.Ident, object types.Object) {
			if target, ok := declared[object]; ok && target.file != file && !seen[object] {
				seen[object] = true
				d.addUse(from, names[target.file], target.symbol, pkg.Position(use.Pos()))
			}
		})
	}
}

// fileName names a file in the same way on every machine.
func fileName(pkg *load.Package, path, workDir string) string {
	if pkg.Own {
		return load.Relative(workDir, path)
	}
	return pkg.ID + "/" + filepath.Base(path)
}

type declaration struct {
	file   *ast.File
	symbol string
}

// findDeclarations records what a file declares for the rest of its package.
// Methods and fields are named after their type, as in T.m.
func findDeclarations(file *ast.File, info *types.Info, declared map[types.Object]declaration) {
	add := func(name *ast.Ident, prefix string) {
		if object := info.Defs[name]; object != nil {
			declared[object] = declaration{file, prefix + name.Name}
		}
	}
	addMembers := func(node ast.Node, owner *ast.Ident) {
		for n := range ast.Preorder(node) {
			if name, ok := n.(*ast.Ident); ok {
				add(name, owner.Name+".")
			}
		}
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			addMembers(decl.Type, decl.Name)
			add(decl.Name, receiverPrefix(info.Defs[decl.Name]))
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					addMembers(spec.Type, spec.Name)
					add(spec.Name, "")
				case *ast.ValueSpec:
					addMembers(spec, spec.Names[0])
					for _, name := range spec.Names {
						add(name, "")
					}
				}
			}
		}
	}
}

// receiverPrefix returns "T." for a method of T or *T.
func receiverPrefix(object types.Object) string {
	fn, ok := object.(*types.Func)
	if !ok || fn.Signature().Recv() == nil {
		return ""
	}
	receiver := types.Unalias(fn.Signature().Recv().Type())
	if pointer, ok := receiver.(*types.Pointer); ok {
		receiver = types.Unalias(pointer.Elem())
	}
	return receiver.(*types.Named).Obj().Name() + "."
}

// forEachUse visits, in source order, the names below node that refer to
// something. A member of a generic type stands for itself in every instance.
func forEachUse(node ast.Node, info *types.Info, visit func(*ast.Ident, types.Object)) {
	for n := range ast.Preorder(node) {
		name, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		switch object := info.Uses[name].(type) {
		case nil:
		case *types.Func:
			visit(name, object.Origin())
		case *types.Var:
			visit(name, object.Origin())
		default:
			visit(name, object)
		}
	}
}
