package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// maxSkippedNames is how many packages are named for one cause without --all.
const maxSkippedNames = 8

// incomplete says what was skipped. If anything was, it returns the exit status for that.
func (in *invocation) incomplete(skipped []callgraph.Skip) error {
	in.listSkips("skipped", skipped)
	if len(skipped) > 0 {
		return exitFailed
	}
	return nil
}

// listSkips writes one line to standard error for each cause.
func (in *invocation) listSkips(verb string, skipped []callgraph.Skip) {
	in.progress.stop()
	var causes []string
	packages := map[string][]string{}
	for _, s := range skipped {
		cause := in.place(s.Position) + s.Cause
		if _, seen := packages[cause]; !seen {
			causes = append(causes, cause)
			packages[cause] = nil
		}
		if s.Package != "" {
			packages[cause] = append(packages[cause], s.Package)
		}
	}
	for _, cause := range causes {
		names := packages[cause]
		what := strings.Join(names, ", ")
		if len(names) > maxSkippedNames && !in.Bool("all") {
			what = fmt.Sprintf("%s and %d more (--all names them)", strings.Join(names[:maxSkippedNames], ", "), len(names)-maxSkippedNames)
		}
		fmt.Fprintln(os.Stderr, terminal.Safe(strings.TrimSpace("unknot: "+verb+" "+what)+": "+cause))
	}
}

// place returns "file:line:column: ", or as much of it as is known.
func (in *invocation) place(at callgraph.Position) string {
	if at.File == "" {
		return ""
	}
	place := load.Relative(in.dir, at.File)
	for _, number := range []int{at.Line, at.Column} {
		if number > 0 {
			place += fmt.Sprintf(":%d", number)
		}
	}
	return place + ": "
}
