package starter

import (
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/scc"
)

// costOfImport is what it takes to remove an import, in symbols, beyond the
// symbols that it is for. So a part that many packages use a little stands low.
const costOfImport = 5

// cut returns the arcs that are cheapest to remove so that no cycle is left, the cheapest first.
func (d *division) cut(g partGraph) []int32 {
	strong := g.Strong(scc.Default)
	var tangled []int
	for a, arc := range g.Arcs() {
		if strong.Of[arc.From] == strong.Of[arc.To] {
			tangled = append(tangled, g.imports[a]...)
		}
	}
	d.packages.Weigh(tangled)
	costs := make([]int, g.NumArcs())
	for a, imports := range g.imports {
		for _, e := range imports {
			costs[a] += costOfImport + d.packages.Edges[e].Weight()
		}
	}
	return slices.SortedStableFunc(slices.Values(g.Cut(costs).Arcs), func(a, b int32) int { return costs[a] - costs[b] })
}

// without returns all arcs but some.
func (g partGraph) without(cut []int32) []scc.Arc {
	var kept []scc.Arc
	for a, arc := range g.Arcs() {
		if !slices.Contains(cut, a) {
			kept = append(kept, arc)
		}
	}
	return kept
}

// addLayers adds the layers rule, and returns the imports that are its exceptions.
func (d *division) addLayers(p *Proposal, g partGraph) (upward []callgraph.Edge) {
	rule := draft.Rule{Kind: config.Layers, Comment: []string{
		"Today's layers, top first. A group may depend on those below it, but not on those beside or above it. " +
			"Add `exhaustive: true` to have every new folder placed here.",
	}}
	cut := d.cut(g)
	for _, tangle := range g.Condense(g.Strong(scc.Default)).Members() {
		if len(tangle) == 1 {
			continue
		}
		var names []string
		for _, v := range tangle {
			names = append(names, g.parts[v].name)
		}
		slices.Sort(names)
		p.Tangles = append(p.Tangles, names)
		heading := []string{"Tangled: " + draft.Enumerate(names) + " depend on each other. Removing these upward imports parts them."}
		for _, a := range cut {
			var imports []callgraph.Edge
			for _, e := range g.imports[a] {
				imports = append(imports, d.packages.Edges[e])
			}
			if !slices.Contains(tangle, g.vertex[d.homes[imports[0].From].owner()]) {
				continue
			}
			exceptions := d.exceptions(imports)
			exceptions[0].Comment = append(heading, d.describe(imports))
			heading = nil
			rule.Except = append(rule.Except, exceptions...)
			upward = append(upward, imports...)
		}
	}
	arcs := g.without(cut)
	rule.Layers = arrange(arcs, d.roles(g, scc.New(g.Len(), arcs)), func(v int32) string { return g.parts[v].name })
	p.Rules = append(p.Rules, rule)
	p.Layers = len(rule.Layers)
	p.Imports = len(upward)
	return upward
}

// exceptions names packages and not their groups, so that the tangle cannot grow.
func (d *division) exceptions(imports []callgraph.Edge) []draft.Exception {
	pairs := make([][2]string, len(imports))
	for i, e := range imports {
		pairs[i] = [2]string{draft.Folder(d.homes[e.From].path), draft.Folder(d.homes[e.To].path)}
	}
	return draft.Exceptions(pairs)
}

// describe says what the imports from one part to another are for.
func (d *division) describe(imports []callgraph.Edge) string {
	text := d.homes[imports[0].From].owner().name + " -> " + d.homes[imports[0].To].owner().name
	var names []string
	for _, e := range imports {
		for _, symbol := range e.Symbols {
			names = append(names, d.homes[e.To].pkg.Name+"."+symbol.Name)
		}
	}
	if len(names) == 0 {
		return text
	}
	slices.Sort(names)
	return text + " uses " + draft.EnumerateFirst(slices.Compact(names), 2)
}
