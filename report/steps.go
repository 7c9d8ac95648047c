package report

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// How much of a large cycle is shown without [Options.All].
const (
	maxSteps   = 10
	maxMembers = 12
	maxSymbols = 3
)

// steps is like allSteps, but shortens a long table.
func (p *textWriter) steps(steps []analyzer.Step, shared prefix) {
	shown := p.Shown(len(steps), maxSteps)
	p.allSteps(steps[:shown], shared)
	p.More("    ", len(steps)-shown)
}

// allSteps writes a table of edges, each with its place and its evidence.
func (p *textWriter) allSteps(steps []analyzer.Step, shared prefix) {
	p.Table("    ", mapped(steps, func(s analyzer.Step) []printer.Span { return p.stepRow(s, shared.trim(s.From), shared.trim(s.To)) }))
}

// stepRow returns the cells of an edge whose ends read as from and to.
func (p *textWriter) stepRow(s analyzer.Step, from, to string) []printer.Span {
	place := p.place(s.Position)
	if s.Sites > 1 {
		place += fmt.Sprintf(" (+%d)", s.Sites-1)
	}
	return []printer.Span{printer.Plain(from), printer.Plain("-> " + to), printer.Faint(place), printer.Plain(p.evidence(s))}
}

// evidence says what an edge uses, and what is special about its site.
func (p *textWriter) evidence(s analyzer.Step) string {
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
		parts = append(parts, p.List(symbolNames(s.Symbols), maxSymbols))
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
func (p *textWriter) cycle(c analyzer.Cycle, way []analyzer.Step) {
	shared := sharedPrefix(c.Nodes)
	p.steps(way, shared)
	if others := len(c.Edges) - len(way); others > 0 {
		tied := "also tied by " + printer.Count(others, edgesNoun(c))
		if p.Shown(others, maxSteps) == others {
			onWay := map[[2]string]bool{}
			for _, s := range way {
				onWay[[2]string{s.From, s.To}] = true
			}
			p.Line(printer.Plain("  " + tied + ":"))
			p.steps(slices.DeleteFunc(slices.Clone(c.Edges), func(s analyzer.Step) bool { return onWay[[2]string{s.From, s.To}] }), shared)
		} else {
			p.Line(printer.Plain("  "+tied), printer.Faint(" (--all shows them)"))
			p.Wrapped("  members: ", p.List(shared.trimAll(c.Nodes), maxMembers))
		}
	}
	switch {
	case len(c.Edges) <= 1: // there is no choice
	case len(c.Guards) > 0:
		p.guards(c, shared)
	case len(c.Cut) > 0:
		p.cut(c, shared)
	}
}

func (p *textWriter) cut(c analyzer.Cycle, shared prefix) {
	label := "  cheapest cut: "
	doubt := ""
	if !c.CutOptimal {
		label = "  best cut found: "
		doubt = fmt.Sprintf("; no cut weighs less than %d", c.LowerBound)
	}
	if len(c.Cut) == 1 {
		s := c.Cut[0]
		p.Line(printer.Remedy(label), printer.Bold(shared.trim(s.From)+" -> "+shared.trim(s.To)), printer.Plain(p.cost(s)+doubt))
		return
	}
	p.Line(printer.Remedy(label), printer.Plain(fmt.Sprintf("%s, weight %d%s", printer.Count(len(c.Cut), edgesNoun(c)), cutWeight(c), doubt)))
	p.steps(c.Cut, shared)
}

func cutWeight(c analyzer.Cycle) (weight int) {
	for _, s := range c.Cut {
		weight += s.Weight
	}
	return weight
}

// cost says what removing an edge takes. Without types, the symbols of an import
// are only the names that follow the package's, and more may be used.
func (p *textWriter) cost(s analyzer.Step) string {
	names := symbolNames(s.Symbols)
	isComplete := s.CountsMembers || !isImport(s.Kind)
	verb := ", which names "
	if isComplete {
		verb = ", which uses "
	}
	switch {
	case isCall(s.Kind), len(names) == 0 && !isImport(s.Kind):
		return ""
	case len(names) == 0:
		return verb + "no symbol"
	case s.Imported == s.To && (s.CountsMembers || !strings.Contains(names[0], ".")):
		names = mapped(names, func(name string) string { return path.Base(s.To) + "." + name })
	}
	if isComplete && len(names) == 1 {
		verb += "only "
	}
	return fmt.Sprintf("%s%s (%s)", verb, p.List(names, maxSymbols), p.place(s.Symbols[0].Position))
}

// pointAtFix ends the report of a cycle that a command can end.
func (p *textWriter) pointAtFix(command string) {
	p.Line(printer.Plain("  `" + command + "` plans a remedy"))
}
