package cli

import (
	"context"
	"errors"
	"io"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/report"
)

func whyCommand() *cli.Command {
	return &cli.Command{
		Name:      "why",
		Usage:     "by which shortest chain does A depend on B?",
		ArgsUsage: "A B [packages]",
		Description: `Formats: ` + alternatives(textAndJSON) + `.
Name a node in full, by a relative path, or by any ending that only it has. A package
outside the project brings in the dependencies. If there is no chain, the exit status is 1.

Examples:
  unknot why ./cmd/shop ./internal/store
  unknot why web database/sql
  unknot why --level func main.main Store.Close`,
		Flags:  graphFlags(),
		Action: action(textAndJSON, why),
	}
}

func why(ctx context.Context, in *invocation) error {
	args := in.Args().Slice()
	if len(args) < 2 {
		return errors.New("why takes two nodes: unknot why A B")
	}
	g, err := in.loadGraph(ctx, args[2:])
	if err != nil {
		return err
	}
	from, to, err := in.findEnds(g, args[0], args[1])
	if errors.Is(err, errNoNode) && !in.Bool("deps") && (g.Level == callgraph.LevelPackage || g.Level == callgraph.LevelModule) {
		if wider, loadErr := in.buildGraph(ctx, args[2:], true); loadErr == nil {
			if from, to, err = in.findEnds(wider, args[0], args[1]); err == nil {
				g = wider
			}
		}
	}
	if err != nil {
		_ = in.incomplete(g.Skipped) // the node may be in what was skipped
		return err
	}
	if in.Bool("verify") {
		if _, err := in.shape(g); err != nil {
			return err
		}
	}
	chain := analyzer.Why(g, from, to)
	err = in.write(ctx, func(w io.Writer, opts report.Options) error {
		return report.Why(w, g.Nodes[from].Name, g.Nodes[to].Name, chain, opts)
	})
	if err == nil {
		err = in.incomplete(g.Skipped)
	}
	if err == nil && chain == nil {
		return exitFound
	}
	return err
}

func (in *invocation) findEnds(g *callgraph.Graph, a, b string) (from, to int, err error) {
	if from, err = in.findNode(g, a); err == nil {
		to, err = in.findNode(g, b)
	}
	return from, to, err
}
