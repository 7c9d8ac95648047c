package analyzer

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// importRules holds the rules that need nothing but an [importGraph], which any
// driver can provide.
var importRules = map[config.Kind]func(*importGraph, *config.Rule) []Finding{}

// registerImportRule adds a rule that judges imports, once for each of its
// entries in the config.
func registerImportRule(r Rule, check func(*importGraph, *config.Rule) []Finding) {
	kind := config.Kind(r.ID)
	importRules[kind] = check
	register(rule{r, eachEntry(kind, func(ctx context.Context, r *run, entry *config.Rule) ([]Finding, error) {
		g, err := r.importGraphFor(ctx, entry)
		if err != nil {
			return nil, err
		}
		return g.check(entry), nil
	})})
}

// An importGraph is a package graph made ready for the import rules.
type importGraph struct {
	*callgraph.Graph
	index     *selector.Index
	firstEdge []int               // of each node, and then the number of edges
	isChecked func(node int) bool // whose findings are wanted

	// packageClause returns the place of a finding about a package as a whole,
	// if it has a file that is no test, or with tests any file.
	packageClause func(node int, tests bool) (callgraph.Position, bool)

	// everyChain, if set, says which imports get a finding for each package that
	// they must not lead to, and not only for the first. A baseline judges each.
	everyChain func(from, via string) bool
}

func newImportGraph(g *callgraph.Graph, isChecked func(node int) bool) *importGraph {
	first := make([]int, len(g.Nodes)+1)
	for _, e := range g.Edges {
		first[e.From+1]++
	}
	for i := range g.Nodes {
		first[i+1] += first[i]
	}
	return &importGraph{Graph: g, index: selector.NewIndex(g.Nodes), firstEdge: first, isChecked: isChecked}
}

// check returns the findings of one entry of the config, which must be of a
// kind in [importRules].
func (g *importGraph) check(entry *config.Rule) []Finding {
	return stamp(importRules[entry.Kind](g, entry), entry)
}

func (g *importGraph) edgesFrom(node int) []callgraph.Edge {
	return g.Edges[g.firstEdge[node]:g.firstEdge[node+1]]
}

// isSource reports whether a node's own imports are judged.
func (g *importGraph) isSource(node int) bool {
	return g.Nodes[node].Origin == callgraph.OriginProject && g.isChecked(node)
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
func (g *importGraph) offending(entry *config.Rule, e callgraph.Edge, but string) []Finding {
	if entry.Excepts(g.Nodes[e.From], g.Nodes[e.To]) {
		return nil
	}
	return g.chainFindings(entry, []callgraph.Edge{e}, but)
}

// chainFindings returns a finding for each import along the first edge of a chain.
func (g *importGraph) chainFindings(entry *config.Rule, chain []callgraph.Edge, but string) []Finding {
	sites := sitesFor(entry, chain[0])
	nodes := []string{g.Nodes[chain[0].From].Name}
	steps := make([]Step, len(chain))
	for i, e := range chain {
		nodes = append(nodes, g.Nodes[e.To].Name)
		steps[i] = Step{Site: e.Sites[0], From: nodes[i], To: nodes[i+1], Weight: 1, Sites: 1}
	}
	message := fmt.Sprintf("imports %s, but %s", nodes[1], but)
	if len(chain) > 1 {
		message = fmt.Sprintf("imports %s and so reaches %s, but %s", nodes[1], nodes[len(chain)], but)
	}
	findings := make([]Finding, len(sites))
	for i, site := range sites {
		path := slices.Clone(steps)
		path[0].Site = site
		findings[i] = Finding{Position: site.Position, Message: message, Nodes: nodes, Path: path}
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
	return "[" + someOf(terms) + "]"
}
