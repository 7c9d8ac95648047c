// Package testmove ends an import cycle in a package's tests, by moving tests
// to the external test package.
//
// The tests of store import mocks, which imports store. A declaration that uses
// mocks is guilty, and must go to package store_test. So must whatever uses it,
// since nothing can import an external test. From there it needs a qualifier
// for the names of store, and export_test.go for those that are not exported.
//
// This file chooses what moves, names.go settles clashes, and rewrite.go writes
// the files. qualify.go edits the uses of top-level names, members.go those of
// fields and methods, and export.go writes what they need in export_test.go.
package testmove

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A suite is a package with its tests.
type suite struct {
	project *load.Project
	checker *lenient.Checker
	pkg     *load.Package
	files   []*lenient.File // those that some checked build holds
	decls   []*decl         // of the tests in the package itself
	byName  map[string][]*decl
	guilty  map[*ast.ImportSpec]bool
}

// A decl is a top-level declaration in a test file.
type decl struct {
	file       *lenient.File
	node       ast.Decl
	start, end int // with the comments above it
	names      []string
	receiver   string

	imports map[*ast.ImportSpec]bool
	needs   []*decl
	peeks   bool // it uses an unexported field or method of the package
}

type declSet map[*decl]bool

// Candidates returns the ways to end the cycle in the tests of pkg, the
// smallest first, and the reasons why others are impossible.
func Candidates(checker *lenient.Checker, project *load.Project, pkg *load.Package) (candidates []refactor.Candidate, whyNot []string, err error) {
	s := &suite{project: project, checker: checker, pkg: pkg, byName: map[string][]*decl{}, guilty: map[*ast.ImportSpec]bool{}}
	if err := s.read(); err != nil {
		return nil, nil, err
	}
	costs := map[string]int{}
	for _, moved := range slices.CompactFunc([]declSet{s.choose(true), s.choose(false)}, maps.Equal) {
		plan, cost, err := s.plan(moved)
		if refusal, ok := errors.AsType[*refactor.Refusal](err); ok {
			whyNot = append(whyNot, refusal.Reason)
			continue
		} else if err != nil {
			return nil, nil, err
		}
		step := plan.Steps[0]
		costs[step.Summary] = cost
		build := func(context.Context) (*refactor.Plan, error) { return plan, nil }
		candidates = append(candidates, refactor.Candidate{Summary: step.Summary, Lines: step.Lines, Build: build})
	}
	slices.SortStableFunc(candidates, func(a, b refactor.Candidate) int { return cmp.Compare(costs[a.Summary], costs[b.Summary]) })
	return candidates, whyNot, nil
}

// WaysBack returns the packages that import pkg, and that its own tests depend on.
func WaysBack(pkg *load.Package) []*load.Package {
	var ways []*load.Package
	seen := map[*load.Package]bool{pkg: true}
	for _, next := range refactor.ImportsOf(pkg, load.Test) {
		ways = append(ways, importersBelow(next, pkg, seen)...)
	}
	return ways
}

// importersBelow returns those among from and its dependencies that import
// target, but for those that have been seen.
func importersBelow(from, target *load.Package, seen map[*load.Package]bool) []*load.Package {
	if seen[from] {
		return nil
	}
	seen[from] = true
	var found []*load.Package
	imports := refactor.ImportsOf(from, load.Source)
	if slices.Contains(imports, target) {
		found = append(found, from)
	}
	for _, next := range imports {
		found = append(found, importersBelow(next, target, seen)...)
	}
	return found
}

