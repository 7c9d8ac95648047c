package cli

import (
	"cmp"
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
With --all it lists every import of A from which B is reached, each with its shortest
chain: all that must go for the dependency to go.

Examples:
  unknot why ./cmd/shop ./internal/store
  unknot why --all web database/sql
  unknot why --level func cmd/shop.main Store.Close`,
		Flags:  graphFlags(),
		Action: action(textAndJSON, why),
	}
}

func why(ctx context.Context, in *invocation) error {
	args := in.Args().Slice()
	if len(args) < 2 {
		return errors.New("why takes two nodes: unknot why A B")
	}
	g, _, err := in.loadGraph(ctx, args[2:])
	if err != nil {
		return err
	}
	ends := []string{args[0], args[1]}
	from, to, err := in.findEnds(g, ends)
	if errors.Is(err, errNoNode) && !in.Bool("deps") && (g.Level == callgraph.LevelPackage || g.Level == callgraph.LevelModule) {
		if wider, _, loadErr := in.buildGraph(ctx, args[2:], true); loadErr == nil {
			if from, to, err = in.findEnds(wider, ends); err == nil {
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
		if in.Bool("all") {
			return report.WhyAll(w, g.Nodes[from].Name, g.Nodes[to].Name, analyzer.WhyAll(g, from, to), opts)
		}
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

// findEnds finds two nodes. It spells out in ends each that it finds, so that a
// larger graph cannot make the name ambiguous.
func (in *invocation) findEnds(g *callgraph.Graph, ends []string) (from, to int, err error) {
	var found [2]int
	for i, name := range ends {
		v, notFound := in.findNode(g, name)
		err = cmp.Or(err, notFound)
		if notFound == nil {
			found[i] = v
			ends[i] = g.Nodes[v].Name
		}
	}
	return found[0], found[1], err
}
