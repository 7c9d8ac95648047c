package goedit

import (
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// A DocLink is a link in a comment, such as [Name], [pkg.Name.Method] or [net/http].
type DocLink struct {
	Start, End int // of the text in the brackets, after any star

	// Package is a name or an import path. A lone word in lower case, as in
	// [fmt], counts as a package. [x.Y] may also be a member of the type x.
	Package string
	Name    string
	Member  string
}

// A link stands between spaces or punctuation, unlike the index in a[i].
var docLink = lazy.Regexp(`(?:^|[^\pL\pN_\]])\[\*?([\pL\pN_./~-]+)\]`)

// DocLinks returns the links in a file's comments.
func DocLinks(src []byte, file *ast.File) []DocLink {
	var links []DocLink
	for _, group := range file.Comments {
		// The text of an ast.Comment lacks carriage returns, so it cannot give offsets.
		start, end := Offset(file, group.Pos()), Offset(file, group.End())
		text := string(src[start:end])
		for _, m := range docLink().FindAllStringSubmatchIndex(text, -1) {
			link := splitLink(text[m[2]:m[3]])
			link.Start, link.End = start+m[2], start+m[3]
			if !strings.HasPrefix(text[m[1]:], "(") { // that is Markdown
				links = append(links, link)
			}
		}
	}
	return links
}

// splitLink takes up to two exported names off the end, as go/doc/comment does.
func splitLink(text string) DocLink {
	var names []string
	for len(names) < 2 && text != "" {
		dot := strings.LastIndexByte(text, '.')
		last := text[dot+1:]
		if !token.IsIdentifier(last) || !token.IsExported(last) {
			break
		}
		names = slices.Insert(names, 0, last)
		text = text[:max(dot, 0)]
	}
	names = append(names, "", "")
	return DocLink{Package: text, Name: names[0], Member: names[1]}
}

// Offset returns where a position lies in the text of its file.
func Offset(file *ast.File, pos token.Pos) int { return int(pos - file.FileStart) }

var licenceWords = lazy.Regexp(`(?i)^\W*(copyright|spdx-|licensed )`)

// Header returns the comments that open a file and belong at the top of any
// file made from it, such as a licence: all but the package's documentation
// and directives. It is empty or ends in a blank line.
func Header(src []byte) string {
	file, _ := parser.ParseFile(token.NewFileSet(), "", src, parser.PackageClauseOnly|parser.ParseComments)
	var header strings.Builder
	for _, group := range file.Comments {
		if group.Pos() > file.Package || group == file.Doc && !isOnlyLicence(group.Text()) {
			break
		}
		var kept []string
		for _, c := range group.List {
			if !strings.HasPrefix(c.Text, "//go:") && !constraint.IsPlusBuild(c.Text) {
				kept = append(kept, c.Text)
			}
		}
		isDetachedDoc := strings.HasPrefix(group.Text(), "Package ") || strings.HasPrefix(group.Text(), "Code generated ")
		if len(kept) > 0 && !isDetachedDoc {
			header.WriteString(strings.Join(kept, "\n") + "\n\n")
		}
	}
	return header.String()
}

// isOnlyLicence recognises a licence that lacks the blank line below it.
func isOnlyLicence(text string) bool {
	return licenceWords().MatchString(text) && !strings.Contains(text, "\nPackage ")
}
