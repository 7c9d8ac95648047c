package cli

import "github.com/urfave/cli/v3"

func rulesCommand() *cli.Command {
	return &cli.Command{Name: "rules", Hidden: true}
}
