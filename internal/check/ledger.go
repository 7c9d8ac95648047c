package check

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
)

// A ledger is a baseline as one run uses it.
//
// The findings of a config's entries are for that config's baseline alone. Those of
// the rules that are always on belong to no config, and any baseline can hide them.
type ledger struct {
	*baseline.Baseline
	run    *run
	file   string
	exists bool
	passes []*rules.Pass // whose baseline it is; none if its config holds nothing in scope
}

// readBaselines reads the baseline of every config that is known.
func (r *run) readBaselines() (faults error) {
	for _, c := range r.policy.Known() {
		file := r.policy.BaselineFile(c)
		if slices.ContainsFunc(r.ledgers, func(l *ledger) bool { return l.file == file }) {
			continue
		}
		b, err := r.policy.readBaseline(file)
		l := &ledger{Baseline: cmp.Or(b, &baseline.Baseline{}), run: r, file: file, exists: b != nil}
		for _, pass := range r.passes {
			if r.policy.BaselineFile(pass.Config) == file {
				l.passes = append(l.passes, pass)
				faults = config.Join(faults, err)
			}
		}
		r.ledgers = append(r.ledgers, l)
	}
	return faults
}

// useBaselines reads the baselines for a check.
func (r *run) useBaselines() error {
	if err := r.readBaselines(); err != nil {
		return err
	}
	for _, l := range r.ledgers {
		if r.policy.settings.Baseline != "" && !l.exists {
			return r.policy.missingBaseline(l.file)
		}
		for _, pass := range l.passes {
			pass.EveryChain = l.TellsEndsApart()
		}
	}
	return nil
}

// concerns reports whether the baseline can hide a finding.
func (l *ledger) concerns(f rules.Finding) bool {
	return f.Config.File == "" || slices.ContainsFunc(l.passes, func(p *rules.Pass) bool { return p.Config.File == f.Config.File })
}

// concerning returns the findings that the baseline can hide.
func (l *ledger) concerning(findings []rules.Finding) []rules.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f rules.Finding) bool { return !l.concerns(f) })
}

// recorderOf returns the baseline that a finding is written to. For a rule that is
// always on, that is the baseline of the outermost config that holds the finding,
// which every run of the package reads.
func (r *run) recorderOf(f rules.Finding) *ledger {
	holds := func(p *rules.Pass) bool { return p.Config.File != "" && r.policy.Holds(p.Config, filepath.Dir(f.File)) }
	for _, l := range r.ledgers {
		if l.concerns(f) && (f.Config.File != "" || slices.ContainsFunc(l.passes, holds)) {
			return l
		}
	}
	return r.ledgers[0]
}
