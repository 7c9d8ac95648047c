package rules

import (
	"context"
	"slices"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// ImportGraph returns the graph on which [Rule.Imports] judges an entry.
func (p *Pass) ImportGraph(ctx context.Context, entry *config.Rule) (_ *ImportGraph, err error) {
	if p.Single == nil && p.LeavesProject(entry) {
		if p.withDependencies == nil {
			if p.withDependencies, err = p.loadDependencies(ctx); err != nil {
				return nil, err
			}
		}
		return p.withDependencies.seenBy(entry), nil
	}
	if p.direct == nil {
		p.direct = p.newImportGraph(p.Project, p.Imports)
	}
	return p.direct.seenBy(entry), nil
}

// LeavesProject reports whether an entry follows chains into dependencies.
func (p *Pass) LeavesProject(entry *config.Rule) bool {
	if !entry.Transitive {
		return false
	}
	if p.Single != nil {
		return entry.To.MayMatchOutside([]string{p.Single.Source.Module.Path})
	}
	var modules []string
	for _, m := range p.Project.Modules() {
		modules = append(modules, m.Path)
	}
	return entry.To.MayMatchOutside(modules)
}

// loadDependencies reads the project again, together with the dependencies
// through which a transitive entry may find a chain.
func (p *Pass) loadDependencies(ctx context.Context) (*ImportGraph, error) {
	entries := slices.DeleteFunc(slices.Clone(p.Config.Rules), func(entry config.Rule) bool { return !p.LeavesProject(&entry) })
	opts := p.Project.Options()
	opts.Deps = true
	opts.AllBuilds = true
	opts.Tests = slices.ContainsFunc(entries, func(entry config.Rule) bool { return entry.Tests })
	opts.Follow = func(pkg *load.Package, start bool) bool {
		n := NodeOf(pkg)
		// A chain ends at a forbidden package, which need not even be downloaded.
		return slices.ContainsFunc(entries, func(entry config.Rule) bool {
			return start && entry.From.MayMatch(n) && p.Judges(pkg) || !start && !entry.To.Match(n)
		})
	}
	project, err := load.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	imports := Graphs(project).Imports()
	p.ImportSkips = append(p.ImportSkips, imports.Skipped...)
	return p.newImportGraph(project, imports), nil
}
