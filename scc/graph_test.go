package scc

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

func arcsOf(g *Graph) (arcs []Arc) {
	for _, a := range g.Arcs() {
		arcs = append(arcs, a)
	}
	return arcs
}

func TestArcsKeepTheirOrder(t *testing.T) {
	g := New(4, []Arc{{2, 1}, {0, 3}, {2, 0}, {0, 0}, {2, 1}})
	if got, want := arcsOf(g), []Arc{{0, 3}, {0, 0}, {2, 1}, {2, 0}, {2, 1}}; !slices.Equal(got, want) {
		t.Errorf("arcs = %v, want %v", got, want)
	}
	if got, want := arcsOf(g.Reverse()), []Arc{{0, 0}, {0, 2}, {1, 2}, {1, 2}, {3, 0}}; !slices.Equal(got, want) {
		t.Errorf("reversed arcs = %v, want %v", got, want)
	}
	sub, numbers := g.Subgraph([]int32{0, 2})
	if got, want := fmt.Sprint(arcsOf(sub), numbers), "[{0 0} {1 0}] [1 3]"; got != want {
		t.Errorf("subgraph = %s, want %s", got, want)
	}
}

func TestFromArrays(t *testing.T) {
	g, err := FromArrays([]int32{0, 2, 2}, []int32{1, 0})
	if err != nil || !slices.Equal(arcsOf(g), []Arc{{0, 1}, {0, 0}}) {
		t.Errorf("got %v, %v", g, err)
	}
	for want, c := range map[string]struct{ offsets, targets []int32 }{
		"no offsets":          {nil, nil},
		"run from 1 to 1":     {[]int32{1, 1}, []int32{0}},
		"want 0 to 2":         {[]int32{0, 1}, []int32{0, 0}},
		"offsets[2] is less":  {[]int32{0, 5, 1}, []int32{0}},
		"targets[0] is 1 in":  {[]int32{0, 1}, []int32{1}},
		"targets[0] is -1 in": {[]int32{0, 1}, []int32{-1}},
	} {
		if _, err := FromArrays(c.offsets, c.targets); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("FromArrays(%v, %v) = %v, want %q", c.offsets, c.targets, err, want)
		}
	}
}

func TestMisusePanicsWithACause(t *testing.T) {
	ring := chain(2, true)
	misuses := map[string]func(){
		"-1 vertices":          func() { New(-1, nil) },
		"arc 0 (0 -> 2)":       func() { New(2, []Arc{{0, 2}}) },
		"increasing order":     func() { ring.Subgraph([]int32{1, 0}) },
		"1 weights for 2 arcs": func() { ring.Cut([]int{1}) },
		"arc 1 weighs -1":      func() { ring.Cut([]int{1, -1}) },
		"out of range":         func() { ring.ShortestPath(0, 2) },
	}
	if math.MaxInt > maxTotalWeight {
		misuses["more than 2^60"] = func() { ring.Cut([]int{1, math.MaxInt}) }
	}
	for want, misuse := range misuses {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("panic = %s", got)
				}
			}()
			misuse()
		})
	}
}

func TestZeroGraphIsEmpty(t *testing.T) {
	var g Graph
	strong := g.Strong(Default)
	c := g.Condense(strong)
	got := fmt.Sprint(c.Members(), c.LongestChain(), c.Weak(), c.Reduction().Len(), g.Reverse().Len(),
		g.Connected(), g.Biconnected(), g.Cut(nil), g.Verify(g.Certify(strong)))
	if want := "[] [] {[] 0} 0 0 {[] 0} {[] [] []} {[] 0 0 true} <nil>"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestBuildAsksOncePerKey(t *testing.T) {
	var asked, reused []string
	g, keys := Build([]string{"b", "a", "b"}, func(key string) []string {
		asked = append(asked, key)
		reused = append(reused[:0], "z", key)
		return reused
	})
	if got, want := fmt.Sprint(keys, asked, arcsOf(g)), "[b a z] [b a z] [{0 2} {0 0} {1 2} {1 1} {2 2} {2 2}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// With so small a stack, any recursion on the depth of the graph is fatal.
func TestNothingRecurses(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const n = 100_000
	path, ring := chain(n, false), chain(n, true)
	c := path.Condense(path.Strong(Default))
	got := []int{
		len(c.LongestChain()), c.Weak().Count, len(path.ShortestPath(0, n-1)), len(ring.ShortestCycle(7)) - 1,
		len(path.Biconnected().Bridges) + 1, len(ring.Biconnected().Members[0]), len(path.Connected().Members()[0]),
		ring.Skeleton(ring.Certify(ring.Strong(Default))).NumArcs(), len(Find([]int32{0}, ring.Successors)[0]),
	}
	if want := slices.Repeat([]int{n}, len(got)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if err := ring.Verify(ring.Certify(ring.Strong(Default))); err != nil {
		t.Error(err)
	}
}
