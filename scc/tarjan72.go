package scc

// tarjan72 is Tarjan's original algorithm, as Nuutila and Soisalon-Soininen
// state it (TSCC, figure 4), on Implementation V. It pushes every vertex.
func tarjan72[T tally](g *Graph, pushes *int) Components {
	var counting T
	s := newRootSearch(g)
	enter := func(v int32) {
		s.enter(v)
		s.stack = append(s.stack, v)
		if len(counting) > 0 {
			*pushes++
		}
	}
	for start := range g.n() {
		if s.pre[start] != 0 {
			continue
		}
		enter(start)
		for v, a := start, g.offsets[start]; ; {
			var w int32
			if a < g.offsets[v+1] {
				w = g.targets[a]
				if s.pre[w] == 0 {
					enter(w)
					v, a = s.forward(v, a, w)
					continue
				}
			} else {
				if s.root[v] == s.pre[v] {
					for s.of[v] == none {
						s.of[pop(&s.stack)] = s.count
					}
					s.count++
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

// A rootSearch is the state that TSCC, NEWSCC1 and NEWSCC2 have in common.
type rootSearch struct {
	vertexPath
	pre         []int32 // previsit times, from 1
	root        []int32 // the earliest such time that a vertex is known to reach
	of          []int32 // components; none until found
	stack       []int32
	time, count int32
}

func newRootSearch(g *Graph) rootSearch {
	n := g.Len()
	return rootSearch{
		vertexPath: newVertexPath(g),
		pre:        make([]int32, n), root: make([]int32, n), of: filled(n, none), stack: make([]int32, 0, n),
	}
}

func (s *rootSearch) enter(v int32) {
	s.time++
	s.pre[v], s.root[v] = s.time, s.time
}
