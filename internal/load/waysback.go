package load

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// A Store keeps answers between runs. It may forget any.
type Store interface {
	Get(key [sha256.Size]byte) ([]byte, bool)
	Put(key [sha256.Size]byte, data []byte)
}

// WaysBack looks for a dependency through which a package in scope, or its tests,
// may lead back to that package. If there is one, it returns the project read
// again with its dependencies, and otherwise p. The problems are the dependencies
// that only the host's tests need and that could not be loaded.
//
// Reading all dependencies takes as long as `go list -deps`, and few import the
// project. So the store keeps what each leads back to. It may be nil.
func (p *Project) WaysBack(ctx context.Context, store Store) (*Project, []Problem, error) {
	key := p.waysBackKey("cycles")
	if known := p.recall(store, key); p.driver != nil || p.knows(known, isNotExternalTest) && !p.mayLeadBack(known) {
		return p, nil, nil // a driver has listed what the tests depend on
	}
	deep, err := p.WithDependencies(ctx, DependencyOptions{})
	if err != nil {
		return nil, nil, err
	}
	found := p.waysBackIn(deep)
	problems, isWhole := deep.missingOnHost()
	if isWhole {
		p.remember(store, key, found)
	}
	if !p.mayLeadBack(found.To) {
		return p, problems, nil
	}
	return deep, problems, nil
}

// A waysBack says where the dependencies that a project imports lead back to.
type waysBack struct {
	To      map[string][]string // by import path: the project's packages reached through dependencies alone
	Folders []string            // those of the dependencies that can change, as vendored ones can
	Stamp   string              // of Folders
}

// recall returns waysBack.To from the store, if it is there and still holds.
func (p *Project) recall(store Store, key [sha256.Size]byte) map[string][]string {
	if store == nil || !p.usesModules() { // without modules, no file says which dependencies there are
		return nil
	}
	var known waysBack
	if data, ok := store.Get(key); !ok || json.Unmarshal(data, &known) != nil || p.stamp(known.Folders) != known.Stamp {
		return nil
	}
	return known.To
}

func (p *Project) remember(store Store, key [sha256.Size]byte, found waysBack) {
	if data, err := json.Marshal(found); err == nil && store != nil && found.Stamp != "" {
		store.Put(key, data)
	}
}

// MayProvide reports whether the go command may know a package of that path.
func (p *Project) MayProvide(importPath string) bool {
	return !p.usesModules() || slices.ContainsFunc(p.modules, func(m *Module) bool {
		return slices.ContainsFunc(m.Requires, func(r Require) bool { return underPath(r.Path, importPath) })
	})
}

// successors returns a function that gives what a package imports outside tests,
// or for a dependency what it leads back to.
func (p *Project) successors(leadsTo map[string][]string) func(*Package) []*Package {
	return func(pkg *Package) []*Package {
		targets := imported(pkg, isSource)
		for _, path := range leadsTo[pkg.Path] {
			targets = append(targets, p.byPath[path]...)
		}
		return targets
	}
}

// knows reports whether leadsTo has every dependency that the chosen files of the
// packages in scope come to.
func (p *Project) knows(leadsTo map[string][]string, chosen func(File) bool) bool {
	var starts []*Package
	for _, pkg := range p.packages {
		if pkg.InScope {
			starts = append(starts, imported(pkg, chosen)...)
		}
	}
	for pkg := range reach(starts, p.successors(leadsTo)) {
		if _, isKnown := leadsTo[pkg.Path]; !isKnown && pkg.Dir == "" && pkg.Module == nil && p.MayProvide(pkg.Path) {
			return false
		}
	}
	return true
}

// mayLeadBack reports whether a package in scope, or its tests, may reach it
// through a dependency, given what each leads back to.
func (p *Project) mayLeadBack(leadsTo map[string][]string) bool {
	next := p.successors(leadsTo)
	for _, dependency := range p.packages {
		if len(leadsTo[dependency.Path]) == 0 {
			continue
		}
		for pkg := range reach([]*Package{dependency}, next) {
			if pkg.InScope && reach(imported(pkg, isNotExternalTest), next)[dependency] {
				return true
			}
		}
	}
	return false
}

