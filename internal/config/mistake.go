package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
)

// These keep the report on a file of the wrong kind short and quick.
const (
	maxMistakesShown = 100
	maxMistakesKept  = 1000
)

// A Mistake is something wrong at one place in a file.
type Mistake struct {
	callgraph.Position
	Cause string
}

// Mistakes is an error that lists everything wrong with a file.
type Mistakes []Mistake

// Err returns the mistakes in order and without repeats, or nil if there are none.
func (m Mistakes) Err() error {
	if len(m) == 0 {
		return nil
	}
	sorted := slices.SortedFunc(slices.Values(m), func(a, b Mistake) int {
		return cmp.Or(a.Compare(b.Position), strings.Compare(a.Cause, b.Cause))
	})
	return Mistakes(slices.Compact(sorted))
}

// Error returns a line for each mistake: file, line, column and cause.
func (m Mistakes) Error() string {
	var lines []string
	for _, one := range m[:min(len(m), maxMistakesShown)] {
		place := filepath.ToSlash(one.File)
		for _, n := range []int{one.Line, one.Column} {
			if n > 0 {
				place += fmt.Sprintf(":%d", n)
			}
		}
		lines = append(lines, place+": "+one.Cause)
	}
	if len(m) > maxMistakesShown {
		lines = append(lines, "and more mistakes")
	}
	return strings.Join(lines, "\n")
}

// RelativeTo returns the mistakes with their files named relative to dir.
func (m Mistakes) RelativeTo(dir string) Mistakes {
	m = slices.Clone(m)
	for i := range m {
		if rel, err := filepath.Rel(dir, m[i].File); err == nil {
			m[i].File = rel
		}
	}
	return m
}
