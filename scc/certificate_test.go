package scc

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

// isStrong reports whether c is the strong components, in an allowed order.
func isStrong(reach [][]bool, c Components) bool {
	for v := range reach {
		for w := range reach {
			if (c.Of[v] == c.Of[w]) != (reach[v][w] && reach[w][v]) || reach[v][w] && c.Of[v] < c.Of[w] {
				return false
			}
		}
	}
	return !slices.ContainsFunc(c.Members(), func(m []int32) bool { return len(m) == 0 })
}

func TestVerifyAcceptsOnlyRightAnswers(t *testing.T) {
	for g := range everyGraph(3) {
		reach := closure(g)
		for digits := range int32(27) {
			for count := 1; count <= 3; count++ {
				c := Components{[]int32{digits % 3, digits / 3 % 3, digits / 9}[:g.Len()], count}
				right := g.Len() > 0 && int(slices.Max(c.Of)) < count && isStrong(reach, c)
				if err := g.Verify(g.Certify(c)); (err == nil) != right {
					t.Fatalf("%v: Verify(%v) = %v", g, c, err)
				}
			}
		}
	}
}

// No choice of trees, however made, may prove a wrong answer.
func TestVerifyRejectsEveryForgery(t *testing.T) {
	g := New(3, []Arc{{0, 1}, {1, 2}, {2, 1}, {2, 2}})
	for _, g := range []*Graph{g, g.Reverse()} {
		for digits := range 6 * 6 * 6 * 6 * 6 * 6 {
			trees := make([]int32, 6)
			for i := range trees {
				trees[i] = int32(digits%6 - 1)
				digits /= 6
			}
			if g.Verify(Certificate{Components{[]int32{0, 0, 0}, 1}, trees[:3], trees[3:]}) == nil {
				t.Fatalf("%v: trees %v prove one component", g, trees)
			}
		}
	}
}

func TestVerifyNamesTheFault(t *testing.T) {
	g := New(4, []Arc{{0, 1}, {1, 2}, {2, 1}, {2, 0}, {2, 3}})
	for want, spoil := range map[string]func(c *Certificate){
		"another size":             func(c *Certificate) { c.InTree = nil },
		"vertex 3 is in component": func(c *Certificate) { c.Of[3] = 7 },
		"arc 2 -> 3 leads up":      func(c *Certificate) { c.Of = []int32{0, 0, 0, 1} },
		"component 2 has 0":        func(c *Certificate) { c.Count++ },
		"root of only one":         func(c *Certificate) { c.OutTree[1] = none },
		"does not reach vertex 1":  func(c *Certificate) { c.OutTree[1] = 2 },
		"not lead from vertex 1":   func(c *Certificate) { c.InTree[2] = 4 },
	} {
		c := g.Certify(g.Strong(Default))
		spoil(&c)
		if err := g.Verify(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSkeletonKeepsReachability(t *testing.T) {
	for g := range smallGraphs(500, 30) {
		c := g.Certify(g.Strong(Default))
		if err := g.Verify(c); err != nil {
			t.Fatalf("%v: %v", g, err)
		}
		skeleton := g.Skeleton(c)
		most := 2*(g.Len()-c.Count) + condensed(g).DAG.NumArcs()
		if skeleton.NumArcs() > most || !reflect.DeepEqual(closure(skeleton), closure(g)) {
			t.Fatalf("%v: skeleton %v, want the same reach in %d arcs", g, skeleton, most)
		}
	}
}
