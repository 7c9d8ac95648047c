package folders

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// An order stacks the folders, and has the cheapest set of blocks that must then move.
type order struct {
	stack  []int // the folders, the lowest first
	height []int // of each folder in the stack
	moved  []*block
	cost   int64
	pins   []string // why blocks cannot move that are in a conflict
}

// maxOrders is how many orders a search returns.
const maxOrders = 3

// maxWork bounds the search, in dependencies looked at. It is about a second,
// and enough for every order of six folders that hold 200 packages.
const maxWork = 20_000_000

// bestOrders returns the cheapest orders that it finds, which differ in what moves.
func (p *planner) bestOrders() []*order {
	all := slices.Concat(p.search(false), p.search(true))
	slices.SortStableFunc(all, byCost)
	return all
}

func byCost(a, b *order) int { return cmp.Compare(a.cost, b.cost) }

// dependencies returns the pairs of blocks that are in conflict if the first
// is not higher than the second.
//
// A way out of a folder and back is no conflict if mayAbsorb, since the folder
// can take in what lies on the way. That can save moves, but may only push the
// cycle down among its subfolders.
func (p *planner) dependencies(mayAbsorb bool) []conflict {
	var pairs []conflict
	for i, b := range p.blocks {
		around := map[*block]bool{}
		for via := range b.needs {
			if via.folder != b.folder && !mayAbsorb {
				maps.Copy(around, via.needs)
			}
		}
		for j, other := range p.blocks {
			if b.needs[other] && b.folder != other.folder || around[other] {
				pairs = append(pairs, conflict{i, j})
			}
		}
	}
	return pairs
}

// search always goes on from the cheapest order that it has not yet varied, by
// giving one folder another height. So with few folders it sees every order.
func (p *planner) search(mayAbsorb bool) []*order {
	var costs []int64
	for _, b := range p.blocks {
		costs = append(costs, b.cost)
	}
	dependencies := p.dependencies(mayAbsorb)
	var all, fresh []*order
	seen := map[string]bool{}
	work := 0
	try := func(stack []int) {
		if key := fmt.Sprint(stack); !seen[key] && work < maxWork {
			seen[key] = true
			work += len(dependencies) + 20*len(costs) + 1000
			o := p.weigh(stack, costs, dependencies)
			all = append(all, o)
			fresh = append(fresh, o)
		}
	}
	try(p.firstGuess(dependencies))
	for len(fresh) > 0 && work < maxWork {
		best := slices.MinFunc(fresh, byCost)
		fresh = slices.DeleteFunc(fresh, func(o *order) bool { return o == best })
		for from, folder := range best.stack {
			for to := range best.stack {
				rest := slices.Delete(slices.Clone(best.stack), from, from+1)
				try(slices.Insert(rest, to, folder))
			}
		}
	}

	slices.SortStableFunc(all, byCost)
	var best []*order
	for _, o := range all {
		if len(best) < maxOrders && !slices.ContainsFunc(best, func(other *order) bool { return slices.Equal(o.moved, other.moved) }) {
			best = append(best, o)
		}
	}
	return best
}

// firstGuess puts the folders low that are needed more than they need.
func (p *planner) firstGuess(dependencies []conflict) []int {
	balance := make([]int, len(p.Folders))
	for _, d := range dependencies {
		balance[p.blocks[d.low].folder]++
		balance[p.blocks[d.high].folder]--
	}
	stack := make([]int, len(p.Folders))
	for i := range stack {
		stack[i] = i
	}
	slices.SortStableFunc(stack, func(a, b int) int { return balance[a] - balance[b] })
	return stack
}

func (p *planner) weigh(stack []int, costs []int64, dependencies []conflict) *order {
	o := &order{stack: stack, height: make([]int, len(stack))}
	for height, folder := range stack {
		o.height[folder] = height
	}
	var conflicts []conflict
	for _, d := range dependencies {
		if o.height[p.blocks[d.low].folder] <= o.height[p.blocks[d.high].folder] {
			conflicts = append(conflicts, d)
			o.notePin(p.blocks[d.low], p.blocks[d.high])
			o.notePin(p.blocks[d.high], p.blocks[d.low])
		}
	}
	var cover []int
	cover, o.cost = cheapestCover(costs, conflicts)
	for _, i := range cover {
		o.moved = append(o.moved, p.blocks[i])
	}
	return o
}

// notePin notes why one block of a conflict stays, if it would be the one to move.
func (o *order) notePin(b, other *block) {
	if b.pin != "" && b.unpinnedCost < other.cost && !slices.Contains(o.pins, b.pin) {
		o.pins = append(o.pins, b.pin)
	}
}
