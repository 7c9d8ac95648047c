package report

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// The further formats of [Graph].
const (
	FormatDOT     Format = "dot"     // for Graphviz
	FormatMermaid Format = "mermaid" // a Mermaid flowchart
	FormatDigraph Format = "digraph" // what [callgraph.Parse] and x/tools' digraph read
	FormatHTML    Format = "html"    // an interactive page in one file
)

// GraphFormats returns the formats of [Graph].
func GraphFormats() []Format {
	return []Format{FormatText, FormatJSON, FormatDOT, FormatMermaid, FormatDigraph, FormatHTML}
}

// Graph writes a picture. DOT, Mermaid and HTML show its cuts and findings,
// and JSON and HTML its symbols, so its [analyzer.View] should ask for those.
func Graph(w io.Writer, picture *analyzer.Picture, opts Options) error {
	switch opts.Format {
	case FormatDOT:
		return graphDOT(w, picture)
	case FormatMermaid:
		return graphMermaid(w, picture)
	case FormatDigraph:
		return graphDigraph(w, picture.Graph)
	case FormatHTML:
		return graphHTML(w, picture, opts)
	}
	return textOrJSON(w, opts, func(p *textWriter) { p.graph(picture) }, func() graphJSON { return opts.graphJSON(picture) })
}

// graph writes each node, and under it what it depends on.
func (p *textWriter) graph(picture *analyzer.Picture) {
	g := picture.Graph
	edge := 0
	for node, n := range g.Nodes {
		p.Line(printer.Bold(n.Name))
		var rows [][]printer.Span
		for ; edge < len(g.Edges) && g.Edges[edge].From == node; edge++ {
			step := picture.Step(edge)
			rows = append(rows, []printer.Span{printer.Plain("-> " + step.To), printer.Faint(p.place(step.Position))})
		}
		p.Table("    ", rows)
	}
	total := printer.Count(len(g.Nodes), nodeNoun(g.Level)) + ", " + printer.Count(len(g.Edges), edgeNoun(g.Level))
	if len(picture.Skipped) > 0 {
		total += "; incomplete: " + strconv.Itoa(len(picture.Skipped)) + " skipped"
	}
	p.Line(printer.Bold(total))
}

type graphJSON struct {
	Version int        `json:"version"`
	Nodes   []nodeJSON `json:"nodes"`
	Edges   []edgeJSON `json:"edges"`
	Skipped []skipJSON `json:"skipped"`
}

type nodeJSON struct {
	Name  string `json:"name"`
	Layer int    `json:"layer"`
}

func (o Options) graphJSON(picture *analyzer.Picture) graphJSON {
	nodes := make([]nodeJSON, len(picture.Graph.Nodes))
	for i, n := range picture.Graph.Nodes {
		nodes[i] = nodeJSON{n.Name, picture.Places[i].Layer}
	}
	steps := make([]analyzer.Step, len(picture.Graph.Edges))
	for i := range steps {
		steps[i] = picture.Step(i)
	}
	return graphJSON{jsonVersion, nodes, o.edgesJSON(steps), mapped(picture.Skipped, o.skipJSON)}
}

// graphDigraph writes a line for each edge, and one for each node that has none.
func graphDigraph(w io.Writer, g *callgraph.Graph) error {
	words := mapped(g.Nodes, func(n callgraph.Node) string {
		if quoted := strconv.Quote(n.Name); n.Name == "" || strings.ContainsAny(quoted, ` \`) {
			return quoted
		}
		return n.Name
	})
	out := bufio.NewWriter(w)
	linked := make([]bool, len(g.Nodes))
	for _, e := range g.Edges {
		linked[e.From], linked[e.To] = true, true
		_, _ = out.WriteString(words[e.From] + " " + words[e.To] + "\n") // Flush reports it
	}
	for node, word := range words {
		if !linked[node] {
			_, _ = out.WriteString(word + "\n")
		}
	}
	return out.Flush()
}
