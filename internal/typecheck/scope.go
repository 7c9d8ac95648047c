package typecheck

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// A Scope says which packages to check whole. By default they are the
// project's packages in scope, as the host would build them, without tests.
type Scope struct {
	Project *load.Project
	Tests   bool // with their test files
	Deps    bool // and all that they depend on

	// Only, if not nil, picks from the packages in scope. For SSA, the project's
	// other packages are then checked whole where those depend on them.
	Only func(*load.Package) bool

	isForSSA bool
}

// A listing is what one run of the go command says of a scope.
type listing struct {
	project *load.Project
	dir     string                   // where the go command runs
	byDir   map[string]*load.Package // the packages that the project knows
	store   *cache.Cache             // nil if there is none
	cpu     limiter

	roots  []*packages.Package          // those that were asked for, sorted
	all    []*packages.Package          // with their dependencies, which come first
	whole  map[string]bool              // by ID: to be checked with function bodies
	byPath map[string]*packages.Package // all, by import path
}

// newListing returns a listing that is yet to be filled.
func newListing(p *load.Project, dir string) *listing {
	l := &listing{project: p, dir: dir, byDir: make(map[string]*load.Package), store: openCache(p), cpu: newLimiter()}
	for _, pkg := range p.Packages() {
		l.byDir[load.PathKey(pkg.Dir)] = pkg
	}
	delete(l.byDir, "")
	return l
}

// each lists the packages of each module, or of the workspace, and gathers
// the failures of work on them.
func (s Scope) each(ctx context.Context, work func(*listing) []Failure) ([]Failure, error) {
	empty := newListing(s.Project, "")
	defer empty.store.Trim()
	var failures []Failure
	for _, batch := range s.Project.Batches() {
		if s.Only != nil {
			batch.Packages = slices.DeleteFunc(batch.Packages, func(pkg *load.Package) bool { return !s.Only(pkg) })
		}
		if len(batch.Packages) == 0 {
			continue
		}
		l := *empty
		l.dir = batch.Dir
		failures = append(failures, l.fill(ctx, s, batch)...)
		if len(l.roots) > 0 {
			failures = append(failures, work(&l)...)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	// A package can come up in several listings, or with and without its tests.
	slices.SortStableFunc(failures, func(a, b Failure) int { return strings.Compare(a.Package, b.Package) })
	return slices.Compact(failures), nil
}

// fill lists a batch, and picks the packages to check whole.
func (l *listing) fill(ctx context.Context, s Scope, batch load.Batch) []Failure {
	for _, pkg := range batch.Packages {
		if m := pkg.Module; m != nil && tooNew("go"+m.GoVersion) {
			return []Failure{{Position: moduleFile(pkg), Cause: "the module " + rebuildAdvice("go"+m.GoVersion)}}
		}
	}
	patterns := shorten(batch)
	missing, err := l.findRoots(ctx, s.Tests, batch, patterns)
	if err == nil && len(missing) > 0 && !slices.Equal(patterns, batch.Patterns) {
		missing, err = l.findRoots(ctx, s.Tests, batch, append(patterns, missing...))
	}
	if err != nil {
		l.roots = nil
		return []Failure{{Position: moduleFile(batch.Packages[0]), Cause: "cannot list the packages to type-check: " + oneLine(err.Error())}}
	}
	l.all = slices.Collect(packages.Postorder(l.roots))
	l.whole = make(map[string]bool)
	for _, p := range l.roots {
		l.whole[p.ID] = true
	}
	l.byPath = make(map[string]*packages.Package, len(l.all))
	for _, p := range l.all {
		if p.ForTest == "" || l.byPath[p.PkgPath] == nil {
			l.byPath[p.PkgPath] = p
		}
		known := l.byDir[load.PathKey(p.Dir)]
		if known != nil && known.Excluded {
			continue
		}
		isPicked := known != nil && p.ForTest == "" && (known.InScope || s.Only != nil && s.isForSSA && known.Own)
		if (s.Deps || isPicked) && len(p.GoFiles) > 0 {
			l.whole[p.ID] = true
		}
	}
	var failures []Failure
	for _, path := range missing {
		failures = append(failures, Failure{Package: path, Cause: "the go command does not list it"})
	}
	return failures
}

// wholePackages returns those that are to be checked whole, dependencies first.
func (l *listing) wholePackages() []*packages.Package {
	return slices.DeleteFunc(slices.Clone(l.all), func(p *packages.Package) bool { return !l.whole[p.ID] })
}

// findRoots sets l.roots to the packages of a batch, with their tests, and
// returns the paths of those that the patterns do not match.
func (l *listing) findRoots(ctx context.Context, tests bool, batch load.Batch, patterns []string) (missing []string, err error) {
	listed, err := l.list(ctx, tests, patterns)
	found := make(map[string]bool)
	for _, pkg := range batch.Packages {
		found[pkg.Path] = false
	}
	l.roots = nil
	for _, p := range listed {
		path := cmp.Or(p.ForTest, p.PkgPath)
		if _, wanted := found[path]; !wanted {
			continue
		}
		found[path] = true
		if !hasNothingToBuild(p) {
			l.roots = append(l.roots, p)
		}
	}
	slices.SortFunc(l.roots, func(a, b *packages.Package) int { return strings.Compare(a.ID, b.ID) })
	for _, pkg := range batch.Packages {
		if !found[pkg.Path] {
			missing = append(missing, pkg.Path)
		}
	}
	return missing, err
}

// shorten returns the patterns of a batch, with wildcards if they are long.
// go/packages would split a long list, and list the dependencies of each part.
func shorten(batch load.Batch) []string {
	const maxLength = 16000
	if len(strings.Join(batch.Patterns, " ")) < maxLength {
		return batch.Patterns
	}
	var patterns []string
	tops := make(map[*load.Module]string) // the folder that holds all of a module's packages
	for _, pkg := range batch.Packages {
		if !pkg.Own || pkg.Module == nil {
			patterns = append(patterns, pkg.Path)
			continue
		}
		top := cmp.Or(tops[pkg.Module], pkg.Dir)
		for !load.Within(top, pkg.Dir) && top != filepath.Dir(top) {
			top = filepath.Dir(top)
		}
		tops[pkg.Module] = top
	}
	for _, top := range tops {
		patterns = append(patterns, filepath.Join(top, "..."))
	}
	slices.Sort(patterns)
	return patterns
}

const noFilesInBuild = "build constraints exclude all Go files" // says the go command

// hasNothingToBuild reports whether all of p's files are tests or are for other builds.
func hasNothingToBuild(p *packages.Package) bool {
	if len(p.GoFiles) > 0 {
		return false
	}
	return len(p.Errors) == 0 || strings.Contains(p.Errors[0].Msg, noFilesInBuild)
}

func (l *listing) progress(step string) { l.project.Options().Progress(step) }

// counter returns a function that reports one more of total packages done.
func (l *listing) counter(total int) func() {
	var mu sync.Mutex
	done := 0
	l.progress(fmt.Sprintf("type-checking: 0 of %d packages", total))
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		l.progress(fmt.Sprintf("type-checking: %d of %d packages", done, total))
	}
}
