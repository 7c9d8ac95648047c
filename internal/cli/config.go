package cli

import (
	"context"

	"github.com/unknot-dev/unknot/callgraph"
)

// configuredGraph builds a graph under the config's exclusions and groups.
func (in *invocation) configuredGraph(ctx context.Context, level callgraph.Level, cfg callgraph.Config) (*callgraph.Graph, error) {
	code, err := callgraph.Open(ctx, cfg)
	if err != nil {
		return nil, err
	}
	return code.Graph(ctx, level)
}
