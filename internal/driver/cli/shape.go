package cli

import (
	"context"
	"io"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/report"
)

func cyclesCommand() *cli.Command {
	return shapeCommand("cycles", "which cycles exist, why, and what is the cheapest cut?",
		`Shows each set of nodes that depend on each other, a way round it, and the edges
to remove that use the fewest symbols. The exit status is 0 even if there are cycles.

Examples:
  unknot cycles --level dir
  unknot cycles --level func ./parser
  go mod graph | unknot cycles --graph -`,
		(*analyzer.Shape).Cycles, report.Cycles)
}

func layersCommand() *cli.Command {
	return shapeCommand("layers", "which layer is each node in?",
		`Layer 0 depends on nothing, and each other node is one layer above the highest that
it depends on. A cycle counts as one unit.

Examples:
  unknot layers
  unknot layers --level module --deps`,
		(*analyzer.Shape).Layers, report.Layers)
}

func orderCommand() *cli.Command {
	return shapeCommand("order", "in what order can it be built, and which chain is longest?",
		`Lists the nodes with dependencies first, in stages that can go in parallel.

Examples:
  unknot order
  unknot order --level module --format json`,
		(*analyzer.Shape).Order, report.Order)
}

func componentsCommand() *cli.Command {
	return shapeCommand("components", "what are the parts, and what holds them together?",
		`Shows the strong, weak, connected and biconnected components, the cut nodes and the bridges.

Examples:
  unknot components
  unknot components --level file ./server`,
		(*analyzer.Shape).Components, report.Components)
}

// shapeCommand returns a command that reports one aspect of a graph's shape.
func shapeCommand[Aspect any](
	name, usage, description string,
	compute func(*analyzer.Shape) Aspect,
	write func(io.Writer, callgraph.Level, Aspect, report.Options) error,
) *cli.Command {
	return &cli.Command{
		Name: name, Usage: usage, ArgsUsage: "[packages]",
		Description: "Formats: " + alternatives(textAndJSON) + ".\n" + description,
		Flags:       graphFlags(),
		Action: action(textAndJSON, func(ctx context.Context, in *invocation) error {
			g, _, err := in.loadGraph(ctx, in.Args().Slice())
			if err != nil {
				return err
			}
			if name == "cycles" { // only a cut depends on the weights
				if g, err = g.WithMembers(ctx); err != nil {
					return err
				}
			}
			shape, err := in.shape(g)
			if err != nil {
				return err
			}
			aspect := compute(shape)
			if err := in.write(ctx, func(w io.Writer, opts report.Options) error { return write(w, g.Level, aspect, opts) }); err != nil {
				return err
			}
			return in.incomplete(g.Skipped)
		}),
	}
}
