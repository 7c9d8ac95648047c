package testmove

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ast/inspector"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A rewriter collects the edits that let declarations work outside the package.
type rewriter struct {
	*move
	file      *lenient.File
	qualifier string
	edits     []patch.Edit
	imports   []goedit.Import
	qualified []token.Pos // where the qualifier is used
	handled   map[ast.Node]bool
	aliases   map[*ast.ImportSpec]string // for imports whose names the external tests declare
}

// rewriteAll uses the package's name as the qualifier, unless something hides it.
func (m *move) rewriteAll(file *lenient.File, decls []*decl) (*rewriter, error) {
	self := slices.IndexFunc(file.Syntax.Imports, func(spec *ast.ImportSpec) bool {
		return importOf(spec) == goedit.Import{Path: m.pkg.Path}
	})
	qualifier := m.pkg.Name
	for n := 1; ; n++ {
		r := &rewriter{move: m, file: file, qualifier: qualifier, handled: map[ast.Node]bool{}, aliases: map[*ast.ImportSpec]string{}}
		if err := r.rewrite(decls); err != nil {
			return nil, err
		}
		isImported := self >= 0 && n == 1
		namesOtherImport := slices.Contains(qualifiersOf(file), qualifier) && !isImported || r.isAlias(qualifier)
		isTaken := m.external[qualifier] || namesOtherImport || r.isShadowed()
		switch {
		case len(r.qualified) == 0, isImported && !isTaken:
		case isTaken:
			qualifier = strings.TrimSuffix(m.pkg.Name+"pkg"+strconv.Itoa(n), "1")
			continue
		case qualifier == path.Base(m.pkg.Path):
			r.imports = []goedit.Import{{Path: m.pkg.Path}}
		default:
			r.imports = []goedit.Import{{Name: qualifier, Path: m.pkg.Path}}
		}
		return r, nil
	}
}

// isShadowed reports whether a local name hides the qualifier where it is used.
func (r *rewriter) isShadowed() bool {
	for id, object := range r.file.Info.Defs {
		if id.Name != r.qualifier || object == nil || object.Parent() == nil || r.isTopLevel(object) {
			continue
		}
		for _, pos := range r.qualified {
			if _, visible := object.Parent().LookupParent(id.Name, pos); visible == object && object.Parent().Contains(pos) {
				return true
			}
		}
	}
	return false
}

func (r *rewriter) rewrite(decls []*decl) error {
	root := inspector.New([]*ast.File{r.file.Syntax}).Root()
	for _, d := range decls {
		if r.isPinned(d) {
			return refactor.Refuse("%s: a method of %s cannot leave its package", r.place(d.node), d.receiver)
		}
		top, _ := root.FindNode(d.node)
		var err error
		top.Inspect(nil, func(c inspector.Cursor) bool {
			if err != nil || r.handled[c.Node()] {
				return false
			}
			switch node := c.Node().(type) {
			case *ast.CompositeLit:
				err = r.literal(c, node)
			case *ast.SelectorExpr:
				if spec := qualifyingImport(r.file, node); spec != nil {
					r.requalify(spec, node)
					return false
				}
				err = r.selector(c, node)
			case *ast.Ident:
				r.name(c, node)
			}
			return true
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// requalify gives an import another name, if the external tests declare the one that it has.
func (r *rewriter) requalify(spec *ast.ImportSpec, use *ast.SelectorExpr) {
	name := r.file.Info.PkgNameOf(spec).Name()
	if !r.external[name] {
		return
	}
	if r.aliases[spec] == "" {
		alias := numbered(name+"pkg", "", func(fresh string) bool { return r.external[fresh] || spells(r.file, fresh) })
		r.aliases[spec] = alias
		r.edit(spec.Pos(), spec.Path.Pos(), alias+" ")
	}
	r.replace(use.X, r.aliases[spec])
}

func (r *rewriter) isAlias(name string) bool {
	return slices.Contains(slices.Collect(maps.Values(r.aliases)), name)
}

// name rewrites the use of a top-level name, or of a field that embeds one.
func (r *rewriter) name(c inspector.Cursor, id *ast.Ident) {
	object := cmp.Or(r.file.Info.Uses[id], r.file.Info.Defs[id])
	if object == nil || object.Pkg() == nil {
		return
	}
	hasMoved := r.moved[r.declAt(object.Pos())]
	if field, ok := object.(*types.Var); ok && field.Embedded() && hasMoved {
		if embedded := r.file.Types.Scope().Lookup(id.Name); embedded != nil && !embedded.Exported() && !r.moved[r.declAt(embedded.Pos())] {
			r.replace(id, r.exportName(r.file, embedded, false))
			return
		}
	} else if !r.isTopLevel(object) {
		return
	}
	switch {
	case hasMoved:
		if fresh := r.renamed[id.Name]; fresh != "" {
			r.replace(id, fresh)
		}
	case object.Exported():
		r.replace(id, r.qualify(id, id.Name))
	case r.mayChange(object):
		r.dereference(c, object.Type())
		r.replace(id, r.qualify(id, r.exportName(r.file, object, true)))
	default:
		r.replace(id, r.qualify(id, r.exportName(r.file, object, false)))
	}
}

func (r *rewriter) qualify(at ast.Node, name string) string {
	r.qualified = append(r.qualified, at.Pos())
	return r.qualifier + "." + name
}

func (r *rewriter) edit(from, to token.Pos, text string) {
	r.edits = append(r.edits, patch.Edit{Start: r.file.Offset(from), End: r.file.Offset(to), Text: text})
}

func (r *rewriter) replace(node ast.Node, text string) { r.edit(node.Pos(), node.End(), text) }
