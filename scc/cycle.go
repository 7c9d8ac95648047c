package scc

// cycle is Algorithm C of Tarjan and Zwick (figure 5) on Implementation A, in
// three words per vertex. It keeps the leaders of the strongly connected sets
// along the current path. An arc back to an earlier set closes a cycle, and the
// leaders after that set become followers.
//
// pre[v] is v's previsit time, and last finished plus its component. ptr[v]
// links v into the stack of leaders, then into that of followers. below[v]
// links the arcs of the current path (figure 8b).
func cycle(g *Graph) Components {
	n := g.n()
	offsets := g.offsets
	targets := g.targets
	pre, ptr, below := make([]int32, n), make([]int32, n), make([]int32, n)
	var time, count int32
	for start := range n {
		if pre[start] != 0 {
			continue
		}
		time++
		pre[start] = time
		ptr[start] = none
		path := int32(none)
		leaders := start
		followers := int32(none)
		for v, a := start, offsets[start]; ; {
			if a < offsets[v+1] {
				w := targets[a]
				if pre[w] == 0 {
					time++
					pre[w] = time
					ptr[w] = leaders
					below[w] = path
					leaders = w
					path = a
					v, a = w, offsets[w]
					continue
				}
				for x := leaders; pre[w] < pre[x]; x = leaders {
					leaders = ptr[x] // x moves from one stack to the other
					ptr[x] = followers
					followers = x
				}
				if time == n && leaders == start { // stop when done
					return unmark(pre, count+1)
				}
			} else {
				if v == leaders {
					for x := followers; x != none && pre[v] < pre[x]; x = followers {
						followers = ptr[x]
						pre[x] = finished + count
					}
					leaders = ptr[v]
					pre[v] = finished + count
					count++
				}
				if v == start {
					break
				}
				a = path
				path = below[v]
				v = g.tip(path, start)
			}
			a++
		}
	}
	return unmark(pre, count)
}
