package scc

// pearce is Pearce's algorithm in the iterative form that Tim Leslie describes
// for SciPy, in three words per vertex.
//
// link[v] is 0 until v is visited, then an index, counted up from 1 and used
// again once its vertex is finished, and last a label, counted down from n. So
// labels stay above indexes, and an arc to a finished vertex lowers nothing.
func pearce(g *Graph) Components {
	n := g.n()
	link := make([]int32, n)
	todo := moveStack{top: none, down: filled(int(n), absent), up: make([]int32, n)}
	// A vertex backtracks only after it leaves todo, so the two stacks share up.
	backtracked := int32(none)
	next := todo.up
	index := int32(1)
	label := n
	for start := range n {
		if link[start] == 0 {
			todo.raise(start)
		}
		for todo.top != none {
			v := todo.top
			if link[v] == 0 { // first time on top: stack the unvisited successors
				link[v] = index
				index++
				for _, w := range g.Successors(v) {
					if link[w] == 0 {
						todo.raise(w)
					}
				}
				continue
			}
			todo.top = todo.down[v] // second time: all of them are done
			lowest := link[v]
			for _, w := range g.Successors(v) {
				lowest = min(lowest, link[w])
			}
			if lowest < link[v] {
				link[v] = lowest
				next[v] = backtracked
				backtracked = v
				continue
			}
			for ; backtracked != none && link[backtracked] >= lowest; backtracked = next[backtracked] {
				link[backtracked] = label
				index--
			}
			link[v] = label
			index--
			label--
		}
	}
	for v := range link {
		link[v] = n - link[v]
	}
	return Components{link, int(n - label)}
}

// A moveStack is a doubly linked stack that holds a vertex at most once.
type moveStack struct {
	top      int32
	down, up []int32
}

// absent is the down link of a vertex that has never been in a moveStack.
const absent = none - 1

// raise pushes v, or moves it to the top if it is in the stack already.
func (s *moveStack) raise(v int32) {
	if v == s.top {
		return
	}
	if below := s.down[v]; below != absent {
		s.down[s.up[v]] = below
		if below != none {
			s.up[below] = s.up[v]
		}
	}
	if s.top != none {
		s.up[s.top] = v
	}
	s.down[v] = s.top
	s.top = v
}