// read type-checks each test file in some build, and finds what its declarations use.
func (s *suite) read() error {
	var constraints []constraint.Expr
	for _, f := range s.pkg.Files {
		if f.Kind != load.Source {
			constraints = append(constraints, f.Constraint)
		}
	}
	cover, _ := builds.Cover(s.project.Host(), constraints)
	for _, build := range cover {
		result, err := s.checker.Check(s.project, lenient.Request{Packages: []*load.Package{s.pkg}, Build: build, Tests: true})
		if err != nil {
			return err
		}
		for _, file := range result.Files {
			if s.fileAt(file.Path) == nil {
				s.files = append(s.files, file)
			}
		}
	}
	culprits := slices.DeleteFunc(refactor.ImportsOf(s.pkg, load.Test), func(imported *load.Package) bool {
		return imported != s.pkg && importersBelow(imported, s.pkg, map[*load.Package]bool{s.pkg: true}) == nil
	})
	for _, file := range s.files {
		if file.Kind != load.Test {
			continue
		}
		for _, spec := range file.Syntax.Imports {
			s.guilty[spec] = slices.ContainsFunc(culprits, func(culprit *load.Package) bool { return culprit.Path == importOf(spec).Path })
		}
		s.addDecls(file)
	}
	for _, d := range s.decls {
		s.findUses(d)
	}
	return nil
}

func (s *suite) fileAt(path string) *lenient.File {
	if i := slices.IndexFunc(s.files, func(f *lenient.File) bool { return f.Path == path }); i >= 0 {
		return s.files[i]
	}
	return nil
}

func (s *suite) addDecls(file *lenient.File) {
	start := endOfLine(file, file.Syntax.Name.End())
	for _, node := range file.Syntax.Decls {
		d := &decl{file: file, node: node, start: start, end: endOfLine(file, node.End()), imports: map[*ast.ImportSpec]bool{}}
		start = d.end
		if group, ok := node.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			continue
		}
		if function, ok := node.(*ast.FuncDecl); ok && function.Recv.NumFields() > 0 {
			if id := lenient.TypeName(function.Recv.List[0].Type); id != nil {
				d.receiver = id.Name
			}
		}
		for _, id := range lenient.DeclaredNames(&ast.File{Decls: []ast.Decl{node}}) {
			d.names = append(d.names, id.Name)
			s.byName[id.Name] = append(s.byName[id.Name], d)
		}
		s.decls = append(s.decls, d)
	}
}

var restOfLine = lazy.Regexp(`^[ \t;]*(//.*)?(\r?\n)?`)

// endOfLine returns the offset after a position and any comment on its line.
func endOfLine(file *lenient.File, pos token.Pos) int {
	offset := min(file.Offset(pos), len(file.Text))
	return offset + len(restOfLine().Find(file.Text[offset:]))
}

func (s *suite) findUses(d *decl) {
	// A type and its methods need each other, and so do one name's variants for other builds.
	for _, other := range s.byName[d.receiver] {
		other.needs = append(other.needs, d)
	}
	for _, name := range d.names {
		d.needs = append(d.needs, s.byName[name]...)
	}
	visit := func(node ast.Node) bool {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if spec := qualifyingImport(d.file, selector); spec != nil {
				d.imports[spec] = true
				return false
			}
		}
		id, _ := node.(*ast.Ident)
		switch object := d.file.Info.Uses[id]; {
		case object == nil || object.Pkg() == nil:
		case s.isTopLevel(object):
			d.needs = append(d.needs, s.byName[object.Name()]...)
		case s.isPrivateMember(object):
			d.peeks = d.peeks || s.declAt(object.Pos()) == nil
			if owner := s.declAt(object.Pos()); owner != nil {
				d.needs = append(d.needs, owner)
			}
		case object.Pkg().Scope().Lookup(object.Name()) == object:
			for _, spec := range d.file.Syntax.Imports {
				if imported := importOf(spec); imported.Name == "." && imported.Path == object.Pkg().Path() {
					d.imports[spec] = true
				}
			}
		}
		return true
	}
	ast.Inspect(d.node, visit)
}

// qualifyingImport returns the import that qualifies a selector, or nil.
func qualifyingImport(file *lenient.File, selector *ast.SelectorExpr) *ast.ImportSpec {
	id, _ := selector.X.(*ast.Ident)
	if name, ok := file.Info.Uses[id].(*types.PkgName); ok {
		for _, spec := range file.Syntax.Imports {
			if spec.Pos() <= name.Pos() && name.Pos() < spec.End() {
				return spec
			}
		}
	}
	return nil
}

