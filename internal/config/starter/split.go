package starter

import (
	"math"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

const (
	maxSplits = 8

	// worthAGroup is how many exceptions a group of its own must save.
	worthAGroup = 5
)

// split makes parts of the subfolders that tangle the part around them, such as
// one of test helpers in a folder that all other code uses.
func (d *division) split() {
	for range maxSplits {
		g := d.partGraph()
		height := scc.New(g.Len(), g.without(d.cut(g))).Strong(scc.Default).Of
		var best *folder
		most := 0
		for v, p := range g.parts {
			if p.isOpen || g.ShortestCycle(int32(v)) == nil {
				continue
			}
			for _, child := range p.sortedChildren() {
				if child.part != nil || child.packages == p.packages {
					continue
				}
				if saved := d.savedBy(child, g, height); saved > most && (saved >= worthAGroup || d.standsAlone(child)) {
					best = child
					most = saved
				}
			}
		}
		if best == nil {
			return
		}
		best.part = &part{folder: best}
	}
}

// standsAlone reports whether a folder has little to do with the one that it is in.
func (d *division) standsAlone(f *folder) bool {
	isImported := slices.ContainsFunc(d.packages.Edges, func(e callgraph.Edge) bool {
		return f.holds(d.homes[e.To]) && !f.holds(d.homes[e.From])
	})
	return isContainer(f.parent.base()) || !isImported && (f.libraries == 0 || roleOf(f.base()) == harness)
}

// savedBy returns how many fewer imports point up if a folder and the rest of its
// part may take different places among the parts, which stand in a row by height.
func (d *division) savedBy(f *folder, g partGraph, height []int32) int {
	// A side is the folder, or the rest.
	type side struct {
		upward  []int // by place: its imports that point up if it stands just below the part of that height
		toOther int   // its imports of the other side
	}
	inside := &side{upward: make([]int, g.Len()+1)}
	rest := &side{upward: make([]int, g.Len()+1)}
	sideOf := func(home *folder) *side {
		switch {
		case home.owner() != f.owner():
			return nil
		case f.holds(home):
			return inside
		}
		return rest
	}
	heightOf := func(node int) int32 { return height[g.vertex[d.homes[node].owner()]] }
	for _, e := range d.packages.Edges {
		switch from, to := sideOf(d.homes[e.From]), sideOf(d.homes[e.To]); {
		case from == to:
		case to == nil:
			increment(from.upward[:heightOf(e.To)+1])
		case from == nil:
			increment(to.upward[heightOf(e.From)+1:])
		default:
			from.toOther++
		}
	}
	together, apart := math.MaxInt, math.MaxInt
	for low := range inside.upward {
		together = min(together, inside.upward[low]+rest.upward[low])
		for high := low; high < len(inside.upward); high++ {
			apart = min(apart, inside.upward[low]+rest.upward[high]+inside.toOther, rest.upward[low]+inside.upward[high]+rest.toOther)
		}
	}
	return together - apart
}

func increment(counts []int) {
	for i := range counts {
		counts[i]++
	}
}
