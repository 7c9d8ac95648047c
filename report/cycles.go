package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// Cycles writes the cycles of a graph at the given level, as text or JSON.
func Cycles(w io.Writer, level callgraph.Level, cycles []analyzer.Cycle, opts Options) error {
	return textOrJSON(w, opts, func(p *textWriter) { p.cycles(level, cycles) }, func() cyclesJSON {
		return cyclesJSON{jsonVersion, opts.cyclesJSON(cycles)}
	})
}

func (p *textWriter) cycles(level callgraph.Level, cycles []analyzer.Cycle) {
	write := func(c analyzer.Cycle) { p.titledCycle(level, c) }
	if level == callgraph.LevelFunc {
		p.callCycles(cycles, write)
	} else {
		for _, c := range cycles {
			write(c)
		}
	}
	possible := 0
	for _, c := range cycles {
		if c.Possible {
			possible++
		}
	}
	switch {
	case len(cycles) == 0:
		p.Line(printer.Bold("no cycles among " + printer.Plural(2, nodeNoun(level))))
	case possible > 0:
		p.Line(printer.Bold(fmt.Sprintf("%s: %d certain, %d possible", printer.Count(len(cycles), "cycle"), len(cycles)-possible, possible)))
	default:
		p.Line(printer.Bold(printer.Count(len(cycles), "cycle")))
	}
}

func (p *textWriter) titledCycle(level callgraph.Level, c analyzer.Cycle) {
	if c.Possible {
		p.Line(printer.Caution("possible " + cycleTitle(level, c)))
	} else {
		p.Line(printer.Alarm(cycleTitle(level, c)))
	}
	p.cycle(c, c.Path)
	p.cores(level, c)
	switch {
	case level == callgraph.LevelPackage && testImports(c.Path) > 1:
		p.Line(printer.Plain("  this way round has two test imports, which never meet in one build"))
	case level == callgraph.LevelPackage:
		p.pointAtFix("unknot fix")
	case level == callgraph.LevelDir:
		p.pointAtFix("unknot fix --level dir")
	}
	p.Line()
}

func testImports(steps []analyzer.Step) (n int) {
	for _, s := range steps {
		if s.Kind.IsTest() {
			n++
		}
	}
	return n
}

func cycleTitle(level callgraph.Level, c analyzer.Cycle) string {
	if len(c.Nodes) == 1 {
		return "cycle of " + c.Nodes[0] + " with itself"
	}
	title := "cycle among " + printer.Count(len(c.Nodes), nodeNoun(level))
	if shared := sharedPrefix(c.Nodes); shared != "" {
		title += " under " + strings.TrimSuffix(string(shared), "/")
	}
	return title
}

// cores lists the certain cycles inside a possible one.
func (p *textWriter) cores(level callgraph.Level, c analyzer.Cycle) {
	shared := sharedPrefix(c.Nodes)
	shown := p.Shown(len(c.Cores), maxSteps)
	for _, core := range c.Cores[:shown] {
		label := "  certain core of " + printer.Count(len(core.Nodes), nodeNoun(level)) + ": "
		p.Wrapped(label, p.List(shared.trimAll(core.Nodes), maxSymbols)+" ("+p.place(core.Path[0].Position)+")")
	}
	p.More("  ", len(c.Cores)-shown)
}
