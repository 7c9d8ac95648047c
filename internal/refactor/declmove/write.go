package declmove

import (
	"context"
	"go/ast"
	"go/scanner"
	"go/token"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A writer turns a draft into a plan.
type writer struct {
	*Draft
	plan *refactor.Plan

	uses  map[*decls.Symbol][]use
	names map[*decls.Symbol]string // the new ones

	outputs []*output
	restOf  map[*decls.File]*output // what stays together of each file
	cuts    map[*decls.File][]*cut
	edits   map[*decls.File][]patch.Edit // of names and comments, wherever their text goes
	links   []link
}

// Write makes the plan. It may still refuse, since it looks at more of the project.
func (d *Draft) Write(ctx context.Context) (*refactor.Plan, error) {
	d, err := d.widen(d.otherUsers())
	if err != nil {
		return nil, err
	}
	for more := d.unreadByStartups(); len(more) > 0; more = d.unreadByStartups() {
		if d, err = d.widen(more); err != nil {
			return nil, err
		}
	}
	w := &writer{
		Draft:  d,
		plan:   &refactor.Plan{Patch: patch.New(d.code.project.Files())},
		uses:   map[*decls.Symbol][]use{},
		names:  map[*decls.Symbol]string{},
		restOf: map[*decls.File]*output{},
		cuts:   map[*decls.File][]*cut{},
		edits:  map[*decls.File][]patch.Edit{},
	}
	for _, file := range d.code.Files {
		for _, u := range d.usesIn(file) {
			w.uses[u.Symbol] = append(w.uses[u.Symbol], u)
		}
	}
	steps := []func() error{w.chooseNames, w.exportMembers, w.checkBrokenFiles, w.layOut, w.keepOrder, w.keepLinked, w.rewrite}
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

// otherUsers returns the packages whose text or types the move may bear on.
func (d *Draft) otherUsers() []*load.Package {
	sources := d.sources()
	exportsFields := slices.ContainsFunc(d.usedOutsideHome(), func(s *decls.Symbol) bool { return s.Kind == decls.Field })
	isUser := func(pkg *load.Package, file load.File) bool {
		for _, spec := range file.Imports {
			isSource := slices.Contains(sources, spec.Package)
			switch {
			case spec.Name == "." && (isSource || spec.Package == d.dest):
				return true // a new name may clash with one of its own
			case isSource && exportsFields:
				return true // it may encode the struct
			case exportsFields && tagKeyOf(spec.Path) != "":
				if slices.ContainsFunc(sources, func(source *load.Package) bool { return d.code.imports.reaches(pkg, source) }) {
					return true
				}
			}
		}
		return pkg == d.dest || d.mayUse(file) || d.mayLink(pkg, file)
	}
	return slices.DeleteFunc(d.code.ownPackages(), func(pkg *load.Package) bool {
		return !slices.ContainsFunc(pkg.Files, func(file load.File) bool { return isUser(pkg, file) })
	})
}

// widen returns the same move, judged with more packages type-checked.
func (d *Draft) widen(more []*load.Package) (*Draft, error) {
	code, err := d.code.with(more)
	if err != nil || code == d.code {
		return d, err
	}
	// The two graphs share their syntax.
	nodeAt := map[ast.Node]*decls.Node{}
	for _, node := range code.Nodes {
		nodeAt[node.Parts[0].Syntax()] = node
	}
	wider := *d
	wider.Set = &Set{code: code, has: map[*decls.Node]bool{}}
	for _, node := range d.nodes {
		wider.add(nodeAt[node.Parts[0].Syntax()])
	}
	for _, node := range d.asked {
		wider.asked = append(wider.asked, nodeAt[node.Parts[0].Syntax()])
	}
	return &wider, wider.check()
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
