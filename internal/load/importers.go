package load

import (
	"context"
	"path"
	"slices"
	"sync"
)

// Importers returns the dependencies that lead back into the project: for each
// package, those that the project imports and that reach it through other
// dependencies alone.
func (p *Project) Importers(ctx context.Context, store Store) (map[*Package][]*Package, error) {
	key := p.waysBackKey("importers")
	known := p.recall(store, key)
	if p.driver == nil && !p.knows(known, func(File) bool { return true }) {
		deep, err := p.withFewDownloads(ctx)
		if err != nil {
			return nil, err
		}
		found := p.waysBackIn(deep)
		p.remember(store, key, found)
		known = found.To
	}
	importers := map[*Package][]*Package{}
	for _, dependency := range p.packages {
		for _, target := range known[dependency.Path] {
			for _, pkg := range p.byPath[target] {
				importers[pkg] = append(importers[pkg], dependency)
			}
		}
	}
	return importers, nil
}

// withFewDownloads reads the dependencies that are on disk. Of the others, it
// downloads those whose go.mod files lead to one of the project's modules.
func (p *Project) withFewDownloads(ctx context.Context) (*Project, error) {
	onDisk := DependencyOptions{ExternalTests: true, Offline: true}
	deep, err := p.WithDependencies(ctx, onDisk)
	if err != nil {
		return nil, err
	}
	requirers := sync.OnceValue(func() map[string]bool { return p.requirers(ctx) })
	mayLeadBack := func(pkg *Package) bool {
		for prefix := pkg.Path; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
			if requirers()[prefix] {
				return true
			}
		}
		return false
	}
	if !slices.ContainsFunc(deep.packages, func(pkg *Package) bool { return pkg.missing != nil && mayLeadBack(pkg) }) {
		return deep, nil
	}
	// This reading fetches them, and the next takes all that is then on disk.
	fetching := DependencyOptions{ExternalTests: true, Follow: func(pkg *Package, _ bool) bool { return pkg.Dir != "" || mayLeadBack(pkg) }}
	if _, err := p.WithDependencies(ctx, fetching); err != nil {
		return nil, err
	}
	return p.WithDependencies(ctx, onDisk)
}

// requirers returns the paths of the other modules that require one of the
// project's, directly or not.
func (p *Project) requirers(ctx context.Context) map[string]bool {
	requiredBy := map[string][]string{}
	for _, batch := range p.Batches() {
		edges, _ := p.ModuleGraph(ctx, batch.Dir) // if go.mod files cannot be had, neither can the code
		for _, e := range edges {
			if e[0].Version != "" {
				requiredBy[e[1].Path] = append(requiredBy[e[1].Path], e[0].Path)
			}
		}
	}
	var direct []string
	for _, m := range p.Modules() {
		direct = append(direct, requiredBy[m.Path]...)
	}
	return reach(direct, func(modulePath string) []string { return requiredBy[modulePath] })
}
