package scc

// tarjan is Algorithm T of Tarjan and Zwick (figures 2 and 4) on their
// Implementation A (figure 8b), in two words per vertex.
func tarjan(g *Graph) Components {
	t := newLowSearch(g)
	return t.searchAll()
}

// A lowSearch is the state of Algorithm T between two searches.
type lowSearch struct {
	g *Graph

	// low[v] is 0 until v is visited. While v waits for its component, it is
	// twice the earliest previsit time that v is known to reach, plus 1 if that
	// time is not v's own, which makes v a follower. Then it is finished, the
	// paper's infinity, so an arc into a finished component lowers nothing.
	low []int32

	// ptr[v] does triple duty: a link in the stack of arcs on the current path,
	// then a link in the stack of followers, and last the component of v.
	ptr []int32

	followers int32 // the top of that stack
	time      int32 // twice the number of vertices visited
	count     int32 // the number of components found
}

func newLowSearch(g *Graph) lowSearch {
	return lowSearch{g: g, low: make([]int32, g.Len()), ptr: make([]int32, g.Len()), followers: none}
}

// searchAll searches from every vertex that is still unvisited.
func (t *lowSearch) searchAll() Components {
	for start, low := range t.low {
		if low == 0 && t.search(int32(start), t.time+2) {
			return lastComponent(t.ptr, t.low, t.count)
		}
	}
	return Components{t.ptr, int(t.count)}
}

// search explores from start. It stops early, and reports true, if the vertices
// left are sure to be one component, led by the one previsited at rootTime.
func (t *lowSearch) search(start, rootTime int32) (done bool) {
	offsets, targets, low, ptr := t.g.offsets, t.g.targets, t.low, t.ptr
	t.time += 2
	path, v, vLow := int32(none), start, t.time // vLow is low[v], in a register
	a, end := offsets[v], offsets[v+1]
	low[v] = vLow
	for {
		var wLow int32
		if a < end {
			w := targets[a]
			if wLow = low[w]; wLow == 0 { // advance on a tree arc
				t.time += 2
				low[w], ptr[w] = t.time, path
				path, v, vLow = a, w, t.time
				a, end = offsets[v], offsets[v+1]
				continue
			}
		} else { // postvisit v, and step back to its parent
			a, path = path, ptr[v]
			if wLow = vLow; vLow&1 == 1 {
				ptr[v], t.followers = t.followers, v
			} else {
				t.finish(v, vLow)
				wLow = finished
			}
			if v == start {
				return false
			}
			v = t.g.tip(path, start)
			vLow, end = low[v], offsets[v+1]
		}
		if wLow < vLow { // retreat
			vLow = wLow | 1
			low[v] = vLow
			if vLow == rootTime|1 && int(t.time) == 2*len(low) {
				return true
			}
		}
		a++
	}
}

// finish makes a component of a leader and its followers.
func (t *lowSearch) finish(leader, low int32) {
	for x := t.followers; x != none && t.low[x] >= low; x = t.followers {
		t.followers, t.ptr[x], t.low[x] = t.ptr[x], t.count, finished
	}
	t.ptr[leader], t.low[leader] = t.count, finished
	t.count++
}

// finished is above the number of every vertex that is in no component yet.
const finished = 1<<31 - 1

// lastComponent is "stop when done": once every vertex is visited and the
// current one reaches the start of the search, all that are left make one
// component, whatever arcs remain.
func lastComponent(of, number []int32, count int32) Components {
	for v := range of {
		if number[v] != finished {
			of[v] = count
		}
	}
	return Components{of, int(count) + 1}
}

// tip returns the vertex at the end of a path from start whose last arc is a.
func (g *Graph) tip(a, start int32) int32 {
	if a == none {
		return start
	}
	return g.targets[a]
}
