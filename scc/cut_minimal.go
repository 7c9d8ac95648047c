package scc

import (
	"cmp"
	"slices"
)

// backwardArcs returns the arcs that do not lead forwards in order, sorted by
// the place of their sources.
func (net *network) backwardArcs(order []int32) (arcs []int32) {
	place := inverse(order)
	for _, v := range order {
		for a := net.offsets[v]; a < net.offsets[v+1]; a++ {
			if place[net.targets[a]] <= place[v] {
				arcs = append(arcs, a)
			}
		}
	}
	return arcs
}

// minimalCut returns the backward arcs of order, in increasing order, less each
// doubtful one that can be put back without closing a cycle, heaviest first.
// It keeps them all if the search would take more than the given steps.
func (net *network) minimalCut(order []int32, steps int64, doubtful func(a int32) bool) []int32 {
	arcs := net.backwardArcs(order)
	suspects := slices.DeleteFunc(slices.Clone(arcs), func(a int32) bool { return !doubtful(a) })
	if len(suspects) > 0 && int64(len(suspects)/batchSize)*int64(net.Len()+net.NumArcs()) <= steps {
		r := remainder{net: net, cut: make([]bool, net.NumArcs()), reach: make([]uint64, net.Len()+1)}
		for _, a := range arcs {
			r.cut[a] = true
		}
		r.arrange(inverse(order))
		r.restore(r.harmless(suspects))
		arcs = slices.DeleteFunc(arcs, func(a int32) bool { return !r.cut[a] })
	}
	slices.Sort(arcs)
	return arcs
}

// A remainder is the acyclic graph that a cut leaves. It answers questions of
// reachability for a batch of cut arcs at a time, one to each bit of a word.
type remainder struct {
	net   *network
	cut   []bool
	place []int32  // of each vertex, in a topological order
	next  *Graph   // the arcs that are not cut, between places
	reach []uint64 // by place; all zero between calls of reachers
}

const batchSize = 64

func (r *remainder) arrange(place []int32) {
	offsets, targets := group(len(place), func(yield func(from, to int32) bool) {
		for a, cut := range r.cut {
			if !cut && !yield(place[r.net.sources[a]], place[r.net.targets[a]]) {
				return
			}
		}
	})
	r.place = place
	r.next = &Graph{offsets, targets}
}

// reachers returns a word for each arc of batch, in which bit i says whether the
// target of batch[i] reaches that arc's source.
func (r *remainder) reachers(batch []int32) (words [batchSize]uint64) {
	first, last := r.next.n(), int32(0)
	for _, a := range batch {
		first = min(first, r.place[r.net.targets[a]])
		last = max(last, r.place[r.net.sources[a]])
	}
	beyond := last + 1 // stands for every later place
	for i, a := range batch {
		r.reach[min(r.place[r.net.targets[a]], beyond)] |= 1 << i
	}
	for p := first; p < last; p++ {
		if from := r.reach[p]; from != 0 {
			for _, q := range r.next.Successors(p) {
				r.reach[min(q, beyond)] |= from
			}
		}
	}
	for i, a := range batch {
		words[i] = r.reach[r.place[r.net.sources[a]]]
	}
	clear(r.reach[min(first, beyond) : beyond+1])
	return words
}

// harmless returns the arcs that could each be put back alone. The others stay
// necessary whatever else is put back.
func (r *remainder) harmless(arcs []int32) (free []int32) {
	for batch := range slices.Chunk(arcs, batchSize) {
		words := r.reachers(batch)
		for i, a := range batch {
			if words[i]>>i&1 == 0 {
				free = append(free, a)
			}
		}
	}
	return free
}

// restore puts back each of arcs that closes no cycle, heaviest first.
func (r *remainder) restore(arcs []int32) {
	slices.SortStableFunc(arcs, func(a, b int32) int { return cmp.Compare(r.net.weight[b], r.net.weight[a]) })
	for len(arcs) > 0 {
		batch := arcs[:min(len(arcs), batchSize)]
		words := r.reachers(batch)
		for i, a := range batch {
			r.cut[a] = words[i]>>i&1 == 1
			if r.cut[a] {
				continue
			}
			for j := range batch { // what reaches a now reaches all that a does
				if words[j]>>i&1 == 1 {
					words[j] |= words[i]
				}
			}
		}
		arcs = arcs[len(batch):]
		if len(arcs) > 0 {
			place := tarjan(r.net.without(r.cut)).Of
			for v := range place {
				place[v] = r.net.n() - 1 - place[v]
			}
			r.arrange(place)
		}
	}
}
