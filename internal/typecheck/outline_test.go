package typecheck

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"testing"

	"golang.org/x/tools/go/packages"
)

// An importer must not be able to tell an outline from the whole package.
func TestOutlineHasTheSameExportData(t *testing.T) {
	dir := writeTree(t, `
-- go.mod --
module example.com/m

go 1.24
-- other/other.go --
package renamed

type Dotted int

func Make() Dotted { return 0 }
-- p/p.go --
package p

import (
	. "example.com/m/other"
	str "strings"
	"unsafe"
)

const (
	first = iota
	Second
)

type hidden struct{ b str.Builder }
type alias = hidden

func (*alias) ThroughAlias() Dotted { return Make() }
func (hidden) unexported()          {}

func newHidden() *hidden { return nil }

var table = [...]string{"a", 5: "b"}
var _, Pair = func() (int, hidden) { return 0, hidden{} }()
var Default = newHidden()

const Size = len(table) + int(unsafe.Sizeof(hidden{}))
-- p/q.go --
package p

import "example.com/m/other"

type list[T any] []T

func (l list[T]) First() T { return l[0] }

var Values = list[renamed.Dotted]{1, 2}
`)
	scope := Scope{Project: open(t, dir, "./...", "go/types", "reflect", "time", "text/template", "sync/atomic")}
	compared := 0
	failures, err := scope.each(t.Context(), func(l *listing) []Failure {
		outlines := newUniverse(t.Context(), l, nil)
		for _, meta := range l.roots {
			whole, f := withoutBodies(t, outlines, meta)
			outline, g := outlines.get(meta)
			if f != nil || g != nil {
				t.Fatalf("%s: %v, %v", meta.ID, f, g)
			}
			want, _ := writeExport(whole)
			if got, _ := writeExport(outline); len(got) == 0 || !bytes.Equal(got, want) {
				t.Errorf("%s: the export data differs", meta.ID)
			}
			compared++
		}
		return nil
	})
	if err != nil || len(failures) > 0 || compared != 7 {
		t.Errorf("compared %d packages; failures %v, error %v", compared, failures, err)
	}
}

// withoutBodies checks every declaration of a package, as go/types alone would.
// The parameters lose their names, as in an outline.
func withoutBodies(t *testing.T, u *universe, meta *packages.Package) (*types.Package, *fault) {
	p, parseFault := u.listing.parse(t.Context(), token.NewFileSet(), meta, true)
	unname := func(parameters *ast.FieldList) {
		for _, field := range cmp.Or(parameters, new(ast.FieldList)).List {
			for _, name := range field.Names {
				name.Name = "_"
			}
		}
	}
	for _, file := range p.Files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.FuncDecl:
				unname(node.Recv)
			case *ast.FuncType:
				unname(node.Params)
				unname(node.Results)
			}
		}
	}
	needs, _ := p.needs()
	imported, importFault := u.all(needs)
	p.whole = false
	checkFault := p.check(imported)
	return p.Types, cmp.Or(parseFault, importFault, checkFault)
}
