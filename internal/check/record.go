package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
)

// A BaselineChange says what [Project.WriteBaseline] did. It converts to the type of package analyzer.
type BaselineChange struct {
	File    string
	Entries int
	Added   int
	Fixed   []string
	Skipped []callgraph.Skip
}

// WriteBaseline records the findings of a check. With prune it only drops what
// is fixed. Either way it keeps the entries that the check could not have found.
func (p *Project) WriteBaseline(ctx context.Context, prune bool) (*BaselineChange, error) {
	r, err := p.newRun(ctx)
	if err != nil {
		return nil, err
	}
	if r.baseline, err = p.opts.Settings.ReadBaseline(p.opts.Load.Files, p.Config, prune); err != nil {
		return nil, err
	}
	r.EveryChain = func(_, _ string) bool { return true }
	findings, err := r.judge(ctx)
	if err != nil {
		return nil, err
	}
	found := r.record(findings.standing, true)
	next, fixed := r.baseline.Prune(found, r)
	change := &BaselineChange{File: p.opts.Settings.BaselineFile(p.Config), Fixed: fixed, Skipped: r.skipped()}
	if !prune {
		next, change.Added = r.baseline.Update(found, r)
	}
	change.Entries = next.Len()
	text := next.Format()
	if len(text) > baseline.MaxBytes {
		return nil, fmt.Errorf("the baseline would be larger than the limit of %d MiB; narrow the rules, or add exceptions to them", baseline.MaxBytes>>20)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return change, atomicfile.Write(change.File, text)
}

// maxBelow keeps a cycle's entry short. Past it, the nearest nodes are listed.
const maxBelow = 32

// record returns the findings as a baseline. Without details it leaves out what
// takes time and is needed only in the file.
func (r *run) record(findings []rules.Finding, details bool) *baseline.Baseline {
	b := &baseline.Baseline{}
	for e, p := range r.tally(findings) {
		amount := baseline.Amount{Count: len(p)}
		if details {
			amount.Uses = p.uses(r.Project.Files())
		}
		b.Add(e, amount)
	}
	b.JoinChains()
	for _, f := range findings {
		c := cycleOf(f)
		if details {
			c.Below = f.Below(maxBelow)
			if r.isTyped(c) && slices.ContainsFunc(f.CycleEdges(), r.isConditional) {
				c.Build = r.hostName()
			}
		}
		b.AddCycle(c)
	}
	return b
}

// isConditional reports whether a step is in a file that some builds lack.
func (r *run) isConditional(step cycles.Step) bool {
	f, _ := r.File(step.File)
	return f.Constraint != nil
}
