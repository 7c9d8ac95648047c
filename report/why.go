package report

import (
	"fmt"
	"io"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// Why writes the chain by which one node depends on another, as text or JSON.
// An empty chain means that it does not.
func Why(w io.Writer, from, to string, chain []analyzer.Step, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) {
		if len(chain) == 0 {
			p.Line(printer.Plain(from + " does not depend on " + to))
			return
		}
		p.Line(printer.Bold(fmt.Sprintf("%s depends on %s in %s", from, to, printer.Count(len(chain), "step"))))
		names := []string{from}
		for _, s := range chain {
			names = append(names, s.To)
		}
		p.allSteps(chain, sharedPrefix(names))
	}, func() whyJSON {
		return whyJSON{jsonVersion, from, to, opts.edgesJSON(chain)}
	})
}
