package callgraph

import (
	"cmp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/scc"
)

// A Graph is a set of named nodes and the dependencies among them.
// Make one with [New], which establishes the order of both lists.
type Graph struct {
	Level Level  // empty for a graph that did not come from Go code
	Nodes []Node // sorted by name
	Edges []Edge // sorted by From, then To; at most one for a pair

	// Skipped lists what is missing from the graph because it could not be read.
	Skipped []Skip

	project *Project // the source of an import graph, for reading symbols later
}

// An Origin says whose code a node is.
type Origin uint8

// The origins.
const (
	OriginProject  Origin = iota // the project's own
	OriginStandard               // the standard library
	OriginExternal               // any other dependency
)

// A Node is a package, module, directory, group, file, type or function.
type Node struct {
	Name    string
	Origin  Origin
	Package string // the import path of the node, or of the package that holds it
	Module  string // the path of the module that holds it, if known
	Dir     string // the absolute directory of Package, if known
}

// An Edge says that one node depends on another.
type Edge struct {
	From, To int      // indexes into Graph.Nodes
	Sites    []Site   // why; by position, but those in tests or only possible come last
	Symbols  []Symbol // sorted by name; for imports, filled in by [Graph.Weigh]

	CountsMembers bool // Symbols has the fields and methods too; see [Graph.WithMembers]
}

// Weight is the work of removing the edge: the number of distinct symbols
// used across it, and at least 1.
func (e Edge) Weight() int { return max(1, len(e.Symbols)) }

// New returns the graph with the given nodes and edges, which may come in any
// order. It merges nodes of one name and edges of one pair, and takes over
// the slice of edges.
func New(level Level, nodes []Node, edges []Edge) *Graph {
	g, moved := withNodes(level, nodes)
	for i := range edges {
		edges[i].From, edges[i].To = moved[edges[i].From], moved[edges[i].To]
	}
	g.Edges = mergeParallel(edges)
	return g
}

// withNodes returns a graph with no edges yet, and the index in it of each node.
func withNodes(level Level, nodes []Node) (*Graph, []int) {
	type named struct {
		name  string
		index int
	}
	byName := make([]named, len(nodes))
	for i, n := range nodes {
		byName[i] = named{n.Name, i}
	}
	slices.SortFunc(byName, func(a, b named) int {
		if c := strings.Compare(a.name, b.name); c != 0 {
			return c
		}
		return a.index - b.index
	})
	g := &Graph{Level: level, Nodes: make([]Node, 0, len(nodes))}
	moved := make([]int, len(nodes))
	for i, n := range byName {
		if i == 0 || n.name != byName[i-1].name {
			g.Nodes = append(g.Nodes, nodes[n.index])
		}
		moved[n.index] = len(g.Nodes) - 1
	}
	return g, moved
}

// mergeParallel sorts edges and joins those that have the same ends.
func mergeParallel(edges []Edge) []Edge {
	slices.SortFunc(edges, compareEnds)
	merged := edges[:0]
	for _, e := range edges {
		if n := len(merged); n > 0 && compareEnds(merged[n-1], e) == 0 {
			merged[n-1].Sites = append(merged[n-1].Sites, e.Sites...)
			merged[n-1].Symbols = append(merged[n-1].Symbols, e.Symbols...)
			continue
		}
		// The slices may be shared with another graph.
		e.Sites, e.Symbols = slices.Clip(e.Sites), slices.Clip(e.Symbols)
		merged = append(merged, e)
	}
	for i := range merged {
		e := &merged[i]
		if !slices.IsSortedFunc(e.Sites, compareSites) {
			slices.SortFunc(e.Sites, compareSites)
		}
		e.Symbols = distinctSymbols(e.Symbols)
	}
	return merged
}

func compareEnds(a, b Edge) int {
	if a.From != b.From {
		return a.From - b.From
	}
	return a.To - b.To
}

func compareSites(a, b Site) int {
	if weak := a.Kind.IsTest() || a.Possible; weak != (b.Kind.IsTest() || b.Possible) {
		if weak {
			return 1
		}
		return -1
	}
	return cmp.Or(a.Compare(b.Position), cmp.Compare(a.Kind, b.Kind))
}

// distinctSymbols sorts symbols by name and keeps the first use of each.
func distinctSymbols(symbols []Symbol) []Symbol {
	if len(symbols) < 2 {
		return symbols
	}
	symbols = slices.SortedFunc(slices.Values(symbols), func(a, b Symbol) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), a.Compare(b.Position))
	})
	return slices.CompactFunc(symbols, func(a, b Symbol) bool { return a.Name == b.Name })
}

// Lookup returns the index of the node with the given name.
func (g *Graph) Lookup(name string) (int, bool) {
	return slices.BinarySearchFunc(g.Nodes, name, func(n Node, name string) int {
		return strings.Compare(n.Name, name)
	})
}

// Edge returns the index of the edge from one node to another.
func (g *Graph) Edge(from, to int) (int, bool) {
	return slices.BinarySearchFunc(g.Edges, Edge{From: from, To: to}, compareEnds)
}

// Filter returns the graph of the nodes and sites that the two functions
// keep; nil keeps all. An edge goes when it loses an end or its last site.
func (g *Graph) Filter(keepNode func(Node) bool, keepSite func(Edge, Site) bool) *Graph {
	out := &Graph{Level: g.Level, Skipped: g.Skipped, project: g.project}
	moved := make([]int, len(g.Nodes))
	for i, n := range g.Nodes {
		moved[i] = -1
		if keepNode == nil || keepNode(n) {
			moved[i] = len(out.Nodes)
			out.Nodes = append(out.Nodes, n)
		}
	}
	for _, e := range g.Edges {
		if moved[e.From] < 0 || moved[e.To] < 0 {
			continue
		}
		drop := func(s Site) bool { return !keepSite(e, s) }
		if keepSite != nil && slices.ContainsFunc(e.Sites, drop) {
			sites := slices.DeleteFunc(slices.Clone(e.Sites), drop)
			if len(sites) == 0 {
				continue
			}
			e.Sites = sites
			if g.project != nil {
				e.Symbols = nil // Weigh counts them again from the sites that are left
				e.CountsMembers = false
			}
		}
		e.From, e.To = moved[e.From], moved[e.To]
		out.Edges = append(out.Edges, e)
	}
	return out
}

// Compact returns the graph in the form that package scc works on. Vertex i
// is Nodes[i], and arc j is Edges[j].
func (g *Graph) Compact() *scc.Graph {
	arcs := make([]scc.Arc, len(g.Edges))
	for i, e := range g.Edges {
		arcs[i] = scc.Arc{From: int32(e.From), To: int32(e.To)}
	}
	return scc.New(len(g.Nodes), arcs)
}
