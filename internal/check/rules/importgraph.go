package rules

import (
	"fmt"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// An ImportGraph is a package graph made ready for the import rules.
type ImportGraph struct {
	*callgraph.Graph
	pass    *Pass
	project *load.Project // its package i is node i; a further node stands for C
	index   *selector.Index

	sources func(node int) bool // if set, answers [ImportGraph.isSource]
	withCgo *ImportGraph        // see [ImportGraph.seenBy]
}

func (p *Pass) newImportGraph(project *load.Project, g *callgraph.Graph) *ImportGraph {
	return &ImportGraph{Graph: g, pass: p, project: project, index: selector.NewIndex(g.Nodes)}
}

// seenBy returns the graph for an entry. If that names C, import "C" is an edge to
// one more node, which comes last whatever its name.
func (g *ImportGraph) seenBy(entry *config.Rule) *ImportGraph {
	if !entry.SeesCgo() {
		return g
	}
	if g.withCgo == nil {
		wider := &callgraph.Graph{Level: g.Level, Nodes: append(slices.Clip(g.Nodes), selector.Cgo)}
		for node, pkg := range g.project.Packages() {
			wider.Edges = append(wider.Edges, g.edgesFrom(node)...)
			if sites := cgoSites(pkg); len(sites) > 0 {
				wider.Edges = append(wider.Edges, callgraph.Edge{From: node, To: len(g.Nodes), Sites: sites})
			}
		}
		g.withCgo = g.pass.newImportGraph(g.project, wider)
	}
	return g.withCgo
}

// cgoSites returns the places of import "C" in a package. Tests cannot use cgo.
func cgoSites(pkg *load.Package) (sites []callgraph.Site) {
	for _, f := range pkg.Files {
		if f.Cgo == nil || f.Kind != load.Source {
			continue
		}
		site := callgraph.Site{Kind: callgraph.KindImport, Importer: pkg.ID, Imported: selector.Cgo.Name}
		site.Position = callgraph.Position{File: f.Path, Line: f.Cgo.Line, Column: f.Cgo.Column}
		if f.Constraint != nil {
			site.Constraint = f.Constraint.String()
		}
		sites = append(sites, site)
	}
	return sites
}

// edgesFrom returns the edges that leave a node.
func edgesFrom(g *callgraph.Graph, node int) []callgraph.Edge {
	first, _ := g.Edge(node, 0)
	end, _ := g.Edge(node+1, 0)
	return g.Edges[first:end]
}

func (g *ImportGraph) edgesFrom(node int) []callgraph.Edge { return edgesFrom(g.Graph, node) }

// Reached reports which vertices of g a path from one of the starts leads to.
func Reached(g *scc.Graph, starts ...int32) []bool {
	reached := make([]bool, g.Len())
	if len(starts) > 0 {
		for v := range g.QuickSearch(starts...) {
			reached[v] = true
		}
	}
	return reached
}

// isSource reports whether a node's own imports are judged.
func (g *ImportGraph) isSource(node int) bool {
	if g.sources != nil {
		return g.sources(node)
	}
	return isProject(g.Nodes[node]) && g.pass.Judges(g.project.Packages()[node])
}

// filesFor returns the files of a node's package that an entry reads.
func (g *ImportGraph) filesFor(entry *config.Rule, node int) []load.File {
	return slices.DeleteFunc(slices.Clone(g.project.Packages()[node].Files), func(f load.File) bool {
		return !entry.Reads(f.Kind != load.Source) || g.pass.ExcludesFile(f.Path)
	})
}

// packageClause returns the place of a finding about a node's package as a whole:
// the package clause of the one among some files that best stands for it.
func (g *ImportGraph) packageClause(node int, files []load.File) callgraph.Position {
	pkg := g.project.Packages()[node]
	rank := func(f load.File) int {
		if f.Kind != load.Source {
			return -2
		}
		return slices.Index([]string{pkg.Name + ".go", "doc.go"}, filepath.Base(f.Path))
	}
	best := slices.MaxFunc(files, func(a, b load.File) int { return rank(a) - rank(b) })
	at := callgraph.Position{File: best.Path, Line: 1, Column: 1}
	if src, err := g.project.Files().ReadFile(best.Path); err == nil {
		fset := token.NewFileSet()
		if file, err := parser.ParseFile(fset, best.Path, src, parser.PackageClauseOnly); err == nil {
			at = positionOf(fset.PositionFor(file.Package, false))
		}
	}
	return at
}

// judged returns the imports along an edge that an entry judges: those in the files
// that it reads and is about, and that neither exclude nor an exception takes out.
func (g *ImportGraph) judged(entry *config.Rule, e callgraph.Edge) (sites []callgraph.Site) {
	if e.From == e.To {
		return nil // an external test's import of its own package, or an import cycle
	}
	for _, site := range e.Sites {
		// The key "from" names those who are judged, but in protect those who are not.
		isAbout := !entry.From.NamesFiles() || g.isFrom(entry, e, site) != (entry.Kind == config.Protect)
		if isAbout && entry.Reads(site.Kind.IsTest()) && g.counts(entry, e, site) {
			sites = append(sites, site)
		}
	}
	return sites
}

// isFrom reports whether the entry's "from" picks the file of an import.
func (g *ImportGraph) isFrom(entry *config.Rule, e callgraph.Edge, site callgraph.Site) bool {
	return isProject(g.Nodes[e.From]) && entry.From.MatchFile(g.Nodes[e.From], g.pass.fileAt(site.File))
}

// counts is false for an import that exclude or an exception takes out of a rule.
func (g *ImportGraph) counts(entry *config.Rule, e callgraph.Edge, site callgraph.Site) bool {
	return !g.pass.ExcludesFile(site.File) && !g.pass.Excepts(entry, g.Nodes[e.From], site.File, g.Nodes[e.To])
}

// offending returns a finding for each import along an edge that the entry judges.
// but ends the message.
func (g *ImportGraph) offending(entry *config.Rule, e callgraph.Edge, but string) []Finding {
	return g.chainFindings(entry, g.judged(entry, e), []callgraph.Edge{e}, but)
}

// chainFindings returns a finding for each of some imports along the first edge of a chain.
func (g *ImportGraph) chainFindings(entry *config.Rule, sites []callgraph.Site, chain []callgraph.Edge, but string) []Finding {
	if len(sites) == 0 {
		return nil
	}
	nodes := []string{g.Nodes[chain[0].From].Name}
	steps := make([]cycles.Step, len(chain))
	for i, e := range chain {
		nodes = append(nodes, g.Nodes[e.To].Name)
		steps[i] = cycles.Step{From: nodes[i], To: nodes[i+1], Weight: 1, Sites: 1}
		if i > 0 {
			steps[i].Site, _ = g.link(entry, e)
		}
	}
	message := fmt.Sprintf("imports %s, but %s", nodes[1], but)
	if len(chain) > 1 {
		message = fmt.Sprintf("imports %s and so reaches %s, but %s", nodes[1], nodes[len(chain)], but)
	}
	findings := make([]Finding, len(sites))
	for i, site := range sites {
		path := slices.Clone(steps)
		path[0].Site = site
		findings[i] = Finding{Position: site.Position, Message: message, Nodes: nodes, Path: path, isChain: true}
	}
	return findings
}

// label names a selector in a message.
func label(s selector.Selector) string {
	terms := make([]string, len(s))
	for i := range s {
		terms[i] = s[i].String()
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return "[" + SomeOf(terms) + "]"
}
