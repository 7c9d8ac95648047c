package typecheck

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

var stripCases = []struct{ name, src, want string }{
	{"body", "func f() int {\n\treturn 1\n}\n", "func f() int {\n\n}\n"},
	{"braces in text", "func f() { _ = \"}\\\"\"; _ = '}'; _ = `\\`; /* } */ // }\n}", "func f() {\n}"},
	{"result types", "func f() struct{ a int } { panic(0) }\nfunc g() interface{ M() } { return nil }", "func f() struct{ a int } {}\nfunc g() interface{ M() } {}"},
	{"constraint", "func f[T interface{ ~int }](a ...T) { f(a...) }", "func f[T interface{ ~int }](a ...T) {}"},
	{"no body", "func f()\nconst n = len([2]int{1})", "func f()\nconst n = len([2]int{1})"},
	{"literal", "var t = map[int]struct{ a int }{1: {2}}", "var t = map[int]struct{ a int }{}"},
	{"counted array", "var t = [...]int{1, 2}", "var t = [...]int{1, 2}"},
	{"type", "type T struct{ a int } // about T", "type T struct{ a int } "},
	{"unclosed", "func f() { if", "func f() { if"},
}

func TestStrip(t *testing.T) {
	for _, c := range stripCases {
		if got := string(strip([]byte("package p\n" + c.src))); got != "package p\n"+c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// Stripping keeps a valid file valid, and each declaration on its line.
func FuzzStrip(f *testing.F) {
	for _, c := range stripCases {
		f.Add("package p\n" + c.src)
	}
	lines := func(src []byte) (lines []int, err error) {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "", src, parser.SkipObjectResolution)
		for _, decl := range file.Decls {
			if _, bad := decl.(*ast.BadDecl); !bad {
				lines = append(lines, fset.PositionFor(decl.Pos(), false).Line)
			}
		}
		return lines, err
	}
	f.Fuzz(func(t *testing.T, src string) {
		stripped := strip([]byte(src))
		if want, err := lines([]byte(src)); err == nil {
			if got, err := lines(stripped); err != nil || !slices.Equal(got, want) {
				t.Errorf("%q became %q: lines %v, want %v; error %v", src, stripped, got, want, err)
			}
		}
	})
}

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
		outlines := newUniverse(t.Context(), newChecker(l))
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
