package rules

import (
	"fmt"

	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
		ID:      "protect",
		Summary: "A protected package is imported by one that has no right to it.",
		Doc: `Lets ` + "`packages`" + ` be imported only by each other and by the packages in ` + "`from`" + `. They may be the
project's own, dependencies or part of the standard library.

    - protect: {packages: store, from: cmd}
    - protect: {packages: [database/sql, github.com/jackc/pgx/...], from: store}

Only direct imports count, so other packages can still use them by way of ` + "`from`" + `.`,
		Imports: checkProtect,
	})
}

func checkProtect(g *ImportGraph, entry *config.Rule) []Finding {
	but := fmt.Sprintf("only %s may import %s", label(entry.From), label(entry.To))
	protected := make([]bool, len(g.Nodes))
	for _, node := range g.index.Select(entry.To) {
		protected[node] = true
	}
	var findings []Finding
	for _, e := range g.Edges {
		if protected[e.To] && !protected[e.From] && g.isSource(e.From) && (entry.From.NamesFiles() || !entry.From.Match(g.Nodes[e.From])) {
			findings = append(findings, g.offending(entry, e, but)...)
		}
	}
	return findings
}
