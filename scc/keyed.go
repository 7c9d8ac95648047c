package scc

// Build returns the graph of roots and of all that they reach, for vertices of
// any comparable type. Vertex v of the graph is keys[v]: the distinct roots
// come first, in order, and then the others as they are met. Build calls
// successors once for each key, and does not keep the slice that it returns.
//
// To take in the whole of a map, give all its keys as roots.
func Build[K comparable](roots []K, successors func(K) []K) (g *Graph, keys []K) {
	vertices := make(map[K]int32, len(roots))
	vertex := func(key K) int32 {
		v, ok := vertices[key]
		if !ok {
			v = int32(len(keys))
			vertices[key] = v
			keys = append(keys, key)
		}
		return v
	}
	for _, root := range roots {
		vertex(root)
	}
	g = &Graph{offsets: []int32{0}}
	for len(g.offsets) <= len(keys) { // some key has no arcs yet
		for _, key := range successors(keys[g.Len()]) {
			g.targets = append(g.targets, vertex(key))
		}
		if err := checkSize(len(keys), len(g.targets)); err != nil {
			panic(err)
		}
		g.offsets = append(g.offsets, int32(len(g.targets)))
	}
	return g, keys
}

// Find returns the strong components of the graph that [Build] makes. Each
// comes after all those that it has an arc to, and lists its members in the
// order of Build's keys.
func Find[K comparable](roots []K, successors func(K) []K) [][]K {
	g, keys := Build(roots, successors)
	var components [][]K
	for _, members := range g.Condense(g.Strong(Default)).Members() {
		component := make([]K, len(members))
		for i, v := range members {
			component[i] = keys[v]
		}
		components = append(components, component)
	}
	return components
}
