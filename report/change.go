package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// ChangeFormats returns the formats of [Change].
func ChangeFormats() []Format { return []Format{FormatText, FormatJSON, FormatMarkdown} }

// Change writes the difference between two revisions, with what matters most first.
func Change(w io.Writer, c *analyzer.Change, opts Options) error {
	if opts.Format == FormatMarkdown {
		opts.Dir = cmp.Or(opts.Root, opts.Dir)
		return changeMarkdown(w, c, opts)
	}
	return textOrJSON(w, opts, func(p *textWriter) {
		p.Line(printer.Bold(changeTally(c)))
		p.change(c)
	}, func() changeJSON { return opts.changeJSON(c) })
}

func abbreviate(commit string) string { return commit[:min(len(commit), 10)] }

// changeTally sums up a change in one line, which holds no text of the user's.
func changeTally(c *analyzer.Change) string {
	var parts []string
	add := func(n int, noun, fate string) {
		if n > 0 {
			parts = append(parts, strings.TrimSpace(printer.Count(n, noun)+" "+fate))
		}
	}
	trends := map[analyzer.Trend]int{}
	for _, cycle := range c.Cycles {
		trends[cycle.Trend]++
	}
	add(trends[analyzer.TrendNew], "new cycle", "")
	add(trends[analyzer.TrendLarger], "cycle", "larger")
	add(len(c.Findings.Added), "new finding", "")
	add(len(c.Links), "new link", "")
	add(trends[analyzer.TrendSmaller], "cycle", "smaller")
	add(trends[analyzer.TrendGone], "cycle", "gone")
	add(len(c.Findings.Removed), "finding", "fixed")
	add(len(c.Nodes.Added), nodeNoun(c.Level), "added")
	add(len(c.Nodes.Removed), nodeNoun(c.Level), "removed")
	add(len(c.Moves), nodeNoun(c.Level), "moved")
	add(len(c.Edges.Added), edgeNoun(c.Level), "added")
	add(len(c.Edges.Removed), edgeNoun(c.Level), "removed")
	if parts == nil {
		parts = []string{"no change among " + printer.Plural(2, nodeNoun(c.Level))}
	}
	span := "since " + abbreviate(c.Base)
	if c.Head != "" {
		span = "from " + abbreviate(c.Base) + " to " + abbreviate(c.Head)
	}
	line := strings.Join(parts, ", ") + " " + span
	if n := len(c.Skipped) + len(c.Gaps); n > 0 {
		line += fmt.Sprintf("; incomplete: %d skipped", n)
	}
	return line
}

// rootOfChange returns the root from which a change's names read.
func rootOfChange(c *analyzer.Change) root {
	if c.Module == "" || slices.Contains([]callgraph.Level{callgraph.LevelModule, callgraph.LevelGroup, callgraph.LevelFile}, c.Level) {
		return root{}
	}
	return root{prefix: prefix(c.Module + "/")}
}

// A changeWriter writes the parts of one change, and no edge twice.
type changeWriter struct {
	*textWriter
	top   root
	shown map[[2]string]bool
}

func (p *textWriter) change(c *analyzer.Change) {
	w := changeWriter{p, rootOfChange(c), map[[2]string]bool{}}
	worse := slices.DeleteFunc(slices.Clone(c.Cycles), isBetter)
	w.changedCycles(worse)
	w.findingLines("new ", printer.Alarm, c.Findings.Added)
	w.links(c.Links)
	w.changedCycles(c.Cycles[len(worse):])
	w.findingLines("fixed ", printer.Remedy, c.Findings.Removed)

	w.nameList("added: ", mapped(c.Nodes.Added, func(n callgraph.Node) string { return w.top.shorten(n.Name) }))
	w.nameList("removed: ", mapped(c.Nodes.Removed, func(n callgraph.Node) string { return w.top.shorten(n.Name) }))
	w.nameList("moved: ", mapped(c.Moves, func(m analyzer.Move) string { return w.top.shorten(m.From) + " to " + w.top.shorten(m.To) }))
	w.edgeList("+", c.Edges.Added)
	w.edgeList("-", c.Edges.Removed)
}

func isBetter(c analyzer.CycleChange) bool {
	return c.Trend == analyzer.TrendSmaller || c.Trend == analyzer.TrendGone
}

