package decls

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/unknot-dev/unknot/internal/load"
)

// Use returns what a name refers to in the first build that can tell, or nil.
func (f *File) Use(id *ast.Ident) types.Object {
	for _, check := range f.checks {
		if object := check.Info.Uses[id]; object != nil {
			return object
		}
	}
	return nil
}

// TypeOf returns the type of an expression, which is invalid if it is not known.
func (f *File) TypeOf(e ast.Expr) types.Type {
	for _, check := range f.checks {
		if t := check.Info.TypeOf(e); t != nil && t != types.Typ[types.Invalid] {
			return t
		}
	}
	return types.Typ[types.Invalid]
}

// IsLocal reports whether a name would mean something local at a position.
func (f *File) IsLocal(pos token.Pos, name string) bool {
	top := f.Info.Scopes[f.Syntax]
	if top == nil || top.Innermost(pos) == nil {
		return false
	}
	found, _ := top.Innermost(pos).LookupParent(name, pos)
	return found != nil && found != top && found != top.Parent() && found != types.Universe
}

// An Import is an import spec with what it means.
type Import struct {
	Spec    *ast.ImportSpec
	Path    string // as written
	Name    string // in the file; "_" and "." too
	Package *load.Package
}

// Imports returns the file's imports, without that of "C".
func (f *File) Imports() []Import {
	var imports []Import
	for _, spec := range f.Syntax.Imports {
		path, _ := strconv.Unquote(spec.Path.Value) // a bad one is found in no header
		i := slices.IndexFunc(f.Header.Imports, func(known load.Import) bool { return known.Path == path })
		if i < 0 {
			continue
		}
		pkg := f.Header.Imports[i].Package
		name := pkg.Qualifier()
		if spec.Name != nil {
			name = spec.Name.Name
		} else if object := f.Info.PkgNameOf(spec); object != nil {
			name = object.Name()
		}
		imports = append(imports, Import{spec, path, name, pkg})
	}
	return imports
}

// A refFinder finds the uses in one part.
type refFinder struct {
	*Graph
	*Part
	imports []Import
}

func (g *Graph) findRefs(file *File) {
	imports := file.Imports()
	for _, part := range file.Parts {
		ast.Inspect(part.Syntax(), refFinder{g, part, imports}.visit)
		for _, ref := range part.Refs {
			used := ref.Symbol.Node
			if used != nil && used != part.Node && (len(used.Users) == 0 || used.Users[len(used.Users)-1] != part) {
				used.Users = append(used.Users, part)
			}
		}
	}
}

func (r refFinder) visit(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.SelectorExpr:
		if pkg := r.qualifier(node.X); pkg != nil {
			r.Refs = append(r.Refs, Ref{r.symbolIn(pkg, node.Sel.Name), node.Sel.Pos(), node.Sel, node.X.(*ast.Ident)})
			return false
		}
		ast.Inspect(node.X, r.visit)
		r.addName(node.Sel, true)
		return false
	case *ast.KeyValueExpr:
		if key, ok := node.Key.(*ast.Ident); ok {
			r.addName(key, true)
			ast.Inspect(node.Value, r.visit)
			return false
		}
	case *ast.CompositeLit:
		r.addUnkeyedFields(node)
	case *ast.Ident:
		r.addName(node, false)
	}
	return true
}

// qualifier returns the package that an expression names, or nil.
func (r refFinder) qualifier(e ast.Expr) *load.Package {
	id, ok := e.(*ast.Ident)
	if !ok {
		return nil
	}
	switch r.File.Use(id).(type) {
	case nil, *types.PkgName:
		for _, imported := range r.imports {
			if imported.Name == id.Name {
				return imported.Package
			}
		}
	}
	return nil
}

// symbolIn returns the symbol for a name that a package should declare.
func (r refFinder) symbolIn(pkg *load.Package, name string) *Symbol {
	key := symbolKey{Scope: Scope{Package: pkg}, name: name}
	if r.symbols[key] == nil {
		r.symbols[key] = &Symbol{Scope: key.Scope, Name: name}
	}
	return r.symbols[key]
}

// addName adds the use of a name that has no qualifier.
func (r refFinder) addName(id *ast.Ident, mayBeMember bool) {
	object := r.File.Use(id)
	symbol := r.SymbolOf(object)
	_, isDefinition := r.File.Info.Defs[id]
	switch {
	case symbol != nil:
	case object != nil:
		symbol = r.dotImported(object)
	case mayBeMember:
		r.Unresolved = append(r.Unresolved, id)
	case !isDefinition && r.declared[id.Pos()] == nil:
		// go/types skips some of the code around an error.
		symbol = r.Lookup(r.File.Scope(), id.Name)
	}
	if symbol != nil {
		r.Refs = append(r.Refs, Ref{Symbol: symbol, Pos: id.Pos(), Ident: id})
	}
}

func (r refFinder) dotImported(object types.Object) *Symbol {
	for _, imported := range r.imports {
		if pkg := object.Pkg(); imported.Name == "." && pkg != nil && pkg.Path() == imported.Package.Path && pkg.Scope().Lookup(object.Name()) == object {
			return r.symbolIn(imported.Package, object.Name())
		}
	}
	return nil
}

// addUnkeyedFields adds the fields that a literal such as T{1, 2} sets.
func (r refFinder) addUnkeyedFields(literal *ast.CompositeLit) {
	if len(literal.Elts) == 0 {
		return
	}
	if _, hasKeys := literal.Elts[0].(*ast.KeyValueExpr); hasKeys {
		return
	}
	t := r.File.TypeOf(literal).Underlying()
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem().Underlying()
	}
	if structure, ok := t.(*types.Struct); ok {
		for i := range min(structure.NumFields(), len(literal.Elts)) {
			if symbol := r.SymbolOf(structure.Field(i)); symbol != nil {
				r.Refs = append(r.Refs, Ref{Symbol: symbol, Pos: literal.Elts[i].Pos()})
			}
		}
	}
}
