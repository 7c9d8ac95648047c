package remedy

import (
	"iter"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/folders"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
	"github.com/unknot-dev/unknot/internal/refactor/testmove"
	"github.com/unknot-dev/unknot/internal/refactor/untangle"
	"github.com/unknot-dev/unknot/scc"
)

// A knot is a cycle of any kind, in one state of the project.
type knot struct {
	kind    Kind
	members []Member
	weight  int        // its imports, of which each step must leave fewer
	sources []proposer // asked in turn, as long as more candidates are wanted
	waits   bool       // it is a cycle in tests, and may end with an import cycle
}

// A proposer asks a planner, which may leave out the steps that were refused.
type proposer func(refused map[string]bool) (refactor.Proposal, error)

func (k knot) has(name string) bool {
	return slices.ContainsFunc(k.members, func(m Member) bool { return m.Name == name })
}

// overlaps reports whether two knots, perhaps of different states, are the same trouble.
func (k knot) overlaps(other knot) bool {
	return k.kind == other.kind && slices.ContainsFunc(k.members, func(m Member) bool { return other.has(m.Name) })
}

func (k knot) title() string {
	var names []string
	for _, m := range k.members {
		names = append(names, m.Short)
	}
	return refactor.SomeOf(names)
}

// where completes "a cycle".
func (k knot) where() string {
	if k.kind == TestCycle {
		return "in the tests of " + k.title()
	}
	return "among " + k.title()
}

// knots returns the cycles in scope. Those in tests come last, since the end
// of an import cycle is often their end too.
func (f *fixer) knots(state *proof.State) []knot {
	var knots, inTests []knot
	if f.opts.Folders {
		for _, t := range folders.Tangles(state.Code, folders.Scope{Has: f.isInside, Tests: f.opts.Tests}) {
			knots = append(knots, f.folderKnot(state, t))
		}
		return knots
	}
	for _, c := range state.Cycles {
		switch {
		case c.Tested != nil && f.isInside(c.Tested):
			inTests = append(inTests, f.testKnot(state, c.Tested))
		case c.Tested == nil && slices.ContainsFunc(c.Packages, f.isInside):
			knots = append(knots, f.importKnot(state, c.Packages))
		}
	}
	return append(knots, inTests...)
}

func memberOf(state *proof.State, pkg *load.Package) Member {
	return Member{pkg.ID, refactor.Short(state.Code, pkg.Dir)}
}

func (f *fixer) importKnot(state *proof.State, tangle []*load.Package) knot {
	k := knot{kind: ImportCycle}
	for _, from := range tangle {
		k.members = append(k.members, memberOf(state, from))
		for _, to := range refactor.ImportsOf(from, load.Source) {
			if slices.Contains(tangle, to) {
				k.weight++
			}
		}
	}
	k.sources = []proposer{func(refused map[string]bool) (refactor.Proposal, error) {
		return untangle.Propose(f.request(state, refused), tangle)
	}}
	return k
}

func (f *fixer) request(state *proof.State, refused map[string]bool) untangle.Request {
	return untangle.Request{Checker: state.Checker, Project: state.Code, Options: f.opts.Options, Refused: refused}
}

// testKnot moves tests if it can, and otherwise what makes the way back to the tested package.
func (f *fixer) testKnot(state *proof.State, tested *load.Package) knot {
	k := knot{kind: TestCycle, members: []Member{memberOf(state, tested)}, weight: 1}
	k.waits = needsImportCycle(state, tested)
	k.sources = []proposer{func(map[string]bool) (refactor.Proposal, error) {
		candidates, whyNot, err := testmove.Candidates(state.Checker, state.Code, tested)
		return refactor.Listed(candidates, whyNot...), err
	}}
	for _, last := range testmove.WaysBack(tested) {
		k.weight++
		k.sources = append(k.sources, f.cutter(state, folders.Import{From: last, To: tested}))
	}
	return k
}

// needsImportCycle reports whether each way from a package's tests back to it
// has an import that is on a cycle.
func needsImportCycle(state *proof.State, tested *load.Package) bool {
	tangleOf := map[*load.Package]int{}
	for i, c := range state.Cycles {
		for _, pkg := range c.Packages {
			if c.Tested == nil {
				tangleOf[pkg] = i + 1
			}
		}
	}
	if len(tangleOf) == 0 {
		return false
	}
	_, reached := scc.Build(refactor.ImportsOf(tested, load.Test), func(from *load.Package) []*load.Package {
		isTangled := func(to *load.Package) bool { return tangleOf[to] != 0 && tangleOf[to] == tangleOf[from] }
		return slices.DeleteFunc(refactor.ImportsOf(from, load.Source), isTangled)
	})
	return !slices.Contains(reached, tested)
}

// cutter proposes to move declarations, so that an import is no longer needed.
func (f *fixer) cutter(state *proof.State, i folders.Import) proposer {
	return func(refused map[string]bool) (refactor.Proposal, error) {
		return untangle.Cut(f.request(state, refused), i.From, i.To)
	}
}

const (
	maxCut       = 4  // the most imports that are cut by moving declarations, for one tangle of folders
	linesPerFile = 10 // what editing a file counts for, beside the lines that move
	farSmaller   = 5  // how many times smaller a move of declarations must be than one of packages
)

func sizeOf(c refactor.Candidate) int { return c.Lines + linesPerFile*c.Files }

func (f *fixer) folderKnot(state *proof.State, t *folders.Tangle) knot {
	k := knot{kind: FolderCycle, weight: len(t.Imports)}
	for _, n := range t.Folders {
		k.members = append(k.members, Member{n.Name, refactor.Short(state.Code, n.Dir)})
	}
	k.sources = []proposer{func(map[string]bool) (refactor.Proposal, error) {
		for _, c := range state.Cycles {
			if c.Tested == nil && slices.ContainsFunc(t.Imports, func(i folders.Import) bool {
				return slices.Contains(c.Packages, i.From) && slices.Contains(c.Packages, i.To)
			}) {
				return refactor.Listed(nil, "their packages import each other; run `unknot fix` first"), nil
			}
		}
		ways := t.Ways(f.opts.Options)
		cuts, size, err := f.cheapestCut(state, ways.Cuts)
		if len(ways.Moves) > 0 && farSmaller*size < sizeOf(ways.Moves[0]) {
			return refactor.Listed(slices.Concat(cuts, ways.Moves)), err
		}
		return refactor.Listed(slices.Concat(ways.Moves, cuts), ways.WhyNot...), err
	}}
	return k
}

// cheapestCut returns the first steps of the smallest way to end a tangle by
// moving declarations, and the size of all its steps.
func (f *fixer) cheapestCut(state *proof.State, cuts [][]folders.Import) (first []refactor.Candidate, size int, err error) {
	const tried = 2 // of the cuts, and of the candidates for the first import
	for _, cut := range cuts[:min(tried, len(cuts))] {
		if len(cut) > maxCut {
			break
		}
		var opening []refactor.Candidate
		total := 0
		for _, i := range slices.Backward(cut) {
			proposal, err := f.cutter(state, i)(nil)
			if err != nil {
				return nil, 0, err
			}
			opening = firstOf(proposal.Candidates, tried)
			if len(opening) == 0 {
				break
			}
			total += sizeOf(opening[0])
		}
		if len(opening) > 0 && (first == nil || total < size) {
			first = opening
			size = total
		}
	}
	return first, size, nil
}

func firstOf(candidates iter.Seq[refactor.Candidate], n int) []refactor.Candidate {
	var first []refactor.Candidate
	for c := range candidates {
		first = append(first, c)
		if len(first) == n {
			break
		}
	}
	return first
}
