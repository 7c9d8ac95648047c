// Unknot finds dependency cycles in Go code, breaks them, and keeps a
// project's architecture. Run "unknot help" for its commands. It is also a tool
// for "go vet -vettool".
package main

import (
	"os"

	"github.com/unknot-dev/unknot/internal/driver/cli"
	"github.com/unknot-dev/unknot/internal/driver/vet"
)

func main() {
	if vet.IsCalling(os.Args) {
		vet.Main()
	}
	os.Exit(cli.Main(os.Args))
}
