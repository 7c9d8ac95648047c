package scc

import "iter"

// Weak returns the weak components of Graham, Knuth and Motzkin: the finest
// split of the graph's vertices into tiers such that every vertex of a higher
// tier reaches every vertex of each lower one, and none reaches a higher one.
// Tier 0 is the lowest. For what is left when direction is ignored, see
// [Graph.Connected].
func (c *Condensation) Weak() Components {
	var starts []int32
	for prefix := range c.WeakPrefixes() {
		starts = prefix
	}
	tier := make([]int32, c.Count)
	for i, start := range starts {
		tier[start] = int32(i)
	}
	for k := 1; k < c.Count; k++ {
		tier[k] = max(tier[k], tier[k-1])
	}
	weak := Components{make([]int32, len(c.Of)), len(starts)}
	for v, component := range c.Of {
		weak.Of[v] = tier[component]
	}
	return weak
}

// WeakPrefixes yields, for k = 0, 1, 2 ..., the weak components of the part of
// the DAG made of strong components 0 to k. A weak component is always a run
// of consecutive strong ones, so the slice holds just the first of each run.
// It is valid until the next is yielded, and must not be changed.
//
// This is Tarjan's algorithm of 1974, with every arc read backwards. All the
// prefixes together take linear time.
func (c *Condensation) WeakPrefixes() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		// A head of a tier is a member that no other member points to (the
		// paper's sink). To reach a whole tier from just above, k needs an arc
		// to each head. A set of heads is named after the k that began it.
		var starts, heads []int32       // by tier: first member, set of heads
		setOf := make([]int32, c.Count) // the set that holds a component, or none
		size := make([]int32, c.Count)  // by set
		for k := range c.DAG.n() {
			successors := c.DAG.Successors(k)
			start := int32(0)
			set := k
			kept := 0
			if k > 0 {
				set = heads[len(heads)-1]
			}
			if len(successors) > 0 {
				// k misses every tier above its highest successor's, so it joins them.
				t := len(starts) - 1
				for start = k; starts[t] > successors[len(successors)-1]; t-- {
					start = starts[t]
				}
				switch {
				case countIn(setOf, heads[t], successors) < size[heads[t]]:
					start = starts[t]
					kept = t
				case start == k:
					set = k
					kept = t + 1
				default:
					kept = t + 1
				}
			}
			for _, j := range successors {
				if setOf[j] == set {
					setOf[j] = none
					size[set]--
				}
			}
			setOf[k] = set
			size[set]++
			starts = append(starts[:kept], start)
			heads = append(heads[:kept], set)
			if !yield(starts) {
				return
			}
		}
	}
}

// countIn returns how many of members are in set.
func countIn(setOf []int32, set int32, members []int32) (count int32) {
	for _, j := range members {
		if setOf[j] == set {
			count++
		}
	}
	return count
}
