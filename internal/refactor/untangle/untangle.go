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
// Each of these is a remedy, and each import of the cycle has its own. They are
// first weighed by the lines that must move. Only the lightest are drafted, which
// tells the files that they touch and the names that they export. In a tangle of
// many cycles, an import weighs what its best remedy does. That gives the tangle a
// cheapest cut, and a remedy is also charged for the rest of that cut.
//
// A remedy removes one import and puts no new one on a cycle. So whoever applies
// remedies until none is left has ended the tangle.
//
// remedy.go finds and ranks the remedies, cost.go weighs one, and newpackage.go
// names and places a new package. Package declmove does the moving.
package untangle

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/scc"
)

// Candidates returns, best first, the moves that end or shrink a tangle, which is
// a strong component of imports outside tests. whyNot says what ruled out others.
func Candidates(ctx context.Context, checker *lenient.Checker, project *load.Project, tangle []*load.Package,
	options refactor.Options,
) (candidates []refactor.Candidate, whyNot []string, err error) {
	p, err := newPlanner(checker, project, tangle, options)
	if err != nil {
		return nil, nil, err
	}
	if reason := p.whyHopeless(); reason != "" {
		return nil, []string{reason}, nil
	}
	var arcs []scc.Arc
	var remedies [][]*remedy // of each arc
	for i, from := range tangle {
		for j, to := range tangle {
			if imports(from, to) {
				arcs = append(arcs, scc.Arc{From: int32(i), To: int32(j)})
				remedies = append(remedies, p.remediesFor(edge{from, to, false}))
			}
		}
	}
	p.chargeForRest(len(tangle), arcs, remedies)
	return p.rank(ctx, slices.Concat(remedies...))
}

// Cut returns, best first, the moves after which one package no longer imports
// another. If only its own tests do, it is their import that goes.
func Cut(ctx context.Context, checker *lenient.Checker, project *load.Project, from, to *load.Package,
	options refactor.Options,
) (candidates []refactor.Candidate, whyNot []string, err error) {
	p, err := newPlanner(checker, project, []*load.Package{from, to}, options)
	if err != nil {
		return nil, nil, err
	}
	return p.rank(ctx, p.remediesFor(edge{from, to, !imports(from, to)}))
}

// A planner finds the remedies among some packages.
type planner struct {
	project  *load.Project
	code     *declmove.Code
	packages []*load.Package // nothing that moves down may still need one of them
	options  refactor.Options
	whyNot   []string
}

func newPlanner(checker *lenient.Checker, project *load.Project, packages []*load.Package, options refactor.Options) (*planner, error) {
	code, err := declmove.Read(checker, project, packages)
	return &planner{project: project, code: code, packages: packages, options: options}, err
}

// circular matches the errors of declarations that are defined by themselves.
var circular = lazy.Regexp(`^(initialization cycle|invalid recursive type|invalid cycle in declaration)`)

// whyHopeless finds declarations of several packages that would not compile even
// in one, such as two variables that start as each other.
func (p *planner) whyHopeless() string {
	for _, file := range p.code.Files {
		for _, e := range file.Errors {
			if !circular().MatchString(e.Message) {
				continue
			}
			for _, part := range file.Parts {
				isAt := file.Offset(part.Syntax().Pos()) <= e.Position.Offset && e.Position.Offset < file.Offset(part.Syntax().End())
				if isAt && circlesThroughOthers(part.Node) {
					return fmt.Sprintf("%s:%d: %s; no move can end that, since it would not compile even in one package", p.fileName(file), e.Position.Line, e.Message)
				}
			}
		}
	}
	return ""
}

// circlesThroughOthers reports whether a node depends on itself by way of another package.
func circlesThroughOthers(node *decls.Node) bool {
	components := scc.Find([]*decls.Node{node}, func(n *decls.Node) []*decls.Node {
		var used []*decls.Node
		for _, ref := range n.Refs() {
			if ref.Symbol.Node != nil {
				used = append(used, ref.Symbol.Node)
			}
		}
		return used
	})
	own := components[len(components)-1]
	return slices.ContainsFunc(own, func(n *decls.Node) bool { return n.Package != node.Package })
}

// imports reports whether one package imports another outside tests.
func imports(from, to *load.Package) bool {
	return slices.ContainsFunc(from.Files, func(f load.File) bool {
		return f.Kind == load.Source && slices.ContainsFunc(f.Imports, func(spec load.Import) bool { return spec.Package == to })
	})
}

// chargeForRest adds to each remedy what the rest of the tangle would cost.
func (p *planner) chargeForRest(packages int, arcs []scc.Arc, remedies [][]*remedy) {
	weights := make([]int, len(arcs))
	for i := range arcs {
		weights[i] = lightest(remedies[i])
	}
	// Drafting only raises a weight, so a cut whose arcs are all drafted is the cheapest.
	const maxRounds = 12
	graph := scc.New(packages, arcs)
	cut := graph.Cut(weights)
	for range maxRounds {
		before := slices.Clone(weights)
		for _, i := range cut.Arcs {
			for _, r := range remedies[i] {
				p.draftOnce(r)
			}
			weights[i] = lightest(remedies[i])
		}
		if slices.Equal(weights, before) {
			break
		}
		cut = graph.Cut(weights)
	}
	for i := range arcs {
		rest := int(cut.Weight)
		if slices.Contains(cut.Arcs, int32(i)) {
			rest -= weights[i]
		} else if isAcyclic(packages, slices.Delete(slices.Clone(arcs), i, i+1)) {
			rest = 0
		}
		for _, r := range remedies[i] {
			r.rest = rest
		}
	}
}

// lightest returns the least that one of the remedies may cost.
func lightest(remedies []*remedy) int {
	least := impossible
	for _, r := range remedies {
		least = min(least, r.cost)
	}
	return least
}

func isAcyclic(vertices int, arcs []scc.Arc) bool {
	hasLoop := slices.ContainsFunc(arcs, func(a scc.Arc) bool { return a.From == a.To })
	return !hasLoop && scc.New(vertices, arcs).Strong(scc.Default).Count == vertices
}
