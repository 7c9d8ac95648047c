package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// Why writes the chain by which one node depends on another, as text or JSON.
// An empty chain means that it does not.
func Why(w io.Writer, from, to string, chain []analyzer.Step, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) { p.why(from, to, chain) }, func() whyJSON {
		return whyJSON{jsonVersion, from, to, opts.edgesJSON(chain)}
	})
}

func (p *textWriter) why(from, to string, chain []analyzer.Step) {
	if len(chain) == 0 {
		p.Line(printer.Plain(from + " does not depend on " + to))
		return
	}
	p.Line(printer.Bold(fmt.Sprintf("%s depends on %s in %s", from, to, printer.Count(len(chain), "step"))))
	p.allSteps(chain, prefixOf(chain))
}

// WhyAll writes the chains of [analyzer.WhyAll], as text or JSON.
func WhyAll(w io.Writer, from, to string, chains [][]analyzer.Step, opts Options) error {
	var shortest []analyzer.Step
	if len(chains) > 0 {
		shortest = chains[0]
	}
	return textOrJSON(w, opts, func(p *textWriter) {
		if len(chains) < 2 {
			p.why(from, to, shortest)
			return
		}
		p.Line(printer.Bold(fmt.Sprintf("%s depends on %s at %d places; all must go for the dependency to go", from, to, len(chains))))
		shared := prefixOf(slices.Concat(chains...))
		for _, chain := range chains {
			p.Line()
			p.allSteps(chain, shared)
		}
	}, func() whyAllJSON {
		return whyAllJSON{whyJSON{jsonVersion, from, to, opts.edgesJSON(shortest)}, mapped(chains, opts.edgesJSON)}
	})
}
