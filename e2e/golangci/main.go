// Golangci is golangci-lint with unknot's plugin built in: what
// `golangci-lint custom` makes, but without cloning anything.
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"
	"github.com/golangci/golangci-lint/v2/pkg/exitcodes"

	_ "github.com/unknot-dev/unknot/analyzer/golangci"
)

func main() {
	if err := commands.Execute(commands.BuildInfo{Version: "2.15.0-unknot", GoVersion: runtime.Version()}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitcodes.Failure)
	}
}
