package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/internal/text/spell"
)

func rootCommand() *cli.Command {
	root := &cli.Command{
		Name:      "unknot",
		Usage:     "find dependency cycles in Go code, break them, and keep the architecture",
		UsageText: "unknot [COMMAND] [flags] [packages]",
		Description: `With no command, unknot runs check. With no packages, it takes the whole project.

Exit status: 0 nothing found; 1 check found an error, fix found no plan, or why found
no chain; 2 the job could not be done, or only in part.

Examples:
  unknot                        what is wrong here?
  unknot fix                    how do I end this import cycle?
  unknot diff --since main      what does this change do?
  unknot cycles --level dir     which folders depend on each other?
  unknot why ./cmd/shop net/rpc
  unknot init                   write a config that keeps today's layers
  unknot help cycles`,
		Version:               version(),
		DefaultCommand:        "check",
		EnableShellCompletion: true,
		ConfigureShellCompletionCommand: func(c *cli.Command) {
			c.Hidden = false
			c.Usage = "print the completion script for bash, zsh, fish or pwsh"
		},
		Flags: commonFlags(),
		Commands: slices.Concat(
			[]*cli.Command{checkCommand()},
			refactorCommands(),
			[]*cli.Command{diffCommand(), affectedCommand()},
			[]*cli.Command{cyclesCommand(), layersCommand(), orderCommand(), componentsCommand(), whyCommand(), graphCommand()},
			[]*cli.Command{initCommand(), baselineCommand(), rulesCommand(), versionCommand()},
		),
		OnUsageError:   usageError,
		ExitErrHandler: func(context.Context, *cli.Command, error) {}, // Main reports errors
	}
	for _, c := range root.Commands {
		c.OnUsageError = usageError
		c.HideHelpCommand = true // "help" may be the name of a package or a node
		c.DisableSliceFlagSeparator = true
	}
	return root
}

func commonFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "C", Usage: "run as if started in `DIR`", TakesFile: true},
		&cli.StringFlag{Name: "format", Usage: "write the result in `FORMAT`; each command's help lists its own", DefaultText: "text"},
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the result to `FILE`", TakesFile: true},
		&cli.StringFlag{Name: "config", Usage: "read the config from `FILE`", DefaultText: ".unknot.yaml", TakesFile: true},
		&cli.StringFlag{Name: "tags", Usage: "a comma-separated `LIST` of build tags"},
		&cli.StringFlag{Name: "color", Usage: "`WHEN` to use colour: auto, always or never", Value: "auto"},
		&cli.BoolFlag{Name: "no-cache", Usage: "neither read nor write the cache"},
		&cli.BoolFlag{Name: "all", Usage: "shorten nothing in text output"},
	}
}

// usageError keeps a mistake in the flags to one line, with the nearest flag.
func usageError(_ context.Context, cmd *cli.Command, err error, _ bool) error {
	unknown, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !ok {
		return fmt.Errorf("%w; see `unknot help %s`", err, cmd.Name)
	}
	var names []string
	for _, flag := range slices.Concat(cmd.Flags, cmd.Root().Flags) {
		names = append(names, flag.Names()[0])
	}
	if nearest, ok := spell.Nearest(unknown, names); ok {
		return fmt.Errorf("%s has no flag --%s; did you mean --%s?", cmd.Name, unknown, nearest)
	}
	return fmt.Errorf("%s has no flag --%s; see `unknot help %s`", cmd.Name, unknown, cmd.Name)
}

// oneOf returns the value of a flag that has a fixed set of them, or the first
// of those if the flag is empty.
func oneOf[T ~string](cmd *cli.Command, flag string, values []T) (T, error) {
	return choose("--"+flag, cmd.String(flag), values)
}

func choose[T ~string](what, value string, values []T) (T, error) {
	if value == "" {
		return values[0], nil
	}
	if slices.Contains(values, T(value)) {
		return T(value), nil
	}
	return "", fmt.Errorf("%s cannot be %q; it takes %s", what, value, alternatives(values))
}

// alternatives returns "a, b or c".
func alternatives[T ~string](values []T) string {
	var b strings.Builder
	for i, value := range values {
		switch {
		case i == len(values)-1 && i > 0:
			b.WriteString(" or ")
		case i > 0:
			b.WriteString(", ")
		}
		b.WriteString(string(value))
	}
	return b.String()
}
