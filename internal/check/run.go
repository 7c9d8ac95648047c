package check

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// A Result is the outcome of a check.
type Result struct {
	Findings []rules.Finding  // sorted by position
	Skipped  []callgraph.Skip // what was not analysed; if any, the result is incomplete
	Packages int              // how many packages were checked

	Baselined int      // how many findings the baseline hid
	Fixed     []string // the baseline's entries that no longer occur, one line each

	Columns map[callgraph.Position]int // see [columns]
	Anchor  string                     // see [Project.anchor]
}

// Check reports the findings of the packages in scope, judged against the whole
// project, that neither an ignore comment nor the baseline hides.
func (p *Project) Check(ctx context.Context) (*Result, error) {
	r, err := p.newRun(ctx)
	if err != nil {
		return nil, err
	}
	if settings := p.opts.Settings; !p.NoBaseline {
		if r.baseline, err = settings.ReadBaseline(p.opts.Load.Files, p.Config, settings.Baseline != ""); err != nil {
			return nil, err
		}
	}
	r.EveryChain = r.baseline.TellsEndsApart()
	found, err := r.judge(ctx)
	if err != nil {
		return nil, err
	}
	r.weighChains(found.reported, p.Brief)
	result := &Result{Findings: found.reported, Skipped: r.skipped(), Baselined: found.baselined}
	if r.baseline.Len() > 0 {
		_, result.Fixed = r.baseline.Prune(r.record(found.standing, false), r)
	}
	for _, pkg := range r.Project.Packages() {
		if pkg.InScope {
			result.Packages++
		}
	}
	result.Columns = columns(p.Code.Files(), result)
	result.Anchor = p.anchor(result.Skipped)
	return result, nil
}

// Single checks the one package of code.Single.
func Single(ctx context.Context, code *rules.Code, c *config.Config, b *baseline.Baseline) ([]rules.Finding, error) {
	r := &run{Pass: &rules.Pass{Code: code, Config: c, EveryChain: b.TellsEndsApart()}, baseline: b}
	found, err := r.judge(ctx)
	return found.reported, err
}

// A run is one check.
type run struct {
	*rules.Pass
	baseline *baseline.Baseline
	isNamed  bool // the config was named, and may not be the project's usual one
}

func (p *Project) newRun(ctx context.Context) (*run, error) {
	if err := p.verify(); err != nil {
		return nil, err
	}
	p, err := p.forRules(ctx)
	if err != nil {
		return nil, err
	}
	isLeftOut := func(pkg *load.Package) bool { return pkg.Own && !pkg.Excluded && !pkg.InScope }
	pass := &rules.Pass{Code: rules.NewCode(ctx, p.Code, p.imports(), p.Fast), Config: p.Config}
	if p.NoIgnores {
		pass.Ignores = func() *ignore.Set { return &ignore.Set{} }
	}
	pass.IsWhole = p.knowsAllPackages() && filepath.IsLocal(load.Relative(p.Code.Root(), p.Config.Dir)) &&
		!slices.ContainsFunc(p.Code.Packages(), isLeftOut)
	return &run{Pass: pass, baseline: &baseline.Baseline{}, isNamed: p.opts.Settings.Config != ""}, nil
}

// judge runs the rules, and filters what they find. The rules that need types
// spend much of their time waiting for the go command, so the others run beside them.
func (r *run) judge(ctx context.Context) (filtered, error) {
	var quick []rules.Finding
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v", cause)
			}
			done <- err
		}()
		r.Ignores()
		quick, err = r.applyAll(ctx, false)
	}()
	typed, err := r.applyAll(ctx, true)
	if err := cmp.Or(<-done, err, ctx.Err()); err != nil {
		return filtered{}, err
	}
	findings := append(quick, typed...)
	for _, rule := range rules.All() {
		if rule.Review != nil && r.Single == nil {
			findings = append(findings, stamp(rule.Review(r.Pass), rule, &config.Rule{})...)
		}
	}
	return r.filter(findings), nil
}

// applyAll does the part of every rule's work that needs types, or the other part.
func (r *run) applyAll(ctx context.Context, typed bool) ([]rules.Finding, error) {
	if typed && r.Fast {
		return nil, nil
	}
	var all []rules.Finding
	for _, rule := range rules.All() {
		for _, entry := range r.entriesOf(rule.ID) {
			findings, err := r.apply(ctx, rule, entry, typed)
			if err != nil {
				return nil, err
			}
			all = append(all, stamp(findings, rule, entry)...)
		}
	}
	return all, nil
}

// entriesOf returns the config's entries of a rule, or an empty one if the rule is always on.
func (r *run) entriesOf(id string) []*config.Rule {
	if rules.Of(id).Always {
		return []*config.Rule{{}}
	}
	var entries []*config.Rule
	for i := range r.Config.Rules {
		if entry := &r.Config.Rules[i]; string(entry.Kind) == id {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (r *run) apply(ctx context.Context, rule *rules.Rule, entry *config.Rule, typed bool) (findings []rules.Finding, err error) {
	switch {
	case typed != (rule.NeedsTypes || usesTypes(entry)):
	case r.Single == nil && rule.Project != nil:
		findings, err = rule.Project(ctx, r.Pass, entry)
	case r.Single != nil && rule.Package != nil:
		findings, err = rule.Package(r.Pass, entry)
	}
	if err != nil || typed || rule.Imports == nil {
		return findings, err
	}
	g, err := r.ImportGraph(ctx, entry)
	if err != nil {
		return nil, err
	}
	return append(findings, rule.Imports(g, entry)...), nil
}

// usesTypes reports whether any of an entry's work needs types.
func usesTypes(entry *config.Rule) bool { return entry.NeedsTypes() || entry.Injected }

// stamp marks findings as those of a rule's entry.
func stamp(findings []rules.Finding, rule *rules.Rule, entry *config.Rule) []rules.Finding {
	for i := range findings {
		f := &findings[i]
		f.Rule = rule.ID
		f.Name = entry.Name
		f.Reason = entry.Reason
		f.Level = entry.Level
		f.Config = entry.Position
		f.Warning = f.Warning || entry.Warning
	}
	return findings
}

// weighChains adds the symbols to the steps of the findings about imports. If
// brief, it does so only for chains of more than one.
func (r *run) weighChains(findings []rules.Finding, brief bool) {
	chains := slices.DeleteFunc(slices.Clone(findings), func(f rules.Finding) bool { return !f.IsChain() || brief && len(f.Path) == 1 })
	if len(chains) == 0 {
		return
	}
	onPath := map[[2]string]bool{}
	shown := map[callgraph.Position]bool{}
	for _, f := range chains {
		shown[f.Position] = true
		for _, step := range f.Path {
			onPath[[2]string{step.From, step.To}] = true
		}
	}
	g := r.Imports.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool {
		return onPath[[2]string{s.Importer, s.Imported}] && (!s.Kind.IsTest() || shown[s.Position])
	})
	edges := make([]int, len(g.Edges))
	for i := range edges {
		edges[i] = i
	}
	g.Weigh(edges)
	for _, f := range chains {
		for i, step := range f.Path {
			if e, ok := cycles.EdgeBetween(g, step.From, step.To); ok {
				f.Path[i].Weight = g.Edges[e].Weight()
				f.Path[i].Symbols = g.Edges[e].Symbols
			}
		}
	}
}
