package untangle

import (
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// whyHopeless returns the proof, if there is one, that no moves end the tangle.
func (p *planner) whyHopeless() []string {
	if reason := p.whyCircular(); reason != "" {
		return []string{reason}
	}
	return p.whyHeld()
}

// circular matches the errors of declarations that are defined by themselves.
var circular = lazy.Regexp(`^(initialization cycle|invalid recursive type|invalid cycle in declaration)`)

// whyCircular finds declarations of several packages that would not compile even
// in one, such as two variables that start as each other.
func (p *planner) whyCircular() string {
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

// A holder is a declaration, the old name that would be kept for it, or a
// package: one vertex for all that must stay in it.
type holder struct {
	node *decls.Node
	name *decls.Symbol // if not nil, the holder is a forwarder to node
	pkg  *load.Package
}

// whyStays returns why a holder that is no package must stay in its own, or nil.
func (p *planner) whyStays(h holder) error {
	if h.name != nil {
		return p.code.WhyNameStays(h.name)
	}
	return p.code.WhyStays(h.node)
}

// whyHeld finds two packages that need each other through declarations that
// must stay. Wherever the others go, the imports follow these needs, so a cycle
// remains. Only the host's build counts, since two builds may each have a half.
func (p *planner) whyHeld() []string {
	stayers := map[*load.Package][]holder{}
	for _, node := range p.code.Nodes {
		holders := []holder{{node: node}}
		for _, symbol := range node.Symbols {
			holders = append(holders, holder{node: node, name: symbol})
		}
		stayers[node.Package] = append(stayers[node.Package], slices.DeleteFunc(holders, func(h holder) bool { return p.whyStays(h) == nil })...)
	}
	var roots []holder
	for _, pkg := range p.packages {
		roots = append(roots, holder{pkg: pkg})
	}
	graph, holders := scc.Build(roots, func(h holder) []holder {
		if h.node == nil {
			return stayers[h.pkg]
		}
		needed := p.neededInHost(h)
		if p.whyStays(h) != nil {
			needed = append(needed, holder{pkg: h.node.Package})
		}
		return needed
	})
	var needs, pins []string
	for _, chain := range chainsOf(shortestRound(graph, holders, roots)) {
		needs = append(needs, chainText(chain))
		for _, end := range []holder{chain[0], chain[len(chain)-1]} {
			pins = distinct.Append(pins, p.whyStays(end).Error())
		}
	}
	if len(needs) == 0 {
		return nil
	}
	return append([]string{"no move can end it: " + strings.Join(needs, ", ") + ", and these must stay where they are"}, pins...)
}

func (p *planner) neededInHost(h holder) []holder {
	if h.name != nil {
		return []holder{{node: h.node}}
	}
	host := p.Project.Host()
	var needed []holder
	for _, part := range h.node.Parts {
		if part.File.IsTest() || !host.Holds(part.File.Header.Constraint) {
			continue
		}
		for _, ref := range part.Refs {
			switch used := ref.Symbol; {
			case used.Node == nil || used.IsMember():
			case part.File.Header.Generated && p.code.WhyStays(used.Node) == nil:
				needed = append(needed, holder{node: used.Node, name: used})
			default:
				needed = append(needed, holder{node: used.Node})
			}
		}
	}
	return needed
}

// shortestRound returns the shortest way from one root to another and back, or nil.
func shortestRound(graph *scc.Graph, holders, roots []holder) []holder {
	strong := graph.Strong(scc.Default)
	var shortest []int32
	for i, root := range roots {
		for _, other := range roots[:i] {
			a, b := int32(slices.Index(holders, other)), int32(slices.Index(holders, root))
			if strong.Of[a] != strong.Of[b] {
				continue
			}
			round := slices.Concat(graph.ShortestPath(a, b), graph.ShortestPath(b, a))
			if shortest == nil || len(round) < len(shortest) {
				shortest = round
			}
		}
	}
	var round []holder
	for _, v := range shortest {
		round = append(round, holders[v])
	}
	return round
}

// chainsOf returns the runs of declarations between the packages of a round.
func chainsOf(round []holder) [][]holder {
	var chains [][]holder
	var chain []holder
	for _, h := range round {
		if h.node != nil {
			chain = append(chain, h)
		} else if len(chain) > 0 {
			chains = append(chains, chain)
			chain = nil
		}
	}
	return chains
}

func chainText(chain []holder) string {
	var labels []string
	for _, h := range chain {
		labels = distinct.Append(labels, declmove.Label(h.node))
	}
	last := len(labels) - 1
	text := labels[0] + " needs " + labels[last]
	if last > 1 {
		text += " by way of " + refactor.SomeOf(labels[1:last])
	}
	return text
}
