package rules

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/internal/typecheck/calls"
)

const whichCallsCount = `

A call counts if it deepens the stack. So a ` + "`go`" + ` statement does not, nor does a callback that a
library may store for later. A cycle that needs a call of an interface or a function value may
never happen at run time: it is reported as "possible". ` + "`--calls static`" + ` leaves those out.`

func init() {
	register(Rule{
		ID:         "recursion",
		Summary:    "Functions call themselves or each other.",
		NeedsTypes: true,
		Doc: `Reports every cycle of calls among the packages in ` + "`in`" + `, which is the whole project by default.
There is one finding for each set of functions that are tied together.

    - recursion: none
      in: ./internal/firmware/...` + whichCallsCount,
		Project: findRecursion,
	})
}

func findRecursion(ctx context.Context, p *Pass, entry *config.Rule) ([]Finding, error) {
	g, err := p.recursiveCalls(ctx, entry)
	if err != nil {
		return nil, err
	}
	isJudged := func(name string) bool {
		node, _ := g.Lookup(name)
		return p.Judges(p.PackageIn(g.Nodes[node].Dir))
	}
	return p.cycleFindings(entry, g, func(cycle cycles.Cycle) (Finding, bool) {
		return recursionFinding(guardOf(entry), cycle), slices.ContainsFunc(cycle.Nodes, isJudged)
	}), nil
}

// guardOf returns what an entry accepts as a guard.
func guardOf(entry *config.Rule) calls.Guard {
	switch {
	case entry.Guarded:
		return calls.VisitedSet
	case entry.Kind == config.UnboundedRecursion:
		return calls.DepthLimit
	}
	return calls.NoGuard
}

func recursionFinding(guard calls.Guard, cycle cycles.Cycle) Finding {
	message := map[calls.Guard]string{
		calls.NoGuard:    "recursion",
		calls.DepthLimit: "recursion with no depth limit",
		calls.VisitedSet: "recursion with no depth limit or visited set",
	}[guard]
	if guard != calls.NoGuard {
		cycle.PlaceGuards()
	}
	if len(cycle.Nodes) == 1 {
		message += " in " + cycle.Nodes[0]
	} else {
		message += fmt.Sprintf(" among %d functions: %s", len(cycle.Nodes), SomeOf(cycle.Nodes))
	}
	return cycleFinding(cycle, message)
}

// A recursiveCall is a call on a cycle, in a form that can be cached.
type recursiveCall struct {
	From, To callgraph.Node
	Site     callgraph.Site
}

// recursiveCalls returns the graph of the calls that an entry objects to.
func (p *Pass) recursiveCalls(ctx context.Context, entry *config.Rule) (*callgraph.Graph, error) {
	algorithm, err := calls.ParseAlgorithm(p.Project.Options().Calls)
	if err != nil {
		return nil, err
	}
	covers := func(pkg *load.Package) bool { return !pkg.Excluded && entry.Covers(NodeOf(pkg)) }
	question := []string{fmt.Sprint("recursion, guard ", guardOf(entry)), string(algorithm)}
	for _, pkg := range p.Project.Packages() {
		if covers(pkg) {
			question = append(question, pkg.ID)
		}
	}
	scope := typecheck.Scope{Project: p.Project, Tests: entry.Tests, Only: covers}
	found, failures, err := typecheck.Summarize(ctx, scope, question, func(program *typecheck.Program) (found []recursiveCall) {
		g := calls.Find(program, algorithm)
		for _, c := range g.Recursive(covers, guardOf(entry)) {
			site := callgraph.Site{Position: positionOf(g.Position(c)), Kind: callgraph.Kind(c.Kind), Possible: c.Possible}
			found = append(found, recursiveCall{funcNode(g.Funcs[c.From]), funcNode(g.Funcs[c.To]), site})
		}
		return found
	})
	p.skipFailures(failures)

	var nodes []callgraph.Node
	var edges []callgraph.Edge
	seen := map[recursiveCall]bool{} // a package comes again with its tests
	for _, c := range found {
		if !seen[c] && !p.Excepts(entry, c.From, c.Site.File, c.To) {
			edges = append(edges, callgraph.Edge{From: len(nodes), To: len(nodes) + 1, Sites: []callgraph.Site{c.Site}})
			nodes = append(nodes, c.From, c.To)
			seen[c] = true
		}
	}
	return callgraph.New(callgraph.LevelFunc, nodes, edges), err
}

func funcNode(fn calls.Func) callgraph.Node {
	n := NodeOf(fn.Package.Source)
	n.Name = fn.Name
	return n
}
