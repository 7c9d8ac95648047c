package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/token"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/remedy"
	"github.com/unknot-dev/unknot/internal/text/printer"
	"github.com/unknot-dev/unknot/report"
)

// refactorCommands returns the commands that rewrite code.
func refactorCommands() []*cli.Command { return []*cli.Command{fixCommand(), moveCommand()} }

var fixLevels = []callgraph.Level{callgraph.LevelPackage, callgraph.LevelDir}

func fixCommand() *cli.Command {
	return &cli.Command{
		Name:      "fix",
		Usage:     "how do I end this cycle? a plan that is proven to compile",
		ArgsUsage: "[packages]",
		Description: `Plans the smallest move of declarations, tests or packages that ends each cycle,
and type-checks the result. It changes nothing without --write. Formats: text or json.

Exit status: 0 every cycle has a plan, or there is none; 1 some cycle has no plan.

Examples:
  unknot fix
  unknot fix --diff | git apply
  unknot fix --plan 2 --write
  unknot fix --level dir`,
		Flags: append(rewriteFlags(),
			&cli.StringFlag{Name: "level", Usage: "end the cycles at `LEVEL`: " + alternatives(fixLevels), Value: string(fixLevels[0])},
			&cli.BoolFlag{Name: "tests", Usage: "with --level dir, count the imports of test files"},
			&cli.IntFlag{Name: "plan", Usage: "take the plan that ranks `N`th", Value: 1},
		),
		Action: action(textAndJSON, fix),
	}
}

func moveCommand() *cli.Command {
	return &cli.Command{
		Name:      "move",
		Usage:     "move declarations, files or packages, and make their users follow",
		ArgsUsage: "WHAT... DEST",
		Description: `WHAT is a declaration (order.Status), a Go file, or a package with all below it.
DEST is a package or a folder, which need not exist. The result is type-checked.
It changes nothing without --write. Formats: text or json.

Examples:
  unknot move order.Status ./status
  unknot move order/tax.go ./billing --write
  unknot move ./util/teststore ./store/teststore --keep-api --diff`,
		Flags:  rewriteFlags(),
		Action: action(textAndJSON, move),
	}
}

// planFlags are the flags that change the plan, and so must be given again with --write.
var planFlags = []string{"level", "tests", "plan", "name", "keep-api", "config", "baseline", "tags"}

func rewriteFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "diff", Usage: "print only a patch that git apply takes"},
		&cli.BoolFlag{Name: "write", Usage: "apply the plan: all of it, or on any error none"},
		&cli.StringFlag{Name: "name", Usage: "call a new package `NAME`"},
		&cli.BoolFlag{Name: "keep-api", Usage: "leave aliases and forwarding functions, so that other modules still compile"},
		baselineFlag(),
	}
}

func (in *invocation) remedyOptions() (remedy.Options, error) {
	name := in.String("name")
	if in.IsSet("name") && (!token.IsIdentifier(name) || name == "_" || strings.HasSuffix(name, "_test")) {
		return remedy.Options{}, fmt.Errorf("--name: a package cannot be called %q", name)
	}
	if in.Bool("diff") && in.format != report.FormatText {
		return remedy.Options{}, errors.New("--diff prints only a patch; drop it, since --format json holds the patch too")
	}
	return remedy.Options{
		Load:     load.Options{Files: in.files, Dir: in.dir, Tags: in.tags(), NoCache: in.Bool("no-cache"), Progress: in.progress.set},
		Config:   in.String("config"),
		Baseline: in.String("baseline"),
		Options:  refactor.Options{Name: name, KeepAPI: in.Bool("keep-api")},
	}, nil
}

func fix(ctx context.Context, in *invocation) error {
	opts, err := in.remedyOptions()
	if err != nil {
		return err
	}
	level, err := oneOf(in.Command, "level", fixLevels)
	if err != nil {
		return err
	}
	opts.Load.Patterns = in.Args().Slice()
	opts.Folders = level == callgraph.LevelDir
	opts.Tests = in.Bool("tests")
	opts.Choice = in.Int("plan")
	opts.NextBest = !in.Bool("diff") && !in.Bool("write")
	if opts.Choice < 1 {
		return fmt.Errorf("--plan counts from 1, not %d", opts.Choice)
	}
	result, err := remedy.Fix(ctx, opts)
	if err != nil {
		return err
	}
	return in.deliver(ctx, result)
}

func move(ctx context.Context, in *invocation) error {
	opts, err := in.remedyOptions()
	if err != nil {
		return err
	}
	args := in.Args().Slice()
	if len(args) < 2 {
		return errors.New("move takes what to move and where to, as in `unknot move order.Status ./status`")
	}
	result, err := remedy.Move(ctx, opts, args[:len(args)-1], args[len(args)-1])
	if err != nil {
		return err
	}
	return in.deliver(ctx, result)
}

// deliver shows the plans, and with --write applies them.
func (in *invocation) deliver(ctx context.Context, result *remedy.Result) error {
	err := in.write(ctx, func(w io.Writer, opts report.Options) error {
		// A report reads the files as they were, but may say that they are written only once they are.
		var out bytes.Buffer
		if err := in.showPlans(&out, opts, result); err != nil {
			return err
		}
		if in.Bool("write") {
			if err := result.Write(ctx); err != nil {
				return err
			}
		}
		_, err := out.WriteTo(w)
		return err
	})
	if err != nil {
		return err
	}
	incomplete := in.incomplete(result.Skipped)
	if len(result.Unfixed().Remedies) > 0 {
		return exitFound
	}
	return incomplete
}

func (in *invocation) showPlans(w io.Writer, opts report.Options, result *remedy.Result) error {
	if opts.Format == report.FormatJSON {
		return result.WriteJSON(w, opts.Dir, opts.Root, in.Bool("write"))
	}
	if in.Bool("diff") {
		return showDiff(w, opts, result)
	}
	p := printer.New(w, opts.Color, opts.All)
	if err := result.Print(p); err != nil {
		return err
	}
	changes, err := result.Patch.Changes()
	if err != nil {
		return err
	}
	them := "it"
	if len(result.Remedies)-len(result.Unfixed().Remedies) > 1 {
		them = "them"
	}
	switch {
	case len(result.Remedies) == 0:
		p.Line(printer.Plain("no cycles to fix"))
	case len(changes) == 0:
	case in.Bool("write"):
		p.Line(printer.Bold("Changed " + printer.Count(len(changes), "file") + "."))
	case in.NArg() == 0 && !slices.ContainsFunc(planFlags, in.IsSet):
		p.Line(printer.Plain(fmt.Sprintf("Run `unknot fix --write` to apply %s, or `--diff` to read %[1]s.", them)))
	default:
		p.Line(printer.Plain(fmt.Sprintf("Add `--write` to apply %s, or `--diff` to read %[1]s.", them)))
	}
	return p.Flush()
}

// showDiff writes the patch. What it cannot say goes to standard error.
func showDiff(w io.Writer, opts report.Options, result *remedy.Result) error {
	diff, err := result.Patch.Diff(opts.Root)
	if err != nil {
		return err
	}
	p := printer.New(os.Stderr, false, opts.All)
	if err := result.Unfixed().Print(p); err != nil {
		return err
	}
	for _, r := range result.Remedies {
		for _, unchecked := range r.Proof.Unchecked {
			p.Line(printer.Plain("unknot: not checked: " + unchecked))
		}
	}
	_, err = io.WriteString(w, diff)
	return errors.Join(err, p.Flush())
}
