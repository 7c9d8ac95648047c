package rules

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// A typedPackage is a package with its types, from whichever driver.
type typedPackage struct {
	Files []*ast.File
	Types *types.Package
	Info  *types.Info

	position func(token.Pos) token.Position
	sourceOf func(*types.Package) *load.Package
}

func typedFrom(pkg *typecheck.Package) typedPackage {
	return typedPackage{pkg.Files, pkg.Types, pkg.Info, pkg.Position, pkg.SourceOf}
}

func (s *Single) typed() typedPackage {
	located := map[*types.Package]*load.Package{s.Pkg: s.Source}
	return typedPackage{s.Files, s.Pkg, s.TypesInfo, s.Position, func(pkg *types.Package) *load.Package {
		if located[pkg] == nil {
			located[pkg] = s.Locate(pkg.Path())
		}
		return located[pkg]
	}}
}

// place returns where the user wrote pos. It has no file in code that stands for C.
func (t typedPackage) place(pos token.Pos) callgraph.Position { return positionOf(t.position(pos)) }

// nodeOf returns the node of the package itself, or of one whose types it uses.
func (t typedPackage) nodeOf(pkg *types.Package) callgraph.Node { return namedNodeOf(t.sourceOf(pkg)) }

func namedNodeOf(pkg *load.Package) callgraph.Node {
	n := NodeOf(pkg)
	n.Name = pkg.ID
	return n
}

// shortName returns the name of a package-level object as an importer writes it.
func shortName(object types.Object) string { return object.Pkg().Name() + "." + object.Name() }

// pointee returns T for T, *T, **T and their aliases.
func pointee(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return pointee(pointer.Elem())
	}
	return types.Unalias(t)
}
