package scc

import (
	"errors"
	"fmt"
)

// A Certificate proves a split into strong components to someone who trusts no
// algorithm. Each component has a leader, an out-tree by which the leader
// reaches every member, and an in-tree by which every member reaches the
// leader, so no component is too large. No arc leads to a higher component, so
// none is too small.
type Certificate struct {
	Components
	OutTree []int32 // the number of the arc that enters each vertex; -1 at a leader
	InTree  []int32 // the number of the arc that leaves each vertex; -1 at a leader
}

// Certify returns a certificate for strong, the result of any algorithm. If
// strong is wrong, so is the certificate, and [Graph.Verify] says where.
//
// The trees are those of Tarjan and Zwick's section 3.3: the tree arcs of a
// depth-first exploration, and the arcs that last lowered each low value.
func (g *Graph) Certify(strong Components) Certificate {
	c := Certificate{strong, filled(g.Len(), none), filled(g.Len(), none)}
	if len(strong.Of) != g.Len() {
		return c
	}
	low := make([]int32, g.Len())
	var time int32
	for e := range g.DepthFirst() {
		inside := e.From != none && strong.Of[e.From] == strong.Of[e.To]
		switch {
		case e.Kind == Previsit:
			time++
			low[e.To] = time
			if inside {
				c.OutTree[e.To] = e.Arc
			}
		case e.Kind != TreeArc && inside && low[e.To] < low[e.From]: // a retreat
			low[e.From] = low[e.To]
			c.InTree[e.From] = e.Arc
		}
	}
	return c
}

// Verify returns nil if c proves its components to be the strong components of
// g, in an order that [Graph.Strong] may give. It takes linear time, and shares
// no code with the searches that it checks.
func (g *Graph) Verify(c Certificate) error {
	n := g.Len()
	if len(c.Of) != n || len(c.OutTree) != n || len(c.InTree) != n || c.Count < 0 || c.Count > n {
		return errors.New("the certificate is for a graph of another size")
	}
	if err := verifyLeaders(c); err != nil {
		return err
	}
	// A vertex keeps none as its parent unless its tree arc is a real one.
	outParent, inParent := filled(n, none), filled(n, none)
	for number, a := range g.Arcs() {
		if c.Of[a.From] < c.Of[a.To] {
			return fmt.Errorf("arc %d -> %d leads up from component %d to %d", a.From, a.To, c.Of[a.From], c.Of[a.To])
		}
		if c.Of[a.From] == c.Of[a.To] && c.OutTree[a.To] == number {
			outParent[a.To] = a.From
		}
		if c.Of[a.From] == c.Of[a.To] && c.InTree[a.From] == number {
			inParent[a.From] = a.To
		}
	}
	if v := unrooted(outParent, c.OutTree); v != none {
		return fmt.Errorf("the out-tree of component %d does not reach vertex %d", c.Of[v], v)
	}
	if v := unrooted(inParent, c.InTree); v != none {
		return fmt.Errorf("the in-tree of component %d does not lead from vertex %d to its leader", c.Of[v], v)
	}
	return nil
}

// verifyLeaders checks that each component has one vertex that is the root of
// both its trees, and no other root.
func verifyLeaders(c Certificate) error {
	leaders := make([]int, c.Count)
	for v, component := range c.Of {
		if component < 0 || int(component) >= c.Count {
			return fmt.Errorf("vertex %d is in component %d of %d", v, component, c.Count)
		}
		if (c.OutTree[v] == none) != (c.InTree[v] == none) {
			return fmt.Errorf("vertex %d is the root of only one of the trees of component %d", v, component)
		}
		if c.OutTree[v] == none {
			leaders[component]++
		}
	}
	for component, count := range leaders {
		if count != 1 {
			return fmt.Errorf("component %d has %d leaders", component, count)
		}
	}
	return nil
}

// unrooted returns a vertex whose chain of parents does not end at a root of
// tree, or none.
func unrooted(parent, tree []int32) int32 {
	walk := make([]int, len(parent)) // 1 + the start of the first walk to pass
	for start := range parent {
		v := int32(start)
		for walk[v] == 0 && tree[v] != none {
			walk[v] = start + 1
			v = parent[v]
			if v == none || walk[v] == start+1 {
				return int32(start)
			}
		}
	}
	return none
}

// Skeleton returns a graph with the same reachability as g, and only the arcs
// of c's two trees and one arc for each arc of the condensation. The
// certificate must be one that [Graph.Verify] accepts.
func (g *Graph) Skeleton(c Certificate) *Graph {
	drop := make([]bool, g.NumArcs())
	joined := filled(c.Count, none) // the last component seen to have an arc to this one
	_, vertices := c.grouped()
	for _, v := range vertices {
		for a := g.offsets[v]; a < g.offsets[v+1]; a++ {
			w := g.targets[a]
			if from, to := c.Of[v], c.Of[w]; from == to {
				drop[a] = c.InTree[v] != a && c.OutTree[w] != a
			} else {
				drop[a] = joined[to] == from
				joined[to] = from
			}
		}
	}
	return g.without(drop)
}
