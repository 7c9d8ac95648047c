package rules

import (
	"iter"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/scc"
)

// A chainRule finds the imports that lead to numbered sets of packages, its
// members: directly, or through packages that are in no member.
type chainRule struct {
	*ImportGraph
	entry *config.Rule

	// offends reports whether one member may not depend on another, and explain
	// says why. If a member offends any of a set of others, it must offend the
	// first or the last of them.
	offends func(from, to int32) bool
	explain func(from, to int32) string

	memberOf    []int32  // of each node
	first, last []routes // of each node: to the first two and the last two members that it leads to
}

const noMember = -1

// routes holds shortest ways from a node to at most two members.
type routes struct {
	count  int32
	member [2]int32
	edge   [2]int32 // the first of each way
}

// newChainRule takes the nodes of each member.
func newChainRule(g *ImportGraph, entry *config.Rule, members [][]int) *chainRule {
	c := &chainRule{ImportGraph: g, entry: entry, memberOf: slices.Repeat([]int32{noMember}, len(g.Nodes))}
	for m, nodes := range members {
		for _, node := range nodes {
			c.memberOf[node] = int32(m)
		}
	}
	edgesTo := make([][]int32, len(g.Nodes))
	for node, m := range c.memberOf {
		if m != noMember || !leadsOn(entry, g.Nodes[node]) {
			continue
		}
		first, _ := g.Edge(node, 0)
		for i, e := range g.edgesFrom(node) {
			if c.continues(e) {
				edgesTo[e.To] = append(edgesTo[e.To], int32(first+i))
			}
		}
	}
	c.first = c.findRoutes(slices.All(members), edgesTo)
	c.last = c.findRoutes(slices.Backward(members), edgesTo)
	return c
}

// link returns the first import along e by which a chain that has come to e.From goes on.
// Tests are never imported. A chain is reported where it leaves the files of "from".
func (g *ImportGraph) link(entry *config.Rule, e callgraph.Edge) (callgraph.Site, bool) {
	for _, site := range e.Sites {
		if !site.Kind.IsTest() && g.counts(entry, e, site) && (!entry.From.NamesFiles() || !g.isFrom(entry, e, site)) {
			return site, true
		}
	}
	return callgraph.Site{}, false
}

func (c *chainRule) continues(e callgraph.Edge) bool {
	_, ok := c.link(c.entry, e)
	return ok
}

// findRoutes searches backwards from each member in turn, and gives each node
// routes to the first two members that it leads to; one of the two is not the
// importer's own. A node is passed at most twice, so this takes linear time
// however many members there are.
func (c *chainRule) findRoutes(members iter.Seq2[int, []int], edgesTo [][]int32) []routes {
	found := make([]routes, len(c.Nodes))
	for m, nodes := range members {
		for queue := slices.Clone(nodes); len(queue) > 0; queue = queue[1:] {
			for _, edge := range edgesTo[queue[0]] {
				from := c.Edges[edge].From
				if r := &found[from]; r.count == 0 || r.count == 1 && r.member[0] != int32(m) {
					r.member[r.count] = int32(m)
					r.edge[r.count] = edge
					r.count++
					queue = append(queue, from)
				}
			}
		}
	}
	return found
}

// findings returns the findings of every member's packages.
func (c *chainRule) findings() []Finding {
	var findings []Finding
	for node, m := range c.memberOf {
		if m != noMember {
			findings = append(findings, c.findingsOf(node, m)...)
		}
	}
	return findings
}

// findingsOf returns the findings of a package that is judged as member own.
func (c *chainRule) findingsOf(node int, own int32) []Finding {
	if !c.isSource(node) {
		return nil
	}
	var findings []Finding
	for _, e := range c.edgesFrom(node) {
		if _, _, isLed := c.offendingRoute(own, e.To); isLed || c.isOffLimits(own, c.memberOf[e.To]) {
			findings = append(findings, c.findingsAlong(e, own)...)
		}
	}
	return findings
}

// findingsAlong returns, for each import along an edge, the finding of its first
// chain that no exception lets pass. If a baseline tells them apart, it returns more.
func (c *chainRule) findingsAlong(e callgraph.Edge, own int32) []Finding {
	sites := c.judged(c.entry, e)
	wanted := 1
	if every := c.pass.EveryChain; every != nil && every(c.Nodes[e.From].Name, c.Nodes[e.To].Name) {
		wanted += baseline.MaxChains
	}
	var findings []Finding
	found := map[callgraph.Position]int{}
	for chain := range c.chains(own, e) {
		end := chain[len(chain)-1].To
		offending := slices.DeleteFunc(slices.Clone(sites), func(s callgraph.Site) bool {
			return end == e.From || c.pass.Excepts(c.entry, c.Nodes[e.From], s.File, c.Nodes[end])
		})
		findings = append(findings, c.chainFindings(c.entry, offending, chain, c.explain(own, c.memberOf[end]))...)
		for _, s := range offending {
			found[s.Position]++
		}
		sites = slices.DeleteFunc(sites, func(s callgraph.Site) bool { return found[s.Position] == wanted })
		if len(sites) == 0 {
			break
		}
	}
	return findings
}

