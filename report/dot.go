package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

const dotPreamble = `digraph unknot {
  graph [newrank=true, ranksep=0.45, nodesep=0.25, fontname="Helvetica", fontsize=11];
  node [shape=box, style="rounded,filled", fillcolor="white", color="#7b8798", fontname="Helvetica", fontsize=12, height=0.32];
  edge [color="#8793a5", arrowsize=0.7, fontname="Helvetica", fontsize=11];
`

// Graphviz gives a meaning to backslashes and to entities in a label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotLabel(text string) string { return `"` + dotEscapes.Replace(terminal.Safe(text)) + `"` }

// graphDOT writes a picture for Graphviz. A node's id is its name, quoted as in Go.
func graphDOT(w io.Writer, p *analyzer.Picture) error {
	d := newDiagram(p)
	ids := make([]string, len(p.Graph.Nodes))
	for i, n := range p.Graph.Nodes {
		ids[i] = strconv.Quote(n.Name)
	}
	var out strings.Builder
	out.WriteString(dotPreamble)
	if d.title != "" {
		fmt.Fprintf(&out, "  label=%s; labelloc=t;\n", dotLabel(d.title))
	}
	for i := range p.Graph.Nodes {
		fmt.Fprintf(&out, "  %s [label=%s", ids[i], dotLabel(d.boxes[i].Short))
		if p.Places[i].Focus {
			out.WriteString(", peripheries=2")
		}
		if d.boxes[i].Outside {
			out.WriteString(`, style="rounded,dashed"`)
		}
		out.WriteString("];\n")
	}
	for i, members := range d.cycles {
		fmt.Fprintf(&out, "  subgraph cluster_%d {\n    label=%s; labeljust=l; style=\"rounded,filled\"; color=%q; fontcolor=%[3]q; fillcolor=%q;\n",
			i, dotLabel(d.cycleLabel(i)), cycleColour, cycleTint)
		fmt.Fprintf(&out, "    %s;\n  }\n", strings.Join(pick(ids, members), "; "))
	}
	writeDOTRanks(&out, d, ids)
	for i, e := range p.Graph.Edges {
		fmt.Fprintf(&out, "  %s -> %s%s;\n", ids[e.From], ids[e.To], dotEdgeStyle(d, i))
	}
	out.WriteString("}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// writeDOTRanks gives each row a rank, held in order by an axis that numbers
// the layers. The axis has ids that no quoted name can have.
func writeDOTRanks(out *strings.Builder, d diagram, ids []string) {
	var axis []string
	for row, members := range slices.Backward(d.rows) {
		label := ""
		if place := d.Places[members[0]]; row == 0 || d.Places[d.rows[row-1][0]].Layer != place.Layer {
			label = fmt.Sprintf("layer %d", place.Layer)
		}
		id := fmt.Sprintf(`"\ row %d"`, row)
		axis = append(axis, id)
		fmt.Fprintf(out, "  { rank=same; %s [label=%q, shape=plain, style=\"\", fontcolor=\"#5d6879\", fontsize=10]; %s; }\n",
			id, label, strings.Join(pick(ids, members), "; "))
	}
	if len(axis) > 1 {
		fmt.Fprintf(out, "  %s [style=invis, weight=100];\n", strings.Join(axis, " -> "))
	}
}

func dotEdgeStyle(d diagram, edge int) string {
	label := dotLabel(" " + d.edgeLabel(edge))
	switch mark := d.Marks[edge]; {
	case mark.Cut:
		return fmt.Sprintf(" [label=%s, style=dashed, penwidth=2, color=%q, fontcolor=%[2]q, constraint=false]", label, cutColour)
	case len(mark.Findings) > 0:
		return fmt.Sprintf(" [label=%s, penwidth=3, color=%q, fontcolor=%[2]q]", label, violationColour)
	case d.Step(edge).Possible:
		return " [arrowhead=empty]"
	}
	return ""
}
