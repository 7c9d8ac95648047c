package typecheck

import (
	"bytes"
	"go/token"
	"testing"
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
		outlines := newUniverse(t.Context(), l, token.NewFileSet())
		for _, meta := range l.roots {
			whole, f := outlines.load(t.Context(), meta, func(*Package) *fault { return nil })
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
