package rules

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/symbols"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/scc"
)

func init() {
	register(Rule{
		ID:                  "test-import-cycle",
		Summary:             "A test file imports a package that depends on the package under test.",
		Always:              true,
		FollowsDependencies: true,
		Doc: `Reports a test file of package p itself that imports a package which, in some real build,
reaches p through imports outside tests. The code builds, but ` + "`go test`" + ` refuses p.
There is one finding for each tested package. Only the full check follows dependencies.

Two test imports never make a cycle together, since the go command builds one package's tests at
a time. A file in ` + "`package p_test`" + ` is never on a cycle.

Moving the file to ` + "`package p_test`" + ` is the usual fix. The finding says whether the file can
move as it is, and if not, which names hold it back.`,
		Project: findTestCycles,
	})
}

func findTestCycles(ctx context.Context, p *Pass, _ *config.Rule) ([]Finding, error) {
	p, err := p.withWaysBack(ctx)
	if err != nil {
		return nil, err
	}
	t := newTestCycles(p)
	var findings []Finding
	for edges := p.Imports.Edges; len(edges) > 0; {
		tested := edges[0].From
		var suspects []importSite
		for ; len(edges) > 0 && edges[0].From == tested; edges = edges[1:] {
			if e := edges[0]; p.Judges(p.Project.Packages()[tested]) && t.mayReach(int32(e.To), int32(tested)) {
				suspects = append(suspects, sitesOf(e, callgraph.KindTestImport)...)
			}
		}
		if len(suspects) > 0 {
			findings = append(findings, t.check(p.Project.Packages()[tested], suspects)...)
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

func newTestCycles(p *Pass) testCycles {
	untested, _ := sourceImports(p.Imports)
	return testCycles{
		buildFinder: newBuildFinder(p.Project, p.Imports), files: p.Project.Files(), imports: p.Imports,
		source: untested, order: untested.Strong(scc.Tarjan), all: p.Imports.Compact().Strong(scc.Tarjan),
	}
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
			seen[v] = true
			queue = append(queue, v)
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
		guilty = append(guilty, suspects[i])
		if shown.Build == nil || t.isHost(w) && !t.isHost(shown) {
			first = suspects[i]
			shown = w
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
	f.edges = sync.OnceValue(func() []cycles.Step { return t.everyWayRound(first.from) })
	return []Finding{f}
}

// everyWayRound returns the edges of all the cycles that a package's tests close.
// Its finding shows only one, and which one can change.
func (t testCycles) everyWayRound(tested int32) []cycles.Step {
	g := t.imports.Filter(nil, func(e callgraph.Edge, s callgraph.Site) bool {
		isBuilt := s.Kind == callgraph.KindImport || s.Kind == callgraph.KindTestImport && e.From == int(tested)
		return isBuilt && t.all.Of[e.To] == t.all.Of[tested]
	})
	strong := g.Compact().Strong(scc.Tarjan)
	var steps []cycles.Step
	for i, e := range g.Edges {
		if strong.Of[e.From] == strong.Of[tested] && strong.Of[e.To] == strong.Of[tested] {
			steps = append(steps, cycles.StepOf(g, i))
		}
	}
	return steps
}

// steps weighs each edge of a path by the sites of the path's kind alone.
func (t testCycles) steps(path []importSite) []cycles.Step {
	kinds := map[[2]int]callgraph.Kind{}
	onPath := map[string]bool{}
	for _, s := range path {
		kinds[[2]int{int(s.from), int(s.to)}] = s.Kind
		onPath[s.Importer] = true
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
		files = append(files, filepath.Base(s.File))
		if s.Position != first.Position {
			others = append(others, fmt.Sprintf("%s:%d", filepath.Base(s.File), s.Line))
		}
	}
	if len(others) > 0 {
		notes = append(notes, "a cycle also starts at "+SomeOf(others))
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
	which := SomeOf(slices.Compact(files))
	switch ties, known := symbols.Ties(moving, staying, external); {
	case known && len(ties) == 0:
		notes = append(notes, fmt.Sprintf("moving %s to package %s_test solves it", which, pkg.Name))
	case known:
		notes = append(notes, fmt.Sprintf("%s must stay in the package because of %s", which, SomeOf(ties)))
	}
	return notes
}
