package cli

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/printer"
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
	err = in.print(ctx, func(p *printer.Printer) {
		for _, file := range append([]analyzer.BaselineChange{*change}, change.Others...) {
			shown := p.Shown(len(file.Fixed), fixedShown)
			for _, entry := range file.Fixed[:shown] {
				p.Line(printer.Plain("fixed: " + entry))
			}
			p.More("", len(file.Fixed)-shown)
			p.Line(printer.Plain(fmt.Sprintf("%s has %s (%d added, %d fixed)",
				load.Relative(in.dir, file.File), printer.Count(file.Entries, "entry"), file.Added, len(file.Fixed))))
		}
	})
	if err != nil {
		return err
	}
	return in.incomplete(change.Skipped)
}
