package rules

import (
	"fmt"

	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
		ID:      "allow",
		Summary: "A package imports one that is not on its list.",
		Doc: `Lets the packages in ` + "`from`" + ` import each other and those in ` + "`to`" + `, and reports every other import
of theirs. The standard library is allowed only if ` + "`to`" + ` has it.

    - allow: {from: domain, to: [std, github.com/google/uuid]}

Each rule stands alone: where two cover one package, its imports must pass both.`,
		Imports: checkAllow,
	})
}

func checkAllow(g *ImportGraph, entry *config.Rule) []Finding {
	but := fmt.Sprintf("%s may import only %s", label(entry.From), label(entry.To))
	var findings []Finding
	for _, from := range g.index.SelectImporters(entry.From) {
		for _, e := range g.edgesFrom(from) {
			// A selector such as "!./cmd" matches fmt too, but fmt is none of "each other".
			if to := g.Nodes[e.To]; g.isSource(from) && !entry.To.Match(to) && (!isProject(to) || !entry.From.Match(to)) {
				findings = append(findings, g.offending(entry, e, but)...)
			}
		}
	}
	return findings
}
