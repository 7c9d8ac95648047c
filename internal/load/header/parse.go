package header

import (
	"bytes"
	"cmp"
	"go/scanner"
	"go/token"
	"strconv"
	"strings"
	"unicode"
)

// A parser reads a header from tokens. It keeps the first fault only.
//
// go/parser would make check --fast a quarter slower or more on the Go tree's
// cmd. Nor would it save much code: it accepts any import path, and overlooks
// the imports that follow the marker of a merge conflict.
type parser struct {
	scanner scanner.Scanner
	file    *token.File
	tok     token.Token
	pos     token.Pos
	lit     string
	fault   *Error
	faultAt token.Pos

	linesAbove int  // that the scanner does not see
	misparsed  bool // the tokens did not form a header
}

// parse reads the header at the start of src. Nothing after the offset end
// had a part in the result. After a fault, end is the end of src, since a
// token that was cut off looks like a fault too.
func parse(src []byte) (h Header, end int, err error) {
	start := skipLineComments(src)
	p := &parser{
		file:       token.NewFileSet().AddFile("", -1, len(src)-start),
		linesAbove: bytes.Count(src[:start], []byte("\n")),
	}
	p.scanner.Init(p.file, src[start:], func(at token.Position, cause string) { p.fail(p.file.Pos(at.Offset), cause) }, 0)
	p.next()

	comments := src[:start+p.file.Offset(p.pos)]
	h.Generated = isGenerated(comments)
	var badConstraint *Error
	h.Constraint, badConstraint = readConstraint(comments)
	if p.expect(token.PACKAGE, "the package clause") {
		h.Package = p.lit
		p.expect(token.IDENT, "the package's name")
		p.endLine()
	}
	for p.fault == nil && p.tok == token.IMPORT {
		p.next()
		h.Imports = p.importDecl(h.Imports)
	}
	if !p.misparsed {
		p.rejectLaterImports()
	}

	if fault := cmp.Or(badConstraint, p.fault); fault != nil {
		return h, len(src), fault
	}
	return h, min(start+p.file.Offset(p.pos)+len(p.lit), len(src)), nil
}

// skipLineComments returns the length of the blank and // lines that open src.
// They are most of a header, and the scanner would copy each one.
func skipLineComments(src []byte) (length int) {
	for line := range bytes.Lines(src) {
		if line[len(line)-1] != '\n' || len(line) > 1 && !bytes.HasPrefix(line, []byte("//")) {
			break
		}
		length += len(line)
	}
	return length
}

func (p *parser) position(pos token.Pos) (line, column int) {
	at := p.file.PositionFor(pos, false)
	return max(at.Line, 1) + p.linesAbove, max(at.Column, 1)
}

func (p *parser) next() { p.pos, p.tok, p.lit = p.scanner.Scan() }

func (p *parser) fail(pos token.Pos, cause string) {
	if p.fault == nil {
		line, column := p.position(pos)
		p.fault = &Error{line, column, cause}
		p.faultAt = pos
	}
}

// found describes the current token.
func (p *parser) found() string {
	switch {
	case p.tok == token.EOF:
		return "the end of the file"
	case p.lit == "\n":
		return "the end of the line"
	case p.lit == "":
		return "'" + p.tok.String() + "'"
	case len(p.lit) > 40:
		return "a long " + strings.ToLower(p.tok.String())
	}
	return "'" + p.lit + "'"
}

func (p *parser) expect(tok token.Token, what string) bool {
	if p.tok != tok {
		p.misparsed = true
		p.fail(p.pos, "expected "+what+", found "+p.found())
		return false
	}
	p.next()
	return true
}

func (p *parser) endLine() {
	if p.tok != token.EOF {
		p.expect(token.SEMICOLON, "the end of the line")
	}
}

func (p *parser) importDecl(imports []Import) []Import {
	if p.tok != token.LPAREN {
		imports = p.importSpec(imports)
		p.endLine()
		return imports
	}
	p.next()
	for p.fault == nil && p.tok != token.RPAREN {
		imports = p.importSpec(imports)
		if p.tok != token.RPAREN {
			p.expect(token.SEMICOLON, "the end of the line")
		}
	}
	p.expect(token.RPAREN, "')'")
	p.endLine()
	return imports
}

func (p *parser) importSpec(imports []Import) []Import {
	var spec Import
	spec.Line, spec.Column = p.position(p.pos)
	if p.tok == token.IDENT || p.tok == token.PERIOD {
		spec.Name = cmp.Or(p.lit, ".")
		p.next()
	}
	spec.Path, _ = strconv.Unquote(p.lit)
	if p.tok == token.STRING && !validImportPath(spec.Path) {
		p.misparsed = true
		p.fail(p.pos, "invalid import path "+p.found())
	}
	if p.fault == nil && p.expect(token.STRING, "an import path") {
		imports = append(imports, spec)
	}
	return imports
}

// rejectLaterImports checks what follows the imports. Half-written code may,
// unless it hides further imports, as the markers of a merge conflict can.
func (p *parser) rejectLaterImports() {
	if p.fault != nil && p.faultAt < p.pos {
		return
	}
	p.fault = nil // one in the token after the imports is not the header's
	switch p.tok {
	case token.FUNC, token.VAR, token.CONST, token.TYPE:
		return
	}
	stray := p.pos
	found := p.found()
	for p.tok != token.EOF && p.tok != token.IMPORT {
		p.next()
	}
	p.fault = nil
	if p.tok == token.IMPORT {
		p.fail(stray, "expected an import, found "+found)
	}
}

// validImportPath applies the restrictions that the language specification allows.
func validImportPath(path string) bool {
	return path != "" && !strings.ContainsFunc(path, func(r rune) bool {
		return !unicode.IsGraphic(r) || unicode.IsSpace(r) || strings.ContainsRune("!\"#$%&'()*,:;<=>?[\\]^`{|}\uFFFD", r)
	})
}
