package rules

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/scc"
)

const importCycle = "import-cycle"

func init() {
	register(Rule{
		ID:                  importCycle,
		Summary:             "Packages import each other, so they do not compile.",
		Always:              true,
		FollowsDependencies: true,
		Doc: `Reports packages that import each other, directly or not, in some real build: any port of
` + "`go tool dist list`" + `, with or without cgo, and with any custom tags except ` + "`ignore`" + `.
Imports that no one build has together, such as one for Linux and one for Windows, make no cycle.
Only the full check follows dependencies.

There is one finding for each set of packages that are tied together, however many cycles run
through it. It names the build if that is not the host's, and it stands at the first import of the
cheapest cut: the imports that break every cycle and use the fewest symbols. Fields and methods
count too, except with ` + "`--fast`" + `. An ignore comment holds at the cut of either kind of check.

To remove an import, move the symbols that it uses into a package that both sides can import, or
have the importer declare an interface for what it needs. ` + "`unknot fix`" + ` plans a remedy.`,
		Project: findImportCycles,
	})
}

func findImportCycles(ctx context.Context, p *Pass, _ *config.Rule) ([]Finding, error) {
	p, err := p.withWaysBack(ctx)
	if err != nil {
		return nil, err
	}
	compact, edges := sourceImports(p.Imports)
	strong := compact.Strong(scc.Tarjan)
	tangles := map[int32][]importSite{}
	for i, arc := range compact.Arcs() {
		if c := strong.Of[arc.From]; c == strong.Of[arc.To] {
			tangles[c] = append(tangles[c], sitesOf(p.Imports.Edges[edges[i]], callgraph.KindImport)...)
		}
	}
	if len(tangles) == 0 {
		return nil, nil
	}

	// Keep the imports that are on a cycle in some build.
	c := importCycles{
		buildFinder: newBuildFinder(p.Project, p.Imports),
		witness:     map[callgraph.Position]witness{}, sitesFrom: map[string][]importSite{},
	}
	for _, sites := range tangles {
		for i, w := range c.witnesses(sites, len(sites), nil) {
			if w.Build != nil {
				s := sites[i]
				c.witness[s.Position] = w
				c.sitesFrom[s.Importer] = append(c.sitesFrom[s.Importer], s)
			}
		}
	}
	c.graph = p.Imports.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool { return c.witness[s.Position].Build != nil })
	return c.countingMembers(ctx, p, c.findings(p))
}

// importCycles holds the imports that are on a real cycle.
type importCycles struct {
	buildFinder
	graph     *callgraph.Graph
	witness   map[callgraph.Position]witness
	sitesFrom map[string][]importSite // by importer
}

func (c importCycles) findings(p *Pass) []Finding {
	untested := p.Imports.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool { return !s.Kind.IsTest() })
	var findings []Finding
	for _, cycle := range cycles.Find(c.graph) {
		if slices.ContainsFunc(cycle.Nodes, func(name string) bool { return p.Judges(p.Project.Package(name)) }) {
			var sites []importSite
			for _, name := range cycle.Nodes {
				sites = append(sites, c.sitesFrom[name]...)
			}
			f := c.finding(cycle, sites)
			f.graph = untested
			findings = append(findings, f)
		}
	}
	return findings
}

// countingMembers cuts the cycles again, with fields and methods counted. That
// needs types, so a fast check keeps the plain findings. An ignore comment at
// either cut holds in both kinds of check.
func (c importCycles) countingMembers(ctx context.Context, p *Pass, plain []Finding) (_ []Finding, err error) {
	mayBeAtOtherCut := false
	for at := range c.witness {
		isAtPlainCut := slices.ContainsFunc(plain, func(f Finding) bool { return f.Position == at })
		mayBeAtOtherCut = mayBeAtOtherCut || p.Ignores().Covers(importCycle, at) && !isAtPlainCut
	}
	if len(plain) == 0 || p.Fast && !mayBeAtOtherCut {
		return plain, nil
	}
	if c.graph, err = c.graph.WithMembers(ctx); err != nil {
		return nil, err
	}
	var findings []Finding
	for i, counted := range c.findings(p) { // the same cycles, in the same order
		isPlainSilenced := p.Ignores().Silences(importCycle, "", plain[i].Position)
		isCountedSilenced := p.Ignores().Silences(importCycle, "", counted.Position)
		switch {
		case isPlainSilenced || isCountedSilenced:
		case p.Fast:
			findings = append(findings, plain[i])
		default:
			findings = append(findings, counted)
		}
	}
	return findings, nil
}

