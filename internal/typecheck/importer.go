package typecheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
)

// Outlines gives the types of imported packages to a caller that checks code
// of its own. It is safe for concurrent use, and checks each package once.
//
// The positions in an outline have the right file and line, but not the right
// offset. Parameters have no names. What an outline takes from C is opaque or unknown; see package cgo.
type Outlines struct {
	ctx      context.Context // types.Importer passes none
	project  *load.Project
	universe *universe

	mu     sync.Mutex
	listed map[string]*packages.Package // by import path; nil if there is no such package
}

// NewOutlines returns the outlines of the packages that the go command finds
// from dir, for one build. It reads them through the project's snapshot.
func NewOutlines(ctx context.Context, p *load.Project, build builds.Build, dir string) *Outlines {
	l := newListing(p.For(build), dir)
	return &Outlines{ctx: ctx, project: p, universe: newUniverse(ctx, l, token.NewFileSet()), listed: make(map[string]*packages.Package)}
}

// WithTags returns the outlines for a build of the same port with other tags.
// Those that the tags do not bear on are shared with o.
func (o *Outlines) WithTags(build builds.Build) *Outlines {
	l := newListing(o.project.For(build), o.universe.listing.dir)
	other := &Outlines{ctx: o.ctx, project: o.project, universe: newUniverse(o.ctx, l, o.universe.fset), listed: make(map[string]*packages.Package)}
	twins := &memo[*packages.Package]{}
	twins.compute = func(meta *packages.Package) (*packages.Package, *fault) {
		imported, _ := twins.all(directImports(meta))
		twin := o.lookUp(meta.PkgPath)
		if twin == nil || slices.Contains(imported, nil) || len(meta.Errors)+len(twin.Errors) > 0 || !slices.Equal(meta.GoFiles, twin.GoFiles) {
			return nil, nil
		}
		return twin, nil
	}
	check := other.universe.compute
	other.universe.compute = func(meta *packages.Package) (*types.Package, *fault) {
		if twin, _ := twins.get(meta); twin != nil {
			return o.universe.get(twin)
		}
		return check(meta)
	}
	return other
}

func (o *Outlines) lookUp(path string) *packages.Package {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.listed[path]
}

// FileSet returns the file set of all the outlines. Callers may add to it.
func (o *Outlines) FileSet() *token.FileSet { return o.universe.fset }

// Sizes returns the sizes of types in the build.
func (o *Outlines) Sizes() types.Sizes { return o.universe.listing.sizes() }

// List finds packages with one run of the go command, which [Outlines.Import]
// would otherwise run for each.
func (o *Outlines) List(paths ...string) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	paths = slices.DeleteFunc(slices.Sorted(slices.Values(paths)), func(path string) bool {
		_, isKnown := o.listed[path]
		return isKnown || !isPackagePath(path)
	})
	if len(paths) == 0 {
		return nil
	}
	roots, err := o.universe.listing.list(o.ctx, false, slices.Compact(paths))
	if err != nil {
		return err
	}
	for _, path := range paths {
		o.listed[path] = nil
	}
	for p := range packages.Postorder(roots) {
		o.listed[p.PkgPath] = cmp.Or(o.listed[p.PkgPath], p)
	}
	return nil
}

// isPackagePath reports whether the go command takes a path for one package,
// and not for a pattern.
func isPackagePath(path string) bool {
	return module.CheckImportPath(path) == nil && !slices.Contains([]string{"C", "all", "cmd", "std", "tool", "work"}, path)
}

// Files returns the Go files that the build holds of a package, if it can be found.
func (o *Outlines) Files(path string) []string {
	_ = o.List(path) // an import of the package reports the failure
	if meta := o.lookUp(path); meta != nil {
		return meta.GoFiles
	}
	return nil
}

// Import returns the outline of a package. If that or one of its dependencies
// has an error, it returns the error along with the types that it could find.
// The package is nil only if it has no files in the build.
func (o *Outlines) Import(path string) (*types.Package, error) {
	if err := o.List(path); err != nil {
		return nil, err
	}
	meta := o.lookUp(path)
	if meta == nil || len(meta.GoFiles)+len(meta.Errors) == 0 {
		return nil, errors.New("the go command lists no files for it")
	}
	pkg, f := o.universe.get(meta)
	switch {
	case f == nil:
		return pkg, nil
	case f.position.Filename != "":
		return pkg, fmt.Errorf("%s: %s", f.position, f.cause)
	}
	return pkg, fmt.Errorf("%s: %s", f.culprit.PkgPath, f.cause)
}
