package rules

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// This file is the key "injected" of the import rules. Where a value of a type of
// package B is passed to an interface of package A, it runs the rule as if A
// imported B there. injected_sites.go finds those places.

func findInjected(ctx context.Context, p *Pass, entry *config.Rule) ([]Finding, error) {
	if !entry.Injected {
		return nil, nil
	}
	found, isKnown := p.injections[entry.Tests]
	if !isKnown {
		var failures []typecheck.Failure
		var err error
		found, failures, err = typecheck.Inspect(ctx, typecheck.Scope{Project: p.Project, Tests: entry.Tests}, typecheck.Query[injection]{
			Answer:   func(pkg *typecheck.Package) []injection { return injectionsIn(typedFrom(pkg)) },
			Question: []string{"injected"},
		})
		if err != nil {
			return nil, err
		}
		p.skipFailures(failures)
		for i, in := range found {
			found[i].Receiver = p.asKnown(in.Receiver)
			found[i].Provider = p.asKnown(in.Provider)
		}
		p.injections[entry.Tests] = found
	}
	return p.judgeInjections(entry, slices.Clone(found)), nil
}

// asKnown returns the node of a package as this run sees it, which may not be as
// the run that filled the cache did.
func (p *Pass) asKnown(n callgraph.Node) callgraph.Node {
	if pkg := p.PackageIn(n.Dir); pkg != nil && n.Dir != "" {
		return namedNodeOf(pkg)
	}
	if isProject(n) {
		n.Origin = callgraph.OriginExternal
	}
	return n
}

func findInjectedInPackage(p *Pass, entry *config.Rule) ([]Finding, error) {
	if !entry.Injected {
		return nil, nil
	}
	return p.judgeInjections(entry, injectionsIn(p.Single.typed())), nil
}

// countsFor reports whether an injection is an import to an entry.
func (p *Pass) countsFor(entry *config.Rule, in injection) bool {
	one, all := p.Tree.Excludes(p.Config)(in.Receiver.Dir, in.Receiver.Package)
	// A list of what may be imported seldom has every library whose values pass through.
	isListed := entry.Kind != config.Allow || isProject(in.Provider)
	return isProject(in.Receiver) && !one && !all && isListed && p.Judges(p.PackageIn(filepath.Dir(in.At.File)))
}

// judgeInjections runs an entry's rule on a graph that has the project's imports,
// for the chains. Each injection adds a copy of its receiver, with one edge that
// leads to the provider. The copies alone are judged.
func (p *Pass) judgeInjections(entry *config.Rule, injections []injection) []Finding {
	injections = slices.DeleteFunc(injections, func(in injection) bool { return !p.countsFor(entry, in) })
	slices.SortFunc(injections, compareInjections)
	injections = slices.Compact(injections) // a package comes again with its tests
	g := &callgraph.Graph{Level: p.Imports.Level, Nodes: slices.Clone(p.Imports.Nodes)}
	if FollowsChains(*entry) {
		g.Edges = slices.DeleteFunc(slices.Clone(p.Imports.Edges), func(e callgraph.Edge) bool { return !isProject(g.Nodes[e.From]) })
	}
	copies := make(map[int]bool)
	byPlace := make(map[[2]string]injection)
	for _, in := range injections {
		from := len(g.Nodes)
		copies[from] = true
		g.Nodes = append(g.Nodes, in.Receiver)
		to, isImported := p.Imports.Lookup(in.Provider.Name)
		if !isImported {
			to = len(g.Nodes)
			g.Nodes = append(g.Nodes, in.Provider)
		}
		site := callgraph.Site{Position: in.At, Kind: callgraph.KindImport}
		if strings.HasSuffix(in.At.File, "_test.go") {
			site.Kind = callgraph.KindTestImport
		}
		g.Edges = append(g.Edges, callgraph.Edge{From: from, To: to, Sites: []callgraph.Site{site}})
		byPlace[[2]string{fmt.Sprint(in.At), in.Provider.Name}] = in
	}

	firstChainOnly := &Pass{Code: p.Code, Config: p.Config, Tree: p.Tree}
	graph := firstChainOnly.newImportGraph(p.Project, g)
	graph.sources = func(node int) bool { return copies[node] }
	edgesOnly := *entry
	edgesOnly.Exhaustive = false
	findings := Of(entry.Kind).Imports(graph, &edgesOnly)
	for i, f := range findings {
		in := byPlace[[2]string{fmt.Sprint(f.Position), f.Nodes[1]}]
		message := fmt.Sprintf("passes %s to %s, so %s depends on", in.Type, in.Target, in.Receiver.Name)
		// It is no import, so a baseline counts it for the package that passes the value.
		findings[i] = Finding{Position: f.Position, Message: message + strings.TrimPrefix(f.Message, "imports"), Nodes: f.Nodes}
	}
	return findings
}

func compareInjections(a, b injection) int {
	return cmp.Or(a.At.Compare(b.At), strings.Compare(a.Type, b.Type), strings.Compare(a.Target, b.Target))
}
