// Package ignore finds the comments that silence findings:
//
//	//unknot:ignore RULE[,RULE] reason
//	//nolint:unknot
//
// A comment after code covers its own line. A comment alone on its line covers
// the next line; several such comments can stand one above the other.
package ignore

import (
	"bytes"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"unicode"
)

// A Comment is one directive.
type Comment struct {
	Line, Column int // where it starts, regardless of //line directives
	Target       int // the line that it covers

	Nolint bool     // the second form, which covers every rule and needs no reason
	Rules  []string // as written
	Reason string

	// Spaced is set for "// unknot:ignore", which may be prose about the directive.
	Spaced bool
	// InHeader is set if no declaration but imports comes before it.
	InHeader bool
}

// Covers reports whether the comment is about the rule with the given id or name.
func (c *Comment) Covers(id, name string) bool {
	return c.Nolint || slices.Contains(c.Rules, id) || name != "" && slices.Contains(c.Rules, name)
}

// Scan returns the directives in a Go file, in order. The file need not be valid.
func Scan(src []byte) []Comment {
	has := func(text string) bool { return bytes.Contains(src, []byte(text)) }
	if !has("unknot") || !has("unknot:ignore") && !has("nolint:") {
		return nil
	}
	file := token.NewFileSet().AddFile("", -1, len(src))
	var s scanner.Scanner
	s.Init(file, src, nil, scanner.ScanComments)
	var comments []Comment
	codeLine := 0
	inHeader := true
	for pos, tok, text := s.Scan(); tok != token.EOF; pos, tok, text = s.Scan() {
		at := file.PositionFor(pos, false)
		switch tok {
		case token.COMMENT:
			if c, ok := parse(text); ok {
				c.Line, c.Column = at.Line, at.Column
				c.Target = at.Line
				c.InHeader = inHeader
				if codeLine != at.Line {
					c.Target++
				}
				comments = append(comments, c)
			}
			continue
		case token.FUNC, token.VAR, token.CONST, token.TYPE:
			inHeader = false
		}
		codeLine = at.Line
		if tok == token.STRING {
			codeLine += strings.Count(text, "\n")
		}
	}
	stack(comments)
	return comments
}

// stack lets a comment above another lone comment cover the same line.
func stack(comments []Comment) {
	for i := len(comments) - 2; i >= 0; i-- {
		if next := comments[i+1]; comments[i].Target == next.Line {
			comments[i].Target = next.Target
		}
	}
}

func parse(comment string) (Comment, bool) {
	body, ok := strings.CutPrefix(comment, "//")
	if !ok {
		return Comment{}, false
	}
	text := strings.TrimLeft(body, " ")
	if linters, ok := strings.CutPrefix(text, "nolint:"); ok {
		names, _ := cutList(linters)
		return Comment{Nolint: true}, slices.Contains(names, "unknot")
	}
	rest, ok := strings.CutPrefix(text, "unknot:ignore")
	if !ok || rest != "" && rest[0] != ' ' && rest[0] != '\t' {
		return Comment{}, false
	}
	rules, reason := cutList(rest)
	if !strings.ContainsFunc(reason, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }) {
		reason = ""
	}
	return Comment{Rules: rules, Reason: reason, Spaced: text != body}, true
}

// cutList splits "a, b,c rest" into the words that commas join, and the rest.
func cutList(text string) (words []string, rest string) {
	for more := true; more; {
		text = strings.TrimSpace(text)
		end := strings.IndexFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
		if end < 0 {
			end = len(text)
		}
		word, _, _ := strings.Cut(text[:end], "//")
		if word = strings.TrimSuffix(word, ":"); word != "" {
			words = append(words, word)
		}
		text, more = strings.CutPrefix(text[end:], ",")
	}
	return words, strings.TrimSpace(text)
}
