package scc

import (
	"cmp"
	"fmt"
	"slices"
)

// A Cut is a set of arcs whose removal leaves no cycle: a feedback arc set.
// None of them can be put back without closing one, unless the graph is past
// the limit that [Graph.Cut] states.
type Cut struct {
	Arcs       []int32 // the arcs' numbers, in increasing order
	Weight     int64   // their total weight
	LowerBound int64   // no cut weighs less
	Optimal    bool    // Weight is proven to be the least: it equals LowerBound
}

const (
	// cutSteps is the budget of one call of Cut. A step is about one look at an arc.
	cutSteps = 200_000_000

	// minimalSteps limits the check for needless arcs, which is quadratic.
	minimalSteps = 1 << 30

	maxTotalWeight = 1 << 60
)

// Cut returns the lightest cut that it can find. Arc a weighs weights[a], or 1
// if weights is nil. It panics unless there is one weight to an arc, none is
// negative, and their sum is at most 2^60.
//
// The problem is NP-hard, so the search has a budget, worth a second or two. It
// is counted in steps, not by the clock, so the result is the same on every run.
// The cut is always optimal if no strong component has more than 16 vertices,
// and usually for much larger ones that are sparse. For a budget and a verdict
// per component, cut each one's [Graph.Subgraph].
//
// A cut that is not proven optimal is then checked for needless arcs, outside
// the budget, in O(km/64) time for k of m arcs. That is left out if it would
// take over 2^30 steps, as in a random graph of more than 100,000 vertices.
func (g *Graph) Cut(weights []int) Cut { return g.cut(weights, cutSteps) }

// cut works on orders of the vertices: the arcs that lead backwards in an order
// are a cut, and every cut without a needless arc comes from an order.
func (g *Graph) cut(weights []int, steps int) Cut {
	links := g.links(weights)
	reduced := reduce(g.Len(), links)
	order, bound := orderKernel(reduced.kernel, steps)
	order = reduced.lift(order)

	cut := Cut{LowerBound: reduced.paid + bound}
	net := newNetwork(g.Len(), links)
	optimal := net.cost(order) == cut.LowerBound
	cut.Arcs = net.minimalCut(order, minimalSteps, func(a int32) bool { return !optimal || net.weight[a] == 0 })
	for _, a := range cut.Arcs {
		cut.Weight += net.weight[a]
	}
	cut.Optimal = cut.Weight == cut.LowerBound
	return cut
}

// links returns the arcs of g with their weights, which it checks.
func (g *Graph) links(weights []int) []link {
	if weights != nil && len(weights) != g.NumArcs() {
		panic(fmt.Errorf("scc: %d weights for %d arcs", len(weights), g.NumArcs()))
	}
	links := make([]link, g.NumArcs())
	var total int64
	for a, arc := range g.Arcs() {
		weight := int64(1)
		if weights != nil {
			weight = int64(weights[a])
		}
		if weight < 0 || weight > maxTotalWeight-total {
			panic(fmt.Errorf("scc: arc %d weighs %d: weights must not be negative, nor sum to more than 2^60", a, weight))
		}
		total += weight
		links[a] = link{arc, weight}
	}
	return links
}

// orderKernel returns the best order that it finds for net, and a lower bound
// on the cost of any. Each strong component is a problem of its own. They share
// the steps, smallest first, so that what an easy one leaves goes to the rest.
func orderKernel(net *network, steps int) (order []int32, bound int64) {
	strong := tarjan(net.Graph)
	members := strong.Members()
	tangles := slices.DeleteFunc(slices.Clone(members), func(m []int32) bool { return len(m) == 1 })
	slices.SortStableFunc(tangles, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) })

	index := make([]int32, net.Len())
	for i, vertices := range tangles {
		for place, v := range vertices {
			index[v] = int32(place)
		}
		part := net.part(vertices, func(v int32) (int32, bool) {
			return index[v], strong.Of[v] == strong.Of[vertices[0]]
		})
		share := steps / (len(tangles) - i)
		left := budget(share)
		partOrder, partBound := orderTangle(part, &left)
		steps -= share - int(left)
		bound += partBound
		for place, v := range partOrder {
			partOrder[place] = vertices[v]
		}
		copy(vertices, partOrder) // in members too
	}
	slices.Reverse(members)
	return slices.Concat(members...), bound
}

// orderTangle is orderKernel for one strong component.
func orderTangle(net *network, steps *budget) (order []int32, bound int64) {
	if net.Len() <= maxSubsetVertices {
		order = net.orderBySubsets()
		return order, net.cost(order)
	}
	s := newCutSearch(net, steps)
	bound = s.run()
	return s.order, bound
}

// A budget is the number of steps that a search may still take.
type budget int

func (b *budget) spend(steps int) { *b -= budget(steps) }
