// Package symbols finds the names that a Go file declares and uses, from its
// syntax alone. It therefore works on code that does not compile, as no code
// with an import cycle does.
package symbols

import (
	"go/ast"
	"go/parser"
	"go/token"

	"github.com/unknot-dev/unknot/internal/source"
)

// A Use is a name at a place in a file.
type Use struct {
	Name         string
	Line, Column int
}

// A File holds the names of one file, as far as it could be parsed.
type File struct {
	// Qualified maps x to each Name in x.Name, where the file does not declare x.
	Qualified map[string][]Use

	// Free are the names that the file uses but does not declare: those of its
	// package's other files, of dot imports, and of the universe.
	Free []Use

	// Declared are the names that the file declares at package level.
	Declared []string

	syntax *ast.File
	whole  bool // no syntax error
}

// Read parses the file at path. What cannot be parsed has no names. Nor has a
// file that cannot be read, which the snapshot notes as lost.
func Read(files *source.Snapshot, path string) *File {
	src, err := files.ReadFile(path)
	if err != nil {
		return &File{syntax: &ast.File{Name: &ast.Ident{}}}
	}
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, path, src, parser.AllErrors|parser.SkipObjectResolution)
	declared := &scopes{spans: map[string][]span{}, binders: map[*ast.Ident]bool{}}
	var mentions []*ast.Ident
	selected := map[*ast.Ident]*ast.Ident{} // x to Name in x.Name
	ast.PreorderStack(syntax, nil, func(n ast.Node, stack []ast.Node) bool {
		declared.note(n, stack)
		if id, ok := n.(*ast.Ident); ok && isInScope(id, stack) && !declared.isLocal(id) {
			mentions = append(mentions, id)
			if selector, ok := stack[len(stack)-1].(*ast.SelectorExpr); ok {
				selected[id] = selector.Sel
			}
		}
		return true
	})

	f := &File{Qualified: map[string][]Use{}, Declared: declared.topLevel, syntax: syntax, whole: err == nil}
	use := func(id *ast.Ident) Use {
		at := fset.PositionFor(id.Pos(), false)
		return Use{id.Name, at.Line, at.Column}
	}
	isTopLevel := map[string]bool{}
	for _, name := range f.Declared {
		isTopLevel[name] = true
	}
	for _, id := range mentions {
		if !isTopLevel[id.Name] {
			f.Free = append(f.Free, use(id))
			if name := selected[id]; name != nil {
				f.Qualified[id.Name] = append(f.Qualified[id.Name], use(name))
			}
		}
	}
	return f
}

// isInScope reports whether an identifier is looked up in the scopes around it,
// unlike a field or a label. The stack holds the nodes around it.
func isInScope(id *ast.Ident, stack []ast.Node) bool {
	switch parent := stack[len(stack)-1].(type) {
	case *ast.File, *ast.ImportSpec, *ast.LabeledStmt, *ast.BranchStmt:
		return false
	case *ast.SelectorExpr:
		return id == parent.X
	case *ast.Field:
		return id == parent.Type
	case *ast.KeyValueExpr:
		// Without types, a key is taken for a field unless the literal says "map".
		lit, ok := stack[len(stack)-2].(*ast.CompositeLit)
		if ok && id == parent.Key {
			_, ok = lit.Type.(*ast.MapType)
		}
		return ok
	}
	return true
}

// keys returns the keys of a composite literal that are plain names.
func keys(lit *ast.CompositeLit) []*ast.Ident {
	var names []*ast.Ident
	for _, element := range lit.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			if key, ok := pair.Key.(*ast.Ident); ok {
				names = append(names, key)
			}
		}
	}
	return names
}
