package callgraph

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
)

// A Config says which code to read, and how.
type Config struct {
	Dir      string   // the working directory; empty for the current one
	Patterns []string // as for the go command; none for the whole project
	Tags     []string // build tags

	Tests bool // include test files
	Deps  bool // include dependencies, the standard library among them

	// Exclude, if set, says whether to leave out the package in an absolute
	// directory, and whether to leave all below it unopened too. It must be
	// safe for concurrent use.
	Exclude func(dir, importPath string) (pkg, tree bool)

	Calls    string            // how to resolve calls: static, cha, rta or vta, the default
	NoCache  bool              // neither read nor write the cache
	Progress func(step string) // if set, told what slow work is under way
}

// A Project is Go code whose file headers have been read.
type Project struct {
	handle //nolint:unused // package load reaches it through a promoted method
}

type handle = load.Handle //nolint:unused // it hides the embedded type

// Open reads the project around cfg.Dir. It needs the go command, but for the
// project's own packages no downloaded dependency and no code that compiles.
func Open(ctx context.Context, cfg Config) (*Project, error) {
	p, err := load.Open(ctx, load.Options{
		Dir: cfg.Dir, Patterns: cfg.Patterns, Tags: cfg.Tags, Tests: cfg.Tests, Deps: cfg.Deps,
		Exclude: cfg.Exclude, Calls: cfg.Calls, NoCache: cfg.NoCache, Progress: cfg.Progress,
	})
	if err != nil {
		return nil, err
	}
	return load.Hold(new(Project), p), nil
}

func (p *Project) loaded() *load.Project { return load.Of(p) }

// Graph returns the graph of the packages in scope, in the build that the go
// command would choose. A package that shares an import cycle with one of
// them is included, so that no cycle is cut off.
//
// At [LevelGroup] every package is a group of its own; see [Graph.Group].
func (p *Project) Graph(ctx context.Context, level Level) (*Graph, error) {
	switch {
	case !slices.Contains(Levels(), level):
		return nil, fmt.Errorf("unknown level %q", level)
	case level == LevelDecl:
		return p.declGraph(ctx)
	case level.NeedsTypes():
		return p.typedGraph(ctx, level)
	case level == LevelModule && p.loaded().Options().Deps:
		return p.requirements(ctx)
	case level == LevelPackage:
		return p.hostImports().withoutPublishedCycles().splitExternalTests(), nil
	}
	return p.hostImports().Lift(level), nil
}
