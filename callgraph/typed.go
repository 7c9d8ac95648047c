package callgraph

import (
	"context"
	"fmt"
)

func (p *Project) typedGraph(_ context.Context, level Level) (*Graph, error) {
	return nil, fmt.Errorf("the %s level is not available", level)
}
