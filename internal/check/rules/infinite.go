package rules

import (
	"context"
	"go/token"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/recursion/endless"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

func init() {
	register(Rule{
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
		Project: findLoops,
		Package: findLoopsInPackage,
		Facts:   endless.Analyzer.FactTypes,
	})
}

func findLoops(ctx context.Context, p *Pass, _ *config.Rule) ([]Finding, error) {
	findings, failures, err := typecheck.Analyze(ctx, p.Project, typecheck.Job[Finding]{
		Analyzer: endless.Analyzer,
		Extract: func(pkg *typecheck.Package, result any) (findings []Finding) {
			for _, loop := range result.([]endless.Loop) {
				findings = append(findings, loopFinding(loop, pkg.Position, pkg.Qualify))
			}
			return findings
		},
	})
	p.skipFailures(failures)
	return findings, err
}

func findLoopsInPackage(p *Pass, _ *config.Rule) ([]Finding, error) {
	result, err := endless.Analyzer.Run(p.Single.Pass)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, loop := range result.([]endless.Loop) {
		f := loopFinding(loop, p.Single.Position, func(name string) string { return name })
		f.Fixes = loop.Fixes
		findings = append(findings, f)
	}
	return findings, nil
}

func loopFinding(loop endless.Loop, position func(token.Pos) token.Position, qualify func(name string) string) Finding {
	f := Finding{Position: positionOf(position(loop.Pos)), Message: loop.Message}
	for _, name := range loop.Funcs {
		f.Nodes = append(f.Nodes, qualify(name))
	}
	for _, step := range loop.Steps {
		site := callgraph.Site{Position: positionOf(position(step.Pos))}
		f.Path = append(f.Path, cycles.Step{Site: site, From: qualify(step.From), To: qualify(step.To), Weight: 1, Sites: 1})
	}
	return f
}
