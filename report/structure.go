package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// textOrJSON writes a result that has those two formats.
func textOrJSON[Document any](w io.Writer, opts Options, text func(*printer), document func() Document) error {
	switch opts.Format {
	case "", FormatText:
		return printText(w, opts, text)
	case FormatJSON:
		return writeJSON(w, document())
	}
	return fmt.Errorf("this result has no format %q", opts.Format)
}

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

// Layers writes the layers of a graph at the given level, as text or JSON.
func Layers(w io.Writer, level callgraph.Level, layering analyzer.Layering, opts Options) error {
	return textOrJSON(w, opts, func(p *printer) { p.layers(level, layering) }, func() layersJSON {
		return layersJSON{jsonVersion, orEmpty(layering.Layers), orEmpty(layering.Weak)}
	})
}

func (p *printer) layers(level callgraph.Level, l analyzer.Layering) {
	tierOf, nodes := map[string]int{}, 0
	for tier, names := range l.Weak {
		for _, name := range names {
			tierOf[name] = tier
		}
		nodes += len(names)
	}
	tier := -1
	for number, units := range l.Layers {
		// A layer never straddles two weak components.
		if t := tierOf[units[0][0]]; t != tier {
			tier = t
			p.line(bold(fmt.Sprintf("weak component %d", tier)), faint(" ("+count(len(l.Weak[tier]), nodeNoun(level))+")"))
		}
		p.line(plain(fmt.Sprintf("  layer %d", number)))
		p.units("    ", units)
	}
	if nodes > 0 {
		p.line()
	}
	p.line(bold(fmt.Sprintf("%s in %s and %s", count(nodes, nodeNoun(level)), count(len(l.Layers), "layer"), count(len(l.Weak), "weak component"))))
	p.line(faint("Layer 0 depends on nothing. All of a weak component depends on all of the lower ones."))
}

// units writes one unit to a line, or for a cycle one member to a line.
func (p *printer) units(indent string, units []analyzer.Unit) {
	for _, unit := range units {
		if len(unit) == 1 {
			p.line(plain(indent + unit[0]))
			continue
		}
		p.line(caution(fmt.Sprintf("%scycle of %d:", indent, len(unit))))
		for _, name := range unit {
			p.line(plain(indent + "  " + name))
		}
	}
}

// Order writes the build order of a graph at the given level, as text or JSON.
func Order(w io.Writer, level callgraph.Level, order analyzer.BuildOrder, opts Options) error {
	return textOrJSON(w, opts, func(p *printer) { p.order(level, order) }, func() orderJSON {
		return orderJSON{jsonVersion, orEmpty(slices.Concat(order.Stages...)), orEmpty(order.CriticalPath), orEmpty(order.Stages)}
	})
}

func (p *printer) order(level callgraph.Level, order analyzer.BuildOrder) {
	nodes, widest := 0, 0
	for number, units := range order.Stages {
		parallel := ""
		if len(units) > 1 {
			parallel = fmt.Sprintf(" (%d in parallel)", len(units))
		}
		p.line(bold(fmt.Sprintf("stage %d", number)), faint(parallel))
		p.units("  ", units)
		nodes, widest = nodes+len(slices.Concat(units...)), max(widest, len(units))
	}
	if nodes > 0 {
		p.line()
		p.line(bold("longest chain"), faint(" (each waits for the one above it)"))
		for _, unit := range order.CriticalPath {
			if len(unit) == 1 {
				p.line(plain("  " + unit[0]))
			} else {
				p.line(plain("  "+unit[0]), caution(fmt.Sprintf(" and its cycle of %d", len(unit))))
			}
		}
		p.line()
	}
	p.line(bold(fmt.Sprintf("%s in %s, at most %d in parallel", count(nodes, nodeNoun(level)), count(len(order.Stages), "stage"), widest)))
}

// Why writes the chain by which one node depends on another, as text or JSON.
// An empty chain means that it does not.
func Why(w io.Writer, from, to string, chain []analyzer.Step, opts Options) error {
	return textOrJSON(w, opts, func(p *printer) {
		if len(chain) == 0 {
			p.line(plain(from + " does not depend on " + to))
			return
		}
		p.line(bold(fmt.Sprintf("%s depends on %s in %s", from, to, count(len(chain), "step"))))
		names := []string{from}
		for _, s := range chain {
			names = append(names, s.To)
		}
		p.allSteps(chain, sharedPrefix(names))
	}, func() whyJSON {
		return whyJSON{jsonVersion, from, to, opts.edgesJSON(chain)}
	})
}
