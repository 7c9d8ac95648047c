package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
	"github.com/unknot-dev/unknot/report"
)

func baselineCommand() *cli.Command {
	return &cli.Command{
		Name:      "baseline",
		Usage:     "record today's findings, so that only new ones fail",
		ArgsUsage: "[packages]",
		Description: `Writes ` + baseline.FileName + ` beside the config, where check finds it. With --fast
or with packages, it keeps the entries that it did not look at.

Examples:
  unknot baseline
  unknot baseline --prune`,
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "prune", Usage: "only drop what is fixed; add nothing"},
			baselineFlag(), fastFlag(), callsFlag(),
		},
		Action: action(textOnly, writeBaseline),
	}
}

func baselineFlag() cli.Flag {
	return &cli.StringFlag{Name: "baseline", Usage: "the baseline is in `FILE`", DefaultText: baseline.FileName + " beside the config", TakesFile: true}
}

// fixedShown is how many fixed entries are listed without --all.
const fixedShown = 20

func writeBaseline(ctx context.Context, in *invocation) error {
	if in.IsSet("output") {
		return fmt.Errorf("baseline takes no --output; name the file with --baseline %s", in.String("output"))
	}
	opts, err := in.checkOptions()
	if err != nil {
		return err
	}
	change, err := analyzer.WriteBaseline(ctx, opts, in.Bool("prune"))
	if err != nil {
		return err
	}
	var text strings.Builder
	for i, entry := range change.Fixed {
		if i == fixedShown && !in.Bool("all") {
			fmt.Fprintf(&text, "and %d more\n", len(change.Fixed)-i)
			break
		}
		fmt.Fprintln(&text, "fixed:", terminal.Safe(entry))
	}
	entries := "entries"
	if change.Entries == 1 {
		entries = "entry"
	}
	fmt.Fprintf(&text, "%s has %d %s (%d added, %d fixed)\n",
		terminal.Safe(load.Relative(in.dir, change.File)), change.Entries, entries, change.Added, len(change.Fixed))
	if err := in.writeText(ctx, text.String()); err != nil {
		return err
	}
	return in.incomplete(change.Skipped)
}

// writeText writes a result that has only one format.
func (in *invocation) writeText(ctx context.Context, text string) error {
	return in.write(ctx, func(w io.Writer, _ report.Options) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
