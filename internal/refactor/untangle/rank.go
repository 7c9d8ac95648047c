package untangle

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/scc"
)

// propose yields the best remedy that has not been passed over. remedies holds
// those for each arc of the graph of imports.
func (p *planner) propose(graph *scc.Graph, remedies [][]*remedy) refactor.Proposal {
	candidates := func(yield func(refactor.Candidate) bool) {
		// To move down along one import can be to move up along another.
		isProposed := map[string]bool{}
		for r := p.best(graph, remedies); r != nil; r = p.best(graph, remedies) {
			r.cost = impossible
			if !isProposed[r.candidate.Summary] && !yield(r.candidate) {
				return
			}
			isProposed[r.candidate.Summary] = true
		}
	}
	return refactor.Proposal{Candidates: candidates, WhyNot: p.whyNot}
}

// best returns the dearest remedy in the cheapest cut, or nil. That one is the
// most likely to fail, and to make the others needless.
func (p *planner) best(graph *scc.Graph, remedies [][]*remedy) *remedy {
	var dearest *remedy
	for _, i := range p.cheapestCut(graph, remedies) {
		r := p.cheapest(remedies[i])
		if r != nil && (dearest == nil || r.cost > dearest.cost) {
			dearest = r
		}
	}
	return dearest
}

// cheapestCut returns the arcs whose remedies end the tangle at the least cost.
func (p *planner) cheapestCut(graph *scc.Graph, remedies [][]*remedy) []int32 {
	weights := make([]int, len(remedies))
	for i := range remedies {
		weights[i] = costOf(lightest(remedies[i]))
	}
	// Drafting only raises a weight, so a cut whose arcs are all drafted is the cheapest.
	const maxRounds = 12
	cut := graph.Cut(weights)
	for range maxRounds {
		before := slices.Clone(weights)
		for _, i := range cut.Arcs {
			weights[i] = costOf(p.cheapest(remedies[i]))
		}
		if slices.Equal(weights, before) {
			break
		}
		cut = graph.Cut(weights)
	}
	return cut.Arcs
}

// cheapest drafts remedies until it knows which costs least. It returns nil if
// all are impossible.
func (p *planner) cheapest(remedies []*remedy) *remedy {
	for {
		r := lightest(remedies)
		if r == nil || r.isDrafted {
			return r
		}
		r.isDrafted = true
		r.cost = impossible
		if err := p.draft(r); err != nil {
			p.rulesOut(r.edge, err)
		}
		if p.Refused[r.candidate.Summary] {
			r.cost = impossible
		}
	}
}

// lightest returns the first remedy that may cost least, or nil.
func lightest(remedies []*remedy) *remedy {
	var least *remedy
	for _, r := range remedies {
		if r.cost < costOf(least) {
			least = r
		}
	}
	return least
}

func costOf(r *remedy) int {
	if r == nil {
		return impossible
	}
	return r.cost
}
