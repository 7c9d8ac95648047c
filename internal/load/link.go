package load

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// link points every import at its package. On the way it reads the local
// packages that the walk passed over but something imports, and with
// [Options.Deps] the dependencies.
func (p *Project) link(ctx context.Context) error {
	l := newLinker(p)
	for ctx.Err() == nil {
		for fresh := l.linkNew(); len(fresh) > 0; fresh = l.linkNew() {
			p.read(fresh, true)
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

	required map[string]map[string]string // the results of requiredDirs, by the folder of the go command
}

// newLinker adds to the project the modules that a local directory replaces.
func newLinker(p *Project) *linker {
	l := &linker{
		Project: p, local: map[string][]*Module{}, linked: map[*Package]bool{}, tried: map[*Package]bool{},
		required: map[string]map[string]string{},
	}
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
			pkg.Files = slices.DeleteFunc(pkg.Files, func(f File) bool { return f.Kind != Source || l.opts.isLenient && f.pinsTools() })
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
// if it is in a module on disk, or in a project in GOPATH.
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
			if Within(m.Dir, dir) && (excluded || l.holdsPackage(m, dir)) {
				return &Package{Path: importPath, Dir: dir, Module: m, Own: m.Own, Excluded: excluded}
			}
		}
	}
	if dir := l.gopathDir(importPath); dir != "" {
		return &Package{Path: importPath, Dir: dir, Own: true, Excluded: l.excludesPackage(dir, importPath)}
	}
	return pkg
}

// gopathDir returns the project's folder for an import path in GOPATH mode, if it has
// one. go list passes over a package that is all for another platform.
func (p *Project) gopathDir(importPath string) string {
	if p.usesModules() || p.driver != nil {
		return ""
	}
	for _, top := range filepath.SplitList(p.env.gopath) {
		dir := filepath.Join(top, "src", filepath.FromSlash(importPath))
		if Within(p.root, dir) && p.holdsPackage(&Module{Dir: dir}, dir) {
			return dir
		}
	}
	return ""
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
