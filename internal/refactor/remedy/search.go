package remedy

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
)

// A search looks for the plans that end one knot. It goes depth first: it takes
// the best step, and turns back only if the rest cannot be ended from there.
type search struct {
	*fixer
	start  *proof.State
	goal   knot
	wanted int // how many plans, each with another first step

	found     []solution
	fallbacks [][]step        // ways that do no harm, but leave something to be desired
	refused   map[string]bool // the summaries of the steps that are not to be taken again
	failures  int
	whyNot    []string
}

// maxFailures is how many steps may fail for one cycle before it has no plan.
const maxFailures = 40

// A step is a candidate that has been applied.
type step struct {
	summary       string
	isPartial     bool
	knot          knot
	plan          *refactor.Plan
	before, after *proof.State
}

// A solution is a proven plan, and the state that it leads to.
type solution struct {
	plan  *refactor.Plan
	proof proof.Proof
	after *proof.State
}

func (s *search) run(ctx context.Context) error {
	if err := s.extend(ctx, nil, s.start, s.goal); err != nil {
		return err
	}
	for _, way := range s.fallbacks {
		if len(s.found) == s.wanted {
			break
		}
		if err := s.prove(ctx, way); err != nil {
			return err
		}
	}
	return nil
}

// extend tries the steps for a knot that the way so far has left.
func (s *search) extend(ctx context.Context, way []step, state *proof.State, k knot) error {
	for _, propose := range k.sources {
		state.Code.Options().Progress("planning for " + k.title())
		proposal, err := propose(s.refused)
		if err != nil {
			return err
		}
		for c := range proposal.Candidates {
			if !s.refused[c.Summary] && (!c.IsPartial || len(way) == 0 || !way[len(way)-1].isPartial) {
				err = s.try(ctx, way, step{summary: c.Summary, isPartial: c.IsPartial, knot: k, before: state}, c)
			}
			if err != nil || s.isOver(way) {
				break
			}
		}
		s.giveReasons(proposal.WhyNot()...)
		if err != nil || s.isOver(way) {
			return err
		}
	}
	return ctx.Err()
}

// isOver reports whether there is no point in going on from a way.
func (s *search) isOver(way []step) bool {
	return len(s.found) == s.wanted || s.failures >= maxFailures || slices.ContainsFunc(way, func(taken step) bool { return s.refused[taken.summary] })
}

// try takes a step, and goes on until nothing of the knot is left.
func (s *search) try(ctx context.Context, way []step, next step, c refactor.Candidate) (err error) {
	if next.plan, err = c.Build(ctx); err == nil {
		next.after, err = next.before.Apply(ctx, next.plan)
	}
	if err == nil {
		err = s.checkProgress(next)
	}
	if err != nil {
		return s.refuse(next, err)
	}
	way = append(slices.Clip(way), next)
	rest := s.restOf(way)
	if len(rest) == 0 {
		return s.finish(ctx, way)
	}
	isOnlyInTests := rest[0].kind != s.goal.kind
	if isOnlyInTests {
		rest[0].sources = rest[0].sources[:1] // tests move, and no more code
	}
	if err := s.extend(ctx, way, next.after, rest[0]); err != nil || s.isOver(way) {
		return err
	}
	// To mend the build is worth it, even if a cycle that the tests had stays.
	if isOnlyInTests && !slices.ContainsFunc(rest, s.isNew) {
		s.fallBackOn(way)
		return nil
	}
	s.failures++
	s.giveReasons(next.summary + ": it would leave a cycle " + rest[0].where())
	return nil
}

// restOf returns what a way has left of its knots. The rest of an import cycle
// includes the cycles in tests that it has made, or that were part of it.
func (s *search) restOf(way []step) []knot {
	old := s.knots(s.start)
	return slices.DeleteFunc(s.knots(way[len(way)-1].after), func(k knot) bool {
		isLeft := slices.ContainsFunc(way, func(taken step) bool { return taken.knot.overlaps(k) })
		wasApart := slices.ContainsFunc(old, func(other knot) bool { return other.overlaps(k) && !other.waits })
		isFallout := s.goal.kind == ImportCycle && k.kind == TestCycle && !k.waits && !wasApart
		return !isLeft && !isFallout
	})
}