func (c *chainRule) isOffLimits(own, to int32) bool {
	return to != noMember && to != own && c.offends(own, to)
}

// offendingRoute finds a member that a node leads to and that is off limits,
// and the table that has the way there.
func (c *chainRule) offendingRoute(own int32, node int) (table []routes, to int32, ok bool) {
	for _, table := range [...][]routes{c.first, c.last} {
		for _, to := range table[node].member[:table[node].count] {
			if c.isOffLimits(own, to) {
				return table, to, true
			}
		}
	}
	return nil, noMember, false
}

// chains yields, for each package that is off limits, a shortest chain to it
// that starts with the given edge. The first costs only its length.
func (c *chainRule) chains(own int32, start callgraph.Edge) iter.Seq[[]callgraph.Edge] {
	return func(yield func([]callgraph.Edge) bool) {
		if c.isOffLimits(own, c.memberOf[start.To]) {
			yield([]callgraph.Edge{start})
			return
		}
		table, to, ok := c.offendingRoute(own, start.To)
		if !ok {
			return
		}
		chain := []callgraph.Edge{start}
		node := start.To
		for c.memberOf[node] == noMember {
			r := table[node]
			e := c.Edges[r.edge[slices.Index(r.member[:r.count], to)]]
			chain = append(chain, e)
			node = e.To
		}
		if yield(chain) {
			c.searchOthers(own, start, node, yield)
		}
	}
}

// searchOthers yields the chains to the packages other than done, nearest first.
func (c *chainRule) searchOthers(own int32, start callgraph.Edge, done int, yield func([]callgraph.Edge) bool) {
	cameBy := map[int]callgraph.Edge{start.To: start, done: {}}
	for queue := []int{start.To}; len(queue) > 0; queue = queue[1:] {
		for _, e := range c.edgesFrom(queue[0]) {
			if _, seen := cameBy[e.To]; seen || !c.continues(e) {
				continue
			}
			cameBy[e.To] = e
			if _, _, ok := c.offendingRoute(own, e.To); ok {
				queue = append(queue, e.To)
			} else if c.isOffLimits(own, c.memberOf[e.To]) {
				var chain []callgraph.Edge
				for node := e.To; node != start.To; node = cameBy[node].From {
					chain = append(chain, cameBy[node])
				}
				chain = append(chain, start)
				slices.Reverse(chain)
				if !yield(chain) {
					return
				}
			}
		}
	}
}

// FollowsChains reports whether an entry looks further than direct imports.
func FollowsChains(entry config.Rule) bool {
	return entry.Kind == config.Layers || entry.Kind == config.Independent || entry.Transitive
}

// endsAt reports whether the chains of an entry end at a node.
func endsAt(entry *config.Rule, n callgraph.Node) bool {
	holds := func(layer []selector.Selector) bool {
		return slices.ContainsFunc(layer, func(member selector.Selector) bool { return member.Match(n) })
	}
	return entry.To.Match(n) || slices.ContainsFunc(entry.Layers, holds) ||
		slices.ContainsFunc(entry.Members, func(member config.Member) bool { return member.Match(n) })
}

// PassesThrough reports whether the chains of an entry go on from a node.
func PassesThrough(entry *config.Rule, n callgraph.Node) bool {
	return FollowsChains(*entry) && leadsOn(entry, n) && !endsAt(entry, n)
}

// leadsOn is [PassesThrough] for a node that is in no member.
func leadsOn(entry *config.Rule, n callgraph.Node) bool {
	if entry.Transitive {
		return !isProject(n) || !entry.From.Match(n) || entry.From.NamesFiles()
	}
	return isProject(n)
}

// Links returns the imports by which the chains of an entry go on from a node, as
// far as they lead to where such chains end.
func (g *ImportGraph) Links(entry *config.Rule, start int) []callgraph.Site {
	var sites []callgraph.Site
	var arcs []scc.Arc
	var ends []int32
	for node, n := range g.Nodes {
		if endsAt(entry, n) {
			ends = append(ends, int32(node))
		} else if leadsOn(entry, n) {
			for _, e := range g.edgesFrom(node) {
				if site, ok := g.link(entry, e); ok {
					sites = append(sites, site)
					arcs = append(arcs, scc.Arc{From: int32(e.From), To: int32(e.To)})
				}
			}
		}
	}
	forward := scc.New(len(g.Nodes), arcs)
	isReached := Reached(forward, int32(start))
	leadsToEnd := Reached(forward.Reverse(), ends...)
	var links []callgraph.Site
	for i, arc := range arcs {
		if isReached[arc.From] && leadsToEnd[arc.To] {
			links = append(links, sites[i])
		}
	}
	return links
}
