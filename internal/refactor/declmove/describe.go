package declmove

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// Leads returns the nodes by which a person would know the set: those that were
// asked for, types first, with a type standing for its constants.
func (s *Set) Leads() []*decls.Node {
	var leads []*decls.Node
	for _, node := range s.asked {
		if typ := s.code.typeOfConstant(node); s.has[typ] {
			node = typ
		}
		leads = append(leads, node)
	}
	rank := func(node *decls.Node) int {
		return slices.Index([]decls.Kind{decls.Type, decls.Func, decls.Var, decls.Const, decls.Unknown}, kindOf(node))
	}
	slices.SortStableFunc(leads, func(a, b *decls.Node) int { return rank(a) - rank(b) })
	return distinct.Of(leads)
}

// Summary says in a line what moves where.
func (d *Draft) Summary() string {
	var named []string
	for _, path := range d.files {
		named = append(named, d.code.fileName(path))
	}
	leads := d.Leads()
	var typ *decls.Node // if the move is about one
	if len(d.files) == 0 && len(leads) == 1 && kindOf(leads[0]) == decls.Type {
		typ = leads[0]
	}
	constants, inits, tests := 0, 0, 0
	for _, node := range distinct.Of(slices.Concat(leads, d.nodes)) {
		switch {
		case slices.Contains(d.files, node.Parts[0].File.Path):
		case isTestFunc(node) && !slices.Contains(leads, node):
			tests++
		case typ != nil && d.code.typeOfConstant(node) == typ:
			constants += len(node.Symbols)
		case !node.IsTest() && isInit(node):
			inits++
		case !node.IsTest() || slices.Contains(leads, node):
			named = append(named, d.title(node))
		}
	}
	const shown = 3
	if len(named) > shown {
		named = append(named[:shown-1], counted(len(named)-shown+1, "more declaration"))
	}
	if typ != nil {
		own := withoutEmpty(counted(constants, "constant"), counted(len(distinct.Of(methodNames(typ))), "method"))
		if len(own) > 0 {
			own[0] = "its " + own[0]
		}
		named = slices.Insert(named, 1, own...)
	}
	where := "package " + d.dest.Name
	if d.isNewPackage() {
		where = "the new " + where
	}
	return fmt.Sprintf("move %s to %s", refactor.AllOf(append(named, withoutEmpty(counted(inits, "init function"), counted(tests, "test"))...)), where)
}

// title names a node as the user did, and tells if it has more names.
func (d *Draft) title(node *decls.Node) string {
	if len(node.Symbols) < 2 {
		return Label(node)
	}
	isAsked := func(s *decls.Symbol) bool { return slices.Contains(d.askedNames, Name{s.Package, s.Name}) }
	return label(node.Symbols[max(0, slices.IndexFunc(node.Symbols, isAsked))]) + " with its group"
}

func withoutEmpty(items ...string) []string {
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}

func methodNames(typ *decls.Node) []string {
	var names []string
	for _, part := range typ.Parts {
		if fn, ok := part.Decl.(*ast.FuncDecl); ok {
			names = append(names, fn.Name.Name)
		}
	}
	return names
}

func counted(n int, noun string) string {
	switch n {
	case 0:
		return ""
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// describe tells the plan's reader what has happened.
func (w *writer) describe() {
	step := refactor.Step{Kind: refactor.MoveDecls, Summary: w.Summary(), To: w.dest.Path, Lines: w.lines}
	if len(w.files) > 0 {
		step.Kind = refactor.MoveFiles
		step.From = packageIn(w.code.project, filepath.Dir(w.files[0])).Path
	} else {
		step.From = w.nodes[0].Package.Path
	}
	for _, file := range w.code.Files {
		for _, part := range file.Parts {
			for _, def := range part.Defs {
				w.describeSymbol(def.Symbol, &step)
			}
		}
	}
	for _, o := range w.outputs {
		if !o.isNew && o.path != o.model.Path {
			w.plan.Moves = append(w.plan.Moves, selector.Move{FromDir: o.model.Path, ToDir: o.path})
		}
	}
	step.Names = distinct.Of(step.Names)
	w.plan.Steps = []refactor.Step{step}
	w.plan.Renames = distinct.Of(w.plan.Renames)
	w.plan.Exported = distinct.Of(w.plan.Exported)
	w.noteLinks()
	w.noteTypeNames()
	w.noteGenerators()
	for _, source := range w.sources() {
		if stub := w.stubOf(source); stub != nil {
			w.plan.Note("only tests stay in %s, so %s keeps its package clause for go build", source.Name, w.code.fileName(stub.Path))
		}
	}
}

var generateLine = lazy.Regexp(`(?m)^//go:generate .*`)

// noteGenerators tells of the //go:generate lines that stay, and name something that goes.
func (w *writer) noteGenerators() {
	for _, source := range w.sources() {
		var names []string
		for _, node := range w.nodes {
			if node.Package == source && kindOf(node) == decls.Type && !node.IsTest() {
				names = append(names, node.Name, filepath.Base(node.Parts[0].File.Path))
			}
		}
		for _, file := range w.code.filesOf[source] {
			for _, at := range generateLine().FindAllIndex(file.Text, -1) {
				line := strings.ReplaceAll(string(file.Text[at[0]:at[1]]), "$GOFILE", filepath.Base(file.Path))
				words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" =,\"\r", r) })
				i := slices.IndexFunc(words, func(word string) bool { return slices.Contains(names, strings.TrimPrefix(word, "./")) })
				if i >= 0 && w.outputAt(file, at[0]).scope.Package == source {
					w.plan.Note("the //go:generate line at %s names %s, and may have to follow", w.code.place(file.Syntax.FileStart+token.Pos(at[0])), words[i])
				}
			}
		}
	}
}

