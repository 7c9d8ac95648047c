// Package refactor defines a plan: a change to a project's code, told in steps
// for its reader and held as a patch for the disk.
package refactor

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// Options are the user's wishes for a plan.
type Options struct {
	Name    string // of a new package; empty to choose one
	KeepAPI bool   // leave aliases and forwarding functions for what moves
}

// A Plan is a change to a project.
type Plan struct {
	Patch *patch.Patch
	Steps []Step
	Moves []selector.Move // of whole packages and files, which the config and the baseline follow

	Renames  []Rename // names that change, as order.split does to status.Split
	Exported []Rename // exported names that change their package
	Notes    []string // what the reader must check, since types cannot
}

// A StepKind says what a step moves.
type StepKind string

// The kinds of step.
const (
	MoveDecls   StepKind = "declarations"
	MoveFiles   StepKind = "files"
	MovePackage StepKind = "package"
	MoveTests   StepKind = "tests"
)

// A Step is one move.
type Step struct {
	Kind     StepKind
	Summary  string   // "move order.Status and its 3 constants to the new package status"
	From, To string   // import paths
	Names    []string // of the declarations or files that move
	Lines    int      // how many move
}

// A Rename is an old and a new name, each with its package: order.Status.
type Rename struct{ From, To string }

// Append adds to p a plan that was made for the files as p leaves them.
func (p *Plan) Append(next *Plan) {
	p.Patch.Append(next.Patch)
	p.Steps = append(p.Steps, next.Steps...)
	p.Moves = append(p.Moves, next.Moves...)
	p.Renames = chain(p.Renames, next.Renames)
	p.Exported = chain(p.Exported, next.Exported)
	for _, note := range next.Notes {
		p.Note("%s", note)
	}
}

// Note adds a note, unless the plan has it.
func (p *Plan) Note(format string, args ...any) {
	p.Notes = distinct.Append(p.Notes, fmt.Sprintf(format, args...))
}

// OrderByPath is the note for start-up code that gets another import path.
const OrderByPath = "init functions still run before those of their importers; among unrelated packages the order follows import paths, so it may change"

// chain joins two lists of renames, so that a name that changes twice is listed once.
func chain(first, second []Rename) []Rename {
	all := slices.Clone(first)
	for _, r := range second {
		if i := slices.IndexFunc(first, func(earlier Rename) bool { return earlier.To == r.From }); i >= 0 {
			all[i].To = r.To
		} else {
			all = append(all, r)
		}
	}
	return all
}

// A Candidate is a plan that has been weighed but not yet written out.
type Candidate struct {
	Summary   string
	Lines     int  // that would move
	Files     int  // that would be edited
	IsPartial bool // it prepares the removal of an import, which the next step must make

	Build func(context.Context) (*Plan, error)
}

// A Proposal is what a planner has to offer for one cycle.
type Proposal struct {
	// Candidates yields the best first. To ask for another is to pass over the
	// last, which may change what is best.
	Candidates iter.Seq[Candidate]

	// WhyNot returns what has ruled out others so far.
	WhyNot func() []string
}

// Listed returns a proposal of candidates that are all known at once.
func Listed(candidates []Candidate, whyNot ...string) Proposal {
	return Proposal{slices.Values(candidates), func() []string { return whyNot }}
}

// A Refusal is the error for a change that cannot be made safely, as opposed
// to a failure to read the project.
type Refusal struct{ Reason string }

func (r *Refusal) Error() string { return r.Reason }

// Refuse returns a [Refusal].
func Refuse(format string, args ...any) error { return &Refusal{fmt.Sprintf(format, args...)} }

// SomeOf lists the first few names, and counts the rest.
func SomeOf(names []string) string {
	const shown = 3
	if len(names) > shown+1 {
		names = append(names[:shown:shown], fmt.Sprint(len(names)-shown, " more"))
	}
	return AllOf(names)
}

// AllOf returns "a, b and c".
func AllOf(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
