package analyzer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/scc"
)

func init() {
	register(rule{Rule{
		ID:      "acyclic",
		Summary: "Modules, directories, groups, files, types or functions depend on each other.",
		Doc: `Reports the cycles that the compiler allows, at one level: ` + "`package`, `module`, `dir`, `group`,\n`file`, `type` or `func`" + `. With ` + "`in`" + `, only those packages take part.

    - acyclic: dir
      in: ./internal/...

There is one finding for each set of nodes that are tied together. It stands at the first edge of
the cheapest cut. An ignore comment there takes that edge out, and any cycle that is left is
reported in turn.

The first four levels count the imports of every platform and tag together. The last three need
types: they see the host's build, and ` + "`check --fast`" + ` leaves them out.`,
	}, eachEntry(config.Acyclic, findCycles)})
}

var pluralOf = map[callgraph.Level]string{
	callgraph.LevelPackage: "packages", callgraph.LevelModule: "modules", callgraph.LevelDir: "directories",
	callgraph.LevelGroup: "groups", callgraph.LevelFile: "files", callgraph.LevelType: "types", callgraph.LevelFunc: "functions",
}

func findCycles(ctx context.Context, r *run, entry *config.Rule) ([]Finding, error) {
	g, err := r.graphFor(ctx, entry)
	if err != nil {
		return nil, err
	}
	return r.cycleFindings(entry, g, func(cycle Cycle) (Finding, bool) {
		return cycleFinding(entry.Level, cycle), entry.NeedsTypes() || r.importsInScope(g, cycle)
	}), nil
}

// cycleFindings returns an entry's findings for the cycles of g. Where a comment
// silences one, it takes that edge out and looks again at what is left.
func (r *run) cycleFindings(entry *config.Rule, g *callgraph.Graph, describe func(Cycle) (f Finding, inScope bool)) []Finding {
	r.mu.Lock() // the rules of both goroutines come here
	defer r.mu.Unlock()
	r.cycleGraphs[entry.Position] = g
	var findings []Finding
	for len(g.Edges) > 0 {
		ignored, tied := map[[2]string]bool{}, map[string]bool{}
		for _, cycle := range NewShape(g, scc.Default).Cycles() {
			f, inScope := describe(cycle)
			if r.ignores().silences(string(entry.Kind), entry.Name, f.Position) {
				ignored[[2]string{f.Path[0].From, f.Path[0].To}] = true
				for _, name := range cycle.Nodes {
					tied[name] = true
				}
			} else if inScope {
				findings = append(findings, f)
			}
		}
		nodes := g.Nodes
		g = g.Filter(
			func(n callgraph.Node) bool { return tied[n.Name] },
			func(e callgraph.Edge, _ callgraph.Site) bool {
				return !ignored[[2]string{nodes[e.From].Name, nodes[e.To].Name}]
			})
	}
	return findings
}

func cycleFinding(level callgraph.Level, cycle Cycle) Finding {
	message := fmt.Sprintf("cycle among %d %s", len(cycle.Nodes), pluralOf[level])
	if len(cycle.Nodes) == 1 {
		message = fmt.Sprintf("cycle: %s depends on itself", cycle.Nodes[0])
	}
	if cycle.Possible {
		message = "possible " + message
	}
	return Finding{Position: cycle.Path[0].Position, Message: message, Nodes: cycle.Nodes, Path: cycle.Path, Cycle: &cycle}
}

// graphFor returns the graph at an entry's level, of what the entry covers.
func (r *run) graphFor(ctx context.Context, entry *config.Rule) (*callgraph.Graph, error) {
	g := r.imports
	if entry.NeedsTypes() {
		var err error
		if g, err = r.graph(ctx, entry.Level); err != nil {
			return nil, err
		}
	}
	covered := g.Filter(entry.Covers, func(e callgraph.Edge, s callgraph.Site) bool {
		isTest := strings.HasSuffix(s.File, "_test.go")
		// Nothing imports package p_test, so as a package it is on no cycle.
		if isTest && (!entry.Tests || s.Kind == callgraph.KindExternalTest && entry.Level == callgraph.LevelPackage) {
			return false
		}
		return !entry.Excepts(g.Nodes[e.From], g.Nodes[e.To])
	})
	if entry.Level == callgraph.LevelGroup {
		return covered.Group(r.config.Scope.GroupOf), nil
	}
	return covered.Lift(entry.Level), nil
}

// importsInScope reports whether a package in scope has an import on a cycle of g.
func (r *run) importsInScope(g *callgraph.Graph, cycle Cycle) bool {
	return slices.ContainsFunc(cycle.Edges, func(step Step) bool {
		e, ok := edgeBetween(g, step.From, step.To)
		return ok && slices.ContainsFunc(g.Edges[e].Sites, func(s callgraph.Site) bool { return r.project.Package(s.Importer).InScope })
	})
}
