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

// A BaselineChange says what [Project.WriteBaselines] did to one file.
type BaselineChange struct {
	File    string
	Entries int
	Added   int
	Fixed   []string

	text []byte
}

// WriteBaselines records the findings of a check. With prune it only drops what
// is fixed. Either way it keeps the entries that the check could not have found.
// It makes no empty file, unless there would be none at all.
func (p *Project) WriteBaselines(ctx context.Context, prune bool) ([]BaselineChange, []callgraph.Skip, error) {
	main, passes, err := p.passes(ctx)
	if err != nil {
		return nil, nil, err
	}
	r := newRun(ctx, p.Policy, main, passes, false)
	if err := r.readBaselines(); err != nil {
		return nil, nil, err
	}
	r.ledgers = slices.DeleteFunc(r.ledgers, func(l *ledger) bool { return len(l.passes) == 0 })
	nearest := p.BaselineFile(p.Config)
	if prune && !slices.ContainsFunc(r.ledgers, func(l *ledger) bool { return l.exists }) {
		return nil, nil, p.missingBaseline(nearest)
	}
	for _, pass := range passes {
		pass.EveryChain = func(_, _ string) bool { return true }
	}
	found, err := r.judge(ctx)
	if err != nil {
		return nil, nil, err
	}
	var changes []BaselineChange
	for _, l := range r.ledgers {
		if change := r.change(l, found.standing, prune); l.exists || change.Entries > 0 {
			changes = append(changes, change)
		}
	}
	if len(changes) == 0 {
		changes = append(changes, BaselineChange{File: nearest, text: new(baseline.Baseline).Format()})
	}
	return changes, r.skipped(), write(ctx, changes)
}

func (r *run) change(l *ledger, standing []rules.Finding, prune bool) BaselineChange {
	next, fixed := l.Prune(r.record(l.concerning(standing), prune), l)
	change := BaselineChange{File: l.file, Fixed: fixed}
	if !prune {
		own := slices.DeleteFunc(slices.Clone(standing), func(f rules.Finding) bool { return r.recorderOf(f) != l })
		next, change.Added = l.Update(r.record(own, true), l)
	}
	change.Entries = next.Len()
	change.text = next.Format()
	return change
}

func write(ctx context.Context, changes []BaselineChange) error {
	if slices.ContainsFunc(changes, func(c BaselineChange) bool { return len(c.text) > baseline.MaxBytes }) {
		return fmt.Errorf("the baseline would be larger than the limit of %d MiB; narrow the rules, or add exceptions to them", baseline.MaxBytes>>20)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, change := range changes {
		if err := atomicfile.Write(change.File, change.text); err != nil {
			return err
		}
	}
	return nil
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
			amount.Uses = p.uses(r.main.Project.Files())
		}
		b.Add(e, amount)
	}
	b.JoinChains()
	for _, f := range findings {
		c := cycleOf(f)
		if details {
			c.Below = f.Below(maxBelow)
			if isTyped(c) && slices.ContainsFunc(f.CycleEdges(), r.isConditional) {
				c.Build = r.hostName()
			}
		}
		b.AddCycle(c)
	}
	return b
}

// isConditional reports whether a step is in a file that some builds lack.
func (r *run) isConditional(step cycles.Step) bool {
	return slices.ContainsFunc(r.codes, func(code *rules.Code) bool {
		f, _ := code.File(step.File)
		return f.Constraint != nil
	})
}
