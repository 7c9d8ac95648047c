package untangle

import (
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// A stack is packages without a cycle. It holds what each depends on, directly or not.
type stack map[*load.Package]packageSet

type packageSet map[*load.Package]bool

// stackOf returns nil if the arcs among the packages make a cycle.
func stackOf(packages []*load.Package, arcs []scc.Arc) stack {
	graph := scc.New(len(packages), arcs)
	strong := graph.Strong(scc.Tarjan)
	if strong.Count < len(packages) || slices.ContainsFunc(arcs, func(a scc.Arc) bool { return a.From == a.To }) {
		return nil
	}
	s := stack{}
	for v, pkg := range packages {
		s[pkg] = packageSet{}
		_, reached := scc.Build([]int32{int32(v)}, graph.Successors)
		for _, w := range reached {
			if int(w) != v {
				s[pkg][packages[w]] = true
			}
		}
	}
	return s
}

// remediesBetween returns a remedy for each package between the ends of an edge.
// What is used moves down into it, and its users move up.
func (p *planner) remediesBetween(e edge, used []*decls.Node, rest stack) []*remedy {
	var remedies []*remedy
	for _, middle := range p.packages {
		if !rest[e.to][middle] || !rest[middle][e.from] {
			continue
		}
		// What pins these has been said of the remedies at the two ends.
		if set, err := p.gatherInto(middle, used, rest); err == nil {
			r := p.newRemedy(e, between, set)
			r.middle = middle
			remedies = append(remedies, r)
		}
	}
	return remedies
}

// gatherInto returns the used nodes, with what they need above a package and
// what uses them below it.
func (p *planner) gatherInto(middle *load.Package, used []*decls.Node, rest stack) (*declmove.Set, error) {
	above := packageSet{}
	for pkg, below := range rest {
		above[pkg] = below[middle]
	}
	for {
		set, err := p.code.Gather(used, declmove.Pull{
			Needs:    func(n *decls.Node) bool { return above[n.Package] && !n.IsTest() },
			Users:    func(n *decls.Node) bool { return rest[middle][n.Package] && !n.IsTest() },
			Insiders: true,
		})
		if err != nil {
			return nil, err
		}
		// A package beside the middle comes to lie above it, if it uses what moves there.
		before := maps.Clone(above)
		for _, user := range set.Users() {
			for pkg, below := range rest {
				if user != middle && (pkg == user || below[user]) {
					above[pkg] = true
				}
			}
		}
		if maps.Equal(above, before) {
			return set, nil
		}
	}
}
