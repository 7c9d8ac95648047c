package declmove

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// An importGraph holds what the packages import outside tests, in any build.
type importGraph struct {
	direct  map[*load.Package][]*load.Package
	reached map[*load.Package]map[*load.Package]bool // filled in on demand
}

func importsOf(project *load.Project) *importGraph {
	g := &importGraph{direct: map[*load.Package][]*load.Package{}}
	for _, pkg := range project.Packages() {
		for _, file := range pkg.Files {
			if file.Kind == load.Source {
				for _, spec := range file.Imports {
					g.add(pkg, spec.Package)
				}
			}
		}
	}
	return g
}

func (g *importGraph) add(from, to *load.Package) {
	if from != to && !g.has(from, to) {
		g.direct[from] = append(slices.Clip(g.direct[from]), to)
		g.reached = nil
	}
}

func (g *importGraph) has(from, to *load.Package) bool { return slices.Contains(g.direct[from], to) }

// reaches reports whether a chain of imports, which may be empty, leads from
// one package to another.
func (g *importGraph) reaches(from, to *load.Package) bool {
	if g.reached == nil {
		g.reached = map[*load.Package]map[*load.Package]bool{}
	}
	if g.reached[from] == nil {
		g.reached[from] = map[*load.Package]bool{}
		for _, pkg := range g.closure(from) {
			g.reached[from][pkg] = true
		}
	}
	return g.reached[from][to]
}

// closure returns a package and all that it imports, directly or not.
func (g *importGraph) closure(pkg *load.Package) []*load.Package {
	_, packages := scc.Build([]*load.Package{pkg}, func(p *load.Package) []*load.Package { return g.direct[p] })
	return packages
}

// chain names the packages on a shortest way from one to another.
func (g *importGraph) chain(from, to *load.Package) string {
	compact, packages := scc.Build([]*load.Package{from}, func(p *load.Package) []*load.Package { return g.direct[p] })
	var names []string
	for _, v := range compact.ShortestPath(int32(slices.Index(packages, from)), int32(slices.Index(packages, to))) {
		names = append(names, packages[v].Qualifier())
	}
	return strings.Join(names, " -> ")
}

// A need is a reason why one package imports another after the move.
type need struct {
	from   decls.Scope
	to     *load.Package
	isTest bool
	use    *use // nil for an import that no declaration uses
}

// importNeeds returns the imports that the touched files have after the move.
func (d *Draft) importNeeds() []need {
	var needs []need
	for _, file := range d.touched {
		for _, u := range d.usesIn(file) {
			if to := d.homeOf(u.Symbol); !u.Symbol.IsMember() && to != u.from {
				needs = append(needs, need{u.from, to.Package, file.IsTest(), &u})
			}
		}
		for _, imported := range file.Imports() {
			if file.Header.Generated || !isUsed(file, imported) {
				needs = append(needs, need{d.homeOfFile(file), imported.Package, file.IsTest(), nil})
			}
		}
	}
	return needs
}

// isUsed reports whether the file, as it is now, names something of an import.
func isUsed(file *decls.File, imported decls.Import) bool {
	for _, part := range file.Parts {
		for _, ref := range part.Refs {
			if ref.Symbol.Package == imported.Package && qualifierOf(file, ref) == imported.Name {
				return true
			}
		}
	}
	return false
}

// qualifierOf returns the name of the import that a use goes through: "." for a
// dot import, and "" for none.
func qualifierOf(file *decls.File, ref decls.Ref) string {
	switch {
	case ref.Qualifier != nil:
		return ref.Qualifier.Name
	case ref.Symbol.IsMember() || ref.Symbol.Scope == file.Scope():
		return ""
	}
	return "."
}

// importsAfter returns the import graph as the move leaves it.
func (d *Draft) importsAfter(needs []need) *importGraph {
	after := &importGraph{direct: maps.Clone(d.code.imports.direct)}
	rebuilt := map[*load.Package]bool{}
	for _, file := range d.touched {
		if rebuilt[file.Package] {
			continue
		}
		rebuilt[file.Package] = true
		after.direct[file.Package] = nil
		for _, other := range d.code.filesOf[file.Package] {
			if !other.IsTest() && !slices.Contains(d.touched, other) {
				for _, spec := range other.Header.Imports {
					after.add(file.Package, spec.Package)
				}
			}
		}
	}
	for _, n := range needs {
		if !n.isTest {
			after.add(n.from.Package, n.to)
		}
	}
	return after
}

// checkImports refuses a move that needs an import which Go forbids.
func (d *Draft) checkImports(needs []need) error {
	type edge struct {
		from   decls.Scope
		to     *load.Package
		isTest bool
	}
	checked := map[edge]bool{}
	for _, n := range needs {
		from := n.from.Package
		if checked[edge{n.from, n.to, n.isTest}] || from == n.to || d.code.imports.has(from, n.to) || n.isTest && testsImport(from, n.to) {
			continue
		}
		checked[edge{n.from, n.to, n.isTest}] = true
		switch {
		case n.to.Name == "main" && n.to.Own:
			return refactor.Refuse("%s, but nothing can import a program", d.explain(n))
		case !refactor.MayImport(from.Path, n.to.Path):
			return refactor.Refuse("%s, but %s is internal, and out of its reach", d.explain(n), n.to.Path)
		case n.isTest && d.tiesTests:
		case !n.from.External && d.after.reaches(n.to, from):
			return refactor.Refuse("%s, which would close the cycle %s -> %s%s",
				d.explain(n), from.Name, d.after.chain(n.to, from), d.explainBack(needs, n))
		}
	}
	return nil
}

// testsImport reports whether the tests inside one package import another.
func testsImport(from, to *load.Package) bool {
	return slices.ContainsFunc(from.Files, func(f load.File) bool { return f.Kind == load.Test && fileImports(f, to) })
}

func fileImports(file load.File, pkg *load.Package) bool {
	return slices.ContainsFunc(file.Imports, func(spec load.Import) bool { return spec.Package == pkg })
}

func (d *Draft) explain(n need) string {
	imports := fmt.Sprintf("%s would import %s", n.from.Package.Name, n.to.Qualifier())
	if n.use == nil {
		return imports
	}
	return fmt.Sprintf("%s, since %s uses %s (%s)", imports, Label(n.use.part.Node), label(n.use.Symbol), d.code.place(n.use.Pos))
}

// explainBack gives the reason for the import in the other direction, if the move makes one.
func (d *Draft) explainBack(needs []need, first need) string {
	for _, n := range needs {
		if n.from.Package == first.to && n.to == first.from.Package && n.use != nil && !n.isTest {
			if n.use.inForwarder {
				break
			}
			return "; " + d.explain(n)
		}
	}
	return ""
}
