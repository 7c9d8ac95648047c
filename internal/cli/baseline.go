package cli

import "github.com/urfave/cli/v3"

func baselineCommand() *cli.Command {
	return &cli.Command{Name: "baseline", Hidden: true}
}
