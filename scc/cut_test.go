package scc

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func randomWeights(r *rand.Rand, g *Graph, least, most int) []int {
	weights := make([]int, g.NumArcs())
	for a := range weights {
		weights[a] = least + r.IntN(most-least+1)
	}
	return weights
}

// lightestByPermutation tries every order of the vertices not yet placed.
func lightestByPermutation(g *Graph, weights []int, placed uint) int64 {
	if placed == 1<<g.Len()-1 {
		return 0
	}
	best := int64(math.MaxInt64)
	for v := range g.n() {
		if placed>>v&1 == 1 {
			continue
		}
		cost := lightestByPermutation(g, weights, placed|1<<v)
		for a := g.offsets[v]; a < g.offsets[v+1]; a++ {
			if (placed|1<<v)>>g.targets[a]&1 == 1 {
				cost += int64(weights[a])
			}
		}
		best = min(best, cost)
	}
	return best
}

// checkCut checks all that a Cut promises, apart from the truth of its bound.
func checkCut(t *testing.T, g *Graph, weights []int, cut Cut) {
	t.Helper()
	drop := make([]bool, g.NumArcs())
	var weight int64
	for _, a := range cut.Arcs {
		drop[a] = true
		weight += int64(weights[a])
	}
	if weight != cut.Weight || cut.LowerBound > weight || cut.Optimal != (cut.LowerBound == weight) || !slices.IsSorted(cut.Arcs) {
		t.Fatalf("%v, weights %v: inconsistent cut %+v", g, weights, cut)
	}
	rest := g.without(drop)
	for e := range rest.DepthFirst() {
		if e.Kind == BackArc || e.Kind == LoopArc {
			t.Fatalf("%v, weights %v: cut %v leaves a cycle", g, weights, cut.Arcs)
		}
	}
	for a, arc := range g.Arcs() {
		if drop[a] && rest.ShortestPath(arc.To, arc.From) == nil {
			t.Fatalf("%v, weights %v: cut %v does not need arc %d", g, weights, cut.Arcs, a)
		}
	}
}

func TestCutAgreesWithBruteForce(t *testing.T) {
	r := seeded(1)
	for g := range smallGraphs(1500, 7) {
		weights := randomWeights(r, g, r.IntN(2), 1+r.IntN(9))
		cut := g.Cut(weights)
		checkCut(t, g, weights, cut)
		if want := lightestByPermutation(g, weights, 0); cut.Weight != want || !cut.Optimal {
			t.Fatalf("%v, weights %v: got %+v, want weight %d", g, weights, cut, want)
		}
	}
}

// Subsets, which brute force has checked, judge in their turn the reductions
// and the branch and bound, at every size of budget.
func TestCutAgreesWithSubsets(t *testing.T) {
	r := seeded(2)
	for range 150 {
		n := 9 + r.IntN(6)
		g := randomGraph(r, n, n*(2+r.IntN(12)))
		weights := randomWeights(r, g, 1, []int{1, 5, 1000}[r.IntN(3)])
		whole := newNetwork(n, g.links(weights))
		want := whole.cost(whole.orderBySubsets())
		if cut := g.cut(weights, 0); cut.Weight != want || !cut.Optimal {
			t.Fatalf("%v, weights %v: got %+v, want weight %d", g, weights, cut, want)
		}

		net, paid := offsetOpposites(n, g.links(weights))
		if tarjan(net.Graph).Count > 1 {
			continue
		}
		for _, steps := range []budget{0, 20_000, 100_000, cutSteps} {
			ample := steps == cutSteps
			s := newCutSearch(net, &steps)
			bound := paid + s.run()
			cost := whole.cost(s.order)
			if bound > want || ample && (bound != want || cost != want) {
				t.Fatalf("%v, weights %v: bound %d and cost %d, want %d", g, weights, bound, cost, want)
			}
		}
	}
}

// tournament has one arc between any two vertices, which is hard for the bound.
func tournament(r *rand.Rand, n int32, heaviest int64) *network {
	var links []link
	for v := range n {
		for w := range v {
			l := link{Arc{v, w}, 1 + r.Int64N(heaviest)}
			if v != w+1 && (r.IntN(2) == 0 || v == n-1 && w == 0) { // keeps a ring through all
				l.Arc = Arc{w, v}
			}
			links = append(links, l)
		}
	}
	return newNetwork(int(n), links)
}

