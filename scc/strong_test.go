package scc

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
)

// checkStrong holds strong against the graph's transitive closure.
func checkStrong(t *testing.T, name any, g *Graph, reach [][]bool, strong Components) {
	t.Helper()
	if !isStrong(reach, strong) {
		t.Fatalf("%v on %v: got %v", name, g, strong)
	}
}

func checkEveryAlgorithm(t *testing.T, g *Graph) {
	t.Helper()
	reach := closure(g)
	for _, a := range Algorithms() {
		checkStrong(t, a, g, reach, g.Strong(a))
	}
	for pivot := range min(g.n(), 4) { // Sweep itself leaves graphs this small to Tarjan
		checkStrong(t, "sweepFrom", g, reach, sweepFrom(g, pivot))
	}
}

func TestStrongOnEveryGraphOfFourVertices(t *testing.T) {
	for g := range everyGraph(4) {
		checkEveryAlgorithm(t, g)
	}
}

func TestStrongOnRandomGraphs(t *testing.T) {
	for g := range someGraphs(1500, 40) {
		checkEveryAlgorithm(t, g)
	}
}

// Graphs too large for brute force are checked by certificate.
func TestStrongOnLargerGraphs(t *testing.T) {
	r := seeded(1)
	graphs := []*Graph{chain(2000, true), chain(2000, false), randomGraph(r, 100, 5000), randomGraph(r, 60_000, 150_000)}
	for m := 2000; m < 16000; m += 700 {
		graphs = append(graphs, randomGraph(r, 2000, m), layeredGraph(r, 2000, m, m/100))
	}
	for i, g := range graphs {
		for _, a := range Algorithms() {
			if err := g.Verify(g.Certify(g.Strong(a))); err != nil {
				t.Errorf("%v on graph %d: %v", a, i, err)
			}
		}
		if err := g.Verify(g.Certify(sweepFrom(g, g.pivot()))); err != nil {
			t.Errorf("sweepFrom on graph %d: %v", i, err)
		}
	}
}

func TestStrongOnDeepGraphs(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20)) // so that any recursion is fatal
	const n = 200_000
	path, ring := chain(n, false), chain(n, true)
	for _, a := range Algorithms() {
		if s := path.Strong(a); s.Count != n || int(s.Of[0]) != n-1 || s.Of[n-1] != 0 {
			t.Errorf("%v: a path of %d has %d components, from %d to %d", a, n, s.Count, s.Of[0], s.Of[n-1])
		}
		if s := ring.Strong(a); s.Count != 1 || slices.Max(s.Of) != 0 || slices.Min(s.Of) != 0 {
			t.Errorf("%v: a ring has %d components", a, s.Count)
		}
	}
}

func pushes(g *Graph) (counts [3]int) {
	for i, a := range []Algorithm{Tarjan72, Nuutila1, Nuutila2} {
		counts[i], _ = g.Pushes(a)
	}
	return counts
}

// The graph is that of figure 5 in Nuutila and Soisalon-Soininen's paper.
func TestNuutilaExample(t *testing.T) {
	successors := [][]int{
		1: {2, 5, 6}, 2: {3, 4}, 4: {1}, 5: {3, 2}, 7: {8, 10, 11}, 8: {9, 6}, 9: {6, 7, 3},
		10: {9}, 11: {12}, 12: {13, 15, 11}, 13: {14}, 15: {12, 13},
	}
	g, _ := Build([]int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}, func(v int) []int { return successors[v] })
	for _, a := range Algorithms() {
		if count := g.Strong(a).Count; count != 7 {
			t.Errorf("%v finds %d components, want 7", a, count)
		}
	}
	if got, want := pushes(g), [3]int{15, 8, 4}; got != want {
		t.Errorf("pushes = %v, want %v", got, want)
	}
	if _, ok := g.Pushes(Gabow); ok {
		t.Error("Gabow claims to count pushes")
	}
}

func TestPushes(t *testing.T) {
	for g := range smallGraphs(500, 40) {
		n := g.Len()
		s := g.Strong(Default).Count
		if p := pushes(g); p[0] != n || p[1] != n-s || p[2] > p[1] || (p[2] == 0) != (s == n) {
			t.Fatalf("%v: pushes = %v with %d components", g, p, s)
		}
	}
}

// allocated returns the least that a few calls of f allocate.
func allocated(f func()) (bytes, objects uint64) {
	bytes, objects = 1<<63, 1<<63
	for range 3 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		f()
		runtime.ReadMemStats(&after)
		bytes = min(bytes, after.TotalAlloc-before.TotalAlloc)
		objects = min(objects, after.Mallocs-before.Mallocs)
	}
	return bytes, objects
}

// The words per vertex are part of each algorithm's definition. They include the result.
func TestWordsPerVertex(t *testing.T) {
	const n = 1 << 16
	g := randomGraph(seeded(1), n, 3*n)
	for a, want := range map[Algorithm]string{Sweep: "2.1", Tarjan: "2.0", Pearce: "3.0", Cycle: "3.0"} {
		bytes, objects := allocated(func() { g.Strong(a) })
		if got := fmt.Sprintf("%.1f", float64(bytes)/4/n); got != want || objects > 4 {
			t.Errorf("%v takes %s words per vertex in %d allocations, want %s", a, got, objects, want)
		}
	}
}

func TestAlgorithmNames(t *testing.T) {
	const want = "[sweep tarjan tarjan72 nuutila1 nuutila2 pearce gabow cycle kosaraju]"
	if got := fmt.Sprintf("%v", Algorithms()); got != want {
		t.Errorf("Algorithms() = %s, want %s", got, want)
	}
	for _, a := range Algorithms() {
		if got, err := ParseAlgorithm(a.String()); got != a || err != nil {
			t.Errorf("ParseAlgorithm(%q) = %v, %v", a, got, err)
		}
	}
	if _, err := ParseAlgorithm("dijkstra"); err == nil {
		t.Error("ParseAlgorithm accepts an unknown name")
	}
}
