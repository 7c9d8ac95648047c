package patch

import (
	"bytes"
	"slices"
	"sort"
	"strings"

	udiff "github.com/aymanbagabas/go-udiff"
)

// An Edit replaces the bytes from Start up to End with Text.
type Edit struct {
	Start, End int
	Text       string
}

// Apply returns src with the edits made, which may come in any order but must
// not overlap. Insertions at one offset keep their order. The lines of the new
// text end as those of src do.
func Apply(src []byte, edits []Edit) ([]byte, error) {
	end := lineEnd(src)
	converted := make([]udiff.Edit, len(edits))
	for i, e := range edits {
		converted[i] = udiff.Edit{Start: e.Start, End: e.End, New: endLines(e.Text, end)}
	}
	return udiff.ApplyBytes(src, converted)
}

// WithLineEnds returns text with its lines ended as most lines of model are.
func WithLineEnds(text, model []byte) []byte {
	return []byte(endLines(string(text), lineEnd(model)))
}

func lineEnd(src []byte) string {
	if 2*bytes.Count(src, []byte("\r\n")) > bytes.Count(src, []byte("\n")) {
		return "\r\n"
	}
	return "\n"
}

func endLines(text, end string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\n", end)
}

// Compare returns, in order, the edits of whole lines that turn before into after.
//
// The diff library stops looking for common lines after some 100 differences,
// which one moved function exceeds. So it is given only the stretches between
// lines that occur once in each text.
func Compare(before, after string) []Edit {
	var edits []Edit
	var from anchor
	for _, to := range append(anchors(before, after), anchor{len(before), len(after)}) {
		if old, fresh := before[from.before:to.before], after[from.after:to.after]; old != fresh {
			for _, e := range udiff.Lines(old, fresh) {
				edits = append(edits, Edit{from.before + e.Start, from.before + e.End, e.New})
			}
		}
		from = to
	}
	return edits
}

// An anchor is where one line starts in each of two texts.
type anchor struct{ before, after int }

// anchors returns the longest series of lines that occur once in each text,
// and in the same order in both.
func anchors(before, after string) []anchor {
	type link struct {
		anchor
		previous *link
	}
	inBefore, inAfter := lineStarts(before), lineStarts(after)
	var lasts []*link // of the best series of each length
	for line := range strings.Lines(before) {
		if len(inBefore[line]) != 1 || len(inAfter[line]) != 1 {
			continue
		}
		next := &link{anchor: anchor{inBefore[line][0], inAfter[line][0]}}
		length := sort.Search(len(lasts), func(i int) bool { return lasts[i].after > next.after })
		if length > 0 {
			next.previous = lasts[length-1]
		}
		if length == len(lasts) {
			lasts = append(lasts, nil)
		}
		lasts[length] = next
	}
	if len(lasts) == 0 {
		return nil
	}
	var series []anchor
	for l := lasts[len(lasts)-1]; l != nil; l = l.previous {
		series = append(series, l.anchor)
	}
	slices.Reverse(series)
	return series
}

// lineStarts returns the offsets at which each line occurs.
func lineStarts(text string) map[string][]int {
	starts := map[string][]int{}
	offset := 0
	for line := range strings.Lines(text) {
		starts[line] = append(starts[line], offset)
		offset += len(line)
	}
	return starts
}
