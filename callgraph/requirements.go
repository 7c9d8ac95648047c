package callgraph

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
)

// requirements returns the graph of the modules in scope and of all that their
// go.mod files require, directly or not, with versions dropped.
func (p *Project) requirements(ctx context.Context) (*Graph, error) {
	loaded := p.loaded()
	imports := p.hostImports().Filter(func(n Node) bool { return loaded.Package(n.Name).InScope }, nil).Lift(LevelModule)
	nodes, edges := slices.Clone(imports.Nodes), slices.Clone(imports.Edges)
	own := map[string]*load.Module{}
	for _, m := range loaded.Modules() {
		own[m.Path] = m
	}
	node := func(path string) int {
		n := Node{Name: path, Origin: OriginExternal, Package: path, Module: path}
		if m := own[path]; m != nil {
			n = Node{Name: m.ID, Origin: OriginProject, Package: path, Module: m.ID, Dir: m.Dir}
		}
		nodes = append(nodes, n)
		return len(nodes) - 1
	}
	for _, batch := range loaded.Batches() {
		if m := batch.Packages[0].Module; m != nil && m.Own {
			own[m.Path] = m // of several with one path, this is the main module now
		} else if len(own) == 0 {
			continue
		}
		required, err := loaded.ModuleGraph(ctx, batch.Dir)
		if err != nil {
			return nil, fmt.Errorf("go mod graph: %w", err)
		}
		for _, pair := range required {
			from, to := pair[0], pair[1]
			e := Edge{From: node(from.Path), To: node(to.Path)}
			if from.Version == "" { // a main module
				e.Sites = requireSites(own[from.Path], to.Path)
			}
			if nodes[e.From].Name != nodes[e.To].Name {
				edges = append(edges, e)
			}
		}
	}
	return imports.derive(LevelModule, nodes, edges).reachableFrom(imports.Nodes), nil
}

// requireSites returns the line on which a module of the project requires another.
func requireSites(m *load.Module, required string) []Site {
	if m != nil {
		for _, r := range m.Requires {
			if r.Path == required {
				return []Site{{Position: Position{File: m.File, Line: r.Line}, Kind: KindRequire}}
			}
		}
	}
	return nil
}

func (g *Graph) reachableFrom(roots []Node) *Graph {
	starts := make([]int32, len(roots))
	for i, n := range roots {
		v, _ := g.Lookup(n.Name)
		starts[i] = int32(v)
	}
	reached := map[string]bool{}
	for v := range g.Compact().QuickSearch(starts...) {
		reached[g.Nodes[v].Name] = true
	}
	return g.Filter(func(n Node) bool { return reached[n.Name] }, nil)
}
