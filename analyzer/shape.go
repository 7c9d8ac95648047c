package analyzer

import (
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/scc"
)

// A Shape is a graph with its strong components found.
type Shape struct {
	graph   *callgraph.Graph
	compact *scc.Graph
	strong  scc.Components    // as the algorithm found them
	units   *scc.Condensation // numbered in build order
	members [][]int32         // of each unit
}

// NewShape finds the strong components of g. No result depends on the algorithm.
func NewShape(g *callgraph.Graph, algorithm scc.Algorithm) *Shape {
	s := &Shape{graph: g, compact: g.Compact()}
	s.strong = s.compact.Strong(algorithm)
	s.units = s.compact.Condense(s.strong)
	s.members = s.units.Members()
	return s
}

// Verify has an independent checker confirm the strong components.
func (s *Shape) Verify() error { return s.compact.Verify(s.compact.Certify(s.strong)) }

// Cycles returns every cycle with its cheapest cut: the certain before the
// possible, and the largest first.
func (s *Shape) Cycles() []Cycle {
	found := cycles.Among(s.graph, s.compact, s.strong)
	if s.graph.Level == callgraph.LevelFunc {
		for i := range found {
			found[i].PlaceGuards()
		}
	}
	return publicCycles(found)
}

// Layers returns the layer and the weak component of every node.
func (s *Shape) Layers() Layering {
	return Layering{Layers: s.layers(), Weak: s.nameAll(s.units.Weak().Members())}
}

// Order returns the build order: by layer, then by name.
func (s *Shape) Order() BuildOrder {
	order := BuildOrder{Stages: s.layers()}
	for _, unit := range slices.Backward(s.units.LongestChain()) {
		order.CriticalPath = append(order.CriticalPath, s.name(s.members[unit]))
	}
	return order
}

// Components returns the components of every kind.
func (s *Shape) Components() Decomposition {
	blocks := s.compact.Biconnected()
	d := Decomposition{
		Strong:      slices.Concat(s.layers()...),
		Weak:        s.nameAll(s.units.Weak().Members()),
		Connected:   s.nameAll(s.compact.Connected().Members()),
		Biconnected: s.nameAll(slices.SortedFunc(slices.Values(blocks.Members), slices.Compare)),
		CutNodes:    s.name(blocks.CutVertices),
	}
	for _, bridge := range blocks.Bridges {
		d.Bridges = append(d.Bridges, [2]string(s.name([]int32{bridge.From, bridge.To})))
	}
	return d
}

func (s *Shape) layers() [][]Unit {
	var layers [][]Unit
	for unit, layer := range s.units.Layer {
		if int(layer) == len(layers) {
			layers = append(layers, nil)
		}
		layers[layer] = append(layers[layer], s.name(s.members[unit]))
	}
	return layers
}

func (s *Shape) name(vertices []int32) []string {
	names := make([]string, len(vertices))
	for i, v := range vertices {
		names[i] = s.graph.Nodes[v].Name
	}
	return names
}

func (s *Shape) nameAll(sets [][]int32) [][]string {
	names := make([][]string, len(sets))
	for i, set := range sets {
		names[i] = s.name(set)
	}
	return names
}
