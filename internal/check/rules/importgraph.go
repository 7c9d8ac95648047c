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
	project *load.Project // its package i is node i
	index   *selector.Index
}

func (p *Pass) newImportGraph(project *load.Project, g *callgraph.Graph) *ImportGraph {
	return &ImportGraph{g, p, project, selector.NewIndex(g.Nodes)}
}

// EdgesFrom returns the edges that leave a node.
func EdgesFrom(g *callgraph.Graph, node int) []callgraph.Edge {
	first, _ := g.Edge(node, 0)
	end, _ := g.Edge(node+1, 0)
	return g.Edges[first:end]
}

func (g *ImportGraph) edgesFrom(node int) []callgraph.Edge { return EdgesFrom(g.Graph, node) }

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
	return isProject(g.Nodes[node]) && g.pass.Judges(g.project.Packages()[node])
}

// packageClause returns the place of a finding about a package as a whole, if
// it has a file that is no test, or with tests any file.
func (g *ImportGraph) packageClause(node int, tests bool) (callgraph.Position, bool) {
	pkg := g.project.Packages()[node]
	if len(pkg.Files) == 0 {
		return callgraph.Position{}, false
	}
	rank := func(f load.File) int {
		if f.Kind != load.Source {
			return -2
		}
		return slices.Index([]string{pkg.Name + ".go", "doc.go"}, filepath.Base(f.Path))
	}
	best := slices.MaxFunc(pkg.Files, func(a, b load.File) int { return rank(a) - rank(b) })
	at := callgraph.Position{File: best.Path, Line: 1, Column: 1}
	if src, err := g.project.Files().ReadFile(best.Path); err == nil {
		fset := token.NewFileSet()
		if file, err := parser.ParseFile(fset, best.Path, src, parser.PackageClauseOnly); err == nil {
			at = positionOf(fset.PositionFor(file.Package, false))
		}
	}
	return at, tests || best.Kind == load.Source
}

// sitesFor returns the imports of an edge that an entry looks at.
func sitesFor(entry *config.Rule, e callgraph.Edge) []callgraph.Site {
	if e.From == e.To {
		return nil // an external test's import of its own package, or an import cycle
	}
	if i := slices.IndexFunc(e.Sites, func(s callgraph.Site) bool { return s.Kind.IsTest() }); i >= 0 && !entry.Tests {
		return e.Sites[:i]
	}
	return e.Sites
}

// offending returns a finding for each import along an edge that the entry looks
// at and has no exception for. but ends the message.
func (g *ImportGraph) offending(entry *config.Rule, e callgraph.Edge, but string) []Finding {
	if entry.Excepts(g.Nodes[e.From], g.Nodes[e.To]) {
		return nil
	}
	return g.chainFindings(entry, []callgraph.Edge{e}, but)
}

// chainFindings returns a finding for each import along the first edge of a chain.
func (g *ImportGraph) chainFindings(entry *config.Rule, chain []callgraph.Edge, but string) []Finding {
	sites := sitesFor(entry, chain[0])
	nodes := []string{g.Nodes[chain[0].From].Name}
	steps := make([]cycles.Step, len(chain))
	for i, e := range chain {
		nodes = append(nodes, g.Nodes[e.To].Name)
		steps[i] = cycles.Step{Site: e.Sites[0], From: nodes[i], To: nodes[i+1], Weight: 1, Sites: 1}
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
