package rules

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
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
		Project: findCycles,
	})
}

var pluralOf = map[callgraph.Level]string{
	callgraph.LevelPackage: "packages", callgraph.LevelModule: "modules", callgraph.LevelDir: "directories",
	callgraph.LevelGroup: "groups", callgraph.LevelFile: "files", callgraph.LevelType: "types", callgraph.LevelFunc: "functions",
	callgraph.LevelDecl: "declarations",
}

func findCycles(ctx context.Context, p *Pass, entry *config.Rule) ([]Finding, error) {
	g, err := p.graphFor(ctx, entry)
	if err != nil {
		return nil, err
	}
	return p.cycleFindings(entry, g, func(cycle cycles.Cycle) (Finding, bool) {
		message := fmt.Sprintf("cycle among %d %s", len(cycle.Nodes), pluralOf[entry.Level])
		if len(cycle.Nodes) == 1 {
			message = fmt.Sprintf("cycle: %s depends on itself", cycle.Nodes[0])
		}
		f := cycleFinding(cycle, message)
		if entry.Level == callgraph.LevelDir {
			f.Notes = append(f.Notes, "`unknot fix --level dir` plans a remedy")
		}
		return f, p.judgesASite(g, cycle)
	}), nil
}

// cycleFindings returns an entry's findings for the cycles of whole. Where a comment
// silences one, it takes that edge out and looks again at what is left.
func (p *Pass) cycleFindings(entry *config.Rule, whole *callgraph.Graph, describe func(cycles.Cycle) (f Finding, isWanted bool)) []Finding {
	var findings []Finding
	for g := whole; len(g.Edges) > 0; {
		ignored := map[[2]string]bool{}
		tied := map[string]bool{}
		for _, cycle := range cycles.Find(g) {
			f, isWanted := describe(cycle)
			f.graph = whole
			if p.Ignores().Silences(string(entry.Kind), entry.Name, f.Position) {
				ignored[[2]string{f.Path[0].From, f.Path[0].To}] = true
				for _, name := range cycle.Nodes {
					tied[name] = true
				}
			} else if isWanted {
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

// graphFor returns the graph at an entry's level, of what the entry covers.
func (p *Pass) graphFor(ctx context.Context, entry *config.Rule) (*callgraph.Graph, error) {
	g := p.Imports
	if entry.NeedsTypes() {
		var err error
		if g, err = p.typedGraph(ctx, entry.Level); err != nil {
			return nil, err
		}
	}
	covered := g.Filter(entry.Covers, func(e callgraph.Edge, s callgraph.Site) bool {
		isTest := strings.HasSuffix(s.File, "_test.go")
		// Nothing imports package p_test, so as a package it is on no cycle.
		if isTest && (!entry.Tests || s.Kind == callgraph.KindExternalTest && entry.Level == callgraph.LevelPackage) {
			return false
		}
		return !p.Excepts(entry, g.Nodes[e.From], s.File, g.Nodes[e.To])
	})
	if entry.Level == callgraph.LevelGroup {
		return covered.Group(p.Config.Scope.GroupOf), nil
	}
	return covered.Lift(entry.Level), nil
}

// judgesASite reports whether a package whose findings are wanted has a part in a cycle of g.
func (p *Pass) judgesASite(g *callgraph.Graph, cycle cycles.Cycle) bool {
	return slices.ContainsFunc(cycle.Edges, func(step cycles.Step) bool {
		e, ok := cycles.EdgeBetween(g, step.From, step.To)
		return ok && slices.ContainsFunc(g.Edges[e].Sites, func(s callgraph.Site) bool { return p.Judges(p.PackageIn(filepath.Dir(s.File))) })
	})
}
