package goedit

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// An importList is the imports of a file, as they lie in its text.
type importList struct {
	src   []byte
	file  *ast.File
	specs []*spec // without "C", whose comment is code
}

// A spec is an import with its place.
type spec struct {
	Import
	node       *ast.ImportSpec
	decl       *ast.GenDecl
	group      *group
	start, end int // of its lines, with its comments
}

// A group is a run of imports with no blank line between them.
type group struct {
	specs     []*spec
	isCramped bool // an import shares its line with other code
}

func readImports(src []byte) (*importList, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "", src, parser.ImportsOnly|parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	l := &importList{src: src, file: file}
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok {
			for _, node := range decl.Specs {
				l.read(decl, node.(*ast.ImportSpec))
			}
		}
	}
	for _, s := range l.specs {
		if s.hasHeading() {
			s.start, _ = l.span(s.node, nil)
		}
	}
	return l, nil
}

func (l *importList) read(decl *ast.GenDecl, node *ast.ImportSpec) {
	s := &spec{node: node, decl: decl, group: &group{}}
	s.Path, _ = strconv.Unquote(node.Path.Value) // it parsed
	if s.Path == "C" {
		return
	}
	if node.Name != nil {
		s.Name = node.Name.Name
	}
	if decl.Lparen.IsValid() {
		s.start, s.end = l.span(node, node.Doc)
	} else {
		s.start, s.end = l.span(decl, decl.Doc)
	}
	if n := len(l.specs); n > 0 && l.specs[n-1].end == s.start {
		s.group = l.specs[n-1].group
	}
	s.group.specs = append(s.group.specs, s)
	s.group.isCramped = s.group.isCramped || !l.isLineStart(s.start) || !l.isLineStart(s.end)
	l.specs = append(l.specs, s)
}

func (l *importList) find(wanted Import) *spec {
	if i := slices.IndexFunc(l.specs, func(s *spec) bool { return s.Import == wanted }); i >= 0 {
		return l.specs[i]
	}
	return nil
}

func (s *spec) hasComments() bool {
	return s.node.Doc != nil || s.node.Comment != nil || s.decl.Doc != nil
}

var directive = lazy.Regexp(`^//\s?(nolint|\w+:\w)`)

// hasHeading reports whether the comment above an import is about its whole group.
func (s *spec) hasHeading() bool {
	if s.node.Doc == nil || s.Name == "_" || len(s.group.specs) == 1 || s.group.specs[0] != s {
		return false
	}
	return !slices.ContainsFunc(s.node.Doc.List, func(c *ast.Comment) bool { return directive().MatchString(c.Text) })
}

func (l *importList) offset(pos token.Pos) int { return Offset(l.file, pos) }

var (
	restOfLine = lazy.Regexp(`^[ \t;]*(/\*.*?\*/[ \t]*)*(//[^\n]*)?\r?(\n|$)`)
	semicolon  = lazy.Regexp(`^[ \t]*;?`)
)

// span returns the range of a node and its doc comment: whole lines, unless
// other code is on them.
func (l *importList) span(node ast.Node, doc *ast.CommentGroup) (start, end int) {
	start, end = l.offset(node.Pos()), l.offset(node.End())
	if doc != nil {
		start = l.offset(doc.Pos())
	}
	lineStart := bytes.LastIndexByte(l.src[:start], '\n') + 1
	rest := restOfLine().FindIndex(l.src[end:])
	if rest == nil || len(bytes.TrimSpace(l.src[lineStart:start])) > 0 {
		return start, end + len(semicolon().Find(l.src[end:]))
	}
	return lineStart, end + rest[1]
}

func (l *importList) isLineStart(offset int) bool {
	return offset == len(l.src) || l.src[offset-1] == '\n'
}

// afterImports returns where a new declaration can go: the next line after
// the last import or the package clause, or if other code is on theirs, their end.
func (l *importList) afterImports() (offset int, isLineStart bool) {
	end := l.offset(l.file.Name.End())
	if n := len(l.file.Decls); n > 0 {
		end = l.offset(l.file.Decls[n-1].End())
	}
	rest := restOfLine().FindIndex(l.src[end:])
	if rest == nil {
		return end, false
	}
	return end + rest[1], true
}

// lineAt returns the line that starts at an offset.
func (l *importList) lineAt(offset int) string {
	for line := range bytes.Lines(l.src[offset:]) {
		return string(line)
	}
	return ""
}

// lineBefore returns the line that ends at an offset.
func (l *importList) lineBefore(offset int) string {
	above := string(l.src[:offset])
	return above[strings.LastIndexByte(strings.TrimSuffix(above, "\n"), '\n')+1:]
}
