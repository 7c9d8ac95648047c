package analyzer

import (
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/symbols"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/scc"
)

// cycleEdges returns the edges by which the baseline knows a cycle's finding,
// or none if the finding is about something else.
func cycleEdges(f Finding) []Step {
	switch {
	case f.Cycle != nil:
		return f.Cycle.Edges
	case isChain(f):
		return nil
	}
	return f.Path
}

// cycleOf returns a finding as a cycle of the baseline, with a step for each
// edge, of which it has none if it is not about a cycle.
func (s *sieve) cycleOf(f Finding) (baseline.Cycle, []Step) {
	steps := cycleEdges(f)
	if s.edgesOf != nil {
		steps = s.edgesOf(f)
	}
	c := baseline.Cycle{Rule: f.Rule, Level: string(s.levelOf(f))}
	for _, step := range steps {
		c.Edges = append(c.Edges, baseline.Edge{From: step.From, To: step.To})
	}
	return c, steps
}

// entryOf returns the baseline's entry for a finding that is not about a cycle.
func (s *sieve) entryOf(f Finding) baseline.Entry {
	if !isChain(f) {
		return baseline.Entry{Rule: f.Rule, From: s.packageOf(f.File)}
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
func (s *sieve) tally(findings []Finding) map[baseline.Entry]places {
	tally := map[baseline.Entry]places{}
	for _, f := range findings {
		if len(cycleEdges(f)) > 0 {
			continue
		}
		e := s.entryOf(f)
		if tally[e] == nil {
			tally[e] = places{}
		}
		if tally[e][f.Position] = ""; isChain(f) {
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

// hideRecorded parts the new findings from those that the baseline has.
func (s *sieve) hideRecorded(findings []Finding) (fresh, hidden []Finding) {
	if s.baseline.Len() == 0 {
		return slices.Clone(findings), nil
	}
	tally := s.tally(findings)
	allowed := make(map[baseline.Entry]bool, len(tally))
	for e, p := range tally {
		allowed[e] = s.baseline.Allows(e, len(p), func() int { return p.uses(s.files) })
	}
	for _, f := range findings {
		isNew := false
		if len(cycleEdges(f)) > 0 {
			f, isNew = s.judgeCycle(f)
		} else if e := s.entryOf(f); !allowed[e] {
			// No entry names a file, so there is no telling which place is the new one.
			if recorded := s.baseline.Amount(e).Count; recorded > 0 {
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
func (s *sieve) judgeCycle(f Finding) (_ Finding, isNew bool) {
	cycle, steps := s.cycleOf(f)
	fresh, likely := s.baseline.NewEdges(cycle)
	if len(fresh) == 0 || len(fresh) == len(steps) {
		return f, len(fresh) > 0
	}
	var names []string
	for _, i := range fresh {
		names = append(names, steps[i].From+" -> "+steps[i].To)
	}
	f.Notes = append(slices.Clip(f.Notes), "the baseline has this cycle, but without "+someOf(names))
	blamed := slices.DeleteFunc(fresh[:max(1, likely)], func(i int) bool { return s.ignores.silences(f.Rule, f.Name, steps[i].Position) })
	if len(blamed) > 0 && !slices.ContainsFunc(blamed, func(i int) bool { return steps[i].Position == f.Position }) {
		f.Position, f.Path = steps[blamed[0]].Position, roundFrom(steps, blamed[0])
	}
	return f, len(blamed) > 0
}

// roundFrom returns a shortest cycle among steps that starts with the given one.
func roundFrom(steps []Step, first int) []Step {
	vertices := map[string]int32{}
	vertex := func(name string) int32 {
		if _, ok := vertices[name]; !ok {
			vertices[name] = int32(len(vertices))
		}
		return vertices[name]
	}
	arcs := make([]scc.Arc, len(steps))
	stepOn := map[scc.Arc]Step{}
	for i, step := range steps {
		arcs[i] = scc.Arc{From: vertex(step.From), To: vertex(step.To)}
		stepOn[arcs[i]] = step
	}
	round := []Step{steps[first]}
	back := scc.New(len(vertices), arcs).ShortestPath(arcs[first].To, arcs[first].From)
	for i := 1; i < len(back); i++ {
		round = append(round, stepOn[scc.Arc{From: back[i-1], To: back[i]}])
	}
	return round
}
