package analyzer

import (
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// A chainFact holds the imports, at any depth, along which a chain that comes to
// a package can go on. Drivers pass on only the facts of direct imports.
//
// A package of the project keeps those that lead to something that a rule names,
// and so has no fact where every package has a layer. A dependency does not know
// the config, and keeps all.
type chainFact struct {
	Packages []string
	Ends     []int32     // the importer and the imported of each import
	Places   []factPlace // of each import; none in the fact of a dependency
}

// A factPlace is a position that stays the same when the project is moved.
type factPlace struct {
	File         string // without its folder
	Line, Column int
}

func (*chainFact) AFact() {}

func (f *chainFact) String() string { return fmt.Sprintf("chains(%d)", len(f.Ends)/2) }

// An importSet collects distinct imports, in the order in which they come.
type importSet struct {
	chainFact
	index map[string]int32
	seen  map[[2]int32]bool
}

func newImportSet() *importSet {
	return &importSet{index: map[string]int32{}, seen: map[[2]int32]bool{}}
}

func (s *importSet) number(path string) int32 {
	i, ok := s.index[path]
	if !ok {
		i = int32(len(s.Packages))
		s.index[path], s.Packages = i, append(s.Packages, path)
	}
	return i
}

// add reports whether the import is new.
func (s *importSet) add(from, to int32) bool {
	if s.seen[[2]int32{from, to}] {
		return false
	}
	s.seen[[2]int32{from, to}], s.Ends = true, append(s.Ends, from, to)
	return true
}

// addFacts adds the facts of the pass's imports.
func (s *importSet) addFacts(pass *analysis.Pass, withPlaces bool) {
	for _, imported := range pass.Pkg.Imports() {
		var fact chainFact
		if !pass.ImportPackageFact(imported, &fact) {
			continue
		}
		numbers := make([]int32, len(fact.Packages))
		for i, path := range fact.Packages {
			numbers[i] = s.number(path)
		}
		for i := range len(fact.Ends) / 2 {
			if s.add(numbers[fact.Ends[2*i]], numbers[fact.Ends[2*i+1]]) && withPlaces {
				s.Places = append(s.Places, factPlace{})
				if i < len(fact.Places) {
					s.Places[len(s.Places)-1] = fact.Places[i]
				}
			}
		}
	}
}

func exportDependency(pass *analysis.Pass) {
	if pass.Pkg.Name() == "main" {
		return
	}
	s := newImportSet()
	for _, imported := range pass.Pkg.Imports() {
		s.add(s.number(pass.Pkg.Path()), s.number(imported.Path()))
	}
	if s.addFacts(pass, false); len(s.Ends) > 0 {
		pass.ExportPackageFact(&chainFact{Packages: s.Packages, Ends: s.Ends})
	}
}

// A graphBuilder assembles the part of the import graph that one package sees.
type graphBuilder struct {
	*packageRun
	packages []*load.Package
	index    map[string]int
	edges    []callgraph.Edge
}

func (b *graphBuilder) node(path string) int {
	i, ok := b.index[path]
	if !ok {
		pkg := b.View.Locate(path)
		pkg.Excluded = pkg.Own && b.Excludes(pkg)
		i = len(b.packages)
		b.index[path], b.packages = i, append(b.packages, pkg)
	}
	return i
}

// assembleGraph returns the graph of the package's imports and of the chains
// that start with them, and the package's node.
func (r *packageRun) assembleGraph() (_ *importGraph, self int) {
	own := r.View.Package
	b := &graphBuilder{packageRun: r, packages: []*load.Package{own}, index: map[string]int{own.Path: 0}}
	b.addHeaders(0, slices.ContainsFunc(r.Config.Rules, func(entry config.Rule) bool { return entry.Tests }))
	if slices.ContainsFunc(r.Config.Rules, followsChains) {
		b.addFacts(b.addOtherBuilds())
	}
	nodes := make([]callgraph.Node, len(b.packages))
	for i, pkg := range b.packages {
		nodes[i] = nodeOf(pkg)
		nodes[i].Name = pkg.ID
	}
	g := callgraph.New(callgraph.LevelPackage, nodes, b.edges)
	self, _ = g.Lookup(own.ID)
	return newImportGraph(g, func(node int) bool { return node == self }), self
}

// addHeaders adds the imports of a package that has been read.
func (b *graphBuilder) addHeaders(from int, tests bool) {
	kinds := [...]callgraph.Kind{load.Source: callgraph.KindImport, load.Test: callgraph.KindTestImport, load.ExternalTest: callgraph.KindExternalTest}
	for _, f := range b.packages[from].Files {
		for _, spec := range f.Imports {
			if tests || f.Kind == load.Source {
				b.addEdge(from, b.node(spec.Path), kinds[f.Kind], callgraph.Position{File: f.Path, Line: spec.Line, Column: spec.Column})
			}
		}
	}
}

func (b *graphBuilder) addEdge(from, to int, kind callgraph.Kind, at callgraph.Position) {
	site := callgraph.Site{Position: at, Kind: kind, Importer: b.packages[from].ID, Imported: b.packages[to].ID}
	b.edges = append(b.edges, callgraph.Edge{From: from, To: to, Sites: []callgraph.Site{site}})
}

// addOtherBuilds reads the project's packages that a chain goes through, but of
// which there is no fact because only files outside the build import them. It
// returns the nodes whose imports are now all there.
func (b *graphBuilder) addOtherBuilds() (read map[int]bool) {
	read = map[int]bool{0: true}
	inBuild := map[string]bool{}
	for _, imported := range b.pass.Pkg.Imports() {
		inBuild[imported.Path()] = true
	}
	for i := 1; i < len(b.packages); i++ { // the list grows
		pkg := b.packages[i]
		isPassed := func(entry config.Rule) bool { return passesThrough(&entry, nodeOf(pkg)) }
		if pkg.Own && !pkg.Excluded && !inBuild[pkg.Path] && slices.ContainsFunc(b.Config.Rules, isPassed) {
			b.View.Read(pkg, nil)
			b.addHeaders(i, false)
			read[i] = true
		}
	}
	return read
}

func (b *graphBuilder) addFacts(read map[int]bool) {
	leavesProject := slices.ContainsFunc(b.Config.Rules, func(entry config.Rule) bool { return entry.Transitive })
	s := newImportSet()
	s.addFacts(b.pass, true)
	for i, place := range s.Places {
		from := b.node(s.Packages[s.Ends[2*i]])
		pkg := b.packages[from]
		if read[from] || pkg.Excluded || !pkg.Own && !leavesProject {
			continue
		}
		var at callgraph.Position
		if place.File != "" && pkg.Dir != "" {
			at = callgraph.Position{File: filepath.Join(pkg.Dir, place.File), Line: place.Line, Column: place.Column}
		}
		b.addEdge(from, b.node(s.Packages[s.Ends[2*i+1]]), callgraph.KindImport, at)
	}
}

func followsChains(entry config.Rule) bool {
	return entry.Kind == config.Layers || entry.Kind == config.Independent || entry.Transitive
}

// endsAt reports whether the chains of an entry end at a node.
func endsAt(entry *config.Rule, n callgraph.Node) bool {
	holds := func(layer []selector.Selector) bool {
		return slices.ContainsFunc(layer, func(member selector.Selector) bool { return member.Match(n) })
	}
	return entry.To.Match(n) || slices.ContainsFunc(entry.Layers, holds) ||
		slices.ContainsFunc(entry.Members, func(member config.Member) bool { return member.Match(n) })
}

// passesThrough reports whether the chains of an entry go on from a node.
func passesThrough(entry *config.Rule, n callgraph.Node) bool {
	if entry.Transitive {
		return !endsAt(entry, n) && (!isProject(n) || !entry.From.Match(n))
	}
	return followsChains(*entry) && isProject(n) && !endsAt(entry, n)
}

// exportChains exports the edges that lie on some chain through the package.
func (r *packageRun) exportChains(g *importGraph, self int) {
	s := newImportSet()
	for i := range r.Config.Rules {
		if entry := &r.Config.Rules[i]; passesThrough(entry, g.Nodes[self]) {
			for _, e := range g.edgesOnChains(entry, self) {
				if at := e.Sites[0]; s.add(s.number(g.Nodes[e.From].Package), s.number(g.Nodes[e.To].Package)) {
					_, file := filepath.Split(at.File)
					s.Places = append(s.Places, factPlace{file, at.Line, at.Column})
				}
			}
		}
	}
	if len(s.Ends) > 0 {
		r.pass.ExportPackageFact(&chainFact{s.Packages, s.Ends, s.Places})
	}
}

// edgesOnChains returns the edges that lead from a node to where an entry's chains end.
func (g *importGraph) edgesOnChains(entry *config.Rule, start int) []callgraph.Edge {
	var edges []callgraph.Edge
	var forward, backward []scc.Arc
	var ends []int32
	for node, n := range g.Nodes {
		if endsAt(entry, n) {
			ends = append(ends, int32(node))
		} else if passesThrough(entry, n) {
			for _, e := range g.edgesFrom(node) {
				if !e.Sites[0].Kind.IsTest() {
					edges = append(edges, e)
					forward = append(forward, scc.Arc{From: int32(e.From), To: int32(e.To)})
					backward = append(backward, scc.Arc{From: int32(e.To), To: int32(e.From)})
				}
			}
		}
	}
	if len(ends) == 0 {
		return nil
	}
	isReached, leadsToEnd := make([]bool, len(g.Nodes)), make([]bool, len(g.Nodes))
	for node := range scc.New(len(g.Nodes), forward).QuickSearch(int32(start)) {
		isReached[node] = true
	}
	for node := range scc.New(len(g.Nodes), backward).QuickSearch(ends...) {
		leadsToEnd[node] = true
	}
	return slices.DeleteFunc(edges, func(e callgraph.Edge) bool { return !isReached[e.From] || !leadsToEnd[e.To] })
}
