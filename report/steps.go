package report

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// How much of a large cycle is shown without [Options.All].
const (
	maxSteps   = 10
	maxMembers = 12
	maxSymbols = 3
)

// steps is like allSteps, but shortens a long table.
func (p *printer) steps(steps []analyzer.Step, shared prefix) {
	shown := p.shown(len(steps), maxSteps)
	p.allSteps(steps[:shown], shared)
	p.more("    ", len(steps)-shown)
}

// allSteps writes a table of edges, each with its place and its evidence.
func (p *printer) allSteps(steps []analyzer.Step, shared prefix) {
	rows := make([][]span, len(steps))
	for i, s := range steps {
		place := p.place(s.Position)
		if s.Sites > 1 {
			place += fmt.Sprintf(" (+%d)", s.Sites-1)
		}
		rows[i] = []span{plain(shared.trim(s.From)), plain("-> " + shared.trim(s.To)), faint(place), plain(p.evidence(s))}
	}
	p.table("    ", rows)
}

// evidence says what an edge uses, and what is special about its site.
func (p *printer) evidence(s analyzer.Step) string {
	var parts []string
	switch s.Kind {
	case "", callgraph.KindImport, callgraph.KindUse, callgraph.KindStatic, callgraph.KindRequire:
	case callgraph.KindTestImport, callgraph.KindExternalTest:
		parts = append(parts, "[test]")
	default:
		parts = append(parts, "["+string(s.Kind)+"]")
	}
	if s.Constraint != "" && len(s.Constraint) <= 40 {
		parts = append(parts, "["+s.Constraint+"]")
	}
	if len(s.Symbols) > 0 && !isCall(s.Kind) {
		parts = append(parts, p.list(symbolNames(s.Symbols), maxSymbols))
	}
	return strings.Join(parts, " ")
}

func isImport(k callgraph.Kind) bool { return k == callgraph.KindImport || k.IsTest() }

func isCall(k callgraph.Kind) bool {
	return k != "" && !isImport(k) && k != callgraph.KindUse && k != callgraph.KindRequire
}

func symbolNames(symbols []callgraph.Symbol) []string {
	return mapped(symbols, func(s callgraph.Symbol) string { return s.Name })
}

// edgesNoun returns what to call the edges of a cycle.
func edgesNoun(c analyzer.Cycle) string {
	switch {
	case len(c.Edges) == 0 || c.Edges[0].Kind == "":
		return "edge"
	case isCall(c.Edges[0].Kind):
		return "call"
	case slices.ContainsFunc(c.Edges, func(s analyzer.Step) bool { return s.Importer != s.From || s.Imported != s.To }):
		return "dependency"
	}
	return "import"
}

// cycle writes a way round a cycle, its other edges if they are few, and its cut.
func (p *printer) cycle(c analyzer.Cycle, way []analyzer.Step) {
	shared := sharedPrefix(c.Nodes)
	p.steps(way, shared)
	if others := len(c.Edges) - len(way); others > 0 {
		tied := "also tied by " + count(others, edgesNoun(c))
		if p.shown(others, maxSteps) == others {
			onWay := map[[2]string]bool{}
			for _, s := range way {
				onWay[[2]string{s.From, s.To}] = true
			}
			p.line(plain("  " + tied + ":"))
			p.steps(slices.DeleteFunc(slices.Clone(c.Edges), func(s analyzer.Step) bool { return onWay[[2]string{s.From, s.To}] }), shared)
		} else {
			p.line(plain("  "+tied), faint(" (--all shows them)"))
			p.wrapped("  members: ", p.list(shared.trimAll(c.Nodes), maxMembers))
		}
	}
	if len(c.Cut) > 0 && len(c.Edges) > 1 {
		p.cut(c, shared)
	}
}

func (p *printer) cut(c analyzer.Cycle, shared prefix) {
	label := "  cheapest cut: "
	doubt := ""
	if !c.CutOptimal {
		label = "  best cut found: "
		doubt = fmt.Sprintf("; no cut weighs less than %d", c.LowerBound)
	}
	if s := c.Cut[0]; len(c.Cut) == 1 {
		p.line(remedy(label), bold(shared.trim(s.From)+" -> "+shared.trim(s.To)), plain(p.cost(s)+doubt))
		return
	}
	p.line(remedy(label), plain(fmt.Sprintf("%s, weight %d%s", count(len(c.Cut), edgesNoun(c)), cutWeight(c), doubt)))
	p.steps(c.Cut, shared)
}

func cutWeight(c analyzer.Cycle) (weight int) {
	for _, s := range c.Cut {
		weight += s.Weight
	}
	return weight
}

// cost says what removing an edge takes.
func (p *printer) cost(s analyzer.Step) string {
	names := symbolNames(s.Symbols)
	switch {
	case isCall(s.Kind), len(names) == 0 && !isImport(s.Kind):
		return ""
	case len(names) == 0:
		return ", which uses no symbol"
	case s.Imported == s.To && !strings.Contains(names[0], "."):
		for i := range names {
			names[i] = path.Base(s.To) + "." + names[i]
		}
	}
	if len(names) == 1 {
		return fmt.Sprintf(", which uses only %s (%s)", names[0], p.place(s.Symbols[0].Position))
	}
	return fmt.Sprintf(", which uses %s (%s)", p.list(names, maxSymbols), p.place(s.Symbols[0].Position))
}
