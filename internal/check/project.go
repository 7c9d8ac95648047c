package check

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// Options say what to open, and how to check it.
type Options struct {
	Load     load.Options // Exclude is for the configs to set; Tests and Deps are for graphs only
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

// A Project is code and the configs that describe it.
type Project struct {
	*Policy
	Code   *load.Project  // without what any config excludes
	Config *config.Config // the nearest to the working directory
	Mode

	imports func() *callgraph.Graph // of Code
	isOther bool                    // Code is not what the configs were written for
}

// Open reads the code, and each config on the way to it.
//
// One error of type [config.Mistakes] holds all that is wrong with the configs.
// Open fails only for what is wrong in the text of those that hold the working
// directory. The rest is left to the methods that use the rules or the groups.
func Open(ctx context.Context, opts Options) (*Project, error) {
	dir, err := filepath.Abs(opts.Load.Dir)
	if err != nil {
		return nil, err
	}
	files := cmp.Or(opts.Load.Files, source.Disk())
	opts.Settings.Base = cmp.Or(opts.Settings.Base, dir)
	policy := opts.Settings.Policy(files, load.Root(files, dir))
	configs, faults := policy.Of(dir, "")
	if len(configs) == 0 {
		return nil, faults
	}
	opts.Load.Files = files
	opts.Load.Exclude = policy.Excludes(nil)
	code, err := load.Open(ctx, opts.Load)
	if err != nil {
		return nil, cmp.Or(faults, err)
	}
	p := &Project{Policy: policy, Config: configs[len(configs)-1], Mode: opts.Mode}
	p.setCode(code)
	if faults != nil {
		return nil, p.Verify(ctx) // which adds the mistakes that show against the code
	}
	return p, nil
}

func (p *Project) setCode(code *load.Project) {
	p.Code = code
	p.imports = sync.OnceValue(rules.Graphs(code).Imports)
}

// On returns the project that has the configs and the baselines of p, and other
// code: another revision, or the same with edits. Open that with the options of
// p.Code, so that it leaves out what the configs exclude. They are not held against it.
func (p *Project) On(code *load.Project) *Project {
	other := *p
	other.isOther = true
	other.setCode(code)
	return &other
}

// Configs returns those that hold the working directory or a package in scope,
// outermost first. An empty one stands in at the root if none holds that.
func (p *Project) Configs() ([]*config.Config, error) {
	configs, faults := p.Of(p.Code.Options().Dir, "")
	for _, pkg := range p.Code.Packages() {
		if pkg.InScope {
			holders, err := p.Of(pkg.Dir, pkg.Path)
			faults = config.Join(faults, err)
			for _, c := range holders {
				if !slices.Contains(configs, c) {
					configs = append(configs, c)
				}
			}
		}
	}
	slices.SortStableFunc(configs, func(a, b *config.Config) int { return strings.Compare(a.Dir, b.Dir) })
	return configs, faults
}

// Verify holds each of the configs against the code.
func (p *Project) Verify(ctx context.Context) error {
	_, _, err := p.passes(ctx)
	return err
}

// Graph returns the graph at a level. The groups are those of the config.
func (p *Project) Graph(ctx context.Context, level callgraph.Level) (*callgraph.Graph, error) {
	if level != callgraph.LevelGroup {
		return rules.Graphs(p.Code).Graph(ctx, level)
	}
	if err := p.Verify(ctx); err != nil {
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