func (s *search) isNew(k knot) bool { return !slices.ContainsFunc(s.knots(s.start), k.overlaps) }

// finish takes a way that has ended the knot.
//
// If the config forbids one import of a cycle, that is the one to go. A plan
// that keeps it adds no breach, but comes after all others.
func (s *search) finish(ctx context.Context, way []step) error {
	if s.goal.kind == ImportCycle && way[len(way)-1].after.HasBreachAmong(s.goal.has) {
		s.fallBackOn(way)
		return nil
	}
	return s.prove(ctx, way)
}

func (s *search) fallBackOn(way []step) {
	s.failures++
	s.fallbacks = append(s.fallbacks, way)
	s.refused[way[0].summary] = true
}

// prove makes a solution of a way, or refuses the step that is to blame.
func (s *search) prove(ctx context.Context, way []step) error {
	whole, err := s.join(ctx, way)
	if err == nil {
		s.found = append(s.found, whole)
		s.refused[way[0].summary] = true
		return nil
	}
	// A step is cleared if the way up to it is sound, or if a later one ends the cycle that it makes in tests.
	last := len(way) - 1
	for i, taken := range way[:last] {
		if slices.ContainsFunc(s.restOf(way[:i+1]), s.isNew) {
			continue
		}
		if _, err := s.join(ctx, way[:i+1]); err != nil {
			return s.refuse(taken, err)
		}
	}
	return s.refuse(way[last], err)
}

// join makes one plan of some steps, and proves it.
func (s *search) join(ctx context.Context, way []step) (whole solution, err error) {
	whole.plan = &refactor.Plan{Patch: patch.New(s.start.Code.Files())}
	for _, taken := range way {
		whole.plan.Append(taken.plan)
		whole.after = taken.after
	}
	whole.proof, err = s.start.Prove(ctx, whole.plan, whole.after)
	return whole, err
}

// refuse notes why a step is not taken. It returns an error that is no refusal.
func (s *search) refuse(taken step, err error) error {
	refusal, isRefusal := errors.AsType[*refactor.Refusal](err)
	if !isRefusal {
		return err
	}
	s.failures++
	s.refused[taken.summary] = true
	s.giveReasons(taken.summary + ": " + refusal.Reason)
	return nil
}

func (s *search) giveReasons(reasons ...string) { s.whyNot = distinct.Append(s.whyNot, reasons...) }

// checkProgress refuses a step that makes a knot no smaller, or ties a new one among folders.
func (f *fixer) checkProgress(taken step) error {
	k := taken.knot
	left := 0
	for _, rest := range f.knots(taken.after) {
		if rest.overlaps(k) {
			left += rest.weight
		}
	}
	if left > k.weight || left == k.weight && !taken.isPartial {
		return refactor.Refuse("the cycle would remain")
	}
	if k.kind != FolderCycle {
		return nil
	}
	wasTangled := map[string]bool{}
	for _, old := range f.knots(taken.before) {
		for _, m := range old.members {
			wasTangled[m.Name] = true
			wasTangled[proof.Follow(taken.plan.Moves, m.Name)] = true
			// A folder also gets a new name when the packages below it move one by one.
			for _, move := range taken.plan.Moves {
				below, isInside := strings.CutPrefix(move.FromPath, m.Name+"/")
				folder, keepsLayout := strings.CutSuffix(move.ToPath, "/"+below)
				if isInside && keepsLayout {
					wasTangled[folder] = true
				}
			}
		}
	}
	for _, fresh := range f.knots(taken.after) {
		if slices.ContainsFunc(fresh.members, func(m Member) bool { return !wasTangled[m.Name] }) {
			return refactor.Refuse("it would close a cycle among the folders %s", fresh.title())
		}
	}
	return nil
}
