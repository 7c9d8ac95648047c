package report

import (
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

	// Dir is the directory to which paths are relative. Root takes its place
	// in the formats of CI services, which want the top of the repository.
	Dir, Root string

	Version string // of the tool, for the formats that record it
	Color   bool   // use terminal colours in text
	All     bool   // never shorten text
}

// path returns a file's name as the reader should see it.
func (o Options) path(file string) string { return relative(o.Dir, file) }

// relative returns file's path from dir, with forward slashes.
func relative(dir, file string) string {
	if dir != "" && filepath.IsAbs(file) {
		if rel, err := filepath.Rel(dir, file); err == nil {
			file = rel
		}
	}
	return filepath.ToSlash(file)
}
