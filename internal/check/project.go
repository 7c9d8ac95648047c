package check

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// Options say what to open, and how to check it.
type Options struct {
	Load     load.Options // Exclude is the config's to set; Tests and Deps are for graphs only
	Settings Settings     // Base is Load.Dir by default
	Mode
}

// A Mode says how much a check does.
type Mode struct {
	Fast       bool // run only the rules that need no types
	Brief      bool // do not weigh a finding that is about one import
	NoBaseline bool // report what the baseline would hide
	NoIgnores  bool // report what ignore comments would hide
}

// A Project is code and the config that describes it.
type Project struct {
	Code   *load.Project
	Config *config.Config
	Mode

	opts    Options                 // Load.Files is where the config and the baseline are read
	imports func() *callgraph.Graph // of Code
	verify  func() error            // holds the config against the code that it was opened with
}

// Open reads the config, and the code that it does not exclude. One error of type
// [config.Mistakes] holds all that is wrong with a config. Those mistakes that
// show only against the code, such as a pattern that matches nothing, are left
// to the methods that use the rules or the groups.
func Open(ctx context.Context, opts Options) (*Project, error) {
	dir, err := filepath.Abs(opts.Load.Dir)
	if err != nil {
		return nil, err
	}
	files := cmp.Or(opts.Load.Files, source.Disk())
	opts.Load.Files = files
	opts.Settings.Base = cmp.Or(opts.Settings.Base, dir)
	c, err := opts.Settings.FindConfig(files, dir, load.Root(files, dir))
	if c == nil {
		return nil, err
	}
	mistakes, _ := errors.AsType[config.Mistakes](err)
	if c.Exclude != nil {
		opts.Load.Exclude = c.Excludes
	}
	code, err := load.Open(ctx, opts.Load)
	if err != nil {
		return nil, cmp.Or(mistakes.Err(), err)
	}
	p := (&Project{Config: c, Mode: opts.Mode, opts: opts}).On(code)
	p.verify = sync.OnceValue(func() error { return append(mistakes, p.mismatches()...).Err() })
	if len(mistakes) > 0 {
		return nil, p.verify()
	}
	return p, nil
}

// On returns the project that has the config and the baseline of p, and other
// code: another revision, or the same with edits. Open that with the options of
// p.Code, so that it leaves out what the config excludes. The config is not held
// against it.
func (p *Project) On(code *load.Project) *Project {
	other := *p
	other.Code = code
	other.imports = sync.OnceValue(rules.Graphs(code).Imports)
	return &other
}

// Verify holds the config against the code.
func (p *Project) Verify() error { return p.verify() }

func (p *Project) mismatches() config.Mistakes {
	if p.Config.File == "" || !p.knowsAllPackages() {
		return nil
	}
	return p.Config.VerifyIn(p.Code, p.imports().Nodes)
}

// knowsAllPackages is false without modules, where only the packages that were asked for are known.
func (p *Project) knowsAllPackages() bool {
	return len(p.Code.Modules()) > 0 || len(p.Code.Options().Patterns) == 0
}

// Graph returns the graph at a level. The groups are those of the config.
func (p *Project) Graph(ctx context.Context, level callgraph.Level) (*callgraph.Graph, error) {
	if level != callgraph.LevelGroup {
		return rules.Graphs(p.Code).Graph(ctx, level)
	}
	if err := p.verify(); err != nil {
		return nil, err
	}
	if len(p.Config.Scope.Groups()) == 0 {
		return nil, errors.New("--level group needs a config with groups; `unknot init` writes one")
	}
	g, err := rules.Graphs(p.Code).Graph(ctx, level)
	if err != nil {
		return nil, err
	}
	return g.Group(p.Config.Scope.GroupOf), nil
}

// forRules returns the project as the rules need it: without dependencies, and
// with the types of tests only if an entry asks for them. That is nearly always p.
func (p *Project) forRules(ctx context.Context) (*Project, error) {
	needsTests := slices.ContainsFunc(p.Config.Rules, func(entry config.Rule) bool { return entry.Tests && entry.NeedsTypes() })
	opts := p.Code.Options()
	if !opts.Deps && (p.Fast || opts.Tests == needsTests) {
		return p, nil
	}
	opts.Deps = false
	opts.Tests = needsTests
	code, err := load.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	return p.On(code), nil
}

// A Handle lets a public type hold a [Project], as [load.Handle] does.
type Handle struct{ project *Project }

// A Holder is a pointer to a type that embeds a [Handle].
type Holder interface{ checkHandle() *Handle }

func (h *Handle) checkHandle() *Handle { return h }

// Hold puts a project into a holder, and returns the holder.
func Hold[H Holder](holder H, p *Project) H {
	holder.checkHandle().project = p
	return holder
}

// Of returns the project in a holder.
func Of(holder Holder) *Project { return holder.checkHandle().project }
