package remedy

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// A fixer is one run of fix.
type fixer struct {
	opts     Options
	isInside func(*load.Package) bool // the scope, which new packages belong to
}

// Fix plans a remedy for each cycle.
func Fix(ctx context.Context, opts Options) (*Result, error) {
	state, err := opts.open(ctx)
	if err != nil {
		return nil, err
	}
	outside, err := state.Outside(ctx, opts.Load.Patterns)
	if err != nil {
		return nil, err
	}
	f := &fixer{opts: opts, isInside: func(pkg *load.Package) bool { return pkg.Own && !outside[pkg.Dir] }}
	result := newResult(state)
	result.Skipped = slices.DeleteFunc(result.Skipped, func(s callgraph.Skip) bool {
		pkg := state.Code.Package(s.Package)
		return pkg != nil && !f.isInside(pkg)
	})
	var hopeless []knot
	for {
		knots := f.knots(state)
		i := slices.IndexFunc(knots, func(k knot) bool { return !slices.ContainsFunc(hopeless, k.overlaps) })
		if i < 0 {
			break
		}
		remedy, after, err := f.remedy(ctx, state, knots[i])
		if err != nil {
			return nil, err
		}
		result.Remedies = append(result.Remedies, remedy)
		if remedy.Plan == nil {
			hopeless = append(hopeless, knots[i])
			continue
		}
		result.Patch.Append(remedy.Plan.Patch)
		state = after
	}
	most := 0
	for _, r := range result.Remedies {
		most = max(most, r.Choice)
	}
	if most > 0 && most < opts.Choice {
		return nil, fmt.Errorf("--plan %d: no cycle has more than %s", opts.Choice, printer.Count(most, "plan"))
	}
	return result, nil
}

// remedy returns the chosen plan for a knot, or its last if it has fewer.
func (f *fixer) remedy(ctx context.Context, state *proof.State, k knot) (Remedy, *proof.State, error) {
	r := Remedy{Kind: k.kind, Members: k.members, Waits: k.waits}
	if k.waits {
		r.WhyNot = []string{"it runs through an import cycle that has no plan, and may end with that"}
		return r, nil, nil
	}
	choice := max(f.opts.Choice, 1)
	wanted := choice
	if f.opts.NextBest {
		wanted++
	}
	s := &search{fixer: f, start: state, goal: k, wanted: wanted, refused: map[string]bool{}}
	if err := s.run(ctx); err != nil || len(s.found) == 0 {
		r.WhyNot = s.whyNot
		if len(r.WhyNot) == 0 {
			r.WhyNot = []string{"no move would end it"}
		}
		return r, nil, err
	}
	r.Choice = min(choice, len(s.found))
	chosen := s.found[r.Choice-1]
	r.Plan = chosen.plan
	r.Proof = chosen.proof
	if len(s.found) > choice {
		r.NextBest = s.found[choice].plan
	}
	return r, chosen.after, nil
}
