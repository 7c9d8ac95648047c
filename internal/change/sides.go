package change

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/source/git"
)

// sides are the two revisions of a comparison.
type sides struct {
	old, now   *check.Project   // old is nil if it cannot be read at all
	base, head string           // the commits; head is empty for the working tree
	changed    []string         // the files that may differ, sorted
	gaps       []callgraph.Skip // why old is nil
	names      *newNames
}

// snapshots are the files of the two sides.
type snapshots struct {
	old, now   *source.Snapshot
	base, head string
}

// snapshotsOf finds the merge base of since and until, which is empty for HEAD
// with all that is not committed.
func snapshotsOf(ctx context.Context, repo *git.Repo, disk *source.Snapshot, since, until string) (s snapshots, err error) {
	if s.base, err = repo.MergeBase(ctx, since, cmp.Or(until, "HEAD")); err != nil {
		return s, err
	}
	if s.old, err = repo.Snapshot(ctx, disk, s.base); err != nil {
		return s, err
	}
	if until == "" {
		s.now = disk
		return s, nil
	}
	if s.head, err = repo.Resolve(ctx, until); err != nil {
		return s, err
	}
	s.now, err = repo.Snapshot(ctx, disk, s.head)
	return s, err
}

// openSides loads the two sides. The old one is loaded whole, as what is in
// scope today may have been elsewhere then.
func openSides(ctx context.Context, today *check.Project, files snapshots) (*sides, error) {
	s := &sides{now: today, base: files.base, head: files.head}
	s.changed = slices.Compact(slices.Sorted(slices.Values(slices.Concat(
		slices.Collect(maps.Keys(files.old.Edits())),
		slices.Collect(maps.Keys(files.now.Edits())),
	))))
	opts := today.Code.Options()
	if files.head != "" {
		opts.Files = files.now
		code, err := load.Open(ctx, opts)
		if err != nil {
			return nil, fmt.Errorf("at %.10s: %w", files.head, err)
		}
		s.now = today.On(code)
	}
	opts.Files = files.old
	opts.Patterns = nil
	code, err := load.Open(ctx, opts)
	if err != nil {
		s.gaps = []callgraph.Skip{{Cause: err.Error()}}
		s.names = &newNames{}
		return s, ctx.Err()
	}
	s.old = today.On(code)
	s.names = findNewNames(code, s.now.Code, s.changed)
	return s, nil
}

// ofOld returns a result of the old side. If that cannot be had, the old side
// counts as empty, and the cause is a gap.
func ofOld[T any](ctx context.Context, s *sides, compute func(*check.Project) (*T, error)) (*T, error) {
	if s.old == nil {
		return new(T), nil
	}
	result, err := compute(s.old)
	if err != nil {
		s.gaps = append(s.gaps, callgraph.Skip{Cause: err.Error()})
		return new(T), ctx.Err()
	}
	return result, nil
}

// allFindings runs the rules on one side, with no baseline.
func allFindings(ctx context.Context, side *check.Project) (*check.Result, error) {
	unfiltered := *side
	unfiltered.NoBaseline = true
	unfiltered.Brief = true
	return unfiltered.Check(ctx)
}
