package scc

// A Condensation is a graph with each strong component shrunk to one vertex.
//
// Its components are numbered by layer, and within a layer by their lowest
// vertex. So 0, 1, 2 ... is a topological order, successors first, and nothing
// in a Condensation depends on the algorithm that found the components.
type Condensation struct {
	Components

	// DAG has a vertex for each component, and one arc wherever the graph has
	// any from one component to another. Successors are in increasing order.
	DAG *Graph

	// Layer[c] is 0 if component c has no successors, and otherwise one more
	// than the highest layer among them.
	Layer []int32
}

// Condense returns the condensation of g, given the result of [Graph.Strong].
func (g *Graph) Condense(strong Components) *Condensation {
	layer := g.layers(strong)
	_, order := group(strong.Count, func(yield func(layer, component int32) bool) {
		seen := make([]bool, strong.Count)
		for _, component := range strong.Of {
			if !seen[component] && !yield(layer[component], component) {
				return
			}
			seen[component] = true
		}
	})
	c := &Condensation{
		Components: Components{make([]int32, g.Len()), strong.Count},
		Layer:      make([]int32, strong.Count),
	}
	renumbered := make([]int32, strong.Count)
	for i, component := range order {
		renumbered[component] = int32(i)
		c.Layer[i] = layer[component]
	}
	for v, component := range strong.Of {
		c.Of[v] = renumbered[component]
	}
	c.DAG = simple(c.Count, func(yield func(from, to int32) bool) {
		for _, a := range g.Arcs() {
			if !yield(c.Of[a.From], c.Of[a.To]) {
				return
			}
		}
	})
	return c
}

// layers returns the layer of each strong component.
func (g *Graph) layers(strong Components) []int32 {
	layer := make([]int32, strong.Count)
	_, vertices := strong.grouped()
	for _, v := range vertices {
		from := strong.Of[v]
		for _, w := range g.Successors(v) {
			if to := strong.Of[w]; to != from {
				layer[from] = max(layer[from], layer[to]+1)
			}
		}
	}
	return layer
}

// LongestChain returns the components on a longest path of the DAG, from the
// top layer down to layer 0. Each tie goes to the lowest component.
func (c *Condensation) LongestChain() []int32 {
	if c.Count == 0 {
		return nil
	}
	top := int32(c.Count - 1)
	for top > 0 && c.Layer[top-1] == c.Layer[top] {
		top--
	}
	chain := []int32{top}
	for at := top; c.Layer[at] > 0; chain = append(chain, at) {
		for _, next := range c.DAG.Successors(at) {
			if c.Layer[next] == c.Layer[at]-1 {
				at = next
				break
			}
		}
	}
	return chain
}

// Reduction returns the transitive reduction of the DAG: the arcs that no
// longer path implies. For n components and m arcs it takes O(nm/64) time, in
// O(n+m) space.
func (c *Condensation) Reduction() *Graph {
	const width = 64
	dag := c.DAG
	implied := make([]bool, dag.NumArcs())
	// Each round decides the arcs into one block of components.
	below := make([]uint64, c.Count) // the members of the block that a component reaches
	for base := int32(0); base < dag.n(); base += width {
		for v := base; v < dag.n(); v++ {
			var far, near uint64
			// Highest first: only a higher successor can reach a lower one.
			for a := dag.offsets[v+1] - 1; a >= dag.offsets[v] && dag.targets[a] >= base; a-- {
				w := dag.targets[a]
				if w-base < width {
					implied[a] = far>>(w-base)&1 == 1
					near |= 1 << (w - base)
				}
				far |= below[w]
			}
			below[v] = far | near
		}
	}
	return dag.without(implied)
}

// without returns g less the arcs that drop marks.
func (g *Graph) without(drop []bool) *Graph {
	rest := &Graph{make([]int32, g.Len()+1), make([]int32, 0, g.NumArcs())}
	for v := range g.n() {
		for a := g.offsets[v]; a < g.offsets[v+1]; a++ {
			if !drop[a] {
				rest.targets = append(rest.targets, g.targets[a])
			}
		}
		rest.offsets[v+1] = int32(len(rest.targets))
	}
	return rest
}
