package scc

// A link is an arc with its weight.
type link struct {
	Arc
	weight int64
}

// A network is a graph with weighted arcs.
type network struct {
	*Graph
	sources []int32 // sources[a] is the vertex that arc a leaves
	weight  []int64
}

// newNetwork numbers the links as [New] numbers arcs.
func newNetwork(n int, links []link) *network {
	offsets, sorted := groupIndexes(n, len(links), func(i int32) int32 { return links[i].From })
	m := len(links)
	net := &network{&Graph{offsets, make([]int32, m)}, make([]int32, m), make([]int64, m)}
	for a, i := range sorted {
		net.sources[a] = links[i].From
		net.targets[a] = links[i].To
		net.weight[a] = links[i].weight
	}
	return net
}

// part returns the network among vertices, given each one's place there.
func (net *network) part(vertices []int32, index func(v int32) (int32, bool)) *network {
	sub, arcs := net.induce(vertices, index)
	links := make([]link, len(arcs))
	for a, arc := range sub.Arcs() {
		links[a] = link{arc, net.weight[arcs[a]]}
	}
	return newNetwork(len(vertices), links)
}

// cost returns the weight of the arcs that do not lead forwards in order.
func (net *network) cost(order []int32) (cost int64) {
	place := inverse(order)
	for a, w := range net.targets {
		if place[w] <= place[net.sources[a]] {
			cost += net.weight[a]
		}
	}
	return cost
}

// inverse returns the place of each vertex in order.
func inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for i, v := range order {
		place[v] = int32(i)
	}
	return place
}

// The two ways to follow an arc.
const (
	forwards = iota
	backwards
)

// A neighbour is the far end of an arc.
type neighbour struct{ vertex, arc int32 }

// An adjacency lists the arcs at each vertex, forwards and backwards.
type adjacency [2][][]neighbour

func (net *network) adjacency() (adj adjacency) {
	ends := [2][]int32{forwards: net.sources, backwards: net.targets}
	for way, near := range ends {
		offsets, arcs := groupIndexes(net.Len(), len(near), func(a int32) int32 { return near[a] })
		all := make([]neighbour, len(arcs))
		for i, a := range arcs {
			all[i] = neighbour{ends[1-way][a], a}
		}
		adj[way] = make([][]neighbour, net.Len())
		for v := range adj[way] {
			adj[way][v] = all[offsets[v]:offsets[v+1]]
		}
	}
	return adj
}

// A vertexHeap is a priority queue, lowest key first. The cut spends much of
// its time here, and container/heap would allocate for every entry.
type vertexHeap []heapEntry

type heapEntry struct{ key, vertex int32 }

func (h *vertexHeap) push(e heapEntry) {
	*h = append(*h, e)
	heap := *h
	i := len(*h) - 1
	for ; i > 0 && e.key < heap[(i-1)/2].key; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (h *vertexHeap) pop() heapEntry {
	heap := *h
	size := len(*h) - 1
	first, last := heap[0], heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].key < heap[child].key {
			child++
		}
		if last.key <= heap[child].key {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = last
	*h = heap[:size]
	return first
}
