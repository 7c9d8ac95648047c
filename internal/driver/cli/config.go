package cli

import (
	"context"
	"errors"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// configuredGraph builds a graph under the config's exclusions and groups.
func (in *invocation) configuredGraph(ctx context.Context, level callgraph.Level, cfg load.Options) (*callgraph.Graph, error) {
	if level == callgraph.LevelGroup {
		return in.groupGraph(ctx, cfg)
	}
	// The rules play no part here, so they are not held against the project.
	c, err := config.Load(in.files, in.dir, in.String("config"))
	if err != nil {
		return nil, err
	}
	cfg.Exclude = c.Excludes
	code, err := load.Open(ctx, cfg)
	if err != nil {
		return nil, err
	}
	return load.Hold(new(callgraph.Project), code).Graph(ctx, level)
}

func (in *invocation) groupGraph(ctx context.Context, cfg load.Options) (*callgraph.Graph, error) {
	p, err := config.Open(ctx, in.String("config"), cfg)
	if err != nil {
		return nil, err
	}
	if len(p.Config.Scope.Groups()) == 0 {
		return nil, errors.New("--level group needs a config with groups; `unknot init` writes one")
	}
	g, err := p.Code.Graph(ctx, callgraph.LevelGroup)
	if err != nil {
		return nil, err
	}
	return g.Group(p.Config.Scope.GroupOf), nil
}
