package analyzer

import (
	"context"
	"go/token"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/recursion/endless"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

func init() {
	register(rule{Rule{
		ID:         "infinite-recursion",
		Summary:    "A call, once reached, never comes back.",
		Always:     true,
		NeedsTypes: true,
		Doc: `Reports a cycle of calls that cannot end once it is entered, so that the stack overflows:

- every path through each function of the cycle reaches a call into the cycle;
- a guarded call repeats with the same arguments, and nothing that its guards read has changed;
- a method such as ` + "`String` or `MarshalJSON`" + ` hands its receiver to the library that calls it.

There is one finding for each cycle. Its message says how the calls go round, and the usual fix.
The rule reports only what it can prove. It reads the host's build, without test files.`,
	}, findInfiniteRecursion})
}

func findInfiniteRecursion(ctx context.Context, r *run) ([]Finding, error) {
	findings, failures, err := typecheck.Analyze(ctx, r.project, typecheck.Job[Finding]{
		Analyzer: endless.Analyzer,
		Extract: func(pkg *typecheck.Package, result any) (findings []Finding) {
			for _, loop := range result.([]endless.Loop) {
				findings = append(findings, loopFinding(pkg, loop))
			}
			return findings
		},
	})
	r.skipFailures(failures)
	return findings, err
}

func loopFinding(pkg *typecheck.Package, loop endless.Loop) Finding {
	f := Finding{Position: positionOf(pkg.Position(loop.Pos)), Message: loop.Message}
	for _, name := range loop.Funcs {
		f.Nodes = append(f.Nodes, pkg.Qualify(name))
	}
	for _, step := range loop.Steps {
		site := callgraph.Site{Position: positionOf(pkg.Position(step.Pos))}
		f.Path = append(f.Path, Step{Site: site, From: pkg.Qualify(step.From), To: pkg.Qualify(step.To), Weight: 1, Sites: 1})
	}
	return f
}

func positionOf(p token.Position) callgraph.Position {
	return callgraph.Position{File: p.Filename, Line: p.Line, Column: p.Column}
}

func (r *run) skipFailures(failures []typecheck.Failure) {
	for _, f := range failures {
		r.skipped = append(r.skipped, callgraph.Skip{Position: positionOf(f.Position), Package: f.Package, Cause: f.Cause})
	}
}
