// Package printer lays out text for a terminal: styles, tables and shortened
// lists. Users' text that passes through it stays text.
package printer

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// A Printer writes lines of text.
type Printer struct {
	out   *bufio.Writer
	color bool
	all   bool
}

// New returns a printer that writes to w. With color it uses styles, and with
// all it shortens nothing.
func New(w io.Writer, color, all bool) *Printer { return &Printer{bufio.NewWriter(w), color, all} }

// Flush writes what is left, and returns the first error of the output.
func (p *Printer) Flush() error { return p.out.Flush() }

// A Span is a piece of a line, in one style.
type Span struct {
	text  string
	style color.Attribute
}

// Plain returns text that has no style.
func Plain(text string) Span { return Span{text, color.Reset} }

// Bold returns text that is a title or a total.
func Bold(text string) Span { return Span{text, color.Bold} }

// Faint returns text that is a detail.
func Faint(text string) Span { return Span{text, color.Faint} }

// Alarm returns text that is an error.
func Alarm(text string) Span { return Span{text, color.FgRed} }

// Caution returns text that is a warning.
func Caution(text string) Span { return Span{text, color.FgYellow} }

// Remedy returns text that says what to do.
func Remedy(text string) Span { return Span{text, color.FgGreen} }

// Line writes one line. All text passes through here, and is made safe.
func (p *Printer) Line(spans ...Span) {
	for _, s := range spans {
		text := terminal.Safe(s.text)
		if p.color && s.style != color.Reset && text != "" {
			style := color.New(s.style)
			style.EnableColor()
			text = style.Sprint(text)
		}
		_, _ = p.out.WriteString(text) // Flush reports it
	}
	_ = p.out.WriteByte('\n')
}

// Table writes rows with their columns aligned. Empty columns are left out.
func (p *Printer) Table(indent string, rows [][]Span) {
	width := func(s Span) int { return utf8.RuneCountInString(terminal.Safe(s.text)) }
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
		var spans []Span
		gap := indent
		for i, cell := range row {
			if cell.text != "" {
				spans = append(spans, Plain(gap), cell)
				gap = ""
			}
			if widths[i] > 0 {
				gap += strings.Repeat(" ", widths[i]-width(cell)+2)
			}
		}
		p.Line(spans...)
	}
}

// Shown returns how many of n items to show when there is room for about limit.
func (p *Printer) Shown(n, limit int) int {
	if p.all || n <= limit+1 {
		return n
	}
	return limit
}

// More says how many items were left out, if any were.
func (p *Printer) More(indent string, hidden int) {
	if hidden > 0 {
		p.Line(Faint(fmt.Sprintf("%s... and %d more (--all shows them)", indent, hidden)))
	}
}

// List joins the first few names, and counts the rest.
func (p *Printer) List(names []string, limit int) string {
	n := p.Shown(len(names), limit)
	if n < len(names) {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:n], ", "), len(names)-n)
	}
	return strings.Join(names, ", ")
}

// Wrapped writes a label and a text, and indents further lines a little more than the label.
func (p *Printer) Wrapped(label, text string) {
	depth := len(label) - len(strings.TrimLeft(label, " "))
	p.Hanging(label, strings.Repeat(" ", depth+2), text)
}

// Hanging writes a label and a text, broken into lines at spaces after commas.
func (p *Printer) Hanging(label, indent, text string) {
	const width = 100
	line := label
	for i, item := range strings.SplitAfter(text, ", ") {
		if i > 0 && len(line)+len(item) > width {
			p.Line(Plain(strings.TrimRight(line, " ")))
			line = indent
		}
		line += item
	}
	p.Line(Plain(line))
}

// Count returns "1 package" or "2 packages".
func Count(n int, noun string) string { return strconv.Itoa(n) + " " + Plural(n, noun) }

// Plural returns a noun as it is written for n of its kind.
func Plural(n int, noun string) string {
	switch {
	case n == 1:
		return noun
	case strings.HasSuffix(noun, "y"):
		return noun[:len(noun)-1] + "ies"
	}
	return noun + "s"
}
