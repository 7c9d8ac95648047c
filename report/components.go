package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// Components writes the components of a graph at the given level, as text or JSON.
func Components(w io.Writer, level callgraph.Level, d analyzer.Decomposition, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) { p.components(level, d) }, func() componentsJSON {
		return componentsJSON{
			jsonVersion, orEmpty(d.Strong), orEmpty(d.Weak), orEmpty(d.Connected),
			orEmpty(d.Biconnected), orEmpty(d.CutNodes), orEmpty(d.Bridges),
		}
	})
}

func (p *textWriter) components(level callgraph.Level, d analyzer.Decomposition) {
	node := nodeNoun(level)
	edge := edgeNoun(level)
	top := p.announceRoot(slices.Concat(d.Weak...))
	heading := func(n int, noun, meaning string) {
		p.Line(printer.Bold(printer.Count(n, noun)), printer.Plain(": "+meaning))
	}
	sets := func(sets [][]string) {
		shown := p.Shown(len(sets), maxSteps)
		for _, set := range sets[:shown] {
			p.Wrapped(fmt.Sprintf("  %s: ", printer.Count(len(set), node)), p.List(top.shortenAll(set), 6))
		}
		p.More("  ", len(sets)-shown)
		p.Line()
	}

	var tangles [][]string
	for _, unit := range d.Strong {
		if len(unit) > 1 {
			tangles = append(tangles, unit)
		}
	}
	heading(len(d.Strong), "strong component", fmt.Sprintf("%s that all depend on each other; %d with more than one member", printer.Plural(2, node), len(tangles)))
	sets(largestFirst(tangles, 0))
	heading(len(d.Weak), "weak component", "tiers, lowest first; all of one depends on all of the lower ones")
	sets(d.Weak)
	heading(len(d.Connected), "connected component", "parts with no "+edge+" between them")
	sets(largestFirst(d.Connected, 0))
	heading(len(d.Biconnected), "biconnected component", "parts that no one "+node+" holds together; pairs are listed as bridges")
	sets(largestFirst(d.Biconnected, 2))

	heading(len(d.CutNodes), "cut node", "each is the one "+node+" that holds two parts together")
	p.lines(top.shortenAll(d.CutNodes))
	p.Line()
	heading(len(d.Bridges), "bridge", "each is the one "+edge+" that holds two parts together")
	var bridges []string
	for _, pair := range d.Bridges {
		bridges = append(bridges, top.shorten(pair[0])+" -- "+top.shorten(pair[1]))
	}
	p.lines(bridges)
}

// largestFirst returns the sets with more than the given number of members.
func largestFirst(sets [][]string, moreThan int) [][]string {
	sets = slices.DeleteFunc(slices.Clone(sets), func(set []string) bool { return len(set) <= moreThan })
	slices.SortStableFunc(sets, func(a, b []string) int { return len(b) - len(a) })
	return sets
}

func (p *textWriter) lines(items []string) {
	shown := p.Shown(len(items), 2*maxSteps)
	for _, item := range items[:shown] {
		p.Line(printer.Plain("  " + item))
	}
	p.More("  ", len(items)-shown)
}
