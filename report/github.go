package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// The escapes of a workflow command's message, and of its properties.
var (
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// checkGitHub writes one workflow command for each finding. The message
// repeats the place, which the job's log would not otherwise show.
func checkGitHub(w io.Writer, result *analyzer.Result, opts Options) error {
	var out strings.Builder
	for _, f := range annotations(result, opts) {
		fmt.Fprintf(&out, "::%s file=%s,line=%d", f.Severity, githubProperty.Replace(terminal.Safe(opts.path(f.File))), f.Line)
		if column := utf16Column(result, f.Position); column > 0 {
			fmt.Fprintf(&out, ",col=%d", column)
		}
		fmt.Fprintf(&out, ",title=%s::%s\n", githubProperty.Replace("unknot: "+f.Rule), githubMessage.Replace(findingText(f, opts)))
	}
	_, err := io.WriteString(w, out.String())
	return err
}
