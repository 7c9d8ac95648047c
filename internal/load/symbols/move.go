package symbols

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
)

// Ties returns the names that would stop working if the moving test files
// left their package for its external test package. staying are the package's
// other files, and external the files already outside. Names are matched
// without types, so it may name too many, but not too few. It is not ok if a
// file has a syntax error.
func Ties(moving, staying, external []*File) (names []string, ok bool) {
	if slices.ContainsFunc(slices.Concat(moving, staying, external), func(f *File) bool { return !f.whole }) {
		return nil, false
	}
	moves, stays := inventoryOf(moving), inventoryOf(staying)
	ties := map[string]bool{}
	for name := range moves.used {
		ties[name] = stays.declared[name] && !token.IsExported(name)
	}
	for name := range stays.members {
		ties[name] = ties[name] || !token.IsExported(name) && (moves.selected[name] || moves.methods[name])
	}
	for name := range moves.receivers {
		ties[name] = ties[name] || stays.declared[name]
	}
	for name := range moves.unkeyed {
		ties[name] = ties[name] || stays.opaque[name]
	}
	outside := inventoryOf(external)
	for name := range moves.declared {
		ties[name] = ties[name] || stays.used[name] || outside.selected[name] || outside.declared[name]
	}
	maps.DeleteFunc(ties, func(_ string, tied bool) bool { return !tied })
	return slices.Sorted(maps.Keys(ties)), true
}

type set = map[string]bool

// An inventory holds the names of several files.
type inventory struct {
	declared  set // at package level
	used      set // without a qualifier
	members   set // declared fields and methods
	methods   set // declared methods
	selected  set // used fields and methods
	receivers set // types that get a method
	unkeyed   set // types in a literal without keys
	opaque    set // struct types with an unexported field
}

func inventoryOf(files []*File) inventory {
	v := inventory{set{}, set{}, set{}, set{}, set{}, set{}, set{}, set{}}
	for _, f := range files {
		for _, name := range f.Declared {
			v.declared[name] = true
		}
		for _, use := range f.Free {
			v.used[use.Name] = true
		}
		ast.Inspect(f.syntax, v.visit)
	}
	return v
}

func (v inventory) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.SelectorExpr:
		v.selected[n.Sel.Name] = true
	case *ast.CompositeLit:
		v.literal(n, typeName(n.Type))
	case *ast.FuncDecl:
		if n.Recv != nil && len(n.Recv.List) > 0 {
			v.members[n.Name.Name] = true
			v.methods[n.Name.Name] = true
			v.receivers[typeName(n.Recv.List[0].Type)] = true
		}
	case *ast.TypeSpec:
		if fields, ok := n.Type.(*ast.StructType); ok {
			isUnexported := func(name string) bool { return !token.IsExported(name) }
			v.opaque[n.Name.Name] = slices.ContainsFunc(fieldNames(fields.Fields), isUnexported)
		}
	case *ast.StructType:
		for _, name := range fieldNames(n.Fields) {
			v.members[name] = true
		}
	case *ast.InterfaceType:
		for _, name := range fieldNames(n.Methods) {
			v.members[name] = true
		}
	}
	return true
}

// literal notes a composite literal of the named type, or of a collection of it.
func (v inventory) literal(lit *ast.CompositeLit, name string) {
	for _, key := range keys(lit) {
		v.selected[key.Name] = true
		v.used[key.Name] = true
	}
	for _, element := range lit.Elts {
		pair, keyed := element.(*ast.KeyValueExpr)
		if keyed {
			element = pair.Value
		}
		if inner, ok := element.(*ast.CompositeLit); ok && inner.Type == nil {
			v.literal(inner, name)
			continue
		}
		if _, isList := lit.Type.(*ast.ArrayType); !keyed && !isList {
			v.unkeyed[name] = true
		}
	}
}

func fieldNames(fields *ast.FieldList) []string {
	var names []string
	for _, field := range fields.List {
		if len(field.Names) == 0 {
			names = append(names, typeName(field.Type))
		}
		for _, id := range field.Names {
			names = append(names, id.Name)
		}
	}
	return names
}

// typeName returns the name at the heart of a type such as []*T[int].
func typeName(e ast.Expr) string {
	for {
		switch t := e.(type) {
		case *ast.Ident:
			return t.Name
		case *ast.SelectorExpr:
			return t.Sel.Name
		case *ast.StarExpr:
			e = t.X
		case *ast.IndexExpr:
			e = t.X
		case *ast.IndexListExpr:
			e = t.X
		case *ast.ArrayType:
			e = t.Elt
		case *ast.MapType:
			e = t.Value
		default:
			return ""
		}
	}
}
