package analyzer

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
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
	register(rule{Rule{
		ID:         "recursion",
		Summary:    "Functions call themselves or each other.",
		NeedsTypes: true,
		Doc: `Reports every cycle of calls among the packages in ` + "`in`" + `, which is the whole project by default.
There is one finding for each set of functions that are tied together.

    - recursion: none
      in: ./internal/firmware/...` + whichCallsCount,
	}, eachEntry(config.Recursion, findRecursion)})
	register(rule{Rule{
		ID:         "unbounded-recursion",
		Summary:    "A cycle of calls has no depth limit.",
		NeedsTypes: true,
		Doc: `Reports the cycles of calls that input could drive until the stack overflows.

    - recursion: bounded
      in: ./internal/parser

A cycle is bounded when every way round it passes a depth guard: a parameter or field that is
stepped and compared with a limit, directly or in a helper that returns an error or panics. The
rule takes out the guarded calls and reports the cycles that are left. A guard on each call of the
cut bounds them all. Decorators that the program stacks a fixed number of times need no guard.` + whichCallsCount,
	}, eachEntry(config.UnboundedRecursion, findRecursion)})
}

func findRecursion(ctx context.Context, r *run, entry *config.Rule) ([]Finding, error) {
	g, err := r.recursiveCalls(ctx, entry)
	if err != nil {
		return nil, err
	}
	inScope := func(name string) bool {
		node, _ := g.Lookup(name)
		pkg := r.packageAt()[g.Nodes[node].Dir]
		return pkg != nil && pkg.InScope
	}
	return r.cycleFindings(entry, g, func(cycle Cycle) (Finding, bool) {
		return recursionFinding(entry.Kind, cycle), slices.ContainsFunc(cycle.Nodes, inScope)
	}), nil
}

func recursionFinding(kind config.Kind, cycle Cycle) Finding {
	message := "recursion"
	if kind == config.UnboundedRecursion {
		message += " with no depth limit"
	}
	if cycle.Possible {
		message = "possible " + message
	}
	if len(cycle.Nodes) == 1 {
		message += " in " + cycle.Nodes[0]
	} else {
		message += fmt.Sprintf(" among %d functions: %s", len(cycle.Nodes), someOf(cycle.Nodes))
	}
	return Finding{Position: cycle.Path[0].Position, Message: message, Nodes: cycle.Nodes, Path: cycle.Path, Cycle: &cycle}
}

// A recursiveCall is a call on a cycle, in a form that can be cached.
type recursiveCall struct {
	From, To callgraph.Node
	Site     callgraph.Site
}

// recursiveCalls returns the graph of the calls that an entry objects to.
func (r *run) recursiveCalls(ctx context.Context, entry *config.Rule) (*callgraph.Graph, error) {
	algorithm, err := calls.ParseAlgorithm(r.opts.Calls)
	if err != nil {
		return nil, err
	}
	covers := func(pkg *load.Package) bool { return !pkg.Excluded && entry.Covers(nodeOf(pkg)) }
	question := []string{string(entry.Kind), string(algorithm)}
	for _, pkg := range r.project.Packages() {
		if covers(pkg) {
			question = append(question, pkg.ID)
		}
	}
	scope := typecheck.Scope{Project: r.project, Tests: entry.Tests, Only: covers}
	found, failures, err := typecheck.Summarize(ctx, scope, question, func(program *typecheck.Program) (found []recursiveCall) {
		g := calls.Find(program, algorithm)
		for _, c := range g.Recursive(covers, entry.Kind == config.UnboundedRecursion) {
			site := callgraph.Site{Position: positionOf(g.Position(c)), Kind: callgraph.Kind(c.Kind), Possible: c.Possible}
			found = append(found, recursiveCall{funcNode(g.Funcs[c.From]), funcNode(g.Funcs[c.To]), site})
		}
		return found
	})
	r.skipFailures(failures)

	var nodes []callgraph.Node
	var edges []callgraph.Edge
	seen := map[recursiveCall]bool{} // a package comes again with its tests
	for _, c := range found {
		if !seen[c] && !entry.Excepts(c.From, c.To) {
			edges = append(edges, callgraph.Edge{From: len(nodes), To: len(nodes) + 1, Sites: []callgraph.Site{c.Site}})
			seen[c], nodes = true, append(nodes, c.From, c.To)
		}
	}
	return callgraph.New(callgraph.LevelFunc, nodes, edges), err
}

func funcNode(fn calls.Func) callgraph.Node {
	n := nodeOf(fn.Package.Source)
	n.Name = fn.Name
	return n
}
