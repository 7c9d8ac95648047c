package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// Layers writes the layers of a graph at the given level, as text or JSON.
func Layers(w io.Writer, level callgraph.Level, layering analyzer.Layering, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) { p.layers(level, layering) }, func() layersJSON {
		return layersJSON{jsonVersion, orEmpty(layering.Layers), orEmpty(layering.Weak)}
	})
}

func (p *textWriter) layers(level callgraph.Level, l analyzer.Layering) {
	names := slices.Concat(slices.Concat(l.Layers...)...)
	top := p.announceRoot(names)
	width := len(strconv.Itoa(len(l.Layers) - 1))
	for number, units := range l.Layers {
		label := fmt.Sprintf("layer %*d  ", width, number)
		blank := strings.Repeat(" ", len(label))
		single, cycles := top.describeUnits(units)
		if len(single) > 0 {
			p.Hanging(label, blank, strings.Join(single, ", "))
			label = blank
		}
		for _, cycle := range cycles {
			p.Hanging(label, blank+"  ", cycle)
			label = blank
		}
	}
	p.Line()
	p.Line(printer.Bold(printer.Count(len(names), nodeNoun(level))+" in "+printer.Count(len(l.Layers), "layer")), printer.Plain("; a layer depends only on those with lower numbers"))
}

// Order writes the build order of a graph at the given level, as text or JSON.
func Order(w io.Writer, level callgraph.Level, order analyzer.BuildOrder, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) { p.order(level, order) }, func() orderJSON {
		return orderJSON{jsonVersion, orEmpty(slices.Concat(order.Stages...)), orEmpty(order.CriticalPath), orEmpty(order.Stages)}
	})
}

func (p *textWriter) order(level callgraph.Level, order analyzer.BuildOrder) {
	names := slices.Concat(slices.Concat(order.Stages...)...)
	top := p.announceRoot(names)
	widest := 0
	for number, units := range order.Stages {
		p.Line(printer.Bold(fmt.Sprintf("stage %d", number)))
		single, cycles := top.describeUnits(units)
		for _, text := range append(single, cycles...) {
			p.Wrapped("  ", text)
		}
		widest = max(widest, len(units))
	}
	p.Line()
	if len(order.CriticalPath) > 1 {
		chain := mapped(order.CriticalPath, func(unit analyzer.Unit) string {
			if len(unit) == 1 {
				return top.shorten(unit[0])
			}
			return top.shorten(unit[0]) + " and its cycle"
		})
		p.Wrapped("longest chain: ", strings.Join(chain, ", "))
	}
	p.Line(printer.Bold(printer.Count(len(names), nodeNoun(level))+" in "+printer.Count(len(order.Stages), "stage")), printer.Plain(fmt.Sprintf(", at most %d in parallel", widest)))
}

// describeUnits returns the names of the single nodes, and a text for each cycle.
func (r root) describeUnits(units []analyzer.Unit) (single, cycles []string) {
	for _, unit := range units {
		if len(unit) == 1 {
			single = append(single, r.shorten(unit[0]))
		} else {
			cycles = append(cycles, "cycle among "+strings.Join(r.shortenAll(unit), ", "))
		}
	}
	return single, cycles
}
