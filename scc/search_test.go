package scc

import (
	"iter"
	"slices"
	"testing"
)

// recursiveEvents is the textbook search.
func recursiveEvents(g *Graph, starts []int32) (events []Event) {
	ancestors := make([][]int32, g.Len()) // each vertex last in its own list
	var visit func(path []int32, parent, v, via int32)
	visit = func(path []int32, parent, v, via int32) {
		ancestors[v] = append(slices.Clone(path), v)
		events = append(events, Event{Previsit, parent, v, via})
		for i, w := range g.Successors(v) {
			e := Event{CrossArc, v, w, g.offsets[v] + int32(i)}
			switch {
			case ancestors[w] == nil:
				e.Kind = TreeArc
			case v == w:
				e.Kind = LoopArc
			case slices.Contains(ancestors[v], w):
				e.Kind = BackArc
			case slices.Contains(ancestors[w], v):
				e.Kind = ForwardArc
			}
			events = append(events, e)
			if e.Kind == TreeArc {
				visit(ancestors[v], v, w, e.Arc)
			}
		}
		events = append(events, Event{Postvisit, parent, v, via})
	}
	for v := range g.roots(starts) {
		if ancestors[v] == nil {
			visit(nil, none, v, none)
		}
	}
	return events
}

func TestDepthFirstAgreesWithRecursion(t *testing.T) {
	for g := range someGraphs(300, 12) {
		for _, starts := range [][]int32{nil, {1}, {g.n() - 1, 0}} {
			want := recursiveEvents(g, starts)
			if got := slices.Collect(g.DepthFirst(starts...)); !slices.Equal(got, want) {
				t.Fatalf("%v from %v:\ngot  %v\nwant %v", g, starts, got, want)
			}
		}
	}
}

// The runtime panics if an iterator goes on after its loop has ended.
func TestSearchesStopAtAnyStep(t *testing.T) {
	g := randomGraph(seeded(1), 10, 15)
	checkStops(t, g.DepthFirst())
	checkStops(t, g.QuickSearch(3, 1))
	checkStops(t, condensed(g).WeakPrefixes())
}

func checkStops[T any](t *testing.T, steps iter.Seq[T]) {
	t.Helper()
	for stop := range len(slices.Collect(steps)) {
		taken := 0
		for range steps {
			if taken == stop {
				break
			}
			taken++
		}
		if taken != stop {
			t.Errorf("a second run took %d steps, want %d", taken, stop)
		}
	}
}

func TestQuickSearchVisitsWhatIsReachable(t *testing.T) {
	for g := range someGraphs(300, 20) {
		reach := closure(g)
		var want []int32
		for v := range g.n() {
			if reach[0][v] || reach[1][v] {
				want = append(want, v)
			}
		}
		if got := slices.Sorted(g.QuickSearch(1, 0, 1)); !slices.Equal(got, want) {
			t.Fatalf("%v: got %v, want %v", g, got, want)
		}
		if got := slices.Sorted(g.QuickSearch()); got != nil {
			t.Fatalf("%v: with no start, got %v", g, got)
		}
	}
}

// bestWalk tries every way to extend path to the vertex to.
func bestWalk(g *Graph, path []int32, to int32) (best []int32) {
	for _, w := range g.Successors(top(path)) {
		walk := append(slices.Clone(path), w)
		if w != to && slices.Contains(path, w) {
			continue
		}
		if w != to {
			walk = bestWalk(g, walk, to)
		}
		if walk != nil && (best == nil || len(walk) < len(best) || len(walk) == len(best) && slices.Compare(walk, best) < 0) {
			best = walk
		}
	}
	return best
}

func TestShortestPathsAgreeWithBruteForce(t *testing.T) {
	for g := range smallGraphs(300, 8) {
		for v := range g.n() {
			if got := g.ShortestPath(v, v); !slices.Equal(got, []int32{v}) {
				t.Fatalf("%v: from %d to itself = %v", g, v, got)
			}
			for w := range g.n() {
				got := g.ShortestPath(v, w)
				if v == w {
					got = g.ShortestCycle(v)
				}
				if want := bestWalk(g, []int32{v}, w); !slices.Equal(got, want) {
					t.Fatalf("%v: from %d to %d = %v, want %v", g, v, w, got, want)
				}
			}
		}
	}
}
