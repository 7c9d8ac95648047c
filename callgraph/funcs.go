package callgraph

import (
	"context"

	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/internal/typecheck/calls"
)

// addFuncs adds the functions of a scope and the calls among them.
func (d *draft) addFuncs(ctx context.Context, scope typecheck.Scope) ([]typecheck.Failure, error) {
	algorithm, err := calls.ParseAlgorithm(scope.Project.Options().Calls)
	if err != nil {
		return nil, err
	}
	return d.addProgram(ctx, scope, []string{string(LevelFunc), string(algorithm)}, func(d *draft, program *typecheck.Program) {
		g := calls.Find(program, algorithm)
		for _, fn := range g.Funcs {
			if fn.SSA.Synthetic == "" {
				d.addNode(fn.Name, fn.Package)
			}
		}
		for _, call := range g.Calls {
			// A package's initialiser is a node only if it makes a call.
			caller := g.Funcs[call.From]
			site := Site{Position: positionOf(g.Position(call)), Kind: Kind(call.Kind), Possible: call.Possible}
			d.edges = append(d.edges, Edge{
				From:  d.addNode(caller.Name, caller.Package),
				To:    d.lookup(g.Funcs[call.To].Name),
				Sites: []Site{site},
			})
		}
	})
}
