package untangle

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// draftRemoval makes the candidate for an import that nothing uses, or by which
// a package imports itself.
func (p *planner) draftRemoval(r *remedy) error {
	edited := patch.New(p.Project.Files())
	files := 0
	for _, file := range p.code.Files {
		if r.has(file) && slices.ContainsFunc(file.Imports(), func(i decls.Import) bool { return i.Package == r.to }) {
			files++
			if err := p.removeImport(edited, file, r.edge); err != nil {
				return err
			}
		}
	}
	step := refactor.Step{Kind: refactor.MoveDecls, From: r.from.Path, To: r.from.Path}
	step.Summary = fmt.Sprintf("remove the import of %s from %s, which needs none", r.to.Name, r.from.Name)
	build := func(context.Context) (*refactor.Plan, error) {
		return &refactor.Plan{Patch: edited.Clone(), Steps: []refactor.Step{step}}, nil
	}
	r.cost = files * fileCost
	r.candidate = refactor.Candidate{Summary: step.Summary, Files: files, Build: build}
	return nil
}

func (p *planner) removeImport(edited *patch.Patch, file *decls.File, e edge) error {
	if err := refactor.Editable(p.Project, file.Path); err != nil {
		return err
	}
	if len(file.SyntaxErrors) > 0 {
		return refactor.Refuse("a syntax error in %s may hide a use", p.fileName(file))
	}
	var edits []patch.Edit
	for _, part := range file.Parts {
		for _, ref := range part.Refs {
			if ref.Qualifier == nil || ref.Symbol.Package != e.to {
				continue
			}
			if file.IsLocal(ref.Pos, ref.Ident.Name) {
				return refactor.Refuse("without its qualifier, %s would mean a local name in %s", ref.Ident.Name, p.fileName(file))
			}
			edits = append(edits, patch.Edit{Start: file.Offset(ref.Qualifier.Pos()), End: file.Offset(ref.Pos)})
		}
	}
	var change goedit.ImportChange
	for _, imported := range file.Imports() {
		if imported.Package == e.to {
			change.Remove = append(change.Remove, declmove.SpecOf(imported))
		}
	}
	text, err := patch.Apply(file.Text, edits)
	if err != nil {
		return err
	}
	if text, err = goedit.Imports(text, change); err != nil {
		return err
	}
	return edited.Set(file.Path, text)
}
