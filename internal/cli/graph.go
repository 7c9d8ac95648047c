package cli

import "github.com/urfave/cli/v3"

func graphCommand() *cli.Command {
	return &cli.Command{Name: "graph", Hidden: true}
}
