package check

import (
	"context"
	"slices"

	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// passes returns the pass of the rules that are always on, and one for each
// config. The error holds the mistakes of every config.
func (p *Project) passes(ctx context.Context) (main *rules.Pass, passes []*rules.Pass, err error) {
	configs, faults := p.Configs()
	if p, err = p.forRules(ctx, configs); err != nil {
		return nil, nil, err
	}
	main = &rules.Pass{Code: rules.NewCode(p.Code, p.imports(), p.Fast), Tree: p.Tree, IsWhole: isAllInScope(p.Code)}
	for _, c := range configs {
		code, err := p.codeFor(ctx, c, main)
		if err != nil {
			return nil, nil, config.Join(faults, err)
		}
		isWhole := isAllInScope(code.Project) && load.Within(code.Project.Root(), c.Dir)
		passes = append(passes, &rules.Pass{Code: code, Config: c, Tree: p.Tree, IsWhole: isWhole})
		if c.File != "" && !p.isOther && knowsAllPackages(code.Project) {
			faults = config.Join(faults, c.VerifyIn(code.Project, code.Imports.Nodes).Err())
		}
	}
	return main, passes, faults
}

// forRules returns the project as the rules need it: without dependencies, and
// with the types of tests only if an entry asks for them. That is nearly always p.
func (p *Project) forRules(ctx context.Context, configs []*config.Config) (*Project, error) {
	needsTests := slices.ContainsFunc(configs, func(c *config.Config) bool {
		return slices.ContainsFunc(c.Rules, func(entry config.Rule) bool { return entry.Tests && entry.NeedsTypes() })
	})
	opts := p.Code.Options()
	if !opts.Deps && (p.Fast || opts.Tests == needsTests) {
		return p, nil
	}
	opts.Deps = false
	opts.Tests = needsTests
	code, err := load.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	other := *p
	other.setCode(code)
	return &other, nil
}

// codeFor returns the code as a run in a config's own folder would see it, so that
// its verdicts are the same from everywhere. That is the code of main, unless the
// config has another root, or one below it excludes what is still its own to judge.
func (p *Project) codeFor(ctx context.Context, c *config.Config, main *rules.Pass) (*rules.Code, error) {
	hidesPackages := func(inner *config.Config) bool { return inner.IsBelow(c) && inner.Exclude != nil }
	var project *load.Project
	var err error
	switch {
	case c.File == "":
		return main.Code, nil
	case p.RootOf(c) != p.Root:
		if project, err = p.Code.From(ctx, c.Dir, p.Excludes(c)); err == nil {
			p.copyScope(project)
		}
	case slices.ContainsFunc(p.Known(), hidesPackages):
		opts := p.Code.Options()
		opts.Exclude = p.Excludes(c)
		project, err = load.Open(ctx, opts)
	default:
		return main.Code, nil
	}
	if err != nil {
		return nil, err
	}
	return rules.NewCode(project, rules.Graphs(project).Imports(), p.Fast), nil
}

// copyScope narrows the scope of another project to the packages that were asked for.
func (p *Project) copyScope(other *load.Project) {
	inScope := map[string]bool{}
	for _, pkg := range p.Code.Packages() {
		inScope[pkg.Dir] = pkg.InScope
	}
	asksForAll := len(p.Code.Options().Patterns) == 0
	for _, pkg := range other.Packages() {
		pkg.InScope = pkg.InScope && (inScope[pkg.Dir] || asksForAll && load.Within(p.Root, pkg.Dir))
	}
}

// knowsAllPackages is false without modules, where only the packages that were asked for are known.
func knowsAllPackages(code *load.Project) bool {
	return len(code.Modules()) > 0 || len(code.Options().Patterns) == 0
}

func isAllInScope(code *load.Project) bool {
	isLeftOut := func(pkg *load.Package) bool { return pkg.Own && !pkg.Excluded && !pkg.InScope }
	return knowsAllPackages(code) && !slices.ContainsFunc(code.Packages(), isLeftOut)
}