func (w changeWriter) changedCycles(cycles []analyzer.CycleChange) {
	list := func(names []string) string { return w.List(w.top.shortenAll(names), maxMembers/2) }
	shown := w.Shown(len(cycles), maxSteps)
	for _, c := range cycles[:shown] {
		switch c.Trend {
		case analyzer.TrendNew:
			w.Line(printer.Alarm("new cycle among " + list(c.Nodes)))
		case analyzer.TrendLarger:
			w.Line(printer.Alarm(fmt.Sprintf("larger cycle, now of %d: it gains %s", len(c.Nodes), list(c.Joined))))
		case analyzer.TrendSmaller:
			w.Line(printer.Remedy(fmt.Sprintf("smaller cycle, now of %d: it loses %s", len(c.Nodes), list(c.Left))))
		case analyzer.TrendGone:
			w.Line(printer.Remedy("the cycle among " + list(c.Nodes) + " is gone"))
		}
		w.causes(c)
	}
	w.More("", len(cycles)-shown)
}

// causes writes the edges that changed a cycle, and the rest of a way round it.
func (w changeWriter) causes(c analyzer.CycleChange) {
	mark := "+"
	if isBetter(c) {
		mark = "-"
	}
	var rows [][]printer.Span
	isCause := map[[2]string]bool{}
	for _, s := range c.Causes {
		isCause[endsOf(s)] = true
		w.shown[endsOf(s)] = true
		rows = append(rows, w.markedRow(mark, s))
	}
	for _, s := range c.Path {
		if !isCause[endsOf(s)] {
			rows = append(rows, w.markedRow(" ", s))
		}
	}
	w.shortTable(rows, maxSteps)
}

func endsOf(s analyzer.Step) [2]string { return [2]string{s.From, s.To} }

func (w changeWriter) markedRow(mark string, s analyzer.Step) []printer.Span {
	return w.stepRow(s, mark+" "+w.top.shorten(s.From), w.top.shorten(s.To))
}

func (w changeWriter) shortTable(rows [][]printer.Span, limit int) {
	shown := w.Shown(len(rows), limit)
	w.Table("  ", rows[:shown])
	w.More("  ", len(rows)-shown)
}

func (w changeWriter) edgeList(mark string, steps []analyzer.Step) {
	var rows [][]printer.Span
	for _, s := range steps {
		if !w.shown[endsOf(s)] {
			rows = append(rows, w.markedRow(mark, s))
		}
	}
	shown := w.Shown(len(rows), 2*maxSteps)
	w.Table("", rows[:shown])
	w.More("", len(rows)-shown)
}

func (w changeWriter) nameList(label string, names []string) {
	if len(names) > 0 {
		w.Wrapped(label, w.List(names, maxMembers))
	}
}

func (w changeWriter) findingLines(fate string, style func(string) printer.Span, findings []analyzer.Finding) {
	shown := w.Shown(len(findings), maxSteps)
	for _, f := range findings[:shown] {
		w.Line(style(fate+string(f.Severity)+": "), printer.Plain(w.place(f.Position)+": "+f.Message), printer.Faint(" ("+f.Rule+")"))
	}
	w.More("", len(findings)-shown)
}

// links writes each link with its chain, and then those that come in by way of it.
func (w changeWriter) links(links []analyzer.Link) {
	var leading []analyzer.Link
	var brought [][]string // by each leading link
	for _, l := range links {
		i := slices.IndexFunc(leading, func(earlier analyzer.Link) bool { return leadsTo(earlier, l) })
		if i < 0 {
			leading = append(leading, l)
			brought = append(brought, nil)
		} else {
			brought[i] = append(brought[i], w.linked(l))
		}
	}
	shown := w.Shown(len(leading), maxSteps/2)
	for i, l := range leading[:shown] {
		w.Line(printer.Caution(w.top.shorten(l.Main) + " now links in " + w.linked(l)))
		w.shortTable(mapped(l.Chain, w.chainRow), maxSteps)
		w.nameList("  and through it ", brought[i])
	}
	w.More("", len(leading)-shown)
}

// chainRow leaves out a place in a dependency, which is long and not the reader's to change.
func (w changeWriter) chainRow(s analyzer.Step) []printer.Span {
	if top := (Options{Dir: cmp.Or(w.Root, w.Dir)}); !filepath.IsLocal(top.path(s.File)) {
		s.Position = callgraph.Position{}
	}
	return w.markedRow(" ", s)
}

// leadsTo reports whether the chain of one link passes through what another links.
func leadsTo(link, other analyzer.Link) bool {
	return link.Main == other.Main && slices.ContainsFunc(other.Chain, func(s analyzer.Step) bool { return slices.Contains(link.Packages, s.From) })
}

func (w changeWriter) linked(l analyzer.Link) string {
	if l.IsNewModule {
		return "the module " + l.Module
	}
	return w.List(l.Packages, maxSymbols)
}
