// Package textfile decodes text as editors and shells save it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
)

// Decode returns data as UTF-8, with no byte order mark and with \n for every
// line ending. UTF-16 is known by its mark, or by a first character in ASCII.
// Text in any other encoding comes back as it was.
func Decode(data []byte) []byte {
	if len(data) >= 2 && len(data)%2 == 0 {
		switch first := binary.BigEndian.Uint16(data); {
		case first == 0xFFFE || data[0] != 0 && data[1] == 0:
			data = decodeUTF16(data, binary.LittleEndian)
		case first == 0xFEFF || data[0] == 0 && data[1] != 0:
			data = decodeUTF16(data, binary.BigEndian)
		}
	}
	data = bytes.TrimLeft(data, "\uFEFF")
	if bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}

func decodeUTF16(data []byte, order binary.ByteOrder) []byte {
	codes := make([]uint16, len(data)/2)
	for i := range codes {
		codes[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(codes)))
}
