package rules

import (
	"context"
	"fmt"
	"go/build/constraint"
	"slices"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
)

func init() {
	register(Rule{
		ID:      "reachable",
		Summary: "No program and no test uses a package.",
		Doc: `Names the roots, and reports each package that no chain of imports from a root reaches in any one
build. With ` + "`in`" + `, only those packages are reported.

    - reachable: [./cmd/..., ./sdk/...]
      in: ./internal/...

What the tests of another package import counts as reached, unless the rule says ` + "`tests: false`" + `. A
package's own tests do not keep it alive, and one that has only tests is not reported. An exception
counts as an import, for a package that is loaded in some other way.

The imports of an excluded package are not read. If one of them is all that leads to a package,
make that package a root.`,
		Project: findUnreached,
	})
}

func findUnreached(ctx context.Context, p *Pass, entry *config.Rule) ([]Finding, error) {
	// Without modules, only the packages that were asked for are known.
	if len(p.Project.Modules()) == 0 && !p.IsWhole {
		return nil, nil
	}
	g, err := p.ImportGraph(ctx, entry)
	if err != nil {
		return nil, err
	}
	isReached := g.reach(entry)
	var unread []string
	for node, pkg := range g.project.Packages() {
		if pkg.Excluded && isReached[node] {
			unread = append(unread, pkg.ID)
		}
	}
	var findings []Finding
	for node, n := range g.Nodes {
		if isReached[node] || !g.isSource(node) || !entry.Covers(n) {
			continue
		}
		files := slices.DeleteFunc(g.filesFor(entry, node), func(f load.File) bool { return f.Kind != load.Source })
		if len(files) == 0 {
			continue
		}
		f := Finding{Position: g.packageClause(node, files), Nodes: []string{n.Name}}
		f.Message = fmt.Sprintf("%s is not reached from %s", n.Name, label(entry.From))
		if len(unread) > 0 {
			f.Notes = []string{"the config excludes " + SomeOf(unread) + ", whose imports were not read"}
		}
		findings = append(findings, f)
	}
	return findings, nil
}

// A way is a chain of imports to a node, as the constraints of the files along it.
type way struct {
	node  int
	needs []string // sorted
	when  constraint.Expr
}

// maxWays bounds the ways to one package that are kept apart. Past it the package
// counts as reached in every build, which can only hide a finding.
const maxWays = 32

// A reachSearch follows imports for as long as one build can hold them all.
type reachSearch struct {
	host  builds.Build
	needs [][][]string // by node: those of each way to it so far
	queue []way
	isMet map[string]bool // by constraint: whether some build holds it
}

// reach reports which nodes the roots of a reachable entry, or tests, lead to.
func (g *ImportGraph) reach(entry *config.Rule) []bool {
	packages := g.project.Packages()
	nodeOf := make(map[*load.Package]int, len(packages))
	for node, pkg := range packages {
		nodeOf[pkg] = node
	}
	s := &reachSearch{host: g.project.Host(), needs: make([][][]string, len(packages)), isMet: map[string]bool{}}
	follow := func(w way, areTests bool) {
		pkg := packages[w.node]
		for _, f := range pkg.Files {
			for _, spec := range f.Imports {
				if spec.Package.Own && spec.Package != pkg && (f.Kind != load.Source) == areTests {
					s.visit(w.through(f.Constraint, nodeOf[spec.Package]))
				}
			}
		}
	}
	for _, root := range g.index.SelectImporters(entry.From) {
		s.visit(way{node: root})
	}
	for node := range packages {
		if entry.Tests {
			follow(way{node: node}, true)
		}
	}
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		w := s.queue[0]
		follow(w, false)
		for _, e := range entry.Except {
			if g.standsFor(e, w.node) {
				for _, to := range g.index.Select(e.To) {
					s.visit(w.through(nil, to))
				}
			}
		}
	}
	isReached := make([]bool, len(packages))
	for node, ways := range s.needs {
		isReached[node] = len(ways) > 0
	}
	return isReached
}

// standsFor reports whether an exception's "from" picks a node's package or one of its files.
func (g *ImportGraph) standsFor(e config.Exception, node int) bool {
	return e.From.Match(g.Nodes[node]) || excuses(e, g.Nodes[node], g.project.Packages()[node].Files)
}

// through returns the way that goes on to a node, by an import in a file with a constraint.
func (w way) through(x constraint.Expr, node int) way {
	w.node = node
	if x == nil {
		return w
	}
	if i, has := slices.BinarySearch(w.needs, x.String()); !has {
		w.needs = slices.Insert(slices.Clone(w.needs), i, x.String())
		w.when = builds.And(w.when, x)
	}
	return w
}

// visit queues a way, unless no build holds it or a known one needs no more.
func (s *reachSearch) visit(w way) {
	needsNoMore := func(needs []string) bool {
		return !slices.ContainsFunc(needs, func(x string) bool { return !slices.Contains(w.needs, x) })
	}
	if slices.ContainsFunc(s.needs[w.node], needsNoMore) || !s.someBuildHolds(w.when) {
		return
	}
	if len(s.needs[w.node]) == maxWays {
		w = way{node: w.node}
	}
	s.needs[w.node] = append(s.needs[w.node], w.needs)
	s.queue = append(s.queue, w)
}

func (s *reachSearch) someBuildHolds(x constraint.Expr) bool {
	if s.host.Holds(x) {
		return true
	}
	text := x.String()
	if _, isKnown := s.isMet[text]; !isKnown {
		_, unheld := builds.Cover(s.host, []constraint.Expr{x})
		s.isMet[text] = len(unheld) == 0
	}
	return s.isMet[text]
}
