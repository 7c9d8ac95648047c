package scc

// tarjan is Algorithm T of Tarjan and Zwick (figures 2 and 4) on their
// Implementation A, in two words per vertex. Of the two layouts in their section
// 6.4 it uses the second, with both stacks in one array, which is quicker than
// following links.
func tarjan(g *Graph) Components {
	t := newLowSearch(g)
	return t.searchAll()
}

// A lowSearch is the state of Algorithm T between two searches.
type lowSearch struct {
	g *Graph

	// low[v] is 0 until v is visited. While v waits for its component, it is
	// twice the earliest previsit time that v is known to reach, plus 1 if that
	// time is not v's own, which makes v a follower. Last it is finished plus
	// the component, so an arc into a finished component lowers nothing.
	low []int32

	// The arcs of the current path grow from the start of stacks, and the
	// followers from its end. No vertex is in both, so they never meet.
	stacks    []int32
	followers int // the top follower's index

	time  int32 // twice the number of vertices visited
	count int32 // the number of components found
}

// finished is the papers' infinity: more than any time, even doubled.
const finished = 1 << 30

func newLowSearch(g *Graph) lowSearch {
	return lowSearch{g: g, low: make([]int32, g.Len()), stacks: make([]int32, g.Len()), followers: g.Len()}
}

// searchAll searches from every vertex that is still unvisited.
func (t *lowSearch) searchAll() Components {
	for start, low := range t.low {
		if low == 0 && t.search(int32(start), t.time+2) {
			return unmark(t.low, t.count+1)
		}
	}
	return unmark(t.low, t.count)
}

// search explores from start. It "stops when done", and reports true, if every
// vertex is visited and the current one reaches the one previsited at rootTime:
// those that are left then make one component, whatever arcs remain.
func (t *lowSearch) search(start, rootTime int32) (done bool) {
	offsets, targets, low, path := t.g.offsets, t.g.targets, t.low, t.stacks
	t.time += 2
	depth, v, a, vLow := 0, start, offsets[start], t.time // vLow is low[v], in a register
	low[v] = vLow
	for {
		// Retreat on arcs to visited vertices, up to the next tree arc.
		w := int32(none)
		for end := offsets[v+1]; a < end; a++ {
			wLow := low[targets[a]]
			if wLow == 0 {
				w = targets[a]
				break
			}
			vLow = min(vLow, wLow|1)
		}
		low[v] = vLow
		if w != none { // advance, and previsit w
			t.time += 2
			low[w], path[depth] = t.time, a
			depth, v, a, vLow = depth+1, w, offsets[w], t.time
			continue
		}
		if int(t.time) == 2*len(low) && vLow == rootTime|1 {
			return true
		}

		if vLow&1 == 1 { // postvisit v
			t.followers--
			t.stacks[t.followers] = v
		} else {
			t.finish(v, vLow)
			vLow = finished
		}
		if depth == 0 {
			return false
		}
		depth-- // retreat on the tree arc into v
		if v = start; depth > 0 {
			v = targets[path[depth-1]]
		}
		a, vLow = path[depth]+1, min(low[v], vLow)
	}
}

// finish makes a component of a leader and its followers.
func (t *lowSearch) finish(leader, low int32) {
	for ; t.followers < len(t.stacks) && t.low[t.stacks[t.followers]] >= low; t.followers++ {
		t.low[t.stacks[t.followers]] = finished + t.count
	}
	t.low[leader] = finished + t.count
	t.count++
}

// unmark turns marks of finished plus a component into components, in place.
// A vertex that is not finished goes in the last.
func unmark(marks []int32, count int32) Components {
	for v, mark := range marks {
		marks[v] = int32(min(uint32(mark-finished), uint32(count-1)))
	}
	return Components{marks, int(count)}
}
