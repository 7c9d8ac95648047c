package report

import (
	"io"

	"github.com/unknot-dev/unknot/analyzer"
)

// CheckFormats returns the formats of [Check].
func CheckFormats() []Format { return []Format{FormatText, FormatJSON} }

// Check writes the result of a check.
func Check(w io.Writer, result *analyzer.Result, opts Options) error {
	return textOrJSON(w, opts, func(p *printer) { p.findings(result) }, func() checkJSON { return opts.checkJSON(result) })
}
