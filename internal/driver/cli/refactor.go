package cli

import "github.com/urfave/cli/v3"

// refactorCommands returns the commands that rewrite code.
func refactorCommands() []*cli.Command { return nil }
