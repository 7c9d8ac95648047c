package scc

import "math"

// A cycleFinder finds cycles from which a packing's fractions remove less than
// one arc, by Dijkstra's algorithm from both ends of an arc.
type cycleFinder struct {
	net    *network
	adj    adjacency
	steps  *budget
	labels [2][]label
	heaps  [2]vertexHeap
	search int32 // the number of the present search
	cycle  []int32
}

// A label describes the best path found between a vertex and one end.
type label struct {
	search int32 // the label is stale unless this is the present search
	lost   int32 // the sum of the path's fractions
	length int32 // the same plus hopLength for each arc
	arc    int32 // the path's arc at this vertex
}

// Fractions are scaled to whole numbers.
const (
	wholeArc  = 1 << 12
	tolerance = wholeArc / 100 // a cycle that misses by less is not worth having
	hopLength = wholeArc / 16  // favours short cycles, which are quick to find and cheap to pack
)

func newCycleFinder(net *network, adj adjacency, steps *budget) *cycleFinder {
	return &cycleFinder{net: net, adj: adj, steps: steps, labels: [2][]label{make([]label, net.Len()), make([]label, net.Len())}}
}

// through returns the arcs of such a cycle through arc a, or nil if it finds
// none. The slice is valid until the next call.
func (f *cycleFinder) through(a int32, p *packing) []int32 {
	limit := wholeArc - tolerance - int32(p.fraction(a)*wholeArc)
	if limit <= 0 {
		return nil
	}
	f.search++
	for way, end := range [2]int32{forwards: f.net.targets[a], backwards: f.net.sources[a]} {
		f.labels[way][end] = label{search: f.search, arc: none}
		f.heaps[way] = append(f.heaps[way][:0], heapEntry{0, end})
	}
	var work [2]int
	best := int32(math.MaxInt32)
	bridge := int32(none)
	for len(f.heaps[0]) > 0 && len(f.heaps[1]) > 0 && f.heaps[0][0].key+f.heaps[1][0].key+hopLength < best {
		way := forwards
		if work[1]+len(f.adj[1][f.heaps[1][0].vertex]) < work[0]+len(f.adj[0][f.heaps[0][0].vertex]) {
			way = backwards
		}
		near, far := f.labels[way], f.labels[1-way]
		e := f.heaps[way].pop()
		from := near[e.vertex]
		if e.key != from.length {
			continue
		}
		work[way] += 4 + len(f.adj[way][e.vertex])
		for _, w := range f.adj[way][e.vertex] {
			lost := int32(p.fraction(w.arc) * wholeArc)
			to := label{f.search, from.lost + lost, min(from.length+lost+hopLength, 1<<29), w.arc}
			if to.lost >= limit {
				continue
			}
			if rest := far[w.vertex]; rest.search == f.search && to.lost+rest.lost < limit && to.length+rest.length < best {
				best = to.length + rest.length
				bridge = w.arc
			}
			if old := near[w.vertex]; old.search != f.search || to.length < old.length {
				near[w.vertex] = to
				f.heaps[way].push(heapEntry{to.length, w.vertex})
			}
		}
	}
	f.steps.spend(3 * (work[0] + work[1]))
	if bridge == none {
		return nil
	}
	return f.trace(a, bridge)
}

// trace returns the cycle of a and of the two labelled paths that bridge joins,
// or nil if they cross. A packing may not count an arc twice in one cycle.
func (f *cycleFinder) trace(a, bridge int32) []int32 {
	f.cycle = append(f.cycle[:0], a, bridge)
	for way, ends := range [2][]int32{forwards: f.net.sources, backwards: f.net.targets} {
		for v := ends[bridge]; ; v = ends[top(f.cycle)] {
			if f.labels[1-way][v].search == -f.search {
				return nil
			}
			f.labels[way][v].search = -f.search
			if f.labels[way][v].arc == none {
				break
			}
			f.cycle = append(f.cycle, f.labels[way][v].arc)
		}
	}
	return f.cycle
}
