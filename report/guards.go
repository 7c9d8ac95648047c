package report

import (
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// guards says where a cycle of calls needs a guard. It sums up a cut of several
// calls, which is the longer way to the same end.
func (p *textWriter) guards(c analyzer.Cycle, shared prefix) {
	if p.Shown(len(c.Cut), 0) == len(c.Cut) {
		p.cut(c, shared)
	} else {
		p.Line(printer.Plain("  a cut takes "+printer.Count(len(c.Cut), "call")), printer.Faint(" (--all shows them)"))
	}
	names := shared.trimAll(c.Guards)
	if len(names) == 1 {
		p.Line(printer.Remedy("  guard in: "), printer.Bold(names[0]), printer.Plain(", which every way round passes"))
		return
	}
	heading := fmt.Sprintf("%d functions, of which every way round passes one", len(names))
	if !c.GuardsOptimal {
		heading += "; fewer may do"
	}
	p.Line(printer.Remedy("  guards in: "), printer.Plain(heading))
	p.Hanging("    ", "    ", p.List(names, maxMembers))
}

// maxCallCycles is how many cycles of calls are shown without [Options.All].
const maxCallCycles = 5

// callCycles writes the largest cycles of calls, and sums up the rest. Most of
// a program's are one function that calls itself.
func (p *textWriter) callCycles(cycles []analyzer.Cycle, write func(analyzer.Cycle)) {
	cycles = slices.SortedStableFunc(slices.Values(cycles), func(a, b analyzer.Cycle) int { return len(b.Nodes) - len(a.Nodes) })
	isShortened := p.Shown(len(cycles), maxCallCycles) < len(cycles)
	var smaller []analyzer.Cycle
	var selfCalls []string
	for i, c := range cycles {
		switch {
		case isShortened && len(c.Nodes) == 1:
			selfCalls = append(selfCalls, c.Nodes[0])
		case isShortened && i >= maxCallCycles:
			smaller = append(smaller, c)
		default:
			write(c)
		}
	}
	if len(smaller) > 0 {
		p.Line(printer.Plain(fmt.Sprintf("%s of up to %d functions", printer.Count(len(smaller), "more cycle"), len(smaller[0].Nodes))))
	}
	if len(selfCalls) > 0 {
		label := printer.Count(len(selfCalls), "cycle") + " of a function with itself: "
		p.Wrapped(label, p.List(sharedPrefix(selfCalls).trimAll(selfCalls), maxSymbols))
	}
	if isShortened {
		p.Line(printer.Faint("(--all shows them)"))
		p.Line()
	}
}
