package lenient

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/internal/load"
)

// A cluster is the outcome of one run of go/types.
type cluster struct {
	packages []*types.Package // of each member
	info     *types.Info      // nil if no member is whole
	errors   []types.Error
}

// An importer holds what the imports of a cluster lead to, by the path as it
// is written.
type importer map[string]imported

type imported struct {
	pkg  *types.Package // nil if there is none
	name string         // then: the likely name
	err  error          // then: why
}

func (m importer) Import(path string) (*types.Package, error) {
	found, ok := m[path]
	switch {
	case !ok:
		return nil, errors.New("only function bodies use it")
	case found.pkg == nil:
		return types.NewPackage(path, found.name), found.err
	}
	return found.pkg, nil
}

// check checks the target's clusters, and gathers its files.
func (t *target) check() {
	checked := map[*member]*types.Package{}
	for _, members := range t.clusters {
		if t.ctx.Err() != nil {
			return
		}
		slices.SortFunc(members, func(a, b *member) int { return strings.Compare(a.pkg.ID, b.pkg.ID) })
		result := t.checkOnce(members, t.importsOf(members, checked))
		for i, m := range members {
			checked[m] = result.packages[i]
			if m.whole {
				t.addFiles(m, result.packages[i], result)
			}
		}
	}
}

// importsOf returns what the members import from outside their cluster.
func (t *target) importsOf(members []*member, checked map[*member]*types.Package) importer {
	imports := importer{}
	for _, m := range members {
		for _, spec := range m.imports {
			found := imported{name: spec.Package.Qualifier()}
			switch next := t.memberFor(spec.Package); {
			case next == nil:
				found.pkg, found.err = t.outside.Import(spec.Package.Path)
				if found.err != nil {
					t.unavailable = append(t.unavailable, spec.Package.Path)
				}
			case slices.Contains(members, next):
				continue
			case len(next.files) == 0:
				found.err = errors.New("build constraints exclude all its files")
			default:
				found.pkg = checked[next]
			}
			imports[spec.Path] = found
		}
	}
	return imports
}

// checkOnce checks a cluster, unless one with the same inputs has been checked.
func (t *target) checkOnce(members []*member, imports importer) *cluster {
	var key strings.Builder
	fmt.Fprint(&key, t.outside.Sizes())
	for _, m := range members {
		fmt.Fprintln(&key, m.pkg.Path, m.whole, m.external)
		for _, file := range m.files {
			fmt.Fprintln(&key, file.Syntax.FileStart, file.isWhole)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(imports)) {
		fmt.Fprintf(&key, "%s %p\n", path, imports[path].pkg)
	}
	t.mu.Lock()
	get := t.Checker.clusters[key.String()]
	if get == nil {
		get = sync.OnceValue(func() *cluster {
			if len(members) > 1 || members[0].importsItself() {
				return t.checkMerged(members, imports)
			}
			return t.checkAlone(members[0], imports)
		})
		t.Checker.clusters[key.String()] = get
	}
	t.mu.Unlock()
	return get()
}

func (m *member) importsItself() bool {
	return !m.external && slices.ContainsFunc(m.imports, func(spec load.Import) bool { return spec.Package == m.pkg })
}

func (m *member) newPackage() *types.Package {
	if m.external {
		return types.NewPackage(m.pkg.Path+"_test", m.pkg.Name+"_test")
	}
	return types.NewPackage(m.pkg.Path, m.pkg.Name)
}

// goVersion returns the version of the language that the member is written in.
func (m *member) goVersion() string {
	if m.pkg.Module == nil || !version.IsValid("go"+m.pkg.Module.GoVersion) {
		return ""
	}
	return "go" + m.pkg.Module.GoVersion
}

func (t *target) checkAlone(m *member, imports importer) *cluster {
	result := &cluster{packages: []*types.Package{m.newPackage()}}
	if m.whole {
		result.info = newInfo()
	}
	var files []*ast.File
	for _, file := range m.files {
		if file.isWhole {
			files = append(files, file.Syntax)
		} else {
			files = append(files, withoutBodies(file.Syntax))
		}
	}
	config := types.Config{Importer: imports, IgnoreFuncBodies: !m.whole, GoVersion: m.goVersion()}
	result.errors = t.runTypes(config, result.packages[0], files, result.info)
	return result
}

func newInfo() *types.Info {
	return &types.Info{
		Types:     map[ast.Expr]types.TypeAndValue{},
		Defs:      map[*ast.Ident]types.Object{},
		Uses:      map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{},
		Instances: map[*ast.Ident]types.Instance{},
		Scopes:    map[ast.Node]*types.Scope{},
	}
}

// runTypes runs go/types to the end, and returns every error.
func (t *target) runTypes(config types.Config, pkg *types.Package, files []*ast.File, info *types.Info) []types.Error {
	var found []types.Error
	config.FakeImportC = true
	config.Sizes = t.outside.Sizes()
	config.Error = func(err error) {
		// An error that starts with a tab continues the one before.
		if e, ok := errors.AsType[types.Error](err); ok && !strings.HasPrefix(e.Msg, "\t") {
			found = append(found, e)
		}
	}
	_ = types.NewChecker(&config, t.fset, pkg, info).Files(files) // the first of those found
	return found
}

func (t *target) addFiles(m *member, pkg *types.Package, result *cluster) {
	hasTests := slices.ContainsFunc(m.files, func(f memberFile) bool { return f.kind == load.Test })
	for _, source := range m.files {
		if !source.isWhole {
			continue
		}
		file := &File{Source: source.Source, Package: m.pkg, Kind: source.kind, Types: pkg, Info: result.info}
		file.Errors = slices.Clone(source.SyntaxErrors)
		for _, e := range result.errors {
			if source.holds(e.Pos) {
				file.Errors = append(file.Errors, Error{t.Position(e.Pos), e.Msg})
			}
		}
		if hasTests && file.Kind == load.Source {
			file.Errors = append(file.Errors, t.usesOfTests(file)...)
		}
		t.files = append(t.files, file)
	}
}

func (s *Source) holds(pos token.Pos) bool {
	return s.Syntax.FileStart <= pos && pos <= s.Syntax.FileEnd
}

// usesOfTests finds the names that a file would lack without its package's
// tests. That saves checking the package a second time.
func (t *target) usesOfTests(file *File) []Error {
	var found []Error
	for node := range ast.Preorder(file.Syntax) {
		id, ok := node.(*ast.Ident)
		if !ok {
			continue
		}
		object := file.Info.Uses[id]
		if object == nil || object.Pkg() == nil || file.holds(object.Pos()) {
			continue
		}
		if strings.HasSuffix(t.PathOf(object.Pos()), "_test.go") {
			found = append(found, Error{t.Position(id.Pos()), "undefined: " + id.Name + " (only a test declares it)"})
		}
	}
	return found
}
