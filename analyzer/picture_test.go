package analyzer_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

const unreachable = 100

func drawSmallGraph(t *rapid.T) *callgraph.Graph {
	nodes := make([]callgraph.Node, rapid.IntRange(1, 9).Draw(t, "nodes"))
	for i := range nodes {
		nodes[i].Name = fmt.Sprint(i)
	}
	node := rapid.IntRange(0, len(nodes)-1)
	edges := make([]callgraph.Edge, rapid.IntRange(0, 16).Draw(t, "edges"))
	for i := range edges {
		edges[i] = callgraph.Edge{From: node.Draw(t, "from"), To: node.Draw(t, "to")}
	}
	return callgraph.New("", nodes, edges)
}

// allDistances is Floyd and Warshall's algorithm.
func allDistances(g *callgraph.Graph) [][]int {
	d := make([][]int, len(g.Nodes))
	for i := range d {
		d[i] = slices.Repeat([]int{unreachable}, len(d))
	}
	for _, e := range g.Edges {
		d[e.From][e.To] = 1
	}
	for i := range d {
		d[i][i] = 0
	}
	for via := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][via]+d[via][j])
			}
		}
	}
	return d
}

func TestPictureFocusKeepsWhatIsNear(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSmallGraph(t)
		view := analyzer.View{
			Focus: rapid.SliceOfN(rapid.IntRange(0, len(g.Nodes)-1), 1, 2).Draw(t, "focus"),
			Depth: rapid.IntRange(0, 3).Draw(t, "depth"),
		}
		limit, d := view.Depth, allDistances(g)
		if limit == 0 {
			limit = unreachable - 1
		}
		shape := analyzer.NewShape(g, scc.Default)
		whole, p := shape.Picture(analyzer.View{}), shape.Picture(view)
		for v, n := range g.Nodes {
			near := slices.ContainsFunc(view.Focus, func(f int) bool { return min(d[f][v], d[v][f]) <= limit })
			i, shown := p.Graph.Lookup(n.Name)
			if shown != near {
				t.Fatalf("node %d: shown is %t, want %t", v, shown, near)
			}
			if shown && (p.Places[i].Layer != whole.Places[v].Layer || p.Places[i].Focus != slices.Contains(view.Focus, v)) {
				t.Fatalf("node %d is at %+v, and in the whole graph at %+v", v, p.Places[i], whole.Places[v])
			}
		}
	})
}

func TestPictureReduceDropsExactlyTheImpliedEdges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSmallGraph(t)
		before, d := slices.Clone(g.Edges), allDistances(g)
		reaches := func(a, b int) bool { return d[a][b] < unreachable }
		p := analyzer.NewShape(g, scc.Default).Picture(analyzer.View{Reduce: true})
		for _, e := range before {
			implied := false
			for via := range g.Nodes {
				implied = implied || reaches(e.From, via) && reaches(via, e.To) && !reaches(via, e.From) && !reaches(e.To, via)
			}
			if _, kept := p.Graph.Edge(e.From, e.To); kept == implied {
				t.Fatalf("edge %d -> %d: kept is %t, and so is implied", e.From, e.To, kept)
			}
		}
		if diff := cmp.Diff(before, g.Edges); diff != "" {
			t.Fatalf("the graph itself was changed:\n%s", diff)
		}
	})
}

// The matrix relies on this: only cuts lie above its diagonal, and cycles are blocks.
func TestPictureOrderPointsBackOnlyAtCuts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSmallGraph(t)
		p := analyzer.NewShape(g, scc.Default).Picture(analyzer.View{Cuts: true})
		for i, e := range g.Edges {
			if back := slices.Index(p.Order, e.From) <= slices.Index(p.Order, e.To); back != p.Marks[i].Cut {
				t.Fatalf("edge %d -> %d in order %v: cut is %t", e.From, e.To, p.Order, p.Marks[i].Cut)
			}
		}
		for i, cycle := range p.Cycles {
			first := slices.IndexFunc(p.Order, func(node int) bool { return p.Places[node].Cycle == i })
			for _, node := range p.Order[first : first+len(cycle.Nodes)] {
				if !slices.Contains(cycle.Nodes, g.Nodes[node].Name) {
					t.Fatalf("node %d splits cycle %v in order %v", node, cycle.Nodes, p.Order)
				}
			}
		}
	})
}

func TestPictureMarksOneEdgeOfADynamicCall(t *testing.T) {
	call := callgraph.Site{Position: callgraph.Position{File: "a.go", Line: 3, Column: 2}}
	g := callgraph.New(callgraph.LevelFunc, []callgraph.Node{{Name: "a"}, {Name: "b"}, {Name: "c"}},
		[]callgraph.Edge{{From: 0, To: 1, Sites: []callgraph.Site{call}}, {From: 0, To: 2, Sites: []callgraph.Site{call}}})
	check := &analyzer.Result{Findings: []analyzer.Finding{
		{Position: callgraph.Position{File: "elsewhere.go", Line: 1}},
		{Position: call.Position, Path: []analyzer.Step{{From: "a", To: "c"}}},
	}}
	p := analyzer.NewShape(g, scc.Default).Picture(analyzer.View{Check: check})
	if diff := cmp.Diff([]analyzer.Mark{{}, {Findings: []int{1}}}, p.Marks); diff != "" {
		t.Error(diff)
	}
}
