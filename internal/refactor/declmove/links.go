package declmove

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// A link is an import for effect that the move adds.
type link struct {
	from, to *load.Package
	near     *decls.Node // if not nil, the import goes into its file
	why      string      // the comment
}

func (w *writer) canLink(from, to *load.Package) bool {
	rejoins := w.apartFrom != nil && w.after.reaches(w.apartFrom, from) && w.after.reaches(to, w.apartTo)
	return !rejoins && to.Name != "main" && !w.after.reaches(to, from) && refactor.MayImport(from.Path, to.Path)
}

func (w *writer) link(l link) {
	w.after.add(l.from, l.to)
	w.links = append(w.links, l)
}

// isForEffect is false for the blank imports that only permit a directive.
func isForEffect(imported decls.Import) bool { return isBlankForEffect(imported.Name, imported.Path) }

func isBlankForEffect(name, path string) bool {
	return name == "_" && path != "embed" && path != "unsafe"
}

// keepLinked sees to it that start-up code still runs in every program that has it.
func (w *writer) keepLinked() error {
	const why = "for its start-up code"
	for _, source := range w.sources() {
		if w.movesEffect(source) && !w.after.reaches(source, w.dest) && w.keepsFiles(source) {
			if w.canLink(source, w.dest) {
				w.link(link{from: source, to: w.dest, why: why})
			} else if err := w.checkLosses(source); err != nil {
				return err
			}
		}
		if w.movesEffect(source) && !w.isPlanned {
			w.plan.Note("%s", refactor.OrderByPath)
		}
		if !w.keepsFiles(source) && w.isStillImported(source) {
			return refactor.Refuse("%s would be left with no file, but is imported for its effect", source.Name)
		}
	}
	// What has lost an importer, or has moved, may drop out of a program.
	dropped := []*load.Package{w.dest}
	for _, from := range w.code.packages {
		for _, to := range w.code.imports.direct[from] {
			if w.after.reaches(from, to) || !w.keepsFiles(from) || !w.keepsFiles(to) {
				continue
			}
			dropped = append(dropped, to)
			switch {
			case !w.registers(to, from):
			case w.canLink(from, to):
				w.link(link{from: from, to: to, why: why})
			default:
				w.plan.Note("a test or an outside program that imports %s no longer runs the start-up code of %s", from.Name, to.Name)
			}
		}
	}
	for _, program := range w.code.ownPackages() {
		if program.Name == "main" {
			if err := w.keepInProgram(program, distinct.Of(dropped), why); err != nil {
				return err
			}
		}
	}
	for _, source := range w.sources() {
		if w.missesStartup(source) {
			w.plan.Note("a test or an outside program that imports only %s does not run the start-up code of %s, which acts on what the moved code uses",
				w.dest.Name, source.Name)
		}
	}
	return w.checkGains()
}

// keepInProgram imports those of the dropped packages that lead to lost effects.
func (w *writer) keepInProgram(program *load.Package, dropped []*load.Package, why string) error {
	before := w.code.imports
	isLost := func(pkg *load.Package) bool {
		if w.after.reaches(program, pkg) {
			return false
		}
		hadMoved := pkg == w.dest && slices.ContainsFunc(w.sources(), func(s *load.Package) bool { return before.reaches(program, s) && w.movesEffect(s) })
		return hadMoved || before.reaches(program, pkg) && w.hasStayingEffect(pkg, program)
	}
	for _, pkg := range slices.Backward(dropped) {
		wasLinked := before.reaches(program, pkg) || isLost(pkg)
		if !wasLinked {
			continue
		}
		lost := slices.DeleteFunc(w.after.closure(pkg), func(p *load.Package) bool { return !isLost(p) })
		if len(lost) == 0 {
			continue
		}
		// If one of them leads to all, the program needs no more than that one.
		if !slices.ContainsFunc(lost, func(p *load.Package) bool { return !w.after.reaches(lost[0], p) }) && w.canLink(program, lost[0]) {
			pkg = lost[0]
		}
		// If the package is internal, one that the program imports may be let in.
		hosts := w.after.closure(program)
		i := slices.IndexFunc(hosts, func(host *load.Package) bool { return host.Own && w.canLink(host, pkg) })
		if i < 0 {
			return refactor.Refuse("the program %s would lose the start-up code of %s, which it may not import", program.Path, pkg.Path)
		}
		w.link(link{from: hosts[i], to: pkg, why: why})
	}
	return nil
}

