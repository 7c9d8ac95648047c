package report

import (
	"io"
	"strconv"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// A textWriter writes results as text.
type textWriter struct {
	Options
	*printer.Printer
}

// printText runs write, and returns the first error of the output.
func printText(w io.Writer, opts Options, write func(*textWriter)) error {
	p := newTextWriter(w, opts)
	write(p)
	return p.Flush()
}

func newTextWriter(w io.Writer, opts Options) *textWriter {
	return &textWriter{opts, printer.New(w, opts.Color, opts.All)}
}

// place returns file:line, or "" if there is no file.
func (o Options) place(at callgraph.Position) string {
	if at.File == "" || at.Line == 0 {
		return o.path(at.File)
	}
	return o.path(at.File) + ":" + strconv.Itoa(at.Line)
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
	case callgraph.LevelDecl:
		return "declaration"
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
