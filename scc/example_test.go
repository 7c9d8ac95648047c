package scc_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/scc"
)

// sample has the cycle 1 -> 2 -> 3 -> 1, which 0 and 5 depend on, and which depends on 4.
func sample() *scc.Graph {
	return scc.New(6, []scc.Arc{{0, 1}, {0, 4}, {1, 2}, {2, 3}, {3, 1}, {3, 4}, {5, 2}})
}

func Example() {
	imports := map[string][]string{
		"main":    {"order", "log"},
		"order":   {"billing"},
		"billing": {"user", "log"},
		"user":    {"order"},
	}
	packages := slices.Sorted(maps.Keys(imports))
	fmt.Println(scc.Find(packages, func(p string) []string { return imports[p] }))
	// Output: [[log] [billing order user] [main]]
}

// A graph need not be stored anywhere: here each number leads to its square, modulo 11.
func ExampleBuild() {
	g, keys := scc.Build([]int{2}, func(k int) []int { return []int{k * k % 11} })
	for _, v := range g.ShortestCycle(1) {
		fmt.Print(keys[v], " ")
	}
	// Output: 4 5 3 9 4
}

func ExampleGraph_DepthFirst() {
	for e := range sample().DepthFirst() {
		if e.Kind != scc.Previsit && e.Kind != scc.Postvisit {
			fmt.Println(e.From, "->", e.To, e.Kind)
		}
	}
	// Output:
	// 0 -> 1 tree
	// 1 -> 2 tree
	// 2 -> 3 tree
	// 3 -> 1 back
	// 3 -> 4 tree
	// 0 -> 4 forward
	// 5 -> 2 cross
}

func ExampleGraph_Condense() {
	g := sample()
	c := g.Condense(g.Strong(scc.Default))
	for i, members := range c.Members() {
		fmt.Println("layer", c.Layer[i], members)
	}
	fmt.Println("longest chain of components:", c.LongestChain())
	fmt.Println("weak components:", c.Weak().Members())
	// Output:
	// layer 0 [4]
	// layer 1 [1 2 3]
	// layer 2 [0]
	// layer 2 [5]
	// longest chain of components: [2 1 0]
	// weak components: [[4] [1 2 3] [0 5]]
}

func ExampleGraph_Biconnected() {
	blocks := sample().Biconnected()
	fmt.Println(blocks.Members, blocks.CutVertices, blocks.Bridges)
	// Output: [[2 5] [0 1 2 3 4]] [2] [{2 5}]
}

func ExampleGraph_Cut() {
	g := sample()
	cut := g.Cut([]int{1, 1, 7, 2, 5, 1, 1})
	fmt.Printf("%+v\n", cut)
	fmt.Println("the cycle that it breaks:", g.ShortestCycle(2))
	// Output:
	// {Arcs:[3] Weight:2 LowerBound:2 Optimal:true}
	// the cycle that it breaks: [2 3 1 2]
}

func ExampleGraph_Verify() {
	g := sample()
	strong := g.Strong(scc.Default)
	fmt.Println(g.Verify(g.Certify(strong)))

	wrong := scc.Components{Of: []int32{2, 1, 1, 1, 0, 2}, Count: 3} // 0 and 5 together
	fmt.Println(g.Verify(g.Certify(wrong)))
	// Output:
	// <nil>
	// component 2 has 2 leaders
}
