package cli

import "github.com/urfave/cli/v3"

func initCommand() *cli.Command {
	return &cli.Command{Name: "init", Hidden: true}
}
