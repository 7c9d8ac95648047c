package declmove

import (
	"bytes"
	"errors"
	"go/ast"
	"go/token"
	"go/version"
	"slices"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A Draft is a move that is possible, as far as the type-checked packages tell.
type Draft struct {
	*Set
	dest               *load.Package // it has no files if it is new
	keepAPI            bool
	apartFrom, apartTo *load.Package // see KeepApart
	askedNames         []Name        // if a user has asked for them
	files              []string      // those that were asked to move whole
	isPlanned          bool          // a planner has chosen it, and not the user
	tiesTests          bool          // it may leave a cycle in tests, for a later step to end

	touched  []*decls.File // those whose declarations move or name one that does
	after    *importGraph
	hasTests bool // it has been decided which tests go along
}

// Draft tries to move a set to a package, with the companions and tests that
// belong with it. If there is no other way, it leaves a cycle in tests.
func (c *Code) Draft(set *Set, dest *load.Package, options refactor.Options) (*Draft, error) {
	wish := &Draft{Set: set, dest: dest, keepAPI: options.KeepAPI, isPlanned: true}
	d, err := draftOf(wish)
	if _, isForTests := errors.AsType[testRefusal](err); isForTests {
		wish.tiesTests = true
		return draftOf(wish)
	}
	return d, err
}

// A testRefusal is a refusal of a move that would be possible but for tests.
type testRefusal struct{ error }

func (r testRefusal) Unwrap() error { return r.error }

// draftOf completes a wish with as many companions as can go along.
func draftOf(wish *Draft) (*Draft, error) {
	var err error
	for _, set := range []*Set{wish.withCompanions().withHelpers(), wish.withHelpers(), wish.Set} {
		d := *wish
		d.Set = set.clone()
		if err = d.complete(); err == nil {
			return &d, nil
		}
	}
	return nil, err
}

func (d *Draft) complete() error {
	if err := d.check(); err != nil {
		return err
	}
	err := d.addTests()
	if err == nil {
		err = d.check()
	}
	if err != nil {
		return testRefusal{err}
	}
	return nil
}

// check works out the imports after the move, and refuses what Go would.
func (d *Draft) check() error {
	isTouched := map[*decls.File]bool{}
	for _, node := range d.nodes {
		for _, part := range slices.Concat(node.Parts, node.Users) {
			isTouched[part.File] = true
		}
	}
	d.touched = slices.DeleteFunc(slices.Clone(d.code.Files), func(f *decls.File) bool {
		return !isTouched[f] && !slices.Contains(d.files, f.Path)
	})
	needs := d.importNeeds()
	d.after = d.importsAfter(needs)
	if !d.hasTests {
		// The tests that must go along are not known yet.
		needs = slices.DeleteFunc(needs, func(n need) bool { return n.isTest })
	}
	if err := d.checkImports(needs); err != nil {
		return err
	}
	if err := d.checkGenerated(); err != nil {
		return err
	}
	return d.checkLanguage()
}

// checkGenerated refuses a move that a generated file would have to follow.
func (d *Draft) checkGenerated() error {
	for _, file := range d.touched {
		if !file.Header.Generated {
			continue
		}
		for _, u := range d.usesIn(file) {
			if d.has[u.Symbol.Node] && !u.Symbol.IsMember() {
				return d.refuseForGenerated(u.Symbol)
			}
		}
	}
	return nil
}

func (d *Draft) refuseForGenerated(used *decls.Symbol) error {
	if canBeForwarded(used) {
		return refactor.Refuse("%v; --keep-api leaves the old name for it", d.code.WhyNameStays(used))
	}
	return d.code.WhyNameStays(used)
}

// Imports reports whether one package imports another after the move, outside tests.
func (d *Draft) Imports(from, to *load.Package) bool { return d.after.has(from, to) }

// KeepApart forbids an import for effect that leads from one package to another.
func (d *Draft) KeepApart(from, to *load.Package) {
	d.apartFrom = from
	d.apartTo = to
}

func (d *Draft) isNewPackage() bool { return len(d.dest.Files) == 0 }

// home returns the scope that has a node after the move.
func (d *Draft) home(node *decls.Node) decls.Scope {
	if d.has[node] {
		return decls.Scope{Package: d.dest, External: node.External}
	}
	return node.Scope
}

func (d *Draft) homeOf(symbol *decls.Symbol) decls.Scope {
	if symbol.Node == nil {
		return symbol.Scope
	}
	return d.home(symbol.Node)
}

func (d *Draft) homeOfFile(file *decls.File) decls.Scope {
	if d.movesWhole(file) {
		return decls.Scope{Package: d.dest, External: file.Scope().External}
	}
	return file.Scope()
}

// movesWhole reports whether a file leaves nothing behind.
func (d *Draft) movesWhole(file *decls.File) bool {
	return d.canMoveWhole(file) && file != d.stubOf(file.Package)
}

// stubOf returns the file that leaves its package clause behind, if the package
// would else have only tests, which go build rejects. Otherwise it returns nil.
func (d *Draft) stubOf(pkg *load.Package) *decls.File {
	var stub *decls.File
	keepsTests := false
	for _, file := range d.code.filesOf[pkg] {
		switch {
		case file.IsTest():
			keepsTests = keepsTests || !d.canMoveWhole(file)
		case !d.canMoveWhole(file):
			return nil
		case stub == nil, stub.Header.Constraint != nil && file.Header.Constraint == nil:
			stub = file
		}
	}
	if !keepsTests {
		return nil
	}
	return stub
}

// canMoveWhole reports whether nothing in a file has to stay.
func (d *Draft) canMoveWhole(file *decls.File) bool {
	if slices.ContainsFunc(file.Parts, func(p *decls.Part) bool { return !d.has[p.Node] || d.isForwarded(p) }) {
		return false
	}
	wasAsked := slices.Contains(d.files, file.Path)
	if len(file.Parts) == 0 {
		return wasAsked && !setsDebug(file)
	}
	hasEffects := slices.ContainsFunc(file.Imports(), isForEffect)
	return !hasPackageDoc(file) && !setsDebug(file) && (wasAsked || !hasEffects)
}

// setsDebug reports whether a file has a //go:debug line, which holds for its program.
func setsDebug(file *decls.File) bool {
	return bytes.Contains(file.Text[:file.Offset(file.Syntax.Package)], []byte("//go:debug "))
}

// sources returns the packages that declarations leave.
func (d *Draft) sources() []*load.Package {
	var sources []*load.Package
	for _, node := range d.nodes {
		sources = distinct.Append(sources, node.Package)
	}
	return sources
}

// A use is a [decls.Ref] as it is after the move.
type use struct {
	decls.Ref
	part        *decls.Part
	from        decls.Scope // where the use then is
	inForwarder bool        // it is in the forwarder that the part leaves behind
}

// usesIn returns the uses that the text of a file makes, wherever it goes.
func (d *Draft) usesIn(file *decls.File) []use {
	var uses []use
	for _, part := range file.Parts {
		from := d.home(part.Node)
		for _, ref := range part.Refs {
			// A generated file is not edited. It goes on using the forwarder.
			if !file.Header.Generated || !d.hasForwarder(ref.Symbol) {
				uses = append(uses, use{Ref: ref, part: part, from: from})
			}
		}
		if d.isForwarded(part) {
			uses = append(uses, d.usesInForwarder(part)...)
		}
	}
	return uses
}

func (d *Draft) usesInForwarder(part *decls.Part) []use {
	var refs []decls.Ref
	for _, def := range part.Defs {
		if d.hasForwarder(def.Symbol) {
			refs = append(refs, decls.Ref{Symbol: def.Symbol, Pos: def.Ident.Pos()})
		}
	}
	var signature ast.Node
	if fn, ok := part.Decl.(*ast.FuncDecl); ok {
		signature = fn.Type
	} else if spec, ok := firstSpec(part).(*ast.TypeSpec); ok && spec.TypeParams != nil {
		signature = spec.TypeParams
	}
	for _, ref := range part.Refs {
		if signature != nil && signature.Pos() <= ref.Pos && ref.Pos < signature.End() {
			refs = append(refs, ref)
		}
	}
	var uses []use
	for _, ref := range refs {
		uses = append(uses, use{Ref: ref, part: part, from: part.Node.Scope, inForwarder: true})
	}
	return uses
}

// isForwarded reports whether a part leaves a forwarder behind.
func (d *Draft) isForwarded(part *decls.Part) bool {
	return slices.ContainsFunc(part.Defs, func(def decls.Def) bool { return d.hasForwarder(def.Symbol) })
}

// hasForwarder reports whether the old name of a symbol stays. A planner keeps
// it unasked for a generated file, which could not follow.
func (d *Draft) hasForwarder(symbol *decls.Symbol) bool {
	return d.has[symbol.Node] && canBeForwarded(symbol) && (d.keepAPI || d.isPlanned && d.code.generatedUsers[symbol] != nil)
}

func canBeForwarded(symbol *decls.Symbol) bool { return isAPI(symbol) && whyNoForwarder(symbol) == "" }

// leavesAPI reports whether other packages could name a symbol that moves.
func (d *Draft) leavesAPI(symbol *decls.Symbol) bool {
	return d.has[symbol.Node] && isAPI(symbol)
}

func isAPI(symbol *decls.Symbol) bool {
	return !symbol.IsMember() && token.IsExported(symbol.Name) && !symbol.Node.IsTest()
}

func whyNoForwarder(symbol *decls.Symbol) string {
	if symbol.Kind == decls.Var {
		return "a copy of a variable would be another variable"
	}
	for _, part := range symbol.Node.Parts {
		if spec, ok := firstSpec(part).(*ast.TypeSpec); ok && spec.TypeParams != nil && isOlderThan(symbol.Package, "go1.24") {
			return "an alias with type parameters needs go 1.24"
		}
	}
	return ""
}

// isOlderThan reports whether a package's module asks for an older language.
func isOlderThan(pkg *load.Package, language string) bool {
	return pkg.Module != nil && version.Compare("go"+pkg.Module.GoVersion, language) < 0
}
