package check

import (
	"fmt"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// WarningPrefix starts the description of a finding that is a warning.
const WarningPrefix = "warning: "

// Describe puts a finding, but for its position, on one line.
func Describe(root string, f rules.Finding) string {
	origin := f.Rule
	if f.Name != "" {
		origin += ": " + f.Name
	}
	if f.Config.File != "" {
		origin += ", " + Place(root, f.Config)
	}
	message := fmt.Sprintf("%s (%s)", strings.Join(append([]string{f.Message}, f.Notes...), "; "), origin)
	if f.Reason != "" {
		message += ": " + f.Reason
	}
	if f.Warning {
		message = WarningPrefix + message
	}
	return terminal.Safe(message)
}

// Place names a file and a line, from the project's root.
func Place(root string, at callgraph.Position) string {
	file := terminal.Safe(load.Relative(root, at.File))
	if at.File == InlineName || at.Line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, at.Line)
}
