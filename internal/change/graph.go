package change

import (
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
)

// A graphPair is the graph of the old side and that of the new, with the nodes
// that are the same paired.
type graphPair struct {
	old, now     *callgraph.Graph
	toNew, toOld []int // of each node; noNode if the other side lacks it

	added, removed []int // the edges that only now has, and those that only old has
}

const noNode = -1

func newGraphPair(old, now *callgraph.Graph, names *newNames) *graphPair {
	p := &graphPair{old: old, now: now}
	p.toNew = slices.Repeat([]int{noNode}, len(old.Nodes))
	p.toOld = slices.Repeat([]int{noNode}, len(now.Nodes))
	for v, node := range old.Nodes {
		if w, ok := now.Lookup(names.node(now.Level, node.Name)); ok && p.toOld[w] == noNode {
			p.pair(v, w)
		}
	}
	if namesDeclarations(now.Level) {
		p.pairMovedDeclarations()
	}
	p.added = edgesOnlyIn(now, old, p.toOld)
	p.removed = edgesOnlyIn(old, now, p.toNew)
	return p
}

func (p *graphPair) pair(oldNode, newNode int) {
	p.toNew[oldNode] = newNode
	p.toOld[newNode] = oldNode
}

// pairMovedDeclarations pairs a name that one package has lost and one has gained.
func (p *graphPair) pairMovedDeclarations() {
	lost, gained := unpairedByName(p.old, p.toNew), unpairedByName(p.now, p.toOld)
	for name, from := range lost {
		if to := gained[name]; len(from) == 1 && len(to) == 1 {
			p.pair(from[0], to[0])
		}
	}
}

func unpairedByName(g *callgraph.Graph, partner []int) map[string][]int {
	byName := map[string][]int{}
	for v, node := range g.Nodes {
		if partner[v] != noNode {
			continue
		}
		// Any package can have these, and they are never moved.
		if name := unqualified(node.Name); name != "main" && name != "init" && !strings.HasPrefix(name, "init#") {
			byName[name] = append(byName[name], v)
		}
	}
	return byName
}

func edgesOnlyIn(g, other *callgraph.Graph, partner []int) []int {
	var only []int
	for i, e := range g.Edges {
		if _, ok := other.Edge(partner[e.From], partner[e.To]); !ok {
			only = append(only, i)
		}
	}
	return only
}

func (p *graphPair) nodes() (nodes Delta[callgraph.Node], moves []Move) {
	for v, node := range p.old.Nodes {
		switch w := p.toNew[v]; {
		case w == noNode:
			nodes.Removed = append(nodes.Removed, node)
		case p.now.Nodes[w].Name != node.Name:
			moves = append(moves, Move{node.Name, p.now.Nodes[w].Name})
		}
	}
	for w, node := range p.now.Nodes {
		if p.toOld[w] == noNode {
			nodes.Added = append(nodes.Added, node)
		}
	}
	return nodes, moves
}

func (p *graphPair) edges() Delta[cycles.Step] {
	return Delta[cycles.Step]{Added: cycles.Steps(p.now, p.added), Removed: cycles.Steps(p.old, p.removed)}
}