// The best cut is usually found before it is proven, which would hide a bound
// that prunes too much. So this checks the bound below the root directly.
func TestBoundHoldsForAnyChoices(t *testing.T) {
	r := seeded(7)
	tight := 0
	for range 200 {
		net := tournament(r, 10, 20)
		steps := budget(cutSteps)
		s := newCutSearch(net, &steps)
		s.run()
		choices := make([]choice, net.NumArcs())
		chosen := &network{net.Graph, net.sources, slices.Clone(net.weight)}
		var want int64
		for _, a := range r.Perm(len(choices))[:12] {
			choices[a] = kept
			chosen.weight[a] = 1 << 30
			if r.IntN(3) == 0 || s.closesKeptCycle(int32(a), choices) {
				choices[a] = removed
				chosen.weight[a] = 0
				want += net.weight[a]
			}
		}
		want += chosen.cost(chosen.orderBySubsets())
		s.packing.choose(choices)
		for range 20 {
			s.addCycles()
			s.packing.improve()
			if bound := s.packing.bound(); bound > want {
				t.Fatalf("%v with %v: bound %d is above the best cut, %d", net, choices, bound, want)
			}
		}
		if s.packing.bound() == want {
			tight++
		}
	}
	if tight < 150 {
		t.Errorf("only %d of 200 bounds are tight", tight)
	}
}

func TestBranchingClosesTheGap(t *testing.T) {
	r := seeded(8)
	gaps := 0
	for range 200 {
		net := tournament(r, 14, 3)
		steps := budget(cutSteps)
		s := newCutSearch(net, &steps)
		s.offer(s.orderer.greedy(net.weight), 0, 0)
		if s.tighten(1) == s.cost {
			continue
		}
		want := net.cost(net.orderBySubsets())
		if s.cost > want {
			gaps++
		}
		if !s.branch() || s.cost != want {
			t.Fatalf("%v: cost %d, want %d proven", net, s.cost, want)
		}
	}
	if gaps == 0 {
		t.Error("no case left a better cut for branching to find")
	}
}

func TestCutIsExactOnSixteenDenseVerticesWithNoBudget(t *testing.T) {
	r := seeded(3)
	g := randomGraph(r, 16, 2000)
	weights := randomWeights(r, g, 1, 1<<30)
	cut := g.cut(weights, 0)
	checkCut(t, g, weights, cut)
	if !cut.Optimal {
		t.Errorf("weight %d, bound %d", cut.Weight, cut.LowerBound)
	}
}

func TestCutProvesSparseTangles(t *testing.T) {
	r := seeded(4)
	for _, g := range []*Graph{randomGraph(r, 40, 160), layeredGraph(r, 60, 600, 40), layeredGraph(r, 300, 1500, 40)} {
		weights := randomWeights(r, g, 1, 30)
		cut := g.Cut(weights)
		checkCut(t, g, weights, cut)
		if !cut.Optimal {
			t.Errorf("%d vertices: weight %d, bound %d", g.Len(), cut.Weight, cut.LowerBound)
		}
	}
}

func TestCutPastItsBudget(t *testing.T) {
	r := seeded(5)
	g := randomGraph(r, 1000, 5000)
	weights := randomWeights(r, g, 0, 9)
	for _, steps := range []int{0, 100_000, 5_000_000} {
		cut := g.cut(weights, steps)
		checkCut(t, g, weights, cut)
		if cut.Optimal || cut.LowerBound == 0 {
			t.Errorf("%d steps: weight %d, bound %d", steps, cut.Weight, cut.LowerBound)
		}
		if again := g.cut(weights, steps); !reflect.DeepEqual(cut, again) {
			t.Errorf("%d steps: two runs differ", steps)
		}
	}
}

func TestCutOfLongRing(t *testing.T) {
	g := chain(130_000, true)
	if cut := g.cut(nil, 0); len(cut.Arcs) != 1 || !cut.Optimal {
		t.Errorf("unweighted: %d arcs, bound %d", len(cut.Arcs), cut.LowerBound)
	}
	weights := randomWeights(seeded(6), g, 2, 1000)
	weights[123_456] = 1
	if cut := g.cut(weights, 0); !slices.Equal(cut.Arcs, []int32{123_456}) || !cut.Optimal {
		t.Errorf("weighted: %d arcs, weight %d, bound %d", len(cut.Arcs), cut.Weight, cut.LowerBound)
	}
}

func TestNeedlessArcsStayOnlyPastTheLimit(t *testing.T) {
	const n = 2 * batchSize
	var links []link
	order := []int32{0}
	for v := int32(1); v < n; v++ { // a path, against the order
		links = append(links, link{Arc{v, v - 1}, 1})
		order = append(order, v)
	}
	for steps, want := range map[int64]int{2 * n: 0, n: n - 1} {
		if got := newNetwork(n, links).minimalCut(order, steps, func(int32) bool { return true }); len(got) != want {
			t.Errorf("with %d steps the cut has %d arcs, want %d", steps, len(got), want)
		}
	}
}
