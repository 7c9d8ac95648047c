package rules

import (
	"fmt"

	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
		ID:      "layers",
		Summary: "A package depends on a higher layer, or on another member of its own layer.",
		Doc: `Lists layers, top first. A package may depend on its own member and on lower layers. A nested
list puts several members in one layer, and they may not depend on each other.

    - layers: [cmd, [web, store], domain]

The rule follows chains through the project's packages that have no layer, so a helper cannot
carry a dependency upward. Such a finding stands at the chain's first import.

With ` + "`strict: true`" + `, a layer may depend only on the next one down. With ` + "`exhaustive: true`" + `, every
package in ` + "`in`" + `, which is the whole project by default, must have a layer.

To remove an upward import, move what it uses to the lower layer, or declare an interface there
and let the higher layer implement it.`,
		Imports: checkLayers,
	})
}

func checkLayers(g *ImportGraph, entry *config.Rule) []Finding {
	var members [][]int
	var layerOf []int
	var names []string
	for layer, peers := range entry.Layers {
		for _, member := range peers {
			members = append(members, g.index.Select(member))
			layerOf = append(layerOf, layer)
			names = append(names, label(member))
		}
	}
	c := newChainRule(g, entry, members)
	c.offends = func(from, to int32) bool {
		return layerOf[to] <= layerOf[from] || entry.Strict && layerOf[to] > layerOf[from]+1
	}
	c.explain = func(from, to int32) string {
		switch {
		case layerOf[to] < layerOf[from]:
			return fmt.Sprintf("%s is a layer above %s", names[to], names[from])
		case layerOf[to] == layerOf[from]:
			return fmt.Sprintf("%s and %s share a layer", names[from], names[to])
		}
		return fmt.Sprintf("%s is more than one layer below %s", names[to], names[from])
	}
	findings := c.findings()
	for node, n := range g.Nodes {
		if entry.Exhaustive && c.memberOf[node] == noMember && g.isSource(node) && entry.Covers(n) {
			if files := g.filesFor(entry, node); len(files) > 0 {
				at := g.packageClause(node, files)
				findings = append(findings, Finding{Position: at, Message: n.Name + " is in no layer", Nodes: []string{n.Name}})
			}
		}
	}
	return findings
}
