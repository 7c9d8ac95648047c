package scc

import (
	"cmp"
	"reflect"
	"slices"
	"testing"
)

func condensed(g *Graph) *Condensation { return g.Condense(g.Strong(Default)) }

func TestCondensationIsTheSameForEveryAlgorithm(t *testing.T) {
	for g := range smallGraphs(300, 30) {
		want := condensed(g)
		checkStrong(t, "Condense", g, closure(g), want.Components)
		for _, a := range Algorithms() {
			if got := g.Condense(g.Strong(a)); !reflect.DeepEqual(got, want) {
				t.Fatalf("%v on %v: got %+v, want %+v", a, g, got, want)
			}
		}
	}
}

func compareArcs(a, b Arc) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

// longestFrom tries every path, and returns the lowest of the longest.
func longestFrom(dag *Graph, v int32) []int32 {
	var best []int32
	for _, w := range dag.Successors(v) {
		if path := longestFrom(dag, w); len(path) > len(best) {
			best = path
		}
	}
	return append([]int32{v}, best...)
}

func TestCondensationAgreesWithBruteForce(t *testing.T) {
	for g := range smallGraphs(1000, 12) {
		c := condensed(g)
		var arcs []Arc
		for _, a := range g.Arcs() {
			if c.Of[a.From] != c.Of[a.To] {
				arcs = append(arcs, Arc{c.Of[a.From], c.Of[a.To]})
			}
		}
		slices.SortFunc(arcs, compareArcs)
		if got, want := arcsOf(c.DAG), slices.Compact(arcs); !slices.Equal(got, want) {
			t.Fatalf("%v: DAG = %v, want %v", g, got, want)
		}

		members := c.Members()
		var longest []int32
		for v := range c.DAG.n() {
			path := longestFrom(c.DAG, v)
			if int(c.Layer[v]) != len(path)-1 {
				t.Fatalf("%v: component %d is in layer %d, with path %v", g, v, c.Layer[v], path)
			}
			if v > 0 && cmp.Or(cmp.Compare(c.Layer[v-1], c.Layer[v]), cmp.Compare(members[v-1][0], members[v][0])) > 0 {
				t.Fatalf("%v: components %v with layers %v are out of order", g, members, c.Layer)
			}
			if len(path) > len(longest) {
				longest = path
			}
		}
		if got := c.LongestChain(); !slices.Equal(got, longest) {
			t.Fatalf("%v: longest chain = %v, want %v", g, got, longest)
		}
	}
}

func TestReductionAgreesWithBruteForce(t *testing.T) {
	for g := range smallGraphs(60, 200) {
		c := condensed(g)
		reach := closure(c.DAG)
		want := slices.DeleteFunc(arcsOf(c.DAG), func(a Arc) bool {
			return slices.ContainsFunc(c.DAG.Successors(a.From), func(w int32) bool { return w != a.To && reach[w][a.To] })
		})
		if got := arcsOf(c.Reduction()); !slices.Equal(got, want) {
			t.Fatalf("%v: reduction = %v, want %v", c.DAG, got, want)
		}
	}
}

// sameWeak is the definition of Graham, Knuth and Motzkin: two vertices reach
// each other, either by paths or by steps between vertices that have no path.
func sameWeak(g *Graph) func(v, w int) bool {
	reach := closure(g)
	var nonPaths []Arc
	for v := range g.n() {
		for w := range g.n() {
			if !reach[v][w] {
				nonPaths = append(nonPaths, Arc{v, w})
			}
		}
	}
	steps := closure(New(g.Len(), nonPaths))
	return func(v, w int) bool { return reach[v][w] && reach[w][v] || steps[v][w] && steps[w][v] }
}

func TestWeakAgreesWithDefinition(t *testing.T) {
	for g := range smallGraphs(3000, 10) {
		weak := condensed(g).Weak()
		same := sameWeak(g)
		reach := closure(g)
		for v := range reach {
			for w := range reach {
				if (weak.Of[v] == weak.Of[w]) != same(v, w) || weak.Of[v] > weak.Of[w] && !reach[v][w] {
					t.Fatalf("%v: %v is wrong about %d and %d", g, weak, v, w)
				}
			}
		}
		if g.Len() > 0 && int(slices.Max(weak.Of)) != weak.Count-1 {
			t.Fatalf("%v: %v has the wrong count", g, weak)
		}
	}
}

func TestWeakPrefixesAgreeWithDefinition(t *testing.T) {
	for g := range smallGraphs(1000, 10) {
		c := condensed(g)
		var prefix []int32
		for got := range c.WeakPrefixes() {
			prefix = append(prefix, int32(len(prefix)))
			sub, _ := c.DAG.Subgraph(prefix)
			same := sameWeak(sub)
			want := slices.DeleteFunc(slices.Clone(prefix), func(k int32) bool { return k > 0 && same(int(k-1), int(k)) })
			if !slices.Equal(got, want) {
				t.Fatalf("%v: the tiers of %v start at %v, want %v", c.DAG, prefix, got, want)
			}
		}
		if len(prefix) != c.Count {
			t.Fatalf("%v: %d prefixes", c.DAG, len(prefix))
		}
	}
}
