package single

import (
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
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
	Imports  []factImport
}

type factImport struct {
	From, To int32      // indexes into Packages
	Place    *factPlace // nil in a dependency
}

// A factPlace is a position that stays the same when the project is moved.
type factPlace struct {
	File         string // without its folder
	Line, Column int
}

func (*chainFact) AFact() {}

func (f *chainFact) String() string { return fmt.Sprintf("chains(%d)", len(f.Imports)) }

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
		s.index[path] = i
		s.Packages = append(s.Packages, path)
	}
	return i
}

func (s *importSet) add(from, to int32, place *factPlace) {
	if ends := [2]int32{from, to}; !s.seen[ends] {
		s.seen[ends] = true
		s.Imports = append(s.Imports, factImport{from, to, place})
	}
}

// addFacts adds the facts of the pass's imports.
func (s *importSet) addFacts(pass *analysis.Pass) {
	for _, imported := range pass.Pkg.Imports() {
		var fact chainFact
		pass.ImportPackageFact(imported, &fact)
		numbers := make([]int32, len(fact.Packages))
		for i, path := range fact.Packages {
			numbers[i] = s.number(path)
		}
		for _, imp := range fact.Imports {
			s.add(numbers[imp.From], numbers[imp.To], imp.Place)
		}
	}
}

func (s *importSet) export(pass *analysis.Pass) {
	if len(s.Imports) > 0 {
		pass.ExportPackageFact(&chainFact{s.Packages, s.Imports})
	}
}

func exportDependency(pass *analysis.Pass) {
	if pass.Pkg.Name() == "main" {
		return
	}
	s := newImportSet()
	for _, imported := range pass.Pkg.Imports() {
		s.add(s.number(pass.Pkg.Path()), s.number(imported.Path()), nil)
	}
	s.addFacts(pass)
	s.export(pass)
}

// exportChains exports the imports that lie on some chain through the package.
func exportChains(code *rules.Code, entries []config.Rule) {
	g := code.Imports
	self, _ := g.Lookup(code.Single.Source.ID)
	s := newImportSet()
	for i := range entries {
		if entry := &entries[i]; rules.PassesThrough(entry, g.Nodes[self]) {
			for _, e := range edgesOnChains(g, entry, self) {
				var place *factPlace
				if at := e.Sites[0]; at.File != "" {
					place = &factPlace{filepath.Base(at.File), at.Line, at.Column}
				}
				s.add(s.number(g.Nodes[e.From].Package), s.number(g.Nodes[e.To].Package), place)
			}
		}
	}
	s.export(code.Single.Pass)
}

// edgesOnChains returns the edges that lead from a node to where an entry's chains end.
func edgesOnChains(g *callgraph.Graph, entry *config.Rule, start int) []callgraph.Edge {
	var edges []callgraph.Edge
	var arcs []scc.Arc
	var ends []int32
	for node, n := range g.Nodes {
		if rules.EndsAt(entry, n) {
			ends = append(ends, int32(node))
		} else if rules.PassesThrough(entry, n) {
			for _, e := range rules.EdgesFrom(g, node) {
				if !e.Sites[0].Kind.IsTest() {
					edges = append(edges, e)
					arcs = append(arcs, scc.Arc{From: int32(e.From), To: int32(e.To)})
				}
			}
		}
	}
	if len(ends) == 0 {
		return nil
	}
	forward := scc.New(len(g.Nodes), arcs)
	isReached := rules.Reached(forward, int32(start))
	leadsToEnd := rules.Reached(forward.Reverse(), ends...)
	return slices.DeleteFunc(edges, func(e callgraph.Edge) bool { return !isReached[e.From] || !leadsToEnd[e.To] })
}
