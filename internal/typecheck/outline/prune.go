package outline

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"

	"golang.org/x/tools/go/packages"
)

// Prune removes the declarations that no importer can observe, and then the
// imports that are left unused. It goes by names alone, so it may keep too much
// but never too little. imports holds the imported packages by path.
//
// Without it, a first check of a small program that uses net/http takes 2.5
// times the processor time, and one of Prometheus 1.3 times the memory.
func Prune(files []*ast.File, imports map[string]*packages.Package) {
	m := marker{byName: make(map[string][]declaration), kept: make(map[ast.Node]bool)}
	qualifiers := make([]map[string]bool, len(files))
	for i, file := range files {
		qualifiers[i] = make(map[string]bool)
		forEachDeclaration(file, func(name string, node ast.Node) {
			m.byName[name] = append(m.byName[name], declaration{node, qualifiers[i]})
		})
	}
	for name := range m.byName {
		if token.IsExported(name) {
			m.mention(name)
		}
	}
	m.drain()
	for i, file := range files {
		unused := func(spec *ast.ImportSpec) bool {
			name := importName(spec, imports)
			return name != "." && name != "" && !qualifiers[i][name]
		}
		file.Imports = slices.DeleteFunc(file.Imports, unused)
		file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
			group, ok := decl.(*ast.GenDecl)
			if !ok || group.Tok == token.CONST {
				return !m.kept[decl]
			}
			group.Specs = slices.DeleteFunc(group.Specs, func(spec ast.Spec) bool {
				if spec, ok := spec.(*ast.ImportSpec); ok {
					return unused(spec)
				}
				return !m.kept[spec]
			})
			return len(group.Specs) == 0
		})
	}
}

// forEachDeclaration calls yield with each part of a file that can be kept or
// dropped on its own, and each name that needs it. A method goes with its
// receiver's name. A group of constants is one part, because of iota.
func forEachDeclaration(file *ast.File, yield func(name string, node ast.Node)) {
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil || len(decl.Recv.List) == 0 {
				yield(decl.Name.Name, decl)
			} else {
				yield(baseName(decl.Recv.List[0].Type), decl)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					yield(spec.Name.Name, spec)
					if spec.Assign.IsValid() {
						yield(baseName(spec.Type), spec) // the alias may be a receiver
					}
				case *ast.ValueSpec:
					var node ast.Node = spec
					if decl.Tok == token.CONST {
						node = decl
					}
					for _, name := range spec.Names {
						yield(name.Name, node)
					}
				}
			}
		}
	}
}

// baseName returns T for a type such as *T[P], and "" for any other kind.
func baseName(expr ast.Expr) string {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return expr.Name
	case *ast.StarExpr:
		return baseName(expr.X)
	case *ast.IndexExpr:
		return baseName(expr.X)
	case *ast.IndexListExpr:
		return baseName(expr.X)
	}
	return ""
}

// importName returns the name that an import declares, or "" if it is unknown.
func importName(spec *ast.ImportSpec, imports map[string]*packages.Package) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	path := ImportPath(spec)
	if imported := imports[path]; imported != nil {
		return imported.Name
	}
	if path == "C" {
		return path
	}
	return ""
}

// ImportPath returns the path that spec imports.
func ImportPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

type declaration struct {
	node       ast.Node
	qualifiers map[string]bool // each x of an x.y in the kept parts of the file
}

// A marker finds the declarations that some names lead to.
type marker struct {
	byName     map[string][]declaration // those of the names not yet mentioned
	kept       map[ast.Node]bool
	queue      []declaration
	qualifiers map[string]bool // of the declaration being walked
}

func (m *marker) mention(name string) {
	if declarations, ok := m.byName[name]; ok && name != "_" {
		m.queue = append(m.queue, declarations...)
		delete(m.byName, name)
	}
}

func (m *marker) drain() {
	for len(m.queue) > 0 {
		d := m.queue[len(m.queue)-1]
		m.queue = m.queue[:len(m.queue)-1]
		if !m.kept[d.node] {
			m.kept[d.node] = true
			m.qualifiers = d.qualifiers
			ast.Walk(m, d.node)
		}
	}
}

// Visit mentions the names that a node may refer to, and drops those of parameters.
func (m *marker) Visit(node ast.Node) ast.Visitor {
	switch node := node.(type) {
	case *ast.Ident:
		m.mention(node.Name)
	case *ast.SelectorExpr:
		if x, ok := node.X.(*ast.Ident); ok {
			m.qualifiers[x.Name] = true
		}
		ast.Walk(m, node.X)
		return nil
	case *ast.Field:
		ast.Walk(m, node.Type)
		return nil
	case *ast.BlockStmt:
		return nil
	case *ast.FuncDecl:
		unname(node.Recv)
	case *ast.FuncType:
		unname(node.Params)
		unname(node.Results)
	}
	return m
}

// unname makes parameters blank. For named ones, go/types would keep a map with
// each signature, which comes to a fifth of the memory of an outline.
func unname(parameters *ast.FieldList) {
	if parameters == nil {
		return
	}
	for _, field := range parameters.List {
		for _, name := range field.Names {
			name.Name = "_"
		}
	}
}
