package decls_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
)

func TestNodesAndUses(t *testing.T) {
	project := testproject.Open(t, `
-- a/a.go --
package a

import "m/b"

type T struct{ n int }
type Alias = T

func (Alias) Size() int { return b.New().Count }

const (
	Zero = iota
	One
)

const (
	Left  = "l"
	Right = Left
)

var _ = T{One}

func init() { Zero := 1; _ = Zero; sep() }
-- a/sep_windows.go --
package a

func sep() string { return Left }
-- a/sep_other.go --
//go:build !windows && !gccgo

package a

func sep() string { return Right }
-- a/sep_unreal.go --
//go:build gccgo

package a

func sep() string { return string(rune(Zero)) }
-- b/b.go --
package b

import . "m/a"

type B struct {
	T
	Count int
}

func New() *B { return &B{Count: B{}.Size()} }
`)
	packages := []*load.Package{project.Package("m/a"), project.Package("m/b")}
	g, err := decls.Load(lenient.NewChecker(t.Context(), project), project, packages, true)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, node := range g.Nodes {
		var uses []string
		for _, ref := range node.Refs() {
			uses = append(uses, ref.Symbol.String())
		}
		slices.Sort(uses)
		got = append(got, fmt.Sprintf("%s.%s in %d: %v", node.Package.Name, node.Name, len(node.Parts), slices.Compact(uses)))
	}
	want := []string{
		"a.T in 2: [Alias B.Count New]",
		"a.Alias in 1: [T]",
		"a.Zero in 1: []",
		"a.Left in 1: []",
		"a.Right in 1: [Left]",
		"a._#1 in 1: [One T T.n]",
		"a.init#1 in 1: [sep]",
		"a.sep in 3: [Left Right Zero]",
		"b.B in 1: [T]",
		"b.New in 1: [B B.Count T.Size]",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
