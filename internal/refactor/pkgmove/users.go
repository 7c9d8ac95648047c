package pkgmove

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// A goFile is a Go file with the edits that make it follow the move.
type goFile struct {
	*mover
	name     string
	module   *load.Module
	src      []byte
	syntax   *ast.File
	isBroken bool // so its syntax may lack uses

	edits   []patch.Edit
	imports map[string]goedit.Import // by old path
	used    []*movedPackage
}

// followInGo edits one Go file.
func (m *mover) followInGo(name string, module *load.Module, src []byte) error {
	// The parser's own resolution tells a qualifier from a local name.
	syntax, err := parser.ParseFile(token.NewFileSet(), name, src, parser.ParseComments)
	f := &goFile{mover: m, name: name, module: module, src: src, syntax: syntax, isBroken: err != nil, imports: map[string]goedit.Import{}}
	if !syntax.Package.IsValid() {
		m.noteMentions(name, src)
		return nil
	}
	if err := f.checkEmbeds(); err != nil {
		return err
	}
	f.renamePackage()
	f.redirectImports()
	f.followInComments()
	f.followInStrings()
	if len(f.edits)+len(f.imports) == 0 {
		return nil
	}
	if err := refactor.Editable(m.project, name); err != nil {
		return f.leaveUnedited(err)
	}
	edited, err := patch.Apply(src, f.edits)
	if err == nil {
		edited, err = goedit.Imports(edited, goedit.ImportChange{Replace: f.imports})
	}
	if err != nil {
		return refactor.Refuse("%s cannot be edited: %v", m.short(name), err)
	}
	return m.plan.Patch.Set(name, edited)
}

// leaveUnedited decides whether the move can do without editing the file.
func (f *goFile) leaveUnedited(why error) error {
	if _, isRefusal := errors.AsType[*refactor.Refusal](why); !isRefusal {
		return why
	}
	if len(f.used) == 0 {
		f.noteMentions(f.name, f.src)
		return nil
	}
	for _, pkg := range f.used {
		if !pkg.mayForward {
			return refactor.Refuse("%v; it imports %s, which --keep-api would keep", why, pkg.Path)
		}
		pkg.isStillUsed = true
		f.plan.Note("%s still imports %s, since it is not edited; a package there forwards to the new one", f.short(f.name), pkg.Path)
	}
	return nil
}

func (f *goFile) offset(pos token.Pos) int { return goedit.Offset(f.syntax, pos) }

func (f *goFile) replace(node ast.Node, text string) {
	f.edits = append(f.edits, patch.Edit{Start: f.offset(node.Pos()), End: f.offset(node.End()), Text: text})
}

// renamePackage changes the package clause, and the name that opens the package's documentation.
func (f *goFile) renamePackage() {
	i := slices.IndexFunc(f.packages, func(pkg *movedPackage) bool { return pkg.Dir == filepath.Dir(f.name) })
	if i < 0 || f.packages[i].newName == f.packages[i].Name {
		return
	}
	pkg := f.packages[i]
	suffix, ok := strings.CutPrefix(f.syntax.Name.Name, pkg.Name)
	if !ok || suffix != "" && suffix != "_test" {
		return
	}
	f.replace(f.syntax.Name, pkg.newName+suffix)
	if doc := f.syntax.Doc; doc != nil {
		start := f.offset(doc.Pos())
		opening := regexp.MustCompile(`\bPackage (` + pkg.Name + `)(_test)?\b`)
		if m := opening.FindSubmatchIndex(f.src[start:f.offset(doc.End())]); m != nil {
			f.edits = append(f.edits, patch.Edit{Start: start + m[2], End: start + m[3], Text: pkg.newName})
		}
	}
}

// redirectImports changes the imports of moved packages. One that gets a new
// name goes by that, unless the name is in use here.
func (f *goFile) redirectImports() {
	for _, spec := range f.syntax.Imports {
		oldPath, _ := strconv.Unquote(spec.Path.Value)
		pkg := f.byPath[oldPath]
		if pkg == nil || !f.buildsWith(f.module, pkg) || slices.Contains(f.used, pkg) {
			continue
		}
		f.used = append(f.used, pkg)
		fresh := goedit.Import{Path: pkg.newPath}
		switch isRenamed := pkg.newName != pkg.Name; {
		case spec.Name != nil:
			if isRenamed && spec.Name.Name == pkg.newName && path.Base(pkg.newPath) == pkg.newName {
				fresh.Name = "-"
			}
		case isRenamed && !f.requalify(pkg):
			fresh.Name = pkg.Name
		case path.Base(oldPath) == pkg.Name && path.Base(pkg.newPath) != pkg.newName:
			fresh.Name = pkg.newName // as goimports would have it
		}
		f.imports[oldPath] = fresh
	}
}

// buildsWith reports whether a module gets the copy of a package that moves,
// and not a published one.
func (m *mover) buildsWith(user *load.Module, pkg *movedPackage) bool {
	together := m.project.BuiltTogether()
	return user == pkg.Module || user.Path != pkg.Module.Path && (together == nil || together[user.ID][pkg.Module.ID])
}

