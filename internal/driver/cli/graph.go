package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf16"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/report"
)

// The most that Mermaid draws, unless the page that shows it allows more.
const (
	mermaidMaxEdges      = 500
	mermaidMaxCharacters = 50_000
)

func graphCommand() *cli.Command {
	return &cli.Command{
		Name:      "graph",
		Usage:     "show the graph itself, as text or as a picture",
		ArgsUsage: "[packages]",
		Description: "Formats: " + alternatives(report.GraphFormats()) + `.
The pictures (dot, mermaid and html) mark cycles, cuts and what breaks a rule.

Examples:
  unknot graph --format html -o graph.html
  unknot graph --format dot --reduce | dot -Tsvg > graph.svg
  unknot graph --format mermaid --focus ./store --depth 1`,
		Flags: append(graphFlags(),
			&cli.StringSliceFlag{Name: "focus", Usage: "keep only `NODE`, what it depends on and what depends on it; may be repeated"},
			&cli.IntFlag{Name: "depth", Usage: "go at most `N` steps from the focus", DefaultText: "no limit"},
			&cli.BoolFlag{Name: "reduce", Usage: "leave out the edges that a longer path implies"},
		),
		Action: action(report.GraphFormats(), graph),
	}
}

func graph(ctx context.Context, in *invocation) error {
	switch {
	case in.IsSet("depth") && !in.IsSet("focus"):
		return errors.New("--depth counts steps from a node; name one with --focus")
	case in.IsSet("depth") && in.Int("depth") < 1:
		return fmt.Errorf("--depth cannot be %d; it takes 1 or more", in.Int("depth"))
	}
	g, project, err := in.loadGraph(ctx, in.Args().Slice())
	if err != nil {
		return err
	}
	view, err := in.view(ctx, g, project)
	if err != nil {
		return err
	}
	shape, err := in.shape(g)
	if err != nil {
		return err
	}
	picture := shape.Picture(view)
	var diagram strings.Builder
	err = in.write(ctx, func(w io.Writer, opts report.Options) error {
		if in.format == report.FormatMermaid {
			w = io.MultiWriter(w, &diagram)
		}
		return report.Graph(w, picture, opts)
	})
	if err != nil {
		return err
	}
	if in.format == report.FormatMermaid {
		warnOfMermaidLimits(len(picture.Graph.Edges), diagram.String())
	}
	return in.incomplete(picture.Skipped)
}

func warnOfMermaidLimits(edges int, diagram string) {
	const advice = "try --reduce, --focus or --format html"
	characters := len(utf16.Encode([]rune(diagram))) // as JavaScript counts them
	switch {
	case edges > mermaidMaxEdges:
		fmt.Fprintf(os.Stderr, "unknot: Mermaid draws at most %d edges by default, and this graph has %d; %s\n", mermaidMaxEdges, edges, advice)
	case characters > mermaidMaxCharacters:
		fmt.Fprintf(os.Stderr, "unknot: Mermaid reads at most %d characters by default, and this graph has %d; %s\n", mermaidMaxCharacters, characters, advice)
	}
}

// view returns what the flags ask to see of g, with no more than the format shows.
func (in *invocation) view(ctx context.Context, g *callgraph.Graph, project *analyzer.Project) (analyzer.View, error) {
	view := analyzer.View{
		Depth:   in.Int("depth"),
		Reduce:  in.Bool("reduce"),
		Cuts:    in.format == report.FormatDOT || in.format == report.FormatMermaid || in.format == report.FormatHTML,
		Symbols: in.format == report.FormatJSON || in.format == report.FormatHTML,
	}
	for _, name := range in.StringSlice("focus") {
		node, err := in.findNode(g, name)
		if err != nil {
			return view, fmt.Errorf("--focus: %w", err)
		}
		view.Focus = append(view.Focus, node)
	}
	if !view.Cuts || project == nil {
		return view, nil
	}
	var err error
	view.Check, err = project.Check(ctx)
	return view, err
}
