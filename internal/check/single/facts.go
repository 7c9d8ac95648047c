package single

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// A chainFact holds the imports, at any depth, along which a chain that comes to
// a package can go on. Drivers pass on only the facts of direct imports.
//
// A package of the project keeps those that lead to something that a rule names,
// and so has no fact where every package has a layer. A dependency does not know
// the config, and keeps all.
type chainFact struct {
	Packages []string
	Placed   []placedImport // those in the project
	Ends     []int32        // the importer and the imported of each other one; gob is quick with these
}

// A placedImport has a position that stays the same when the project is moved.
type placedImport struct {
	From, To     int32  // indexes into Packages
	File         string // without its folder
	Generated    bool
	Line, Column int
}

func (*chainFact) AFact() {}

func (f *chainFact) String() string { return fmt.Sprintf("chains(%d)", len(f.Placed)+len(f.Ends)/2) }

// An importSet collects distinct imports, in the order in which they come.
type importSet struct {
	chainFact
	index      map[string]int32
	seen       map[[2]int32]bool
	seenPlaced map[placedImport]bool
}

func newImportSet() *importSet {
	return &importSet{index: map[string]int32{}, seen: map[[2]int32]bool{}, seenPlaced: map[placedImport]bool{}}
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

func (s *importSet) add(from, to int32) {
	if !s.seen[[2]int32{from, to}] {
		s.seen[[2]int32{from, to}] = true
		s.Ends = append(s.Ends, from, to)
	}
}

func (s *importSet) addPlaced(imp placedImport) {
	if !s.seenPlaced[imp] {
		s.seenPlaced[imp] = true
		s.Placed = append(s.Placed, imp)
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
		for ends := range slices.Chunk(fact.Ends, 2) {
			s.add(numbers[ends[0]], numbers[ends[1]])
		}
		for _, imp := range fact.Placed {
			imp.From, imp.To = numbers[imp.From], numbers[imp.To]
			s.addPlaced(imp)
		}
	}
}

func (s *importSet) export(pass *analysis.Pass) {
	if len(s.Packages) > 0 {
		pass.ExportPackageFact(new(s.chainFact))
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
	if slices.ContainsFunc(pass.Files, isFromCgo) {
		s.add(s.number(pass.Pkg.Path()), s.number(selector.Cgo.Package))
	}
	s.addFacts(pass)
	s.export(pass)
}

// exportChains exports the imports that lie on some chain through the package.
func exportChains(ctx context.Context, pass *analysis.Pass, passes []*rules.Pass) error {
	s := newImportSet()
	for _, p := range passes {
		self, _ := p.Imports.Lookup(p.Single.Source.ID)
		for i := range p.Config.Rules {
			entry := &p.Config.Rules[i]
			if !rules.PassesThrough(entry, p.Imports.Nodes[self]) {
				continue
			}
			g, err := p.ImportGraph(ctx, entry)
			if err != nil {
				return err
			}
			for _, link := range g.Links(entry, self) {
				from, to := s.number(link.Importer), s.number(link.Imported)
				if f, ok := p.File(link.File); ok {
					s.addPlaced(placedImport{from, to, filepath.Base(link.File), f.Generated, link.Line, link.Column})
				} else {
					s.add(from, to)
				}
			}
		}
	}
	s.export(pass)
	return nil
}
