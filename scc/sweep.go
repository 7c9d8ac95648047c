package scc

import (
	"iter"
	"math/bits"
)

// sweep is Algorithm T with a head start. A depth-first search of a large graph
// waits on memory at every step, since each step says where the next one is.
// But a large tangled graph mostly has one giant component, and most of that
// can be found in a few passes that read the arcs in storage order and keep one
// bit per vertex, which fits in the cache:
//
//  1. Pick a pivot, and find all that it reaches, breadth first.
//  2. Among those, mark any with an arc to a marked vertex, starting from the
//     pivot, for as long as a pass pays.
//
// The marked core is strongly connected, so Algorithm T may treat it as the one
// vertex at which its first search began, and go on from there. The result is
// right however small the core is, and the passes are bounded in number, so
// the time is linear. It needs two words and three bits per vertex.
func sweep(g *Graph) Components {
	if g.NumArcs() < g.Len() || 16*int64(g.Len())+int64(g.NumArcs()) < minSweepSize {
		return tarjan(g)
	}
	return sweepFrom(g, g.pivot())
}

const (
	minSweepSize = 1 << 20 // a smaller graph is in the cache, where Algorithm T is as quick
	maxLevels    = 128     // each level costs a pass over the bits
	maxPasses    = 12
	pivotSamples = 64
)

func sweepFrom(g *Graph, pivot int32) Components {
	words := (g.Len() + 63) / 64
	sets := make(bitset, 3*words)
	rest, core, scratch := sets[:words], sets[words:2*words], sets[2*words:]
	reached, ok := g.reachByLevels(pivot, rest, core, scratch)
	if !ok {
		return tarjan(g)
	}
	clear(core)
	size := g.growCore(pivot, rest, core, reached)

	const coreTime = 2
	t := newLowSearch(g)
	t.time = 2 * int32(size)
	for v := range core.all() {
		t.low[v] = coreTime | 1
	}
	for v := range rest.all() {
		if t.low[v] == 0 && t.search(v, coreTime) {
			return unmark(t.low, t.count+1)
		}
	}
	for v := range core.all() {
		t.low[v] = finished + t.count
	}
	t.finish(pivot, coreTime)
	return t.searchAll()
}

// pivot returns a vertex that is likely to be in the largest component: of the
// targets of some evenly spaced arcs, the one with the most successors.
func (g *Graph) pivot() int32 {
	best := g.targets[0]
	for i := range pivotSamples {
		if v := g.targets[len(g.targets)/pivotSamples*i]; len(g.Successors(v)) > len(g.Successors(best)) {
			best = v
		}
	}
	return best
}

// reachByLevels adds to seen all that pivot reaches, and returns their number,
// unless the levels are too many or too thin to pay. All three sets start empty.
func (g *Graph) reachByLevels(pivot int32, seen, level, next bitset) (count int, ok bool) {
	next.add(pivot)
	for depth := 0; depth < maxLevels && count >= 4*(depth-8); depth++ {
		before := count
		for i, word := range next {
			level[i] = word &^ seen[i]
			seen[i] |= word
			count += bits.OnesCount64(level[i])
		}
		if count == before || count == g.Len() {
			return count, true
		}
		for v := range level.all() {
			for _, w := range g.Successors(v) {
				next.add(w)
			}
		}
	}
	return 0, false
}

// growCore moves pivot, and vertices that reach it, from rest to core, and
// returns how many. There are reached vertices in rest to begin with.
func (g *Graph) growCore(pivot int32, rest, core bitset, reached int) (size int) {
	rest.remove(pivot)
	core.add(pivot)
	size = 1
	for range maxPasses {
		before := size
		for v := range rest.all() {
			for _, w := range g.Successors(v) {
				if core.has(w) {
					rest.remove(v)
					core.add(v)
					size++
					break
				}
			}
		}
		// A pass pays if it doubles the core, or takes a fair part of the rest.
		if gain := size - before; gain < before && gain <= (reached-size)/4 {
			break
		}
	}
	return size
}

// A bitset is a set of vertices.
type bitset []uint64

func (s bitset) has(v int32) bool { return s[uint32(v)/64]&(1<<(uint32(v)%64)) != 0 }
func (s bitset) add(v int32)      { s[uint32(v)/64] |= 1 << (uint32(v) % 64) }
func (s bitset) remove(v int32)   { s[uint32(v)/64] &^= 1 << (uint32(v) % 64) }

// all yields the members in increasing order. The one yielded may be removed.
func (s bitset) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
