package report

import (
	"fmt"
	"io"
	"path/filepath"
)

// A Format is a way to write a result.
type Format string

// The formats that every result has.
const (
	FormatText Format = "text"
	FormatJSON Format = "json"
)

// Options say how to write a result.
type Options struct {
	Format Format // text if empty

	// Dir is the directory to which paths are relative; if it is empty, they
	// are absolute. Root takes its place in the formats of CI services, which
	// want the top of the repository.
	Dir, Root string

	Version string // of the tool, for the formats that record it
	Color   bool   // use terminal colours in text
	All     bool   // never shorten text
}

// path returns a file's name as the reader should see it.
func (o Options) path(file string) string {
	if o.Dir != "" && filepath.IsAbs(file) {
		if rel, err := filepath.Rel(o.absoluteDir(), file); err == nil {
			file = rel
		}
	}
	return filepath.ToSlash(file)
}

func (o Options) absoluteDir() string {
	if dir, err := filepath.Abs(o.Dir); err == nil {
		return dir
	}
	return o.Dir
}

// textOrJSON writes a result that has those two formats.
func textOrJSON[Document any](w io.Writer, opts Options, text func(*textWriter), document func() Document) error {
	switch opts.Format {
	case "", FormatText:
		return printText(w, opts, text)
	case FormatJSON:
		return writeJSON(w, document())
	}
	return fmt.Errorf("this result has no format %q", opts.Format)
}
