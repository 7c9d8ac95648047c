package proof

import (
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
)

// An edge is an import, by the names of its two packages.
type edge struct{ from, to string }

// checkBoundaries refuses an import that the go command would, unless it did so before.
func (c *change) checkBoundaries() error {
	for _, step := range c.plan.Steps {
		from, to := c.before.Code.Package(step.From), c.after.Code.Package(step.To)
		if from != nil && to != nil && !c.before.isBuiltWith(from.Module, to.Module) {
			return refactor.Refuse("%s uses a published version of %s, which will not have what moves", from.Module.Path, to.Module.Path)
		}
	}
	wasFaulty := map[edge]bool{}
	known := importsOfModules(c.before.Code)
	for pkg, spec := range ownImports(c.before.Code) {
		if c.before.faultOf(pkg, spec.Package, known) != "" {
			wasFaulty[edge{c.newName(pkg.ID), c.newName(spec.Package.ID)}] = true
		}
	}
	for pkg, spec := range ownImports(c.after.Code) {
		to := spec.Package
		fault := c.after.faultOf(pkg, to, known)
		if old := c.before.Code.Package(to.ID); old != nil && old.Dir != "" && to.Dir == "" && c.before.isBuiltWith(pkg.Module, old.Module) {
			fault = "would be gone"
		}
		if fault != "" && !wasFaulty[edge{pkg.ID, to.ID}] {
			return refactor.Refuse("%s would import %s, which %s", c.after.short(pkg.Dir), to.Path, fault)
		}
	}
	return nil
}

// ownImports yields each import of the project's files, with its package.
func ownImports(project *load.Project) iter.Seq2[*load.Package, load.Import] {
	return func(yield func(*load.Package, load.Import) bool) {
		for _, pkg := range project.Packages() {
			if !pkg.Own || pkg.Module == nil {
				continue
			}
			for _, f := range pkg.Files {
				for _, spec := range f.Imports {
					if !yield(pkg, spec) {
						return
					}
				}
			}
		}
	}
}

// importsOfModules returns what each module is seen to have at hand: the paths
// that it imports, and the project's modules that they are in.
func importsOfModules(project *load.Project) map[edge]bool {
	known := map[edge]bool{}
	for pkg, spec := range ownImports(project) {
		known[edge{pkg.Module.ID, spec.Package.Path}] = true
		if spec.Package.Own && spec.Package.Module != nil {
			known[edge{pkg.Module.ID, spec.Package.Module.ID}] = true
		}
	}
	return known
}

// faultOf says why one package cannot import another, or returns "".
func (s *State) faultOf(from, to *load.Package, known map[edge]bool) string {
	home := from.Module
	isInGoTree := to.Standard && (home.Path == "std" || home.Path == "cmd")
	switch {
	case !refactor.MayImport(from.Path, to.Path) && !isInGoTree:
		return "is internal"
	case to.Name == "main" && to != from:
		return "is a program"
	case to.Standard || to.Module == home:
		return ""
	case to.Module != nil && to.Module.Own:
		if !requires(home, to.Module) && !known[edge{home.ID, to.Module.ID}] {
			return "lies in a module that " + home.Path + " does not require"
		}
		if !known[edge{home.ID, to.Path}] && !s.isBuiltWith(home, to.Module) {
			return "lies in a module of which " + home.Path + " uses a published version"
		}
	case !known[edge{home.ID, to.Path}]:
		path := strings.TrimPrefix(strings.TrimPrefix(to.Path, "cmd/"), "vendor/")
		if !slices.ContainsFunc(home.Requires, func(r load.Require) bool { return strings.HasPrefix(path+"/", r.Path+"/") }) {
			return "lies in no module that " + home.Path + " requires"
		}
	}
	return ""
}

// isBuiltWith reports whether a module gets the project's copy of another.
func (s *State) isBuiltWith(user, used *load.Module) bool {
	return s.together == nil || user == nil || used == nil || s.together[user.ID][used.ID]
}

// unlinkPublished makes an import lead out of the project if the importer's
// module gets a published version of the package. Its files are then no users
// of the copy here, and no planner edits them.
func (s *State) unlinkPublished() {
	published := map[*load.Package]*load.Package{}
	for _, pkg := range s.Code.Packages() {
		for _, f := range pkg.Files {
			for i, spec := range f.Imports {
				own := spec.Package
				if !pkg.Own || !own.Own || s.isBuiltWith(pkg.Module, own.Module) {
					continue
				}
				if published[own] == nil {
					published[own] = &load.Package{ID: own.ID, Path: own.Path, Name: own.Name, Module: own.Module}
				}
				f.Imports[i].Package = published[own]
			}
		}
	}
}

// noteCopies notes the project's modules that build with another copy of a changed file.
func (c *change) noteCopies(name string) {
	home := refactor.ModuleOf(c.before.Code, name)
	if home == nil {
		return
	}
	for _, m := range c.before.Code.Modules() {
		switch isPublished := !c.before.isBuiltWith(m, home); {
		case !requires(m, home):
		case isPublished && len(c.plan.Exported) > 0:
			c.plan.Note("the module in %s uses a published %s, and may have to follow when it upgrades", c.before.short(m.Dir), home.Path)
		case !isPublished && c.before.Code.Files().IsFile(filepath.Join(m.Dir, "vendor", home.ImportPath(name))):
			c.plan.Note("the module in %s builds with a vendored %s: run `go mod vendor` there", c.before.short(m.Dir), home.Path)
		}
	}
}

func requires(user, used *load.Module) bool {
	return slices.ContainsFunc(user.Requires, func(r load.Require) bool { return r.Path == used.Path })
}
