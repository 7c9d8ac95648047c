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
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/typecheck/cgo"
	"github.com/unknot-dev/unknot/internal/typecheck/outline"
)

// parse reads the whole of a package, or only its outline. With a fault, it
// returns as much as it could read. Without a file set, an outline's positions are wrong.
func (l *listing) parse(ctx context.Context, fset *token.FileSet, meta *packages.Package, whole bool) (*Package, *fault) {
	p := &Package{Source: l.describe(meta), listing: l, meta: meta, fset: cmp.Or(fset, token.NewFileSet()), whole: whole}
	return p, firstFault(l.listFault(meta), p.parseFiles(ctx, fset != nil))
}

// buffers holds the space for source text, which the parser does not keep.
var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// parseFiles sets p.Files, and returns the first fault.
func (p *Package) parseFiles(ctx context.Context, keepLines bool) (first *fault) {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	for _, name := range p.meta.GoFiles {
		src, err := p.listing.project.Files().ReadInto(buffer, name)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			first = cmp.Or(first, readFault(p.meta, name, nil, err))
			continue
		}
		if !p.whole {
			src = outline.Strip(src, keepLines)
		}
		file, err := parser.ParseFile(p.fset, name, src, parser.SkipObjectResolution)
		if err != nil {
			first = cmp.Or(first, p.listing.blameVersion(readFault(p.meta, name, p.fset.File(file.FileStart), err)))
		}
		p.Files = append(p.Files, file)
	}
	if !p.whole {
		outline.Prune(p.Files, p.meta.Imports)
	}
	return first
}

// importPaths returns the paths that p's files import, sorted.
func (p *Package) importPaths() []string {
	var paths []string
	for _, file := range p.Files {
		for _, spec := range file.Imports {
			paths = append(paths, outline.ImportPath(spec))
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// needs returns the packages that p's files import.
func (p *Package) needs() (needs []*packages.Package, f *fault) {
	for _, path := range p.importPaths() {
		if imported := p.meta.Imports[path]; imported != nil {
			needs = append(needs, imported)
		} else if path != "C" { // go/packages drops the import that closes a cycle
			f = cmp.Or(f, p.listing.cycleFault(p.meta, []string{p.meta.PkgPath, path}))
		}
	}
	return needs, f
}

// An importer finds the types of the packages that p needs.
type importer struct {
	p     *Package
	types []*types.Package // nil for one that has none
}

func (imp importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	meta := imp.p.meta.Imports[path]
	for _, pkg := range imp.types {
		if meta != nil && pkg != nil && pkg.Path() == meta.PkgPath {
			return pkg, nil
		}
	}
	return nil, errors.New("not found")
}

// check fills in p.Types. It also fills in p.Info if p is whole, and drops
// p.Files if not.
func (p *Package) check(imported []*types.Package) *fault {
	code, errs := p.checkGoPart(imported)
	p.Files = nil
	p.Types = code.Types
	if p.whole {
		p.Files = code.Files
		p.Info = code.Info
	}
	if len(errs) == 0 {
		return nil
	}
	first := slices.MinFunc(errs, func(a, b types.Error) int { return cmp.Compare(a.Pos, b.Pos) })
	f := &fault{culprit: p.meta, position: p.Position(first.Pos), cause: oneLine(first.Msg)}
	if len(errs) > 1 {
		f.cause += fmt.Sprintf(" (and %d more)", len(errs)-1)
	}
	return p.listing.blameVersion(f)
}

// checkGoPart checks p, and returns the errors that are not for want of C.
func (p *Package) checkGoPart(imported []*types.Package) (*cgo.Code, []types.Error) {
	withInfo := func(files []*ast.File) *cgo.Code { return p.runChecker(files, imported, newInfo(files)) }
	if !slices.ContainsFunc(p.Files, cgo.ImportsC) {
		if !p.whole {
			if code := p.runChecker(p.Files, imported, nil); len(code.Errors) == 0 {
				return code, nil
			}
		}
		if code := withInfo(p.Files); !code.ImportsUnknowns() {
			return code, code.Errors
		}
	}
	code := cgo.Check(p.fset, p.Files, p.listing.project.Env().GOOS, withInfo)
	if p.whole {
		p.mend = code.Mend
	}
	return code, code.OwnErrors()
}

func (p *Package) runChecker(files []*ast.File, imported []*types.Package, info *types.Info) *cgo.Code {
	code := &cgo.Code{Files: files, Types: types.NewPackage(p.meta.PkgPath, p.meta.Name), Info: info}
	config := types.Config{
		Importer:         importer{p, imported},
		IgnoreFuncBodies: !p.whole,
		FakeImportC:      true,
		Sizes:            cgo.Sizes{Sizes: p.listing.sizes()},
		Error: func(err error) {
			// An error that starts with a tab continues the one before.
			if e, ok := errors.AsType[types.Error](err); ok && !strings.HasPrefix(e.Msg, "\t") {
				code.Errors = append(code.Errors, e)
			}
		},
	}
	if m := p.meta.Module; p.whole && m != nil && m.GoVersion != "" && !tooNew("go"+m.GoVersion) {
		config.GoVersion = "go" + m.GoVersion
	}
	_ = types.NewChecker(&config, p.fset, code.Types, info).Files(files) // code has every error
	return code
}

func (l *listing) sizes() types.Sizes { return types.SizesFor("gc", l.project.Env().GOARCH) }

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
