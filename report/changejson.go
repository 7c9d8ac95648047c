package report

import (
	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

type changeJSON struct {
	Version  int                    `json:"version"`
	Base     string                 `json:"base"`
	Head     string                 `json:"head,omitempty"`
	Nodes    nodeDeltaJSON          `json:"nodes"`
	Edges    deltaJSON[edgeJSON]    `json:"edges"`
	Cycles   cycleDeltaJSON         `json:"cycles"`
	Findings deltaJSON[findingJSON] `json:"findings"`
	Links    []linkJSON             `json:"links"`
	Skipped  []skipJSON             `json:"skipped"`
	Gaps     []skipJSON             `json:"gaps"`
}

type deltaJSON[T any] struct {
	Added   []T `json:"added"`
	Removed []T `json:"removed"`
}

type nodeDeltaJSON struct {
	deltaJSON[string]
	Moved []moveJSON `json:"moved"`
}

type moveJSON struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type cycleDeltaJSON struct {
	deltaJSON[cycleChangeJSON]
	Larger  []cycleChangeJSON `json:"larger"`
	Smaller []cycleChangeJSON `json:"smaller"`
}

type cycleChangeJSON struct {
	Nodes  analyzer.Unit `json:"nodes"`
	Joined []string      `json:"joined,omitempty"`
	Left   []string      `json:"left,omitempty"`
	Causes []edgeJSON    `json:"causes"`
	Path   []edgeJSON    `json:"path,omitempty"`
}

type linkJSON struct {
	Main        string     `json:"main"`
	Module      string     `json:"module"`
	IsNewModule bool       `json:"new_module"`
	Packages    []string   `json:"packages"`
	Path        []edgeJSON `json:"path"`
}

func (o Options) changeJSON(c *analyzer.Change) changeJSON {
	cycles := func(trend analyzer.Trend) []cycleChangeJSON {
		list := []cycleChangeJSON{}
		for _, cycle := range c.Cycles {
			if cycle.Trend == trend {
				list = append(list, cycleChangeJSON{cycle.Nodes, cycle.Joined, cycle.Left, o.edgesJSON(cycle.Causes), o.edgesJSON(cycle.Path)})
			}
		}
		return list
	}
	name := func(n callgraph.Node) string { return n.Name }
	return changeJSON{
		Version: jsonVersion, Base: c.Base, Head: c.Head,
		Nodes: nodeDeltaJSON{
			deltaJSON[string]{mapped(c.Nodes.Added, name), mapped(c.Nodes.Removed, name)},
			mapped(c.Moves, func(m analyzer.Move) moveJSON { return moveJSON(m) }),
		},
		Edges: deltaJSON[edgeJSON]{o.edgesJSON(c.Edges.Added), o.edgesJSON(c.Edges.Removed)},
		Cycles: cycleDeltaJSON{
			deltaJSON[cycleChangeJSON]{cycles(analyzer.TrendNew), cycles(analyzer.TrendGone)},
			cycles(analyzer.TrendLarger), cycles(analyzer.TrendSmaller),
		},
		Findings: deltaJSON[findingJSON]{mapped(c.Findings.Added, o.findingJSON), mapped(c.Findings.Removed, o.findingJSON)},
		Links: mapped(c.Links, func(l analyzer.Link) linkJSON {
			return linkJSON{l.Main, l.Module, l.IsNewModule, l.Packages, o.edgesJSON(l.Chain)}
		}),
		Skipped: mapped(c.Skipped, o.skipJSON),
		Gaps:    mapped(c.Gaps, o.skipJSON),
	}
}
