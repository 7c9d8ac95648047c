package pkgmove

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/version"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/forward"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// A sourceFile is a file of a moved package, as the move leaves it.
type sourceFile struct {
	load.File
	src    []byte
	syntax *ast.File
}

// leaveBehind tells what the users of a package will notice, and with
// --keep-api leaves a package in the old place that forwards to the new one.
func (m *mover) leaveBehind(pkg *movedPackage) error {
	var files []sourceFile
	for _, f := range pkg.Files {
		if f.Kind != load.Source {
			continue
		}
		src, err := m.plan.Patch.Read(m.placeOf(f.Path))
		if err != nil {
			return err
		}
		syntax, _ := parser.ParseFile(token.NewFileSet(), "", src, 0) // what parses is enough
		files = append(files, sourceFile{f, src, syntax})
	}
	m.noteRunTime(pkg, files)
	if pkg.Name == "main" || len(files) == 0 {
		return nil
	}
	if isPublic(pkg.Path) {
		m.plan.Exported = append(m.plan.Exported, refactor.Rename{From: pkg.Path, To: pkg.newPath})
	} else if isPublic(pkg.newPath) {
		m.exposed = append(m.exposed, m.short(pkg.newDir))
	}
	if m.opts.KeepAPI && isPublic(pkg.Path) || pkg.isStillUsed {
		return m.forward(pkg, files)
	}
	return nil
}

// noteRunTime notes how a program could tell that a package has moved.
func (m *mover) noteRunTime(pkg *movedPackage, files []sourceFile) {
	for _, f := range files {
		for _, decl := range f.syntax.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				if decl.Name.Name == "init" && decl.Recv == nil {
					m.plan.Note("%s", refactor.OrderByPath)
				}
			case *ast.GenDecl:
				switch {
				case decl.Tok == token.TYPE && pkg.newName != pkg.Name:
					m.plan.Note("%%T, reflection and gob will show the types of %s under the name %s", pkg.Name, pkg.newName)
				case decl.Tok == token.TYPE && m.project.Package("encoding/gob") != nil:
					m.plan.Note("gob.Register names a type by its import path, so stored data that holds a moved type needs gob.RegisterName")
				case decl.Tok == token.VAR && slices.ContainsFunc(decl.Specs, linkerCanSet):
					m.plan.Note("a string set by -ldflags -X %s.NAME must now be set in %s", pkg.Path, pkg.newPath)
				}
			}
		}
	}
}

// linkerCanSet reports whether a variable looks like a plain string.
func linkerCanSet(spec ast.Spec) bool {
	value := spec.(*ast.ValueSpec)
	if len(value.Values) == 0 {
		id, ok := value.Type.(*ast.Ident)
		return ok && id.Name == "string"
	}
	literal, ok := value.Values[0].(*ast.BasicLit)
	return ok && literal.Kind == token.STRING
}

// A forwardingFile gathers the forwarders for the files of one build constraint.
type forwardingFile struct {
	model      sourceFile // the first of them
	imports    map[string]goedit.Import
	forwarders []string
}

// A forwarder writes the forwarding package for one moved package.
type forwarder struct {
	*mover
	pkg       *movedPackage
	qualifier string
	private   map[string]bool // the package's unexported names
	lost      []string
}

func (m *mover) forward(pkg *movedPackage, files []sourceFile) error {
	f := &forwarder{mover: m, pkg: pkg, qualifier: pkg.newName, private: map[string]bool{"C": true}}
	for _, file := range files {
		for name := range file.syntax.Scope.Objects {
			f.private[name] = !token.IsExported(name)
		}
		if _, isTaken := f.importsOf(file)[f.qualifier]; isTaken {
			f.qualifier += "pkg"
		}
	}
	// The first file has the documentation, so it should be in every build.
	if i := slices.IndexFunc(files, func(file sourceFile) bool { return file.Constraint == nil }); i > 0 {
		files[0], files[i] = files[i], files[0]
	}
	var outputs []*forwardingFile
	for _, file := range files {
		out, err := f.forwardFile(file)
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(outputs, out.fits); i >= 0 {
			maps.Copy(outputs[i].imports, out.imports)
			outputs[i].forwarders = append(outputs[i].forwarders, out.forwarders...)
		} else if len(out.forwarders) > 0 || len(outputs) == 0 {
			outputs = append(outputs, out)
		}
	}
	for i, out := range outputs {
		if err := f.write(out, i == 0); err != nil {
			return err
		}
	}
	if len(f.lost) > 0 {
		slices.Sort(f.lost)
		m.plan.Note("--keep-api cannot keep %s", strings.Join(slices.Compact(f.lost), ", "))
	}
	return nil
}

// importsOf returns a file's imports by their qualifiers.
func (f *forwarder) importsOf(file sourceFile) map[string]goedit.Import {
	imports := map[string]goedit.Import{}
	for _, spec := range file.syntax.Imports {
		var imported goedit.Import
		imported.Path, _ = strconv.Unquote(spec.Path.Value)
		qualifier := f.qualifierOf(spec, imported.Path)
		if spec.Name != nil {
			imported.Name = qualifier
		} else if i := slices.IndexFunc(f.packages, func(pkg *movedPackage) bool { return pkg.newPath == imported.Path }); i >= 0 {
			qualifier = f.packages[i].newName
		}
		imports[qualifier] = imported
	}
	return imports
}

