// Package outline cuts a Go package down to what its importers can observe.
// [Strip] works on the text of each file, and then [Prune] on the syntax of all.
//
// go/types could skip the bodies by itself, with IgnoreFuncBodies. But they
// would still be parsed, and every package that they import would be checked.
package outline

import (
	"bytes"
	"go/token"
)

// Strip cuts from Go source, in place, the text that has no bearing on the
// types of its declarations: line comments, the bodies of functions, and the
// elements of the literals that initialise variables. With keepLines, lines
// keep their numbers; the parser then spends a quarter of its time on empty ones.
//
// go/parser has no way to skip that text. If it parses it all, a first check of
// Prometheus takes 1.6 times the processor time and 1.4 times the memory.
//
// It looks only at declarations that start a line, as gofmt leaves them, and
// leaves any others for the parser.
func Strip(src []byte, keepLines bool) []byte {
	out := src[:0]
	copied := 0 // src[:copied] has been dealt with
	depth := 0
	keyword := token.ILLEGAL // FUNC or VAR while the declaration's braces can be emptied
	startsType := false      // the last word was struct or interface
	for i := 0; i < len(src); {
		next := i + 1
		switch c := src[i]; c {
		case '"', '\'', '`':
			next = skipQuoted(src, i)
		case '/':
			next = skipComment(src, i)
			if text := src[i:next]; bytes.HasPrefix(text, []byte("//")) && !isDirective(text) {
				if !keepLines && i > 0 && src[i-1] == '\n' {
					next = min(next+1, len(src))
				}
				out = append(out, src[copied:i]...)
				copied = next
			} else if depth == 0 {
				keyword = token.ILLEGAL
			}
		case '\n', ';':
			if depth == 0 {
				keyword = token.ILLEGAL
			}
		case '.':
			// The elements of [...]T{} give the array its length.
			if keyword == token.VAR && bytes.HasPrefix(src[i:], []byte("...")) {
				keyword = token.ILLEGAL
			}
		case '{':
			if depth == 0 && (keyword == token.FUNC || keyword == token.VAR) && !startsType {
				end := closingBrace(src, i)
				lines := 0
				if keepLines {
					lines = bytes.Count(src[i:end], []byte("\n"))
				}
				out = append(out, src[copied:next]...)
				for range lines {
					out = append(out, '\n')
				}
				copied = end
				next = end
			}
			depth++
		case '(', '[':
			depth++
		case '}', ')', ']':
			depth--
			startsType = false
		default:
			if !isWordByte(c) {
				break
			}
			for next < len(src) && isWordByte(src[next]) {
				next++
			}
			word := src[i:next]
			startsType = string(word) == "struct" || string(word) == "interface"
			if depth == 0 && i > 0 && src[i-1] == '\n' {
				keyword = token.Lookup(string(word))
			}
		}
		i = next
	}
	return append(out, src[copied:]...)
}

func isDirective(comment []byte) bool {
	return bytes.HasPrefix(comment, []byte("//go:build")) || bytes.HasPrefix(comment, []byte("//line "))
}

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || c >= 0x80
}

// closingBrace returns the offset of the brace that closes the one at open.
// If there is none it returns open+1, so that nothing is cut.
func closingBrace(src []byte, open int) int {
	depth := 0
	for i := open; i < len(src); i++ {
		if !matters[src[i]] {
			continue
		}
		switch src[i] {
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return i
			}
		case '/':
			i = skipComment(src, i) - 1
		default:
			i = skipQuoted(src, i) - 1
		}
	}
	return open + 1
}

var matters = [256]bool{'{': true, '}': true, '/': true, '"': true, '\'': true, '`': true}

// skipComment returns the offset after the comment, or the lone slash, at i.
func skipComment(src []byte, i int) int {
	rest := src[i:]
	switch {
	case bytes.HasPrefix(rest, []byte("//")):
		line, _, _ := bytes.Cut(rest, []byte("\n"))
		return i + len(line)
	case bytes.HasPrefix(rest, []byte("/*")):
		_, after, _ := bytes.Cut(rest[2:], []byte("*/"))
		return len(src) - len(after)
	}
	return i + 1
}

// skipQuoted returns the offset after the string or rune literal at i.
func skipQuoted(src []byte, i int) int {
	quote := src[i]
	for i++; i < len(src); i++ {
		switch {
		case src[i] == quote:
			return i + 1
		case quote == '`':
		case src[i] == '\\':
			i++
		case src[i] == '\n':
			return i
		}
	}
	return len(src)
}
