package scc

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Size limits. The searches fold a flag and a second range of numbers into
// each vertex's 32-bit word.
const (
	maxVertices = 1<<29 - 1
	maxArcs     = math.MaxInt32
)

// none stands for a missing vertex, arc or component.
const none = -1

// An Arc leads from one vertex to another. It is a loop if the two are equal.
type Arc struct{ From, To int32 }

// A Graph is a directed graph on the vertices 0 to Len()-1. It may have loops
// and parallel arcs. Its arcs are numbered from 0 in order of From, and within
// one From in the order that they were given.
//
// A Graph never changes, so it is safe for concurrent use. The zero value has
// no vertices.
type Graph struct {
	offsets []int32 // the arcs out of v are numbered offsets[v] to offsets[v+1]-1
	targets []int32 // targets[a] is the vertex that arc a enters
}

// New returns the graph with n vertices and the given arcs. If the arcs are
// sorted by From, arcs[i] is arc number i of the graph.
//
// New panics if an arc has an end outside [0, n), if n is negative or at least
// 2^29, or if there are 2^31 arcs or more.
func New(n int, arcs []Arc) *Graph {
	if err := checkSize(n, len(arcs)); err != nil {
		panic(err)
	}
	for i, a := range arcs {
		if a.From < 0 || int(a.From) >= n || a.To < 0 || int(a.To) >= n {
			panic(fmt.Errorf("scc: arc %d (%d -> %d) leaves a graph of %d vertices", i, a.From, a.To, n))
		}
	}
	offsets, targets := group(n, func(yield func(from, to int32) bool) {
		for _, a := range arcs {
			if !yield(a.From, a.To) {
				return
			}
		}
	})
	return &Graph{offsets, targets}
}

// FromArrays returns the graph in which the successors of v are
// targets[offsets[v]:offsets[v+1]], the layout known as compressed sparse rows.
// The graph keeps both slices, so the caller must not change them afterwards.
func FromArrays(offsets, targets []int32) (*Graph, error) {
	if len(offsets) == 0 {
		return nil, errors.New("scc: no offsets: a graph of n vertices needs n+1")
	}
	n := len(offsets) - 1
	if err := checkSize(n, len(targets)); err != nil {
		return nil, err
	}
	if offsets[0] != 0 || int(offsets[n]) != len(targets) {
		return nil, fmt.Errorf("scc: offsets run from %d to %d, want 0 to %d", offsets[0], offsets[n], len(targets))
	}
	for v := range n {
		if offsets[v+1] < offsets[v] {
			return nil, fmt.Errorf("scc: offsets[%d] is less than offsets[%d]", v+1, v)
		}
	}
	for a, w := range targets {
		if w < 0 || int(w) >= n {
			return nil, fmt.Errorf("scc: targets[%d] is %d in a graph of %d vertices", a, w, n)
		}
	}
	return &Graph{offsets, targets}, nil
}

func checkSize(vertices, arcs int) error {
	if vertices < 0 || vertices > maxVertices {
		return fmt.Errorf("scc: %d vertices, want 0 to %d", vertices, maxVertices)
	}
	if arcs > maxArcs {
		return fmt.Errorf("scc: %d arcs, want at most %d", arcs, maxArcs)
	}
	return nil
}

// Len returns the number of vertices.
func (g *Graph) Len() int { return max(len(g.offsets)-1, 0) }

// NumArcs returns the number of arcs.
func (g *Graph) NumArcs() int { return len(g.targets) }

// n is Len as a vertex number.
func (g *Graph) n() int32 { return int32(g.Len()) }

// Successors returns the vertex that each arc out of v enters. The caller must
// not change the slice.
func (g *Graph) Successors(v int32) []int32 {
	first, end := g.offsets[v], g.offsets[v+1]
	return g.targets[first:end:end]
}

// Arcs yields every arc with its number, in order.
func (g *Graph) Arcs() iter.Seq2[int32, Arc] {
	return func(yield func(int32, Arc) bool) {
		for v := range g.n() {
			for a := g.offsets[v]; a < g.offsets[v+1]; a++ {
				if !yield(a, Arc{v, g.targets[a]}) {
					return
				}
			}
		}
	}
}

// Reverse returns the graph with every arc turned round. Each vertex's
// successors in it are in increasing order.
func (g *Graph) Reverse() *Graph {
	offsets, targets := group(g.Len(), func(yield func(from, to int32) bool) {
		for _, a := range g.Arcs() {
			if !yield(a.To, a.From) {
				return
			}
		}
	})
	return &Graph{offsets, targets}
}

// Subgraph returns the graph of the given vertices, which must be in increasing
// order, and of the arcs between them. Its vertex i is vertices[i] of g, and
// its arc a is arcs[a] of g. The cost depends on those vertices and the arcs
// out of them, not on the size of g.
func (g *Graph) Subgraph(vertices []int32) (sub *Graph, arcs []int32) {
	index := make(map[int32]int32, len(vertices))
	for i, v := range vertices {
		if i > 0 && v <= vertices[i-1] {
			panic("scc: the vertices of a subgraph must be in increasing order")
		}
		index[v] = int32(i)
	}
	return g.induce(vertices, func(v int32) (int32, bool) {
		i, ok := index[v]
		return i, ok
	})
}

// induce is Subgraph, given each vertex's place among vertices.
func (g *Graph) induce(vertices []int32, index func(v int32) (int32, bool)) (sub *Graph, arcs []int32) {
	sub = &Graph{offsets: make([]int32, 1, len(vertices)+1)}
	for _, v := range vertices {
		for a := g.offsets[v]; a < g.offsets[v+1]; a++ {
			if w, ok := index(g.targets[a]); ok {
				sub.targets = append(sub.targets, w)
				arcs = append(arcs, a)
			}
		}
		sub.offsets = append(sub.offsets, int32(len(arcs)))
	}
	return sub, arcs
}

// simple returns the graph without loops and parallel arcs, and with each
// vertex's successors in increasing order, of the arcs that pairs yields.
func simple(n int, pairs iter.Seq2[int32, int32]) *Graph {
	offsets, sources := group(n, func(yield func(to, from int32) bool) {
		for from, to := range pairs {
			if from != to && !yield(to, from) {
				return
			}
		}
	})
	g := (&Graph{offsets, sources}).Reverse()
	kept := g.targets[:0]
	for v := range g.n() {
		successors := slices.Compact(g.Successors(v))
		g.offsets[v] = int32(len(kept))
		kept = append(kept, successors...)
	}
	g.offsets[n] = int32(len(kept))
	g.targets = kept
	return g
}

// group is a stable counting sort of pairs by their key, which is in [0, keys).
// The values with key k are values[offsets[k]:offsets[k+1]]. It reads pairs twice.
func group(keys int, pairs iter.Seq2[int32, int32]) (offsets, values []int32) {
	offsets = make([]int32, keys+2)
	for key := range pairs {
		offsets[key+2]++
	}
	for k := 2; k < len(offsets); k++ {
		offsets[k] += offsets[k-1]
	}
	values = make([]int32, offsets[keys+1])
	for key, value := range pairs {
		values[offsets[key+1]] = value
		offsets[key+1]++
	}
	return offsets[:keys+1], values
}

// filled returns n copies of value.
func filled(n int, value int32) []int32 { return slices.Repeat([]int32{value}, n) }

// groupIndexes is group for the values 0 to count-1.
func groupIndexes(keys, count int, key func(i int32) int32) (offsets, indexes []int32) {
	return group(keys, func(yield func(key, i int32) bool) {
		for i := range int32(count) {
			if !yield(key(i), i) {
				return
			}
		}
	})
}
