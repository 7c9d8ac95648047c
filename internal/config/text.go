package config

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/callgraph"
)

// ReadFile reads a file, or just enough of it to show that it is larger than
// limit bytes, which [ParseDocument] then reports. A missing file is an error
// that matches [fs.ErrNotExist].
func ReadFile(path string, limit int) ([]byte, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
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

// decodeText returns data as UTF-8 with no byte order mark and \n for every
// line ending. UTF-16 is known by its mark or by its first character, which in
// these files is ASCII.
func decodeText(data []byte) []byte {
	if len(data) >= 2 && len(data)%2 == 0 {
		switch first := binary.BigEndian.Uint16(data); {
		case first == 0xFFFE || data[0] != 0 && data[1] == 0:
			data = decodeUTF16(data, binary.LittleEndian)
		case first == 0xFEFF || data[0] == 0 && data[1] != 0:
			data = decodeUTF16(data, binary.BigEndian)
		}
	}
	data = bytes.TrimLeft(data, "\uFEFF")
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}

func decodeUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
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
		case bytes.Contains(indent, []byte("\u00a0")):
			d.Failf(at, "the line is indented with a no-break space; YAML takes only plain spaces")
		}
	}
	return len(d.mistakes) > before
}
