package typecheck

import (
	"cmp"
	"context"
	"go/token"
	"go/types"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A universe is a set of packages checked from source, on demand, that share
// their types.
type universe struct {
	memo[*types.Package]
	listing *listing
	fset    *token.FileSet // nil if no position matters, not even that of a fault
}

// newUniverse returns a universe of outlines.
func newUniverse(ctx context.Context, l *listing, fset *token.FileSet) *universe {
	u := &universe{listing: l, fset: fset}
	u.compute = func(meta *packages.Package) (*types.Package, *fault) { return u.load(ctx, meta, nil) }
	return u
}

// load checks the whole of a package and passes it to visit. If visit is nil it
// checks only the outline, and a fault comes with what types there are.
func (u *universe) load(ctx context.Context, meta *packages.Package, visit func(*Package) *fault) (*types.Package, *fault) {
	if meta.PkgPath == "unsafe" {
		return types.Unsafe, nil
	}
	whole := visit != nil
	if whole {
		// Wait now, so as not to hold the syntax while waiting. A fault comes up again below.
		_, _ = u.all(directImports(meta))
	}
	var p *Package
	parseFault := u.listing.cpu.do(func() (f *fault) {
		p, f = u.listing.parse(ctx, u.fset, meta, whole)
		return f
	})
	needs, cycleFault := p.needs()
	imported, importFault := u.all(needs)
	f := firstFault(parseFault, cycleFault, importFault)
	if len(p.Files) == 0 || whole && f != nil {
		return nil, f
	}
	checkFault := u.listing.cpu.do(func() *fault {
		if f := p.check(imported); f != nil || !whole {
			return f
		}
		return visit(p)
	})
	return p.Types, cmp.Or(f, checkFault)
}

// loadWhole visits the packages that are to be checked whole, each after its imports.
func (l *listing) loadWhole(ctx context.Context, fset *token.FileSet, visit func(*Package) *fault) (failures []Failure) {
	wanted := l.wholePackages()
	count := l.counter(len(wanted))
	var faults sync.Map // ID -> *fault
	u := &universe{listing: l, fset: fset}
	u.compute = func(meta *packages.Package) (*types.Package, *fault) {
		if l.whole[meta.ID] {
			defer count()
			pkg, f := guard(meta, func() (*types.Package, *fault) { return u.load(ctx, meta, visit) })
			if f == nil {
				return pkg, nil
			}
			// If the errors are all in function bodies, importers can go on.
			faults.Store(meta.ID, f)
		}
		return u.load(ctx, meta, nil)
	}
	_, _ = u.all(wanted)
	for _, p := range wanted {
		if f, ok := faults.Load(p.ID); ok {
			failures = append(failures, f.(*fault).failure(p, l))
		}
	}
	return failures
}
