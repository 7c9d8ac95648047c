package lenient_test

import (
	"fmt"
	"go/ast"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
)

func check(t *testing.T, c *lenient.Checker, project *load.Project) *lenient.Result {
	t.Helper()
	own := slices.DeleteFunc(slices.Clone(project.Packages()), func(pkg *load.Package) bool { return !pkg.Own })
	result, err := c.Check(project, lenient.Request{Packages: own, Build: project.Host(), Tests: true})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

const tangle = `
-- a/a.go --
package a

import "m/b"

type Config struct{ Peer *b.Config; size int }
type Box[T any] struct{ b.Config; Value T }
type Names map[int]string

const Key = 1

func min(x int) int { return x }

func New() *Config {
	_ = Names{Key: b.Name()}
	_ = b.Pair{Key: Key}
	return &Config{Peer: b.New(), size: min(b.Size)}
}

type Sealed interface{ seal() }
type Holder[T any] interface{ hold(T) }

var IntHolder Holder[int]

func (Names) seal() {}
func (Names) hold(int) {}

func Shadow(b struct{ Name int }) int { return b.Name }
-- b/b.go --
package b

import (
	other "m/a"
)

type Config struct{ *other.Config; size int }
type Pair struct{ Key int }

const Size = min(other.Key, 2)

func New() *Config { return &Config{nil, 1} }
func Name() string { return "" }
func (c Config) Inner() *other.Config { return c.Config }
func Boxed(box other.Box[int]) int { return box.Config.size + box.Value }
-- b/dot.go --
package b

import . "m/a"

var names = Names{Key: ""}
-- c/c.go --
package c

import (
	"m/a"
	"m/b"
)

var _ *a.Config = b.New().Config.Peer.Inner()
var _ a.Sealed = a.Names{}

func init() { a.IntHolder = a.Names{} }
`

func TestErrors(t *testing.T) {
	for _, test := range []struct {
		name, archive string
		want          []string
	}{
		{"a cycle causes none", tangle, nil},
		{"real ones in a cycle", `
-- a/a.go --
package a

import "m/b"

var X int = b.Text + b.Missing
var Y = b.T{}.hidden
var Z = Text
-- a/unused.go --
package a

import "m/b"
-- b/b.go --
package b

import "m/a"

const Text = ""

type T struct{ hidden int }

func F() int { return a.X }
`, []string{
			"a.go:5: undefined: b.Missing",
			"a.go:7: undefined: Text",
			"a.go:6: cannot refer to unexported field or method hidden",
			`unused.go:3: "m/b" imported and not used`,
		}},
		{"a test cycle causes none", `
-- a/a.go --
package a

type Key int

func Use(func(Key)) {}
-- a/a_test.go --
package a

import "m/mock"

func init() { Use(mock.F) }
-- mock/mock.go --
package mock

import "m/a"

func F(a.Key) {}
`, nil},
		{"external tests see the package with its tests", `
-- a/a.go --
package a

type Key int

var x = OnlyInTests
-- a/export_test.go --
package a

const OnlyInTests = 1

func (Key) Peek() {}
-- a/x_test.go --
package a_test

import "m/mock"

func init() { mock.New().Peek() }
-- mock/mock.go --
package mock

import "m/a"

func New() a.Key { return a.OnlyInTests }
`, []string{
			"a.go:5: undefined: OnlyInTests (only a test declares it)",
			"mock.go:5: undefined: a.OnlyInTests",
		}},
		{"half-written code", `
-- a/a.go --
package a

import "m/a"

func F() { a.F( }
`, []string{"a.go:5: expected operand, found '}'"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			project := testproject.Open(t, test.archive)
			var got []string
			for _, file := range check(t, lenient.NewChecker(t.Context(), project), project).Files {
				errors := file.Errors
				if len(file.SyntaxErrors) > 0 {
					errors = errors[:1]
				}
				for _, e := range errors {
					got = append(got, fmt.Sprintf("%s:%d: %s", filepath.Base(file.Path), e.Position.Line, e.Message))
				}
			}
			if diff := cmp.Diff(test.want, got); diff != "" {
				t.Errorf("errors (-want +got):\n%s", diff)
			}
		})
	}
}

func TestEveryNameInACycleIsResolved(t *testing.T) {
	project := testproject.Open(t, tangle)
	c := lenient.NewChecker(t.Context(), project)
	for _, file := range check(t, c, project).Files {
		for node := range ast.Preorder(file.Syntax) {
			id, ok := node.(*ast.Ident)
			if !ok || id == file.Syntax.Name || id.Name == "." || id.Name == "_" {
				continue
			}
			object := file.Info.ObjectOf(id)
			switch {
			case object == nil || object.Name() != id.Name:
				t.Errorf("%s: %s is %v", c.Position(id.Pos()), id.Name, object)
			case object.Pkg() != nil && object.Parent() == object.Pkg().Scope():
				if dir := filepath.Base(filepath.Dir(c.PathOf(object.Pos()))); object.Pkg().Path() != "m/"+dir {
					t.Errorf("%s: %v is declared in %s", c.Position(id.Pos()), object, dir)
				}
			}
		}
	}
}

func TestUnchangedPackagesAreNotCheckedAgain(t *testing.T) {
	project := testproject.Open(t, tangle)
	c := lenient.NewChecker(t.Context(), project)
	first := check(t, c, project)
	for i, file := range check(t, c, project).Files {
		if file.Info != first.Files[i].Info {
			t.Errorf("%s was checked twice", file.Path)
		}
	}
}
