package load

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// link points every import at its package. On the way it reads the local
// packages that the walk passed over but something imports, and with
// [Options.Deps] the dependencies.
func (p *Project) link(ctx context.Context) error {
	l := newLinker(p)
	for ctx.Err() == nil {
		for fresh := l.linkNew(); len(fresh) > 0; fresh = l.linkNew() {
			p.read(fresh)
		}
		if !p.opts.Deps {
			break
		}
		if more, err := l.loadDependencies(ctx); err != nil || !more {
			return err
		}
	}
	return ctx.Err()
}

type linker struct {
	*Project
	local  map[string][]*Module // by path: the modules that are on disk
	linked map[*Package]bool
	tried  map[*Package]bool // dependencies that have been looked for
}

// newLinker adds to the project the modules that a local directory replaces.
func newLinker(p *Project) *linker {
	l := &linker{Project: p, local: map[string][]*Module{}, linked: map[*Package]bool{}, tried: map[*Package]bool{}}
	replacements := []map[string]string{l.replaced}
	for _, m := range l.Modules() {
		l.local[m.Path] = append(l.local[m.Path], m)
		replacements = append(replacements, m.replaced)
	}
	for _, replaced := range replacements {
		for _, path := range slices.Sorted(maps.Keys(replaced)) {
			if len(l.local[path]) == 0 && l.Files().IsDir(replaced[path]) {
				m := l.module(path, replaced[path])
				m.Dir = replaced[path]
				l.local[path] = []*Module{m}
			}
		}
	}
	return l
}

// linkNew resolves the imports of the packages that were read since the last
// call. It returns the local packages that it came upon, which are unread.
func (l *linker) linkNew() (fresh []*Package) {
	for _, pkg := range l.packages {
		if len(pkg.Files) == 0 || l.linked[pkg] {
			continue
		}
		l.linked[pkg] = true
		if !pkg.Own && !pkg.InScope {
			pkg.Files = slices.DeleteFunc(pkg.Files, func(f File) bool { return f.Kind != Source })
		}
		for _, f := range pkg.Files {
			for i := range f.Imports {
				path := l.canonicalPath(pkg, f.Imports[i].Path)
				if len(l.byPath[path]) == 0 {
					found := l.locate(path)
					l.add(found)
					if found.Dir != "" {
						fresh = append(fresh, found)
					}
				}
				f.Imports[i].Package = l.nearest(pkg, l.byPath[path])
			}
		}
	}
	return fresh
}

// canonicalPath returns the path of the package that an import leads to.
func (l *linker) canonicalPath(from *Package, written string) string {
	if mapped, ok := from.importMap[written]; ok {
		return mapped
	}
	if from.Module == nil || !hasDot(written) {
		return written
	}
	// The Go tree's vendored packages have the folder in their paths.
	switch from.Module.Path {
	case "std":
		return "vendor/" + written
	case "cmd":
		return "cmd/vendor/" + written
	}
	return written
}

func hasDot(importPath string) bool {
	first, _, _ := strings.Cut(importPath, "/")
	return strings.Contains(first, ".")
}

// nearest chooses among packages of one path the one that from would get.
func (l *linker) nearest(from *Package, candidates []*Package) *Package {
	if len(candidates) > 1 && from.Module != nil {
		for _, pkg := range candidates {
			if from.Module.usesCopy(pkg.Module) {
				return pkg
			}
		}
	}
	return candidates[0]
}

// locate returns a new package for an import path. It has a directory only
// if it is in a module on disk.
func (l *linker) locate(importPath string) *Package {
	pkg := &Package{Path: importPath}
	if !hasDot(importPath) && l.standardDir(importPath) != "" {
		l.placeInGoTree(pkg, underPath("cmd", importPath))
		return pkg
	}
	for prefix := importPath; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
		for _, m := range l.local[prefix] {
			dir := filepath.Join(m.Dir, filepath.FromSlash(importPath[len(prefix):]))
			excluded := l.excludesPackage(dir, importPath)
			if within(m.Dir, dir) && (excluded || l.holdsPackage(m, dir)) {
				return &Package{Path: importPath, Dir: dir, Module: m, Own: m.Own, Excluded: excluded}
			}
		}
	}
	return pkg
}

