package scc

// nuutila2 is NEWSCC2 of Nuutila and Soisalon-Soininen (figure 8). It pushes
// only candidate roots, the vertices that some other has taken as its root, and
// it asks whether a vertex's root is in a finished component, not the vertex.
//
// Roots are previsit times, so here the stack holds times, and of[t-1] is the
// component of the vertex previsited at time t.
func nuutila2[T tally](g *Graph, pushes *int) Components {
	const stacked = none - 1 // in place of a component
	var counting T
	s := newRootSearch(g)
	for start := range g.n() {
		if s.pre[start] != 0 {
			continue
		}
		s.enter(start)
		for v, a := start, g.offsets[start]; ; {
			var w int32
			if a < g.offsets[v+1] {
				w = g.targets[a]
				if s.pre[w] == 0 {
					s.enter(w)
					v, a = s.forward(v, a, w)
					continue
				}
			} else {
				if root := s.root[v]; root == s.pre[v] {
					s.of[root-1] = s.count
					for len(s.stack) > 0 && top(s.stack) >= root {
						s.of[pop(&s.stack)-1] = s.count
					}
					s.count++
				} else if s.of[root-1] != stacked {
					s.stack = append(s.stack, root)
					s.of[root-1] = stacked
					if len(counting) > 0 {
						*pushes++
					}
				}
				w = v
				if w == start {
					break
				}
				v, a = s.backward()
			}
			if root := s.root[w]; s.of[root-1] < 0 {
				s.root[v] = min(s.root[v], root)
			}
			a++
		}
	}
	for v, root := range s.root { // only roots were marked, and the rest follow them
		s.root[v] = s.of[root-1]
	}
	return Components{s.root, int(s.count)}
}
