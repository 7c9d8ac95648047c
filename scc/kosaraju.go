package scc

// kosaraju is Tarjan and Zwick's Algorithm B, due to Kosaraju and Sharir. Taken
// in reverse postorder, each vertex that has no component yet is a leader, and
// a quick search backwards from it visits just its component. It needs two
// words per vertex, and the reverse graph.
func kosaraju(g *Graph) Components {
	of := make([]int32, g.Len())
	last, earlier := g.postorder(of)
	reverse := g.Reverse()
	// The search stack is linked through of, and a vertex gets its component on
	// leaving it. Only those that the backward search has not met are unplaced.
	var count int32
	for leader := last; leader != none; leader = earlier[leader] {
		if of[leader] != unplaced {
			continue
		}
		of[leader] = none
		for stack := leader; stack != none; {
			v := stack
			stack = of[v]
			of[v] = count
			for _, w := range reverse.Successors(v) {
				if of[w] == unplaced {
					of[w] = stack
					stack = w
				}
			}
		}
		count++
	}
	for v := range of { // they were found from the top down
		of[v] = count - 1 - of[v]
	}
	return Components{of, int(count)}
}

// unplaced marks a vertex that only the forward search has visited.
const unplaced = none - 1

// postorder explores g by Implementation A, and changes each mark from 0 to
// unplaced. It returns the last vertex in postorder, and the one before each.
func (g *Graph) postorder(mark []int32) (last int32, earlier []int32) {
	ptr := make([]int32, g.Len()) // links the arcs of the path, then the postorder
	last = none
	for start := range g.n() {
		if mark[start] != 0 {
			continue
		}
		mark[start] = unplaced
		path := int32(none)
		for v, a := start, g.offsets[start]; ; {
			if a < g.offsets[v+1] {
				if w := g.targets[a]; mark[w] == 0 {
					mark[w] = unplaced
					ptr[w] = path
					path = a
					v, a = w, g.offsets[w]
					continue
				}
			} else {
				a = path
				path = ptr[v]
				ptr[v] = last
				last = v
				if v == start {
					break
				}
				v = g.tip(path, start)
			}
			a++
		}
	}
	return last, ptr
}
