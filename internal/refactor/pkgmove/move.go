// Package pkgmove moves whole packages to other folders.
//
// It needs no types. A package keeps its declarations, so its users change
// only an import path and, if the package takes the name of its new folder, a
// qualifier. What can go wrong lies outside the type system: a path relative
// to the old folder, or the old import path in a string or a Makefile.
//
// This file decides which files move where. users.go rewrites Go files,
// paths.go finds what depends on the old place, and keepapi.go leaves a
// package there that forwards to the new one.
package pkgmove

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/version"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// A Request moves one folder, with its data and all packages below it.
type Request struct {
	From, To string // absolute
	Alone    bool   // the packages below From stay

	// MayForward leaves a forwarding package where a generated file needs one,
	// as --keep-api would.
	MayForward bool
}

// A movedPackage is a package with its new place and name.
type movedPackage struct {
	*load.Package
	newDir, newPath, newName string
	mayForward               bool
	isStillUsed              bool // by a file that cannot be edited
}

type mover struct {
	project *load.Project
	opts    refactor.Options
	plan    *refactor.Plan

	files    []string          // all of the project's that are not vendored
	places   map[string]string // the new name of each file and folder that moves
	packages []*movedPackage
	byDir    map[string]*load.Package
	byPath   map[string]*movedPackage // by old import path

	mentions, relatives, retargeted, exposed []string // places, for the notes
}

// Move plans the moves, which must not overlap. [refactor.Options.Name] is
// the new name of the first request's package.
func Move(ctx context.Context, project *load.Project, requests []Request, opts refactor.Options) (*refactor.Plan, error) {
	m := &mover{
		project: project, opts: opts, plan: &refactor.Plan{Patch: patch.New(project.Files())},
		places: map[string]string{}, byDir: map[string]*load.Package{}, byPath: map[string]*movedPackage{},
	}
	for _, pkg := range project.Packages() {
		if pkg.Own {
			m.byDir[pkg.Dir] = pkg
		}
	}
	for _, r := range requests {
		if err := m.add(r); err != nil {
			return nil, err
		}
	}
	if err := m.listProject(); err != nil {
		return nil, err
	}
	for _, file := range m.files {
		if err := errors.Join(ctx.Err(), m.follow(file)); err != nil {
			return nil, err
		}
	}
	if err := m.renameFiles(); err != nil {
		return nil, err
	}
	for _, pkg := range m.packages {
		if err := m.leaveBehind(pkg); err != nil {
			return nil, err
		}
	}
	m.notePlaces()
	return m.plan, nil
}

func (m *mover) short(name string) string { return refactor.Short(m.project, name) }

// placeOf returns the name that a file or folder will have.
func (m *mover) placeOf(name string) string {
	if place, ok := m.places[name]; ok {
		return place
	}
	return name
}

// add takes in one request.
func (m *mover) add(r Request) error {
	from, to, err := m.modulesOf(r)
	if err != nil {
		return err
	}
	first := len(m.packages)
	if err := m.place(r.From, r.To, r.Alone, to); err != nil {
		return err
	}
	packages := m.packages[first:]
	if len(packages) == 0 {
		return refactor.Refuse("%s holds no package", m.short(r.From))
	}
	if top := packages[0]; top.Dir == r.From {
		if err := m.chooseName(top, first == 0); err != nil {
			return err
		}
	}

	step := refactor.Step{Kind: refactor.MovePackage, From: from.ImportPath(r.From), To: to.ImportPath(r.To)}
	for _, pkg := range packages {
		pkg.mayForward = r.MayForward || m.opts.KeepAPI
		step.Names = append(step.Names, pkg.Path)
		step.Lines += Lines(m.project, pkg.Package)
	}
	what := "the package " + m.short(r.From)
	switch {
	case packages[0].Dir != r.From:
		what = fmt.Sprintf("the folder %s, with %s,", m.short(r.From), printer.Count(len(packages), "package"))
	case len(packages) > 1:
		what += fmt.Sprintf(" and the %d below it", len(packages)-1)
	}
	step.Summary = fmt.Sprintf("move %s to %s", what, m.short(r.To))
	m.plan.Steps = append(m.plan.Steps, step)
	m.plan.Moves = append(m.plan.Moves, selector.Move{FromDir: r.From, ToDir: r.To, FromPath: step.From, ToPath: step.To, Alone: r.Alone})
	return nil
}

// Lines counts the lines of a package's Go files.
func Lines(project *load.Project, pkg *load.Package) int {
	lines := 0
	for _, f := range pkg.Files {
		src, _ := project.Files().ReadFile(f.Path) // the snapshot notes a lost file
		lines += bytes.Count(src, []byte("\n"))
	}
	return lines
}

// modulesOf returns the modules at the two ends of a request, if it is possible.
func (m *mover) modulesOf(r Request) (from, to *load.Module, err error) {
	for _, dir := range []string{r.From, r.To} {
		if refactor.ModuleOf(m.project, dir) == nil {
			return nil, nil, refactor.Refuse("%s lies outside the project's modules", m.short(dir))
		}
		if err := refactor.Owned(m.project, filepath.Join(dir, "...")); err != nil {
			return nil, nil, err
		}
	}
	from, to = refactor.ModuleOf(m.project, r.From), refactor.ModuleOf(m.project, r.To)
	switch {
	case r.From == from.Dir:
		err = refactor.Refuse("%s is the top of a module, which cannot move; move its files or the folders in it", m.short(r.From))
	case r.From == r.To:
		err = refactor.Refuse("%s is there already", m.short(r.From))
	case load.Within(r.From, r.To):
		err = refactor.Refuse("%s cannot move into itself", m.short(r.From))
	case sharesLoopVariables(from) != sharesLoopVariables(to):
		err = refactor.Refuse("the go lines of %s and %s give loop variables different meanings", from.Path, to.Path)
	default:
		err = refactor.CanHoldPackage(m.project, r.To)
	}
	return from, to, err
}

