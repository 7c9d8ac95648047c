package scc

import (
	"iter"
	"math/rand/v2"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// randomGraph has m arcs drawn independently, so loops and parallel arcs occur.
func randomGraph(r *rand.Rand, n, m int) *Graph {
	arcs := make([]Arc, m)
	for i := range arcs {
		arcs[i] = Arc{r.Int32N(int32(n)), r.Int32N(int32(n))}
	}
	return New(n, arcs)
}

// layeredGraph is like a real project: all but back of its arcs respect a hidden order.
func layeredGraph(r *rand.Rand, n, m, back int) *Graph {
	name := r.Perm(n)
	var arcs []Arc
	for len(arcs) < m {
		v, w := r.IntN(n), r.IntN(n)
		if v != w && (v < w) == (len(arcs) < back) {
			arcs = append(arcs, Arc{int32(name[v]), int32(name[w])})
		}
	}
	return New(n, arcs)
}

// chain is the path 0 -> 1 -> ... -> n-1, with an arc back to 0 if closed.
func chain(n int, closed bool) *Graph {
	g := &Graph{make([]int32, n+1), make([]int32, n)}
	for v := range int32(n) {
		g.offsets[v+1] = v + 1
		g.targets[v] = (v + 1) % int32(n)
	}
	if !closed {
		g.offsets[n]--
		g.targets = g.targets[:n-1]
	}
	return g
}

// everyGraph yields every graph of up to n vertices that has no parallel arcs.
func everyGraph(n int) iter.Seq[*Graph] {
	return func(yield func(*Graph) bool) {
		for size := range n + 1 {
			for set := range 1 << (size * size) {
				var arcs []Arc
				for i := range size * size {
					if set>>i&1 == 1 {
						arcs = append(arcs, Arc{int32(i / size), int32(i % size)})
					}
				}
				if !yield(New(size, arcs)) {
					return
				}
			}
		}
	}
}

// someGraphs yields count seeded graphs of up to n vertices, from sparse to
// dense and from acyclic to one tangle.
func someGraphs(count, n int) iter.Seq[*Graph] {
	return func(yield func(*Graph) bool) {
		r := seeded(uint64(count + n))
		for i := range count {
			size := 2 + r.IntN(n-1)
			m := r.IntN(size * (1 + r.IntN(5)))
			g := randomGraph(r, size, m)
			if i%2 == 1 {
				g = layeredGraph(r, size, 2*m, r.IntN(3))
			}
			if !yield(g) {
				return
			}
		}
	}
}

// smallGraphs yields every graph of up to 3 vertices, then someGraphs.
func smallGraphs(count, n int) iter.Seq[*Graph] {
	return func(yield func(*Graph) bool) {
		for _, graphs := range []iter.Seq[*Graph]{everyGraph(3), someGraphs(count, n)} {
			for g := range graphs {
				if !yield(g) {
					return
				}
			}
		}
	}
}

// closure returns whether each vertex reaches each, by Warshall's algorithm.
func closure(g *Graph) [][]bool {
	reach := make([][]bool, g.Len())
	for v := range g.n() {
		reach[v] = make([]bool, g.Len())
		reach[v][v] = true
		for _, w := range g.Successors(v) {
			reach[v][w] = true
		}
	}
	for via := range reach {
		for _, row := range reach {
			for w := 0; row[via] && w < len(row); w++ {
				row[w] = row[w] || reach[via][w]
			}
		}
	}
	return reach
}
