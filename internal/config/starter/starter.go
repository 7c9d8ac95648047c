// Package starter proposes a first config for a project: a group for each of
// its main folders, and the layers that those groups form today.
package starter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// A Proposal is a config whose rules the project passes.
type Proposal struct {
	*draft.Config
	Layers  int
	Tangles [][]string // the sets of groups that depend on each other
	Imports int        // the pairs of packages that have an exception
}

// A division is a project divided into groups.
type division struct {
	dir      string
	project  *load.Project
	packages *callgraph.Graph // the project's own, without tests
	top      *folder
	names    map[*folder]string
}

// Propose returns a config for the absolute folder dir.
func Propose(code *callgraph.Project, dir string) (*Proposal, error) {
	d := &division{dir: dir, project: load.Of(code), top: &folder{path: ".", open: true}}
	d.packages = code.Imports().Filter(
		func(n callgraph.Node) bool {
			return n.Origin == callgraph.OriginProject && len(d.project.Package(n.Name).Files) > 0
		},
		func(_ callgraph.Edge, site callgraph.Site) bool { return !site.Kind.IsTest() })
	if len(d.packages.Nodes) == 0 {
		return nil, errors.New("the project has no Go packages")
	}
	for _, n := range d.packages.Nodes {
		d.top.add(d.folderOf(n.Name), d.isLibrary(n.Name))
	}
	d.top.refine(d.isTangled)
	parts := d.top.parts()
	d.names = nameParts(parts)

	p := &Proposal{Config: &draft.Config{
		Dir:           dir,
		Header:        []string{"The architecture of this project. " + draft.HowToUse},
		GroupsComment: []string{"Rename and merge these freely. A package belongs to the group whose pattern is most specific."},
	}}
	for _, f := range parts {
		p.Groups = append(p.Groups, draft.Group{Name: d.names[f], Packages: []string{f.pattern()}})
	}
	lowest := p.Groups[0].Name
	if len(parts) > 1 {
		lowest = d.addLayers(p)
	}
	p.Suggestions = []string{
		"More that you can ask for:",
		fmt.Sprintf("- forbid: {from: %s, to: [net/http, database/sql]}", config.Quote(lowest)),
		"  reason: Say why; it is shown with each finding.",
		"- acyclic: dir",
	}
	return p, nil
}

func (d *division) folderOf(pkg string) string {
	return load.Relative(d.dir, d.project.Package(pkg).Dir)
}

func (d *division) groupOf(n callgraph.Node) string { return d.names[d.top.partOf(d.folderOf(n.Name))] }

// isTangled reports whether a part is on a cycle among the present parts.
func (d *division) isTangled(part *folder) bool {
	parts := d.packages.Group(func(n callgraph.Node) string { return d.top.partOf(d.folderOf(n.Name)).path })
	v, _ := parts.Lookup(part.path)
	return parts.Compact().ShortestCycle(int32(v)) != nil
}

// isLibrary reports whether a package can be imported.
func (d *division) isLibrary(name string) bool {
	pkg := d.project.Package(name)
	return pkg.Name != "main" && slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Kind == load.Source })
}

// addLayers adds the layers rule, and returns a group of the lowest layer.
func (d *division) addLayers(p *Proposal) string {
	rule := draft.Rule{Kind: config.Layers, Comment: []string{
		"Today's layers, top first. A group may depend on those below it, but not on those beside or above it. " +
			"Add `exhaustive: true` to have every new folder placed here.",
	}}
	groups := d.packages.Group(d.groupOf)
	cut := map[[2]int]bool{}
	for _, cycle := range analyzer.NewShape(groups, scc.Default).Cycles() {
		p.Tangles = append(p.Tangles, cycle.Nodes)
		heading := []string{describeTangle(cycle)}
		for _, step := range cycle.Cut {
			from, _ := groups.Lookup(step.From)
			to, _ := groups.Lookup(step.To)
			edge, _ := groups.Edge(from, to)
			cut[[2]int{from, to}] = true
			exceptions := d.exceptions(groups.Edges[edge])
			exceptions[0].Comment = append(heading, describeCut(step))
			heading = nil
			rule.Except = append(rule.Except, exceptions...)
		}
	}
	for _, e := range rule.Except {
		p.Imports += len(e.From) * len(e.To)
	}
	rule.Layers = d.layers(groups, cut)
	p.Rules = append(p.Rules, rule)
	p.Layers = len(rule.Layers)
	return rule.Layers[p.Layers-1][0]
}

// exceptions names packages and not their groups, so that the tangle cannot grow.
func (d *division) exceptions(e callgraph.Edge) []draft.Exception {
	imports := make([][2]string, len(e.Sites))
	for i, site := range e.Sites {
		imports[i] = [2]string{draft.Folder(d.folderOf(site.Importer)), draft.Folder(d.folderOf(site.Imported))}
	}
	return draft.Exceptions(imports)
}

func describeTangle(cycle analyzer.Cycle) string {
	cut := "the cheapest way"
	if !cycle.CutOptimal {
		cut = "the cheapest way found"
	}
	return fmt.Sprintf("Tangled: %s depend on each other. Removing these upward imports is %s to part them.", draft.Enumerate(cycle.Nodes), cut)
}

func describeCut(step analyzer.Step) string {
	text := step.From + " -> " + step.To
	if len(step.Symbols) == 0 {
		return text
	}
	names := make([]string, len(step.Symbols))
	for i, symbol := range step.Symbols {
		names[i] = symbol.Name
	}
	return text + " uses " + draft.EnumerateFirst(names, 2)
}

// layers returns the layers of the groups without the cut edges, top first.
// Programs and tests that nothing imports go to the top, where they may use
// anything, however little they use today.
func (d *division) layers(groups *callgraph.Graph, cut map[[2]int]bool) [][]string {
	isEntry := map[string]bool{}
	for _, n := range d.packages.Nodes {
		isEntry[d.groupOf(n)] = isEntry[d.groupOf(n)] || !d.isLibrary(n.Name)
	}
	for _, e := range groups.Edges {
		isEntry[groups.Nodes[e.To].Name] = false
	}
	rest := groups.Filter(
		func(n callgraph.Node) bool { return !isEntry[n.Name] },
		func(e callgraph.Edge, _ callgraph.Site) bool { return !cut[[2]int{e.From, e.To}] })
	var entries []string
	for _, n := range groups.Nodes {
		if isEntry[n.Name] {
			entries = append(entries, n.Name)
		}
	}
	var layers [][]string
	if len(entries) > 0 {
		layers = append(layers, entries)
	}
	for _, components := range slices.Backward(analyzer.NewShape(rest, scc.Default).Layers().Layers) {
		layers = append(layers, slices.Concat(components...))
	}
	return layers
}
