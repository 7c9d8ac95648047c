package cli

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v3"
)

// releaseVersion is set by the linker in a release archive.
var releaseVersion string

// version returns the release's version, or else the one that the go command
// recorded: a tag, a pseudo-version, or "(devel)" outside version control.
func version() string {
	if releaseVersion != "" {
		return releaseVersion
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:  "version",
		Usage: "print unknot's version, and that of the Go that built it",
		Action: action(textOnly, func(ctx context.Context, in *invocation) error {
			return in.writeText(ctx, fmt.Sprintf("unknot %s %s %s/%s\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH))
		}),
	}
}
