package declmove

import (
	"bytes"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
)

// addLink writes an import for effect, so that every build of the importer has it.
func (w *writer) addLink(l link) error {
	paths := w.filesForLink(l)
	isEverywhere := func(f load.File) bool { return f.Kind == load.Source && f.Constraint == nil }
	switch {
	case len(paths) == 0:
		return refactor.Refuse("%s would have to import %s for its effect, but has no file for all builds that may be edited", l.from.Path, l.to.Path)
	case len(l.to.Files) > 0 && !slices.ContainsFunc(l.to.Files, isEverywhere):
		return refactor.Refuse("%s would have to import %s for its effect, which only some builds have", l.from.Path, l.to.Path)
	}
	spec := goedit.Import{Name: "_", Path: l.to.Path}
	for _, path := range paths {
		text, err := w.plan.Patch.Read(path)
		if err != nil {
			return err
		}
		if text, err = goedit.Imports(text, goedit.ImportChange{Add: []goedit.Import{spec}, Local: l.from.Module.Path}); err != nil {
			return err
		}
		text = bytes.Replace(text, []byte(spec.String()), []byte(spec.String()+" // "+l.why), 1)
		if err := w.plan.Patch.Set(path, text); err != nil {
			return err
		}
	}
	return nil
}

// filesForLink returns the files that declare a program's main function. For any
// other package it returns one without a constraint: the one that needs the
// import, or else one that is edited anyway.
func (w *writer) filesForLink(l link) []string {
	var mains, paths []string
	for _, file := range l.from.Files {
		if file.Kind != load.Source || slices.Contains(w.files, file.Path) || refactor.Editable(w.code.project, file.Path) != nil {
			continue
		}
		if l.from.Name == "main" && w.code.mentions(file.Path, "\nfunc main") {
			mains = append(mains, file.Path)
		} else if file.Constraint == nil && w.code.filesOf[l.from] == nil {
			paths = append(paths, file.Path)
		}
	}
	for _, o := range w.outputs {
		switch {
		case o.scope.Package != l.from || o.model.IsTest():
		case l.near != nil && len(l.near.Parts) == 1 && w.outputOf(l.near.Parts[0]) == o && !o.model.Header.Generated:
			return []string{o.path}
		case o.model.Header.Constraint != nil || o.model.Header.Generated:
		case slices.Contains(w.touched, o.model):
			paths = slices.Insert(paths, 0, o.path)
		default:
			paths = append(paths, o.path)
		}
	}
	if len(mains) > 0 {
		return mains
	}
	return paths[:min(1, len(paths))]
}

// noteLinks tells of the imports for effect, once for each imported package.
func (w *writer) noteLinks() {
	for _, l := range w.links {
		var importers []string
		for _, other := range w.links {
			if other.to == l.to {
				importers = append(importers, w.code.fileName(w.filesForLink(other)[0]))
			}
		}
		w.plan.Note("%s is now imported for its effect in %s, so that all start-up code still runs; drop that where it is not wanted", l.to.Qualifier(), refactor.SomeOf(importers))
	}
}

// carryBlankImports gives moved code the imports for effect that it may rely on:
// image/png to a user of image, and a driver to a user of database/sql.
func (w *writer) carryBlankImports() {
	for _, source := range w.sources() {
		for _, file := range w.code.filesOf[source] {
			for _, blank := range file.Imports() {
				isPlugIn := isForEffect(blank) || isCodec(blank.Path)
				if !isPlugIn || blank.Package.Own || w.movesWhole(file) || w.after.reaches(w.dest, source) {
					continue
				}
				for _, o := range w.outputs {
					isAlike := o.model.IsTest() == file.IsTest() && (file.Header.Constraint == nil || o.model == file)
					if o.scope.Package == w.dest && isAlike && (o.path != o.model.Path || len(o.arrivals) > 0) && mayRelyOn(o, blank.Package) {
						o.imports.Add = append(o.imports.Add, goedit.Import{Name: "_", Path: blank.Path})
						break
					}
				}
			}
		}
	}
}

// isCodec reports whether a package adds a format to image, however it is imported.
func isCodec(path string) bool {
	return slices.Contains([]string{"image/gif", "image/jpeg", "image/png"}, path)
}

func mayRelyOn(o *output, blank *load.Package) bool {
	if o.qualifiers[blank] != "" {
		return false // it has the import already
	}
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