// waysBackIn follows each import that p has left unread, in the same project with
// its dependencies.
func (p *Project) waysBackIn(deep *Project) waysBack {
	isLocal := func(pkg *Package) bool {
		return pkg.Own || slices.ContainsFunc(p.byPath[pkg.Path], func(known *Package) bool { return known.Dir != "" })
	}
	found := waysBack{To: map[string][]string{}}
	importers := map[*Package][]*Package{} // among the dependencies
	for _, pkg := range deep.packages {
		if isLocal(pkg) || pkg.Dir == "" && pkg.missing == nil {
			continue
		}
		if p.byPath[pkg.Path] != nil {
			found.To[pkg.Path] = nil
		}
		if pkg.Dir != "" && !p.IsDownloaded(pkg) {
			found.Folders = append(found.Folders, pkg.Dir)
		}
		for _, target := range imported(pkg, isSource) {
			importers[target] = append(importers[target], pkg)
		}
	}
	for _, local := range deep.packages {
		if !isLocal(local) {
			continue
		}
		for dependency := range reach(importers[local], func(pkg *Package) []*Package { return importers[pkg] }) {
			if back, isImported := found.To[dependency.Path]; isImported {
				found.To[dependency.Path] = append(back, local.Path)
			}
		}
	}
	found.Stamp = p.stamp(found.Folders)
	return found
}

// missingOnHost returns why dependencies that only tests need could not be loaded,
// and whether all that the host's build needs could. What the rest of the code
// needs is named when that is type-checked.
func (p *Project) missingOnHost() (problems []Problem, isWhole bool) {
	onHost := func(pkg *Package, kind FileKind) []*Package {
		return imported(pkg, func(f File) bool { return f.Kind == kind && p.HostOf(pkg.Module).Holds(f.Constraint) })
	}
	var scope, tested []*Package
	for _, pkg := range p.packages {
		if pkg.InScope {
			scope = append(scope, pkg)
			tested = append(tested, onHost(pkg, Test)...)
		}
	}
	next := func(pkg *Package) []*Package { return onHost(pkg, Source) }
	byCode := reach(scope, next)
	byTests := reach(tested, next)
	isWhole = true
	for _, pkg := range p.packages {
		if pkg.missing == nil || !byTests[pkg] && !byCode[pkg] {
			continue
		}
		isWhole = false
		if !byCode[pkg] {
			problems = append(problems, *pkg.missing)
		}
	}
	return problems, isWhole
}

func (p *Project) waysBackKey(question string) [sha256.Size]byte {
	digest := sha256.New()
	_, _ = fmt.Fprintf(digest, "ways back 1 %s %q %q %q", question, p.env, p.opts.Dir, p.opts.Patterns)
	for _, name := range p.ModuleFiles() {
		data, err := p.Files().ReadFile(name)
		_, _ = fmt.Fprintf(digest, "%q %x %v", name, sha256.Sum256(data), err)
	}
	return [sha256.Size]byte(digest.Sum(nil))
}

// stamp digests the names, sizes and times of the Go files in some folders. It is
// empty if a later change might leave them the same.
func (p *Project) stamp(folders []string) string {
	digest := sha256.New()
	for _, dir := range folders {
		entries, _ := p.Files().ReadDir(dir) // a folder that is gone has no files
		for _, name := range p.goFiles(dir, entries) {
			info, err := p.Files().Stat(name)
			if err != nil || info.ModTime().IsZero() || time.Since(info.ModTime()) < 2*time.Second {
				return ""
			}
			_, _ = fmt.Fprintln(digest, name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

func isSource(f File) bool          { return f.Kind == Source }
func isNotExternalTest(f File) bool { return f.Kind != ExternalTest }

// imported returns what the chosen files of a package import, perhaps repeatedly.
func imported(pkg *Package, chosen func(File) bool) []*Package {
	var targets []*Package
	for _, f := range pkg.Files {
		if chosen(f) && !f.pinsTools() {
			for _, spec := range f.Imports {
				targets = append(targets, spec.Package)
			}
		}
	}
	return targets
}

// reach returns the starts, and all that next leads to from them.
func reach[T comparable](starts []T, next func(T) []T) map[T]bool {
	seen := map[T]bool{}
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		if item := queue[0]; !seen[item] {
			seen[item] = true
			queue = append(queue, next(item)...)
		}
	}
	return seen
}
