package decls

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/scc"
)

// Load returns the graph of the given packages of a project, with or without
// their tests.
func Load(checker *lenient.Checker, project *load.Project, packages []*load.Package, tests bool) (*Graph, error) {
	byPath := map[string]*File{}
	check := func(request lenient.Request) error {
		result, err := checker.Check(project, request)
		if err != nil {
			return err
		}
		for _, checked := range result.Files {
			if byPath[checked.Path] == nil {
				byPath[checked.Path] = newFile(checked)
			}
			byPath[checked.Path].checks = append(byPath[checked.Path].checks, checked)
		}
		return nil
	}
	if err := check(lenient.Request{Packages: packages, Build: project.Host(), Tests: tests}); err != nil {
		return nil, err
	}
	for _, request := range otherBuilds(project.Host(), packages, tests, byPath) {
		if err := check(*request); err != nil {
			return nil, err
		}
	}
	g := &Graph{symbols: map[symbolKey]*Symbol{}, declared: map[token.Pos]*Symbol{}}
	for _, path := range slices.Sorted(maps.Keys(byPath)) {
		g.Files = append(g.Files, byPath[path])
	}
	for _, file := range g.Files {
		for _, part := range file.Parts {
			g.declare(part)
		}
	}
	g.findNodes()
	for _, file := range g.Files {
		g.findRefs(file)
	}
	return g, nil
}

// otherBuilds returns checks for the files that the host's build lacks.
func otherBuilds(host builds.Build, packages []*load.Package, tests bool, checked map[string]*File) []*lenient.Request {
	var requests []*lenient.Request
	add := func(build builds.Build, pkg *load.Package, file load.File) {
		i := slices.IndexFunc(requests, func(r *lenient.Request) bool { return build.Describe(r.Build) == "" })
		if i < 0 {
			i = len(requests)
			requests = append(requests, &lenient.Request{Build: build, Only: map[string]bool{}, HostDependencies: true})
		}
		r := requests[i]
		r.Packages = slices.Compact(append(r.Packages, pkg))
		r.Tests = r.Tests || file.Kind != load.Source
		r.Only[file.Path] = true
	}
	for _, pkg := range packages {
		lacking := slices.DeleteFunc(slices.Clone(pkg.Files), func(f load.File) bool {
			return checked[f.Path] != nil || f.Kind != load.Source && !tests
		})
		var constraints []constraint.Expr
		for _, f := range lacking {
			constraints = append(constraints, f.Constraint)
		}
		cover, _ := builds.Cover(host, constraints)
		for _, f := range lacking {
			build := host // if no real build holds the file
			if i := slices.IndexFunc(cover, func(b builds.Build) bool { return b.Holds(f.Constraint) }); i >= 0 {
				build = cover[i]
			}
			add(build, pkg, f)
		}
		// A file with errors may make sense only with those of another build.
		for _, f := range pkg.Files {
			for _, build := range cover {
				if checked[f.Path] != nil && len(checked[f.Path].Errors) > 0 && build.Holds(f.Constraint) {
					add(build, pkg, f)
				}
			}
		}
	}
	return requests
}

func newFile(checked *lenient.File) *File {
	headers := checked.Package.Files
	file := &File{File: checked}
	file.Header = &headers[slices.IndexFunc(headers, func(f load.File) bool { return f.Path == checked.Path })]
	for _, decl := range checked.Syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			file.Parts = append(file.Parts, &Part{File: file, Decl: decl})
		case *ast.GenDecl:
			switch {
			case decl.Tok == token.IMPORT || len(decl.Specs) == 0:
			case len(decl.Specs) == 1 || dependsOnOrder(decl):
				file.Parts = append(file.Parts, &Part{File: file, Decl: decl})
			default:
				for _, spec := range decl.Specs {
					file.Parts = append(file.Parts, &Part{File: file, Decl: decl, Spec: spec})
				}
			}
		}
	}
	return file
}

// dependsOnOrder reports whether a constant takes its value from its place in the group.
func dependsOnOrder(group *ast.GenDecl) bool {
	if group.Tok != token.CONST {
		return false
	}
	for node := range ast.Preorder(group) {
		switch node := node.(type) {
		case *ast.ValueSpec:
			if len(node.Values) == 0 {
				return true
			}
		case *ast.Ident:
			if node.Name == "iota" {
				return true
			}
		}
	}
	return false
}

