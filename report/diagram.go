package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/report/internal/hierarchy"
)

// The colours of DOT and Mermaid, which are those of the HTML page.
const (
	cycleColour     = "#8341d1"
	cycleTint       = "#f0e6fc"
	cutColour       = "#d1242f"
	violationColour = "#c2490a"
)

// A diagram is a picture with the labels and rows that DOT and Mermaid share.
type diagram struct {
	*analyzer.Picture
	title  string          // what the labels leave out, and whether code was skipped
	boxes  []hierarchy.Box // of each node
	rows   [][]int         // the nodes of each layer and tier, from the bottom
	rowOf  []int
	cycles [][]int // the nodes of each cycle
}

func newDiagram(p *analyzer.Picture) diagram {
	tree := hierarchy.New(p.Graph)
	d := diagram{Picture: p, title: tree.Boxes[0].Name, rowOf: make([]int, len(p.Places)), cycles: make([][]int, len(p.Cycles))}
	if len(p.Skipped) > 0 {
		d.title = strings.TrimSpace(d.title + " (incomplete: some code was not analysed)")
	}
	for i := range p.Graph.Nodes {
		d.boxes = append(d.boxes, tree.Boxes[tree.BoxOf[i]])
		if c := p.Places[i].Cycle; c >= 0 {
			d.cycles[c] = append(d.cycles[c], i)
		}
	}
	byRow := func(a, b int) int {
		return cmp.Or(p.Places[a].Layer-p.Places[b].Layer, p.Places[a].Tier-p.Places[b].Tier)
	}
	for _, node := range slices.SortedStableFunc(slices.Values(p.Order), byRow) {
		if len(d.rows) == 0 || byRow(d.rows[len(d.rows)-1][0], node) != 0 {
			d.rows = append(d.rows, nil)
		}
		row := len(d.rows) - 1
		d.rows[row] = append(d.rows[row], node)
		d.rowOf[node] = row
	}
	return d
}

func (d diagram) cycleLabel(cycle int) string {
	label := "cycle"
	if d.Cycles[cycle].Possible {
		label = "possible cycle"
	}
	if len(d.cycles[cycle]) < len(d.Cycles[cycle].Nodes) {
		return "part of a " + label
	}
	return label
}

// edgeLabel says that an edge is cut, and which rules it breaks.
func (d diagram) edgeLabel(edge int) string {
	var words []string
	if d.Marks[edge].Cut {
		words = append(words, "cut")
	}
	for _, i := range d.Marks[edge].Findings {
		if word := cmp.Or(d.Findings[i].Name, d.Findings[i].Rule); !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return strings.Join(words, ", ")
}

// pick returns the elements at some indexes.
func pick[E any](all []E, indexes []int) []E {
	picked := make([]E, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}
