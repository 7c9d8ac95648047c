package proof

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A reach is the part of a project in which a patch can cause a type error.
//
// A file that is not touched can break only through a name. Either it uses one
// whose declaration has come or gone, or it declares one that new lines use.
// So a search for words finds all such files, and a few more.
type reach struct {
	dirs    map[string]bool   // of the packages to check
	touched []constraint.Expr // of the touched files, before and after
	others  []constraint.Expr // of the other files that may break
	strays  []string          // touched files that are part of no package

	// If the patch touches only files of every build, and no member, it does the
	// same to each build. Then one will do for the packages that are not varying:
	// those that are not touched, and in which only such files may break.
	isAlikeEverywhere bool
	varying           map[string]bool
}

type words map[string]bool

func (w words) occurIn(text []byte) bool {
	for field := range bytes.FieldsFuncSeq(text, isNoPartOfWord) {
		if w[string(field)] {
			return true
		}
	}
	return false
}

func isNoPartOfWord(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// A nameChanges holds the names that a patch is about.
type nameChanges struct {
	declared map[string]words // by folder: the names that a file there has gained or lost
	lost     map[string]words // by folder: the exported names that a file there has lost
	members  words            // the fields and methods that the project has gained or lost
	written  words            // those on new lines
}

func (c *change) nameChanges() nameChanges {
	names := nameChanges{declared: map[string]words{}, lost: map[string]words{}, members: words{}, written: words{}}
	type declaration struct{ file, name string }
	declarations, members := map[declaration]int{}, map[string]int{}
	count := func(s *State, file string, sign int) {
		if !strings.HasSuffix(file, ".go") {
			return
		}
		syntax := s.Checker.Parse(s.Code.Files(), file).Syntax
		for _, id := range lenient.DeclaredNames(syntax) {
			declarations[declaration{file, id.Name}] += sign
		}
		for _, id := range memberNames(syntax) {
			members[id.Name] += sign
		}
	}
	for _, file := range c.files {
		count(c.before, file.From, -1)
		count(c.after, file.To, +1)
		for _, e := range patch.Compare(string(file.Before), string(file.After)) {
			for w := range strings.FieldsFuncSeq(e.Text, isNoPartOfWord) {
				names.written[w] = true
			}
		}
	}
	for d, balance := range declarations {
		dir := filepath.Dir(d.file)
		if names.declared[dir] == nil {
			names.declared[dir] = words{}
			names.lost[dir] = words{}
		}
		if balance != 0 {
			names.declared[dir][d.name] = true
		}
		if balance < 0 && token.IsExported(d.name) {
			names.lost[dir][d.name] = true
		}
	}
	for name, balance := range members {
		if balance != 0 {
			names.members[name] = true
		}
	}
	return names
}

// memberNames returns the methods and the fields that a file declares.
func memberNames(file *ast.File) []*ast.Ident {
	var names []*ast.Ident
	addFields := func(list *ast.FieldList) {
		for _, field := range list.List {
			names = append(names, field.Names...)
			if embedded := lenient.EmbeddedName(field); embedded != nil {
				names = append(names, embedded)
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Recv != nil {
				names = append(names, node.Name)
			}
		case *ast.StructType:
			addFields(node.Fields)
		case *ast.InterfaceType:
			addFields(node.Methods)
		}
	}
	return names
}

func (c *change) reach() *reach {
	r := &reach{dirs: map[string]bool{}}
	before, after := headersOf(c.before.Code), headersOf(c.after.Code)
	for _, file := range c.files {
		if old, ok := before[file.From]; ok {
			r.dirs[filepath.Dir(file.From)] = true
			r.touched = append(r.touched, old.Constraint)
		}
		if fresh, ok := after[file.To]; ok {
			r.dirs[filepath.Dir(file.To)] = true
			r.touched = append(r.touched, fresh.Constraint)
		} else if file.IsEdited && strings.HasSuffix(file.To, ".go") {
			r.strays = append(r.strays, file.To)
		}
	}

	names := c.nameChanges()
	isTouched := maps.Clone(r.dirs)
	r.varying = maps.Clone(r.dirs)
	r.isAlikeEverywhere = len(names.members) == 0 && !slices.ContainsFunc(r.touched, func(x constraint.Expr) bool { return x != nil })
	for _, pkg := range dependents(c.after.Code, isTouched) {
		for _, f := range pkg.Files {
			if !c.touches(f.Path) && c.mayBreak(pkg, f, names, isTouched[pkg.Dir]) {
				r.dirs[pkg.Dir] = true
				r.others = append(r.others, f.Constraint)
				r.varying[pkg.Dir] = r.varying[pkg.Dir] || f.Constraint != nil
			}
		}
	}
	return r
}

func headersOf(project *load.Project) map[string]load.File {
	headers := map[string]load.File{}
	for _, pkg := range project.Packages() {
		for _, f := range pkg.Files {
			headers[f.Path] = f
		}
	}
	return headers
}

// dependents returns the packages in some folders, and all that depend on them.
func dependents(project *load.Project, dirs map[string]bool) []*load.Package {
	importers := map[*load.Package][]*load.Package{}
	for pkg, spec := range ownImports(project) {
		importers[spec.Package] = append(importers[spec.Package], pkg)
	}
	found := packagesIn(project, dirs)
	seen := maps.Clone(dirs)
	for i := 0; i < len(found); i++ {
		for _, importer := range importers[found[i]] {
			if !seen[importer.Dir] {
				seen[importer.Dir] = true
				found = append(found, importer)
			}
		}
	}
	return found
}

func packagesIn(project *load.Project, dirs map[string]bool) []*load.Package {
	return slices.DeleteFunc(slices.Clone(project.Packages()), func(pkg *load.Package) bool { return !dirs[pkg.Dir] })
}

// mayBreak reports whether an untouched file shares a name with the patch.
func (c *change) mayBreak(pkg *load.Package, f load.File, names nameChanges, isBesideTouched bool) bool {
	wanted := words{}
	maps.Copy(wanted, names.declared[pkg.Dir])
	for name := range names.members {
		if isBesideTouched || token.IsExported(name) {
			wanted[name] = true
		}
	}
	for _, spec := range f.Imports {
		// A name that a package has gained can only clash, and only through a dot import.
		if spec.Name == "." {
			maps.Copy(wanted, names.declared[spec.Package.Dir])
		} else if c.selects(f, cmp.Or(spec.Name, spec.Package.Qualifier()), names.lost[spec.Package.Dir]) {
			return true
		}
	}
	if len(wanted) > 0 {
		if text, err := c.after.Code.Files().ReadFile(f.Path); err != nil || wanted.occurIn(text) {
			return true
		}
	}
	if !isBesideTouched || f.Constraint == nil {
		return false
	}
	syntax := c.after.Checker.Parse(c.after.Code.Files(), f.Path).Syntax
	return slices.ContainsFunc(slices.Concat(lenient.DeclaredNames(syntax), memberNames(syntax)), func(id *ast.Ident) bool { return names.written[id.Name] })
}

// selects reports whether a file may have one of the names after a qualifier.
func (c *change) selects(f load.File, qualifier string, names words) bool {
	if len(names) == 0 {
		return false
	}
	if text, err := c.after.Code.Files().ReadFile(f.Path); err == nil && !names.occurIn(text) {
		return false
	}
	source := c.after.Checker.Parse(c.after.Code.Files(), f.Path)
	for node := range ast.Preorder(source.Syntax) {
		if selector, ok := node.(*ast.SelectorExpr); ok && names[selector.Sel.Name] && types.ExprString(selector.X) == qualifier {
			return true
		}
	}
	return len(source.SyntaxErrors) > 0
}

// maxPaired is the most constraints of which every pair gets a build.
const maxPaired = 16

// builds returns builds that each hold a touched file. Among them each file
// that matters is both in and out, and each two are in together, where that is
// possible. Any other build differs only in files that do not matter.
func (r *reach) builds(host builds.Build) []builds.Build {
	byText := map[string]constraint.Expr{}
	for _, x := range slices.Concat(r.touched, r.others) {
		if x != nil {
			byText[x.String()] = x
		}
	}
	var constraints []constraint.Expr
	for _, text := range slices.Sorted(maps.Keys(byText)) {
		constraints = append(constraints, byText[text])
	}
	wanted := []constraint.Expr{nil}
	for i, x := range constraints {
		wanted = append(wanted, x, &constraint.NotExpr{X: x})
		if len(constraints) <= maxPaired {
			for _, y := range constraints[:i] {
				wanted = append(wanted, builds.And(x, y))
			}
		}
	}
	cover, _ := builds.Cover(host, wanted)
	return slices.DeleteFunc(cover, func(b builds.Build) bool { return !slices.ContainsFunc(r.touched, b.Holds) })
}
