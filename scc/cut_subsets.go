package scc

import (
	"math"
	"math/bits"
)

// maxSubsetVertices is the size up to which trying every subset takes only
// milliseconds. A subset is then two bytes.
const maxSubsetVertices = 16

// orderBySubsets returns a best order by dynamic programming: the best order of
// a set of vertices ends with one of them, after a best order of the others.
func (net *network) orderBySubsets() []int32 {
	n := net.Len()
	// toward[v][i][b] is the weight from v into the set whose byte i is b.
	toward := make([][2][256]int64, n)
	for a, arc := range net.Arcs() {
		table := &toward[arc.From][arc.To/8]
		bit := 1 << (arc.To % 8)
		for b := range 1 << min(n, 8) {
			if b&bit != 0 {
				table[b] += net.weight[a]
			}
		}
	}
	cost := make([]int64, 1<<n)
	last := make([]uint8, 1<<n)
	for set := uint(1); set < 1<<n; set++ {
		cost[set] = math.MaxInt64
		for rest := set; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros(rest)
			if c := cost[set&^(1<<v)] + toward[v][0][uint8(set)] + toward[v][1][uint8(set>>8)]; c < cost[set] {
				cost[set] = c
				last[set] = uint8(v)
			}
		}
	}
	order := make([]int32, n)
	for set := 1<<n - 1; set != 0; set &^= 1 << last[set] {
		n--
		order[n] = int32(last[set])
	}
	return order
}
