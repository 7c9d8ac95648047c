package declmove

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/forward"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// rewrite puts every output that has changed into the patch.
func (w *writer) rewrite() error {
	forwarders := w.qualify()
	w.carryBlankImports()
	for _, file := range w.code.Files {
		w.renameDefs(file)
		w.updateLinks(file)
	}
	for _, o := range w.outputs {
		if err := w.write(o, forwarders); err != nil {
			return err
		}
	}
	for _, l := range w.links {
		if err := w.addLink(l); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) renameDefs(file *decls.File) {
	for _, part := range file.Parts {
		for _, def := range part.Defs {
			// The name of an embedded field is also a use, and is edited as one.
			name := w.names[def.Symbol]
			if name == "" || w.embeddedType(def.Symbol) != nil {
				continue
			}
			edit := patch.Edit{Start: file.Offset(def.Ident.Pos()), End: file.Offset(def.Ident.End()), Text: name}
			if isEmbeddedError(def.Symbol) {
				edit.Text += " error"
			}
			w.edits[file] = append(w.edits[file], edit)
			w.renameInDoc(file, def.Ident, name)
		}
	}
}

func (w *writer) write(o *output, forwarders map[*decls.Part][]patch.Edit) error {
	file := o.model
	isUnchanged := o.path == file.Path && len(w.edits[file])+len(w.cuts[file])+len(o.arrivals)+len(o.imports.Add)+len(o.imports.Remove) == 0
	if isUnchanged {
		return nil
	}
	if err := refactor.Editable(w.code.project, file.Path); err != nil {
		return err
	}
	var text string
	var err error
	if o.isNew {
		text = w.opening(o)
	} else if text, err = w.rest(o, forwarders); err != nil {
		return err
	}
	arrived, err := w.arrived(o.arrivals)
	if err != nil {
		return err
	}
	if arrived != "" {
		text = strings.TrimRight(text, "\r\n") + "\n" + arrived
	}
	edited, err := goedit.Imports([]byte(text), o.imports)
	if err != nil {
		return refactor.Refuse("the imports of %s cannot be edited: %v", w.code.fileName(file.Path), err)
	}
	p := w.plan.Patch
	switch {
	case o.isNew:
		return p.Create(o.path, patch.WithLineEnds(edited, file.Text))
	case arrived != "":
		edited = patch.WithLineEnds(edited, file.Text)
	}
	if o.path != file.Path {
		err = p.Rename(file.Path, o.path)
	}
	return errors.Join(err, p.Set(o.path, edited))
}

// excerpt returns an extent of a file with those of the edits that lie in it.
func excerpt(file *decls.File, e extent, edits []patch.Edit) (string, error) {
	var inside []patch.Edit
	for _, edit := range edits {
		if e.start <= edit.Start && edit.End <= e.end {
			inside = append(inside, patch.Edit{Start: edit.Start - e.start, End: edit.End - e.start, Text: edit.Text})
		}
	}
	text, err := patch.Apply(file.Text[e.start:e.end], inside)
	return string(text), err
}

// rest returns the text of an output's model, without what leaves it.
func (w *writer) rest(o *output, forwarders map[*decls.Part][]patch.Edit) (string, error) {
	file := o.model
	edits := slices.DeleteFunc(slices.Clone(w.edits[file]), func(e patch.Edit) bool { return w.outputAt(file, e.Start) != o })
	if o.scope != file.Scope() {
		edits = append(edits, clauseEdit(o))
	}
	reached := 0 // the gaps of two cuts may meet
	for _, c := range w.cuts[file] {
		left, err := w.forwardersFor(c, forwarders)
		if err != nil {
			return "", err
		}
		gone := c.withGap(file.Text)
		if left != "" && c.group == nil {
			gone = c.extent
		} else if left != "" {
			end := extentOf(file, c.group).end
			edits = append(edits, patch.Edit{Start: end, End: end, Text: "\n" + left})
			left = ""
		}
		edits = append(edits, patch.Edit{Start: max(gone.start, reached), End: gone.end, Text: left})
		reached = gone.end
	}
	text, err := patch.Apply(file.Text, edits)
	return string(text), err
}

// clauseEdit changes a file's package clause, and its import comment if it has one.
func clauseEdit(o *output) patch.Edit {
	file := o.model
	edit := patch.Edit{Start: file.Offset(file.Syntax.Name.Pos()), End: file.Offset(file.Syntax.Name.End()), Text: clauseName(o.scope)}
	if comment := " // import " + strconv.Quote(file.Package.Path); bytes.HasPrefix(file.Text[edit.End:], []byte(comment)) {
		edit.End += len(comment)
		edit.Text += " // import " + strconv.Quote(o.scope.Package.Path)
	}
	return edit
}

func clauseName(scope decls.Scope) string {
	if scope.External {
		return scope.Package.Name + "_test"
	}
	return scope.Package.Name
}

// forwardersFor returns what a cut leaves behind for the users of the old names.
func (w *writer) forwardersFor(c *cut, edits map[*decls.Part][]patch.Edit) (string, error) {
	var texts []string
	for _, part := range c.parts {
		if !w.isForwarded(part) {
			continue
		}
		file := part.File
		text, err := excerpt(file, extent{file.Offset(part.Syntax().Pos()), file.Offset(part.Syntax().End())}, edits[part])
		if err != nil {
			return "", err
		}
		if part.Spec != nil {
			text = part.Keyword().String() + " " + text
		}
		text, err = forward.Decl(text, func(name string) string {
			if s := w.code.Lookup(file.Scope(), name); s != nil && w.hasForwarder(s) {
				return qualified(w.restOf[file].qualifiers[w.dest], w.nameOf(s))
			}
			return ""
		})
		if err != nil {
			return "", refactor.Refuse("--keep-api cannot keep %s: %v", Label(part.Node), err)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "\n"), nil
}

// opening returns a new file as far as its imports. They are the model's, so
// that those which it keeps keep their groups.
func (w *writer) opening(o *output) string {
	file := o.model
	var text strings.Builder
	text.WriteString(goedit.Header(file.Text))
	for _, group := range file.Syntax.Comments {
		for _, c := range group.List {
			if c.Pos() < file.Syntax.Package && (constraint.IsGoBuild(c.Text) || constraint.IsPlusBuild(c.Text)) {
				text.WriteString(c.Text + "\n")
			}
		}
	}
	if !strings.HasSuffix("\n\n"+text.String(), "\n\n") {
		text.WriteString("\n")
	}
	text.WriteString(w.packageDoc(o))
	fmt.Fprintf(&text, "package %s\n", clauseName(o.scope))

	kept := slices.DeleteFunc(file.Imports(), func(i decls.Import) bool { return slices.Contains(o.imports.Remove, SpecOf(i)) })
	if len(kept) == 0 || len(kept) == 1 && len(o.imports.Add) == 0 {
		for _, imported := range kept {
			o.imports.Add = append(o.imports.Add, SpecOf(imported))
		}
		o.imports.Remove = nil
		return text.String()
	}
	for _, decl := range file.Syntax.Decls {
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			fmt.Fprintf(&text, "\n%s\n", file.Text[file.Offset(group.Pos()):file.Offset(group.End())])
		}
	}
	return text.String()
}

// arrived returns the text of some cuts, with a blank line before each
// declaration. The specs of one group make a group again.
func (w *writer) arrived(cuts []*cut) (string, error) {
	var text strings.Builder
	for len(cuts) > 0 {
		first := cuts[0]
		var pieces []string
		specs := 0
		for len(cuts) > 0 && (cuts[0] == first || first.group != nil && cuts[0].group == first.group) {
			piece, err := excerpt(cuts[0].file(), cuts[0].extent, w.edits[cuts[0].file()])
			if err != nil {
				return "", err
			}
			pieces = append(pieces, strings.TrimRight(piece, " \t\r\n;"))
			specs += len(cuts[0].parts)
			cuts = cuts[1:]
		}
		piece := strings.Join(pieces, "\n")
		switch {
		case first.group == nil:
		case specs == 1:
			piece = standAlone(first.parts[0], piece)
		default:
			piece = fmt.Sprintf("%s (\n%s\n)", first.group.Tok, piece)
		}
		fmt.Fprintf(&text, "\n%s\n", piece)
	}
	return text.String(), nil
}

// standAlone makes a declaration of the text of a spec.
func standAlone(part *decls.Part, text string) string {
	file := part.File
	docLines := bytes.Count(file.Text[extentOf(file, part.Spec).start:file.Offset(part.Spec.Pos())], []byte("\n"))
	lines := strings.SplitN(text, "\n", docLines+1)
	for i := range lines {
		lines[i] = strings.TrimLeft(lines[i], " \t")
	}
	lines[docLines] = part.Keyword().String() + " " + lines[docLines]
	return strings.Join(lines, "\n")
}
