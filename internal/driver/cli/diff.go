package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/report"
)

func diffCommand() *cli.Command {
	return &cli.Command{
		Name:  "diff",
		Usage: "what does a change do to the architecture?",
		Description: "Formats: " + alternatives(report.ChangeFormats()) + `.
Compares the working tree, untracked files included, with the merge base of --since
and HEAD. It shows cycles, findings, what each main package newly links in, nodes and
edges. The exit status is 0 whatever has changed.

Examples:
  unknot diff --since main
  unknot diff --since main --level dir --format markdown
  unknot diff --since v1.0.0 --until v1.1.0`,
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "since", Usage: "compare with the merge base of `REV` and HEAD"},
			&cli.StringFlag{Name: "until", Usage: "take `REV` in place of HEAD and the working tree"},
		}, levelFlags()...),
		Action: action(report.ChangeFormats(), diff),
	}
}

func diff(ctx context.Context, in *invocation) error {
	switch {
	case in.String("since") == "":
		return errors.New("diff needs a revision to compare with, as in `unknot diff --since main`")
	case in.IsSet("until") && in.String("until") == "":
		return errors.New("--until takes a revision")
	case in.Args().Present():
		return fmt.Errorf("diff compares the whole project and takes no arguments; drop %s", in.Args().First())
	}
	project, level, err := in.openAtLevel(ctx, nil, in.Bool("deps"))
	if err != nil {
		return err
	}
	change, err := project.Diff(ctx, level, in.String("since"), in.String("until"))
	if err != nil {
		return err
	}
	if err := in.write(ctx, func(w io.Writer, opts report.Options) error { return report.Change(w, change, opts) }); err != nil {
		return err
	}
	in.listSkips("could not compare", change.Gaps)
	return in.incomplete(change.Skipped)
}
