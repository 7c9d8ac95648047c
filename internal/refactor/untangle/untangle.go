// Package untangle works out which declarations to move, and where, so that an
// import can go.
//
// Say that user imports order for the sake of order.Status, and order imports
// user. There are two directions in which to remove the first import:
//
//   - Down: Status moves, with all that it needs from the cycle. It can go into
//     the importer, into a package that both import, or into a new one.
//   - Up: what uses Status in user moves to order, with all that uses it in turn.
//
// On a longer cycle the two can also meet in a package that lies between. That
// moves less if much is needed low down, and much uses it high up. And if the
// import serves several names, each can go its own way, in two steps.
//
// Each of these is a remedy, and each import of the cycle has its own. They are
// first weighed by the lines that must move. Only the lightest are drafted, which
// tells the files that they touch and the names that they export. In a tangle of
// many cycles, an import weighs what its best remedy does. That gives the tangle a
// cheapest cut, which is found anew whenever a remedy turns out to be impossible.
//
// A remedy removes one import and puts no new one on a cycle. So whoever applies
// remedies until none is left has ended the tangle.
//
// hopeless.go finds the tangles that no move can end. remedy.go finds the
// remedies, with between.go and intwo.go. cost.go weighs one, and rank.go chooses
// among them. newpackage.go names and places a new package. Package declmove does
// the moving.
package untangle

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/scc"
)

// A Request says in which project to plan, and how.
type Request struct {
	Checker *lenient.Checker
	Project *load.Project
	Options refactor.Options

	// Refused holds the summaries of the candidates that have failed, perhaps
	// before earlier steps. They are not proposed again.
	Refused map[string]bool
}

// Propose returns the moves that end or shrink a tangle, which is a strong
// component of imports outside tests.
func Propose(request Request, tangle []*load.Package) (refactor.Proposal, error) {
	p, err := newPlanner(request, tangle)
	if err != nil {
		return refactor.Proposal{}, err
	}
	if reasons := p.whyHopeless(); len(reasons) > 0 {
		return refactor.Listed(nil, reasons...), nil
	}
	var arcs []scc.Arc
	for i, from := range tangle {
		for j, to := range tangle {
			if imports(from, to) {
				arcs = append(arcs, scc.Arc{From: int32(i), To: int32(j)})
			}
		}
	}
	var remedies [][]*remedy // of each arc
	for i, arc := range arcs {
		e := edge{from: tangle[arc.From], to: tangle[arc.To]}
		remedies = append(remedies, p.remediesFor(e, stackOf(tangle, slices.Delete(slices.Clone(arcs), i, i+1))))
	}
	return p.propose(scc.New(len(tangle), arcs), remedies), nil
}

// Cut returns the moves after which one package no longer imports another. If
// only its own tests do, it is their import that goes.
func Cut(request Request, from, to *load.Package) (refactor.Proposal, error) {
	p, err := newPlanner(request, []*load.Package{from, to})
	if err != nil {
		return refactor.Proposal{}, err
	}
	loop := scc.New(1, []scc.Arc{{}}) // a graph whose only cut is its one arc
	return p.propose(loop, [][]*remedy{p.remediesFor(edge{from, to, !imports(from, to)}, nil)}), nil
}

// A planner finds the remedies among some packages.
type planner struct {
	Request
	code     *declmove.Code
	packages []*load.Package // nothing that moves down may still need one of them

	namesAcross map[edge]int
	obstacles   []obstacle
}

func newPlanner(request Request, packages []*load.Package) (*planner, error) {
	code, err := declmove.Read(request.Checker, request.Project, packages)
	return &planner{Request: request, code: code, packages: packages, namesAcross: map[edge]int{}}, err
}

// imports reports whether one package imports another outside tests.
func imports(from, to *load.Package) bool {
	return slices.Contains(refactor.ImportsOf(from, load.Source), to)
}
