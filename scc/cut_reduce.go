package scc

import "slices"

// A reduction turns the search for the best order of a network into the same
// search on a smaller one, the kernel, by four rules that lose nothing:
//
//   - Parallel arcs stand or fall together, so they become one.
//   - Any order cuts every loop, and one of two opposite arcs. The loop's
//     weight and the lighter arc's are paid now, and the difference remains.
//   - An arc between two strong components need never be cut.
//   - If only one arc enters a vertex, and it weighs as much as all that leave,
//     it need never be cut either: the vertex merges into its predecessor.
//
// Each stage applies them once and turns every arc round, so the next applies
// the mirror image of the last rule. Two stages at least halve a ring.
type reduction struct {
	stages []stage
	kernel *network
	paid   int64 // what an order costs beyond its cost in the kernel
}

// A stage records how the vertices of one network became those of the next.
type stage struct {
	strong   Components
	vertices []int32 // vertex i of the next stands for vertices[offsets[i]:offsets[i+1]], in that order
	offsets  []int32 // after the last come the vertices that are on no cycle
}

// reduce stops when two stages in a row have each removed no more than this
// fraction of the arcs, which keeps the whole linear.
const idleFraction = 64

func reduce(n int, links []link) *reduction {
	r := new(reduction)
	r.kernel, r.paid = offsetOpposites(n, links)
	for idle := 0; idle < 2 && r.kernel.NumArcs() > 0; {
		before := r.kernel.NumArcs()
		s, merged := r.kernel.merge()
		kernel, paid := offsetOpposites(len(s.offsets)-1, merged)
		r.stages = append(r.stages, s)
		r.kernel = kernel
		r.paid += paid
		idle++
		if before-kernel.NumArcs() > before/idleFraction {
			idle = 0
		}
	}
	return r
}

// offsetOpposites applies the first two rules. The network that it returns has
// at most one arc between two vertices, and every weight is positive.
func offsetOpposites(n int, links []link) (net *network, paid int64) {
	offsets, byLowEnd := groupIndexes(n, len(links), func(i int32) int32 { return min(links[i].From, links[i].To) })
	kept := make([]link, 0, len(links))
	up, down := make([]int64, n), make([]int64, n) // by higher end
	for low := range int32(n) {
		at := byLowEnd[offsets[low]:offsets[low+1]]
		for _, i := range at {
			switch l := links[i]; l.From {
			case l.To:
				paid += l.weight
			case low:
				up[l.To] += l.weight
			default:
				down[l.From] += l.weight
			}
		}
		for _, i := range at {
			high := max(links[i].From, links[i].To)
			paid += min(up[high], down[high])
			if excess := up[high] - down[high]; excess > 0 {
				kept = append(kept, link{Arc{low, high}, excess})
			} else if excess < 0 {
				kept = append(kept, link{Arc{high, low}, -excess})
			}
			up[high], down[high] = 0, 0
		}
	}
	return newNetwork(n, kept), paid
}

// merge applies the last two rules, and returns the links left, turned round.
func (net *network) merge() (stage, []link) {
	s := stage{strong: tarjan(net.Graph)}
	via, onCycle := net.mergingArcs(s.strong)
	var forest []Arc
	var roots, acyclic []int32
	for v, a := range via {
		switch {
		case a != none:
			forest = append(forest, Arc{net.sources[a], int32(v)})
		case onCycle[v]:
			roots = append(roots, int32(v))
		default:
			acyclic = append(acyclic, int32(v))
		}
	}
	into := make([]int32, net.Len())
	for v := range New(net.Len(), forest).QuickSearch(roots...) {
		if via[v] == none {
			s.offsets = append(s.offsets, int32(len(s.vertices)))
		}
		into[v] = int32(len(s.offsets) - 1)
		s.vertices = append(s.vertices, v)
	}
	s.offsets = append(s.offsets, int32(len(s.vertices)))
	s.vertices = append(s.vertices, acyclic...)

	var links []link
	for a, arc := range net.Arcs() {
		if s.strong.Of[arc.From] == s.strong.Of[arc.To] && via[arc.To] != a {
			links = append(links, link{Arc{into[arc.To], into[arc.From]}, net.weight[a]})
		}
	}
	return s, links
}

// mergingArcs returns the arc by which each vertex merges into its predecessor,
// or none. A merge never adds to the weight that leaves a vertex, so all of
// them can be made at once.
func (net *network) mergingArcs(strong Components) (via []int32, onCycle []bool) {
	via = filled(net.Len(), none)
	onCycle = make([]bool, net.Len())
	leaving := make([]int64, net.Len())
	for a, arc := range net.Arcs() {
		if strong.Of[arc.From] != strong.Of[arc.To] {
			continue
		}
		leaving[arc.From] += net.weight[a]
		via[arc.To] = a
		if onCycle[arc.To] { // a is not the only arc to enter
			via[arc.To] = none
		}
		onCycle[arc.To] = true
	}
	hasRoot := make([]bool, strong.Count)
	for v, a := range via {
		if a == none || net.weight[a] < leaving[v] {
			via[v] = none
			hasRoot[strong.Of[v]] = true
		}
	}
	for v, component := range strong.Of {
		if !hasRoot[component] { // a ring of equal weights
			via[v] = none
			hasRoot[component] = true
		}
	}
	return via, onCycle
}

// lift turns an order of the kernel into one of the original vertices.
func (r *reduction) lift(order []int32) []int32 {
	for _, s := range slices.Backward(r.stages) {
		expanded := make([]int32, 0, len(s.vertices))
		for _, v := range slices.Backward(order) {
			expanded = append(expanded, s.vertices[s.offsets[v]:s.offsets[v+1]]...)
		}
		expanded = append(expanded, s.vertices[len(expanded):]...)
		_, order = groupIndexes(s.strong.Count, len(expanded), func(i int32) int32 {
			return int32(s.strong.Count) - 1 - s.strong.Of[expanded[i]]
		})
		for place, i := range order {
			order[place] = expanded[i]
		}
	}
	return order
}
