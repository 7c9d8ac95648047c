package declmove

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// hasPackageDoc is false for a licence that lacks the blank line below it.
func hasPackageDoc(file *decls.File) bool {
	doc := file.Syntax.Doc
	return doc != nil && doc.Text() != "" && !strings.Contains(goedit.Header(file.Text), doc.List[0].Text)
}

// packageDoc returns a comment for a new package, if the old one has one.
func (w *writer) packageDoc(o *output) string {
	first := slices.IndexFunc(w.outputs, func(o *output) bool { return o.isNew && !o.model.IsTest() && o.model.Header.Constraint == nil })
	if !w.isNewPackage() || first < 0 || w.outputs[first] != o || !slices.ContainsFunc(w.code.filesOf[o.model.Package], hasPackageDoc) {
		return ""
	}
	var names []string
	for _, node := range w.Leads() {
		if len(node.Symbols) > 0 {
			names = append(names, w.nameOf(node.Symbols[0]))
		}
	}
	if len(names) == 0 {
		return ""
	}
	if len(names) > 3 {
		names = append(names[:2], "what goes with them")
	}
	return fmt.Sprintf("// Package %s defines %s.\n", w.dest.Name, refactor.AllOf(names))
}

// renameInDoc renames a declaration in the comment above it. A name that is
// also a plain word is renamed only where it opens the comment.
func (w *writer) renameInDoc(file *decls.File, id *ast.Ident, name string) {
	pattern := `^/[/*]\s*(?:(?:A|An|The) )?(%s)\b`
	if strings.ToLower(id.Name[1:]) != id.Name[1:] {
		pattern = `[^\w.\[](%s)\b`
	}
	mention := regexp.MustCompile(fmt.Sprintf(pattern, id.Name))
	for _, group := range file.Syntax.Comments {
		start, end := file.Offset(group.Pos()), file.Offset(group.End())
		if group.End() > id.Pos() || bytes.Count(file.Text[end:file.Offset(id.Pos())], []byte("\n")) != 1 {
			continue
		}
		for _, match := range mention.FindAllSubmatchIndex(file.Text[start:end], -1) {
			edit := patch.Edit{Start: start + match[2], End: start + match[3], Text: name}
			w.edits[file] = distinct.Append(w.edits[file], edit)
		}
	}
}

// mayLink reports whether a file seems to have a doc link to something that moves.
func (d *Draft) mayLink(pkg *load.Package, file load.File) bool {
	for _, source := range d.sources() {
		prefixes := []string{source.Path + "."}
		if d.code.imports.has(pkg, source) {
			prefixes = append(prefixes, source.Name+".")
		}
		for _, prefix := range prefixes {
			text := d.code.text(file.Path)
			if !bytes.Contains(text, []byte("["+prefix)) && !bytes.Contains(text, []byte("[*"+prefix)) {
				continue
			}
			for _, node := range d.nodes {
				if slices.ContainsFunc(node.Symbols, func(s *decls.Symbol) bool { return d.code.mentions(file.Path, prefix+s.Name) }) {
					return true
				}
			}
		}
	}
	return false
}

// updateLinks keeps the doc links of a file pointing at their targets.
func (w *writer) updateLinks(file *decls.File) {
	if file.Header.Generated {
		return
	}
	for _, link := range goedit.DocLinks(file.Text, file.Syntax) {
		pkg := w.linkedPackage(file, link)
		if pkg == nil || link.Name == "" {
			continue
		}
		o := w.outputAt(file, link.Start)
		home, name := pkg, link.Name
		if symbol := w.code.Lookup(decls.Scope{Package: pkg}, link.Name); symbol != nil {
			home, name = w.homeOf(symbol).Package, w.nameOf(symbol)
		} else if link.Package == "" {
			continue
		}
		keepsImport := !slices.ContainsFunc(o.imports.Remove, func(i goedit.Import) bool { return i.Path == pkg.Path })
		if home == pkg && name == link.Name && o == w.restOf[file] && o.scope == file.Scope() && keepsImport {
			continue
		}
		text := linkText(o, link, home, name)
		if text != string(file.Text[link.Start:link.End]) {
			w.edits[file] = append(w.edits[file], patch.Edit{Start: link.Start, End: link.End, Text: text})
		}
	}
}

// linkedPackage returns the package that a link leads into, or nil. As for go
// doc, the imports of all the package's files count.
func (w *writer) linkedPackage(file *decls.File, link goedit.DocLink) *load.Package {
	if link.Package == "" {
		return file.Package
	}
	for _, other := range append([]*decls.File{file}, w.code.filesOf[file.Package]...) {
		for _, imported := range other.Imports() {
			if imported.Name == link.Package {
				return imported.Package
			}
		}
	}
	if link.Package == file.Package.Name {
		return file.Package
	}
	return w.code.project.Package(link.Package)
}

func linkText(o *output, link goedit.DocLink, home *load.Package, name string) string {
	if link.Member != "" {
		name += "." + link.Member
	}
	switch qualifier := o.qualifiers[home]; {
	case home == o.scope.Package && !o.scope.External:
		return name
	case token.IsIdentifier(qualifier) && !strings.Contains(link.Package, "/"):
		return qualifier + "." + name
	}
	return home.Path + "." + name
}
