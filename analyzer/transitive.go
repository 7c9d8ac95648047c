package analyzer

import (
	"context"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// leavesProject reports whether an entry follows chains into dependencies.
func (r *run) leavesProject(entry *config.Rule) bool {
	if !entry.Transitive {
		return false
	}
	var modules []string
	for _, m := range r.project.Modules() {
		modules = append(modules, m.Path)
	}
	return entry.To.MayMatchOutside(modules)
}

// loadDependencies reads the project again, together with the dependencies
// through which a transitive entry may find a chain.
func (r *run) loadDependencies(ctx context.Context) (*importGraph, error) {
	entries := slices.DeleteFunc(slices.Clone(r.config.Rules), func(entry config.Rule) bool { return !r.leavesProject(&entry) })
	opts := r.project.Options()
	opts.Deps, opts.AllBuilds = true, true
	opts.Tests = slices.ContainsFunc(entries, func(entry config.Rule) bool { return entry.Tests })
	opts.Follow = func(pkg *load.Package, start bool) bool {
		n := nodeOf(pkg)
		// A chain ends at a forbidden package, which need not even be downloaded.
		return slices.ContainsFunc(entries, func(entry config.Rule) bool {
			return start && entry.From.Match(n) || !start && !entry.To.Match(n)
		})
	}
	p, err := load.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	imports := load.Hold(new(callgraph.Project), p).Imports()
	r.importSkipped = append(r.importSkipped, imports.Skipped...)
	return r.prepare(p, imports), nil
}
