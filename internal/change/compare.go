package change

import (
	"context"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/source/git"
)

// A Delta holds what only the new side has, and what only the old side has.
type Delta[T any] struct{ Added, Removed []T }

// A Move is a node that has another name on the new side.
type Move struct{ From, To string }

// A Change is what [Diff] found. What was removed has its old names and places.
type Change struct {
	Module     string // the path of the outermost module
	Base, Head string // the commits; Head is empty for the working tree

	Nodes    Delta[callgraph.Node]
	Moves    []Move
	Edges    Delta[cycles.Step]
	Cycles   []CycleChange
	Findings Delta[rules.Finding]
	Links    []Link

	Skipped []callgraph.Skip // of the new side
	Gaps    []callgraph.Skip // of the old side, and of the dependencies
}

// Diff compares a project's graphs at a level, its findings and what its main
// packages link in. until is empty for the working tree.
func Diff(ctx context.Context, today *check.Project, level callgraph.Level, since, until string) (*Change, error) {
	repo, err := git.Open(ctx, today.Code.Options().Dir)
	if err != nil {
		return nil, err
	}
	defer repo.Close()
	files, err := snapshotsOf(ctx, repo, today.Code.Files(), since, until)
	if err != nil {
		return nil, err
	}
	s, err := openSides(ctx, today, files)
	if err != nil {
		return nil, err
	}
	c := &Change{Base: s.base, Head: s.head}
	if modules := s.now.Code.Modules(); len(modules) > 0 {
		c.Module = modules[0].Path
	}
	if err := c.compareGraphs(ctx, s, level); err != nil {
		return nil, err
	}
	if err := c.compareFindings(ctx, s); err != nil {
		return nil, err
	}
	if c.Links, err = s.newLinks(ctx); err != nil {
		return nil, err
	}
	c.Skipped = distinct.Of(c.Skipped)
	c.Gaps = slices.DeleteFunc(distinct.Of(s.gaps), func(gap callgraph.Skip) bool { return slices.Contains(c.Skipped, gap) })
	return c, nil
}

func (c *Change) compareGraphs(ctx context.Context, s *sides, level callgraph.Level) error {
	after, err := s.now.Graph(ctx, level)
	if err != nil {
		return err
	}
	before, err := ofOld(ctx, s, func(p *check.Project) (*callgraph.Graph, error) { return p.Graph(ctx, level) })
	if err != nil {
		return err
	}
	pair := newGraphPair(before, after, s.names)
	c.Nodes, c.Moves = pair.nodes()
	c.Edges = pair.edges()
	c.Cycles = pair.cycles()
	c.Skipped = append(c.Skipped, after.Skipped...)
	s.gaps = append(s.gaps, before.Skipped...)
	return nil
}

func (c *Change) compareFindings(ctx context.Context, s *sides) error {
	after, err := allFindings(ctx, s.now)
	if err != nil {
		return err
	}
	before, err := ofOld(ctx, s, func(p *check.Project) (*check.Result, error) { return allFindings(ctx, p) })
	if err != nil {
		return err
	}
	c.Findings = s.compareFindings(before.Findings, after.Findings)
	c.Skipped = append(c.Skipped, after.Skipped...)
	s.gaps = append(s.gaps, before.Skipped...)
	return nil
}

// Since says what [Check] left out.
type Since struct {
	Commit   string
	Findings int              // how many the commit had too
	Skipped  []callgraph.Skip // what could not be analysed of it
}

// Check is like [check.Project.Check], but reports only the findings that the
// merge base of since and HEAD lacks.
func Check(ctx context.Context, today *check.Project, since string) (*check.Result, Since, error) {
	repo, err := git.Open(ctx, today.Code.Options().Dir)
	if err != nil {
		return nil, Since{}, err
	}
	defer repo.Close()
	files, err := snapshotsOf(ctx, repo, today.Code.Files(), since, "")
	if err != nil {
		return nil, Since{}, err
	}
	result, err := today.Check(ctx)
	if err != nil || len(result.Findings) == 0 {
		return result, Since{Commit: files.base}, err
	}
	s, err := openSides(ctx, today, files)
	if err != nil {
		return nil, Since{}, err
	}
	before, err := ofOld(ctx, s, func(p *check.Project) (*check.Result, error) { return allFindings(ctx, p) })
	if err != nil {
		return nil, Since{}, err
	}
	added := s.compareFindings(before.Findings, result.Findings).Added
	left := Since{Commit: files.base, Findings: len(result.Findings) - len(added), Skipped: append(s.gaps, before.Skipped...)}
	result.Findings = added
	return result, left, nil
}
