package testmove

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/text/printer"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A move is one choice of declarations, being written out.
type move struct {
	*suite
	moved    declSet
	result   *refactor.Plan
	external map[string]bool   // the top-level names of the external tests, with those that move
	renamed  map[string]string // moved names that the external tests have already
	exports  exports
}

// linesPerExport is what reading one export costs a reviewer, in changed lines.
const linesPerExport = 5

// plan writes out a move, and says how much a reviewer has to read.
func (s *suite) plan(moved declSet) (plan *refactor.Plan, cost int, err error) {
	m := &move{suite: s, moved: moved, result: &refactor.Plan{Patch: patch.New(s.project.Files())}}
	m.chooseNames()
	if err := m.checkPredeclared(); err != nil {
		return nil, 0, err
	}
	step := refactor.Step{Kind: refactor.MoveTests, From: s.pkg.Path, To: s.pkg.Path + "_test"}
	var parts []string
	for _, file := range s.files {
		if file.Kind == load.ExternalTest {
			err = m.unqualify(file)
		} else if going := m.declsOf(file, true); len(going) > 0 || s.isGuiltyFile(file) {
			err = m.moveOutOf(file)
			parts = append(parts, m.describe(file))
			for _, d := range going {
				m.noteTypeNames(d)
				step.Names = append(step.Names, d.names...)
				step.Lines += bytes.Count(file.Text[d.start:d.end], []byte("\n"))
			}
		}
		if err != nil {
			return nil, 0, err
		}
	}
	if len(parts) == 0 {
		return nil, 0, refactor.Refuse("no build holds the tests of %s", m.short(s.pkg.Dir))
	}
	step.Summary = fmt.Sprintf("move %s to package %s_test", refactor.SomeOf(parts), s.pkg.Name)
	exportFile, err := m.writeExports()
	if err != nil {
		return nil, 0, err
	}
	if exportFile != "" {
		step.Summary += fmt.Sprintf(", with %s in %s", printer.Count(len(m.exports.list), "export"), filepath.Base(exportFile))
	}
	m.result.Steps = []refactor.Step{step}

	changes, err := m.result.Patch.Changes()
	for _, c := range changes {
		added, _ := c.LineCounts()
		cost += added
	}
	return m.result, cost + linesPerExport*len(m.exports.list), err
}

var showsTypes = lazy.Regexp(`%T|%#v|reflect\.TypeOf|gob\.Register`)

func (m *move) noteTypeNames(d *decl) {
	if group, ok := d.node.(*ast.GenDecl); ok && group.Tok == token.TYPE && showsTypes().Match(d.file.Text) {
		m.result.Note("%%T and reflection will show the types that leave %s under the name %s_test", m.short(d.file.Path), m.pkg.Name)
	}
}

func (s *suite) short(name string) string { return refactor.Short(s.project, name) }

func (s *suite) place(node ast.Node) string {
	return fmt.Sprintf("%s:%d", s.short(s.checker.PathOf(node.Pos())), s.checker.Position(node.Pos()).Line)
}

// declsOf returns the declarations of a file that move, or those that stay.
func (m *move) declsOf(file *lenient.File, moving bool) []*decl {
	return slices.DeleteFunc(slices.Clone(m.decls), func(d *decl) bool { return d.file != file || m.moved[d] != moving })
}

func (m *move) describe(file *lenient.File) string {
	var names []string
	for _, d := range m.declsOf(file, true) {
		names = append(names, d.names...)
	}
	tests := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !entryPoint().MatchString(name) })
	switch {
	case len(m.declsOf(file, false)) == 0:
		return m.short(file.Path)
	case len(names) == 0:
		return "an import of " + m.short(file.Path)
	case len(tests) == 0:
		return refactor.SomeOf(names) + " of " + m.short(file.Path)
	}
	return refactor.SomeOf(tests) + " of " + m.short(file.Path)
}

func importOf(spec *ast.ImportSpec) goedit.Import {
	var imported goedit.Import
	imported.Path, _ = strconv.Unquote(spec.Path.Value) // a bad path matches nothing
	if spec.Name != nil {
		imported.Name = spec.Name.Name
	}
	return imported
}

