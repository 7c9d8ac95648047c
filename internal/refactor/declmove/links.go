package declmove

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A link is an import for effect that the move adds.
type link struct {
	from, to *load.Package
	near     *decls.Node // if not nil, the import goes into its file
	why      string      // the comment
}

func (w *writer) canLink(from, to *load.Package) bool {
	return to.Name != "main" && !w.after.reaches(to, from) && refactor.MayImport(from.Path, to.Path)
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
		if w.movesEffect(source) && !w.after.reaches(source, w.dest) && w.canLink(source, w.dest) && w.keepsFiles(source) {
			w.link(link{from: source, to: w.dest, why: why})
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
			case !w.registers(to):
			case w.canLink(from, to):
				w.link(link{from: from, to: to, why: why})
			default:
				w.plan.Note("a test or an outside program that imports %s no longer runs the init functions of %s", from.Name, to.Name)
			}
		}
	}
	for _, program := range w.code.ownPackages() {
		if program.Name == "main" {
			if err := w.keepInProgram(program, distinct(dropped), why); err != nil {
				return err
			}
		}
	}
	return nil
}

// keepInProgram imports those of the dropped packages that lead to lost effects.
func (w *writer) keepInProgram(program *load.Package, dropped []*load.Package, why string) error {
	before := w.code.imports
	isLost := func(pkg *load.Package) bool {
		if w.after.reaches(program, pkg) {
			return false
		}
		hadMoved := pkg == w.dest && slices.ContainsFunc(w.sources(), func(s *load.Package) bool { return before.reaches(program, s) && w.movesEffect(s) })
		return hadMoved || before.reaches(program, pkg) && w.hasStayingEffect(pkg)
	}
	for _, pkg := range slices.Backward(dropped) {
		wasLinked := before.reaches(program, pkg) || isLost(pkg)
		if !wasLinked || !slices.ContainsFunc(w.after.closure(pkg), isLost) {
			continue
		}
		if !w.canLink(program, pkg) {
			return refactor.Refuse("the program %s would lose the start-up code of %s, which it may not import", program.Path, pkg.Path)
		}
		w.link(link{from: program, to: pkg, why: why})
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
	return s.actsOutside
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

// registers reports whether a package keeps code that is there only for its
// effect on others, so that its importers may rely on that.
func (w *writer) registers(pkg *load.Package) bool {
	return slices.ContainsFunc(w.code.startups, func(s *startup) bool {
		return s.node.Package == pkg && !w.has[s.node] && len(s.node.Symbols) == 0 && w.reachesOut(s)
	})
}

// hasStayingEffect reports whether merely to link one of the project's packages
// may change what a program does.
func (w *writer) hasStayingEffect(pkg *load.Package) bool {
	if !pkg.Own {
		return false
	}
	isTyped := w.code.filesOf[pkg] != nil
	for _, file := range pkg.Files {
		if file.Kind != load.Source || slices.Contains(w.files, file.Path) {
			continue
		}
		if slices.ContainsFunc(file.Imports, func(spec load.Import) bool { return isBlankForEffect(spec.Name, spec.Path) }) {
			return true
		}
		if !isTyped && w.code.seemsToAct(file) {
			return true
		}
	}
	return slices.ContainsFunc(w.code.startups, func(s *startup) bool { return s.node.Package == pkg && !w.has[s.node] && w.reachesOut(s) })
}

// seemsToAct judges a file's start-up code from its syntax alone.
func (c *Code) seemsToAct(file load.File) bool {
	acts := false
	ast.Inspect(c.checker.Parse(c.project.Files(), file.Path).Syntax, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			acts = acts || node.Recv == nil && node.Name.Name == "init"
			return false
		case *ast.GenDecl:
			return node.Tok == token.VAR
		case *ast.CallExpr:
			acts = acts || !c.seemsHarmless(file, node)
		case *ast.FuncLit:
			return false
		}
		return !acts
	})
	return acts
}

