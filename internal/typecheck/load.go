package typecheck

import (
	"context"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A universe is a set of packages checked from source, on demand, that share
// their types.
type universe struct {
	memo[*types.Package]
	checker *checker
	fset    *token.FileSet
	cpu     limiter
}

// newUniverse returns a universe of outlines.
func newUniverse(ctx context.Context, c *checker) *universe {
	u := &universe{checker: c, fset: token.NewFileSet(), cpu: newLimiter()}
	u.compute = func(meta *packages.Package) (*types.Package, *fault) { return u.load(ctx, meta, nil) }
	return u
}

// load checks the whole of a package and passes it to visit, or checks only
// its outline if visit is nil.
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
	f := u.cpu.do(func() (f *fault) {
		p, f = u.checker.parse(ctx, u.fset, meta, whole)
		return f
	})
	if f != nil {
		return nil, f
	}
	needs, f := p.needs()
	if f != nil {
		return nil, f
	}
	imported, f := u.all(needs)
	if f != nil {
		return nil, f
	}
	f = u.cpu.do(func() *fault {
		f := u.checker.check(p, imported, whole)
		if f == nil && whole {
			f = visit(p)
		}
		return f
	})
	return p.Types, f
}

// Load checks the packages of a scope, and calls visit for each that is free
// of errors. The calls are concurrent. A package comes more than once if it
// has tests, or if several modules of the project import it.
func Load(ctx context.Context, scope Scope, visit func(*Package)) ([]Failure, error) {
	return scope.each(ctx, func(l *listing) []Failure {
		return loadWhole(ctx, newChecker(l), token.NewFileSet(), func(p *Package) *fault {
			visit(p)
			return nil
		})
	})
}

// loadWhole visits the packages that are to be checked whole, each after its imports.
func loadWhole(ctx context.Context, c *checker, fset *token.FileSet, visit func(*Package) *fault) []Failure {
	wanted := slices.DeleteFunc(slices.Clone(c.all), func(p *packages.Package) bool { return !c.whole[p.ID] })
	count := c.counter(len(wanted))
	var faults sync.Map // ID -> *fault
	u := &universe{checker: c, fset: fset, cpu: newLimiter()}
	u.compute = func(meta *packages.Package) (pkg *types.Package, f *fault) {
		if c.whole[meta.ID] {
			defer count()
			f = guard(meta, func() (f *fault) {
				pkg, f = u.load(ctx, meta, visit)
				return f
			})
			if f == nil {
				return pkg, nil
			}
			// If the errors are all in function bodies, importers can go on.
			faults.Store(meta.ID, f)
		}
		return u.load(ctx, meta, nil)
	}
	_, _ = u.all(wanted)
	var failures []Failure
	for _, p := range wanted {
		if f, ok := faults.Load(p.ID); ok {
			failures = append(failures, f.(*fault).failure(p, c.listing))
		}
	}
	return failures
}
