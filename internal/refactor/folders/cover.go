package folders

import (
	"math"
	"slices"
)

// A conflict is a pair of items, by index, of which one has to go.
type conflict struct{ low, high int }

// cheapestCover returns the cheapest set of items that has one of each conflict.
//
// That is hard in general, but conflicts are transitive. What stays is then an
// antichain of a partial order, and by Dilworth's theorem the heaviest comes
// from a minimum cut. Each item has two vertices: one that the source feeds,
// and one that drains to the sink, both up to its cost. Conflicts lead from the
// first kind to the second, without limit. An item goes if the cut has either
// of its arcs.
func cheapestCover(costs []int64, conflicts []conflict) (cover []int, cost int64) {
	source, sink := 2*len(costs), 2*len(costs)+1
	n := &network{out: make([][]int, sink+1)}
	for item, cost := range costs {
		n.add(source, 2*item, cost)
		n.add(2*item+1, sink, cost)
	}
	for _, c := range conflicts {
		n.add(2*c.low, 2*c.high+1, math.MaxInt64)
	}
	for n.measure(source); n.distance[sink] >= 0; n.measure(source) {
		n.push(source, sink, math.MaxInt64)
	}
	for item := range costs {
		if n.distance[2*item] < 0 || n.distance[2*item+1] >= 0 {
			cover = append(cover, item)
			cost += costs[item]
		}
	}
	return cover, cost
}

// A network finds a maximum flow by Dinic's method.
type network struct {
	arcs     []arc   // each is followed by its reverse
	out      [][]int // the arcs from each vertex
	distance []int   // from the source, along arcs with room; -1 if there is no way
}

type arc struct {
	to   int
	room int64
}

func (n *network) add(from, to int, room int64) {
	n.out[from] = append(n.out[from], len(n.arcs))
	n.out[to] = append(n.out[to], len(n.arcs)+1)
	n.arcs = append(n.arcs, arc{to, room}, arc{from, 0})
}

func (n *network) measure(source int) {
	n.distance = slices.Repeat([]int{-1}, len(n.out))
	n.distance[source] = 0
	for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
		for _, i := range n.out[queue[0]] {
			if a := n.arcs[i]; a.room > 0 && n.distance[a.to] < 0 {
				n.distance[a.to] = n.distance[queue[0]] + 1
				queue = append(queue, a.to)
			}
		}
	}
}

// push sends up to limit along shortest ways, and returns how much arrived.
func (n *network) push(from, sink int, limit int64) int64 {
	if from == sink {
		return limit
	}
	left := limit
	for _, i := range n.out[from] {
		if a := n.arcs[i]; left > 0 && a.room > 0 && n.distance[a.to] == n.distance[from]+1 {
			sent := n.push(a.to, sink, min(left, a.room))
			n.arcs[i].room -= sent
			n.arcs[i^1].room += sent
			left -= sent
		}
	}
	if left > 0 {
		n.distance[from] = -1 // it is used up for this round
	}
	return limit - left
}