// declare finds the symbols that a part declares.
func (g *Graph) declare(part *Part) {
	if fn, ok := part.Decl.(*ast.FuncDecl); ok {
		if fn.Recv != nil {
			g.define(part, fn.Name, Method, receiverName(part.File, fn))
		} else if fn.Name.Name != "init" {
			g.define(part, fn.Name, Func, "")
		}
	}
	owners := map[ast.Node]string{} // of the struct and interface types that have a name
	for _, spec := range part.Specs() {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			g.define(part, spec.Name, Type, "")
			owners[spec.Type] = spec.Name.Name
		case *ast.ValueSpec:
			kind := Var
			if part.Keyword() == token.CONST {
				kind = Const
			}
			for _, name := range spec.Names {
				g.define(part, name, kind, "")
			}
		}
	}
	for node := range ast.Preorder(part.Syntax()) {
		switch node := node.(type) {
		case *ast.StructType:
			g.defineMembers(part, node.Fields, Field, owners[node])
		case *ast.InterfaceType:
			g.defineMembers(part, node.Methods, Method, owners[node])
		}
	}
}

func (g *Graph) defineMembers(part *Part, members *ast.FieldList, kind Kind, owner string) {
	for _, member := range members.List {
		for _, name := range member.Names {
			g.define(part, name, kind, owner)
		}
		if name := lenient.EmbeddedName(member); name != nil && kind == Field {
			g.define(part, name, kind, owner)
		}
	}
}

func (g *Graph) define(part *Part, id *ast.Ident, kind Kind, owner string) {
	if id.Name == "_" {
		return
	}
	key := symbolKey{part.File.Scope(), owner, id.Name}
	symbol := &Symbol{Scope: key.Scope, Name: id.Name, Owner: owner, Kind: kind, Object: part.File.Info.Defs[id]}
	hasVariants := owner != "" || !symbol.IsMember()
	if hasVariants {
		symbol = cmp.Or(g.symbols[key], symbol)
		g.symbols[key] = symbol
	}
	g.declared[id.Pos()] = symbol
	part.Defs = append(part.Defs, Def{id, symbol})
}

// receiverName returns the type that a method belongs to.
func receiverName(file *File, method *ast.FuncDecl) string {
	if len(method.Recv.List) == 0 {
		return ""
	}
	id := lenient.TypeName(method.Recv.List[0].Type)
	if id == nil {
		return ""
	}
	if alias, ok := file.Use(id).(*types.TypeName); ok {
		if named, ok := types.Unalias(alias.Type()).(*types.Named); ok {
			return named.Obj().Name()
		}
	}
	return id.Name
}

// findNodes joins the parts that share a package-level name, or a receiver.
func (g *Graph) findNodes() {
	var parts []*Part
	sharing := map[symbolKey][]*Part{}
	for _, file := range g.Files {
		for _, part := range file.Parts {
			parts = append(parts, part)
			for _, key := range part.names() {
				sharing[key] = append(sharing[key], part)
			}
		}
	}
	components := scc.Find(parts, func(part *Part) []*Part {
		var joined []*Part
		for _, key := range part.names() {
			if all := sharing[key]; all[0] == part {
				joined = append(joined, all...)
			} else {
				joined = append(joined, all[0])
			}
		}
		return joined
	})
	for _, component := range components {
		node := &Node{Scope: component[0].File.Scope()}
		for _, part := range component {
			part.Node = node
		}
	}
	for _, part := range parts {
		if len(part.Node.Parts) == 0 {
			g.Nodes = append(g.Nodes, part.Node)
		}
		part.Node.add(part)
	}
	g.nameNodes()
}

// names returns the package-level names that a part declares or adds a method to.
func (p *Part) names() []symbolKey {
	var keys []symbolKey
	if fn, ok := p.Decl.(*ast.FuncDecl); ok && fn.Recv != nil {
		keys = append(keys, symbolKey{Scope: p.File.Scope(), name: receiverName(p.File, fn)})
	}
	for _, def := range p.Defs {
		if !def.Symbol.IsMember() {
			keys = append(keys, symbolKey{Scope: p.File.Scope(), name: def.Symbol.Name})
		}
	}
	return keys
}

func (n *Node) add(part *Part) {
	n.Parts = append(n.Parts, part)
	for _, def := range part.Defs {
		if def.Symbol.Node == nil && !def.Symbol.IsMember() {
			n.Symbols = append(n.Symbols, def.Symbol)
		}
		def.Symbol.Node = n
	}
}

func (g *Graph) nameNodes() {
	unnamed := map[symbolKey]int{}
	for _, node := range g.Nodes {
		if len(node.Symbols) > 0 {
			node.Name = node.Symbols[0].Name
			continue
		}
		key := symbolKey{Scope: node.Scope, name: "_"}
		if fn, ok := node.Parts[0].Decl.(*ast.FuncDecl); ok {
			key.name = fn.Name.Name
		}
		unnamed[key]++
		node.Name = fmt.Sprintf("%s#%d", key.name, unnamed[key])
	}
}
