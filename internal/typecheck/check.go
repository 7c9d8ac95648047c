package typecheck

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A checker parses and type-checks single packages.
type checker struct {
	*listing
	read func(buffer *bytes.Buffer, name string) ([]byte, error)

	withoutC bool // leave what comes from C without a type
}

func newChecker(l *listing) *checker {
	return &checker{listing: l, read: l.project.Files().ReadInto}
}

// parse reads the whole of a package, or only its outline. With a fault, it
// returns as much as it could read.
func (c *checker) parse(ctx context.Context, fset *token.FileSet, meta *packages.Package, whole bool) (*Package, *fault) {
	p := &Package{Source: c.describe(meta), listing: c.listing, meta: meta, fset: fset, imports: meta.Imports}
	if f := cmp.Or(c.listFault(meta), c.parseFiles(ctx, p, meta, meta.GoFiles, whole)); f != nil {
		return p, f
	}
	if c.withoutC || !slices.Contains(p.importPaths(), "C") {
		return p, nil
	}
	compiled, err := c.runCgo(ctx, meta)
	if err != nil {
		return nil, &fault{culprit: meta, cause: err.Error()}
	}
	p.imports, p.fromCgo = compiled.Imports, true
	return p, c.parseFiles(ctx, p, compiled, compiled.CompiledGoFiles, whole)
}

// buffers holds the space for source text, which the parser does not keep.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (c *checker) parseFiles(ctx context.Context, p *Package, meta *packages.Package, names []string, whole bool) *fault {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	p.Files = nil
	var first *fault
	for _, name := range names {
		src, err := c.read(buffer, name)
		if err = errors.Join(ctx.Err(), err); err != nil {
			first = cmp.Or(first, readFault(p.meta, name, nil, err))
			continue
		}
		if !whole {
			src = strip(src)
		}
		file, err := parser.ParseFile(p.fset, name, src, parser.SkipObjectResolution)
		if err != nil {
			first = cmp.Or(first, c.blameVersion(readFault(p.meta, name, p.fset.File(file.FileStart), err)))
		}
		p.Files = append(p.Files, file)
	}
	if !whole {
		prune(meta, p.Files)
	}
	return first
}

// importPaths returns the paths that p's files import, sorted.
func (p *Package) importPaths() []string {
	var paths []string
	for _, file := range p.Files {
		for _, spec := range file.Imports {
			paths = append(paths, importPath(spec))
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// needs returns the packages that p's files import.
func (p *Package) needs() (needs []*packages.Package, f *fault) {
	for _, path := range p.importPaths() {
		if imported := p.imports[path]; imported != nil {
			needs = append(needs, imported)
		} else if path != "C" { // go/packages drops the import that closes a cycle
			f = cmp.Or(f, p.listing.cycleFault(p.meta, []string{p.meta.PkgPath, path}))
		}
	}
	return needs, f
}

type importer map[string]*types.Package

func (m importer) Import(path string) (*types.Package, error) {
	if p := m[path]; p != nil {
		return p, nil
	}
	return nil, errors.New("not found")
}

// check fills in p.Types, and p.Info if p is whole. The imported packages
// are in the order of p.needs.
func (c *checker) check(p *Package, imported []*types.Package, whole bool) *fault {
	byPath := make(importer)
	for _, path := range p.importPaths() {
		if p.imports[path] != nil {
			byPath[path] = imported[0]
			imported = imported[1:]
		}
	}
	var errs []types.Error
	config := types.Config{
		Importer:         byPath,
		IgnoreFuncBodies: !whole,
		FakeImportC:      c.withoutC,
		Sizes:            c.sizes(),
		Error: func(err error) {
			// An error that starts with a tab continues the one before.
			var e types.Error
			if errors.As(err, &e) && e.Msg != "" && e.Msg[0] != '\t' {
				errs = append(errs, e)
			}
		},
	}
	if whole {
		p.Info = newInfo(p.Files)
		if m := p.meta.Module; m != nil && m.GoVersion != "" && !tooNew("go"+m.GoVersion) {
			config.GoVersion = "go" + m.GoVersion
		}
	}
	p.Types = types.NewPackage(p.meta.PkgPath, p.meta.Name)
	err := types.NewChecker(&config, p.fset, p.Types, p.Info).Files(p.Files)
	usesC := slices.Contains(p.importPaths(), "C")
	if !whole {
		p.Files = nil
	}
	if err == nil || usesC { // the errors may follow from what C declares
		return nil
	}
	f := &fault{culprit: p.meta, cause: oneLine(err.Error())}
	if len(errs) > 0 {
		first := slices.MinFunc(errs, func(a, b types.Error) int { return int(a.Pos - b.Pos) })
		f.position, f.cause = p.Position(first.Pos), oneLine(first.Msg)
	}
	if len(errs) > 1 {
		f.cause += fmt.Sprintf(" (and %d more)", len(errs)-1)
	}
	return c.blameVersion(f)
}

func (l *listing) sizes() types.Sizes { return types.SizesFor("gc", l.build.Arch) }

// newInfo sizes the two large maps by the length of the source, which saves
// most of the cost of growing them.
func newInfo(files []*ast.File) *types.Info {
	size := 0
	for _, file := range files {
		size += int(file.FileEnd - file.FileStart)
	}
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/16),
		Uses:         make(map[*ast.Ident]types.Object, size/32),
		Defs:         make(map[*ast.Ident]types.Object),
		Implicits:    make(map[ast.Node]types.Object),
		Instances:    make(map[*ast.Ident]types.Instance),
		Scopes:       make(map[ast.Node]*types.Scope),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection),
		FileVersions: make(map[*ast.File]string),
	}
}