// isOwn reports whether the package or one of the tests in it declares an object.
func (s *suite) isOwn(object types.Object) bool {
	file := s.fileAt(s.checker.PathOf(object.Pos()))
	return file != nil && file.Kind != load.ExternalTest
}

func (s *suite) isTopLevel(object types.Object) bool {
	if !s.isOwn(object) {
		return false
	}
	declared := object.Pkg().Scope().Lookup(object.Name())
	return declared != nil && declared.Pos() == object.Pos()
}

// isPrivateMember reports whether an object is an unexported field or method of the package.
func (s *suite) isPrivateMember(object types.Object) bool {
	isMember := false
	switch object := object.(type) {
	case *types.Var:
		isMember = object.IsField()
	case *types.Func:
		isMember = object.Signature().Recv() != nil
	}
	return isMember && !object.Exported() && s.isOwn(object)
}

// declAt returns the test declaration around a position, or nil.
func (s *suite) declAt(pos token.Pos) *decl {
	if i := slices.IndexFunc(s.decls, func(d *decl) bool { return d.node.Pos() <= pos && pos < d.node.End() }); i >= 0 {
		return s.decls[i]
	}
	return nil
}

func (s *suite) isGuiltyFile(file *lenient.File) bool {
	return slices.ContainsFunc(file.Syntax.Imports, func(spec *ast.ImportSpec) bool { return s.guilty[spec] })
}

// isPinned reports whether d is a method of a type outside the tests.
func (s *suite) isPinned(d *decl) bool { return d.receiver != "" && s.byName[d.receiver] == nil }

var entryPoint = lazy.Regexp(`^(Test|Benchmark|Example|Fuzz)($|\P{Ll})`)

// choose returns what moves: what must, and with it either as much as can of
// the guilty files, or only the helpers that nothing else uses.
func (s *suite) choose(wholeFiles bool) declSet {
	must := declSet{}
	for grown := true; grown; {
		grown = false
		for _, d := range s.decls {
			isGuilty := slices.ContainsFunc(d.file.Syntax.Imports, func(spec *ast.ImportSpec) bool { return s.guilty[spec] && d.imports[spec] })
			if !must[d] && (isGuilty || slices.ContainsFunc(d.needs, func(needed *decl) bool { return must[needed] })) {
				must[d] = true
				grown = true
			}
		}
	}
	isOpen := map[*lenient.File]bool{}
	needed := declSet{}
	for d := range must {
		isOpen[d.file] = true
		needed.addWithNeeds(d)
	}
	stays := declSet{}
	for _, d := range s.decls {
		isExport := slices.ContainsFunc(d.names, func(name string) bool { return token.IsExported(name) && !entryPoint().MatchString(name) })
		mayGo := isOpen[d.file] && needed[d] && !d.peeks
		if wholeFiles && s.isGuiltyFile(d.file) {
			mayGo = true
		}
		if !must[d] && (!mayGo || s.isPinned(d) || isExport && s.isUsedOutside(d)) {
			stays.addWithNeeds(d)
		}
	}
	moved := declSet{}
	for _, d := range s.decls {
		if !stays[d] {
			moved[d] = true
		}
	}
	return moved
}

func (set declSet) addWithNeeds(d *decl) {
	if set[d] {
		return
	}
	set[d] = true
	for _, needed := range d.needs {
		set.addWithNeeds(needed)
	}
}

// isUsedOutside reports whether the external tests may use one of the names of d.
func (s *suite) isUsedOutside(d *decl) bool {
	return slices.ContainsFunc(s.files, func(file *lenient.File) bool {
		return file.Kind == load.ExternalTest && slices.ContainsFunc(d.names, func(name string) bool { return bytes.Contains(file.Text, []byte(name)) })
	})
}
