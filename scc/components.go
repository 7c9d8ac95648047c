package scc

// Components is a split of a graph's vertices into sets numbered from 0.
type Components struct {
	Of    []int32 // Of[v] is the component of vertex v
	Count int     // the number of components
}

// Members returns the vertices of each component, in increasing order.
func (c Components) Members() [][]int32 {
	offsets, vertices := c.grouped()
	members := make([][]int32, c.Count)
	for i := range members {
		members[i] = vertices[offsets[i]:offsets[i+1]:offsets[i+1]]
	}
	return members
}

// grouped returns the vertices sorted by component, and where each component starts.
func (c Components) grouped() (offsets, vertices []int32) {
	return groupIndexes(c.Count, len(c.Of), func(v int32) int32 { return c.Of[v] })
}
