package scc

// undirected returns g with one arc each way between any two neighbours.
func (g *Graph) undirected() *Graph {
	return simple(g.Len(), func(yield func(from, to int32) bool) {
		for _, a := range g.Arcs() {
			if !yield(a.From, a.To) || !yield(a.To, a.From) {
				return
			}
		}
	})
}

// Connected returns the components of g when direction is ignored, numbered in
// order of their lowest vertex.
func (g *Graph) Connected() Components {
	c := Components{Of: make([]int32, g.Len())}
	for e := range g.undirected().DepthFirst() {
		if e.Kind == Previsit {
			if e.From == none {
				c.Count++
			}
			c.Of[e.To] = int32(c.Count - 1)
		}
	}
	return c
}

// Blocks describes where a graph is held together by one vertex or one edge.
// Direction and loops are ignored, and all the arcs between two vertices count
// as one edge.
type Blocks struct {
	// Members holds the vertices of each biconnected component, in increasing
	// order: a largest connected set that stays connected when any one vertex
	// is removed. A vertex with no neighbour is in none.
	Members [][]int32

	// CutVertices are those whose removal splits a connected component, which
	// are those in several blocks. They are in increasing order.
	CutVertices []int32

	// Bridges are the edges whose removal splits a connected component, which
	// are the blocks of two vertices. Each has From < To, and they are sorted.
	Bridges []Arc
}

// Biconnected returns the biconnected components of g, by Gabow's path-based
// algorithm.
func (g *Graph) Biconnected() Blocks {
	u := g.undirected()
	// memberships has an arc from each vertex to each block that holds it.
	memberships, count := u.blocks()
	blocksOf := New(max(g.Len(), count), memberships)
	membersOf := blocksOf.Reverse()

	var b Blocks
	for block := range int32(count) {
		b.Members = append(b.Members, membersOf.Successors(block))
	}
	var bridges []Arc
	for v := range g.n() {
		if len(blocksOf.Successors(v)) > 1 {
			b.CutVertices = append(b.CutVertices, v)
		}
		for _, block := range blocksOf.Successors(v) {
			if ends := b.Members[block]; len(ends) == 2 && ends[1] == v {
				bridges = append(bridges, Arc{ends[0], v})
			}
		}
	}
	for _, bridge := range New(g.Len(), bridges).Arcs() { // sorted by To, and now by From
		b.Bridges = append(b.Bridges, bridge)
	}
	return b
}

// blocks is Gabow's procedure BICONN on an undirected graph. It returns a pair
// (vertex, block) for each member of each block.
//
// The search keeps a path of blocks in the making. Each is one vertex by which
// it hangs from the block before, and a run of the stack; an edge back to an
// earlier block merges all those between.
func (g *Graph) blocks() (memberships []Arc, count int) {
	type boundary struct{ hinge, first int32 } // places in stack
	var (
		stack []int32
		path  []boundary
		place = make([]int32, g.Len())
	)
	for e := range g.DepthFirst() {
		switch e.Kind {
		case Previsit:
			if e.From == none {
				stack = stack[:0]
			} else {
				path = append(path, boundary{place[e.From], int32(len(stack))})
			}
			place[e.To] = int32(len(stack))
			stack = append(stack, e.To)
		case BackArc:
			for place[e.To] < path[len(path)-1].hinge {
				path = path[:len(path)-1]
			}
		case Postvisit:
			if e.From == none || path[len(path)-1].first != place[e.To] {
				continue
			}
			path = path[:len(path)-1]
			memberships = append(memberships, Arc{e.From, int32(count)})
			for _, v := range stack[place[e.To]:] {
				memberships = append(memberships, Arc{v, int32(count)})
			}
			stack = stack[:place[e.To]]
			count++
		}
	}
	return memberships, count
}