// keepsFiles reports whether a package has a file that is no test after the move.
func (w *writer) keepsFiles(pkg *load.Package) bool {
	files := w.code.filesOf[pkg]
	return files == nil || slices.ContainsFunc(files, func(f *decls.File) bool { return !f.IsTest() && w.homeOfFile(f).Package == pkg })
}

func (w *writer) isStillImported(pkg *load.Package) bool {
	return slices.ContainsFunc(w.code.ownPackages(), func(other *load.Package) bool { return w.after.has(other, pkg) })
}

// reachesOut reports whether start-up code changes anything outside its home.
func (w *writer) reachesOut(s *startup) bool {
	for variable := range s.writes {
		if w.home(variable) != w.home(s.node) {
			return true
		}
	}
	return w.code.acts(s)
}

// movesEffect reports whether something that acts on other packages leaves a source.
func (w *writer) movesEffect(source *load.Package) bool {
	takesImport := slices.ContainsFunc(w.code.filesOf[source], func(f *decls.File) bool {
		return !f.IsTest() && w.movesWhole(f) && slices.ContainsFunc(f.Imports(), isForEffect)
	})
	return takesImport || slices.ContainsFunc(w.code.startups, func(s *startup) bool {
		return s.node.Package == source && w.has[s.node] && w.reachesOut(s)
	})
}

// losesPlugIn reports whether a file imports something for its effect that a
// package does not lead to.
func (w *writer) losesPlugIn(file load.File, user *load.Package) bool {
	return slices.ContainsFunc(file.Imports, func(spec load.Import) bool {
		return isBlankForEffect(spec.Name, spec.Path) && !w.after.reaches(user, spec.Package)
	})
}

// registers reports whether a package keeps code that is there only for its
// effect on others, so that a former importer may rely on that.
func (w *writer) registers(pkg, importer *load.Package) bool {
	importsPlugIn := slices.ContainsFunc(w.code.filesOf[pkg], func(f *decls.File) bool {
		return !f.IsTest() && !w.movesWhole(f) && w.losesPlugIn(*f.Header, importer)
	})
	return importsPlugIn || slices.ContainsFunc(w.code.startups, func(s *startup) bool {
		return s.node.Package == pkg && !w.has[s.node] && len(s.node.Symbols) == 0 && w.reachesOut(s)
	})
}

// hasStayingEffect reports whether merely to link a package may change what a
// program does. A dependency counts if it registers with something that the
// program's own code uses, or with database/sql, which is often wrapped.
func (w *writer) hasStayingEffect(pkg, program *load.Package) bool {
	if !pkg.Own {
		isUsed := func(registry string) bool {
			return registry == "database/sql" || w.after.reaches(program, w.code.project.Package(registry))
		}
		return isCodec(pkg.Path) || pkg.Path == "net/http/pprof" || pkg.Path == "expvar" || slices.ContainsFunc(w.code.registriesOf(pkg), isUsed)
	}
	for _, file := range pkg.Files {
		if file.Kind != load.Source || slices.Contains(w.files, file.Path) {
			continue
		}
		if w.losesPlugIn(file, program) {
			return true
		}
	}
	if w.code.filesOf[pkg] == nil {
		return w.code.startsWithEffect(pkg)
	}
	return w.mayFillMoved(pkg) || slices.ContainsFunc(w.code.startups, func(s *startup) bool {
		return s.node.Package == pkg && !w.has[s.node] && w.reachesOut(s)
	})
}

// mayFillMoved reports whether an init function that stays in a package leads, by
// any chain of mentions, to a variable that leaves it. That covers the calls which
// a tracer does not see, such as those through reflection.
func (w *writer) mayFillMoved(pkg *load.Package) bool {
	inits := slices.DeleteFunc(slices.Clone(w.code.nodesOf[pkg]), func(n *decls.Node) bool { return !isInit(n) || n.IsTest() || w.has[n] })
	_, mentioned := scc.Build(inits, w.code.needs)
	return slices.ContainsFunc(mentioned, func(n *decls.Node) bool { return n.Package == pkg && w.has[n] && kindOf(n) == decls.Var })
}
