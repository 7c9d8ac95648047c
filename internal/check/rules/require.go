package rules

import (
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
)

func init() {
	register(Rule{
		ID:      "require",
		Summary: "A package lacks an import that it must have.",
		Doc: `Reports each package in ` + "`from`" + ` that imports no package in ` + "`to`" + `. One direct import is enough, in a
file of any platform or tag. A package that is in ` + "`to`" + ` itself needs none.

    - require: {from: ./plugin/*, to: ./registry}
    - require: {from: ./server/..., to: go.uber.org/goleak}
      tests: only

Only the files that the rule reads can hold the import, and a package that has none of them is
not asked: the second rule is about the packages that have tests. An exception lets the packages
in its ` + "`from`" + ` do without.`,
		Imports: checkRequire,
	})
}

func checkRequire(g *ImportGraph, entry *config.Rule) []Finding {
	var findings []Finding
	for _, node := range g.index.SelectImporters(entry.From) {
		if files := g.lacking(entry, node); len(files) > 0 && !g.isExcused(entry, node, files) {
			name := g.Nodes[node].Name
			message := fmt.Sprintf("%s must import %s", name, label(entry.To))
			if entry.OnlyTests {
				message = "the tests of " + message
			}
			findings = append(findings, Finding{Position: g.packageClause(node, files), Message: message, Nodes: []string{name}})
		}
	}
	return findings
}

// lacking returns the files of a package that a require entry is about, unless one
// of them has the import.
func (g *ImportGraph) lacking(entry *config.Rule, node int) []load.File {
	n := g.Nodes[node]
	if !g.isSource(node) || entry.To.Match(n) {
		return nil
	}
	files := slices.DeleteFunc(g.filesFor(entry, node), func(f load.File) bool { return !entry.From.MatchFile(n, fileOf(f)) })
	mayHaveIt := func(f load.File) bool {
		// A file with a problem is reported as skipped, and may have more imports.
		return f.Problem != nil || f.Cgo != nil && entry.SeesCgo() && entry.To.Match(selector.Cgo) ||
			slices.ContainsFunc(f.Imports, func(spec load.Import) bool { return entry.To.Match(NodeOf(spec.Package)) })
	}
	if slices.ContainsFunc(files, mayHaveIt) {
		return nil
	}
	return files
}

// isExcused reports whether an exception stands in for the import that some files lack.
func (g *ImportGraph) isExcused(entry *config.Rule, node int, files []load.File) bool {
	return slices.ContainsFunc(entry.Except, func(e config.Exception) bool { return excuses(e, g.Nodes[node], files) })
}

// excuses does not look at the exception's "to". What it names may be imported by
// no package, and is unknown to a driver that has one package at a time.
func excuses(e config.Exception, n callgraph.Node, files []load.File) bool {
	return slices.ContainsFunc(files, func(f load.File) bool { return e.From.MatchFile(n, fileOf(f)) })
}
