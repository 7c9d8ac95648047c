package rules

import (
	"go/build/constraint"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/scc"
)

// An importSite is one import spec, with the packages at its ends.
type importSite struct {
	callgraph.Site
	from, to int32 // in the project's list of packages
	when     constraint.Expr
}

// Ends returns the importer and the imported.
func (s importSite) Ends() (from, to string) { return s.Importer, s.Imported }

// sitesOf returns the import specs of one kind behind an edge.
func sitesOf(e callgraph.Edge, kind callgraph.Kind) []importSite {
	var sites []importSite
	for _, site := range e.Sites {
		if site.Kind == kind {
			s := importSite{Site: site, from: int32(e.From), to: int32(e.To)}
			if site.Constraint != "" {
				s.when, _ = constraint.Parse("//go:build " + site.Constraint) // it was printed from an expression
			}
			sites = append(sites, s)
		}
	}
	return sites
}

// sourceImports returns the imports outside tests as a compact graph, and the
// index of each arc's edge.
func sourceImports(g *callgraph.Graph) (*scc.Graph, []int) {
	arcs := make([]scc.Arc, 0, len(g.Edges))
	edges := make([]int, 0, len(g.Edges))
	for i, e := range g.Edges {
		if e.Sites[0].Kind == callgraph.KindImport {
			arcs = append(arcs, scc.Arc{From: int32(e.From), To: int32(e.To)})
			edges = append(edges, i)
		}
	}
	return scc.New(len(g.Nodes), arcs), edges
}

// A witness is a real build that has some cycle.
type witness struct {
	builds.Verdict
	modules map[string]bool // those that it takes from the project; nil for all
}

// A buildFinder finds the builds in which imports lie on a cycle.
type buildFinder struct {
	project  *load.Project
	nodes    []callgraph.Node // node i is package i
	host     builds.Build
	together map[string]map[string]bool // see [load.Project.BuiltTogether]
}

func newBuildFinder(p *load.Project, imports *callgraph.Graph) buildFinder {
	return buildFinder{p, imports.Nodes, p.Host(), p.BuiltTogether()}
}

// within reports whether both ends of an import are in the witness's modules.
func (f buildFinder) within(w witness, s importSite) bool {
	return w.modules == nil || w.modules[f.nodes[s.from].Module] && w.modules[f.nodes[s.to].Module]
}

// has reports whether the witness's build has an import.
func (f buildFinder) has(w witness, s importSite) bool {
	return f.within(w, s) && (w.Unproven || w.Build.Holds(s.when))
}

// isHost reports whether a witness is the build that the go command would choose.
func (f buildFinder) isHost(w witness) bool {
	return w.Build != nil && !w.Unproven && w.Build.Describe(f.host) == ""
}

// witnesses finds, for each of the first asked sites, a build in which it is
// on a cycle with the others. The Build is nil if there is none. mains are the
// main modules to try; nil for all.
func (f buildFinder) witnesses(sites []importSite, asked int, mains []string) []witness {
	found := make([]witness, asked)
	for _, main := range f.mainBuilds(sites, mains) {
		modules := main.modules
		var arcs []builds.Arc
		var index []int
		for i, s := range sites {
			if f.within(witness{modules: modules}, s) {
				arcs = append(arcs, builds.Arc{Arc: scc.Arc{From: s.from, To: s.to}, When: s.when, Asked: i < asked && !f.isHost(found[i])})
				index = append(index, i)
			}
		}
		for a, verdict := range builds.OnCycles(main.host, arcs) {
			if w := (witness{verdict, modules}); verdict.Build != nil && (found[index[a]].Build == nil || f.isHost(w)) {
				found[index[a]] = w
			}
		}
	}
	return found
}

// A mainBuild is what the go command would choose in the folder of a main module.
type mainBuild struct {
	host    builds.Build
	modules map[string]bool // those that it takes from the project; nil for all
}

// mainBuilds returns the builds from which to look for cycles. A module with no part
// in the sites may bring their modules together, but lends them no release tags.
func (f buildFinder) mainBuilds(sites []importSite, mains []string) []mainBuild {
	var first builds.Build
	hosts := map[string]builds.Build{}
	for _, s := range slices.Backward(sites) {
		if m := f.project.Packages()[s.from].Module; m != nil && m.Own {
			first = f.project.HostOf(m)
			hosts[m.ID] = first
		}
	}
	if len(hosts) == 0 {
		first = f.host
	}
	crosses := func(s importSite) bool { return f.nodes[s.from].Module != f.nodes[s.to].Module }
	if f.together == nil || !slices.ContainsFunc(sites, crosses) {
		return []mainBuild{{host: first}}
	}
	if mains == nil {
		mains = slices.Sorted(maps.Keys(f.together))
	}
	var all []mainBuild
	for _, main := range mains {
		b := mainBuild{first, f.together[main]}
		if host, ok := hosts[main]; ok {
			b.host = host
		}
		isSame := func(other mainBuild) bool {
			return other.host.Minor == b.host.Minor && maps.Equal(other.modules, b.modules)
		}
		if !slices.ContainsFunc(all, isSame) {
			all = append(all, b)
		}
	}
	return all
}

// roundTrip returns a shortest cycle that starts with the import first, and
// goes on through those of the others that the witness has. With it comes the
// nearest build that has the cycle, described; "" for the host's.
func (f buildFinder) roundTrip(first importSite, others []importSite, w witness) (path []importSite, build string) {
	others = slices.DeleteFunc(slices.Clone(others), func(s importSite) bool { return !f.has(w, s) })
	path = cycles.RoundFrom(first, others)
	var constraints []constraint.Expr
	for _, s := range path {
		constraints = append(constraints, s.when)
	}
	return path, w.Build.Simplify(f.host, constraints).Describe(f.host)
}

// stepsAt returns the edges of g along a path, each shown at the path's site.
func stepsAt(g *callgraph.Graph, path []importSite) []cycles.Step {
	edges := make([]int, len(path))
	for i, s := range path {
		edges[i], _ = cycles.EdgeBetween(g, s.Importer, s.Imported)
	}
	steps := cycles.Steps(g, edges)
	for i, s := range path {
		steps[i].Site = s.Site
	}
	return steps
}

// inBuild ends a message about a cycle with the build that has it.
func inBuild(message, build string, w witness) string {
	switch {
	case w.Unproven:
		return "possible " + message + ", with too many build tags to be sure"
	case build != "":
		return message + " with " + build
	}
	return message
}
