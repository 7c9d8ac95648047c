package analyzer

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Options say what to open, and how to check it.
type Options struct {
	Dir      string   // the working directory; empty for the current one
	Patterns []string // the packages whose findings are wanted; none for all
	Tags     []string // the build tags of the host's build
	Config   string   // the one config file for every package; empty to look for them
	Fast     bool     // run only the rules that need no types

	// For [Project.Graph]. A check does not depend on them.
	Tests bool // include test files
	Deps  bool // include dependencies, the standard library among them

	// Brief leaves out the weight and symbols of a finding that is about one
	// import. Finding them takes parsing the whole file.
	Brief bool

	Baseline   string // the baseline file; empty for those beside the configs
	NoBaseline bool   // report what the baseline would hide

	Calls    string            // as in [callgraph.Config]
	NoCache  bool              // neither read nor write the cache
	Progress func(step string) // if set, told what slow work is under way
}

// A Project is code, opened once with its config, of which graphs and findings can be asked.
type Project struct {
	handle //nolint:unused // check.Of reaches it
}

type handle = check.Handle //nolint:unused // see Project

// Open reads the config, and the file headers of all that it does not exclude.
//
// A faulty config gives a [*ConfigError]. Some faults show only against the code,
// such as a pattern that matches nothing. Those come from the methods that use
// the rules or the groups.
func Open(ctx context.Context, opts Options) (*Project, error) {
	p, err := check.Open(ctx, check.Options{
		Load: load.Options{
			Dir: opts.Dir, Patterns: opts.Patterns, Tags: opts.Tags, Tests: opts.Tests, Deps: opts.Deps,
			Calls: opts.Calls, NoCache: opts.NoCache, Progress: opts.Progress,
		},
		Settings: check.Settings{Config: opts.Config, Baseline: opts.Baseline},
		Mode:     check.Mode{Fast: opts.Fast, Brief: opts.Brief, NoBaseline: opts.NoBaseline},
	})
	if err != nil {
		return nil, publicError(err)
	}
	return check.Hold(new(Project), p), nil
}

// Graph is [callgraph.Project.Graph] with the config's groups and exclusions.
func (p *Project) Graph(ctx context.Context, level callgraph.Level) (*callgraph.Graph, error) {
	g, err := check.Of(p).Graph(ctx, level)
	return g, publicError(err)
}

// Check runs the rules. It reports the findings of the packages asked for, judged
// against the whole project, that neither an ignore comment nor the baseline hides.
func (p *Project) Check(ctx context.Context) (*Result, error) {
	result, err := check.Of(p).Check(ctx)
	if err != nil {
		return nil, publicError(err)
	}
	return publicResult(result), nil
}

// Check opens a project and runs the rules on it; see [Project.Check].
func Check(ctx context.Context, opts Options) (*Result, error) {
	p, err := Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	return p.Check(ctx)
}

// Enforce is [Check] for a test. Its error has a line for each finding that is no
// warning, and for each thing that was skipped. So nil means that the project passes.
func Enforce(ctx context.Context, opts Options) error {
	p, err := Open(ctx, opts)
	if err != nil {
		return err
	}
	result, err := check.Of(p).Check(ctx)
	if err != nil {
		return publicError(err)
	}
	root := check.Of(p).Code.Root()
	var faults []error
	for _, f := range result.Findings {
		if !f.Warning {
			faults = append(faults, fmt.Errorf("%s: %s", check.Place(root, f.Position), check.Describe(root, f)))
		}
	}
	for _, skip := range result.Skipped {
		what := cmp.Or(skip.Package, check.Place(root, skip.Position))
		faults = append(faults, fmt.Errorf("skipped %s: %s", what, terminal.Safe(skip.Cause)))
	}
	return errors.Join(faults...)
}

// A BaselineChange says what [WriteBaseline] did.
type BaselineChange struct {
	File    string           // absolute
	Entries int              // how many the file now has; each edge of a cycle is one
	Added   int              // how many of them are new or have grown
	Fixed   []string         // those that were dropped or have shrunk, one line each
	Skipped []callgraph.Skip // what was not analysed

	// Others are the changes to further files, where several configs have a baseline each.
	Others []BaselineChange
}

// WriteBaseline records the findings of a check, so that later checks report
// only new ones. With prune it adds nothing, and only drops what is fixed.
// Either way it keeps the entries that this check could not have found.
func WriteBaseline(ctx context.Context, opts Options, prune bool) (*BaselineChange, error) {
	p, err := Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	written, skipped, err := check.Of(p).WriteBaselines(ctx, prune)
	if err != nil {
		return nil, publicError(err)
	}
	changes := convertAll(written, func(c check.BaselineChange) BaselineChange {
		return BaselineChange{File: c.File, Entries: c.Entries, Added: c.Added, Fixed: c.Fixed}
	})
	first := changes[0]
	first.Skipped = skipped
	first.Others = changes[1:]
	return &first, nil
}
