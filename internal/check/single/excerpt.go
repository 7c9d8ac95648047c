package single

import (
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/header"
)

// An excerpt is the part of a project that one package sees: itself, its
// imports, and the chains that start with them.
type excerpt struct {
	*variant
	settings *Settings
	packages []*load.Package
	byPath   map[string]*load.Package
	isRead   map[*load.Package]bool // its files are those on disk, not those of a fact
}

func (p *variant) excerpt(s *Settings) *load.Project {
	own := p.around.Package
	own.InScope = true
	x := &excerpt{
		variant: p, settings: s,
		packages: []*load.Package{own}, byPath: map[string]*load.Package{own.Path: own}, isRead: map[*load.Package]bool{},
	}
	x.link(own)
	if slices.ContainsFunc(s.Config.Rules, rules.FollowsChains) {
		x.readOtherBuilds()
		x.addFacts()
	}
	return p.around.Project(x.packages)
}

func (x *excerpt) locate(path string) *load.Package {
	if x.byPath[path] == nil {
		pkg := x.around.Locate(path)
		pkg.Excluded = pkg.Own && x.settings.excludes(pkg)
		x.byPath[path] = pkg
		x.packages = append(x.packages, pkg)
	}
	return x.byPath[path]
}

// link finds the imports of a package whose files have been read.
func (x *excerpt) link(pkg *load.Package) {
	x.isRead[pkg] = true
	for _, f := range pkg.Files {
		for i, spec := range f.Imports {
			f.Imports[i].Package = x.locate(spec.Path)
		}
	}
}

// readOtherBuilds reads the project's packages that a chain goes through, but of
// which there is no fact because only files outside the build import them.
func (x *excerpt) readOtherBuilds() {
	inBuild := map[string]bool{}
	for _, imported := range x.pass.Pkg.Imports() {
		inBuild[imported.Path()] = true
	}
	for i := 1; i < len(x.packages); i++ { // the list grows
		pkg := x.packages[i]
		isPassed := func(entry config.Rule) bool { return rules.PassesThrough(&entry, rules.NodeOf(pkg)) }
		if pkg.Own && !pkg.Excluded && !inBuild[pkg.Path] && slices.ContainsFunc(x.settings.Config.Rules, isPassed) {
			x.around.Read(pkg, nil)
			pkg.Files = slices.DeleteFunc(pkg.Files, func(f load.File) bool { return f.Kind != load.Source })
			x.link(pkg)
		}
	}
}

// addFacts gives each package a file for each import that a fact tells of.
func (x *excerpt) addFacts() {
	leavesProject := slices.ContainsFunc(x.settings.Config.Rules, func(entry config.Rule) bool { return entry.Transitive })
	facts := newImportSet()
	facts.addFacts(x.pass)
	for _, imp := range facts.Imports {
		pkg := x.locate(facts.Packages[imp.From])
		if x.isRead[pkg] || pkg.Excluded || !pkg.Own && !leavesProject {
			continue
		}
		var f load.File
		spec := header.Import{Path: facts.Packages[imp.To]}
		if imp.Place != nil && pkg.Dir != "" {
			f.Path = filepath.Join(pkg.Dir, imp.Place.File)
			spec.Line = imp.Place.Line
			spec.Column = imp.Place.Column
		}
		f.Imports = []load.Import{{Import: spec, Package: x.locate(spec.Path)}}
		pkg.Files = append(pkg.Files, f)
	}
}