func (c *Code) seemsHarmless(file load.File, call *ast.CallExpr) bool {
	switch fun := call.Fun.(type) {
	case *ast.ParenExpr, *ast.ArrayType:
		return true // a conversion
	case *ast.Ident:
		return types.Universe.Lookup(fun.Name) != nil
	case *ast.SelectorExpr:
		x, ok := fun.X.(*ast.Ident)
		return ok && slices.ContainsFunc(file.Imports, func(spec load.Import) bool {
			return cmp.Or(spec.Name, spec.Package.Qualifier()) == x.Name && c.isHarmless(spec.Path, fun.Sel.Name)
		})
	}
	return false
}

// addLink writes an import for effect into a file that every build has.
func (w *writer) addLink(l link) error {
	path := w.fileForLink(l)
	isEverywhere := func(f load.File) bool { return f.Kind == load.Source && f.Constraint == nil }
	if path == "" || len(l.to.Files) > 0 && !slices.ContainsFunc(l.to.Files, isEverywhere) {
		return refactor.Refuse("%s would have to import %s %s, but one of them has no file for all builds that may be edited", l.from.Path, l.to.Path, l.why)
	}
	text, err := w.plan.Patch.Read(path)
	if err != nil {
		return err
	}
	spec := goedit.Import{Name: "_", Path: l.to.Path}
	if text, err = goedit.Imports(text, goedit.ImportChange{Add: []goedit.Import{spec}, Local: l.from.Module.Path}); err != nil {
		return err
	}
	w.plan.Note("%s now imports %s for its effect", w.code.fileName(path), l.to.Path)
	return w.plan.Patch.Set(path, bytes.Replace(text, []byte(spec.String()), []byte(spec.String()+" // "+l.why), 1))
}

// fileForLink prefers the file that needs the import, then one that is edited anyway.
func (w *writer) fileForLink(l link) string {
	var paths []string
	for _, o := range w.outputs {
		if o.scope.Package != l.from || o.model.IsTest() || o.model.Header.Constraint != nil || o.model.Header.Generated {
			continue
		}
		if l.near != nil && w.outputOf(l.near.Parts[0]) == o {
			return o.path
		}
		if slices.Contains(w.touched, o.model) {
			paths = slices.Insert(paths, 0, o.path)
		} else {
			paths = append(paths, o.path)
		}
	}
	for _, file := range l.from.Files {
		if w.code.filesOf[l.from] != nil || file.Kind != load.Source || file.Constraint != nil || refactor.Editable(w.code.project, file.Path) != nil {
			continue
		}
		if w.code.mentions(file.Path, "func main") {
			return file.Path
		}
		paths = append(paths, file.Path)
	}
	return cmp.Or(paths...)
}

// carryBlankImports gives moved code the imports for effect that it may rely on:
// image/png to a user of image, and a driver to a user of database/sql.
func (w *writer) carryBlankImports() {
	for _, source := range w.sources() {
		for _, file := range w.code.filesOf[source] {
			for _, blank := range file.Imports() {
				if !isForEffect(blank) || blank.Package.Own || w.movesWhole(file) || w.after.reaches(w.dest, source) {
					continue
				}
				for _, o := range w.outputs {
					isAlike := o.model.IsTest() == file.IsTest() && (file.Header.Constraint == nil || o.model == file)
					if o.scope.Package == w.dest && isAlike && (o.path != o.model.Path || len(o.arrivals) > 0) && mayRelyOn(o, blank.Package) {
						o.imports.Add = append(o.imports.Add, SpecOf(blank))
						break
					}
				}
			}
		}
	}
}

func mayRelyOn(o *output, blank *load.Package) bool {
	for used := range o.qualifiers {
		// A plug-in of a library mostly lies in the same repository.
		repository := strings.Join(strings.SplitAfterN(used.Path+"///", "/", 4)[:3], "")
		isRegistry := used.Path == "database/sql" || used.Path == "image"
		if strings.HasPrefix(blank.Path, used.Path+"/") || !blank.Standard && (isRegistry || strings.HasPrefix(blank.Path+"/", repository)) {
			return true
		}
	}
	return false
}
