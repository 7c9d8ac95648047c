// Package baseline records the findings that a project already has, so that
// only new ones fail.
//
// No entry holds a file name or a line number. A finding that is not a cycle
// is recorded as an [Entry] with an [Amount]; a [Cycle] by its edges.
package baseline

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// FileName is the name of the baseline, which lies beside the config.
const FileName = ".unknot-baseline.yaml"

// MaxChains is the most entries that are written for the chains from one import.
// Past it, one entry with no To stands for them all, wherever they end.
const MaxChains = 10

// A Baseline is a set of findings. The zero value is empty and ready to use.
type Baseline struct {
	entries map[Entry]Amount
	cycles  []Cycle
	cycleOf map[ruleEdge]int // an index into cycles
}

// An Entry names the findings of one rule about one package.
type Entry struct {
	Rule string
	From string // the package
	Via  string // for a chain, the first package that it imports
	To   string // the package that it must not reach; empty if that is not the point
}

// anyEnd returns the entry for all the chains that start as e does.
func (e Entry) anyEnd() Entry {
	if e.Via != "" {
		e.To = ""
	}
	return e
}

// An Amount says how much code an entry stands for.
type Amount struct {
	Count int // the imports, or other places
	Uses  int // the mentions of the imported package; at least Count
}

func (a Amount) orMore(b Amount) Amount {
	return Amount{max(a.Count, b.Count), max(a.Uses, b.Uses, a.Count, b.Count)}
}

// An Edge is a dependency within a cycle.
type Edge struct{ From, To string }

// A Cycle is a strong component that a rule reported.
type Cycle struct {
	Rule  string
	Level string // for a rule that works at several
	Build string // for a cycle that only one build shows
	Edges []Edge

	// Below lists nodes outside the cycle that it depends on. It changes no
	// verdict, but when the cycle gains a member it tells which edge is new.
	Below []string
}

type ruleEdge struct {
	rule, level string
	Edge
}

// Len returns the number of entries and of edges in cycles.
func (b *Baseline) Len() int { return len(b.entries) + len(b.cycleOf) }

// TellsEndsApart returns a test for the imports whose chains are recorded one by
// one. For any other import, all chains get the same verdict.
func (b *Baseline) TellsEndsApart() func(from, via string) bool {
	starts := map[Edge]bool{}
	for e := range b.entries {
		if e.Via != "" && e.To != "" {
			starts[Edge{e.From, e.Via}] = true
		}
	}
	return func(from, via string) bool { return starts[Edge{from, via}] }
}

// Add records an entry. Of two amounts for one entry, as a merge of two
// branches can leave, the larger counts.
func (b *Baseline) Add(e Entry, a Amount) {
	if b.entries == nil {
		b.entries = map[Entry]Amount{}
	}
	b.entries[e] = b.entries[e].orMore(a)
}

// JoinChains makes one entry of the chains from an import that has more than [MaxChains].
func (b *Baseline) JoinChains() {
	ends := map[Entry]int{}
	for e := range b.entries {
		ends[e.anyEnd()]++
	}
	for e, a := range maps.Clone(b.entries) {
		if ends[e.anyEnd()] > MaxChains && e.To != "" {
			delete(b.entries, e)
			b.Add(e.anyEnd(), a)
		}
	}
}

// AddCycle records the edges of a cycle that are not recorded yet.
func (b *Baseline) AddCycle(c Cycle) {
	if b.cycleOf == nil {
		b.cycleOf = map[ruleEdge]int{}
	}
	c.Edges = slices.DeleteFunc(slices.Clone(c.Edges), func(e Edge) bool {
		known := b.has(c, e)
		if !known {
			b.cycleOf[ruleEdge{c.Rule, c.Level, e}] = len(b.cycles)
		}
		return known
	})
	if len(c.Edges) > 0 {
		slices.SortFunc(c.Edges, compareEdges)
		c.Below = slices.Compact(slices.Sorted(slices.Values(c.Below)))
		b.cycles = append(b.cycles, c)
	}
}

func (b *Baseline) has(c Cycle, e Edge) bool {
	_, ok := b.cycleOf[ruleEdge{c.Rule, c.Level, e}]
	return ok
}

// Amount returns what is recorded for an entry, which is zero if nothing is.
func (b *Baseline) Amount(e Entry) Amount { return b.entries[e].orMore(b.entries[e.anyEnd()]) }

// Allows reports whether the baseline hides the count findings of an entry.
// More imports than were recorded pass as long as they are used no more often,
// which is what splitting a file does. Only then is uses called.
func (b *Baseline) Allows(e Entry, count int, uses func() int) bool {
	recorded := b.Amount(e)
	return count <= recorded.Count || count <= recorded.Uses && uses() <= recorded.Uses
}

