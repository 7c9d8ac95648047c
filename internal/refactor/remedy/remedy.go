// Package remedy is the work behind the commands fix and move.
//
// The planners only propose: untangle and declmove move declarations, testmove
// tests, and folders and pkgmove packages. Here a proposal is built and
// applied. If it leaves part of a tangle, the planners are asked again about the
// project as it then is. The steps become one plan, which is put to the proof.
package remedy

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
	"github.com/unknot-dev/unknot/internal/source"
)

// Options say which project to change, and how.
type Options struct {
	Load             load.Options // its patterns choose the cycles; their users may be anywhere
	Config, Baseline string       // as for check
	refactor.Options

	Folders  bool // end the cycles among folders, and not those among packages
	Tests    bool // among folders, the imports of tests count
	Choice   int  // which plan to take for each cycle; 0 and 1 are the best
	NextBest bool // also find the plan after that
}

func (o Options) open(ctx context.Context) (*proof.State, error) {
	return proof.Open(ctx, check.Options{Load: o.Load, Settings: check.Settings{Config: o.Config, Baseline: o.Baseline, Base: o.Load.Dir}})
}

// A Kind is a kind of cycle.
type Kind string

// The kinds of cycle, named as the rules and levels that find them.
const (
	ImportCycle Kind = "import-cycle"
	TestCycle   Kind = "test-import-cycle"
	FolderCycle Kind = "dir"
)

// A Result holds the plans, which build on each other.
type Result struct {
	Remedies []Remedy
	Patch    *patch.Patch // of them all
	Skipped  []callgraph.Skip
	Root     string // of the project

	files *source.Snapshot
}

// A Remedy is the plan for one cycle, or for the move that the user asked for.
type Remedy struct {
	Kind    Kind     // empty for a move
	Members []Member // for a test cycle, the tested package

	Plan     *refactor.Plan // nil if there is none
	Proof    proof.Proof
	Choice   int            // which plan this is, from 1
	NextBest *refactor.Plan // nil if there is none, or it was not asked for
	WhyNot   []string       // why there is no plan
	Waits    bool           // it is a cycle in tests that may end with an import cycle, which has no plan
}

// A Member is a package or folder of a cycle.
type Member struct {
	Name  string // as graphs have it
	Short string // its path from the root
}

func newResult(state *proof.State) *Result {
	files := state.Code.Files()
	return &Result{Patch: patch.New(files), Skipped: state.Skipped, Root: state.Code.Root(), files: files}
}

// Write applies the plans, unless code or settings have changed since they were read.
func (r *Result) Write(ctx context.Context) error {
	for _, name := range r.files.Changed() {
		if slices.Contains([]string{".go", ".mod", ".work", ".yaml", ".yml"}, filepath.Ext(name)) {
			return fmt.Errorf("%s: %w; nothing was changed", load.Relative(r.Root, name), source.ErrChanged)
		}
	}
	return r.Patch.Write(ctx)
}

// Unfixed returns the part of the result that is cycles without a plan.
func (r *Result) Unfixed() *Result {
	return &Result{Remedies: slices.DeleteFunc(slices.Clone(r.Remedies), func(remedy Remedy) bool { return remedy.Plan != nil })}
}
