package lenient

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"go/version"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/astutil"
)

// mark joins a name to the number of its member. It is a letter, since
// go/types keeps silent about a name that is no identifier.
const mark = "ǂ"

// A merger makes one package of the members of a cluster.
type merger struct {
	members  []*member
	packages []*types.Package  // the real one of each member
	declared []map[string]bool // the package-level names of each member
	byPath   map[string]int    // the member that an import leads to

	files     []*ast.File
	original  map[ast.Node]ast.Node    // of each node of a copy, if its file is checked whole
	qualified map[*ast.Ident]qualified // the names that stand for a selector
	used      map[token.Pos]bool       // the import specs of members that a file uses
	keys      map[*ast.Ident]literalKey
	twins     map[*ast.StructType]bool // the structs that have any
}

// A qualified name is one of another member, as in order.Status.
type qualified struct {
	selector *ast.SelectorExpr
	spec     *ast.ImportSpec
}

// A literalKey is the x of T{x: 1}, where x is also a package-level name. Only
// the type tells whether it means that name or a field.
type literalKey struct {
	literal *ast.CompositeLit
	marked  string
}

func (t *target) checkMerged(members []*member, imports importer) *cluster {
	g := newMerger(members)
	config := types.Config{Importer: imports, IgnoreFuncBodies: true}
	for i, m := range members {
		config.IgnoreFuncBodies = config.IgnoreFuncBodies && !m.whole
		if version.Compare(m.goVersion(), config.GoVersion) > 0 {
			config.GoVersion = m.goVersion()
		}
		for _, file := range m.files {
			g.addCopy(i, file)
		}
	}
	for path, i := range g.byPath {
		imports[path] = imported{pkg: g.packages[i]}
	}
	for {
		merged := types.NewPackage(members[0].pkg.Path+mark, "merged")
		info := newInfo()
		found := t.runTypes(config, merged, g.files, info)
		if !g.markKeys(info) {
			return g.unmerge(merged, info, found)
		}
	}
}

func newMerger(members []*member) *merger {
	g := &merger{
		members:   members,
		byPath:    map[string]int{},
		original:  map[ast.Node]ast.Node{},
		qualified: map[*ast.Ident]qualified{},
		used:      map[token.Pos]bool{},
		keys:      map[*ast.Ident]literalKey{},
		twins:     map[*ast.StructType]bool{},
	}
	for _, m := range members {
		pkg := m.newPackage()
		pkg.MarkComplete()
		g.packages = append(g.packages, pkg)
		names := map[string]bool{}
		for _, file := range m.files {
			for _, id := range DeclaredNames(file.Syntax) {
				names[id.Name] = true
			}
		}
		g.declared = append(g.declared, names)
		for _, spec := range m.imports {
			if i := slices.IndexFunc(members, func(peer *member) bool { return peer.pkg == spec.Package }); i >= 0 {
				g.byPath[spec.Path] = i
			}
		}
	}
	return g
}

// DeclaredNames returns the names that a file adds to its package's scope.
func DeclaredNames(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				names = append(names, decl.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					names = append(names, spec.Name)
				case *ast.ValueSpec:
					names = append(names, spec.Names...)
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(id *ast.Ident) bool { return id.Name == "_" || id.Name == "init" })
}

// addCopy adds a marked copy of a member's file. The copy has the positions
// of the original.
func (g *merger) addCopy(index int, source memberFile) {
	scratch := token.NewFileSet()
	scratch.AddFile("", -1, int(source.Syntax.FileStart)-scratch.Base()-1)
	// The parser's own resolution tells local names from all others.
	file, _ := parser.ParseFile(scratch, source.Path, nonNil(source.Text), parser.ParseComments) // errors are known
	if source.isWhole {
		originals := slices.Collect(ast.Preorder(source.Syntax))
		for i, node := range slices.Collect(ast.Preorder(file)) {
			g.original[node] = originals[i]
		}
	} else {
		file = withoutBodies(file)
	}
	m := &marker{merger: g, index: index, file: file, named: map[string]*ast.ImportSpec{}}
	for _, spec := range file.Imports {
		switch peer, isPeer := g.byPath[pathOf(spec)]; {
		case !isPeer:
		case spec.Name == nil:
			m.named[g.packages[peer].Name()] = spec
		case spec.Name.Name == ".":
			m.dotted = append(m.dotted, spec)
		default:
			m.named[spec.Name.Name] = spec
		}
	}
	astutil.Apply(file, m.enter, m.leave)
	file.Name.Name = "merged"
	g.files = append(g.files, file)
}

func pathOf(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // a bad one is a syntax error
	return path
}

// A marker marks the package-level names in one file.
type marker struct {
	*merger
	index  int // of the file's member
	file   *ast.File
	named  map[string]*ast.ImportSpec // the imports of members
	dotted []*ast.ImportSpec
}