func (w *writer) describeSymbol(s *decls.Symbol, step *refactor.Step) {
	moves := w.has[s.Node] && !s.IsMember()
	if !moves && w.names[s] == "" || s.IsMember() && s.Owner == "" {
		return
	}
	home := w.homeOf(s).Package
	name := w.nameOf(s)
	if s.Owner != "" {
		if owner := w.code.Lookup(s.Scope, s.Owner); owner != nil {
			name = w.nameOf(owner) + "." + name
		}
	}
	change := refactor.Rename{From: label(s), To: home.Name + "." + name}
	if moves {
		step.Names = append(step.Names, change.From)
	}
	if w.names[s] != "" {
		w.plan.Renames = append(w.plan.Renames, change)
	}
	if w.leavesAPI(s) {
		w.plan.Exported = append(w.plan.Exported, change)
		if w.keepAPI && !w.hasForwarder(s) {
			w.plan.Note("--keep-api cannot keep %s: %s", change.From, whyNoForwarder(s))
		}
		if !w.keepAPI && w.hasForwarder(s) {
			w.plan.Note("the old name %s stays for the generated %s; remove it once that is generated anew", change.From, w.code.fileName(w.code.generatedUsers[s].Path))
		}
	}
	if s.Kind == decls.Var && !s.Node.IsTest() && canBeSetByLinker(s) {
		w.plan.Note("if a build sets %s with -ldflags -X, it must now say %s.%s", change.From, linkerPath(home), name)
	}
}

// canBeSetByLinker reports whether a variable is a string whose first value is constant.
func canBeSetByLinker(s *decls.Symbol) bool {
	if s.Object == nil || !types.Identical(s.Object.Type(), types.Typ[types.String]) {
		return false
	}
	part := s.Node.Parts[0]
	spec, ok := firstSpec(part).(*ast.ValueSpec)
	return ok && !isEmbedded(part) && !slices.ContainsFunc(spec.Values, func(e ast.Expr) bool { return part.File.Info.Types[e].Value == nil })
}

func linkerPath(pkg *load.Package) string {
	if pkg.Name == "main" {
		return "main"
	}
	folder, last := path.Split(pkg.Path)
	return folder + strings.ReplaceAll(last, ".", "%2e")
}

// noteTypeNames warns if a type gets a new name, and the project may show or store it.
func (w *writer) noteTypeNames() {
	var names []string
	for _, node := range w.code.Nodes {
		if kindOf(node) != decls.Type || node.IsTest() {
			continue
		}
		s := node.Symbols[0]
		typ, ok := s.Object.(*types.TypeName)
		if ok && (w.has[node] || w.names[s] != "") && !typ.IsAlias() && !types.IsInterface(typ.Type()) {
			names = append(names, label(s))
		}
	}
	if len(names) == 0 {
		return
	}
	for _, sign := range []struct{ text, what string }{{"gob.Register", "gob"}, {"%T", "%T"}, {"%#v", "%#v"}, {"reflect.TypeOf", "reflect"}, {"reflect.TypeFor", "reflect"}} {
		if path := w.fileWith(sign.text); path != "" {
			w.plan.Note("a type's name holds its package's, so %s shows another for %s; %s uses it", sign.what, refactor.SomeOf(names), w.code.fileName(path))
			if sign.what != "gob" {
				return
			}
		}
	}
}

// fileWith returns a file of the project that holds a text, if possible one that
// uses what moves.
func (w *writer) fileWith(text string) string {
	var paths []string
	for _, file := range w.touched {
		paths = append(paths, file.Path)
	}
	for _, pkg := range w.code.ownPackages() {
		for _, file := range pkg.Files {
			paths = append(paths, file.Path)
		}
	}
	if i := slices.IndexFunc(paths, func(path string) bool { return bytes.Contains(w.code.text(path), []byte(text)) }); i >= 0 {
		return paths[i]
	}
	return ""
}
