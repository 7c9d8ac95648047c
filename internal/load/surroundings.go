package load

import (
	"go/build"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/source"
)

// A View is what one package can tell about its project from go.mod and go.work
// alone. It serves an analysis that gets one package at a time, and for which
// neither a walk nor the go command is cheap enough.
type Surroundings struct {
	Root    string
	Package *Package // not yet read

	// HasModules is false in GOPATH mode and in a sandbox. The project is then
	// taken to be the tree in which folders and import paths go in step.
	HasModules bool

	linker linker
}

// Around returns the view from the package in the absolute folder dir.
func Around(files *source.Snapshot, dir, importPath string) *Surroundings {
	p := &Project{root: Root(files, dir), env: Env{GOROOT: os.DevNull}}
	p.opts = Options{Files: files, Dir: dir, Exclude: func(string, string) (pkg, tree bool) { return false, false }}
	v := &Surroundings{Root: p.root, Package: &Package{ID: importPath, Path: importPath, Dir: dir, Own: true}, linker: linker{Project: p}}
	if p.readMainModules() == nil && p.main != nil {
		own := p.main.ImportPath(dir)
		if v.HasModules = importPath == own || importPath == "command-line-arguments"; v.HasModules {
			v.Package.ID, v.Package.Path, v.Package.Module = own, own, p.main
			v.linker.findReplacements()
			return v
		}
	}
	for importPath != "." && path.Base(importPath) == filepath.Base(dir) {
		dir, importPath = filepath.Dir(dir), path.Dir(importPath)
	}
	v.Root, v.Package.Module = dir, &Module{Path: importPath, Dir: dir, Own: true}
	return v
}

// Files returns the snapshot through which the project is read.
func (v *Surroundings) Files() *source.Snapshot { return v.linker.Files() }

// Locate returns the package that an import names, not yet read.
func (v *Surroundings) Locate(importPath string) *Package {
	pkg := &Package{Path: importPath}
	if v.HasModules {
		if pkg = v.linker.locate(importPath); pkg.Dir != "" && !pkg.Own {
			pkg.Own = !v.linker.workspace && v.Walks(pkg.Module.Dir)
		}
	} else if m := v.Package.Module; m.Path == "." || underPath(m.Path, importPath) {
		dir := filepath.Join(m.Dir, Relative(m.Path, importPath))
		if m.Path != "." || v.Files().IsDir(dir) {
			pkg.Dir, pkg.Own = dir, true
		}
	}
	pkg.ID, pkg.Standard = importPath, pkg.Dir == "" && (!hasDot(importPath) || underPath("vendor", importPath))
	return pkg
}

// Walks reports whether a walk from the root would come to a folder.
func (v *Surroundings) Walks(dir string) bool {
	return dir == v.Root || within(v.Root, dir) && !slices.ContainsFunc(strings.Split(Relative(v.Root, dir), "/"), isSkippedName)
}

// Read reads the headers of the given files, and with modules those of the rest
// of the package's folder. It leaves the imports unlinked.
func (v *Surroundings) Read(pkg *Package, files []string) {
	if v.HasModules {
		entries, _ := v.Files().ReadDir(pkg.Dir) // the given files are what matters
		files = append(v.linker.goFiles(pkg.Dir, entries), files...)
	}
	v.linker.readFiles(pkg, slices.Compact(slices.Sorted(slices.Values(files))))
	pkg.classifyFiles(Env{GOOS: build.Default.GOOS, GOARCH: build.Default.GOARCH, GOVERSION: runtime.Version()}.hostBuild(nil))
}

// Project returns the project that has just the given packages, whose imports must be linked.
func (v *Surroundings) Project(packages []*Package) *Project {
	p := *v.linker.Project
	p.packages = slices.SortedFunc(slices.Values(packages), func(a, b *Package) int { return strings.Compare(a.ID, b.ID) })
	return &p
}
