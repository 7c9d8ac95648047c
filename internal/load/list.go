package load

import (
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"
)

const listMode = packages.NeedName | packages.NeedFiles | packages.NeedModule

// list asks go/packages where packages are, and with deps all that they import.
func (p *Project) list(ctx context.Context, dir string, deps bool, patterns ...string) ([]*packages.Package, error) {
	mode := listMode
	if deps {
		mode |= packages.NeedImports | packages.NeedDeps
	}
	return p.List(ctx, dir, mode, false, patterns...)
}

// listPattern returns the packages that go/packages finds for a pattern.
func (p *Project) listPattern(ctx context.Context, pattern string) ([]*Package, error) {
	// Without modules, only the build system knows where an import leads.
	withImports := !p.usesModules()
	var roots []*packages.Package
	var err error
	if p.driver != nil {
		roots, err = p.listByDriver(ctx, pattern)
	} else {
		roots, err = p.list(ctx, p.opts.Dir, withImports, pattern)
	}
	if err != nil {
		return nil, err
	}
	var matched, fresh []*Package
	for listed := range packages.Postorder(roots) {
		pkg, isNew := p.adopt(listed)
		isRoot := !withImports || slices.Contains(roots, listed)
		if pkg == nil {
			if isRoot && len(listed.Errors) > 0 {
				err = errors.New(listed.Errors[0].Msg)
			}
			continue
		}
		if isRoot {
			matched = append(matched, pkg)
		}
		if isNew {
			fresh = append(fresh, pkg)
		}
	}
	p.read(fresh, true)
	return matched, err
}

// adopt returns the package that go/packages has listed, or nil if it has no
// directory. A new one is added, but not yet read.
func (p *Project) adopt(listed *packages.Package) (pkg *Package, isNew bool) {
	// A package with only tests has no files here, but no error either.
	dir := listed.Dir
	files := slices.Concat(listed.GoFiles, listed.IgnoredFiles)
	if len(files) == 0 && (dir == "" || len(listed.Errors) > 0) {
		return nil, false
	}
	if dir == "" {
		dir = filepath.Dir(files[0])
	}
	path := listed.PkgPath
	if path == "command-line-arguments" {
		// Files were named. They stand for their package.
		if i := slices.IndexFunc(p.packages, func(pkg *Package) bool { return samePath(pkg.Dir, dir) }); i >= 0 {
			return p.packages[i], false
		}
	}
	if known := p.byPath[path]; len(known) > 0 {
		if i := slices.IndexFunc(known, func(pkg *Package) bool { return samePath(pkg.Dir, dir) }); i >= 0 {
			return known[i], false
		}
		if known[0].Dir != "" {
			return known[0], false
		}
		pkg = known[0]
	} else {
		pkg = &Package{Path: path}
		p.add(pkg)
	}
	pkg.Dir = dir
	if p.driver != nil {
		pkg.listed = slices.Sorted(slices.Values(listed.GoFiles))
	}
	p.place(pkg, listed.Module)
	for written, imported := range listed.Imports {
		if imported.PkgPath != written && imported.PkgPath != "" {
			if pkg.importMap == nil {
				pkg.importMap = map[string]string{}
			}
			pkg.importMap[written] = imported.PkgPath
		}
	}
	return pkg, true
}

// place says whose a listed package is.
func (p *Project) place(pkg *Package, listed *packages.Module) {
	src := filepath.Join(p.env.GOROOT, "src")
	switch {
	case listed != nil:
		pkg.Module = p.module(listed.Path, listed.Dir)
		pkg.Own = pkg.Module.Own
	case Within(src, pkg.Dir):
		p.placeInGoTree(pkg, Within(filepath.Join(src, "cmd"), pkg.Dir))
	default:
		pkg.Own = Within(p.root, pkg.Dir) && !strings.Contains("/"+Relative(p.root, pkg.Dir), "/vendor/")
	}
	pkg.Excluded = p.excludesPackage(pkg.Dir, pkg.Path)
}

func (p *Project) placeInGoTree(pkg *Package, isCommand bool) {
	if isCommand {
		pkg.Module = p.module("cmd", p.standardDir("cmd"))
		return
	}
	pkg.Module = p.module("std", p.standardDir("."))
	pkg.Standard = true
}

// module returns the module with a path, and adds it if it is new.
func (p *Project) module(path, dir string) *Module {
	var found *Module
	for _, m := range p.modules {
		if m.Path == path && (found == nil || samePath(m.Dir, dir)) {
			found = m
		}
	}
	if found == nil {
		found = &Module{ID: path, Path: path, Dir: dir}
		p.modules = append(p.modules, found)
	}
	return found
}

// read reads packages that the walk did not, in parallel. Without tests, it
// leaves the test files of dependencies unopened.
func (p *Project) read(pkgs []*Package, tests bool) {
	problems := make([]*Problem, len(pkgs))
	var workers errgroup.Group
	workers.SetLimit(2 * runtime.GOMAXPROCS(0))
	for i, pkg := range pkgs {
		if pkg.Excluded {
			continue
		}
		workers.Go(func() error {
			names := pkg.listed
			if names == nil {
				entries, err := p.Files().ReadDir(pkg.Dir)
				if err != nil {
					problems[i] = problemOf(pkg.Dir, err)
				}
				names = p.goFiles(pkg.Dir, entries)
			}
			if !tests && !pkg.Own {
				names = slices.DeleteFunc(names, isTest)
			}
			p.readFiles(pkg, names)
			pkg.classifyFiles(p.HostOf(pkg.Module))
			if pkg.listed != nil && pkg.Own {
				p.noteUnlisted(pkg)
			}
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	for _, problem := range problems {
		if problem != nil {
			p.problems = append(p.problems, *problem)
		}
	}
}
