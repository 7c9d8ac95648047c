package scc

// nuutila1 is NEWSCC1 of Nuutila and Soisalon-Soininen (figure 6). It pushes a
// vertex on leaving it, and only if it is not the root of its component: n-s
// pushes for s components, and none on an acyclic graph.
func nuutila1[T tally](g *Graph, pushes *int) Components {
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
				if s.root[v] == s.pre[v] {
					s.of[v] = s.count
					for len(s.stack) > 0 && s.pre[top(s.stack)] > s.pre[v] {
						s.of[pop(&s.stack)] = s.count
					}
					s.count++
				} else {
					s.stack = append(s.stack, v)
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
			if s.of[w] == none {
				s.root[v] = min(s.root[v], s.root[w])
			}
			a++
		}
	}
	return Components{s.of, int(s.count)}
}
