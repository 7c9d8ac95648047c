package scc

// gabow is Gabow's path-based procedure STRONG. The stack holds the vertices of
// a path of contracted cycles, and boundaries holds where each of those begins.
// An arc back into the path contracts all that lies between its ends.
//
// index[v] is 0 until v is visited, then its place in the stack, from 1, and
// last n+1 plus its component, which is above every place.
func gabow(g *Graph) Components {
	n := g.n()
	path := newVertexPath(g)
	index, stack, boundaries := make([]int32, n), make([]int32, 0, n), make([]int32, 0, n)
	enter := func(v int32) {
		stack = append(stack, v)
		index[v] = int32(len(stack))
		boundaries = append(boundaries, index[v])
	}
	var count int32
	for start := range n {
		if index[start] != 0 {
			continue
		}
		enter(start)
		for v, a := start, g.offsets[start]; ; {
			if a < g.offsets[v+1] {
				w := g.targets[a]
				if index[w] == 0 {
					enter(w)
					v, a = path.forward(v, a, w)
					continue
				}
				for index[w] < top(boundaries) {
					pop(&boundaries)
				}
			} else {
				if index[v] == top(boundaries) {
					for first := pop(&boundaries); int(first) <= len(stack); {
						index[pop(&stack)] = n + 1 + count
					}
					count++
				}
				if v == start {
					break
				}
				v, a = path.backward()
			}
			a++
		}
	}
	for v := range index {
		index[v] -= n + 1
	}
	return Components{index, int(count)}
}
