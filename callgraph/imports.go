package callgraph

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// Imports returns the package graph of the whole project, whatever the scope,
// with the files of every build and of tests; each [Site] says which it is
// from. What the project imports from outside is there too, as nodes that
// have edges of their own only if they were read.
func (p *Project) Imports() *Graph {
	return p.importGraph(func(*load.Package, load.File) bool { return true })
}

var siteKinds = [...]Kind{load.Source: KindImport, load.Test: KindTestImport, load.ExternalTest: KindExternalTest}

// importGraph returns the graph of the chosen files. Its node i is package i.
func (p *Project) importGraph(chosen func(*load.Package, load.File) bool) *Graph {
	packages := p.loaded().Packages()
	g := &Graph{Level: LevelPackage, Nodes: make([]Node, len(packages)), project: p}
	index := make(map[*load.Package]int, len(packages))
	imports := 0
	for i, pkg := range packages {
		g.Nodes[i] = packageNode(pkg)
		index[pkg] = i
		for _, f := range pkg.Files {
			imports += len(f.Imports)
		}
	}
	g.Skipped = p.projectSkips()
	// A site is large, so a package's sites stay in found while their targets are sorted.
	type target struct{ node, site int }
	var found []Site
	var targets []target
	sites := make([]Site, 0, imports) // the edges share it
	for from, pkg := range packages {
		found = found[:0]
		targets = targets[:0]
		for _, f := range pkg.Files {
			if !chosen(pkg, f) {
				continue
			}
			if f.Problem != nil {
				g.Skipped = append(g.Skipped, skipOf(*f.Problem))
			}
			site := Site{Kind: siteKinds[f.Kind], Importer: pkg.ID}
			if f.Constraint != nil {
				site.Constraint = f.Constraint.String()
			}
			for _, spec := range f.Imports {
				if f.Kind != load.ExternalTest || spec.Package != pkg {
					site.Position = Position{f.Path, spec.Line, spec.Column}
					site.Imported = spec.Package.ID
					targets = append(targets, target{index[spec.Package], len(found)})
					found = append(found, site)
				}
			}
		}
		slices.SortFunc(targets, func(a, b target) int {
			if a.node != b.node {
				return a.node - b.node
			}
			return compareSites(found[a.site], found[b.site])
		})
		start := len(sites)
		for i, t := range targets {
			sites = append(sites, found[t.site])
			if i+1 == len(targets) || targets[i+1].node != t.node {
				g.Edges = append(g.Edges, Edge{From: from, To: t.node, Sites: slices.Clip(sites[start:])})
				start = len(sites)
			}
		}
	}
	g.Skipped = slices.Compact(g.Skipped) // a package's files can share a problem
	return g
}

func packageNode(pkg *load.Package) Node {
	n := Node{Name: pkg.ID, Origin: OriginExternal, Package: pkg.Path, Dir: pkg.Dir}
	if pkg.Own {
		n.Origin = OriginProject
	} else if pkg.Standard {
		n.Origin = OriginStandard
	}
	if pkg.Module != nil {
		n.Module = pkg.Module.ID
	}
	return n
}

// projectSkips returns the skips that belong to no one Go file.
func (p *Project) projectSkips() []Skip {
	var skips []Skip
	for _, problem := range p.loaded().Problems() {
		skips = append(skips, skipOf(problem))
	}
	return skips
}

func skipOf(p load.Problem) Skip {
	return Skip{Position: Position{p.File, p.Line, p.Column}, Package: p.Package, Cause: p.Cause}
}

// hostImports returns the package graph that [Project.Graph] describes.
func (p *Project) hostImports() *Graph {
	loaded := p.loaded()
	packages := loaded.Packages()
	opts := loaded.Options()
	inBuild := func(pkg *load.Package, f load.File) bool {
		return loaded.HostOf(pkg.Module).Holds(f.Constraint) && (f.Kind == load.Source || opts.Tests && pkg.InScope)
	}
	g := p.importGraph(inBuild)
	compact := g.Compact()
	strong := compact.Strong(scc.Tarjan)
	var scope []int32
	touched := make([]bool, strong.Count)
	for i, pkg := range packages {
		if pkg.InScope && pkg.In(loaded.HostOf(pkg.Module)) {
			scope = append(scope, int32(i))
			touched[strong.Of[i]] = true
		}
	}
	// Only what the scope reaches can change its graph.
	shown := map[string]bool{}
	g.Skipped = p.projectSkips()
	if len(scope) > 0 {
		for _, i := range slices.Sorted(compact.QuickSearch(scope...)) {
			pkg := packages[i]
			shown[pkg.ID] = !pkg.Excluded && (opts.Deps || touched[strong.Of[i]])
			for _, f := range pkg.Files {
				if f.Problem != nil && inBuild(pkg, f) {
					g.Skipped = append(g.Skipped, skipOf(*f.Problem))
				}
			}
		}
	}
	g.Skipped = slices.Compact(g.Skipped)
	return g.Filter(func(n Node) bool { return shown[n.Name] }, nil)
}

// withoutPublishedCycles drops the imports that only seem to close a cycle,
// because they lead to a published version of a module and not to the copy in
// the project.
func (g *Graph) withoutPublishedCycles() *Graph {
	together := g.project.loaded().BuiltTogether()
	if together == nil {
		return g
	}
	strong := g.Compact().Strong(scc.Tarjan)
	return g.Filter(nil, func(e Edge, _ Site) bool {
		from, to := g.Nodes[e.From].Module, g.Nodes[e.To].Module
		if strong.Of[e.From] != strong.Of[e.To] || from == to {
			return true
		}
		for _, modules := range together {
			if modules[from] && modules[to] {
				return true
			}
		}
		return false
	})
}

// splitExternalTests gives each package p_test a node of its own.
func (g *Graph) splitExternalTests() *Graph {
	loaded := g.project.loaded()
	if !loaded.Options().Tests {
		return g
	}
	inner := g.Filter(nil, func(_ Edge, s Site) bool { return s.Kind != KindExternalTest })
	nodes, edges := inner.Nodes, inner.Edges
	for _, n := range g.Nodes {
		pkg := loaded.Package(n.Name)
		test := -1
		for _, f := range pkg.Files {
			if f.Kind != load.ExternalTest || !pkg.InScope || !loaded.HostOf(pkg.Module).Holds(f.Constraint) {
				continue
			}
			if test < 0 {
				n.Name += "_test"
				test = len(nodes)
				nodes = append(nodes, n)
			}
			for _, spec := range f.Imports {
				if to, ok := g.Lookup(spec.Package.ID); ok {
					site := Site{Kind: KindExternalTest, Importer: pkg.ID, Imported: spec.Package.ID}
					site.Position = Position{f.Path, spec.Line, spec.Column}
					edges = append(edges, Edge{From: test, To: to, Sites: []Site{site}})
				}
			}
		}
	}
	return g.derive(LevelPackage, nodes, edges)
}

// derive returns a new graph of the same project.
func (g *Graph) derive(level Level, nodes []Node, edges []Edge) *Graph {
	out := New(level, nodes, edges)
	out.Skipped = g.Skipped
	out.project = g.project
	return out
}
