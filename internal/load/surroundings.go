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

// Surroundings are what one package can tell about its project from go.mod and
// go.work alone. They serve an analysis that gets one package at a time, and for
// which neither a walk nor the go command is cheap enough.
type Surroundings struct {
	Root    string
	Package *Package // not yet read

	// HasModules is false in GOPATH mode and in a sandbox. The project is then
	// taken to be the tree in which folders and import paths go in step.
	HasModules bool

	linker *linker
}

// Around returns the surroundings of the package in the absolute folder dir.
func Around(files *source.Snapshot, dir, importPath string) *Surroundings {
	p := newProject(Options{Files: files, Dir: dir})
	p.env = Env{GOOS: build.Default.GOOS, GOARCH: build.Default.GOARCH, GOVERSION: runtime.Version(), GOROOT: os.DevNull}
	p.host = p.env.hostBuild(nil, build.Default.ToolTags)
	pkg := &Package{ID: importPath, Path: importPath, Dir: dir, Own: true}
	if p.readMainModules() == nil && p.main != nil {
		if own := p.main.ImportPath(dir); importPath == own || importPath == "command-line-arguments" {
			pkg = &Package{ID: own, Path: own, Dir: dir, Own: true, Module: p.main}
			return &Surroundings{Root: p.root, Package: pkg, HasModules: true, linker: newLinker(p)}
		}
	}
	for importPath != "." && path.Base(importPath) == filepath.Base(dir) {
		dir = filepath.Dir(dir)
		importPath = path.Dir(importPath)
	}
	pkg.Module = &Module{Path: importPath, Dir: dir, Own: true}
	return &Surroundings{Root: dir, Package: pkg, linker: newLinker(p)}
}

// Files returns the snapshot through which the project is read.
func (s *Surroundings) Files() *source.Snapshot { return s.linker.Files() }

// Locate returns the package that an import names, not yet read.
func (s *Surroundings) Locate(importPath string) *Package {
	pkg := &Package{Path: importPath}
	if s.HasModules {
		pkg = s.linker.locate(importPath)
		if pkg.Dir != "" && !pkg.Own {
			pkg.Own = !s.linker.workspace && s.Walks(pkg.Module.Dir)
		}
	} else if m := s.Package.Module; m.Path == "." || underPath(m.Path, importPath) {
		dir := filepath.Join(m.Dir, Relative(m.Path, importPath))
		if m.Path != "." || s.Files().IsDir(dir) {
			pkg = &Package{Path: importPath, Dir: dir, Own: true}
		}
	}
	pkg.ID = importPath
	pkg.Standard = pkg.Dir == "" && (!hasDot(importPath) || underPath("vendor", importPath))
	return pkg
}

// Walks reports whether a walk from the root would come to a folder.
func (s *Surroundings) Walks(dir string) bool {
	return dir == s.Root || Within(s.Root, dir) && !slices.ContainsFunc(strings.Split(Relative(s.Root, dir), "/"), isSkippedName)
}

// Read reads the headers of the given files, and with modules those of the rest
// of the package's folder. It leaves the imports unlinked.
func (s *Surroundings) Read(pkg *Package, files []string) {
	if s.HasModules {
		entries, _ := s.Files().ReadDir(pkg.Dir) // the given files are what matters
		files = append(s.linker.goFiles(pkg.Dir, entries), files...)
	}
	s.linker.readFiles(pkg, slices.Compact(slices.Sorted(slices.Values(files))))
	pkg.classifyFiles(s.linker.host)
}

// Project returns the project that has just the given packages, whose imports must be linked.
func (s *Surroundings) Project(packages []*Package) *Project {
	p := *s.linker.Project
	p.packages = slices.SortedFunc(slices.Values(packages), compareIDs)
	return &p
}
