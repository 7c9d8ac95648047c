package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// A printer writes text for a terminal.
type printer struct {
	Options
	out *bufio.Writer
}

// printText runs write, and returns the first error of the output.
func printText(w io.Writer, opts Options, write func(*printer)) error {
	p := &printer{opts, bufio.NewWriter(w)}
	write(p)
	return p.out.Flush()
}

// A span is a piece of a line, in one style.
type span struct {
	text  string
	style color.Attribute
}

func plain(text string) span   { return span{text, color.Reset} }
func bold(text string) span    { return span{text, color.Bold} }
func faint(text string) span   { return span{text, color.Faint} }
func alarm(text string) span   { return span{text, color.FgRed} }
func caution(text string) span { return span{text, color.FgYellow} }
func remedy(text string) span  { return span{text, color.FgGreen} }

// line writes one line. All text passes through here, and is made safe.
func (p *printer) line(spans ...span) {
	for _, s := range spans {
		text := terminal.Safe(s.text)
		if p.Color && s.style != color.Reset && text != "" {
			style := color.New(s.style)
			style.EnableColor()
			text = style.Sprint(text)
		}
		_, _ = p.out.WriteString(text) // Flush reports it
	}
	_ = p.out.WriteByte('\n')
}

// table writes rows with their columns aligned. Empty columns are left out.
func (p *printer) table(indent string, rows [][]span) {
	width := func(s span) int { return utf8.RuneCountInString(terminal.Safe(s.text)) }
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], width(cell))
		}
	}
	for _, row := range rows {
		var spans []span
		gap := indent
		for i, cell := range row {
			if cell.text != "" {
				spans = append(spans, plain(gap), cell)
				gap = ""
			}
			if widths[i] > 0 {
				gap += strings.Repeat(" ", widths[i]-width(cell)+2)
			}
		}
		p.line(spans...)
	}
}

// shown returns how many of n items to show when there is room for about limit.
func (p *printer) shown(n, limit int) int {
	if p.All || n <= limit+1 {
		return n
	}
	return limit
}

// more says how many items were left out, if any were.
func (p *printer) more(indent string, hidden int) {
	if hidden > 0 {
		p.line(faint(fmt.Sprintf("%s... and %d more (--all shows them)", indent, hidden)))
	}
}

// list joins the first few names, and counts the rest.
func (p *printer) list(names []string, limit int) string {
	n := p.shown(len(names), limit)
	if n < len(names) {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:n], ", "), len(names)-n)
	}
	return strings.Join(names, ", ")
}

// wrapped writes a label and a text, and indents further lines a little more than the label.
func (p *printer) wrapped(label, text string) {
	depth := len(label) - len(strings.TrimLeft(label, " "))
	p.hanging(label, strings.Repeat(" ", depth+2), text)
}

// hanging writes a label and a text, broken into lines at spaces after commas.
func (p *printer) hanging(label, indent, text string) {
	const width = 100
	line := label
	for i, item := range strings.SplitAfter(text, ", ") {
		if i > 0 && len(line)+len(item) > width {
			p.line(plain(strings.TrimRight(line, " ")))
			line = indent
		}
		line += item
	}
	p.line(plain(line))
}

// place returns file:line, or "" if there is no file.
func (o Options) place(at callgraph.Position) string {
	if at.File == "" || at.Line == 0 {
		return o.path(at.File)
	}
	return o.path(at.File) + ":" + strconv.Itoa(at.Line)
}

// count returns "1 package" or "2 packages".
func count(n int, noun string) string { return strconv.Itoa(n) + " " + plural(n, noun) }

func plural(n int, noun string) string {
	switch {
	case n == 1:
		return noun
	case strings.HasSuffix(noun, "y"):
		return noun[:len(noun)-1] + "ies"
	}
	return noun + "s"
}

// nodeNoun returns what a node is called at a level.
func nodeNoun(level callgraph.Level) string {
	switch level {
	case "":
		return "node"
	case callgraph.LevelDir:
		return "directory"
	case callgraph.LevelFunc:
		return "function"
	}
	return string(level)
}

// edgeNoun returns what an edge is called at a level.
func edgeNoun(level callgraph.Level) string {
	switch level {
	case "":
		return "edge"
	case callgraph.LevelPackage:
		return "import"
	case callgraph.LevelFunc:
		return "call"
	}
	return "dependency"
}
