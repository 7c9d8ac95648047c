package analyzer

import (
	"context"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/change"
	"github.com/unknot-dev/unknot/internal/check"
)

// A Change is the difference between two revisions of a project. What was
// removed has its old names and places, and all else the new.
type Change struct {
	Level  callgraph.Level
	Module string // the path of the project's outermost module, if it has one
	Base   string // the commit of the old side
	Head   string // the commit of the new side; empty for the working tree

	Nodes    Delta[callgraph.Node]
	Moves    []Move
	Edges    Delta[Step]
	Cycles   []CycleChange // the worst first
	Findings Delta[Finding]
	Links    []Link

	Skipped []callgraph.Skip // what was not analysed of the new side
	Gaps    []callgraph.Skip // likewise of the old side and of dependencies
}

// A Delta holds what only the new side has, and what only the old side has.
type Delta[T any] struct{ Added, Removed []T }

// A Move is a node that has another name on the new side.
type Move struct{ From, To string }

// A Trend says what has become of a cycle.
type Trend string

// The trends.
const (
	TrendNew     Trend = "new"
	TrendLarger  Trend = "larger"
	TrendSmaller Trend = "smaller"
	TrendGone    Trend = "gone"
)

// A CycleChange is a cycle whose members have changed.
type CycleChange struct {
	Trend  Trend
	Nodes  Unit     // its members; for one that is gone, what they were
	Joined []string // the members that a larger cycle has gained
	Left   []string // those that a larger or smaller one has lost
	Causes []Step   // the edges added to a new or larger cycle, or removed from another
	Path   []Step   // for a new or larger cycle, a shortest way round that starts with Causes[0]
}

// A Link is what a main package newly takes from one other module.
type Link struct {
	Main        string
	Module      string
	IsNewModule bool     // the main package had nothing of it before
	Packages    []string // sorted
	Chain       []Step   // a shortest chain from Main to one of them
}

// Diff compares the project with the merge base of the git revision since and
// HEAD. If until is not empty, that revision takes the place of both HEAD and
// the working tree. The project's config applies to both sides, and no baseline.
func (p *Project) Diff(ctx context.Context, level callgraph.Level, since, until string) (*Change, error) {
	c, err := change.Diff(ctx, check.Of(p), level, since, until)
	if err != nil {
		return nil, publicError(err)
	}
	return &Change{
		Level: level, Module: c.Module, Base: c.Base, Head: c.Head,
		Nodes:    Delta[callgraph.Node](c.Nodes),
		Moves:    convertAll(c.Moves, func(m change.Move) Move { return Move(m) }),
		Edges:    Delta[Step]{publicSteps(c.Edges.Added), publicSteps(c.Edges.Removed)},
		Cycles:   convertAll(c.Cycles, publicCycleChange),
		Findings: Delta[Finding]{convertAll(c.Findings.Added, publicFinding), convertAll(c.Findings.Removed, publicFinding)},
		Links:    convertAll(c.Links, publicLink),
		Skipped:  c.Skipped, Gaps: c.Gaps,
	}, nil
}

func publicCycleChange(c change.CycleChange) CycleChange {
	return CycleChange{Trend(c.Trend), c.Nodes, c.Joined, c.Left, publicSteps(c.Causes), publicSteps(c.Path)}
}

func publicLink(l change.Link) Link {
	return Link{l.Main, l.Module, l.IsNewModule, l.Packages, publicSteps(l.Chain)}
}

// CheckSince is like [Project.Check], but reports only the findings that the merge
// base of the git revision since and HEAD lacks, by the same config.
func (p *Project) CheckSince(ctx context.Context, since string) (*Result, error) {
	found, left, err := change.Check(ctx, check.Of(p), since)
	if err != nil {
		return nil, publicError(err)
	}
	result := publicResult(found)
	result.Since = new(Since(left))
	return result, nil
}
