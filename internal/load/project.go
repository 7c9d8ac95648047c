// Package load reads a Go project from disk: its modules, its packages, and
// the header of every file, for all platforms and build tags.
//
// It walks the project's own folders directly. That is many times faster than
// go list, needs no dependency to be downloaded, and keeps the import that
// closes a cycle. For all else (std, dependencies, other build systems)
// go/packages says which packages there are, and their files are read here.
package load

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/source"
)

// Options say what to read, and carry the settings of the later stages.
type Options struct {
	Files *source.Snapshot // nil for the disk

	Dir      string   // the working directory; empty for the current one
	Patterns []string // none for the whole project
	Tags     []string

	Tests     bool // graphs, and so dependencies, include test files
	Deps      bool // read what the packages in scope depend on, too
	AllBuilds bool // with Deps: on every platform, not only the host's

	// Follow, if set, narrows Deps: it says from which packages in scope to
	// start, and through which others to go on.
	Follow func(pkg *Package, start bool) bool

	// Exclude says whether to leave out a directory's package, and whether to
	// leave the whole tree unopened. It is called from several goroutines. The
	// import path is empty for a directory outside every module.
	Exclude func(dir, importPath string) (pkg, tree bool)

	Calls    string            // the call graph algorithm; empty for the default
	NoCache  bool              // neither read nor write the cache
	Progress func(step string) // told what slow work is under way; may be nil

	isLenient bool // Deps is as [Project.WithDependencies] says
}

// A Project is the result of [Open].
type Project struct {
	opts      Options
	env       Env
	host      builds.Build
	settings  []string // NAME=value: what makes the go command choose another build; see [Project.For]
	root      string
	workspace bool
	modfile   string            // absolute: what GOFLAGS puts in place of the main go.mod
	driver    *driver           // nil unless another build system answers go/packages
	main      *Module           // the module of the working directory, if any
	replaced  map[string]string // by go.work

	modules  []*Module
	packages []*Package
	byPath   map[string][]*Package
	problems []Problem
	strays   []string // the folders whose Go files are in no module

	outside []string // the patterns that go/packages resolved
}

// Options returns the options that the project was opened with. Dir is
// absolute, and neither Files nor any function is nil.
func (p *Project) Options() Options { return p.opts }

// Files returns the snapshot through which every file of the project is read.
func (p *Project) Files() *source.Snapshot { return p.opts.Files }

// Env returns the go command's settings.
func (p *Project) Env() Env { return p.env }

// Root returns the project's top directory; see the function [Root].
func (p *Project) Root() string { return p.root }

// Packages returns, sorted by ID, every package that was read or imported.
func (p *Project) Packages() []*Package { return p.packages }

// Package returns the package with the given ID, or nil.
func (p *Project) Package(name string) *Package {
	i, ok := slices.BinarySearchFunc(p.packages, name, func(pkg *Package, name string) int {
		return strings.Compare(pkg.ID, name)
	})
	if !ok {
		return nil
	}
	return p.packages[i]
}

// Modules returns the project's own modules, sorted by directory.
func (p *Project) Modules() []*Module {
	return slices.DeleteFunc(slices.Clone(p.modules), func(m *Module) bool { return !m.Own })
}

// Problems returns the folders, go.mod files and dependencies that could not
// be read. Those of single Go files are in [File.Problem].
func (p *Project) Problems() []Problem { return p.problems }

// newProject returns a project of which nothing is read yet. opts.Dir must be absolute.
func newProject(opts Options) *Project {
	if opts.Files == nil {
		opts.Files = source.Disk()
	}
	if opts.Exclude == nil {
		opts.Exclude = func(string, string) (pkg, tree bool) { return false, false }
	}
	if opts.Follow == nil {
		opts.Follow = func(*Package, bool) bool { return true }
	}
	if opts.Progress == nil {
		opts.Progress = func(string) {}
	}
	return &Project{opts: opts, root: Root(opts.Files, opts.Dir), byPath: map[string][]*Package{}}
}

// Open reads the project around opts.Dir.
func Open(ctx context.Context, opts Options) (*Project, error) {
	var err error
	if opts.Dir, err = filepath.Abs(opts.Dir); err != nil {
		return nil, err
	}
	p := newProject(opts)
	if err := p.findDriver(ctx); err != nil {
		return nil, err
	}
	if err := p.readEnvAndTree(ctx); err != nil {
		return nil, err
	}
	return p.finish(ctx)
}

// From reads the whole project as it is seen from another absolute folder, with
// the snapshot and the settings of p. exclude is as in [Options], and may be nil.
func (p *Project) From(ctx context.Context, dir string, exclude func(dir, importPath string) (pkg, tree bool)) (*Project, error) {
	opts := p.opts
	opts.Dir = dir
	opts.Patterns = nil
	opts.Exclude = exclude
	other := newProject(opts)
	other.env = p.env
	if samePath(goModAbove(p.Files(), dir), goModAbove(p.Files(), p.opts.Dir)) {
		other.modfile = p.modfile
	}
	return other.readWithEnv(ctx)
}

// readWithEnv reads a project that already has the go command's settings.
func (p *Project) readWithEnv(ctx context.Context) (*Project, error) {
	if err := p.findDriver(ctx); err != nil {
		return nil, err
	}
	if err := p.readTree(ctx); err != nil {
		return nil, err
	}
	return p.finish(ctx)
}

// finish takes a project from its walk to its linked packages.
func (p *Project) finish(ctx context.Context) (*Project, error) {
	p.chooseHost(ctx)
	p.orderWalked()
	p.noteStrays()
	if err := p.selectScope(ctx); err != nil {
		return nil, err
	}
	if err := p.link(ctx); err != nil {
		return nil, err
	}
	p.nameUniquely()
	slices.SortFunc(p.problems, Problem.compare)
	return p, nil
}

func (p *Project) add(pkg *Package) {
	p.packages = append(p.packages, pkg)
	p.byPath[pkg.Path] = append(p.byPath[pkg.Path], pkg)
}

func (p *Project) excludesPackage(dir, importPath string) bool {
	pkg, tree := p.opts.Exclude(dir, importPath)
	return pkg || tree
}

func (p *Project) excludesTree(dir, importPath string) bool {
	_, tree := p.opts.Exclude(dir, importPath)
	return tree
}

// nameUniquely names modules and packages, and sorts the packages. Unrelated
// modules of one repository, examples above all, often share a path.
func (p *Project) nameUniquely() {
	uses := map[string]int{}
	for _, m := range p.modules {
		uses[m.Path]++
	}
	for _, m := range p.modules {
		if uses[m.Path] > 1 && m.Own {
			m.ID = m.Path + "@./" + Relative(p.root, m.Dir)
		}
	}
	for _, pkg := range p.packages {
		pkg.ID = pkg.Path
		if len(p.byPath[pkg.Path]) > 1 && pkg.Dir != "" {
			pkg.ID += "@./" + Relative(p.root, pkg.Dir)
		}
	}
	slices.SortFunc(p.packages, compareIDs)
}

func compareIDs(a, b *Package) int { return strings.Compare(a.ID, b.ID) }
