package testmove

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"strconv"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// chooseNames renames what would clash with a name of the external tests, or hide one that they use.
func (m *move) chooseNames() {
	m.external = map[string]bool{}
	m.renamed = map[string]string{}
	taken := map[string]bool{}
	for _, file := range m.files {
		if file.Kind != load.ExternalTest {
			continue
		}
		for _, id := range lenient.DeclaredNames(file.Syntax) {
			m.external[id.Name] = true
			taken[id.Name] = true
		}
		for _, name := range qualifiersOf(file) {
			taken[name] = true
		}
		for id := range identifiersIn(file.Syntax) {
			declared := file.Info.Defs[id]
			mayHideExport := declared != nil && declared.Parent() != nil && declared.Exported()
			if mayHideExport || isPredeclared(file, id) {
				taken[id.Name] = true
			}
		}
	}
	for _, d := range m.decls {
		for _, name := range d.names {
			if m.moved[d] && taken[name] && m.renamed[name] == "" {
				m.renamed[name] = numbered(name, "", m.isSpelled)
				m.result.Renames = append(m.result.Renames, refactor.Rename{From: m.pkg.Name + "." + name, To: m.pkg.Name + "_test." + m.renamed[name]})
			}
			m.external[name] = m.external[name] || m.moved[d]
		}
	}
}

// checkPredeclared refuses to move the use of a name such as min to where the external tests declare their own.
func (m *move) checkPredeclared() error {
	for _, d := range m.decls {
		if !m.moved[d] {
			continue
		}
		for id := range identifiersIn(d.node) {
			if m.external[id.Name] && isPredeclared(d.file, id) {
				return refactor.Refuse("%s uses Go's own %s, which package %s_test declares anew", m.place(id), id.Name, m.pkg.Name)
			}
		}
	}
	return nil
}

func isPredeclared(file *lenient.File, id *ast.Ident) bool {
	object := file.Info.Uses[id]
	return object != nil && object.Parent() == types.Universe
}

// isSpelled reports whether any test has an identifier or an import of this name.
func (s *suite) isSpelled(name string) bool {
	return slices.ContainsFunc(s.files, func(file *lenient.File) bool {
		return file.Kind != load.Source && spells(file, name)
	})
}

func spells(file *lenient.File, name string) bool {
	for id := range identifiersIn(file.Syntax) {
		if id.Name == name {
			return true
		}
	}
	return slices.Contains(qualifiersOf(file), name)
}

func identifiersIn(root ast.Node) iter.Seq[*ast.Ident] {
	return func(yield func(*ast.Ident) bool) {
		for node := range ast.Preorder(root) {
			if id, ok := node.(*ast.Ident); ok && !yield(id) {
				return
			}
		}
	}
}

// numbered returns stem and suffix, with a number between them if that is taken.
func numbered(stem, suffix string, isTaken func(string) bool) string {
	name := stem + suffix
	for n := 2; isTaken(name); n++ {
		name = stem + strconv.Itoa(n) + suffix
	}
	return name
}

func qualifiersOf(file *lenient.File) []string {
	var names []string
	for _, spec := range file.Syntax.Imports {
		if name := file.Info.PkgNameOf(spec); name != nil {
			names = append(names, name.Name())
		}
	}
	return names
}
