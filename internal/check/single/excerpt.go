package single

import (
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/header"
)

// An excerpt is the part of a project that one package sees under one config:
// itself, its imports, and the chains that start with them.
type excerpt struct {
	*rules.Pass
	around   load.Surroundings // with the root that the config has
	pass     *analysis.Pass
	packages []*load.Package
	byPath   map[string]*load.Package
	isRead   map[*load.Package]bool // its files are those on disk, not those of a fact
}

// newPass returns the pass of a config, or with nil that of the rules that are always on.
func (p *variant) newPass(tree *config.Tree, c *config.Config) *rules.Pass {
	x := &excerpt{
		Pass: &rules.Pass{Config: c, Tree: tree}, around: *p.around, pass: p.pass,
		byPath: map[string]*load.Package{}, isRead: map[*load.Package]bool{},
	}
	if c != nil {
		x.around.Root = tree.RootOf(c)
	}
	own := new(*p.around.Package)
	x.add(own)
	own.InScope = !own.Excluded
	own.Files = slices.Clone(own.Files)
	for i, f := range own.Files {
		own.Files[i].Imports = nil
		if own.InScope && c != nil && judgesImports(c) {
			own.Files[i].Imports = slices.Clone(f.Imports)
		}
	}
	x.link(own)
	if c != nil && own.InScope && slices.ContainsFunc(c.Rules, rules.FollowsChains) {
		x.readWithoutFacts()
		x.addFacts()
	}
	project := x.around.Project(x.packages)
	x.Code = rules.NewCode(project, rules.Graphs(project).Imports(), false)
	x.Single = &rules.Single{Pass: p.pass, Source: own, Compiled: p.compiled, Position: p.position, Locate: x.around.Locate}
	return x.Pass
}

func judgesImports(c *config.Config) bool {
	return slices.ContainsFunc(c.Rules, func(entry config.Rule) bool { return rules.Of(entry.Kind).Imports != nil })
}

func (x *excerpt) add(pkg *load.Package) {
	pkg.Excluded = pkg.Own && isExcluded(x.Tree, x.Config, pkg)
	x.byPath[pkg.Path] = pkg
	x.packages = append(x.packages, pkg)
}

func isExcluded(tree *config.Tree, judge *config.Config, pkg *load.Package) bool {
	one, all := tree.Excludes(judge)(pkg.Dir, pkg.Path)
	return one || all
}

func (x *excerpt) locate(path string) *load.Package {
	if x.byPath[path] == nil {
		x.add(x.around.Locate(path))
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

// readWithoutFacts reads the project's packages that a chain goes through, but that
// have no fact for it. Either only files outside the build import them, or the
// config does not hold them, so that they know nothing of its rules.
func (x *excerpt) readWithoutFacts() {
	inBuild := map[string]bool{}
	for _, imported := range x.pass.Pkg.Imports() {
		inBuild[imported.Path()] = true
	}
	for i := 1; i < len(x.packages); i++ { // the list grows
		pkg := x.packages[i]
		isPassed := func(entry config.Rule) bool { return rules.PassesThrough(&entry, rules.NodeOf(pkg)) }
		hasFact := inBuild[pkg.Path] && x.Tree.Holds(x.Config, pkg.Dir)
		if pkg.Own && !pkg.Excluded && !hasFact && slices.ContainsFunc(x.Config.Rules, isPassed) {
			x.around.Read(pkg, nil)
			pkg.Files = slices.DeleteFunc(pkg.Files, func(f load.File) bool { return f.Kind != load.Source })
			x.link(pkg)
		}
	}
}

// addFacts gives each package a file for each import that a fact tells of.
func (x *excerpt) addFacts() {
	leavesProject := slices.ContainsFunc(x.Config.Rules, func(entry config.Rule) bool { return entry.Transitive })
	facts := newImportSet()
	facts.addFacts(x.pass)
	for _, imp := range facts.Imports {
		pkg := x.locate(facts.Packages[imp.From])
		if x.isRead[pkg] || pkg.Excluded || !pkg.Own && !leavesProject {
			continue
		}
		var f load.File
		spec := header.Import{Path: facts.Packages[imp.To]}
		if imp.Place.File != "" && pkg.Dir != "" {
			f.Path = filepath.Join(pkg.Dir, imp.Place.File)
			f.Generated = imp.Place.Generated
			spec.Line = imp.Place.Line
			spec.Column = imp.Place.Column
		}
		if spec.Path == selector.Cgo.Package {
			f.Cgo = &spec
		} else {
			f.Imports = []load.Import{{Import: spec, Package: x.locate(spec.Path)}}
		}
		pkg.Files = append(pkg.Files, f)
	}
}
