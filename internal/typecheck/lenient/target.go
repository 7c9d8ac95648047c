package lenient

import (
	"go/ast"
	"maps"
	"slices"
	"sync"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/scc"
)

// A run is one call of [Checker.Check].
type run struct {
	*Checker
	Request
	project  *load.Project
	chosen   map[*load.Package]bool
	together map[string]map[string]bool // see [load.Project.BuiltTogether]
	members  sync.Map                   // memberKey -> func() *member
}

func newRun(c *Checker, project *load.Project, request Request) *run {
	r := &run{Checker: c, Request: request, project: project, together: project.BuiltTogether()}
	r.chosen = map[*load.Package]bool{}
	for _, pkg := range request.Packages {
		r.chosen[pkg] = true
	}
	return r
}

func (r *run) takes(f load.File) bool {
	return r.Build.Holds(f.Constraint) || r.Only[f.Path]
}

// A target is a chosen package, or several that import each other. As for the
// go command, its tests are part of it only while it is the target.
type target struct {
	*run
	packages []*load.Package
	outside  *typecheck.Outlines

	clusters    [][]*member // each after those that it imports
	files       []*File
	unavailable []string
}

func (r *run) targets() []*target {
	imported := func(pkg *load.Package) []*load.Package {
		var list []*load.Package
		for _, f := range pkg.Files {
			if f.Kind == load.Source && r.takes(f) {
				for _, spec := range f.Imports {
					list = append(list, spec.Package)
				}
			}
		}
		return list
	}
	build := r.Build
	if r.HostDependencies {
		build = r.project.Host()
	}
	var targets []*target
	for _, component := range scc.Find(r.Packages, imported) {
		packages := slices.DeleteFunc(component, func(pkg *load.Package) bool { return !r.chosen[pkg] })
		if len(packages) > 0 {
			targets = append(targets, &target{run: r, packages: packages, outside: r.dependencies(build, r.workDir(packages[0]))})
		}
	}
	return targets
}

// workDir returns where the go command must run to find a package's imports.
func (r *run) workDir(pkg *load.Package) string {
	if r.together != nil && pkg.Module != nil && pkg.Module.Own {
		return pkg.Module.Dir
	}
	if batches := r.unedited.Batches(); len(batches) > 0 {
		return batches[0].Dir
	}
	return r.project.Root()
}

// memberFor returns the member that an import of pkg leads to, or nil if the
// package is left to the go command.
func (t *target) memberFor(pkg *load.Package) *member {
	if slices.Contains(t.packages, pkg) {
		return t.member(memberKey{pkg: pkg, whole: true})
	}
	if !pkg.Own || len(pkg.Files) == 0 || pkg.Path == "unsafe" {
		return nil
	}
	main := t.packages[0].Module
	if t.together != nil && main != nil && pkg.Module != nil && pkg.Module != main && !t.together[main.ID][pkg.Module.ID] {
		return nil // the go command takes a published version
	}
	return t.member(memberKey{pkg: pkg})
}

func (t *target) findClusters() {
	var roots []*member
	for _, pkg := range t.packages {
		roots = append(roots, t.memberFor(pkg))
		if t.Tests {
			roots = append(roots, t.member(memberKey{pkg: pkg, whole: true, external: true}))
		}
	}
	t.clusters = scc.Find(roots, func(m *member) []*member {
		var imported []*member
		for _, spec := range m.imports {
			if next := t.memberFor(spec.Package); next != nil {
				imported = append(imported, next)
			}
		}
		return imported
	})
}

// listDependencies has the go command list at once all that will be imported.
func (r *run) listDependencies(targets []*target) {
	paths := map[*typecheck.Outlines][]string{}
	for _, t := range targets {
		for _, m := range slices.Concat(t.clusters...) {
			for _, spec := range m.imports {
				if t.memberFor(spec.Package) == nil {
					paths[t.outside] = append(paths[t.outside], spec.Package.Path)
				}
			}
		}
	}
	for outside, list := range paths {
		_ = outside.List(list...) // a failure comes up again at each import
	}
}

// A member is a package, or its external tests, as one check sees it.
type member struct {
	memberKey
	files   []memberFile
	imports []load.Import // those that the check needs, one for each path
}

type memberFile struct {
	*Source
	kind    load.FileKind
	isWhole bool
}

type memberKey struct {
	pkg      *load.Package
	whole    bool // with function bodies, and with tests if they were asked for
	external bool // package p_test
}

func (r *run) member(key memberKey) *member {
	read, ok := r.members.Load(key)
	if !ok {
		read, _ = r.members.LoadOrStore(key, sync.OnceValue(func() *member { return r.readMember(key) }))
	}
	return read.(func() *member)()
}

func (r *run) readMember(key memberKey) *member {
	m := &member{memberKey: key}
	seen := map[string]bool{}
	for _, f := range key.pkg.Files {
		isWanted := (f.Kind == load.ExternalTest) == key.external && (f.Kind == load.Source || key.whole && r.Tests)
		if !isWanted || !r.takes(f) {
			continue
		}
		file := memberFile{r.Parse(r.project.Files(), f.Path), f.Kind, key.whole && (r.Only == nil || r.Only[f.Path])}
		m.files = append(m.files, file)
		imports := f.Imports
		if !file.isWhole {
			imports = outlineImports(file.Source, imports)
		}
		for _, spec := range imports {
			if !seen[spec.Path] {
				seen[spec.Path] = true
				m.imports = append(m.imports, spec)
			}
		}
	}
	return m
}

// outlineImports drops the imports that only the bodies of functions use.
func outlineImports(file *Source, imports []load.Import) []load.Import {
	// The name may be a wrong guess. Then no body has it, and the import stays.
	return slices.DeleteFunc(slices.Clone(imports), func(spec load.Import) bool { return file.onlyInBodies()[localName(spec)] })
}

func qualifiersOnlyInBodies(file *ast.File) map[string]bool {
	inOutline := map[string]bool{}
	inBodies := map[string]bool{"_": true}
	note := func(node ast.Node, qualifiers map[string]bool) {
		for n := range ast.Preorder(node) {
			if selector, ok := n.(*ast.SelectorExpr); ok {
				if x, ok := selector.X.(*ast.Ident); ok {
					qualifiers[x.Name] = true
				}
			}
		}
	}
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
			note(fn.Type, inOutline)
			note(fn.Body, inBodies)
		} else {
			note(decl, inOutline)
		}
	}
	maps.DeleteFunc(inBodies, func(name string, _ bool) bool { return inOutline[name] })
	return inBodies
}

// withoutBodies returns a file that shares all but its functions with the given one.
func withoutBodies(file *ast.File) *ast.File {
	outline := *file
	outline.Decls = slices.Clone(file.Decls)
	for i, decl := range outline.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok {
			head := *fn
			head.Body = nil
			outline.Decls[i] = &head
		}
	}
	return &outline
}

func localName(spec load.Import) string {
	if spec.Name != "" {
		return spec.Name
	}
	return spec.Package.Qualifier()
}