// holdsPackage reports whether dir has Go files and belongs to m itself.
func (p *Project) holdsPackage(m *Module, dir string) bool {
	entries, _ := p.Files().ReadDir(dir)
	if len(p.goFiles(dir, entries)) == 0 {
		return false
	}
	for ; dir != m.Dir; dir = filepath.Dir(dir) {
		if p.Files().IsFile(filepath.Join(dir, "go.mod")) {
			return false
		}
	}
	return true
}

// standardDir returns the Go tree's directory for an import path, if it has one.
func (p *Project) standardDir(importPath string) string {
	if dir := filepath.Join(p.env.GOROOT, "src", filepath.FromSlash(importPath)); p.Files().IsDir(dir) {
		return dir
	}
	return ""
}

// A need is a dependency to look for, and the first import of it.
type need struct {
	pkg *Package
	at  Problem
}

// needs finds the unread packages that the scope depends on, by the directory
// in which the go command can see them.
func (l *linker) needs() map[string][]need {
	type visit struct {
		pkg   *Package
		goDir string
	}
	var queue []visit
	seen := map[*Package]bool{}
	for _, pkg := range l.packages {
		if pkg.InScope && l.opts.Follow(pkg, true) {
			seen[pkg] = true
			queue = append(queue, visit{pkg, l.goDir(pkg)})
		}
	}
	needs := map[string][]need{}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, f := range from.pkg.Files {
			isWanted := f.Kind == Source || l.opts.Tests && from.pkg.InScope
			if !isWanted || !l.opts.AllBuilds && !l.host.Holds(f.Constraint) {
				continue
			}
			for _, spec := range f.Imports {
				to := spec.Package
				if seen[to] || !l.opts.Follow(to, false) {
					continue
				}
				seen[to] = true
				queue = append(queue, visit{to, from.goDir})
				if to.Dir == "" && !l.tried[to] {
					l.tried[to] = true
					needs[from.goDir] = append(needs[from.goDir], need{to, Problem{File: f.Path, Line: spec.Line, Column: spec.Column}})
				}
			}
		}
	}
	return needs
}

// loadDependencies reads the next round of dependencies, if there is one.
func (l *linker) loadDependencies(ctx context.Context) (more bool, err error) {
	needs := l.needs()
	var fresh []*Package
	for _, dir := range slices.Sorted(maps.Keys(needs)) {
		var paths []string
		for _, n := range needs[dir] {
			if n.pkg.Module != nil { // in the Go tree
				n.pkg.Dir = l.standardDir(n.pkg.Path)
				fresh = append(fresh, n.pkg)
			} else if !isLocal(n.pkg.Path) && !strings.Contains(n.pkg.Path, "...") && !strings.HasPrefix(n.pkg.Path, "-") {
				paths = append(paths, n.pkg.Path)
			}
		}
		var roots []*packages.Package
		if len(paths) > 0 {
			if roots, err = l.list(ctx, dir, true, paths...); err != nil {
				return false, err
			}
		}
		causes := map[string]string{}
		for listed := range packages.Postorder(roots) {
			if pkg, isNew := l.adopt(listed); isNew {
				fresh = append(fresh, pkg)
			} else if len(listed.Errors) > 0 {
				causes[listed.ID] = ": " + strings.Join(strings.Fields(listed.Errors[0].Msg), " ")
			}
		}
		for _, n := range needs[dir] {
			if n.pkg.Dir == "" {
				n.at.Cause = "cannot load " + n.pkg.Path + causes[n.pkg.Path]
				l.problems = append(l.problems, n.at)
			}
		}
	}
	l.read(fresh)
	return len(needs) > 0, nil
}
