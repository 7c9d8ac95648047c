package declmove

import (
	"bytes"
	"go/ast"

	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// An extent is a range of bytes in a file.
type extent struct{ start, end int }

func (e extent) holds(offset int) bool { return e.start <= offset && offset < e.end }

func (e extent) lines(file *decls.File) int {
	return max(1, bytes.Count(file.Text[e.start:e.end], []byte("\n")))
}

func docOf(node ast.Node) *ast.CommentGroup {
	switch node := node.(type) {
	case *ast.FuncDecl:
		return node.Doc
	case *ast.GenDecl:
		return node.Doc
	case *ast.TypeSpec:
		return node.Doc
	case *ast.ValueSpec:
		return node.Doc
	}
	return nil
}

var (
	semicolon  = lazy.Regexp(`^[ \t]*;?[ \t]*`)
	blankLines = lazy.Regexp(`^(?:[ \t]*\r?\n)*`)
)

// extentOf returns the range of a declaration or spec, with the comments above
// and beside it: whole lines, unless it shares them with other code.
func extentOf(file *decls.File, node ast.Node) extent {
	text := file.Text
	e := extent{file.Offset(node.Pos()), min(file.Offset(node.End()), len(text))}
	if doc := docOf(node); doc != nil {
		e.start = file.Offset(doc.Pos())
	}
	lineStart := bytes.LastIndexByte(text[:e.start], '\n') + 1
	rest := lineRest(text[e.end:])
	if rest < 0 || len(bytes.TrimSpace(text[lineStart:e.start])) > 0 {
		return extent{e.start, e.end + len(semicolon().Find(text[e.end:]))}
	}
	return extent{lineStart, e.end + rest}
}

// lineRest returns the length of the comments and the line end that text starts
// with, or -1 if code comes first.
func lineRest(text []byte) int {
	for i := 0; i < len(text); {
		switch rest := text[i:]; {
		case rest[0] == '\n':
			return i + 1
		case bytes.HasPrefix(rest, []byte("//")):
			line, _, _ := bytes.Cut(rest, []byte("\n"))
			i += len(line)
		case bytes.HasPrefix(rest, []byte("/*")):
			comment, _, _ := bytes.Cut(rest, []byte("*/"))
			i += len(comment) + len("*/")
		case bytes.IndexByte([]byte(" \t\r;"), rest[0]) >= 0:
			i++
		default:
			return -1
		}
	}
	return len(text)
}

// withGap widens an extent that is to be cut, so that one gap is left where
// there were two, and none at the start or the end of a file or a group.
func (e extent) withGap(text []byte) extent {
	if e.start > 0 && text[e.start-1] != '\n' {
		return e
	}
	below := e.end + len(blankLines().Find(text[e.end:]))
	code := bytes.TrimRight(text[:e.start], " \t\r\n")
	above := len(code) + lineRest(text[len(code):])
	switch {
	case below == len(text) || bytes.HasPrefix(bytes.TrimLeft(text[below:], " \t"), []byte(")")):
		return extent{above, below}
	case above < e.start || bytes.HasSuffix(code, []byte("(")):
		return extent{e.start, below}
	}
	return e
}
