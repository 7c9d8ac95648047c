package single

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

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

	folders     map[string]string // see [excerpt.folderOf]
	isPublished map[string]bool   // by path: the build has another version of the package
}

// newPass returns the pass of a config, or with nil that of the rules that are always on.
func (p *variant) newPass(tree *config.Tree, c *config.Config) *rules.Pass {
	x := &excerpt{
		Pass: &rules.Pass{Config: c, Tree: tree}, around: *p.around, pass: p.pass,
		byPath: map[string]*load.Package{}, isRead: map[*load.Package]bool{},
		folders: map[string]string{}, isPublished: map[string]bool{},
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
	x.Single = &rules.Single{Pass: p.pass, Source: own, Compiled: p.compiled, Position: p.position, Locate: x.find}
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
		x.add(x.find(path))
	}
	return x.byPath[path]
}

// find returns the package that an import names, not yet read.
func (x *excerpt) find(path string) *load.Package {
	pkg := x.around.Locate(path)
	if pkg.Dir != "" || pkg.Standard || x.around.Files().IsFile(filepath.Join(x.around.Root, "go.work")) {
		return pkg
	}
	// Without a workspace, a module of the project may be built with a published
	// version of another. The rules judge the copy in the project.
	var holder string
	for _, required := range x.around.Package.Module.Requires {
		if strings.HasPrefix(path+"/", required.Path+"/") && len(required.Path) > len(holder) {
			holder = required.Path
		}
	}
	if dir := x.folderOf(holder); dir != "" {
		copied := &load.Package{ID: path, Path: path, Dir: filepath.Join(dir, path[len(holder):]), Own: true}
		if x.around.Files().IsDir(copied.Dir) {
			x.isPublished[path] = true
			return copied
		}
	}
	return pkg
}

// folderOf returns the folder of the project that has a module, or "". That of a
// published module is named after the end of its path, with or without the major version.
func (x *excerpt) folderOf(modulePath string) string {
	if dir, ok := x.folders[modulePath]; ok || modulePath == "" {
		return dir
	}
	x.folders[modulePath] = ""
	unversioned, _, _ := module.SplitPathVersion(modulePath)
	for _, end := range slices.Compact([]string{modulePath, unversioned}) {
		for more := true; more; {
			_, end, more = strings.Cut(end, "/")
			dir := filepath.Join(x.around.Root, end)
			gomod, _ := x.around.Files().ReadFile(filepath.Join(dir, "go.mod"))
			if modfile.ModulePath(gomod) != modulePath || !x.around.Walks(dir) {
				continue
			}
			if _, isExcluded := x.Tree.Excludes(x.Config)(dir, modulePath); !isExcluded {
				x.folders[modulePath] = dir
			}
			return x.folders[modulePath]
		}
	}
	return ""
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
// have no fact for it. Only files outside the build import them, or the build has
// a published version, or the config does not hold them and they know nothing of it.
func (x *excerpt) readWithoutFacts() {
	inBuild := map[string]bool{}
	for _, imported := range x.pass.Pkg.Imports() {
		inBuild[imported.Path()] = true
	}
	for i := 1; i < len(x.packages); i++ { // the list grows
		pkg := x.packages[i]
		isPassed := func(entry config.Rule) bool { return rules.PassesThrough(&entry, rules.NodeOf(pkg)) }
		hasFact := inBuild[pkg.Path] && !x.isPublished[pkg.Path] && x.Tree.Holds(x.Config, pkg.Dir)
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
	add := func(imp placedImport) {
		pkg := x.locate(facts.Packages[imp.From])
		if x.isRead[pkg] || pkg.Excluded || !pkg.Own && !leavesProject {
			return
		}
		f := load.File{Generated: imp.Generated}
		if imp.File != "" && pkg.Dir != "" {
			f.Path = filepath.Join(pkg.Dir, imp.File)
		}
		spec := header.Import{Path: facts.Packages[imp.To], Line: imp.Line, Column: imp.Column}
		if spec.Path == selector.Cgo.Package {
			f.Cgo = &spec
		} else {
			f.Imports = []load.Import{{Import: spec, Package: x.locate(spec.Path)}}
		}
		pkg.Files = append(pkg.Files, f)
	}
	for _, imp := range facts.Placed {
		add(imp)
	}
	for ends := range slices.Chunk(facts.Ends, 2) {
		add(placedImport{From: ends[0], To: ends[1]})
	}
}
