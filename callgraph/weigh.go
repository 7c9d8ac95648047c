package callgraph

import (
	"go/token"
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/symbols"
)

// Weigh fills in the symbols of the import edges with the given indexes. That
// takes parsing whole files, so it is not done unasked. Above the package
// level a symbol is qualified, as in "order.ID". Other graphs need no weighing.
//
// It adds to g.Skipped each file of the project that has changed or gone since
// it was first read. An edge may then weigh too little.
func (g *Graph) Weigh(edges []int) {
	if g.project == nil || g.Level.NeedsTypes() {
		return
	}
	type place struct{ edge, site int }
	byFile := map[string][]place{}
	for _, e := range edges {
		if len(g.Edges[e].Symbols) > 0 {
			continue
		}
		for i, site := range g.Edges[e].Sites {
			if site.Imported != "" {
				byFile[site.File] = append(byFile[site.File], place{e, i})
			}
		}
	}
	w := &weigher{loaded: g.project.loaded(), exports: map[*load.Package]func() map[string]bool{}}
	used := map[int]map[*load.Package][]Symbol{}
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for file, places := range byFile {
		workers.Go(func() error {
			names := symbols.Read(w.loaded.Files(), file)
			for _, at := range places {
				imported, found := w.usedAt(g.Edges[at.edge].Sites[at.site], names)
				w.mu.Lock()
				if used[at.edge] == nil {
					used[at.edge] = map[*load.Package][]Symbol{}
				}
				used[at.edge][imported] = append(used[at.edge][imported], found...)
				w.mu.Unlock()
			}
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	for e, byPackage := range used {
		if g.Level != LevelPackage {
			qualify(byPackage)
		}
		g.Edges[e].Symbols = distinctSymbols(slices.Concat(slices.Collect(maps.Values(byPackage))...))
	}
	g.skipLostFiles()
}

func (g *Graph) skipLostFiles() {
	g.Skipped = slices.DeleteFunc(slices.Clone(g.Skipped), func(s Skip) bool { return s.Kind == SkipLost })
	for _, lost := range g.project.loaded().Files().Lost() {
		cause := "cannot read the file again: " + lost.Err.Error()
		g.Skipped = append(g.Skipped, Skip{Position: Position{File: lost.Path}, Cause: cause, Kind: SkipLost})
	}
}

// qualify puts its package's name before each symbol, or the import path
// where two packages have one name.
func qualify(byPackage map[*load.Package][]Symbol) {
	named := map[string]int{}
	for pkg := range byPackage {
		named[pkg.Qualifier()]++
	}
	for pkg, list := range byPackage {
		qualifier := pkg.Qualifier()
		if named[qualifier] > 1 {
			qualifier = pkg.ID
		}
		for i := range list {
			list[i].Name = qualifier + "." + list[i].Name
		}
	}
}

type weigher struct {
	loaded *load.Project

	mu      sync.Mutex
	exports map[*load.Package]func() map[string]bool
}

// usedAt returns the package that a site imports, and what its file uses of it.
func (w *weigher) usedAt(site Site, names *symbols.File) (*load.Package, []Symbol) {
	imported := w.loaded.Package(site.Imported)
	var uses []symbols.Use
	switch local := w.localName(site); local {
	case "_":
	case ".":
		exported := w.exportsOf(imported)
		uses = slices.DeleteFunc(slices.Clone(names.Free), func(u symbols.Use) bool { return !exported[u.Name] })
	case "":
		uses = names.Qualified[imported.Qualifier()]
	default:
		uses = names.Qualified[local]
	}
	found := make([]Symbol, len(uses))
	for i, u := range uses {
		found[i] = Symbol{u.Name, Position{site.File, u.Line, u.Column}}
	}
	return imported, distinctSymbols(found)
}

// localName returns the name written before the path of an import.
func (w *weigher) localName(site Site) string {
	for _, f := range w.loaded.Package(site.Importer).Files {
		if f.Path == site.File {
			for _, spec := range f.Imports {
				if spec.Line == site.Line && spec.Column == site.Column {
					return spec.Name
				}
			}
		}
	}
	return ""
}

// exportsOf returns the names that a dot import of the package brings in.
func (w *weigher) exportsOf(pkg *load.Package) map[string]bool {
	w.mu.Lock()
	if w.exports[pkg] == nil {
		w.exports[pkg] = sync.OnceValue(func() map[string]bool {
			exported := map[string]bool{}
			for _, f := range pkg.Files {
				if f.Kind == load.Source {
					for _, name := range symbols.Read(w.loaded.Files(), f.Path).Declared {
						exported[name] = token.IsExported(name)
					}
				}
			}
			return exported
		})
	}
	read := w.exports[pkg]
	w.mu.Unlock()
	return read()
}
