package proof

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A State is a project, with or without edits.
type State struct {
	// Code is the whole project. It has what the config excludes too, since
	// that may use what moves.
	Code    *load.Project
	Cycles  []Cycle // all of them, whatever hides them from check
	Skipped []callgraph.Skip
	Checker *lenient.Checker // shared with the states that follow from this one

	opts     check.Options
	together map[string]map[string]bool // see [load.Project.BuiltTogether]
	overlaid map[string]source.Content  // by the go command's -overlay
	verdicts map[bool]*verdict          // by whether they needed types
}

// A Cycle is an import cycle, or one in the tests of a package.
type Cycle struct {
	Packages []*load.Package
	Tested   *load.Package // nil for an import cycle
}

// A Proof says how far a plan was checked.
type Proof struct {
	Builds    []string // in which no type error is new, as in "windows" or "linux -tags=e2e"
	HadErrors []string // those of them that have errors, and had them before
	Unchecked []string // builds and files that were left out, each with the cause
}

// add joins the proof of a further build to p.
func (p *Proof) add(next Proof) {
	p.Builds = distinct.Append(p.Builds, next.Builds...)
	p.Unchecked = distinct.Append(p.Unchecked, next.Unchecked...)
	p.HadErrors = distinct.Append(p.HadErrors, next.HadErrors...)
}

// Open reads a project. Of opts it heeds Load, but for its patterns, and Settings.
func Open(ctx context.Context, opts check.Options) (*State, error) {
	opts.Load.Patterns = nil
	opts.Brief = true
	s, err := open(ctx, opts, opts.Load.Files)
	if err != nil {
		return nil, err
	}
	s.Checker = lenient.NewChecker(ctx, s.Code)
	s.overlaid = s.Code.Files().Edits()
	_, err = s.verdict(ctx, false)
	return s, err
}

func open(ctx context.Context, opts check.Options, files *source.Snapshot) (*State, error) {
	opts.Load.Files = files
	s := &State{opts: opts, verdicts: map[bool]*verdict{}}
	bare := check.Options{
		Load: opts.Load, Settings: check.Settings{Inline: []byte("version: 1")},
		Mode: check.Mode{Fast: true, Brief: true, NoBaseline: true, NoIgnores: true},
	}
	project, err := check.Open(ctx, bare)
	if err != nil {
		return nil, err
	}
	result, err := project.Check(ctx)
	if err != nil {
		return nil, err
	}
	s.Code = project.Code
	s.Skipped = result.Skipped
	s.together = s.Code.BuiltTogether()
	s.unlinkPublished()
	for _, f := range result.Findings {
		var cycle Cycle
		if f.Rule == testImportCycle {
			cycle.Tested = s.Code.Package(f.Path[0].From)
		} else if f.Rule != importCycle {
			continue
		}
		for _, name := range f.Nodes {
			cycle.Packages = append(cycle.Packages, s.Code.Package(name))
		}
		s.Cycles = append(s.Cycles, cycle)
	}
	return s, nil
}

const (
	importCycle     = "import-cycle"
	testImportCycle = "test-import-cycle"
)

// A change is a plan with the states before and after it.
type change struct {
	plan          *refactor.Plan
	files         []patch.Change
	before, after *State
}

// Apply completes a plan that was made for s: it formats what the plan has
// edited, and makes the config, the baseline and ignore comments follow. It returns
// the state that the plan leads to, or a [refactor.Refusal] if it does harm that
// shows without types. A new cycle in tests is let through, for a later step to end.
func (s *State) Apply(ctx context.Context, plan *refactor.Plan) (*State, error) {
	c := &change{plan: plan, before: s}
	if err := c.complete(ctx); err != nil {
		return nil, err
	}
	if err := c.openResult(ctx); err != nil {
		return nil, err
	}
	hasDropped, err := c.dropIdleIgnores(ctx)
	if hasDropped {
		err = c.openResult(ctx)
	}
	if err != nil {
		return nil, err
	}
	if err := c.checkCycles(false); err != nil {
		return nil, err
	}
	if err := c.checkBoundaries(); err != nil {
		return nil, err
	}
	return c.after, c.checkConfig(ctx, false)
}

