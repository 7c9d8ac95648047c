package affected

import (
	"context"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A Change is some files that were edited, added or deleted.
type Change struct {
	Files []string         // absolute
	Old   *source.Snapshot // the files before the change; nil if that is not known
	Ties  []Tie
}

// A Tie makes some files a part of some packages.
type Tie struct {
	Files    func(name string) bool
	Packages func(*load.Package) bool
}

// A touch says that a changed file is a direct part of a package, or of its tests.
type touch struct {
	pkg       *load.Package
	file      string
	testsOnly bool
}

// affects returns the packages in scope that the change affects, sorted by ID. The project
// is the code after the change. The store may be nil.
func (change Change) affects(ctx context.Context, p *load.Project, store load.Store) ([]Package, error) {
	if len(change.Files) == 0 {
		return nil, nil
	}
	change.Files = respelled(p.Root(), change.Files)
	var found []Package
	var plain []mainModules
	for _, main := range mainsOf(p) {
		requirements := requirementsOf(ctx, p, change, main)
		if requirements.anyFile == "" {
			plain = append(plain, main)
			continue
		}
		deep, err := p.WithDependencies(ctx, load.DependencyOptions{
			ExternalTests: true,
			Follow: func(pkg *load.Package, start bool) bool {
				return start && main.has(pkg) || !start && (pkg.Own || requirements.fileFor(pkg.Path) == "")
			},
		})
		if err != nil {
			return nil, err
		}
		touches := slices.Concat(main.seen(touchesOf(deep, change)), requirements.touches(deep, main))
		found = append(found, spread(deep, touches, nil, main.has)...)
	}
	if len(plain) > 0 {
		more, err := findInProject(ctx, p, change, plain, store)
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	for i := range found {
		found[i].Package = p.Package(found[i].ID) // and not that of a project with dependencies
	}
	slices.SortFunc(found, func(a, b Package) int { return strings.Compare(a.ID, b.ID) })
	return found, ctx.Err()
}

// findInProject is [Change.affects] for main modules whose dependencies are as before.
func findInProject(ctx context.Context, p *load.Project, change Change, mains []mainModules, store load.Store) ([]Package, error) {
	touches := touchesOf(p, change)
	if len(touches) == 0 {
		return nil, nil
	}
	var dependencies map[*load.Package][]*load.Package
	if slices.ContainsFunc(touches, func(t touch) bool { return !t.testsOnly }) {
		var err error
		if dependencies, err = p.Importers(ctx, store); err != nil {
			return nil, err
		}
	}
	var found []Package
	for _, main := range mains {
		found = append(found, spread(p, main.seen(touches), dependencies, main.has)...)
	}
	return found, nil
}

// spread returns the wanted packages in scope that the touches reach. dependencies
// gives the importers that the project has not read.
func spread(p *load.Project, touches []touch, dependencies map[*load.Package][]*load.Package, wanted func(*load.Package) bool) []Package {
	byCode, byTests := importersIn(p)
	reached := map[*load.Package]step{}
	var order, queue []*load.Package
	visit := func(pkg *load.Package, s step) {
		if _, seen := reached[pkg]; !seen {
			reached[pkg] = s
			order = append(order, pkg)
			queue = append(queue, pkg)
		}
	}
	for _, t := range touches {
		if !t.testsOnly {
			visit(t.pkg, step{file: t.file})
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, importer := range slices.Concat(byCode[queue[0]], dependencies[queue[0]]) {
			visit(importer, step{next: queue[0]})
		}
	}
	built := slices.Clone(order)
	for _, t := range touches {
		visit(t.pkg, step{file: t.file, testsOnly: true})
	}
	for _, pkg := range built {
		for _, importer := range byTests[pkg] {
			visit(importer, step{next: pkg, testsOnly: true})
		}
	}

	var found []Package
	for _, pkg := range order {
		if !pkg.InScope || !wanted(pkg) {
			continue
		}
		affected := Package{Package: pkg, TestsOnly: reached[pkg].testsOnly}
		for link := pkg; link != nil; link = reached[link].next {
			affected.Chain = append(affected.Chain, link.ID)
			affected.File = reached[link].file
		}
		found = append(found, affected)
	}
	return found
}

// A step says why a package is affected: it imports the next, or a file touches it.
type step struct {
	next      *load.Package
	file      string
	testsOnly bool
}

// importersIn returns who imports each package outside tests, and who in them.
func importersIn(p *load.Project) (byCode, byTests map[*load.Package][]*load.Package) {
	byCode = map[*load.Package][]*load.Package{}
	byTests = map[*load.Package][]*load.Package{}
	for _, pkg := range p.Packages() {
		for _, f := range pkg.Files {
			importers := byTests
			if f.Kind == load.Source {
				importers = byCode
			}
			for _, spec := range f.Imports {
				if list := importers[spec.Package]; len(list) == 0 || list[len(list)-1] != pkg {
					importers[spec.Package] = append(list, pkg)
				}
			}
		}
	}
	return byCode, byTests
}
