package rules

import (
	"context"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// withWaysBack returns the pass in which to look for import cycles. In a full
// check, its code has the dependencies too if one of them may close a cycle.
func (p *Pass) withWaysBack(ctx context.Context) (*Pass, error) {
	if p.Fast {
		return p, nil
	}
	if p.waysBack == nil {
		var store *cache.Cache
		if !p.Project.Options().NoCache {
			store = cache.Default()
		}
		project, problems, err := p.Project.WaysBack(ctx, store)
		if err != nil {
			return nil, err
		}
		for _, problem := range problems {
			at := callgraph.Position{File: problem.File, Line: problem.Line, Column: problem.Column}
			p.ImportSkips = append(p.ImportSkips, callgraph.Skip{Position: at, Cause: problem.Cause})
		}
		p.waysBack = p.Code
		if project != p.Project {
			p.waysBack = NewCode(project, Graphs(project).Imports(), p.Fast)
			p.waysBack.Ignores = p.Ignores
		}
	}
	wider := *p
	wider.Code = p.waysBack
	return &wider, nil
}
