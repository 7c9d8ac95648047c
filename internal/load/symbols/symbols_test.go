package symbols

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/source"
)

func readSource(t *testing.T, src string) *File {
	t.Helper()
	name := filepath.Join(t.TempDir(), "x.go")
	if err := os.WriteFile(name, []byte("package p\n"+src), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(source.Disk(), name)
}

func TestQualifiedSkipsShadowedNamesAndSurvivesErrors(t *testing.T) {
	f := readSource(t, `
var _ order.ID
func f(order order.Order) { _ = order.Total }
func g() { order.New().Close(); if {
`)
	var got []string
	for _, use := range f.Qualified["order"] {
		got = append(got, use.Name)
	}
	if want := "ID Order New"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestFreeFollowsTheScopesOfTheLanguage(t *testing.T) {
	for src, want := range map[string]string{
		"func f() { x := x; _ = x }":                                     "x",
		"func f() { { x := 1; _ = x }; _ = x }":                          "x",
		"func f() { if x := a; x { _ = x } else { _ = x }; _ = x }":      "a x",
		"func f() { for k, v := range k { _, _ = k, v } }":               "k",
		"func f() { switch x := x.(type) { case A: _ = x } }":            "x A",
		"func f() { select { case x := <-c: _ = x; default: _ = x } }":   "c x",
		"func f(x x.T) (y Y) { return func(z Z) { _, _, _ = x, y, z } }": "x Y Z",
		"func (r *R[K, V]) m(K) V { return r }":                          "R",
		"func f[T C](T) { type L struct{ next *L }; var v = v }":         "C v",
		"type G[T any] struct{ field T; E }":                             "any E",
		"var _ = later; func later() { end: goto end }":                  "",
		"var _, _ = S{field: a}, map[K]V{key: b}":                        "S a K V key b",
	} {
		var got []string
		for _, use := range readSource(t, src).Free {
			got = append(got, use.Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: %v, want %s", src, got, want)
		}
	}
}

func TestTies(t *testing.T) {
	staying := readSource(t, `
type Box struct{ size int; Name string }
type Pair struct{ A, B int }
type sealed interface{ seal() }
func (Box) grow() {}
func New() Box { return Box{} }
var limit = 1
var _ = fixture
`)
	external := readSource(t, "var _ = p.Exposed")
	for src, want := range map[string]string{
		"var _, _ = New().Name, Pair{1, 2}":              "",
		"func f(limit int) int { return limit }":         "",
		"var _ = []Box{New(), {Name: \"x\"}}":            "",
		"var _ = limit":                                  "limit",
		"var _ = map[int]int{limit: 1}":                  "limit",
		"func f() { New().grow(); _ = Box{size: 1} }":    "grow size",
		"var _ = []*Box{{1, \"x\"}}":                     "Box",
		"func (b *Box) Reset() {}":                       "Box",
		"type fake struct{}\nfunc (fake) seal() {}":      "seal",
		"var fixture, unused = 1, 2\nvar Exposed = New ": "Exposed fixture",
	} {
		ties, ok := Ties([]*File{readSource(t, src)}, []*File{staying}, []*File{external})
		if got := strings.Join(ties, " "); got != want || !ok {
			t.Errorf("%s: %q, %v; want %q", src, got, ok, want)
		}
	}
	if _, ok := Ties([]*File{readSource(t, "func {")}, nil, nil); ok {
		t.Error("a file with a syntax error was judged")
	}
}
