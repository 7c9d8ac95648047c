// Package header reads the top of a Go file: its build constraint, package
// clause and imports. It stops there, so the rest need not be valid Go.
package header

import (
	"bytes"
	"errors"
	"fmt"
	"go/build/constraint"
	"io"
	"slices"
	"sync"
)

// MaxSize is the most that is read of a file in search of the imports' end.
const MaxSize = 16 << 20

// A Header is the top of a Go file.
type Header struct {
	Constraint constraint.Expr // from //go:build or // +build lines; nil if none
	Package    string
	Imports    []Import
	Generated  bool // it has the comment of https://go.dev/s/generatedcode

	// MentionsUnknot is set if the header holds the text "unknot", as an
	// ignore comment does. Other files need not be searched for one.
	MentionsUnknot bool
}

// An Import is one import spec. Its position is where the spec starts,
// regardless of //line directives.
type Import struct {
	Path         string
	Name         string // the local name, "_", "." or empty
	Line, Column int
}

// An Error is a fault in a header.
type Error struct {
	Line, Column int
	Cause        string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// firstRead covers the header of most files.
const firstRead = 4 << 10

// buffers have room for a second read, which a long doc comment needs.
var buffers = sync.Pool{New: func() any { return new([4 * firstRead]byte) }}

// Read reads as little of r as it must. With an [*Error], it also returns
// the part of the header that comes before the fault.
func Read(r io.Reader) (Header, error) {
	first := buffers.Get().(*[4 * firstRead]byte)
	defer buffers.Put(first)
	src := first[:0]
	for size := firstRead; ; size *= 4 {
		src = slices.Grow(src, size-len(src))
		n, err := io.ReadFull(r, src[len(src):size])
		src = src[:len(src)+n]
		whole := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if err != nil && !whole {
			return Header{}, err
		}
		h, end, err := parse(src)
		switch {
		case whole || end+lookahead < len(src):
			h.MentionsUnknot = bytes.Contains(src[:end], []byte("unknot"))
			return h, err
		case size >= MaxSize:
			return h, &Error{1, 1, fmt.Sprintf("the imports do not end within the limit of %d MiB", MaxSize>>20)}
		}
	}
}

// lookahead is how far past a token the scanner may look: one character and a byte.
const lookahead = 8