// openResult reads the project as the plan leaves it.
func (c *change) openResult(ctx context.Context) (err error) {
	if c.after, err = open(ctx, c.before.opts, c.plan.Patch.Files()); err != nil {
		return refuseUnlessDone(ctx, "the project could not be read afterwards", err)
	}
	c.after.Checker = c.before.Checker
	c.after.overlaid = c.before.overlaid
	return nil
}

// Prove does the rest of the tests, on a plan whose steps have been applied to s
// and have led to after.
func (s *State) Prove(ctx context.Context, plan *refactor.Plan, after *State) (Proof, error) {
	files, err := plan.Patch.Changes()
	if err != nil {
		return Proof{}, err
	}
	c := &change{plan: plan, files: files, before: s, after: after}
	if err := c.checkCycles(true); err != nil {
		return Proof{}, err
	}
	proof, err := c.checkTypes()
	if err != nil {
		return Proof{}, err
	}
	return proof, c.checkConfig(ctx, true)
}

func refuseUnlessDone(ctx context.Context, what string, cause error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return refactor.Refuse("%s: %v", what, cause)
}

func (c *change) complete(ctx context.Context) (err error) {
	if c.files, err = c.plan.Patch.Changes(); err != nil {
		return err
	}
	for _, file := range c.files {
		if err := c.checkOwnership(file); err != nil {
			return err
		}
		c.noteCopies(file.From)
		if file.IsEdited && strings.HasSuffix(file.To, ".go") {
			if err := c.plan.Patch.Set(file.To, goedit.Tidy(file.Before, file.After)); err != nil {
				return err
			}
		}
	}
	if c.files, err = c.plan.Patch.Changes(); err != nil {
		return err
	}
	return c.followInConfig(ctx)
}

func (c *change) checkOwnership(file patch.Change) error {
	var errs []error
	for _, name := range []string{file.From, file.To} {
		if _, isOverlaid := c.before.overlaid[name]; isOverlaid {
			return refactor.Refuse("%s is replaced by -overlay", c.before.short(name))
		}
		if name != "" && !strings.Contains(filepath.ToSlash(name), "/testdata/") {
			errs = append(errs, refactor.Owned(c.before.Code, name))
		}
	}
	if file.IsEdited && file.From != "" {
		errs = append(errs, refactor.Editable(c.before.Code, file.From))
	}
	return cmp.Or(errs...)
}

// checkCycles refuses a cycle, in tests or outside them, that is not what is
// left of an old one.
func (c *change) checkCycles(inTests bool) error {
	for _, cycle := range c.after.Cycles {
		if inTests != (cycle.Tested != nil) {
			continue
		}
		if slices.ContainsFunc(c.before.Cycles, func(old Cycle) bool { return c.isRestOf(cycle, old) }) {
			continue
		}
		if cycle.Tested != nil {
			return refactor.Refuse("it would close an import cycle in the tests of %s: %s", c.after.short(cycle.Tested.Dir), c.after.way(cycle))
		}
		return refactor.Refuse("it would close an import cycle among %s", c.after.way(cycle))
	}
	return nil
}

func (c *change) isRestOf(cycle, old Cycle) bool {
	if cycle.Tested != nil || old.Tested != nil {
		return cycle.Tested != nil && old.Tested != nil && cycle.Tested.ID == c.newName(old.Tested.ID)
	}
	shared := 0
	for _, pkg := range cycle.Packages {
		if slices.ContainsFunc(old.Packages, func(member *load.Package) bool { return c.newName(member.ID) == pkg.ID }) {
			shared++
		} else if c.before.Code.Package(pkg.ID) != nil {
			return false
		}
	}
	return shared > 0
}

// newName returns what a package, or a folder by its import path, is called after the plan.
func (c *change) newName(name string) string { return Follow(c.plan.Moves, name) }

// Follow returns what an import path is after the moves of one step, which do not overlap.
func Follow(moves []selector.Move, path string) string {
	for _, m := range moves {
		below, ok := strings.CutPrefix(path, m.FromPath)
		if ok && m.FromPath != "" && (below == "" || below[0] == '/' && !m.Alone) {
			return m.ToPath + below
		}
	}
	return path
}

func (s *State) short(name string) string { return refactor.Short(s.Code, name) }

func (s *State) way(cycle Cycle) string {
	var names []string
	for _, pkg := range cycle.Packages {
		names = append(names, s.short(pkg.Dir))
	}
	return refactor.SomeOf(names)
}
