package scc

import (
	"cmp"
	"slices"
)

// minimalCut returns, in increasing order, the arcs that do not lead forwards
// in order, less each doubtful one that can be put back without closing a
// cycle. It tries the heaviest first, and changes order to suit.
func (net *network) minimalCut(order []int32, doubtful func(a int32) bool) []int32 {
	d := dagOrder{net: net, order: order, place: inverse(order), cut: make([]bool, net.NumArcs())}
	var suspects []int32
	for _, v := range order {
		for a := net.offsets[v]; a < net.offsets[v+1]; a++ {
			w := net.targets[a]
			if d.cut[a] = d.place[w] <= d.place[v]; d.cut[a] && w != v && doubtful(a) {
				suspects = append(suspects, a)
			}
		}
	}
	if len(suspects) > 0 {
		suspects = d.closingNoCycle(suspects)
		slices.SortStableFunc(suspects, func(a, b int32) int { return cmp.Compare(net.weight[b], net.weight[a]) })
		d.reached = make([]bool, net.Len())
		for _, a := range suspects {
			d.cut[a] = !d.makeRoom(net.sources[a], net.targets[a])
		}
	}
	var arcs []int32
	for a, cut := range d.cut {
		if cut {
			arcs = append(arcs, int32(a))
		}
	}
	return arcs
}

// A dagOrder is an order in which every arc that is not cut leads forwards.
type dagOrder struct {
	net          *network
	order, place []int32
	cut          []bool
	reached      []bool  // all false between calls of makeRoom
	moving       []int32 // its scratch
}

// closingNoCycle returns those of the cut arcs, given in order of their
// sources, that could each be put back alone. It tests 64 in one sweep.
func (d *dagOrder) closingNoCycle(arcs []int32) (free []int32) {
	offsets, next := group(len(d.order), func(yield func(from, to int32) bool) {
		for a, arc := range d.net.Arcs() {
			if !d.cut[a] && !yield(d.place[arc.From], d.place[arc.To]) {
				return
			}
		}
	})
	reach := make([]uint64, len(d.order)+1) // by place: the arcs of the batch whose targets reach it
	for batch := range slices.Chunk(arcs, 64) {
		first, last := int32(len(d.order)), d.place[d.net.sources[top(batch)]]
		for bit, a := range batch {
			p := d.place[d.net.targets[a]]
			reach[p] |= 1 << bit
			first = min(first, p)
		}
		for p := first; p < last; p++ {
			if from := reach[p]; from != 0 {
				for _, q := range next[offsets[p]:offsets[p+1]] {
					reach[min(q, last+1)] |= from
				}
			}
		}
		for bit, a := range batch {
			if reach[d.place[d.net.sources[a]]]>>bit&1 == 0 {
				free = append(free, a)
			}
		}
		clear(reach[first : last+2])
	}
	return free
}

// makeRoom moves to, and all that it reaches, after from. It reports false,
// and moves nothing, if to reaches from.
func (d *dagOrder) makeRoom(from, to int32) bool {
	first, last := d.place[to], d.place[from]
	if last < first {
		return true
	}
	d.reached[to] = true
	d.moving = d.moving[:0]
	window := d.order[first : last+1]
	for _, v := range window {
		if !d.reached[v] {
			continue
		}
		d.moving = append(d.moving, v)
		for a := d.net.offsets[v]; a < d.net.offsets[v+1]; a++ {
			if w := d.net.targets[a]; !d.cut[a] && d.place[w] <= last {
				d.reached[w] = true
			}
		}
	}
	free := !d.reached[from]
	if free {
		staying := slices.DeleteFunc(window, func(v int32) bool { return d.reached[v] })
		for i, v := range append(staying, d.moving...) { // fills window again
			d.place[v] = first + int32(i)
		}
	}
	for _, v := range d.moving {
		d.reached[v] = false
	}
	return free
}
