package starter

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// roles returns the role of each part, where the imports bear its name out.
// acyclic is g without the cut.
func (d *division) roles(g partGraph, acyclic *scc.Graph) []role {
	hasProgram := map[*part]bool{}
	doesIO := map[*part]bool{}
	for v, home := range d.homes {
		hasProgram[home.owner()] = hasProgram[home.owner()] || !isLibrary(home.pkg)
		doesIO[home.owner()] = doesIO[home.owner()] || d.usesNetwork(d.packages.Nodes[v].Name)
	}
	named := make([]role, g.Len())
	for v, p := range g.parts {
		named[v] = roleOf(p.base())
		if p.family != nil && (p.isMixed() || named[v] == plain) {
			named[v] = outer
		}
	}
	isSupport := func(v int32) bool { return named[v] == support }
	importers := g.Reverse()
	roles := slices.Clone(named)
	for v, p := range g.parts {
		// Whatever it depends on would go down with it.
		isBasic := true
		for below := range reached(acyclic, acyclic.Successors(int32(v))...) {
			isLeaf := !slices.ContainsFunc(acyclic.Successors(below), func(w int32) bool { return !isSupport(w) })
			isBasic = isBasic && (isSupport(below) || named[below] == plain && isLeaf)
		}
		switch users := len(importers.Successors(int32(v))); {
		case users == 0 && (hasProgram[p] || named[v] == harness):
			roles[v] = harness
		case named[v] == harness, named[v] == support && !isBasic:
			roles[v] = plain
		case named[v] == plain && isBasic && users > 1 && !doesIO[p]:
			roles[v] = helper
		}
	}
	return roles
}

// usesNetwork reports whether a package talks to servers or databases itself.
func (d *division) usesNetwork(name string) bool {
	return slices.ContainsFunc(d.project.Package(name).Files, func(f load.File) bool {
		return f.Kind == load.Source && slices.ContainsFunc(f.Imports, func(spec load.Import) bool {
			return slices.Contains([]string{"net", "net/http", "net/smtp", "database/sql"}, spec.Path)
		})
	})
}

// arrange returns the layers of an acyclic graph, top first. A vertex stands above
// what it imports, and above what its role stands above unless imports forbid that.
// The harnesses that nothing imports go to the top, however little they use today.
func arrange(imports []scc.Arc, roles []role, name func(int32) string) [][]string {
	arcs := slices.Clone(imports)
	for low, lowRole := range roles {
		below := reached(scc.New(len(roles), arcs), int32(low))
		for high, highRole := range roles {
			if highRole.standsAbove(lowRole) && !below[int32(high)] {
				arcs = append(arcs, scc.Arc{From: int32(high), To: int32(low)})
			}
		}
	}
	isTop := func(v int32) bool {
		return roles[v] == harness && !slices.ContainsFunc(imports, func(arc scc.Arc) bool { return arc.To == v })
	}
	layers := [][]string{nil}
	for _, layer := range slices.Backward(layersOf(scc.New(len(roles), arcs))) {
		var names []string
		for _, v := range slices.Concat(layer...) {
			if isTop(v) {
				layers[0] = append(layers[0], name(v))
			} else {
				names = append(names, name(v))
			}
		}
		layers = append(layers, names)
	}
	for _, names := range layers {
		slices.Sort(names)
	}
	return slices.DeleteFunc(layers, func(names []string) bool { return names == nil })
}

// layersOf returns the strong components of g by layer, lowest first.
func layersOf(g *scc.Graph) [][][]int32 {
	c := g.Condense(g.Strong(scc.Default))
	var layers [][][]int32
	members := c.Members()
	for component, layer := range c.Layer {
		for int(layer) >= len(layers) {
			layers = append(layers, nil)
		}
		layers[layer] = append(layers[layer], members[component])
	}
	return layers
}
