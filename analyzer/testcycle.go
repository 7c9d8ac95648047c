package analyzer

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/symbols"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/scc"
)

func init() {
	register(rule{Rule{
		ID:      "test-import-cycle",
		Summary: "A test file imports a package that depends on the package under test.",
		Always:  true,
		Doc: `Reports a test file of package p itself that imports a package which, in some real build,
reaches p through imports outside tests. The code builds, but ` + "`go test`" + ` refuses p.
There is one finding for each tested package.

Two test imports never make a cycle together, since the go command builds one package's tests at
a time. A file in ` + "`package p_test`" + ` is never on a cycle.

Moving the file to ` + "`package p_test`" + ` is the usual fix. The finding says whether the file can
move as it is, and if not, which names hold it back.`,
	}, findTestCycles})
}

func findTestCycles(_ context.Context, r *run) ([]Finding, error) {
	t := newTestCycles(r)
	var findings []Finding
	for edges := r.imports.Edges; len(edges) > 0; {
		tested := edges[0].From
		var suspects []importSite
		for ; len(edges) > 0 && edges[0].From == tested; edges = edges[1:] {
			if e := edges[0]; r.project.Packages()[tested].InScope && t.mayReach(int32(e.To), int32(tested)) {
				suspects = append(suspects, sitesOf(e, callgraph.KindTestImport)...)
			}
		}
		if len(suspects) > 0 {
			findings = append(findings, t.check(r.project.Packages()[tested], suspects)...)
		}
	}
	return findings, nil
}

type testCycles struct {
	buildFinder
	files   *source.Snapshot
	imports *callgraph.Graph
	source  *scc.Graph     // without tests
	order   scc.Components // of source
	all     scc.Components // with the tests of every package at once
}

func newTestCycles(r *run) testCycles {
	untested, _ := sourceImports(r.imports)
	return testCycles{newBuildFinder(r.project, r.imports), r.project.Files(), r.imports, untested, untested.Strong(scc.Tarjan), r.imports.Compact().Strong(scc.Tarjan)}
}

// mayReach is false if from, which the tests of to reach, cannot lead back to it.
func (t testCycles) mayReach(from, to int32) bool {
	return t.all.Of[from] == t.all.Of[to] && t.order.Of[from] >= t.order.Of[to]
}

// waysBack returns the imports outside tests that may lead from the suspects
// to the tested package, and whether any gets there.
func (t testCycles) waysBack(suspects []importSite) (ways []importSite, found bool) {
	tested := suspects[0].from
	var queue []int32
	seen := map[int32]bool{}
	visit := func(v int32) {
		if !seen[v] {
			seen[v], queue = true, append(queue, v)
		}
	}
	for _, s := range suspects {
		visit(s.to)
	}
	var arcs []scc.Arc
	for ; len(queue) > 0; queue = queue[1:] {
		for _, next := range t.source.Successors(queue[0]) {
			if queue[0] != tested && t.mayReach(next, tested) {
				arcs = append(arcs, scc.Arc{From: queue[0], To: next})
				visit(next)
			}
		}
	}
	if !seen[tested] {
		return nil, false
	}
	for _, arc := range arcs {
		e, _ := t.imports.Edge(int(arc.From), int(arc.To))
		ways = append(ways, sitesOf(t.imports.Edges[e], callgraph.KindImport)...)
	}
	return ways, true
}

// check returns the package's finding, if it has one.
func (t testCycles) check(pkg *load.Package, suspects []importSite) []Finding {
	ways, found := t.waysBack(suspects)
	if !found {
		return nil
	}
	slices.SortFunc(suspects, func(a, b importSite) int { return a.Compare(b.Position) })
	var guilty []importSite
	var shown witness
	var first importSite
	for i, w := range t.witnesses(append(suspects, ways...), len(suspects), []string{t.nodes[suspects[0].from].Module}) {
		if w.Build == nil {
			continue
		}
		if guilty = append(guilty, suspects[i]); shown.Build == nil || t.isHost(w) && !t.isHost(shown) {
			first, shown = suspects[i], w
		}
	}
	if len(guilty) == 0 {
		return nil
	}
	path, build := t.roundTrip(first, ways, shown)
	f := Finding{Position: first.Position, Path: t.steps(path), Notes: testAdvice(t.files, pkg, first, guilty)}
	f.Message = inBuild("import cycle in the tests of "+pkg.ID, build, shown)
	for _, s := range path {
		f.Nodes = append(f.Nodes, s.Importer)
	}
	slices.Sort(f.Nodes)
	return []Finding{f}
}

// steps weighs each edge of a path by the sites of the path's kind alone.
func (t testCycles) steps(path []importSite) []Step {
	kinds := map[[2]int]callgraph.Kind{}
	onPath := map[string]bool{}
	for _, s := range path {
		kinds[[2]int{int(s.from), int(s.to)}], onPath[s.Importer] = s.Kind, true
	}
	return stepsAt(t.imports.Filter(
		func(n callgraph.Node) bool { return onPath[n.Name] },
		func(e callgraph.Edge, s callgraph.Site) bool { return kinds[[2]int{e.From, e.To}] == s.Kind },
	), path)
}

// testAdvice lists the other guilty imports, and says whether their files can
// move to the external test package.
func testAdvice(snapshot *source.Snapshot, pkg *load.Package, first importSite, guilty []importSite) []string {
	var notes, others, files []string
	for _, s := range guilty {
		if files = append(files, filepath.Base(s.File)); s.Position != first.Position {
			others = append(others, fmt.Sprintf("%s:%d", filepath.Base(s.File), s.Line))
		}
	}
	if len(others) > 0 {
		notes = append(notes, "a cycle also starts at "+someOf(others))
	}
	if slices.ContainsFunc(guilty, func(s importSite) bool { return s.from == s.to }) {
		return append(notes, "a test in package "+pkg.Name+" sees the package's names without importing it")
	}
	var moving, staying, external []*symbols.File
	for _, f := range pkg.Files {
		switch names := symbols.Read(snapshot, f.Path); {
		case slices.Contains(files, filepath.Base(f.Path)):
			moving = append(moving, names)
		case f.Kind == load.ExternalTest:
			external = append(external, names)
		default:
			staying = append(staying, names)
		}
	}
	which := someOf(slices.Compact(files))
	switch ties, known := symbols.Ties(moving, staying, external); {
	case known && len(ties) == 0:
		notes = append(notes, fmt.Sprintf("moving %s to package %s_test solves it", which, pkg.Name))
	case known:
		notes = append(notes, fmt.Sprintf("%s must stay in the package because of %s", which, someOf(ties)))
	}
	return notes
}
