package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Mermaid's own stand-ins for "&" and ";" start with these, and it looks for
// them even in the finished picture. A word joiner hides them.
var mermaidStandIns = strings.NewReplacer("ﬂ", "ﬂ\u2060", "¶", "¶\u2060")

// mermaidLabel quotes text. Mermaid reads HTML, Markdown, formulas, icons and
// directives in a label, so all but the plainest characters become entities.
func mermaidLabel(text string) string {
	text = mermaidStandIns.Replace(terminal.Safe(text))
	var out strings.Builder
	afterLetter := false
	for i, r := range text {
		if unicode.IsLetter(r) || r == '(' || i > 0 && strings.ContainsRune("0123456789 /.,-)", r) || r == '_' && afterLetter {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
		afterLetter = unicode.IsLetter(r)
	}
	return `"` + cmp.Or(out.String(), " ") + `"`
}

// graphMermaid writes a flowchart. Mermaid has no ranks, so each arrow is
// made as long as the number of rows that it spans.
func graphMermaid(w io.Writer, p *analyzer.Picture) error {
	d := newDiagram(p)
	var out strings.Builder
	out.WriteString("flowchart TD\n")
	if len(p.Skipped) > 0 {
		out.WriteString("  incomplete>\"incomplete, as some code was not analysed\"]\n")
	}
	for _, row := range slices.Backward(d.rows) {
		for _, node := range row {
			shape := "  n%d(%s)\n"
			if p.Places[node].Focus {
				shape = "  n%d[[%s]]\n"
			}
			fmt.Fprintf(&out, shape, node, mermaidLabel(d.boxes[node].Short))
		}
	}
	for i, members := range d.cycles {
		fmt.Fprintf(&out, "  subgraph c%d [%q]\n    direction TB\n", i, d.cycleLabel(i))
		for _, node := range members {
			fmt.Fprintf(&out, "    n%d\n", node)
		}
		fmt.Fprintf(&out, "  end\n  style c%d fill:%s22,stroke:%[2]s\n", i, cycleColour)
	}

	writeMermaidEdges(&out, d)
	_, err := io.WriteString(w, out.String())
	return err
}

// writeMermaidEdges writes the edges into the highest rows first and the cuts
// last, which leads Mermaid's search for edges to turn round to the cuts.
func writeMermaidEdges(out *strings.Builder, d diagram) {
	order := make([]int, len(d.Marks))
	for i := range order {
		order[i] = i
	}
	height := func(edge int) int {
		if d.Marks[edge].Cut {
			return -1
		}
		return d.rowOf[d.Graph.Edges[edge].To]
	}
	slices.SortStableFunc(order, func(a, b int) int { return height(b) - height(a) })

	var cuts, violations []string
	for number, i := range order {
		e := d.Graph.Edges[i]
		length := max(1, d.rowOf[e.From]-d.rowOf[e.To])
		arrow := "-" + strings.Repeat("-", length) + ">"
		switch mark := d.Marks[i]; {
		case mark.Cut:
			arrow = "-.->|" + mermaidLabel(d.edgeLabel(i)) + "|"
			cuts = append(cuts, strconv.Itoa(number))
		case len(mark.Findings) > 0:
			arrow = strings.ReplaceAll(arrow, "-", "=") + "|" + mermaidLabel(d.edgeLabel(i)) + "|"
			violations = append(violations, strconv.Itoa(number))
		}
		fmt.Fprintf(out, "  n%d %s n%d\n", e.From, arrow, e.To)
	}
	if len(cuts) > 0 {
		fmt.Fprintf(out, "  linkStyle %s stroke:%s,stroke-width:2px\n", strings.Join(cuts, ","), cutColour)
	}
	if len(violations) > 0 {
		fmt.Fprintf(out, "  linkStyle %s stroke:%s,stroke-width:3px\n", strings.Join(violations, ","), violationColour)
	}
}