func (c importCycles) finding(cycle cycles.Cycle, sites []importSite) Finding {
	if w := c.witness[sites[0].Position]; slices.ContainsFunc(sites, func(s importSite) bool { return !c.has(w, s) }) {
		c.trimCut(&cycle, sites)
	}
	first := c.leadCut(&cycle, sites)
	w := c.witness[first.Position]
	path, build := c.roundTrip(first, sites, w)
	cycle.Path = stepsAt(c.graph, path)
	cycle.Cut[0] = cycle.Path[0]

	message := fmt.Sprintf("import cycle among %d packages", len(cycle.Nodes))
	if len(cycle.Nodes) == 1 {
		message = "import cycle: a package imports itself"
	}
	f := cycleFinding(cycle, inBuild(message, build, w))
	f.Notes = c.otherBuilds(cycle, sites, w)
	// The cut may lie in a dependency, where nobody would see the finding.
	isOwn := func(s importSite) bool { return isProject(c.nodes[s.from]) }
	if candidates := slices.Concat(path, sites); slices.ContainsFunc(candidates, isOwn) && c.project.Options().Deps {
		f.Position = candidates[slices.IndexFunc(candidates, isOwn)].Position
	}
	return f
}

func (s importSite) isOn(step cycles.Step) bool {
	return s.Importer == step.From && s.Imported == step.To
}

// maxTrimmed bounds the number of searches among builds for one cut.
const maxTrimmed = 64

// trimCut takes out of a cut each import that only breaks cycles which mix
// builds. The cut was chosen with those cycles in mind, so it is no longer
// known to be the cheapest.
func (c importCycles) trimCut(cycle *cycles.Cycle, sites []importSite) {
	for i := min(len(cycle.Cut), maxTrimmed) - 1; i >= 0 && len(cycle.Cut) > 1; i-- {
		var restored, uncut []importSite
		for _, s := range sites {
			if s.isOn(cycle.Cut[i]) {
				restored = append(restored, s)
			} else if !slices.ContainsFunc(cycle.Cut, s.isOn) {
				uncut = append(uncut, s)
			}
		}
		found := c.witnesses(append(restored, uncut...), len(restored), nil)
		if !slices.ContainsFunc(found, func(w witness) bool { return w.Build != nil }) {
			cycle.Cut = slices.Delete(cycle.Cut, i, i+1)
		}
	}
	cycle.LowerBound = slices.MinFunc(cycle.Edges, func(a, b cycles.Step) int { return a.Weight - b.Weight }).Weight
	cycle.CutOptimal = len(cycle.Cut) == 1 && cycle.Cut[0].Weight == cycle.LowerBound && cycles.IsWeighedInFull(c.graph)
}

// leadCut returns the import at which the finding stands, and moves its edge
// to the front of the cut. It prefers one that breaks the host's build.
func (c importCycles) leadCut(cycle *cycles.Cycle, sites []importSite) importSite {
	for i, step := range cycle.Cut {
		for _, s := range sites {
			if s.isOn(step) && c.isHost(c.witness[s.Position]) {
				cycle.Cut = slices.Insert(slices.Delete(cycle.Cut, i, i+1), 0, step)
				return s
			}
		}
	}
	return sites[slices.IndexFunc(sites, func(s importSite) bool { return s.isOn(cycle.Cut[0]) })]
}

// otherBuilds names the builds that bring in the packages which the shown
// build leaves out of the cycle.
func (c importCycles) otherBuilds(cycle cycles.Cycle, sites []importSite, shown witness) []string {
	explained := map[string]bool{}
	for _, step := range cycle.Path {
		explained[step.From] = true
	}
	for _, s := range sites {
		w := c.witness[s.Position]
		explained[s.Importer] = explained[s.Importer] || c.isHost(w) || w.Unproven || w.Build == shown.Build
	}
	var order []string
	joiners := map[string][]string{}
	for _, s := range sites {
		if !explained[s.Importer] {
			explained[s.Importer] = true
			_, build := c.roundTrip(s, sites, c.witness[s.Position])
			if joiners[build] == nil {
				order = append(order, build)
			}
			joiners[build] = append(joiners[build], s.Importer)
		}
	}
	var notes []string
	for _, build := range order {
		notes = append(notes, fmt.Sprintf("with %s it takes in %s", build, SomeOf(joiners[build])))
	}
	return notes
}
