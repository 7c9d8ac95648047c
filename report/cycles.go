package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// Cycles writes the cycles of a graph at the given level, as text or JSON.
func Cycles(w io.Writer, level callgraph.Level, cycles []analyzer.Cycle, opts Options) error {
	return textOrJSON(w, opts, func(p *printer) { p.cycles(level, cycles) }, func() cyclesJSON {
		return cyclesJSON{jsonVersion, opts.cyclesJSON(cycles)}
	})
}

func (p *printer) cycles(level callgraph.Level, cycles []analyzer.Cycle) {
	possible := 0
	for _, c := range cycles {
		if c.Possible {
			possible++
			p.line(caution("possible " + cycleTitle(level, c)))
		} else {
			p.line(alarm(cycleTitle(level, c)))
		}
		p.cycle(c, c.Path)
		p.cores(level, c)
		if level == callgraph.LevelPackage && testImports(c.Path) > 1 {
			p.line(plain("  this way round has two test imports, which never meet in one build"))
		}
		p.line()
	}
	switch {
	case len(cycles) == 0:
		p.line(bold("no cycles among " + plural(2, nodeNoun(level))))
	case possible > 0:
		p.line(bold(fmt.Sprintf("%s: %d certain, %d possible", count(len(cycles), "cycle"), len(cycles)-possible, possible)))
	default:
		p.line(bold(count(len(cycles), "cycle")))
	}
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
	title := "cycle among " + count(len(c.Nodes), nodeNoun(level))
	if shared := sharedPrefix(c.Nodes); shared != "" {
		title += " under " + strings.TrimSuffix(string(shared), "/")
	}
	return title
}

// cores lists the certain cycles inside a possible one.
func (p *printer) cores(level callgraph.Level, c analyzer.Cycle) {
	shared := sharedPrefix(c.Nodes)
	shown := p.shown(len(c.Cores), maxSteps)
	for _, core := range c.Cores[:shown] {
		label := "  certain core of " + count(len(core.Nodes), nodeNoun(level)) + ": "
		p.wrapped(label, p.list(shared.trimAll(core.Nodes), maxSymbols)+" ("+p.place(core.Path[0].Position)+")")
	}
	p.more("  ", len(c.Cores)-shown)
}
