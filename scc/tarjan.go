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
	offsets, targets, low := t.g.offsets, t.g.targets, t.low
	t.time += 2
	depth := 0
	v, a := start, offsets[start]
	vLow := t.time // low[v], in a register
	low[v] = vLow
	for {
		for end := offsets[v+1]; a < end; {
			w := targets[a]
			if low[w] != 0 { // retreat at once
				a++
				vLow = min(vLow, low[w]|1)
				continue
			}
			t.time += 2 // advance on a tree arc, and previsit w
			low[v] = vLow
			low[w] = t.time
			t.stacks[depth] = a
			depth++
			v, vLow = w, t.time
			a, end = offsets[v], offsets[v+1]
		}

		switch { // postvisit v
		case vLow&1 == 0:
			t.finish(v, vLow)
			vLow = finished
		case vLow == rootTime|1 && int(t.time) == 2*len(low):
			return true
		default:
			t.followers--
			low[v] = vLow
			t.stacks[t.followers] = v
		}
		if depth == 0 {
			return false
		}
		depth-- // retreat on the tree arc into v
		v = start
		if depth > 0 {
			v = targets[t.stacks[depth-1]]
		}
		a = t.stacks[depth] + 1
		vLow = min(low[v], vLow)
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
