package load

import (
	"context"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// A walker reads the project's folders in parallel, as "./..." would find
// them in each module, but with the files of every build.
type walker struct {
	ctx         context.Context
	project     *Project
	findModules bool               // take in every go.mod on the way
	known       map[string]*Module // by directory; read before the walk
	workers     errgroup.Group

	mu       sync.Mutex
	modules  []*Module // found on the way
	packages []*Package
	strays   []string
	problems []Problem
}

// walk reads the workspace's modules, or else every module from the root down.
func (p *Project) walk(ctx context.Context) error {
	w := &walker{ctx: ctx, project: p, findModules: !p.workspace, known: map[string]*Module{}}
	w.workers.SetLimit(2 * runtime.GOMAXPROCS(0))
	for _, m := range p.modules {
		w.known[PathKey(m.Dir)] = m
	}
	if p.workspace {
		for _, m := range p.modules {
			w.spawn(m.Dir, m)
		}
		if p.ownsRoot() {
			w.spawn(p.root, nil)
		}
	} else {
		w.spawn(p.root, w.known[PathKey(p.root)])
	}
	if err := w.workers.Wait(); err != nil {
		return err
	}
	p.modules = append(p.modules, w.modules...)
	p.packages = w.packages
	p.problems = w.problems
	p.strays = w.strays
	return ctx.Err()
}

// ownsRoot reports whether what lies between a workspace's modules is the
// project's. A go.work outside any repository may stand above unrelated things.
func (p *Project) ownsRoot() bool {
	return goModAbove(p.Files(), p.root) == "" && (p.main == nil || gitTop(p.Files(), p.root) != "")
}

// spawn visits a directory on a free worker, or else on this one.
func (w *walker) spawn(dir string, m *Module) {
	if !w.workers.TryGo(func() error { w.visit(dir, m); return nil }) {
		w.visit(dir, m)
	}
}

// visit reads dir, whose parent is in module m, or in none if m is nil.
func (w *walker) visit(dir string, m *Module) {
	importPath := ""
	if m != nil {
		importPath = m.ImportPath(dir)
	}
	if w.ctx.Err() != nil || w.project.excludesTree(dir, importPath) {
		return
	}
	entries, err := w.project.Files().ReadDir(dir)
	if err != nil {
		w.record(func() { w.problems = append(w.problems, *problemOf(dir, err)) })
		return
	}
	hasGoMod := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == "go.mod" && !e.IsDir() })
	if hasGoMod && (m == nil || m.Dir != dir) {
		if !w.findModules {
			return
		}
		m = w.enterModule(dir)
	}
	// Packages lie in a vendor folder, but "..." never matches those below it.
	if filepath.Base(dir) != "vendor" || m != nil && m.Dir == dir {
		for _, e := range entries {
			if !e.IsDir() || isSkippedName(e.Name()) {
				continue
			}
			if sub := filepath.Join(dir, e.Name()); m == nil || !m.ignores(sub) {
				w.spawn(sub, m)
			}
		}
	}
	if m != nil {
		w.readPackage(dir, m, entries)
	} else if w.isStray(dir, entries) {
		w.record(func() { w.strays = append(w.strays, dir) })
	}
}

// isStray reports whether a folder in no module has Go files that one would expect
// to be read. A go.mod that names no module hides its folder on purpose, and
// node_modules holds the code of others, as vendor does.
func (w *walker) isStray(dir string, entries []fs.DirEntry) bool {
	p := w.project
	files := p.goFiles(dir, entries)
	if len(files) == 0 || p.excludesPackage(dir, "") || goModAbove(p.Files(), dir) != "" {
		return false
	}
	return !slices.Contains(strings.Split(Relative(p.root, dir), "/"), "node_modules") &&
		slices.ContainsFunc(files, func(name string) bool { return !builds.Ignored(readFile(p.Files(), name).Constraint) })
}

func (w *walker) enterModule(dir string) *Module {
	if m := w.known[PathKey(dir)]; m != nil {
		return m
	}
	m, problem := readModule(w.project.Files(), dir, filepath.Join(dir, "go.mod"))
	w.record(func() {
		if m != nil {
			w.modules = append(w.modules, m)
		} else if problem != nil {
			w.problems = append(w.problems, *problem)
		}
	})
	return m
}

func (w *walker) readPackage(dir string, m *Module, entries []fs.DirEntry) {
	files := w.project.goFiles(dir, entries)
	path := m.ImportPath(dir)
	// The go command leaves out builtin, which only holds documentation.
	if len(files) == 0 || m.Path == "std" && (path == "" || path == "builtin") {
		return
	}
	pkg := &Package{Path: path, Dir: dir, Module: m, Own: true, Standard: m.Path == "std", matchable: true}
	pkg.Excluded = w.project.excludesPackage(dir, path)
	if !pkg.Excluded {
		w.project.readFiles(pkg, files)
	}
	w.record(func() { w.packages = append(w.packages, pkg) })
}

func (w *walker) record(change func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	change()
}

// isSkippedName reports whether "..." passes over a folder of this name.
func isSkippedName(name string) bool {
	return name == "testdata" || name[0] == '.' || name[0] == '_'
}
