package declmove

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// checkGains finds a program that would run start-up code which it does not run
// now. That is for the user to choose, and never for a planner.
func (w *writer) checkGains() error {
	for _, program := range w.code.ownPackages() {
		if program.Name != "main" || !w.after.reaches(program, w.dest) {
			continue
		}
		for _, pkg := range slices.Concat(w.sources(), w.after.closure(w.dest)) {
			if w.code.imports.reaches(program, pkg) || !w.bringsEffect(pkg, program) {
				continue
			}
			gain := fmt.Sprintf("the program %s would also run start-up code of %s", w.code.fileName(program.Dir), pkg.Qualifier())
			if w.isPlanned {
				return refactor.Refuse("%s", gain)
			}
			w.plan.Note("%s", gain)
			break
		}
	}
	return nil
}

// checkLosses is for a source that cannot import the start-up code which leaves it.
// It refuses if that code fills a variable which stays.
func (w *writer) checkLosses(source *load.Package) error {
	for _, node := range w.nodes {
		for _, variable := range w.code.filledAtHomeBy(node) {
			if variable.Package == source && !w.has[variable] {
				return refactor.Refuse("%s would stay, but the start-up code at %s that may fill it would move to %s, which %s cannot import",
					Label(variable), w.code.place(node.Parts[0].Syntax().Pos()), w.dest.Name, source.Name)
			}
		}
	}
	w.plan.Note("a test or an outside program that imports only %s no longer runs the start-up code that moves to %s", source.Name, w.dest.Name)
	return nil
}

// bringsEffect reports whether the destination has, or leads to, start-up code of a package.
func (w *writer) bringsEffect(pkg, program *load.Package) bool {
	if slices.Contains(w.sources(), pkg) && w.movesEffect(pkg) {
		return true
	}
	isNew := pkg == w.dest && w.isNewPackage()
	importsPlugIn := slices.ContainsFunc(pkg.Files, func(f load.File) bool {
		return f.Kind == load.Source && slices.ContainsFunc(f.Imports, func(spec load.Import) bool { return isBlankForEffect(spec.Name, spec.Path) })
	})
	return !isNew && w.after.reaches(w.dest, pkg) && (importsPlugIn || w.hasStayingEffect(pkg, program))
}

// missesStartup reports whether start-up code that stays in a source, and that the
// destination does not lead to, acts on a package which the moved code uses.
func (d *Draft) missesStartup(source *load.Package) bool {
	if d.after.reaches(d.dest, source) {
		return false
	}
	var changed []string
	for _, file := range d.code.filesOf[source] {
		for _, plugIn := range file.Imports() {
			if isForEffect(plugIn) && plugIn.Package.Own && !file.IsTest() && !d.movesWhole(file) && !d.after.reaches(d.dest, plugIn.Package) {
				changed = append(changed, ownPaths(d.after.closure(plugIn.Package))...)
			}
		}
	}
	for _, s := range d.code.startups {
		if s.node.Package != source || d.has[s.node] {
			continue
		}
		changed = append(changed, s.actsOn...)
		for variable := range s.writes {
			changed = append(changed, d.home(variable).Package.Path)
		}
		for _, callee := range s.calls {
			if d.after.reaches(d.dest, d.code.project.Package(callee.Pkg().Path())) && d.code.hasEffectWhenCalled(callee) {
				changed = append(changed, callee.Pkg().Path())
			}
		}
	}
	for _, node := range d.nodes {
		for part, ref := range node.Refs() {
			if !d.has[ref.Symbol.Node] && slices.Contains(changed, ref.Symbol.Package.Path) && mayHaveState(part, ref) {
				return true
			}
		}
	}
	return false
}

func ownPaths(packages []*load.Package) []string {
	var paths []string
	for _, pkg := range packages {
		if pkg.Own {
			paths = append(paths, pkg.Path)
		}
	}
	return paths
}

// mayHaveState reports whether a use, outside tests, is of a variable or a
// function whose effect may depend on what has gone before.
func mayHaveState(part *decls.Part, ref decls.Ref) bool {
	switch part.File.Use(ref.Ident).(type) {
	case *types.Var, *types.Func:
		return !part.File.IsTest() && !slices.Contains([]string{"fmt", "log", "os"}, ref.Symbol.Package.Path)
	}
	return false
}
