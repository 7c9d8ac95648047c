package remedy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// A knot is a cycle of any kind, in one state of the project.
type knot struct {
	kind    Kind
	members []Member
	weight  int        // its imports, of which each step must leave fewer
	sources []proposer // asked in turn, as long as more candidates are wanted
}

type proposer func() (refactor.Proposal, error)

func (k knot) has(name string) bool {
	return slices.ContainsFunc(k.members, func(m Member) bool { return m.Name == name })
}

// overlaps reports whether two knots, perhaps of different states, are the same trouble.
func (k knot) overlaps(other knot) bool {
	return k.kind == other.kind && slices.ContainsFunc(k.members, func(m Member) bool { return other.has(m.Name) })
}

func (k knot) title() string {
	var names []string
	for _, m := range k.members {
		names = append(names, m.Short)
	}
	return refactor.SomeOf(names)
}

// A fixer is one run of fix.
type fixer struct {
	opts     Options
	isInside func(*load.Package) bool // the scope, which new packages belong to

	// For the knot at hand.
	whyNot   []string
	failures int
	refused  map[string]bool // the summaries of the steps that would do harm
}

// maxFailures is how many candidates may fail for one cycle before it has no plan.
const maxFailures = 40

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

// A solution is a proven plan, and the state that it leads to.
type solution struct {
	plan  *refactor.Plan
	proof proof.Proof
	after *proof.State
}

// remedy returns the chosen plan for a knot, or its last if it has fewer.
func (f *fixer) remedy(ctx context.Context, state *proof.State, k knot) (Remedy, *proof.State, error) {
	f.whyNot = nil
	f.failures = 0
	f.refused = map[string]bool{}
	choice := max(f.opts.Choice, 1)
	wanted := choice
	if f.opts.NextBest {
		wanted++
	}
	r := Remedy{Kind: k.kind, Members: k.members}
	found, err := f.solve(ctx, state, k, wanted)
	if err != nil || len(found) == 0 {
		r.WhyNot = f.whyNot
		if len(r.WhyNot) == 0 {
			r.WhyNot = []string{"no move would end it"}
		}
		return r, nil, err
	}
	r.Choice = min(choice, len(found))
	chosen := found[r.Choice-1]
	r.Plan = chosen.plan
	r.Proof = chosen.proof
	if len(found) > choice {
		r.NextBest = found[choice].plan
	}
	return r, chosen.after, nil
}

// solve returns up to wanted plans that end a knot, each with another first step.
//
// If the config forbids one import of a cycle, that is the one to go. A plan
// that keeps it adds no breach, but comes after all others.
func (f *fixer) solve(ctx context.Context, state *proof.State, k knot, wanted int) ([]solution, error) {
	var found, backwards []solution
	isDone := func() bool { return len(found) == wanted || f.failures >= maxFailures }
	for _, propose := range k.sources {
		state.Code.Options().Progress("planning for " + k.title())
		proposal, err := propose()
		if err != nil {
			return nil, err
		}
		for c := range proposal.Candidates {
			s, err := f.try(ctx, state, k, c)
			switch refusal, isRefused := errors.AsType[*refactor.Refusal](err); {
			case isRefused:
				f.failures++
				f.giveReasons(c.Summary + ": " + refusal.Reason)
			case err != nil:
				return nil, err
			case k.kind == ImportCycle && s.after.HasBreachAmong(k.has):
				f.failures++
				backwards = append(backwards, s)
			default:
				found = append(found, s)
			}
			if isDone() {
				break
			}
		}
		f.giveReasons(proposal.WhyNot()...)
		if isDone() {
			break
		}
	}
	found = append(found, backwards...)
	return found[:min(wanted, len(found))], nil
}

func (f *fixer) giveReasons(reasons ...string) {
	for _, reason := range reasons {
		if !slices.Contains(f.whyNot, reason) {
			f.whyNot = append(f.whyNot, reason)
		}
	}
}

// try builds and proves a candidate, and goes on until nothing of the knot is left.
func (f *fixer) try(ctx context.Context, state *proof.State, k knot, c refactor.Candidate) (solution, error) {
	s, err := f.step(ctx, state, k, c)
	if err != nil {
		f.refused[c.Summary] = true
		return s, err
	}
	for rest := f.restOf(k, s.after); len(rest) > 0; rest = f.restOf(k, s.after) {
		next, err := f.solve(ctx, s.after, rest[0], 1)
		if err != nil {
			return s, err
		}
		if len(next) == 0 {
			return s, refactor.Refuse("it would leave a cycle among %s", rest[0].title())
		}
		s.plan.Append(next[0].plan)
		s.proof.Add(next[0].proof)
		s.after = next[0].after
	}
	return s, nil
}

func (f *fixer) step(ctx context.Context, state *proof.State, k knot, c refactor.Candidate) (s solution, err error) {
	if s.plan, err = c.Build(ctx); err != nil {
		return s, err
	}
	s.after, s.proof, err = state.Apply(ctx, s.plan, func(after *proof.State) error { return f.checkProgress(state, after, k, s.plan) })
	return s, err
}

func (f *fixer) restOf(k knot, state *proof.State) []knot {
	return slices.DeleteFunc(f.knots(state), func(other knot) bool { return !k.overlaps(other) })
}

// checkProgress refuses a step that makes a knot no smaller, or ties a new one among folders.
func (f *fixer) checkProgress(before, after *proof.State, k knot, plan *refactor.Plan) error {
	left := 0
	for _, rest := range f.restOf(k, after) {
		left += rest.weight
	}
	if left >= k.weight {
		return refactor.Refuse("the cycle would remain")
	}
	if k.kind != FolderCycle {
		return nil
	}
	wasTangled := map[string]bool{}
	for _, old := range f.knots(before) {
		for _, m := range old.members {
			wasTangled[m.Name] = true
			wasTangled[proof.Follow(plan.Moves, m.Name)] = true
			// A folder also gets a new name when the packages below it move one by one.
			for _, move := range plan.Moves {
				below, isInside := strings.CutPrefix(move.FromPath, m.Name+"/")
				folder, keepsLayout := strings.CutSuffix(move.ToPath, "/"+below)
				if isInside && keepsLayout {
					wasTangled[folder] = true
				}
			}
		}
	}
	for _, fresh := range f.knots(after) {
		if slices.ContainsFunc(fresh.members, func(m Member) bool { return !wasTangled[m.Name] }) {
			return refactor.Refuse("it would close a cycle among the folders %s", fresh.title())
		}
	}
	return nil
}
