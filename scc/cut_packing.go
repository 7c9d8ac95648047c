package scc

import (
	"math"
	"math/bits"
	"slices"
)

// A choice is what the search has decided about an arc.
type choice uint8

const (
	undecided choice = iota
	removed
	kept
)

// A packing bounds the weight of a cut from below. Give each of some cycles a
// share, so that the shares through an arc sum to no more than its weight. A
// cut has an arc of every cycle, so it weighs at least the sum of the shares.
//
// The best shares solve a linear program, whose dual removes a fraction of each
// arc so that every cycle loses a whole one. The packing approaches both by the
// method of multipliers: a cycle that has lost too little takes a larger share,
// and the fraction of an arc grows for as long as it is overloaded. That needs
// no matrix, and resumes cheaply when a choice changes or a cycle is added.
type packing struct {
	net    *network
	steps  *budget
	choice []choice
	arcs   []arcState
	cycles []packedCycle
	known  map[uint64]bool // the cycles' hashes
	length int             // the total length of the cycles
	spare  []int64         // scratch for bound
	shift  int             // bound counts in units of 2^-shift
}

type arcState struct {
	level  float64 // the fraction, before it is clamped to [0, 1]
	excess float64 // how far overload moves the level after each sweep
	gain   float64 // how far a unit of share moves the level; 0 once decided
}

type packedCycle struct {
	arcs  []int32
	hash  uint64
	share float64
	idle  int // rounds since it had a share
}

// pace is the change in an arc's fraction when its load is twice its weight.
const pace = 0.5

func newPacking(net *network, steps *budget) *packing {
	m := net.NumArcs()
	p := &packing{
		net: net, steps: steps, known: map[uint64]bool{},
		choice: make([]choice, m), arcs: make([]arcState, m), spare: make([]int64, m),
	}
	var total int64
	for a, weight := range net.weight {
		total += weight
		p.arcs[a] = arcState{level: -pace, excess: -pace, gain: pace / float64(weight)}
	}
	p.shift = 62 - bits.Len64(uint64(total))
	return p
}

// fraction returns how much of arc a the relaxation removes.
func (p *packing) fraction(a int32) float64 { return clamp(p.arcs[a].level) }

// clamp is quicker than min and max, which must allow for NaN.
func clamp(x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case x >= 1:
		return 1
	}
	return x
}

// choose records choices, which replace all earlier ones.
func (p *packing) choose(choices []choice) {
	p.steps.spend(2*len(p.arcs) + p.length)
	copy(p.choice, choices)
	for a, c := range choices {
		switch arc := &p.arcs[a]; c {
		case removed:
			*arc = arcState{level: 1}
		case kept:
			*arc = arcState{}
		case undecided:
			arc.excess = -pace
			arc.gain = pace / float64(p.net.weight[a])
		}
	}
	for _, c := range p.cycles {
		for _, a := range c.arcs {
			p.arcs[a].excess += float64(c.share * p.arcs[a].gain)
		}
	}
}

// add takes a copy of a cycle into the packing, and reports whether it is new.
func (p *packing) add(arcs []int32) bool {
	var hash uint64
	for _, a := range arcs {
		x := uint64(a+1) * 0x9e3779b97f4a7c15
		hash += (x ^ x>>29) * x
	}
	if p.known[hash] {
		return false
	}
	p.known[hash] = true
	p.length += len(arcs)
	p.cycles = append(p.cycles, packedCycle{arcs: slices.Clone(arcs), hash: hash})
	p.adjust(&p.cycles[len(p.cycles)-1])
	return true
}

// adjust moves the share of c towards the one at which c loses exactly one arc.
func (p *packing) adjust(c *packedCycle) {
	var lost, gain float64
	for _, a := range c.arcs {
		lost += clamp(p.arcs[a].level)
		gain += p.arcs[a].gain
	}
	change := -c.share
	if gain > 0 {
		change = max(change, (1-lost)/gain)
	}
	if change == 0 {
		return
	}
	c.share += change
	for _, a := range c.arcs {
		arc := &p.arcs[a]
		step := float64(change * arc.gain)
		arc.level += step
		arc.excess += step
	}
}

const (
	sweepsPerRound = 16
	maxIdleRounds  = 3
)

// improve makes one round of sweeps over the cycles, and then forgets those
// that have long had no share.
func (p *packing) improve() {
	for range sweepsPerRound {
		p.steps.spend(p.length + 2*len(p.cycles) + len(p.arcs)/2)
		for i := range p.cycles {
			p.adjust(&p.cycles[i])
		}
		for a := range p.arcs {
			arc := &p.arcs[a]
			arc.level = clamp(arc.level) + arc.excess
		}
	}
	live := p.cycles[:0]
	for _, c := range p.cycles {
		c.idle++
		if c.share > 0 {
			c.idle = 0
		}
		if c.idle <= maxIdleRounds {
			live = append(live, c)
			continue
		}
		delete(p.known, c.hash)
		p.length -= len(c.arcs)
	}
	p.cycles = live
}

// value returns the weight that the fractions remove.
func (p *packing) value() (value float64) {
	for a, weight := range p.net.weight {
		value += float64(float64(weight) * p.fraction(int32(a)))
	}
	return value
}

// bound returns a weight that no cut with the present choices is under. The
// shares are only a hint here: it deals them out again in whole numbers, never
// more than an arc has to spare, so no rounding error can make it false.
func (p *packing) bound() int64 {
	p.steps.spend(len(p.arcs) + 2*p.length)
	var total int64
	for a, weight := range p.net.weight {
		p.spare[a] = weight << p.shift
		if p.choice[a] == removed {
			total += p.spare[a]
			p.spare[a] = 0
		}
	}
	unit := float64(int64(1) << p.shift)
	for _, c := range p.cycles {
		if c.share > 0 {
			total += p.deal(c.arcs, int64(min(c.share*unit, 1<<62)))
		}
	}
	for _, c := range p.cycles {
		total += p.deal(c.arcs, math.MaxInt64)
	}
	return (total + 1<<p.shift - 1) >> p.shift
}

// deal gives a cycle as much of share as its arcs can spare. A kept arc is in
// no cut, so it sets no limit; no cycle is all kept arcs.
func (p *packing) deal(arcs []int32, share int64) int64 {
	for _, a := range arcs {
		if p.choice[a] != kept {
			share = min(share, p.spare[a])
		}
	}
	if share > 0 {
		for _, a := range arcs {
			if p.choice[a] != kept {
				p.spare[a] -= share
			}
		}
	}
	return share
}