func sharesLoopVariables(m *load.Module) bool { return version.Compare("go"+m.GoVersion, "go1.22") < 0 }

// place notes that a folder moves, with what in it goes along.
func (m *mover) place(dir, newDir string, alone bool, to *load.Module) error {
	if _, isPlaced := m.places[dir]; isPlaced {
		return refactor.Refuse("%s is named twice", m.short(dir))
	}
	m.places[dir] = newDir
	if pkg := m.byDir[dir]; pkg != nil {
		moved := &movedPackage{Package: pkg, newDir: newDir, newPath: to.ImportPath(newDir), newName: pkg.Name}
		m.packages = append(m.packages, moved)
		m.byPath[pkg.Path] = moved
	}
	entries, err := m.project.Files().ReadDir(dir)
	if err != nil {
		return err
	}
	for _, e := range entries {
		name, newName := filepath.Join(dir, e.Name()), filepath.Join(newDir, e.Name())
		switch {
		case !e.IsDir():
			m.places[name] = newName
		case m.isModule(name):
			m.plan.Note("%s stays, since it is a module of its own", m.short(name))
		case !alone || !m.holdsPackages(name):
			if err := m.place(name, newName, alone, to); err != nil {
				return err
			}
		}
	}
	return nil
}

// isModule is false for a module that is a test's data.
func (m *mover) isModule(dir string) bool {
	return m.project.Files().IsFile(filepath.Join(dir, "go.mod")) && !isTestData(m.short(dir))
}

func isTestData(path string) bool { return slices.Contains(strings.Split(path, "/"), "testdata") }

func (m *mover) holdsPackages(dir string) bool {
	return slices.ContainsFunc(m.project.Packages(), func(pkg *load.Package) bool {
		return pkg.Own && load.Within(dir, pkg.Dir) && !isTestData(m.short(pkg.Dir))
	})
}

// chooseName names a package after its new folder, if it was named after the old.
func (m *mover) chooseName(pkg *movedPackage, isFirst bool) error {
	name := filepath.Base(pkg.newDir)
	_, major, _ := module.SplitPathVersion(pkg.newPath)
	isAsked := isFirst && m.opts.Name != ""
	if isAsked {
		name = m.opts.Name
	} else if pkg.Name != path.Base(pkg.Path) || pkg.Name == "main" || name == "main" || major != "" || !token.IsIdentifier(name) {
		return nil
	}
	if name == pkg.Name {
		return nil
	}
	if (name == "main") != (pkg.Name == "main") {
		return refactor.Refuse("only a program's package can be called main")
	}
	for _, f := range pkg.Files {
		if !f.Generated {
			continue
		}
		if isAsked {
			return refactor.Editable(m.project, f.Path)
		}
		m.plan.Note("the package keeps the name %s, since %s is generated", pkg.Name, filepath.Base(f.Path))
		return nil
	}
	pkg.newName = name
	m.plan.Renames = append(m.plan.Renames, refactor.Rename{From: "package " + pkg.Name, To: "package " + name})
	return nil
}

// listProject finds every file that may speak of a moved package.
func (m *mover) listProject() error {
	tops := []string{m.project.Root()}
	for _, mod := range m.project.Modules() {
		if !load.Within(tops[0], mod.Dir) {
			tops = append(tops, mod.Dir)
		}
	}
	for len(tops) > 0 {
		dir := tops[0]
		tops = tops[1:]
		entries, err := m.project.Files().ReadDir(dir)
		if err != nil && !errors.Is(err, fs.ErrPermission) {
			return err
		}
		for _, e := range entries {
			name := filepath.Join(dir, e.Name())
			isForeign := slices.Contains([]string{".git", "node_modules", "vendor"}, e.Name()) && m.byDir[name] == nil
			if !e.IsDir() {
				m.files = append(m.files, name)
			} else if !isForeign {
				tops = append(tops, name)
			}
		}
	}
	slices.Sort(m.files)
	m.files = slices.Compact(m.files)
	return nil
}

// renameFiles moves the files, which have been edited under their old names.
func (m *mover) renameFiles() error {
	for _, pkg := range m.packages {
		if other := m.byDir[pkg.newDir]; other != nil {
			return refactor.Refuse("%s holds a package already", m.short(pkg.newDir))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.places)) {
		if info, err := m.project.Files().Lstat(name); err == nil && info.IsDir() && !m.isEmptyOnDisk(name) {
			continue
		}
		err := m.plan.Patch.Rename(name, m.places[name])
		if errors.Is(err, fs.ErrExist) {
			return refactor.Refuse("%s exists already", m.short(m.places[name]))
		} else if err != nil {
			return err
		}
	}
	return nil
}

// isEmptyOnDisk is false for a folder that only an earlier step has emptied.
func (m *mover) isEmptyOnDisk(dir string) bool {
	entries, err := m.project.Files().ReadDir(dir)
	for name := range m.project.Files().Edits() {
		if load.Within(dir, name) {
			return false
		}
	}
	return err == nil && len(entries) == 0
}

func isPublic(importPath string) bool { return refactor.MayImport("", importPath) }