// fits reports whether two files' forwarders can share a file.
func (out *forwardingFile) fits(other *forwardingFile) bool {
	for qualifier, imported := range out.imports {
		if theirs, ok := other.imports[qualifier]; ok && theirs != imported {
			return false
		}
	}
	return fmt.Sprint(out.model.Constraint) == fmt.Sprint(other.model.Constraint)
}

func (f *forwarder) forwardFile(file sourceFile) (*forwardingFile, error) {
	out := &forwardingFile{model: file, imports: map[string]goedit.Import{}}
	imports := f.importsOf(file)
	for _, decl := range file.syntax.Decls {
		if _, isBad := decl.(*ast.BadDecl); isBad {
			continue
		}
		kept := f.keptOf(decl)
		text := file.src[goedit.Offset(file.syntax, decl.Pos()):goedit.Offset(file.syntax, decl.End())]
		forwarders, err := forward.Decl(string(text), func(name string) string {
			if _, isKept := kept[name]; !isKept {
				return ""
			}
			return f.qualifier + "." + name
		})
		if err != nil {
			return nil, refactor.Refuse("--keep-api cannot keep %s: %v", f.short(file.Path), err)
		}
		if forwarders != "" {
			out.forwarders = append(out.forwarders, forwarders)
		}
		for _, needs := range kept {
			for _, name := range needs {
				if imported, ok := imports[name]; ok {
					out.imports[name] = imported
				}
			}
		}
	}
	return out, nil
}

// keptOf returns the names of a declaration that can be forwarded, each with
// the names that its forwarder must repeat.
func (f *forwarder) keptOf(decl ast.Decl) map[string][]string {
	kept := map[string][]string{}
	keep := func(name *ast.Ident, repeated ...*ast.FieldList) {
		needs := namesIn(repeated)
		if i := slices.IndexFunc(needs, func(need string) bool { return f.private[need] }); i >= 0 {
			f.lose(name, "its signature has "+needs[i])
		} else if name.IsExported() {
			kept[name.Name] = needs
		}
	}
	if function, ok := decl.(*ast.FuncDecl); ok {
		if function.Recv == nil {
			keep(function.Name, function.Type.TypeParams, function.Type.Params, function.Type.Results)
		}
		return kept
	}
	group := decl.(*ast.GenDecl)
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			if spec.TypeParams != nil && version.Compare("go"+f.pkg.Module.GoVersion, "go1.23") < 0 {
				f.lose(spec.Name, "a generic alias needs a newer go line")
			} else {
				keep(spec.Name, spec.TypeParams)
			}
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				if group.Tok == token.VAR {
					f.lose(name, "a variable")
				} else {
					keep(name)
				}
			}
		}
	}
	return kept
}

func (f *forwarder) lose(name *ast.Ident, why string) {
	if name.IsExported() {
		f.lost = append(f.lost, fmt.Sprintf("%s.%s (%s)", f.pkg.Name, name.Name, why))
	}
}

// namesIn returns the qualifiers and unqualified names in the types of parameters.
func namesIn(lists []*ast.FieldList) []string {
	var names []string
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Field:
			ast.Inspect(node.Type, visit)
			return false
		case *ast.SelectorExpr:
			ast.Inspect(node.X, visit)
			return false
		case *ast.Ident:
			names = append(names, node.Name)
		}
		return true
	}
	for _, list := range lists {
		if list != nil {
			ast.Inspect(list, visit)
		}
	}
	return names
}

func (f *forwarder) write(out *forwardingFile, isFirst bool) error {
	text := goedit.Header(out.model.src)
	if out.model.Constraint != nil {
		text += "//go:build " + out.model.Constraint.String() + "\n\n"
	}
	name := out.model.Path
	if isFirst {
		text += fmt.Sprintf("// Package %s has moved.\n//\n// Deprecated: Use [%s] instead.\n", f.pkg.Name, f.pkg.newPath)
		if out.model.Constraint == nil {
			name = filepath.Join(f.pkg.Dir, "deprecated.go")
		}
	}
	text += "package " + f.pkg.Name + "\n"
	for _, forwarder := range out.forwarders {
		text += "\n" + forwarder
	}

	moved := goedit.Import{Path: f.pkg.newPath}
	if len(out.forwarders) == 0 {
		moved.Name = "_" // for those who import the package for its effect
	} else if f.qualifier != path.Base(moved.Path) {
		moved.Name = f.qualifier
	}
	imports := slices.SortedFunc(maps.Values(out.imports), func(a, b goedit.Import) int { return strings.Compare(a.Path, b.Path) })
	src, err := goedit.Imports([]byte(text), goedit.ImportChange{Add: append(imports, moved), Local: f.pkg.Module.Path})
	if err != nil {
		return err
	}
	return f.plan.Patch.Create(name, patch.WithLineEnds(src, out.model.src))
}