// moveOutOf turns a file into an external test, or splits one off.
func (m *move) moveOutOf(file *lenient.File) error {
	if err := refactor.Editable(m.project, file.Path); err != nil {
		return err
	}
	if len(file.SyntaxErrors) > 0 {
		e := file.SyntaxErrors[0]
		return refactor.Refuse("%s:%d: %s", m.short(file.Path), e.Position.Line, e.Message)
	}
	going, staying := m.declsOf(file, true), m.declsOf(file, false)
	r, err := m.rewriteAll(file, going)
	if err != nil {
		return err
	}
	r.replace(file.Syntax.Name, m.pkg.Name+"_test")
	change := goedit.ImportChange{Add: r.imports, Local: m.pkg.Module.Path}
	if len(staying) == 0 {
		src, err := edit(file, r.edits, change)
		return errors.Join(err, m.result.Patch.Set(file.Path, src))
	}

	uses := func(decls []*decl, spec *ast.ImportSpec) bool {
		return slices.ContainsFunc(decls, func(d *decl) bool {
			embeds := importOf(spec).Path == "embed" && bytes.Contains(file.Text[d.start:d.end], []byte("//go:embed"))
			return d.imports[spec] || embeds
		})
	}
	var dropped goedit.ImportChange
	for _, spec := range file.Syntax.Imports {
		goes := uses(going, spec) || m.guilty[spec]
		if !goes {
			change.Remove = append(change.Remove, importOf(spec))
		} else if !uses(staying, spec) {
			dropped.Remove = append(dropped.Remove, importOf(spec))
		}
	}
	if doc := file.Syntax.Doc; doc != nil && strings.HasPrefix(doc.Text(), "Package ") {
		r.edits = append(r.edits, patch.Edit{Start: file.Offset(doc.Pos()), End: file.Offset(file.Syntax.Package)})
	}
	rest, err := edit(file, deletions(going), dropped)
	if err != nil {
		return err
	}
	split, err := edit(file, append(r.edits, deletions(staying)...), change)
	if err != nil {
		return err
	}
	stem, suffix := splitName(file.Path)
	return errors.Join(m.result.Patch.Set(file.Path, rest), m.result.Patch.Create(numbered(stem+"_external", suffix, m.exists), split))
}

func deletions(decls []*decl) []patch.Edit {
	var edits []patch.Edit
	for _, d := range decls {
		edits = append(edits, patch.Edit{Start: d.start, End: d.end})
	}
	return edits
}

func edit(file *lenient.File, edits []patch.Edit, change goedit.ImportChange) ([]byte, error) {
	src, err := patch.Apply(file.Text, edits)
	if err != nil {
		return nil, err
	}
	return goedit.Imports(src, change)
}

// splitName parts a test file's name before the words that are a build constraint.
func splitName(name string) (stem, suffix string) {
	stem = strings.TrimSuffix(name, "_test.go")
	for builds.FromFileName(filepath.Base(stem)+".go") != nil {
		stem = stem[:strings.LastIndexByte(stem, '_')]
	}
	return stem, name[len(stem):]
}

func (m *move) exists(name string) bool {
	_, err := m.result.Patch.Read(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// unqualify makes an external test use the names that have moved in with it.
func (m *move) unqualify(file *lenient.File) error {
	r := &rewriter{move: m, file: file}
	isUsed := map[*ast.ImportSpec]bool{}
	for node := range ast.Preorder(file.Syntax) {
		selector, ok := node.(*ast.SelectorExpr)
		if !ok || qualifyingImport(file, selector) == nil {
			continue
		}
		spec := qualifyingImport(file, selector)
		object := file.Info.Uses[selector.Sel]
		hasMoved := object != nil && m.moved[m.declAt(object.Pos())]
		if hasMoved {
			r.replace(selector, cmp.Or(m.renamed[object.Name()], object.Name()))
		}
		isUsed[spec] = isUsed[spec] || !hasMoved
	}
	if len(r.edits) == 0 {
		return nil
	}
	var change goedit.ImportChange
	for spec, used := range isUsed {
		if !used {
			change.Remove = append(change.Remove, importOf(spec))
		}
	}
	src, err := edit(file, r.edits, change)
	return errors.Join(err, m.result.Patch.Set(file.Path, src))
}
