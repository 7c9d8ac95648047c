package selector

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
)

// An Index finds the nodes that a selector matches without trying them all.
type Index struct {
	nodes         []callgraph.Node
	byPath, byDir func() []entry
}

// An entry is a node under the string that patterns are held against.
type entry struct {
	key  string
	node int
}

// NewIndex returns an index of the nodes, which must not change afterwards.
func NewIndex(nodes []callgraph.Node) *Index {
	sorted := func(kind termKind) func() []entry {
		return sync.OnceValue(func() []entry {
			t := Term{kind: kind}
			entries := make([]entry, 0, len(nodes))
			for i, n := range nodes {
				if key, ok := t.subject(n); ok {
					entries = append(entries, entry{key, i})
				}
			}
			slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
			return entries
		})
	}
	return &Index{nodes, sorted(kindImport), sorted(kindFolder)}
}

// Select returns the indexes of the nodes that s matches, in order.
func (ix *Index) Select(s Selector) []int {
	found := slices.DeleteFunc(ix.candidates(s), func(i int) bool { return !s.Match(ix.nodes[i]) })
	slices.Sort(found)
	return slices.Compact(found)
}

// SelectImporters is like [Index.Select] for a selector that may name files. It
// returns the project's nodes of which s could pick a file.
func (ix *Index) SelectImporters(s Selector) []int {
	if !s.NamesFiles() {
		return slices.DeleteFunc(ix.Select(s), func(i int) bool { return !isProject(ix.nodes[i]) })
	}
	var found []int
	for i, n := range ix.nodes {
		if isProject(n) && s.MayMatch(n) {
			found = append(found, i)
		}
	}
	return found
}

// candidates returns every node that s matches, among others, some more than once.
func (ix *Index) candidates(s Selector) []int {
	if s.onlyNegated() {
		s = Selector{{kind: kindOrigin}}
	}
	var found []int
	for i := range s {
		if !s[i].Negated {
			found = slices.AppendSeq(found, ix.candidatesOf(&s[i]))
		}
	}
	return found
}

func (ix *Index) candidatesOf(t *Term) iter.Seq[int] {
	if t.kind == kindGroup {
		return slices.Values(ix.candidates(t.group.Selector))
	}
	entries := ix.byPath
	if t.kind == kindFolder {
		entries = ix.byDir
	}
	all := entries()
	first, _ := slices.BinarySearchFunc(all, t.pattern.prefix, func(e entry, key string) int { return strings.Compare(e.key, key) })
	return func(yield func(int) bool) {
		for _, e := range all[first:] {
			if !strings.HasPrefix(e.key, t.pattern.prefix) || !yield(e.node) {
				return
			}
		}
	}
}
