package config

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/source"
)

// ReadFile reads a file, or just enough of it to show that it is larger than
// limit bytes, which [ParseDocument] then reports. A missing file is an error
// that matches [fs.ErrNotExist].
func ReadFile(files *source.Snapshot, path string, limit int) ([]byte, error) {
	f, err := files.OpenStream(path)
	if errors.Is(err, fs.ErrNotExist) {
		// A broken link is not the same as no file.
		if _, err := files.Lstat(path); err != nil {
			return nil, err
		}
	}
	var data []byte
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(f, int64(limit)+1))
		err = errors.Join(err, f.Close())
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, Mistakes{{Position: callgraph.Position{File: path}, Cause: "cannot read the file: " + pathErr.Err.Error()}}
	}
	return data, err
}

// checkLines reports what is plain from a line alone, in a text that YAML refused.
// It returns whether it found anything.
func (d *Document) checkLines() bool {
	before := len(d.mistakes)
	for i, line := range d.lines {
		at := callgraph.Position{File: d.file, Line: i + 1}
		indent := line[:len(line)-len(bytes.TrimLeft(line, " \t-\u00a0"))]
		switch {
		case !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0:
			d.Failf(at, "the text is neither UTF-8 nor UTF-16; save the file as UTF-8")
			return true
		case bytes.HasPrefix(line, []byte("<<<<<<<")):
			d.Failf(at, "a merge conflict starts here; resolve it")
		case bytes.IndexByte(indent, '\t') >= 0:
			d.Failf(at, "the line is indented with a tab; YAML takes only spaces")
		case bytes.Contains(indent, []byte("\u00a0")) || bytes.Contains(line, []byte(":\u00a0")):
			d.Failf(at, "the line has a no-break space where YAML takes only a plain one")
		case bytes.HasPrefix(line, []byte("```")):
			d.Failf(at, "this is a Markdown code fence; remove the line")
		}
	}
	return len(d.mistakes) > before
}
