package config

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/internal/config/selector"
)

// Follow returns text, from which the config was read, with each pattern that
// names something moved rewritten to name its new place. Every other byte stays.
// Of two moves that fit a pattern, the one that starts further down wins.
//
// The notes are for the user. They name the patterns that no longer match a moved
// package, and those that could not be rewritten.
func (c *Config) Follow(text []byte, moves []selector.Move) (edited []byte, notes Mistakes) {
	moves = slices.SortedStableFunc(slices.Values(moves), func(a, b selector.Move) int { return len(b.FromDir) - len(a.FromDir) })
	lineEnds := regexp.MustCompile(`\r\n|[\r\n\x{85}\x{2028}\x{2029}]`).FindAllIndex(text, -1) // as YAML counts them
	edited = slices.Clone(text)
	// From the end, so that an edit shifts no place that is still to come.
	for _, t := range slices.Backward(c.terms()) {
		moved, note := c.follow(&t, moves)
		if moved != "" {
			if start, ok := locate(text, lineEnds, &t); ok {
				edited = slices.Replace(edited, start, start+len(t.Written), []byte(moved)...)
			} else {
				note = fmt.Sprintf("write %q in place of %q by hand", moved, &t)
			}
		}
		if note != "" {
			notes = append(notes, Mistake{Position: t.Position, Cause: note})
		}
	}
	slices.Reverse(notes)
	return edited, notes
}

// follow returns a term's new text, or else perhaps a note about it.
func (c *Config) follow(t *selector.Term, moves []selector.Move) (moved, note string) {
	for _, m := range moves {
		if moved, ok := c.Scope.Follow(t, m); ok {
			return moved, ""
		}
	}
	if i := slices.IndexFunc(moves, t.Loses); i >= 0 {
		return "", fmt.Sprintf("%q matches %s, but not its new place %s", t, moves[i].FromPath, moves[i].ToPath)
	}
	return "", ""
}

// terms returns each term of the config once, in the order of the file.
func (c *Config) terms() selector.Selector {
	terms := slices.Clone(c.Exclude)
	for _, g := range c.Scope.Groups() {
		terms = append(terms, g.Selector...)
	}
	for _, tie := range c.Affected {
		terms = append(terms, slices.Concat(tie.Files, tie.Packages)...)
	}
	for _, r := range c.Rules {
		terms = append(terms, slices.Concat(r.Selectors()...)...)
	}
	slices.SortFunc(terms, func(a, b selector.Term) int { return a.Position.Compare(b.Position) })
	return slices.CompactFunc(terms, func(a, b selector.Term) bool { return a.Position == b.Position })
}

// locate returns the offset of a term in the config's text. It is not ok if the
// bytes there are not the term's, as with escapes or in UTF-16.
func locate(text []byte, lineEnds [][]int, t *selector.Term) (offset int, ok bool) {
	rest := bytes.TrimPrefix(text, []byte("\uFEFF"))
	if before := t.Position.Line - 1; before > 0 && before <= len(lineEnds) {
		rest = text[lineEnds[before-1][1]:]
	}
	for range t.Position.Column - 1 {
		_, size := utf8.DecodeRune(rest)
		rest = rest[size:]
	}
	anchorAndQuote := regexp.MustCompile(`^(?:(?:&|!!)\S+\s+)*["']?`)
	rest = rest[len(anchorAndQuote.Find(rest)):]
	return len(text) - len(rest), bytes.HasPrefix(rest, []byte(t.Written))
}
