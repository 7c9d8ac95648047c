package typecheck

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/cgo"
)

// A Package is a package whose types are known.
type Package struct {
	// Source is what the project knows of the package. Its Files may be empty.
	Source *load.Package
	Types  *types.Package

	// Files and Info are nil when only the outline was checked.
	Files []*ast.File
	Info  *types.Info

	meta    *packages.Package
	listing *listing
	fset    *token.FileSet
	whole   bool
	mend    func() // if C has left gaps in Info, fills them so that go/ssa can build p
}

// ID tells p from the copy of it that has test files.
func (p *Package) ID() string { return p.meta.ID }

// Position returns the place of pos in the files that the user wrote, which
// //line directives do not move. It is invalid in the declarations that stand for C's.
func (p *Package) Position(pos token.Pos) token.Position {
	if position := p.fset.PositionFor(pos, false); position.Filename != cgo.MadeUpFile {
		return position
	}
	return token.Position{}
}

// readyForSSA gives a type to every expression in p.Files. Where C is involved it
// changes the syntax, which then no longer has every name that the user wrote.
func (p *Package) readyForSSA() {
	if p.mend != nil {
		p.mend()
		p.mend = nil
	}
}

// describe returns the project's record of a package, or makes one.
func (l *listing) describe(p *packages.Package) *load.Package {
	if known := l.byDir[load.PathKey(p.Dir)]; known != nil {
		if p.ForTest == "" || p.PkgPath != known.Path+"_test" {
			return known
		}
		external := *known
		external.ID = strings.Replace(known.ID, known.Path, p.PkgPath, 1)
		external.Path = p.PkgPath
		return &external
	}
	if known := l.project.Package(p.PkgPath); known != nil {
		return known
	}
	pkg := &load.Package{ID: p.PkgPath, Path: p.PkgPath, Dir: p.Dir}
	if m := p.Module; m != nil {
		pkg.Module = &load.Module{ID: m.Path, Path: m.Path, Dir: m.Dir}
	} else {
		pkg.Standard = load.Within(l.project.Env().GOROOT, p.Dir)
	}
	return pkg
}

// SourceOf returns what the project knows of p or of a package that it uses.
func (p *Package) SourceOf(used *types.Package) *load.Package {
	if meta := p.listing.byPath[used.Path()]; meta != nil {
		return p.listing.describe(meta)
	}
	return &load.Package{ID: used.Path(), Path: used.Path()}
}

// Qualify returns the name by which graphs know something of p, given the one
// that go/ssa prints. They differ only if two packages share an import path.
func (p *Package) Qualify(name string) string {
	if p.Source.ID == p.Source.Path {
		return name
	}
	return strings.Replace(name, p.Source.Path, p.Source.ID, 1)
}
