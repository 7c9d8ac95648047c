package scc

import (
	"fmt"
	"iter"
)

// An EventKind says what a depth-first exploration has just done.
type EventKind uint8

// The kinds of event. Every arc is met once, as one of the five kinds of arc.
const (
	Previsit   EventKind = iota // reached a vertex for the first time
	Postvisit                   // finished with a vertex and all its descendants
	TreeArc                     // met an arc to a new vertex, whose previsit is next
	BackArc                     // met an arc to a proper ancestor
	ForwardArc                  // met an arc to a proper descendant, already visited
	CrossArc                    // met an arc to a vertex that is neither
	LoopArc                     // met an arc from a vertex to itself
)

// String returns "previsit", "postvisit", "tree", "back", "forward", "cross" or "loop".
func (k EventKind) String() string {
	names := [...]string{"previsit", "postvisit", "tree", "back", "forward", "cross", "loop"}
	if int(k) >= len(names) {
		return fmt.Sprintf("EventKind(%d)", uint8(k))
	}
	return names[k]
}

// An Event is one step of a depth-first exploration. For a visit, To is the
// vertex visited, and From and Arc are its parent and the tree arc from there,
// both -1 at the root of a tree. So the postvisit is also the retreat on that arc.
type Event struct {
	Kind     EventKind
	From, To int32
	Arc      int32 // the arc's number
}

// DepthFirst explores g depth first and yields each step. It searches from each
// of starts that is still unvisited, or from every vertex if none is given, and
// takes arcs in order.
func (g *Graph) DepthFirst(starts ...int32) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		e := explorer{g: g, pre: make([]int32, g.Len()), done: make([]bool, g.Len())}
		for start := range g.roots(starts) {
			if e.pre[start] == 0 && !e.search(start, yield) {
				return
			}
		}
	}
}

// An explorer holds the state of Tarjan and Zwick's Implementation A.
type explorer struct {
	g    *Graph
	time int32
	pre  []int32 // previsit times, from 1
	done []bool  // postvisited
	path []int32 // the arcs of the current path
}

// search explores from start, and reports whether yield wants more.
func (e *explorer) search(start int32, yield func(Event) bool) bool {
	g := e.g
	previsit := func(parent, v, a int32) bool {
		e.time++
		e.pre[v] = e.time
		return yield(Event{Previsit, parent, v, a})
	}
	if !previsit(none, start, none) {
		return false
	}
	e.path = append(e.path[:0], none)
	v, a := start, g.offsets[start]
	for {
		if a == g.offsets[v+1] {
			e.done[v] = true
			if v == start {
				return yield(Event{Postvisit, none, v, none})
			}
			w := v
			a = pop(&e.path)
			v = g.tip(top(e.path), start)
			if !yield(Event{Postvisit, v, w, a}) {
				return false
			}
			a++
			continue
		}
		w := g.targets[a]
		kind := e.classify(v, w)
		if !yield(Event{kind, v, w, a}) {
			return false
		}
		if kind != TreeArc {
			a++
			continue
		}
		if !previsit(v, w, a) {
			return false
		}
		e.path = append(e.path, a)
		v, a = w, g.offsets[w]
	}
}

func (e *explorer) classify(v, w int32) EventKind {
	switch {
	case e.pre[w] == 0:
		return TreeArc
	case v == w:
		return LoopArc
	case !e.done[w]:
		return BackArc
	case e.pre[w] > e.pre[v]:
		return ForwardArc
	}
	return CrossArc
}

// QuickSearch yields, once each, the vertices that starts reach, themselves
// included. It is breadth-first search with a stack in place of the queue:
// cheaper than [Graph.DepthFirst], but its order is not depth first.
func (g *Graph) QuickSearch(starts ...int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		seen := make([]bool, g.Len())
		var stack []int32
		for _, start := range starts {
			if seen[start] {
				continue
			}
			seen[start] = true
			for stack = append(stack, start); len(stack) > 0; {
				v := pop(&stack)
				if !yield(v) {
					return
				}
				for _, w := range g.Successors(v) {
					if !seen[w] {
						seen[w] = true
						stack = append(stack, w)
					}
				}
			}
		}
	}
}

// roots yields starts, or every vertex if there are none.
func (g *Graph) roots(starts []int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, v := range starts {
			if !yield(v) {
				return
			}
		}
		for v := int32(0); len(starts) == 0 && v < g.n(); v++ {
			if !yield(v) {
				return
			}
		}
	}
}

func top(stack []int32) int32 { return stack[len(stack)-1] }

func pop(stack *[]int32) int32 {
	v := top(*stack)
	*stack = (*stack)[:len(*stack)-1]
	return v
}

// tip returns the vertex at the end of a path from start whose last arc is a.
func (g *Graph) tip(a, start int32) int32 {
	if a == none {
		return start
	}
	return g.targets[a]
}
