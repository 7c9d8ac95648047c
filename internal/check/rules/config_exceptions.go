package rules

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
)

// staleExceptions warns of the exceptions of an entry that match nothing.
func (p *Pass) staleExceptions(ctx context.Context, entry *config.Rule) ([]Finding, error) {
	if len(entry.Except) == 0 || entry.NeedsTypes() || entry.Injected {
		return nil, nil
	}
	g, err := p.ImportGraph(ctx, entry)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	isUsed := g.exceptionTest(entry)
	for _, e := range entry.Except {
		if !isUsed(e) {
			message := fmt.Sprintf("the exception from %s to %s matches nothing any more; remove it", label(e.From), label(e.To))
			findings = append(findings, configWarning(e.Position, message, e.From.String(), e.To.String()))
		}
	}
	return findings, nil
}

// exceptionTest returns what reports whether an exception of an entry matches something.
func (g *ImportGraph) exceptionTest(entry *config.Rule) func(config.Exception) bool {
	bare := *entry
	bare.Except = nil
	switch entry.Kind {
	case config.Require:
		return func(e config.Exception) bool {
			return slices.ContainsFunc(g.index.SelectImporters(e.From), func(node int) bool {
				return excuses(e, g.Nodes[node], g.lacking(entry, node))
			})
		}
	case config.Reachable:
		isReached := g.reach(&bare)
		return func(e config.Exception) bool {
			return slices.ContainsFunc(g.index.Select(e.To), func(node int) bool { return !isReached[node] })
		}
	}
	return func(e config.Exception) bool { return g.matchesChain(&bare, e) }
}

// matchesChain reports whether an exception matches an import, or the two ends of
// a chain that an entry with no exceptions would follow.
func (g *ImportGraph) matchesChain(entry *config.Rule, e config.Exception) bool {
	importers := g.index.SelectImporters(e.From)
	if entry.Transitive {
		importers = append(importers, g.index.Select(e.From)...) // a chain can be cut inside a dependency
	}
	var edges []callgraph.Edge
	for _, from := range importers {
		edges = append(edges, g.edgesFrom(from)...)
	}
	// Nearly every exception matches an import, so look there first.
	if slices.ContainsFunc(edges, func(edge callgraph.Edge) bool { return e.To.Match(g.Nodes[edge.To]) && g.startsAt(entry, e, edge) }) {
		return true
	}
	queue := slices.DeleteFunc(edges, func(edge callgraph.Edge) bool { return !g.startsAt(entry, e, edge) })
	for seen := map[int]bool{}; len(queue) > 0; queue = queue[1:] {
		node := queue[0].To
		if e.To.Match(g.Nodes[node]) {
			return true
		}
		if seen[node] || !PassesThrough(entry, g.Nodes[node]) {
			continue
		}
		seen[node] = true
		for _, edge := range g.edgesFrom(node) {
			if _, ok := g.link(entry, edge); ok {
				queue = append(queue, edge)
			}
		}
	}
	return false
}

// startsAt reports whether an exception's "from" picks an import along an edge that an entry looks at.
func (g *ImportGraph) startsAt(entry *config.Rule, e config.Exception, edge callgraph.Edge) bool {
	from := g.Nodes[edge.From]
	return slices.ContainsFunc(edge.Sites, func(site callgraph.Site) bool {
		isRead := entry.Reads(site.Kind.IsTest()) || !site.Kind.IsTest() && PassesThrough(entry, from)
		isLeftOut := entry.Kind != config.Acyclic && g.pass.ExcludesFile(site.File) // it still counts for cycles
		return isRead && !isLeftOut && e.From.MatchFile(from, g.pass.fileAt(site.File))
	})
}
