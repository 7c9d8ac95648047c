package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/spell"
	"github.com/unknot-dev/unknot/report"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "what is wrong? cycles, endless recursion, and breaches of the config",
		ArgsUsage: "[packages]",
		Description: `Runs the rules; "unknot rules" lists them. The import rules cover every platform
and build tag. Formats: ` + alternatives(report.CheckFormats()) + `.

Examples:
  unknot check
  unknot check --fast ./internal/...
  unknot check --since main
  unknot check --report sarif:unknot.sarif`,
		Flags: []cli.Flag{
			fastFlag(), callsFlag(), baselineFlag(),
			&cli.BoolFlag{Name: "no-baseline", Usage: "also report what the baseline hides"},
			&cli.StringFlag{Name: "since", Usage: "report only the findings that the merge base of `REV` and HEAD lacks"},
			&cli.BoolFlag{Name: "strict", Usage: "fail for warnings too"},
			&cli.StringSliceFlag{Name: "report", Usage: "also write a report, given as `FORMAT:FILE`; may be repeated"},
		},
		Action: action(report.CheckFormats(), check),
	}
}

func fastFlag() cli.Flag {
	return &cli.BoolFlag{Name: "fast", Usage: "run only the rules that need no types"}
}

// checkOptions returns what the flags and arguments ask of a check.
func (in *invocation) checkOptions() (analyzer.Options, error) {
	calls, err := oneOf(in.Command, "calls", callAlgorithms)
	return analyzer.Options{
		Dir: in.dir, Patterns: in.Args().Slice(), Tags: in.tags(), Config: in.String("config"),
		Baseline: in.String("baseline"), NoBaseline: in.Bool("no-baseline"),
		Fast: in.Bool("fast"), Calls: calls, NoCache: in.Bool("no-cache"), Progress: in.progress.set,
	}, err
}

// A destination is where one report goes.
type destination struct {
	format report.Format
	file   string
}

func (in *invocation) destinations() ([]destination, error) {
	all := []destination{{in.format, in.String("output")}}
	for _, value := range in.StringSlice("report") {
		name, file, _ := strings.Cut(value, ":")
		if name == "" || file == "" {
			return nil, fmt.Errorf("--report takes FORMAT:FILE, not %q", value)
		}
		format, err := choose("the format of --report", name, report.CheckFormats())
		if err != nil {
			return nil, err
		}
		if file != "-" && slices.ContainsFunc(all, func(d destination) bool { return isSameFile(d.file, file) }) {
			return nil, fmt.Errorf("two reports would go to %s", file)
		}
		all = append(all, destination{format, file})
	}
	return all, nil
}

// isSameFile reports whether two names lead to one file that a report would
// replace. The file need not exist.
func isSameFile(a, b string) bool {
	if a == "" || a == "-" || atomicfile.IsStream(a) {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && load.PathKey(absA) == load.PathKey(absB)
}

func check(ctx context.Context, in *invocation) error {
	opts, err := in.checkOptions()
	if err != nil {
		return err
	}
	destinations, err := in.destinations()
	if err != nil {
		return err
	}
	opts.Brief = !slices.ContainsFunc(destinations, func(d destination) bool { return d.format == report.FormatJSON })
	result, err := in.runCheck(ctx, opts)
	if err != nil {
		return in.orMistypedCommand(err)
	}
	for _, d := range destinations {
		err := in.writeTo(ctx, d.file, d.format, func(w io.Writer, opts report.Options) error { return report.Check(w, result, opts) })
		if err != nil {
			return err
		}
	}
	if result.Since != nil {
		in.listSkips("could not compare", result.Since.Skipped)
	}
	incomplete := in.incomplete(result.Skipped)
	fails := func(f analyzer.Finding) bool { return f.Severity == analyzer.SeverityError || in.Bool("strict") }
	if slices.ContainsFunc(result.Findings, fails) {
		return exitFound
	}
	return incomplete
}

func (in *invocation) runCheck(ctx context.Context, opts analyzer.Options) (*analyzer.Result, error) {
	if !in.IsSet("since") {
		return analyzer.Check(ctx, opts)
	}
	if in.String("since") == "" {
		return nil, errors.New("--since takes a revision")
	}
	project, err := analyzer.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	return project.CheckSince(ctx, in.String("since"))
}

// orMistypedCommand explains a failure if the first "package" was meant as a command.
func (in *invocation) orMistypedCommand(err error) error {
	first := in.Args().First()
	var commands []string
	for _, c := range in.Root().Commands {
		commands = append(commands, c.Name)
	}
	if nearest, ok := spell.Nearest(first, commands); ok && strings.HasPrefix(err.Error(), first+" ") && !strings.ContainsAny(first, "./") {
		if nearest == first {
			return fmt.Errorf("%s is a command; put it before the flags", first)
		}
		return fmt.Errorf("%s is neither a command nor a package; did you mean `unknot %s`?", first, nearest)
	}
	return err
}
