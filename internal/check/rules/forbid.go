package rules

import (
	"fmt"

	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
		ID:      "forbid",
		Summary: "A package imports one that it must not.",
		Doc: `Reports each import of a package in ` + "`to`" + ` by a package in ` + "`from`" + `.

    - forbid: {from: domain, to: [net/http, database/sql]}
      reason: The domain knows no transport or storage.

With ` + "`transitive: true`" + ` it also follows chains, through the project, its dependencies and the
standard library. A chain is reported once, at the import by which it leaves ` + "`from`" + `. Unless all of
` + "`to`" + ` is in the project, this needs the dependencies of ` + "`from`" + ` to be available to the go command.`,
		Imports: checkForbid,
	})
}

func checkForbid(g *ImportGraph, entry *config.Rule) []Finding {
	but := fmt.Sprintf("%s may not depend on %s", label(entry.From), label(entry.To))
	importers := g.index.SelectImporters(entry.From)
	var findings []Finding
	if entry.Transitive {
		c := newChainRule(g, entry, [][]int{g.index.Select(entry.To)})
		c.offends = func(_, _ int32) bool { return true }
		c.explain = func(_, _ int32) string { return but }
		for _, from := range importers {
			findings = append(findings, c.findingsOf(from, noMember)...)
		}
		return findings
	}
	for _, from := range importers {
		for _, e := range g.edgesFrom(from) {
			if g.isSource(from) && entry.To.Match(g.Nodes[e.To]) {
				findings = append(findings, g.offending(entry, e, but)...)
			}
		}
	}
	return findings
}
