package analyzer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
)

// Options say what [Check] looks at.
type Options struct {
	Dir      string   // the working directory; empty for the current one
	Patterns []string // the packages whose findings are wanted; none for all
	Tags     []string // the build tags of the host's build
	Config   string   // the config file; empty to look for one
	Fast     bool     // run only the rules that need no types

	// Brief leaves out the weight and symbols of a finding that is about one
	// import. Finding them takes parsing the whole file.
	Brief bool

	Baseline   string // the baseline file; empty for the one beside the config, if any
	NoBaseline bool   // report what the baseline would hide

	Calls    string            // as in [callgraph.Config]
	NoCache  bool              // neither read nor write the cache
	Progress func(step string) // if set, told what slow work is under way
}

// Check runs the rules on a project. It reports the findings of the packages
// asked for, judged against the whole project, that neither an ignore comment
// nor the baseline hides.
func Check(ctx context.Context, opts Options) (*Result, error) {
	r, err := newRun(ctx, opts)
	if err != nil {
		return nil, err
	}
	if !opts.NoBaseline {
		if err := r.readBaseline(opts.Baseline != ""); err != nil {
			return nil, err
		}
	}
	r.everyChain = r.baseline.TellsEndsApart()
	findings, err := r.applyRules(ctx)
	if err != nil {
		return nil, err
	}
	s := r.newSieve()
	sifted := s.sift(findings)
	r.weighChains(sifted.reported)
	result := &Result{Findings: sifted.reported, Skipped: r.allSkipped(), Baselined: sifted.baselined}
	if r.baseline.Len() > 0 {
		_, result.Fixed = r.baseline.Prune(r.record(s, sifted.standing, false), r)
	}
	for _, pkg := range r.project.Packages() {
		if pkg.InScope {
			result.Packages++
		}
	}
	return result, nil
}

// applyRules returns what every rule finds. The rules that need types spend
// much of their time waiting for the go command, so the others run beside them.
func (r *run) applyRules(ctx context.Context) ([]Finding, error) {
	var quick []Finding
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v", cause)
			}
			done <- err
		}()
		r.ignores()
		quick, err = r.applyEach(ctx, func(id string) bool { return !r.needsTypes(id) })
	}()
	typed, err := r.applyEach(ctx, r.needsTypes)
	if err := cmp.Or(<-done, err, ctx.Err()); err != nil {
		return nil, err
	}
	return append(quick, typed...), nil
}

func (r *run) applyEach(ctx context.Context, chosen func(id string) bool) ([]Finding, error) {
	var all []Finding
	for _, rule := range registry {
		if !chosen(rule.ID) || rule.NeedsTypes && r.opts.Fast {
			continue
		}
		findings, err := rule.find(ctx, r)
		if err != nil {
			return nil, err
		}
		for i := range findings {
			findings[i].Rule, findings[i].Severity = rule.ID, cmp.Or(findings[i].Severity, SeverityError)
		}
		all = append(all, findings...)
	}
	return all, nil
}

// needsTypes reports whether a rule, as the config has it, needs types for any
// part of its work.
func (r *run) needsTypes(id string) bool {
	return ruleOf(id).NeedsTypes ||
		slices.ContainsFunc(r.config.Rules, func(entry config.Rule) bool { return string(entry.Kind) == id && entry.NeedsTypes() })
}

// weighChains adds the symbols to the steps of the findings about imports.
func (r *run) weighChains(findings []Finding) {
	isWeighed := func(f Finding) bool { return isChain(f) && (!r.opts.Brief || len(f.Path) > 1) }
	onPath, shown := map[[2]string]bool{}, map[callgraph.Position]bool{}
	for _, f := range findings {
		if isWeighed(f) {
			shown[f.Position] = true
			for _, step := range f.Path {
				onPath[[2]string{step.From, step.To}] = true
			}
		}
	}
	if len(onPath) == 0 {
		return
	}
	g := r.imports.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool {
		return onPath[[2]string{s.Importer, s.Imported}] && (!s.Kind.IsTest() || shown[s.Position])
	})
	edges := make([]int, len(g.Edges))
	for i := range edges {
		edges[i] = i
	}
	g.Weigh(edges)
	for _, f := range findings {
		for i, step := range f.Path {
			if e, ok := edgeBetween(g, step.From, step.To); ok && isWeighed(f) {
				f.Path[i].Weight, f.Path[i].Symbols = g.Edges[e].Weight(), g.Edges[e].Symbols
			}
		}
	}
}
