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
	// The parser's own resolution of names is enough to tell a package from a
	// local variable of the same name.
	syntax, err := parser.ParseFile(fset, path, src, parser.AllErrors)
	f := &File{Qualified: map[string][]Use{}, syntax: syntax, whole: err == nil}
	use := func(id *ast.Ident) Use {
		at := fset.PositionFor(id.Pos(), false)
		return Use{id.Name, at.Line, at.Column}
	}
	ast.Inspect(syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			if x, ok := n.X.(*ast.Ident); ok && x.Obj == nil {
				f.Qualified[x.Name] = append(f.Qualified[x.Name], use(n.Sel))
			}
		case *ast.CompositeLit:
			// The parser cannot tell a map's keys from a struct's fields.
			if _, isMap := n.Type.(*ast.MapType); isMap {
				for _, key := range keys(n) {
					if key.Obj == nil {
						f.Free = append(f.Free, use(key))
					}
				}
			}
		}
		return true
	})
	for _, id := range syntax.Unresolved {
		f.Free = append(f.Free, use(id))
	}
	f.Declared = declaredNames(syntax)
	return f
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

func declaredNames(file *ast.File) []string {
	var names []string
	add := func(ids ...*ast.Ident) {
		for _, id := range ids {
			if id.Name != "_" && id.Name != "init" {
				names = append(names, id.Name)
			}
		}
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				add(decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					add(spec.Name)
				case *ast.ValueSpec:
					add(spec.Names...)
				}
			}
		}
	}
	return names
}
