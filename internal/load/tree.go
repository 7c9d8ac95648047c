package load

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// usesModules is false in GOPATH mode and under another build system.
func (p *Project) usesModules() bool { return p.env.GO111MODULE != "off" && p.driver == nil }

// readEnvAndTree asks for the go command's settings, and meanwhile walks the
// tree. In the rare case that they bear on the walk, it is done again.
func (p *Project) readEnvAndTree(ctx context.Context) error {
	dir := p.opts.Dir
	env := sync.OnceValues(func() (Env, error) { return readEnv(ctx, dir) })
	go func() { _, _ = env() }()
	unread := *p
	isInModule := goModAbove(p.Files(), dir) != "" || workFile(p.Files(), dir) != ""
	var treeErr, err error
	if isInModule {
		treeErr = p.readTree(ctx)
	}
	if p.env, err = env(); err != nil {
		return err
	}
	modfile, _ := p.env.flag("modfile")
	overlay, _ := p.env.flag("overlay")
	if isInModule && modfile == "" && overlay == "" && p.usesModules() {
		return treeErr
	}
	unread.env = p.env
	if modfile != "" {
		unread.modfile = Absolute(dir, modfile)
	}
	if overlay != "" {
		if unread.opts.Files, _, err = withOverlay(p.Files(), dir, overlay); err != nil {
			return err
		}
		unread.root = Root(unread.Files(), dir)
	}
	*p = unread
	err = p.readTree(ctx)
	// Here the go command is in GOPATH mode. A folder of nothing but modules is
	// better read as that.
	if p.env.GO111MODULE == "auto" && !isInModule && p.env.isInGOPATH(dir) && (len(p.modules) == 0 || len(p.strays) > 0) {
		*p = unread
		p.env.GO111MODULE = "off"
		return nil
	}
	return err
}

func (e Env) isInGOPATH(dir string) bool {
	resolve := func(name string) string {
		resolved, _ := filepath.EvalSymlinks(name)
		return resolved
	}
	return slices.ContainsFunc(filepath.SplitList(e.gopath), func(root string) bool {
		src := filepath.Join(root, "src")
		return Within(src, dir) || Within(resolve(src), resolve(dir))
	})
}

// readTree finds the project's modules and reads their packages.
func (p *Project) readTree(ctx context.Context) error {
	if !p.usesModules() {
		return nil
	}
	if problem := p.readMainModules(); problem != nil {
		return problem.errorIn(p.opts.Dir)
	}
	if len(p.modules) == 0 && len(p.opts.Patterns) > 0 && !slices.ContainsFunc(p.opts.Patterns, p.needsProject) {
		return nil
	}
	if err := p.walk(ctx); err != nil || len(p.modules) > 0 {
		return err
	}
	if len(p.problems) > 0 {
		return slices.MinFunc(p.problems, Problem.compare).errorIn(p.opts.Dir)
	}
	return fmt.Errorf("no go.mod or go.work in, above or below %s; `go mod init` makes one, and GO111MODULE=off chooses GOPATH mode", p.opts.Dir)
}

// readMainModules reads go.work and its modules, or else the nearest go.mod.
func (p *Project) readMainModules() (problem *Problem) {
	if work := workFile(p.Files(), p.opts.Dir); work != "" {
		return p.readWorkModules(work)
	}
	gomod := goModAbove(p.Files(), p.opts.Dir)
	if gomod == "" {
		return nil
	}
	p.main, problem = readMainModule(p.Files(), filepath.Dir(gomod), cmp.Or(p.modfile, gomod))
	if problem == nil {
		p.modules = []*Module{p.main}
	}
	return problem
}

func (p *Project) readWorkModules(work string) (problem *Problem) {
	p.workspace = true
	if p.modules, p.replaced, problem = readWorkspace(p.Files(), work); problem != nil {
		return problem
	}
	gomod := findAbove(p.Files(), p.opts.Dir, "go.mod")
	dir := filepath.Dir(gomod)
	for _, m := range p.modules {
		if samePath(m.Dir, dir) {
			p.main = m
		}
	}
	if p.main == nil && !samePath(dir, p.root) && Within(p.root, gomod) {
		return &Problem{File: gomod, Cause: "this module is not in go.work; add it with `go work use`, or set GOWORK=off"}
	}
	if len(p.modules) == 0 {
		return &Problem{File: work, Cause: "the workspace uses no module"}
	}
	return nil
}

// orderWalked puts what the walk found in order, and classifies its files.
func (p *Project) orderWalked() {
	slices.SortFunc(p.modules, func(a, b *Module) int { return strings.Compare(a.Dir, b.Dir) })
	walked := p.packages
	slices.SortFunc(walked, func(a, b *Package) int { return strings.Compare(a.Dir, b.Dir) })
	p.packages = nil
	for _, pkg := range walked {
		pkg.classifyFiles(p.HostOf(pkg.Module))
		if len(pkg.Files) > 0 || pkg.Excluded {
			p.add(pkg)
		}
	}
}

// noteStrays makes a problem of each folder in scope whose Go files are in no module.
func (p *Project) noteStrays() {
	for _, dir := range p.strays {
		matches := func(pattern string) bool { return isLocal(pattern) && dirMatcher(Absolute(p.opts.Dir, pattern))(dir) }
		if len(p.opts.Patterns) == 0 || slices.ContainsFunc(p.opts.Patterns, matches) {
			p.problems = append(p.problems, Problem{
				Package: folderPattern(p.root, dir),
				Cause:   "Go files in no module; add a go.mod, set GO111MODULE=off for GOPATH mode, or put the folders under exclude in the config",
			})
		}
	}
}

// folderPattern returns the pattern that names dir for a reader in from.
func folderPattern(from, dir string) string {
	rel := Relative(from, dir)
	if isLocal(rel) {
		return rel
	}
	return "./" + rel
}
