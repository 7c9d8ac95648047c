package scc

// tarjan is Algorithm T of Tarjan and Zwick (figures 2 and 4) on their
// Implementation A (figure 8b), in two words per vertex.
//
// low[v] is 0 until v is visited. While v waits for its component, it is twice
// the earliest previsit time that v is known to reach, plus 1 if that time is
// not v's own, which makes v a follower. Then it is finished, the paper's
// infinity, so an arc into a finished component lowers nothing.
//
// ptr[v] does triple duty: a link in the stack of arcs on the current path,
// then a link in the stack of followers, and last the component of v.
func tarjan(g *Graph) Components {
	n, offsets, targets := g.n(), g.offsets, g.targets
	low, ptr := make([]int32, n), make([]int32, n)
	var time, count int32
	for start := range n {
		if low[start] != 0 {
			continue
		}
		path, followers := int32(none), int32(none)
		time += 2
		low[start] = time
		v, a := start, offsets[start]
		for {
			var w int32
			if a < offsets[v+1] {
				w = targets[a]
				if low[w] == 0 { // advance on a tree arc
					time += 2
					low[w], ptr[w] = time, path
					path, v, a = a, w, offsets[w]
					continue
				}
			} else { // postvisit v, and step back to its parent
				w, a, path = v, path, ptr[v]
				if low[w]&1 == 1 {
					ptr[w], followers = followers, w
				} else {
					for followers != none && low[followers] >= low[w] {
						x := followers
						followers, ptr[x], low[x] = ptr[x], count, finished
					}
					ptr[w], low[w] = count, finished
					count++
				}
				if w == start {
					break
				}
				v = g.tip(path, start)
			}
			if low[w] < low[v] { // retreat
				low[v] = low[w] | 1
				if time == 2*n && low[v] == low[start]|1 {
					return lastComponent(ptr, low, count)
				}
			}
			a++
		}
	}
	return Components{ptr, int(count)}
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
