// Unknot finds dependency cycles in Go code, says what to cut, and keeps a
// project's architecture. Run "unknot help" for its commands.
package main

import (
	"os"

	"github.com/unknot-dev/unknot/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args))
}
