package scc

// How Graph.Cut works
//
// Write the vertices in a row. The arcs that point backwards are a cut, since
// no cycle runs forwards all the way round. Every cut without a needless arc
// comes from such a row, so the search is for the best order of the vertices.
//
// Take these arcs, with their weights:
//
//	a -> b  5     b -> c  3     c -> a  4     b -> a  1
//
// One of a -> b and b -> a points backwards in any order, so 1 is paid at once,
// and a -> b keeps the difference, 4. A ring is left, and the order c a b cuts
// its lightest arc, b -> c. Among the original arcs that order cuts b -> c and
// b -> a, which weigh 4. No cut is lighter: give the cycle a b c a share of 3
// and the cycle a b a share of 1, and no arc carries more than its weight. A
// cut takes an arc of each cycle, so it weighs at least the sum of the shares.
//
// Terms:
//
//   - A network is a graph with weighted arcs.
//   - The cost of an order is the weight of the arcs that do not lead forwards.
//   - The kernel is what is left of a network after the reductions.
//   - A tangle is a strong component of the kernel with more than one vertex.
//   - A packing gives shares to cycles, and so proves a lower bound.
//   - An arc's fraction is how much of it would go if arcs could be cut in part.
//   - A step is about one look at an arc. The budget counts steps, not time.
//
// The steps, and their files:
//
//  1. cut_reduce.go shrinks the network to its kernel, and later turns an order
//     of the kernel into one of the whole.
//  2. cut_subsets.go orders a tangle of up to 16 vertices exactly.
//  3. cut_search.go orders a larger one by branch and bound. It gets orders from
//     cut_order.go and bounds from cut_packing.go, for which cut_cycles.go finds
//     the cycles.
//  4. cut_minimal.go reads the cut off the order, and puts back needless arcs.
//
// cut.go runs the steps, and cut_network.go holds the types that they share.
