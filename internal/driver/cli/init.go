package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/convert"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/config/starter"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

func initCommand() *cli.Command {
	return &cli.Command{
		Name:  "init",
		Usage: "write a config that the project passes today, or convert another tool's",
		Description: `Writes .unknot.yaml at the project's root, with a group for each main folder and
the layers that they form. With --from it converts a config of go-arch-lint or depguard,
or the depguard settings of golangci-lint's, and lists what it could not carry over.

Examples:
  unknot init
  unknot init --output -        only show it
  unknot init --from .go-arch-lint.yml
  unknot init --from .golangci.yml`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "from", Usage: "convert the go-arch-lint, depguard or golangci-lint config in `FILE`", TakesFile: true},
			&cli.BoolFlag{Name: "force", Usage: "replace the config if there is one"},
		},
		Action: action(textOnly, initConfig),
	}
}

// A newConfig is a draft and what there is to say about it.
type newConfig struct {
	*draft.Config
	summary string
	remarks []string
}

func initConfig(ctx context.Context, in *invocation) error {
	if in.Args().Present() {
		return fmt.Errorf("init reads the whole project and takes no arguments; drop %s, or convert it with --from", in.Args().First())
	}
	file, dir, err := in.newConfigPath()
	if err != nil {
		return err
	}
	opts := load.Options{Files: in.files, Dir: in.dir, Tags: in.tags(), Progress: in.progress.set}
	code, err := load.Open(ctx, opts)
	if err != nil {
		return err
	}
	compose := propose
	if in.IsSet("from") {
		compose = in.convert
	}
	c, err := compose(load.Hold(new(callgraph.Project), code), dir)
	if err != nil {
		return err
	}
	unmatched, skipped, err := c.MarkOptional(ctx, opts)
	if err != nil {
		return err
	}
	if len(unmatched) > 0 {
		c.remarks = append(c.remarks, "Marked optional, because a pattern matches nothing today: "+draft.Enumerate(unmatched)+".")
	}
	if err := in.writeConfig(ctx, file, c); err != nil {
		return err
	}
	return in.incomplete(skipped)
}

// newConfigPath returns the file to write, which is empty for standard output,
// and the folder at which its patterns start.
func (in *invocation) newConfigPath() (file, dir string, err error) {
	root := load.Root(in.files, in.dir)
	file = cmp.Or(in.String("output"), in.String("config"))
	switch file {
	case "-":
		return "", root, nil
	case "":
		file, err = config.Find(in.files, in.dir, root)
		file = cmp.Or(file, filepath.Join(root, config.FileName))
	default:
		file, err = filepath.Abs(file)
	}
	if err != nil {
		return "", "", err
	}
	if _, err := in.files.Lstat(file); err == nil && !in.Bool("force") {
		return "", "", in.errExists(file)
	}
	return file, filepath.Dir(file), nil
}

func (in *invocation) errExists(file string) error {
	return fmt.Errorf("%s already exists; --force replaces it, and --output - only shows the new config", load.Relative(in.dir, file))
}

func propose(code *callgraph.Project, dir string) (newConfig, error) {
	p, err := starter.Propose(code, dir)
	if err != nil {
		return newConfig{}, err
	}
	c := newConfig{Config: p.Config, summary: draft.Count(len(p.Groups), "group") + " in " + draft.Count(p.Layers, "layer")}
	if p.Layers == 0 {
		c.summary = "one package, so no layers yet"
	}
	for _, tangle := range p.Tangles {
		c.remarks = append(c.remarks, "Tangled: "+draft.Enumerate(tangle)+" depend on each other.")
	}
	if len(p.Tangles) > 0 {
		c.remarks = append(c.remarks, "The cheapest cut, "+draft.Count(p.Imports, "import")+", is listed under except.")
	}
	return c, nil
}

func (in *invocation) convert(code *callgraph.Project, dir string) (newConfig, error) {
	if in.String("from") == "" {
		return newConfig{}, errors.New("--from takes a file")
	}
	converted, err := convert.File(in.String("from"), code, dir)
	if err != nil {
		return newConfig{}, err
	}
	c := newConfig{Config: converted.Config, summary: draft.Count(len(converted.Rules), "rule") + " from " + converted.Tool}
	if len(converted.Omitted) > 0 {
		c.remarks = append(c.remarks, "Not carried over:")
	}
	for _, omission := range converted.Omitted {
		c.remarks = append(c.remarks, "  - "+omission)
	}
	return c, nil
}

// writeConfig writes the config, and tells the user about it.
func (in *invocation) writeConfig(ctx context.Context, file string, c newConfig) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if file == "" {
		in.progress.stop()
		_, err := os.Stdout.Write(c.Bytes())
		return errors.Join(err, printLines(os.Stderr, c.remarks))
	}
	write := atomicfile.Create
	if in.Bool("force") {
		write = atomicfile.Write
	}
	if err := write(file, c.Bytes()); errors.Is(err, fs.ErrExist) {
		return in.errExists(file)
	} else if err != nil {
		return err
	}
	verdict := in.verdict(ctx, file)
	in.progress.stop()
	wrote := fmt.Sprintf("Wrote %s: %s.", load.Relative(in.dir, file), c.summary)
	return printLines(os.Stdout, slices.Concat([]string{wrote}, c.remarks, []string{verdict}))
}

// verdict says how the project fares under its new config.
func (in *invocation) verdict(ctx context.Context, file string) string {
	result, err := analyzer.Check(ctx, analyzer.Options{Dir: in.dir, Tags: in.tags(), Config: file, Fast: true, Progress: in.progress.set})
	if err != nil {
		return "`unknot` cannot check the project yet; run it to see why."
	}
	var rules []string
	warnings := 0
	for _, f := range result.Findings {
		if f.Severity == analyzer.SeverityWarning {
			warnings++
		} else {
			rules = append(rules, f.Rule)
		}
	}
	slices.Sort(rules)
	switch {
	case len(rules) > 0:
		return fmt.Sprintf("The project has %s today (%s). `unknot` shows them, and `unknot baseline` sets them aside.",
			draft.Count(len(rules), "finding"), draft.Enumerate(slices.Compact(rules)))
	case warnings > 0:
		return "The project's imports pass it, with " + draft.Count(warnings, "warning") + " that `unknot` shows."
	}
	return "The project's imports pass it. Edit it, commit it, and run `unknot` in CI."
}

func printLines(out *os.File, lines []string) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(out, terminal.Safe(line)); err != nil {
			return err
		}
	}
	return nil
}
