package callgraph

import (
	"go/ast"
	"go/types"

	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

// addTypes adds the types that a package declares outside functions, and the
// types that their definitions mention. An alias stands for what it denotes.
func (d *draft) addTypes(pkg *typecheck.Package) {
	for _, file := range pkg.Files {
		for _, decl := range file.Decls {
			group, ok := decl.(*ast.GenDecl)
			if !ok || pkg.Position(decl.Pos()).Filename == "" { // it stands for something in C
				continue
			}
			for _, spec := range group.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok && !spec.Assign.IsValid() && spec.Name.Name != "_" {
					d.addType(pkg, spec)
				}
			}
		}
	}
}

func (d *draft) addType(pkg *typecheck.Package, spec *ast.TypeSpec) {
	from := d.addNode(pkg.Source.ID+"."+spec.Name.Name, pkg)
	forEachUse(spec, pkg.Info, func(use *ast.Ident, object types.Object) {
		if _, ok := object.(*types.TypeName); !ok {
			return
		}
		for t := range mentions.All(object.Type()) {
			if named, ok := t.(*types.Named); ok && named.Obj().Pkg() != nil {
				target := named.Obj()
				d.addUse(from, pkg.SourceOf(target.Pkg()).ID+"."+target.Name(), object.Name(), pkg.Position(use.Pos()))
			}
		}
	})
}
