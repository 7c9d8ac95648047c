package rules

import (
	"fmt"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
)

func init() {
	register(Rule{
		ID:      "independent",
		Summary: "One of several parts that must not know each other depends on another.",
		Doc: `Keeps members from depending on each other, in either direction. Each item of the list is a
member, and so is each match of a ` + "`*`" + `, which covers parts that are added later.

    - independent: ./internal/feature/*/...
    - independent: [billing, shipping]

The rule follows chains through the project's packages that are in no member. Such a finding
stands at the chain's first import.

Move what two members share into a package that neither of them owns, or let a package above both
connect them.`,
		Imports: checkIndependent,
	})
}

func checkIndependent(g *ImportGraph, entry *config.Rule) []Finding {
	var members [][]int
	var names []string
	for _, member := range entry.Members {
		byStars := map[string]int{}
		for _, node := range g.index.Select(member.Selector) {
			stars := ""
			if member.Split {
				stars = strings.Join(member.Stars(g.Nodes[node]), "/")
			}
			m, ok := byStars[stars]
			if !ok {
				m = len(names)
				byStars[stars] = m
				members = append(members, nil)
				names = append(names, stars)
				if stars == "" {
					names[m] = label(member.Selector)
				} else if len(entry.Members) > 1 {
					names[m] += " of " + label(member.Selector)
				}
			}
			members[m] = append(members[m], node)
		}
	}
	c := newChainRule(g, entry, members)
	c.offends = func(_, _ int32) bool { return true }
	c.explain = func(from, to int32) string {
		return fmt.Sprintf("%s and %s must be independent", names[from], names[to])
	}
	return c.findings()
}
