package affected

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source/git"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// Options say which project has changed, and how.
type Options struct {
	Load   load.Options // Files and Dir must be set
	Config string       // the config file; empty to look for them

	// The change is all since the merge base of Since and HEAD, or without Since
	// it is Files, which are absolute.
	Since string
	Files []string
}

// A Result is what a change affects.
type Result struct {
	Code     *load.Project
	Packages []Package // sorted by ID
	Skipped  []callgraph.Skip
}

// A Package is a package in scope that a change affects.
type Package struct {
	*load.Package
	TestsOnly bool     // its build is as before
	Chain     []string // a shortest chain of imports, from this package to the one that is touched
	File      string   // the changed file that touches the last of Chain
}

// IsProgram reports whether the package can be built into an executable.
func (pkg Package) IsProgram() bool {
	return pkg.Name == "main" && slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Kind == load.Source })
}

// Find returns the packages in scope that a change affects.
func Find(ctx context.Context, opts Options) (*Result, error) {
	var p *check.Project
	var opening errgroup.Group
	opening.Go(func() (err error) {
		p, err = check.Open(ctx, check.Options{Load: opts.Load, Settings: check.Settings{Config: opts.Config}})
		return err
	})
	change := Change{Files: opts.Files}
	var err error
	if opts.Since != "" {
		var repo *git.Repo
		if repo, err = git.Open(ctx, opts.Load.Dir); err == nil {
			defer repo.Close()
			change, err = changeSince(ctx, repo, opts)
		}
	}
	if err := cmp.Or(err, opening.Wait()); err != nil {
		return nil, err
	}
	result := new(Result)
	if result.Code, change.Ties, err = wholeCode(ctx, p); err != nil {
		return nil, err
	}
	var store *cache.Cache
	if !opts.Load.NoCache {
		store = cache.Default()
	}
	if result.Packages, err = change.affects(ctx, result.Code, store); err != nil {
		return nil, err
	}
	// What the configs exclude is listed, but its faults are still not the project's.
	result.Skipped = rules.Graphs(p.Code).Imports().Skipped
	for _, lost := range result.Code.Files().Lost() {
		at := callgraph.Position{File: lost.Path}
		result.Skipped = append(result.Skipped, callgraph.Skip{Position: at, Cause: lost.Err.Error(), Kind: callgraph.SkipLost})
	}
	return result, nil
}

func changeSince(ctx context.Context, repo *git.Repo, opts Options) (Change, error) {
	base, err := repo.MergeBase(ctx, opts.Since, "HEAD")
	if err != nil {
		return Change{}, err
	}
	old, err := repo.Snapshot(ctx, opts.Load.Files, base)
	if err != nil {
		return Change{}, err
	}
	return Change{Files: slices.Collect(maps.Keys(old.Edits())), Old: old}, nil
}

// wholeCode returns the project's code with what its configs exclude, since a change
// there spreads all the same, and the files that the configs tie to packages.
func wholeCode(ctx context.Context, p *check.Project) (*load.Project, []Tie, error) {
	if _, err := p.Configs(); err != nil {
		return nil, nil, err
	}
	var ties []Tie
	for _, c := range p.Known() {
		for _, tie := range c.Affected {
			matches := func(pkg *load.Package) bool { return tie.Packages.Match(rules.NodeOf(pkg)) }
			ties = append(ties, Tie{Files: tie.Files.MatchPath, Packages: matches})
		}
	}
	if len(ties) > 0 {
		if err := p.Verify(ctx); err != nil {
			return nil, nil, err
		}
	}
	if !slices.ContainsFunc(p.Known(), func(c *config.Config) bool { return c.Exclude != nil }) {
		return p.Code, ties, nil
	}
	opts := p.Code.Options()
	opts.Exclude = nil
	code, err := load.Open(ctx, opts)
	return code, ties, err
}
