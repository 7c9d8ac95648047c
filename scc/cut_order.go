package scc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Floating-point products in the cut are written float64(x*y). The conversion
// stops a compiler from fusing them with a sum, which would round differently
// on some processors and so change the result.

// An orderer finds good orders of a strongly connected network, with no proof.
type orderer struct {
	net    *network
	adj    adjacency
	steps  *budget
	random *rand.PCG
	marks  []mark // scratch for move
}

// greedy fills an order from both ends. It always takes the vertex whose
// remaining arcs, by the given weights, are the most one-sided. If the arcs of
// positive weight make no cycle, all of them lead forwards.
func (o *orderer) greedy(weight []int64) []int32 {
	n := o.net.Len()
	o.steps.spend(16 * (n + len(weight)))
	sum := [2][]int64{make([]int64, n), make([]int64, n)}
	for a, arc := range o.net.Arcs() {
		sum[forwards][arc.From] += weight[a]
		sum[backwards][arc.To] += weight[a]
	}
	balance := func(v int32) int32 {
		out, in := sum[forwards][v], sum[backwards][v]
		if min(out, in) == 0 {
			return 0
		}
		return 1 + int32(float64(min(out, in))/float64(max(out, in))*(1<<30))
	}
	var heap vertexHeap
	for v := range o.net.n() {
		heap.push(heapEntry{balance(v), v})
	}
	order := make([]int32, n)
	placed := make([]bool, n)
	for front, back := 0, n-1; front <= back; {
		e := heap.pop()
		v := e.vertex
		if placed[v] || e.key != balance(v) {
			continue
		}
		placed[v] = true
		if sum[backwards][v] <= sum[forwards][v] {
			order[front] = v
			front++
		} else {
			order[back] = v
			back--
		}
		for way := range o.adj {
			for _, w := range o.adj[way][v] {
				if !placed[w.vertex] {
					sum[1-way][w.vertex] -= weight[w.arc]
					heap.push(heapEntry{balance(w.vertex), w.vertex})
				}
			}
		}
	}
	return order
}

// passSteps is the cost of one pass of anneal.
func (o *orderer) passSteps() int { return 12 * (o.net.Len() + o.net.NumArcs()) }

// anneal improves order by moving each vertex in turn to its best place. Early
// passes judge places with noise of up to heat, to get out of local minima, and
// it falls evenly to none. The result may be worse if heat is positive.
func (o *orderer) anneal(order []int32, passes int, heat float64) {
	// Vertices stand at far-apart positions, so one moves without shifting the rest.
	position := make([]int64, len(order))
	spacing := math.MaxInt64 / int64(len(order)+1)
	for pass := range passes {
		o.steps.spend(o.passSteps())
		for i, v := range order {
			position[v] = spacing * int64(i+1)
		}
		noise := heat * float64(max(passes-pass-2, 0)) / float64(passes)
		for v := range o.net.n() {
			o.move(v, position, noise)
		}
		slices.SortFunc(order, func(v, w int32) int {
			return cmp.Or(cmp.Compare(position[v], position[w]), cmp.Compare(v, w))
		})
	}
}

// A mark is a neighbour's position, and what it costs to move from before it to after.
type mark struct{ position, cost int64 }

// move puts v at a random position in the best gap between its neighbours.
func (o *orderer) move(v int32, position []int64, noise float64) {
	marks := o.marks[:0]
	for _, w := range o.adj[forwards][v] {
		marks = append(marks, mark{position[w.vertex], o.net.weight[w.arc]})
	}
	for _, w := range o.adj[backwards][v] {
		marks = append(marks, mark{position[w.vertex], -o.net.weight[w.arc]})
	}
	slices.SortFunc(marks, func(a, b mark) int { return cmp.Compare(a.position, b.position) })
	o.marks = append(marks, mark{position: math.MaxInt64})

	const tieBreak = 0.5 // less than any real difference
	var cost, start int64
	best := math.Inf(1)
	for _, m := range o.marks {
		if room := m.position - start - 1; room > 0 && float64(cost) < best {
			r := o.random.Uint64()
			if judged := float64(cost) + float64((noise+tieBreak)*float64(r>>40)*0x1p-24); judged < best {
				best = judged
				position[v] = start + 1 + int64(r%uint64(room))
			}
		}
		cost += m.cost
		start = m.position
	}
}
