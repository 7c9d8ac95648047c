package load

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// DependencyOptions are those of [Project.WithDependencies].
type DependencyOptions struct {
	ExternalTests bool // follow the imports of packages p_test too
	Offline       bool // download nothing

	// Follow, if set, narrows the search as in [Options].
	Follow func(pkg *Package, start bool) bool
}

// WithDependencies reads the project again, with what the packages in scope and
// their tests need from other modules in any build. It leaves out the standard
// library, and what only files under the tag "tools" import. A dependency that
// cannot be loaded has no Dir, and is not among the problems.
func (p *Project) WithDependencies(ctx context.Context, how DependencyOptions) (*Project, error) {
	opts := p.opts
	opts.Deps = true
	opts.AllBuilds = true
	opts.Tests = how.ExternalTests
	opts.isLenient = true
	opts.Follow = func(pkg *Package, start bool) bool {
		isThere := pkg.Dir != "" || p.MayProvide(pkg.Path)
		return !pkg.Standard && isThere && (how.Follow == nil || how.Follow(pkg, start))
	}
	opts.Progress("reading the imports of dependencies")
	deep := newProject(opts)
	deep.env = p.env
	deep.modfile = p.modfile
	deep.settings = slices.Clone(p.settings)
	if how.Offline {
		deep.settings = append(deep.settings, "GOPROXY=off")
	}
	return deep.readWithEnv(ctx)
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
			if !l.follows(from.pkg, f) {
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

// follows reports whether what a file imports is to be read.
func (l *linker) follows(pkg *Package, f File) bool {
	switch {
	case l.opts.isLenient && f.pinsTools():
		return false
	case !l.opts.AllBuilds && !l.HostOf(pkg.Module).Holds(f.Constraint):
		return false
	case f.Kind == Source:
		return true
	}
	return pkg.InScope && (l.opts.Tests || l.opts.isLenient && f.Kind == Test)
}

// loadDependencies reads the next round of dependencies, if there is one.
func (l *linker) loadDependencies(ctx context.Context) (more bool, err error) {
	needs := l.needs()
	var fresh []*Package
	for _, dir := range slices.Sorted(maps.Keys(needs)) {
		found, err := l.find(ctx, dir, needs[dir])
		if err != nil {
			return false, err
		}
		fresh = append(fresh, found...)
	}
	l.read(fresh, false)
	return len(needs) > 0, nil
}

func (l *linker) requiredIn(ctx context.Context, dir string) map[string]string {
	if l.required[dir] == nil {
		l.required[dir] = l.requiredDirs(ctx, dir)
	}
	return l.required[dir]
}

// find looks for the needed packages as the go command in dir would. It returns
// them and perhaps what they import, unread, and makes a problem of each that is missing.
func (l *linker) find(ctx context.Context, dir string, needs []need) (found []*Package, err error) {
	var paths []string
	for _, n := range needs {
		switch {
		case n.pkg.Dir != "": // found for another module
		case n.pkg.Module != nil: // in the Go tree
			n.pkg.Dir = l.standardDir(n.pkg.Path)
			found = append(found, n.pkg)
		case l.findOnDisk(n.pkg, l.requiredIn(ctx, dir)):
			found = append(found, n.pkg)
		case !isLocal(n.pkg.Path) && !strings.Contains(n.pkg.Path, "...") && !strings.HasPrefix(n.pkg.Path, "-"):
			paths = append(paths, n.pkg.Path)
		}
	}
	var roots []*packages.Package
	if len(paths) > 0 {
		roots, err = l.list(ctx, dir, true, paths...)
	}
	if err != nil && !l.opts.isLenient {
		return nil, err
	}
	causes := map[string]error{}
	for listed := range packages.Postorder(roots) {
		if l.opts.isLenient && listed.Module == nil && Within(l.env.GOROOT, listed.Dir) {
			continue
		}
		if pkg, isNew := l.adopt(listed); isNew {
			found = append(found, pkg)
		} else if len(listed.Errors) > 0 {
			causes[listed.ID] = errors.New(listed.Errors[0].Msg)
		}
	}
	for _, n := range needs {
		if n.pkg.Dir != "" {
			continue
		}
		problem := n.at
		problem.Cause = "cannot load " + n.pkg.Path
		if cause := cmp.Or(causes[n.pkg.Path], err); cause != nil {
			problem.Cause += ": " + strings.Join(strings.Fields(cause.Error()), " ")
		}
		n.pkg.missing = &problem
		if !l.opts.isLenient {
			l.problems = append(l.problems, problem)
		}
	}
	return found, nil
}
