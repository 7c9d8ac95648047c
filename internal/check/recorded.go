package check

import (
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/symbols"
	"github.com/unknot-dev/unknot/internal/source"
)

// cycleOf returns a finding as a cycle of the baseline. It has no edges if the
// finding is about something else.
func cycleOf(f rules.Finding) baseline.Cycle {
	c := baseline.Cycle{Rule: f.Rule, Level: string(f.Level)}
	for _, step := range f.CycleEdges() {
		c.Edges = append(c.Edges, baseline.Edge{From: step.From, To: step.To})
	}
	return c
}

// entryOf returns the baseline's entry for a finding that is not about a cycle.
func (r *run) entryOf(f rules.Finding) baseline.Entry {
	if !f.IsChain() {
		return baseline.Entry{Rule: f.Rule, From: r.packageOf(f.File)}
	}
	e := baseline.Entry{Rule: f.Rule, From: f.Nodes[0], To: f.Nodes[len(f.Nodes)-1]}
	if len(f.Nodes) > 2 {
		e.Via = f.Nodes[1]
	}
	return e
}

// places holds the distinct places of the findings that share an entry. Two
// rules that object to one import do not make it count twice.
type places map[callgraph.Position]string // the imported package, if any

// tally sorts the findings that are not about cycles by their entries.
func (r *run) tally(findings []rules.Finding) map[baseline.Entry]places {
	tally := map[baseline.Entry]places{}
	for _, f := range findings {
		if len(f.CycleEdges()) > 0 {
			continue
		}
		e := r.entryOf(f)
		if tally[e] == nil {
			tally[e] = places{}
		}
		tally[e][f.Position] = ""
		if f.IsChain() {
			tally[e][f.Position] = f.Nodes[1]
		}
	}
	return tally
}

// uses counts the mentions of the imported package in the places' files, and at
// least one for each place.
func (p places) uses(files *source.Snapshot) (n int) {
	for at, imported := range p {
		mentions := 0
		if imported != "" {
			mentions = len(symbols.Read(files, at.File).Qualified[localName(files, at, imported)])
		}
		n += max(1, mentions)
	}
	return n
}

// localName returns the name by which a file knows the import at a place. It
// goes by the path alone, so that every driver counts the same.
func localName(files *source.Snapshot, at callgraph.Position, imported string) string {
	if h, err := load.ReadHeader(files, at.File); err == nil {
		for _, spec := range h.Imports {
			if spec.Line == at.Line && spec.Column == at.Column && spec.Name != "" {
				return spec.Name
			}
		}
	}
	return (&load.Package{Path: imported}).Qualifier()
}

// hideRecorded parts the new findings from those that a baseline has.
func (r *run) hideRecorded(findings []rules.Finding) (fresh, hidden []rules.Finding) {
	fresh = slices.Clone(findings)
	for _, l := range r.ledgers {
		if l.Len() > 0 {
			var recorded []rules.Finding
			fresh, recorded = r.hideIn(l, fresh)
			hidden = append(hidden, recorded...)
		}
	}
	return fresh, hidden
}

func (r *run) hideIn(l *ledger, findings []rules.Finding) (fresh, hidden []rules.Finding) {
	tally := r.tally(l.concerning(findings))
	allowed := make(map[baseline.Entry]bool, len(tally))
	for e, p := range tally {
		allowed[e] = l.Allows(e, len(p), func() int { return p.uses(r.main.Project.Files()) })
	}
	for _, f := range findings {
		isNew := false
		if !l.concerns(f) {
			isNew = true
		} else if len(f.CycleEdges()) > 0 {
			f, isNew = r.judgeCycle(l, f)
		} else if e := r.entryOf(f); !allowed[e] {
			// No entry names a file, so there is no telling which place is the new one.
			if recorded := l.Amount(e).Count; recorded > 0 {
				f.Notes = append(slices.Clip(f.Notes), fmt.Sprintf("the package has %d of these, and the baseline only %d", len(tally[e]), recorded))
			}
			isNew = true
		}
		if isNew {
			fresh = append(fresh, f)
		} else {
			hidden = append(hidden, f)
		}
	}
	return fresh, hidden
}

// judgeCycle reports whether a cycle has an edge that the baseline lacks. If a
// recorded cycle has grown, it moves the finding to the new edge, where a comment
// can silence it in turn.
func (r *run) judgeCycle(l *ledger, f rules.Finding) (_ rules.Finding, isNew bool) {
	steps := f.CycleEdges()
	fresh, likely := l.NewEdges(cycleOf(f))
	if len(fresh) == 0 || len(fresh) == len(steps) {
		return f, len(fresh) > 0
	}
	var names []string
	for _, i := range fresh {
		names = append(names, steps[i].From+" -> "+steps[i].To)
	}
	f.Notes = append(slices.Clip(f.Notes), "the baseline has this cycle, but without "+rules.SomeOf(names))
	blamed := slices.DeleteFunc(fresh[:max(1, likely)], func(i int) bool { return r.ignores().Silences(f.Rule, f.Name, steps[i].Position) })
	if len(blamed) > 0 && !slices.ContainsFunc(blamed, func(i int) bool { return steps[i].Position == f.Position }) {
		f.Path = cycles.RoundFrom(steps[blamed[0]], steps)
		f.Position = f.Path[0].Position
	}
	return f, len(blamed) > 0
}
