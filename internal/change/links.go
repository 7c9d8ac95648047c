package change

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/load"
)

// A Link is what a main package newly takes from one other module.
type Link struct {
	Main        string
	Module      string
	IsNewModule bool          // the main package had nothing of it before
	Packages    []string      // sorted
	Chain       []cycles.Step // a shortest chain from Main to one of them
}

// newLinks returns the links of every main package, in the host's build.
//
// Reading the dependencies takes the go command, which is slower than all the
// rest. So that is done only for a main package whose links can have changed.
func (s *sides) newLinks(ctx context.Context) ([]Link, error) {
	if s.old == nil {
		return nil, nil
	}
	oldID := map[string]string{}
	for from, to := range s.names.packages {
		oldID[to] = from
	}
	haveVersionsChanged := s.haveVersionsChanged()
	var mains, oldMains []string
	for _, pkg := range s.now.Code.Packages() {
		if !pkg.InScope || pkg.Name != "main" {
			continue
		}
		was := cmp.Or(oldID[pkg.ID], pkg.ID)
		if haveVersionsChanged || len(s.links(reachOf(s.old.Code, was), reachOf(s.now.Code, pkg.ID))) > 0 {
			mains = append(mains, pkg.ID)
			oldMains = append(oldMains, was)
		}
	}
	if len(mains) == 0 {
		return nil, nil
	}

	var old, now *load.Project
	var oldGaps, newGaps []callgraph.Skip
	var loading sync.WaitGroup
	loading.Go(func() { old, oldGaps = withDependencies(ctx, s.old.Code, oldMains) })
	now, newGaps = withDependencies(ctx, s.now.Code, mains)
	loading.Wait()
	s.gaps = slices.Concat(s.gaps, oldGaps, newGaps)
	if len(oldGaps) > 0 {
		// All that lies behind what could not be read would seem new.
		old, now = s.old.Code, s.now.Code
	}

	var links []Link
	for i, main := range mains {
		links = append(links, s.links(reachOf(old, oldMains[i]), reachOf(now, main))...)
	}
	return links, ctx.Err()
}

// haveVersionsChanged reports whether a dependency's own imports may differ.
func (s *sides) haveVersionsChanged() bool {
	moduleFiles := s.now.Code.ModuleFiles()
	return slices.ContainsFunc(s.changed, func(file string) bool {
		isVendored := strings.Contains(filepath.ToSlash(file), "/vendor/")
		return isVendored || slices.Contains(moduleFiles, file) && !strings.HasSuffix(file, ".sum")
	})
}

// withDependencies reads a project again, with what some main packages depend on
// outside the standard library. Failing that, it returns the project as it is.
func withDependencies(ctx context.Context, code *load.Project, mains []string) (*load.Project, []callgraph.Skip) {
	dirs := map[string]bool{}
	for _, main := range mains {
		if pkg := code.Package(main); pkg != nil {
			dirs[pkg.Dir] = true
		}
	}
	opts := code.Options()
	opts.Deps = true
	opts.Tests = false
	opts.Follow = func(pkg *load.Package, start bool) bool { return start && dirs[pkg.Dir] || !start && !pkg.Standard }
	deep, err := load.Open(ctx, opts)
	if err != nil {
		return code, []callgraph.Skip{{Cause: "cannot read the dependencies: " + err.Error()}}
	}
	var gaps []callgraph.Skip
	for _, problem := range deep.Problems() {
		if !slices.Contains(code.Problems(), problem) {
			gaps = append(gaps, callgraph.Skip{Position: callgraph.Position{File: problem.File, Line: problem.Line}, Cause: problem.Cause})
		}
	}
	return deep, gaps
}

// A reach is all that a main package is built from, outside the standard library.
type reach struct {
	packages []*load.Package // the main package, and then the nearest first
	cameBy   map[*load.Package]arrival
}

// An arrival is the import by which a search first came to a package.
type arrival struct {
	from *load.Package
	at   callgraph.Position
}

func reachOf(code *load.Project, main string) reach {
	start := code.Package(main)
	if start == nil {
		return reach{}
	}
	r := reach{[]*load.Package{start}, map[*load.Package]arrival{start: {}}}
	for i := 0; i < len(r.packages); i++ { // the list grows
		pkg := r.packages[i]
		for _, f := range pkg.Files {
			if f.Kind != load.Source || !code.Host().Holds(f.Constraint) {
				continue
			}
			for _, spec := range f.Imports {
				if _, isSeen := r.cameBy[spec.Package]; !isSeen && !spec.Package.Standard {
					r.cameBy[spec.Package] = arrival{pkg, callgraph.Position{File: f.Path, Line: spec.Line, Column: spec.Column}}
					r.packages = append(r.packages, spec.Package)
				}
			}
		}
	}
	return r
}

// moduleOf returns the path of a package's module. For a package that was not
// read, that is the requirement of the main module which fits it best.
func (r reach) moduleOf(pkg *load.Package) string {
	if pkg.Module != nil {
		return pkg.Module.Path
	}
	best := ""
	if main := r.packages[0].Module; main != nil {
		for _, required := range main.Requires {
			if strings.HasPrefix(pkg.Path+"/", required.Path+"/") && len(required.Path) > len(best) {
				best = required.Path
			}
		}
	}
	return cmp.Or(best, pkg.Path)
}

func (r reach) chainTo(pkg *load.Package) []cycles.Step {
	var chain []cycles.Step
	for ; pkg != r.packages[0]; pkg = r.cameBy[pkg].from {
		by := r.cameBy[pkg]
		site := callgraph.Site{Position: by.at, Kind: callgraph.KindImport, Importer: by.from.ID, Imported: pkg.ID}
		chain = append(chain, cycles.Step{Site: site, From: by.from.ID, To: pkg.ID, Weight: 1, Sites: 1})
	}
	slices.Reverse(chain)
	return chain
}

// links returns what now has of other modules and was lacks: whole modules
// first, and then the nearest.
func (s *sides) links(was, now reach) []Link {
	hadPackage, hadModule := map[string]bool{}, map[string]bool{}
	for _, pkg := range was.packages {
		hadPackage[s.names.node(callgraph.LevelPackage, pkg.ID)] = true
		hadModule[s.names.node(callgraph.LevelModule, was.moduleOf(pkg))] = true
	}
	var links []Link
	indexOf := map[string]int{}
	for _, pkg := range now.packages {
		main := now.packages[0]
		if hadPackage[pkg.ID] || pkg.Own && pkg.Module == main.Module {
			continue
		}
		module := now.moduleOf(pkg)
		if _, ok := indexOf[module]; !ok {
			indexOf[module] = len(links)
			links = append(links, Link{Main: main.ID, Module: module, IsNewModule: !hadModule[module], Chain: now.chainTo(pkg)})
		}
		link := &links[indexOf[module]]
		link.Packages = append(link.Packages, pkg.ID)
	}
	var whole, parts []Link
	for _, link := range links {
		slices.Sort(link.Packages)
		if link.IsNewModule {
			whole = append(whole, link)
		} else {
			parts = append(parts, link)
		}
	}
	return append(whole, parts...)
}
