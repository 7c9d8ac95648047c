package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/terminal"
)

// mermaidLabel quotes text. Mermaid reads HTML, Markdown, formulas, icons and
// directives in a label, so all but the plainest characters become entities.
func mermaidLabel(text string) string {
	var out strings.Builder
	for _, r := range terminal.Safe(text) {
		if unicode.IsLetter(r) && r != 'ﬂ' || unicode.IsDigit(r) || strings.ContainsRune(" /.,-()", r) {
			out.WriteRune(r) // Mermaid itself writes ﬂ for the start of an entity
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	return `"` + out.String() + ` "`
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

	var cuts, violations []string
	for i, e := range p.Graph.Edges {
		length := max(1, d.rowOf[e.From]-d.rowOf[e.To])
		arrow := "-" + strings.Repeat("-", length) + ">"
		switch mark := p.Marks[i]; {
		case mark.Cut:
			arrow, cuts = "-.->|"+mermaidLabel(d.edgeLabel(i))+"|", append(cuts, strconv.Itoa(i))
		case len(mark.Findings) > 0:
			arrow = strings.ReplaceAll(arrow, "-", "=") + "|" + mermaidLabel(d.edgeLabel(i)) + "|"
			violations = append(violations, strconv.Itoa(i))
		}
		fmt.Fprintf(&out, "  n%d %s n%d\n", e.From, arrow, e.To)
	}
	if len(cuts) > 0 {
		fmt.Fprintf(&out, "  linkStyle %s stroke:%s,stroke-width:2px\n", strings.Join(cuts, ","), cutColour)
	}
	if len(violations) > 0 {
		fmt.Fprintf(&out, "  linkStyle %s stroke:%s,stroke-width:3px\n", strings.Join(violations, ","), violationColour)
	}
	_, err := io.WriteString(w, out.String())
	return err
}
