package rules

import (
	"fmt"
	"go/token"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
)

// A Finding is one thing that a rule found wrong.
type Finding struct {
	callgraph.Position // the import or call to change

	Message string        // one line, without file names or the rule's id
	Warning bool          // it does not fail the run
	Nodes   []string      // the members of a cycle, sorted, or the nodes along a chain
	Path    []cycles.Step // a way round the cycle, or the chain; it starts at Position
	Cycle   *cycles.Cycle // the whole cycle and its cut, for a rule that has them
	Notes   []string      // further lines of explanation or advice

	Fixes []analysis.SuggestedFix // from [Rule.Package] only
	Idle  []string                // of an ignore comment: the rules that it names in vain

	// The engine fills in the rest.
	Rule         string
	Name, Reason string             // of the entry
	Level        callgraph.Level    // of the entry
	Config       callgraph.Position // of the entry
	Fingerprint  string

	isChain bool
	graph   *callgraph.Graph     // the one that Cycle was found in
	edges   func() []cycles.Step // of every way round, if Path is only one and there is no Cycle
}

// IsChain reports whether the finding is about an import or a chain of them, and
// not about a cycle, a package or a comment.
func (f Finding) IsChain() bool { return f.isChain }

// CycleEdges returns the edges of the cycle that the finding is about, if any.
func (f Finding) CycleEdges() []cycles.Step {
	switch {
	case f.Cycle != nil:
		return f.Cycle.Edges
	case f.edges != nil:
		return f.edges()
	case f.isChain:
		return nil
	}
	return f.Path
}

// Below returns the project's nodes that the finding's Cycle depends on, nearest
// first, and no more than limit.
func (f Finding) Below(limit int) []string {
	if f.Cycle == nil {
		return nil
	}
	g := f.graph
	var queue []int
	seen := map[int]bool{}
	for _, name := range f.Nodes {
		node, _ := g.Lookup(name)
		queue = append(queue, node)
		seen[node] = true
	}
	var names []string
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range edgesFrom(g, queue[0]) {
			if len(names) < limit && !seen[e.To] && isProject(g.Nodes[e.To]) {
				seen[e.To] = true
				queue = append(queue, e.To)
				names = append(names, g.Nodes[e.To].Name)
			}
		}
	}
	return names
}

// cycleFinding returns the finding for a cycle. It stands at the first edge of the cut.
func cycleFinding(cycle cycles.Cycle, message string) Finding {
	f := Finding{Position: cycle.Path[0].Position, Message: message, Nodes: cycle.Nodes, Path: cycle.Path, Cycle: &cycle}
	switch {
	case len(cycle.Cores) > 0:
		f.Notes = []string{"plain calls alone make a cycle of " + SomeOf(cycle.Cores[0].Nodes)}
	case cycle.Possible:
		f.Message = "possible " + message
	}
	return f
}

func positionOf(p token.Position) callgraph.Position {
	return callgraph.Position{File: p.Filename, Line: p.Line, Column: p.Column}
}

// SomeOf lists the first few names, and counts the rest.
func SomeOf(names []string) string {
	const shown = 3
	if len(names) > shown+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
