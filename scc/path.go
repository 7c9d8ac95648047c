package scc

import "slices"

// ShortestPath returns the vertices of a path with the fewest arcs between two
// vertices, both ends included, or nil if there is none. Each tie goes to the
// lowest next vertex. The path from a vertex to itself is that vertex alone.
func (g *Graph) ShortestPath(from, to int32) []int32 {
	_, _ = g.Successors(from), g.Successors(to) // panic if either is no vertex
	if from == to {
		return []int32{from}
	}
	return g.shortestWalk(from, to)
}

// ShortestCycle returns the vertices of a cycle through v with the fewest arcs,
// starting and ending with v, or nil if there is none. Each tie goes to the
// lowest next vertex.
func (g *Graph) ShortestCycle(v int32) []int32 { return g.shortestWalk(v, v) }

// shortestWalk returns the lowest of the shortest paths that have an arc.
func (g *Graph) shortestWalk(from, to int32) []int32 {
	depth := make([]int32, g.Len()) // 1 + distance, or 0 if not seen
	depth[from] = 1
	queue := []int32{from}
	last := 0
	for ; !slices.Contains(g.Successors(queue[last]), to); last++ {
		for _, w := range g.Successors(queue[last]) {
			if depth[w] == 0 {
				depth[w] = depth[queue[last]] + 1
				queue = append(queue, w)
			}
		}
		if last+1 == len(queue) {
			return nil
		}
	}

	// Going back up the levels, find each vertex's best step towards the goal.
	arcs := depth[queue[last]]
	next := filled(g.Len(), none)
	for _, v := range slices.Backward(queue) {
		for _, w := range g.Successors(v) {
			arrives := depth[v] == arcs && w == to
			leadsOn := depth[v] < arcs && depth[w] == depth[v]+1 && next[w] != none
			if (arrives || leadsOn) && (next[v] == none || w < next[v]) {
				next[v] = w
			}
		}
	}
	path := []int32{from}
	for range arcs {
		path = append(path, next[path[len(path)-1]])
	}
	return path
}
