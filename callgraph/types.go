package callgraph

import (
	"go/ast"
	"go/types"

	"github.com/unknot-dev/unknot/internal/typecheck"
)

// addTypes adds the types that a package declares outside functions, and the
// types that their definitions mention. An alias stands for what it denotes.
func (d *draft) addTypes(pkg *typecheck.Package) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, file := range pkg.Files {
		for _, decl := range file.Decls {
			group, ok := decl.(*ast.GenDecl)
			if !ok || pkg.Position(decl.Pos()).Filename == "" { // cgo made it up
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
		forEachNamed(object.Type(), func(target *types.TypeName) {
			if target.Pkg() != nil {
				d.addUse(from, pkg.NameOf(target.Pkg())+"."+target.Name(), object.Name(), pkg.Position(use.Pos()))
			}
		})
	})
}

// forEachNamed visits the named types that t is written with.
func forEachNamed(t types.Type, visit func(*types.TypeName)) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		visit(t.Obj())
		for argument := range t.TypeArgs().Types() {
			forEachNamed(argument, visit)
		}
	case *types.Map:
		forEachNamed(t.Key(), visit)
		forEachNamed(t.Elem(), visit)
	case interface{ Elem() types.Type }:
		forEachNamed(t.Elem(), visit)
	case *types.Struct:
		for field := range t.Fields() {
			forEachNamed(field.Type(), visit)
		}
	case *types.Signature:
		forEachNamed(t.Params(), visit)
		forEachNamed(t.Results(), visit)
	case *types.Tuple:
		for v := range t.Variables() {
			forEachNamed(v.Type(), visit)
		}
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			forEachNamed(embedded, visit)
		}
		for method := range t.ExplicitMethods() {
			forEachNamed(method.Type(), visit)
		}
	case *types.Union:
		for term := range t.Terms() {
			forEachNamed(term.Type(), visit)
		}
	}
}
