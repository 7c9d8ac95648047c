package declmove

import (
	"context"
	"go/ast"
	"go/scanner"
	"go/token"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A writer turns a draft into a plan.
type writer struct {
	*Draft
	plan *refactor.Plan

	uses    map[*decls.Symbol][]use
	names   map[*decls.Symbol]string // the new ones
	classOf map[*decls.Symbol]class  // of each member that is exported

	outputs []*output
	restOf  map[*decls.File]*output // what stays together of each file
	cuts    map[*decls.File][]*cut
	edits   map[*decls.File][]patch.Edit // of names and comments, wherever their text goes
	links   []link
}

// Write makes the plan. It may still refuse, since it looks at more of the project.
func (d *Draft) Write(ctx context.Context) (*refactor.Plan, error) {
	d, err := d.widen(append(d.otherUsers(), d.looseUsers()...))
	if err != nil {
		return nil, err
	}
	for {
		more := append(d.unreadByStartups(), d.unreadEmbedders()...)
		if len(more) == 0 {
			break
		}
		if d, err = d.widen(more); err != nil {
			return nil, err
		}
	}
	w := &writer{
		Draft:   d,
		plan:    &refactor.Plan{Patch: patch.New(d.code.project.Files())},
		uses:    map[*decls.Symbol][]use{},
		names:   map[*decls.Symbol]string{},
		classOf: map[*decls.Symbol]class{},
		restOf:  map[*decls.File]*output{},
		cuts:    map[*decls.File][]*cut{},
		edits:   map[*decls.File][]patch.Edit{},
	}
	for _, file := range d.code.Files {
		for _, u := range d.usesIn(file) {
			w.uses[u.Symbol] = append(w.uses[u.Symbol], u)
		}
	}
	steps := []func() error{w.chooseNames, w.checkTypeNames, w.exportMembers, w.checkMeetings, w.checkBrokenFiles, w.layOut, w.keepOrder, w.keepLinked, w.rewrite}
	for _, step := range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := step(); err != nil {
			return nil, err
		}
	}
	w.describe()
	return w.plan, nil
}

// nameOf returns a symbol's name after the move.
func (w *writer) nameOf(symbol *decls.Symbol) string {
	if name, ok := w.names[symbol]; ok {
		return name
	}
	return symbol.Name
}

// checkBrokenFiles refuses if a syntax error hides what may be a use of a name
// that changes.
func (w *writer) checkBrokenFiles() error {
	for _, file := range w.code.Files {
		if len(file.SyntaxErrors) == 0 {
			continue
		}
		for _, name := range unparsedNames(file) {
			for _, scope := range append(w.sources(), file.Package) {
				symbol := w.code.Lookup(decls.Scope{Package: scope}, name)
				if symbol != nil && (w.has[symbol.Node] || w.names[symbol] != "") {
					return refactor.Refuse("a syntax error in %s hides what may be a use of %s", w.code.fileName(file.Path), label(symbol))
				}
			}
		}
	}
	return nil
}

// unparsedNames returns the identifiers of a file that its syntax tree lacks.
func unparsedNames(file *decls.File) []string {
	parsed := map[int]bool{}
	for node := range ast.Preorder(file.Syntax) {
		if id, ok := node.(*ast.Ident); ok {
			parsed[file.Offset(id.Pos())] = true
		}
	}
	var names []string
	var s scanner.Scanner
	scanned := token.NewFileSet().AddFile("", -1, len(file.Text))
	s.Init(scanned, file.Text, nil, 0)
	for pos, kind, text := s.Scan(); kind != token.EOF; pos, kind, text = s.Scan() {
		if kind == token.IDENT && !parsed[scanned.Offset(pos)] {
			names = append(names, text)
		}
	}
	return names
}
