package affected

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/source"
)

// A toucher finds the packages of which changed files are a part.
type toucher struct {
	*load.Project
	change  Change
	byDir   map[string][]*load.Package // by [load.PathKey]
	absent  map[string]*load.Package   // imported, but found in no folder; by import path
	embeds  map[*load.Package][]embedPattern
	touches []touch
}

// touchesOf returns the touches of a change, apart from those of new versions.
func touchesOf(p *load.Project, change Change) []touch {
	t := &toucher{
		Project: p, change: change, byDir: map[string][]*load.Package{},
		absent: map[string]*load.Package{}, embeds: map[*load.Package][]embedPattern{},
	}
	for _, pkg := range p.Packages() {
		if pkg.Dir == "" {
			t.absent[pkg.Path] = pkg
		} else {
			t.byDir[load.PathKey(pkg.Dir)] = append(t.byDir[load.PathKey(pkg.Dir)], pkg)
		}
	}
	files := withLinks(p, change.Files)
	for _, f := range files {
		t.inFolder(f)
		t.inFoldersAbove(f)
		t.byTies(f)
		t.byModuleFile(f)
	}
	t.byIncludes(files)
	t.byUnreadImports()
	return t.touches
}

func (t *toucher) add(pkg *load.Package, f changedFile, testsOnly bool) {
	if pkg != nil {
		t.touches = append(t.touches, touch{pkg, f.changed, testsOnly})
	}
}

// inFolder touches the package that the go command would compile a file with. If
// the file was its last, that package is gone, and its importers must hear of it.
func (t *toucher) inFolder(f changedFile) {
	dir, base := filepath.Dir(f.name), filepath.Base(f.name)
	isGo := load.IsGoFile(base)
	if !isGo && !isCompiled(base) {
		return
	}
	packages := t.byDir[load.PathKey(dir)]
	if isGo && t.isNeverBuilt(f.name, packages) {
		return
	}
	isTest := strings.HasSuffix(base, "_test.go")
	for _, pkg := range packages {
		t.add(pkg, f, isTest)
	}
	if m := t.ModuleOf(dir); m != nil && isGo {
		t.add(t.absent[m.ImportPath(dir)], f, isTest)
	}
}

// isNeverBuilt reports whether a Go file is under the tag "ignore" wherever it
// exists, before the change and after it.
func (t *toucher) isNeverBuilt(name string, packages []*load.Package) bool {
	for _, pkg := range packages {
		if slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Path == name }) {
			return false
		}
	}
	if t.change.Old == nil {
		return false
	}
	for _, files := range []*source.Snapshot{t.change.Old, t.Files()} {
		h, err := load.ReadHeader(files, name)
		if !errors.Is(err, fs.ErrNotExist) && (!builds.Ignored(h.Constraint) || t.Host().Holds(h.Constraint)) {
			return false
		}
	}
	return true
}

// inFoldersAbove touches the packages that embed a file, or have it in their testdata.
func (t *toucher) inFoldersAbove(f changedFile) {
	for below := f.name; below != filepath.Dir(below); below = filepath.Dir(below) {
		for _, pkg := range t.byDir[load.PathKey(filepath.Dir(below))] {
			if filepath.Base(below) == "testdata" {
				t.add(pkg, f, true)
			}
			if _, ok := t.embeds[pkg]; !ok {
				t.embeds[pkg] = embedPatterns(t.Files(), pkg)
			}
			for _, pattern := range t.embeds[pkg] {
				if pattern.matches(load.Relative(pkg.Dir, f.name)) {
					t.add(pkg, f, pattern.inTest)
				}
			}
		}
	}
}

func (t *toucher) byTies(f changedFile) {
	for _, tie := range t.change.Ties {
		if !tie.Files(f.name) {
			continue
		}
		for _, pkg := range t.Packages() {
			if tie.Packages(pkg) {
				t.add(pkg, f, false)
			}
		}
	}
}

// byUnreadImports touches each package that has a file whose imports could not be
// read, since it may import whatever else is touched.
func (t *toucher) byUnreadImports() {
	if !slices.ContainsFunc(t.touches, func(t touch) bool { return !t.testsOnly }) {
		return
	}
	for _, pkg := range t.Packages() {
		for _, f := range pkg.Files {
			if f.Problem != nil {
				t.touches = append(t.touches, touch{pkg, f.Path, f.Kind != load.Source})
			}
		}
	}
}