func marked(name string, member int) string { return name + mark + strconv.Itoa(member) }

func (m *marker) enter(c *astutil.Cursor) bool {
	switch node := c.Node().(type) {
	case *ast.ImportSpec:
		return false
	case *ast.SelectorExpr:
		return !m.markQualified(c, node)
	case *ast.CompositeLit:
		m.noteKeys(node)
	case *ast.Ident:
		if _, isKey := m.keys[node]; !isKey && mayBePackageLevel(c) {
			node.Name = m.markedName(node)
		}
	}
	return true
}

func mayBePackageLevel(c *astutil.Cursor) bool {
	switch parent := c.Parent().(type) {
	case *ast.File:
		return false
	case *ast.SelectorExpr:
		return c.Name() == "X"
	case *ast.FuncDecl:
		return parent.Recv == nil
	}
	return true
}

// markedName returns a name with its mark, or as it is if it needs none.
func (m *marker) markedName(id *ast.Ident) string {
	if id.Obj != nil && id.Obj != m.file.Scope.Lookup(id.Name) {
		return id.Name
	}
	if m.declared[m.index][id.Name] {
		return marked(id.Name, m.index)
	}
	for _, spec := range m.dotted {
		if peer := m.byPath[pathOf(spec)]; id.IsExported() && m.declared[peer][id.Name] {
			m.used[spec.Pos()] = true
			return marked(id.Name, peer)
		}
	}
	return id.Name
}

// markQualified turns order.Status into one name, and reports whether it did.
func (m *marker) markQualified(c *astutil.Cursor, selector *ast.SelectorExpr) bool {
	x, ok := selector.X.(*ast.Ident)
	if !ok || x.Obj != nil || m.named[x.Name] == nil {
		return false
	}
	spec := m.named[x.Name]
	peer := m.byPath[pathOf(spec)]
	if !selector.Sel.IsExported() || !m.declared[peer][selector.Sel.Name] {
		return false // go/types will say that it is undefined
	}
	id := &ast.Ident{NamePos: selector.Sel.Pos(), Name: marked(selector.Sel.Name, peer)}
	m.qualified[id] = qualified{selector, spec}
	m.used[spec.Pos()] = true
	c.Replace(id)
	return true
}

// noteKeys notes the keys that are taken for fields until the type is known.
func (m *marker) noteKeys(literal *ast.CompositeLit) {
	switch literal.Type.(type) {
	case *ast.MapType, *ast.ArrayType:
		return
	}
	for _, element := range literal.Elts {
		pair, ok := element.(*ast.KeyValueExpr)
		if !ok {
			continue
		}
		if key, ok := pair.Key.(*ast.Ident); ok && m.markedName(key) != key.Name {
			m.keys[key] = literalKey{literal, m.markedName(key)}
		}
	}
}

// markKeys marks the keys that have turned out to be no fields, and reports
// whether there were any.
func (g *merger) markKeys(info *types.Info) bool {
	changed := false
	for key, k := range g.keys {
		t := info.TypeOf(k.literal)
		if t == nil || key.Name == k.marked {
			continue
		}
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		switch t.Underlying().(type) {
		case *types.Map, *types.Slice, *types.Array:
			key.Name = k.marked
			changed = true
		}
	}
	return changed
}

// leave gives a twin to each embedded field whose type was marked. The field
// bears the mark too, so the twin is what x.Status finds.
func (m *marker) leave(c *astutil.Cursor) bool {
	structure, ok := c.Node().(*ast.StructType)
	if !ok {
		return true
	}
	for _, field := range structure.Fields.List {
		id := EmbeddedName(field)
		if id == nil {
			continue
		}
		if name := unmarked(id.Name); name != id.Name {
			twin := &ast.Field{Names: []*ast.Ident{{NamePos: id.Pos(), Name: name}}, Type: field.Type}
			structure.Fields.List = append(structure.Fields.List, twin)
			m.twins[structure] = true
		}
	}
	return true
}

// EmbeddedName returns the name of an embedded field, and nil for any other.
func EmbeddedName(field *ast.Field) *ast.Ident {
	if len(field.Names) > 0 {
		return nil
	}
	return TypeName(field.Type)
}

// TypeName returns the T of a type such as *p.T[int], or nil if it has another form.
func TypeName(e ast.Expr) *ast.Ident {
	for {
		switch t := ast.Unparen(e).(type) {
		case *ast.Ident:
			return t
		case *ast.SelectorExpr:
			return t.Sel
		case *ast.StarExpr:
			e = t.X
		case *ast.IndexExpr:
			e = t.X
		case *ast.IndexListExpr:
			e = t.X
		default:
			return nil
		}
	}
}