// NewEdges returns the indexes of the edges of c that are not recorded.
//
// An import that draws more members into a cycle makes old imports part of it
// too. The first likely indexes are of those that cannot be old ones: they lead
// from a recorded cycle, or from below it, to a node that was not below it.
func (b *Baseline) NewEdges(c Cycle) (indexes []int, likely int) {
	touched := map[int]bool{}
	for i, e := range c.Edges {
		if old, ok := b.cycleOf[ruleEdge{c.Rule, c.Level, e}]; ok {
			touched[old] = true
		} else {
			indexes = append(indexes, i)
		}
	}
	isNew := map[int]bool{}
	for old := range touched {
		members := map[string]bool{}
		for _, e := range b.cycles[old].Edges {
			members[e.From] = true
		}
		isBelow := func(node string) bool {
			_, ok := slices.BinarySearch(b.cycles[old].Below, node)
			return ok
		}
		for _, i := range indexes {
			if e := c.Edges[i]; (members[e.From] || isBelow(e.From)) && !isBelow(e.To) {
				isNew[i] = true
			}
		}
	}
	old := slices.DeleteFunc(slices.Clone(indexes), func(i int) bool { return isNew[i] })
	return append(slices.Sorted(maps.Keys(isNew)), old...), len(isNew)
}

// A Coverage says which findings a run would have found if they still occurred.
type Coverage interface {
	SawEntry(Entry) bool
	SawCycle(Cycle) bool
}

// Prune returns b without what has been fixed, and a line for each thing that
// it dropped. found holds the findings of a run. Nothing is added or raised,
// and what the run did not see is kept.
func (b *Baseline) Prune(found *Baseline, run Coverage) (pruned *Baseline, fixed []string) {
	pruned = &Baseline{}
	byStart := map[Entry]Amount{}
	for e, a := range found.entries {
		byStart[e.anyEnd()] = byStart[e.anyEnd()].orMore(a)
	}
	for _, e := range b.sortedEntries() {
		recorded := b.entries[e]
		now := found.Amount(e).orMore(byStart[e])
		switch {
		case !run.SawEntry(e):
			pruned.Add(e, recorded)
			continue
		case now.Count == 0:
			fixed = append(fixed, e.String())
			continue
		case now.Count < recorded.Count:
			fixed = append(fixed, fmt.Sprintf("%s (%d of %d)", e, recorded.Count-now.Count, recorded.Count))
		}
		pruned.Add(e, Amount{min(recorded.Count, now.Count), min(recorded.Uses, now.Uses)})
	}
	for _, c := range b.sortedCycles() {
		if run.SawCycle(c) {
			c.Edges = slices.DeleteFunc(slices.Clone(c.Edges), func(e Edge) bool {
				gone := !found.has(c, e)
				if gone {
					fixed = append(fixed, Entry{Rule: strings.TrimSpace(c.Rule + " " + c.Level), From: e.From, To: e.To}.String())
				}
				return gone
			})
		}
		pruned.AddCycle(c)
	}
	return pruned, fixed
}

// Update returns the findings of a run together with what b has recorded that
// the run did not see, and how many entries and edges that adds to b or raises.
func (b *Baseline) Update(found *Baseline, run Coverage) (updated *Baseline, added int) {
	updated = &Baseline{}
	for e, a := range found.entries {
		updated.Add(e, a)
		if !b.Allows(e, a.Count, func() int { return a.Uses }) {
			added++
		}
	}
	for _, c := range found.sortedCycles() {
		updated.AddCycle(c)
		fresh, _ := b.NewEdges(c)
		added += len(fresh)
	}
	for e, a := range b.entries {
		if !run.SawEntry(e) {
			updated.Add(e, a)
		}
	}
	for _, c := range b.sortedCycles() {
		if !run.SawCycle(c) {
			updated.AddCycle(c)
		}
	}
	return updated, added
}

// String returns the entry as "rule: from -> to".
func (e Entry) String() string {
	names := []string{e.From}
	if e.Via != "" {
		names = append(names, e.Via, "...")
	}
	if e.To != "" {
		names = append(names, e.To)
	}
	return e.Rule + ": " + strings.Join(names, " -> ")
}

// sortedEntries keeps a package's entries together, so that changes to
// different packages seldom touch neighbouring lines.
func (b *Baseline) sortedEntries() []Entry {
	return slices.SortedFunc(maps.Keys(b.entries), func(x, y Entry) int {
		return cmp.Or(strings.Compare(x.From, y.From), strings.Compare(x.Rule, y.Rule), strings.Compare(x.To, y.To), strings.Compare(x.Via, y.Via))
	})
}

func (b *Baseline) sortedCycles() []Cycle {
	return slices.SortedFunc(slices.Values(b.cycles), func(x, y Cycle) int {
		return cmp.Or(strings.Compare(x.Rule, y.Rule), strings.Compare(x.Level, y.Level), compareEdges(x.Edges[0], y.Edges[0]))
	})
}

func compareEdges(x, y Edge) int {
	return cmp.Or(strings.Compare(x.From, y.From), strings.Compare(x.To, y.To))
}
