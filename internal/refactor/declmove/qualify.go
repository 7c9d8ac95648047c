package declmove

import (
	"go/types"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// An importer works out the imports of one output.
type importer struct {
	*writer
	out      *output
	packages []*load.Package // in the order of their first use
	usesOf   map[*load.Package][]use
	declared map[scopedName]bool // the package-level names after the move
	kept     []decls.Import      // of the model's
}

// qualify names the imports of each output, and edits every use that must change.
// It returns apart the edits for the signatures of forwarders.
func (w *writer) qualify() (forwarders map[*decls.Part][]patch.Edit) {
	declared := map[scopedName]bool{}
	for _, node := range w.code.Nodes {
		for _, s := range node.Symbols {
			declared[scopedName{w.home(node), w.nameOf(s)}] = true
		}
	}
	usesIn := map[*output][]use{}
	for _, file := range w.code.Files {
		for _, u := range w.usesIn(file) {
			o := w.restOf[file]
			if !u.inForwarder {
				o = w.outputOf(u.part)
			}
			usesIn[o] = append(usesIn[o], u)
		}
	}
	forwarders = map[*decls.Part][]patch.Edit{}
	for _, o := range w.outputs {
		im := &importer{writer: w, out: o, usesOf: map[*load.Package][]use{}, declared: declared}
		im.chooseImports(usesIn[o])
		for _, u := range usesIn[o] {
			switch edit, changes := im.editFor(u); {
			case !changes:
			case u.inForwarder:
				forwarders[u.part] = append(forwarders[u.part], edit)
			default:
				w.edits[u.part.File] = append(w.edits[u.part.File], edit)
			}
		}
	}
	return forwarders
}

func (im *importer) chooseImports(uses []use) {
	o := im.out
	o.qualifiers = map[*load.Package]string{}
	if module := o.scope.Package.Module; module != nil {
		o.imports.Local = module.Path
	}
	for _, u := range uses {
		if home := im.homeOf(u.Symbol); !u.Symbol.IsMember() && home != o.scope {
			if im.usesOf[home.Package] == nil {
				im.packages = append(im.packages, home.Package)
			}
			im.usesOf[home.Package] = append(im.usesOf[home.Package], u)
		}
	}
	for _, imported := range o.model.Imports() {
		if im.keeps(imported) {
			im.kept = append(im.kept, imported)
		} else {
			o.imports.Remove = append(o.imports.Remove, SpecOf(imported))
		}
	}
	for _, pkg := range im.packages {
		if o.qualifiers[pkg] == "" {
			im.addImport(pkg)
		}
	}
}

// SpecOf returns an import as it is written.
func SpecOf(imported decls.Import) goedit.Import {
	if imported.Spec.Name == nil {
		return goedit.Import{Path: imported.Path}
	}
	return goedit.Import{Name: imported.Name, Path: imported.Path}
}

// keeps reports whether the output keeps an import of its model. If so, uses of
// the package may go through it.
func (im *importer) keeps(imported decls.Import) bool {
	o, pkg := im.out, imported.Package
	switch {
	case o.model.Header.Generated:
	case pkg == o.scope.Package && !o.scope.External && o.scope != o.model.Scope():
		return false
	case imported.Name == "_":
		return !o.isNew
	case im.usesOf[pkg] == nil:
		return !o.isNew && !isUsed(o.model, imported)
	case !im.fits(pkg, imported.Name):
		return false
	case o.qualifiers[pkg] != "": // it is imported twice
		return slices.ContainsFunc(im.usesOf[pkg], func(u use) bool { return im.isSettled(u, imported) })
	}
	o.qualifiers[pkg] = imported.Name
	return true
}

// isSettled reports whether a use goes through an import of the model, and can go on doing so.
func (im *importer) isSettled(u use, imported decls.Import) bool {
	return u.part.File == im.out.model && qualifierOf(u.part.File, u.Ref) == imported.Name &&
		u.Symbol.Package == imported.Package && im.homeOf(u.Symbol).Package == imported.Package
}

// fits reports whether a name would mean the package at each of its uses.
func (im *importer) fits(pkg *load.Package, name string) bool {
	if im.declared[scopedName{im.out.scope, name}] {
		return false
	}
	return !slices.ContainsFunc(im.usesOf[pkg], func(u use) bool {
		first := name
		if name == "." {
			first = im.nameOf(u.Symbol)
		}
		isAsBefore := qualifierOf(u.part.File, u.Ref) == name && im.names[u.Symbol] == ""
		return !isAsBefore && u.Ident != nil && u.part.File.IsLocal(u.Pos, first)
	})
}

// addImport adds an import, spelled as it was where its uses come from.
func (im *importer) addImport(pkg *load.Package) {
	o := im.out
	spec := goedit.Import{Path: pkg.Path}
	name := pkg.Qualifier()
	for _, u := range im.usesOf[pkg] {
		imports := u.part.File.Imports()
		if i := slices.IndexFunc(imports, func(old decls.Import) bool { return old.Package == pkg && old.Name != "_" }); i >= 0 {
			spec.Path = imports[i].Path
			if imports[i].Name != "." || o.isNew {
				spec = SpecOf(imports[i])
				name = imports[i].Name
			}
			break
		}
	}
	names := []string{name, pkg.Qualifier() + "pkg"}
	isImported := func(name string) bool {
		for _, other := range o.qualifiers {
			if other == name {
				return name != "."
			}
		}
		return slices.ContainsFunc(im.kept, func(kept decls.Import) bool { return kept.Name == name })
	}
	if isImported(name) {
		parent := strings.ToLower(word().FindString(path.Base(path.Dir(pkg.Path))))
		names = slices.Insert(names, 1, parent+pkg.Qualifier())
	}
	o.qualifiers[pkg] = firstFree(names, func(name string) bool {
		return !isImported(name) && im.fits(pkg, name) && types.Universe.Lookup(name) == nil
	})
	if o.qualifiers[pkg] != name || spec.Name == "" && pkg == im.dest && name != path.Base(pkg.Path) {
		spec.Name = o.qualifiers[pkg]
	}
	o.imports.Add = append(o.imports.Add, spec)
}

// editFor returns the edit that makes a use mean its symbol again.
func (im *importer) editFor(u use) (edit patch.Edit, changes bool) {
	file := u.part.File
	if u.Ident == nil {
		// go vet wants keys in a literal of another package's struct.
		isParted := u.Symbol.Kind == decls.Field && u.Symbol.Package == u.part.Node.Package && im.homeOf(u.Symbol).Package != u.from.Package
		return patch.Edit{Start: file.Offset(u.Pos), End: file.Offset(u.Pos), Text: im.nameOf(u.Symbol) + ": "}, isParted
	}
	text := im.nameOf(u.Symbol)
	if home := im.homeOf(u.Symbol); !u.Symbol.IsMember() && home != im.out.scope {
		qualifier := im.out.qualifiers[home.Package]
		if i := slices.IndexFunc(im.kept, func(kept decls.Import) bool { return im.isSettled(u, kept) }); i >= 0 {
			qualifier = im.kept[i].Name
		}
		text = qualified(qualifier, text)
	}
	edit = patch.Edit{Start: file.Offset(u.Ident.Pos()), End: file.Offset(u.Ident.End()), Text: text}
	if u.Qualifier == nil {
		return edit, text != u.Ident.Name
	}
	edit.Start = file.Offset(u.Qualifier.Pos())
	return edit, text != u.Qualifier.Name+"."+u.Ident.Name
}

func qualified(qualifier, name string) string {
	if qualifier == "." {
		return name
	}
	return qualifier + "." + name
}