// requalify makes the file call a package by its new name, if that is free.
func (f *goFile) requalify(pkg *movedPackage) bool {
	if f.isBroken || !f.isFree(pkg.newName) {
		return false
	}
	var qualifiers []*ast.Ident
	for node := range ast.Preorder(f.syntax) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && id.Name == pkg.Name && id.Obj == nil {
				qualifiers = append(qualifiers, id)
			}
		}
	}
	if slices.ContainsFunc(qualifiers, func(id *ast.Ident) bool { return f.isLocalAt(pkg.newName, id.Pos()) }) {
		return false
	}
	for _, id := range qualifiers {
		f.replace(id, pkg.newName)
	}
	f.relink(pkg)
	return true
}

// relink gives a package its new name in doc links.
func (f *goFile) relink(pkg *movedPackage) {
	for _, link := range goedit.DocLinks(f.src, f.syntax) {
		if link.Package == pkg.Name {
			f.edits = append(f.edits, patch.Edit{Start: link.Start, End: link.Start + len(pkg.Name), Text: pkg.newName})
		}
	}
}

// linksWithoutImport reports whether the file's doc links can name a package
// that it does not import: its own, or one that a file beside it imports.
func (f *goFile) linksWithoutImport(pkg *movedPackage) bool {
	home := f.byDir[filepath.Dir(f.name)]
	if home == nil || f.importsName(pkg.Name) {
		return false
	}
	return home == pkg.Package || slices.ContainsFunc(home.Files, func(sibling load.File) bool {
		return slices.ContainsFunc(sibling.Imports, func(spec load.Import) bool { return spec.Package == pkg.Package && spec.Name == "" })
	})
}

func (f *goFile) importsName(name string) bool {
	return slices.ContainsFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool {
		importPath, _ := strconv.Unquote(spec.Path.Value)
		return f.qualifierOf(spec, importPath) == name
	})
}

// isFree reports whether an import can have a name: no other import has it,
// and neither the language nor the package declares it.
func (f *goFile) isFree(name string) bool {
	if types.Universe.Lookup(name) != nil || name == "init" || f.importsName(name) {
		return false
	}
	siblings := []load.File{{Path: f.name}}
	if pkg := f.byDir[filepath.Dir(f.name)]; pkg != nil {
		siblings = append(siblings, pkg.Files...)
	}
	return !slices.ContainsFunc(siblings, func(sibling load.File) bool {
		src, _ := f.project.Files().ReadFile(sibling.Path) // the snapshot notes a lost file
		if !bytes.Contains(src, []byte(name)) {
			return false
		}
		syntax, _ := parser.ParseFile(token.NewFileSet(), "", src, 0)
		return syntax.Name.Name == f.syntax.Name.Name && syntax.Scope.Lookup(name) != nil
	})
}

// qualifierOf returns the name by which an import was known before the move.
func (m *mover) qualifierOf(spec *ast.ImportSpec, importPath string) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	if pkg := m.project.Package(importPath); pkg != nil {
		return pkg.Qualifier()
	}
	return (&load.Package{Path: importPath}).Qualifier()
}

// isLocalAt reports whether the declaration around a position gives a name a
// meaning of its own, anywhere.
func (f *goFile) isLocalAt(name string, pos token.Pos) bool {
	i := slices.IndexFunc(f.syntax.Decls, func(decl ast.Decl) bool { return pos < decl.End() })
	fields := map[*ast.Ident]bool{}
	for node := range ast.Preorder(f.syntax.Decls[i]) {
		switch node := node.(type) {
		case *ast.StructType:
			for _, field := range node.Fields.List {
				for _, id := range field.Names {
					fields[id] = true
				}
			}
		case *ast.Ident:
			if node.Name == name && node.Obj != nil && !fields[node] {
				return true
			}
		}
	}
	return false
}

// followInComments rewrites import paths, which doc links, //go:linkname,
// //go:generate and import comments all hold.
func (f *goFile) followInComments() {
	for _, pkg := range f.packages {
		if pkg.newName != pkg.Name && f.linksWithoutImport(pkg) {
			f.relink(pkg)
		}
	}
	for _, group := range f.syntax.Comments {
		start := f.offset(group.Pos())
		for _, found := range f.findPaths(f.src[start:f.offset(group.End())]) {
			if f.buildsWith(f.module, found.pkg) {
				f.edits = append(f.edits, patch.Edit{Start: start + found.start, End: start + found.end, Text: found.pkg.newPath})
			}
		}
		for _, c := range group.List {
			if strings.HasPrefix(c.Text, "//go:generate ") {
				f.followInCommand(c)
			}
		}
	}
}

// followInGoMod rewrites the paths of tools.
func (m *mover) followInGoMod(name string, module *load.Module, src []byte) error {
	file, err := modfile.Parse(name, src, nil)
	if err != nil {
		m.noteMentions(name, src)
		return nil //nolint:nilerr // a file of a newer Go is only searched
	}
	var edits []patch.Edit
	for _, tool := range file.Tool {
		if pkg := m.byPath[tool.Path]; pkg != nil && m.buildsWith(module, pkg) {
			start := tool.Syntax.Start.Byte + bytes.LastIndex(src[tool.Syntax.Start.Byte:tool.Syntax.End.Byte], []byte(tool.Path))
			edits = append(edits, patch.Edit{Start: start, End: start + len(tool.Path), Text: pkg.newPath})
		}
	}
	return m.plan.Patch.Edit(name, edits...)
}
