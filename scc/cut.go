package scc

import (
	"cmp"
	"slices"
)

// A Cut is a set of arcs whose removal leaves no cycle: a feedback arc set.
// None of them can be put back without closing one.
type Cut struct {
	Arcs       []int32 // the arcs' numbers, in increasing order
	Weight     int64   // their total weight
	LowerBound int64   // no cut weighs less
	Optimal    bool    // Weight is proven to be the least, and equals LowerBound
}

// Cut returns the lightest cut that it can find. Arc a weighs weights[a], or 1
// if weights is nil.
func (g *Graph) Cut(weights []int) Cut {
	weight := func(a int32) int64 {
		if weights == nil {
			return 1
		}
		return int64(weights[a])
	}
	strong := g.Strong(Default)
	arcs := make([]Arc, g.NumArcs())
	drop := make([]bool, g.NumArcs())
	lightest := make([]int64, strong.Count)
	var inside []int32
	for a, arc := range g.Arcs() {
		arcs[a], drop[a] = arc, true
		if c := strong.Of[arc.From]; c == strong.Of[arc.To] {
			inside = append(inside, a)
			if lightest[c] == 0 || weight(a) < lightest[c] {
				lightest[c] = weight(a)
			}
		}
	}
	slices.Reverse(inside)
	slices.SortStableFunc(inside, func(a, b int32) int { return cmp.Compare(weight(b), weight(a)) })
	var cut Cut
	for _, a := range inside {
		if drop[a] = g.without(drop).ShortestPath(arcs[a].To, arcs[a].From) != nil; drop[a] {
			cut.Arcs = append(cut.Arcs, a)
			cut.Weight += weight(a)
		}
	}
	slices.Sort(cut.Arcs)
	for _, w := range lightest {
		cut.LowerBound += w
	}
	cut.Optimal = cut.Weight == cut.LowerBound
	return cut
}
