package scc

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A cutSearch looks for the best order of a strongly connected network that has
// no loops and no parallel or opposite arcs. It is branch and bound: an orderer
// supplies cuts, a packing of lazily found cycles supplies bounds, and where
// the two do not meet, an arc is first removed and then kept.
type cutSearch struct {
	net     *network
	steps   *budget
	orderer *orderer
	packing *packing
	finder  *cycleFinder

	order []int32 // the best so far
	cost  int64   // its cost
	arcs  []int32 // its cut, through which every cycle passes
}

func newCutSearch(net *network, steps *budget) *cutSearch {
	adj := net.adjacency()
	return &cutSearch{
		net: net, steps: steps, cost: math.MaxInt64,
		orderer: &orderer{net: net, adj: adj, steps: steps, random: rand.NewPCG(1, 1)},
		packing: newPacking(net, steps),
		finder:  newCycleFinder(net, adj, steps),
	}
}

const (
	firstPasses = 20   // of annealing, before any bound is sought
	longPasses  = 1000 // of each annealing, when no proof was found
	nodeRounds  = 10   // of tightening, below the root
	stallRounds = 30   // without a rise, after which tightening gives up
	followEvery = 8    // rounds between cuts made from the fractions
)

// run leaves the best order that it finds in s.order, and returns a lower bound.
func (s *cutSearch) run() int64 {
	reserve := *s.steps / 3 // for annealing, if the proof fails
	*s.steps -= reserve
	s.offer(s.orderer.greedy(s.net.weight), 2, 0)
	s.reheat(min(firstPasses, int(*s.steps)/8/s.orderer.passSteps()), 1)

	bound := s.tighten(math.MaxInt)
	if bound < s.cost && s.branch() {
		bound = s.cost
	}
	*s.steps += reserve
	for passes := int(reserve) / s.orderer.passSteps(); bound < s.cost && passes > 0; passes -= longPasses {
		// A cut near its bound needs only a nudge.
		gap := float64(s.cost-bound) / float64(s.cost)
		s.reheat(min(passes, longPasses), min(0.4+float64(8*gap), 2))
	}
	return bound
}

// reheat anneals the best order, with heat measured in average arcs of its cut.
func (s *cutSearch) reheat(passes int, heat float64) {
	s.offer(slices.Clone(s.order), passes, heat*float64(s.cost)/float64(len(s.arcs)))
}

// offer anneals order, and keeps it if it is then the best.
func (s *cutSearch) offer(order []int32, passes int, heat float64) {
	s.orderer.anneal(order, passes, heat)
	cost := s.net.cost(order)
	if cost >= s.cost {
		return
	}
	s.order = order
	s.cost = cost
	s.arcs = s.net.backwardArcs(order)
}

// followFractions offers an order that cuts what the fractions remove most.
func (s *cutSearch) followFractions() {
	weight := make([]int64, s.net.NumArcs())
	for a := range weight {
		// An arc that is mostly removed weighs nothing. The rest are scaled to stay whole numbers.
		if left := 1 - s.packing.fraction(int32(a)); left > 0.25 {
			weight[a] = int64(float64(min(s.net.weight[a], 1<<20)) * left * left * 256)
		}
	}
	s.offer(s.orderer.greedy(weight), 2, 0)
}

// tighten raises the bound for the present choices until it meets the best
// cost, or stops rising, or the rounds or steps run out.
func (s *cutSearch) tighten(rounds int) (bound int64) {
	stalled := 0
	for round := 1; ; round++ {
		added := s.addCycles()
		s.packing.improve()
		stalled++
		if b := s.packing.bound(); b > bound {
			bound = b
			stalled = 0
		}
		if bound >= s.cost {
			return bound
		}
		hopeless := stalled >= 2 && added <= len(s.arcs)/20 && s.outOfReach(bound)
		done := hopeless || stalled == stallRounds || round == rounds || *s.steps < 0
		if done || round%followEvery == 0 {
			s.followFractions()
		}
		if done || bound >= s.cost {
			return bound
		}
	}
}

// outOfReach reports whether the relaxation's value, which is about as high as
// the bound can go once few cycles are missing, leaves no hope of a proof.
func (s *cutSearch) outOfReach(bound int64) bool {
	const margin = 1.1 // anything above cost-1 would round up to cost
	return s.packing.value() <= min(float64(bound), float64(s.cost)-margin)
}

// addCycles packs cycles that the fractions leave whole, and returns how many.
func (s *cutSearch) addCycles() (added int) {
	for _, a := range s.arcs {
		if cycle := s.finder.through(a, s.packing); cycle != nil && s.packing.add(cycle) {
			added++
		}
		if *s.steps < 0 {
			break
		}
	}
	return added
}

// branch searches depth first for a better cut, and reports whether it has
// ruled out all the rest.
func (s *cutSearch) branch() (complete bool) {
	choices := make([]choice, s.net.NumArcs())
	var trail []int32 // the arcs decided, in order
	for open := true; *s.steps > 0; {
		if open {
			a := s.branchingArc()
			if a == none {
				return false
			}
			choices[a] = removed
			trail = append(trail, a)
		} else {
			for len(trail) > 0 && choices[top(trail)] == kept {
				choices[pop(&trail)] = undecided
			}
			if len(trail) == 0 {
				return true
			}
			choices[top(trail)] = kept
			if s.closesKeptCycle(top(trail), choices) {
				continue
			}
		}
		s.packing.choose(choices)
		open = s.tighten(nodeRounds) < s.cost
	}
	return false
}

// branchingArc returns the undecided arc about which the relaxation is in most
// doubt, or none if all are decided.
func (s *cutSearch) branchingArc() int32 {
	best := int32(none)
	most := -1.0
	for a, weight := range s.net.weight {
		x := s.packing.fraction(int32(a))
		if doubt := float64(weight) * x * (1.001 - x); s.packing.choice[a] == undecided && doubt > most {
			best = int32(a)
			most = doubt
		}
	}
	return best
}

// closesKeptCycle reports whether arc a is on a cycle of kept arcs.
func (s *cutSearch) closesKeptCycle(a int32, choices []choice) bool {
	s.steps.spend(2 * len(choices))
	drop := make([]bool, len(choices))
	for b, c := range choices {
		drop[b] = c != kept
	}
	return s.net.without(drop).ShortestPath(s.net.targets[a], s.net.sources[a]) != nil
}
