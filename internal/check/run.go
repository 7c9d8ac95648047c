package check

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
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
// project, that neither an ignore comment nor a baseline hides.
func (p *Project) Check(ctx context.Context) (*Result, error) {
	main, passes, err := p.passes(ctx)
	if err != nil {
		return nil, err
	}
	r := newRun(ctx, p.Policy, main, passes, p.NoIgnores)
	if !p.NoBaseline {
		if err := r.useBaselines(); err != nil {
			return nil, err
		}
	}
	found, err := r.judge(ctx)
	if err != nil {
		return nil, err
	}
	for _, pass := range r.passes {
		weighChains(pass, found.reported, p.Brief)
	}
	result := &Result{Findings: found.reported, Skipped: r.skipped(), Baselined: found.baselined}
	for _, l := range r.ledgers {
		if l.Len() > 0 && len(l.passes) > 0 {
			_, fixed := l.Prune(r.record(l.concerning(found.standing), false), l)
			result.Fixed = append(result.Fixed, fixed...)
		}
	}
	for _, pkg := range p.Code.Packages() {
		if pkg.InScope {
			result.Packages++
		}
	}
	result.Columns = columns(p.Code.Files(), result)
	result.Anchor = p.anchor(result.Skipped)
	return result, nil
}

// Single checks one package. The code of main and of each pass has it in Single.
func (p *Policy) Single(ctx context.Context, main *rules.Pass, passes []*rules.Pass) ([]rules.Finding, error) {
	r := newRun(ctx, p, main, passes, false)
	if err := r.useBaselines(); err != nil {
		return nil, err
	}
	found, err := r.judge(ctx)
	return found.reported, err
}

// A run is one check.
type run struct {
	policy  *Policy
	main    *rules.Pass   // for the rules that are always on
	passes  []*rules.Pass // of each config, outermost first
	codes   []*rules.Code // those of main and the passes, each once
	ledgers []*ledger
	ignores func() *ignore.Set
}

func newRun(ctx context.Context, policy *Policy, main *rules.Pass, passes []*rules.Pass, noIgnores bool) *run {
	r := &run{policy: policy, main: main, passes: passes, codes: []*rules.Code{main.Code}}
	for _, pass := range passes {
		if !slices.Contains(r.codes, pass.Code) {
			r.codes = append(r.codes, pass.Code)
		}
	}
	r.ignores = sync.OnceValue(func() *ignore.Set {
		set := &ignore.Set{}
		for _, code := range r.codes {
			if !noIgnores {
				set.Read(ctx, code.Project, code.Fast)
			}
		}
		return set
	})
	for _, code := range r.codes {
		code.Ignores = r.ignores
	}
	return r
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
		r.ignores()
		quick, err = r.applyAll(ctx, false)
	}()
	typed, err := r.applyAll(ctx, true)
	if err := cmp.Or(<-done, err, ctx.Err()); err != nil {
		return filtered{}, err
	}
	found := r.filter(append(quick, typed...))
	// What is wrong with a config is mended there, and never recorded.
	for _, rule := range rules.All() {
		for _, pass := range r.passes {
			if rule.Review == nil || pass.Single != nil || pass.Config.File == "" {
				continue
			}
			findings, err := rule.Review(ctx, pass)
			if err != nil {
				return filtered{}, err
			}
			found.reported = append(found.reported, stamp(findings, rule, &config.Rule{})...)
		}
	}
	found.reported = withoutRepeats(found.reported)
	r.fingerprint(found.reported)
	return found, nil
}

// applyAll does the part of every rule's work that needs types, or the other part.
func (r *run) applyAll(ctx context.Context, typed bool) ([]rules.Finding, error) {
	if typed && r.main.Fast {
		return nil, nil
	}
	var all []rules.Finding
	for _, rule := range rules.All() {
		passes := r.passes
		if rule.Always {
			passes = []*rules.Pass{r.main}
		}
		for _, pass := range passes {
			for _, entry := range entriesOf(pass, rule) {
				findings, err := apply(ctx, pass, rule, entry, typed)
				if err != nil {
					return nil, err
				}
				all = append(all, stamp(slices.DeleteFunc(findings, pass.IsExcluded), rule, entry)...)
			}
		}
	}
	return all, nil
}

// entriesOf returns a config's entries of a rule, or an empty one if the rule is always on.
func entriesOf(pass *rules.Pass, rule *rules.Rule) []*config.Rule {
	if rule.Always {
		return []*config.Rule{{}}
	}
	var entries []*config.Rule
	for i := range pass.Config.Rules {
		if entry := &pass.Config.Rules[i]; string(entry.Kind) == rule.ID {
			entries = append(entries, entry)
		}
	}
	return entries
}

func apply(ctx context.Context, pass *rules.Pass, rule *rules.Rule, entry *config.Rule, typed bool) (findings []rules.Finding, err error) {
	switch {
	case typed != (rule.NeedsTypes || usesTypes(entry)):
	case pass.Single == nil && rule.Project != nil:
		findings, err = rule.Project(ctx, pass, entry)
	case pass.Single != nil && rule.Package != nil && pass.Judges(pass.Single.Source):
		findings, err = rule.Package(pass, entry)
	}
	if err != nil || typed || rule.Imports == nil {
		return findings, err
	}
	g, err := pass.ImportGraph(ctx, entry)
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

// weighChains adds the symbols to the steps of a pass's findings about imports.
// If brief, it does so only for chains of more than one.
func weighChains(pass *rules.Pass, findings []rules.Finding, brief bool) {
	chains := slices.DeleteFunc(slices.Clone(findings), func(f rules.Finding) bool {
		return !f.IsChain() || f.Config.File != pass.Config.File || brief && len(f.Path) == 1
	})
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
	g := pass.Imports.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool {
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
