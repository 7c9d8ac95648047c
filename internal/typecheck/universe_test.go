package typecheck

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/txtar"

	"github.com/unknot-dev/unknot/internal/load"
)

func writeTree(t *testing.T, archive string) string {
	t.Helper()
	dir := t.TempDir()
	for _, file := range txtar.Parse([]byte(archive)).Files {
		writeFile(t, filepath.Join(dir, file.Name), string(file.Data))
	}
	return dir
}

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string, patterns ...string) *load.Project {
	t.Helper()
	p, err := load.Open(t.Context(), load.Options{Dir: dir, Patterns: patterns, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const twoPackages = `
-- go.mod --
module m
-- a/a.go --
package a

func A() {}
-- b/b.go --
package b

import "m/a"

func B() { a.A() }
`

func TestPanicSkipsOnePackage(t *testing.T) {
	var mu sync.Mutex
	var visited []string
	failures, err := visitEach(t.Context(), Scope{Project: open(t, writeTree(t, twoPackages))}, func(p *Package) {
		if p.ID() == "m/a" {
			panic("out of\nluck")
		}
		mu.Lock()
		defer mu.Unlock()
		visited = append(visited, p.ID())
	})
	if diff := cmp.Diff([]Failure{{Package: "m/a", Cause: "internal error: out of luck"}}, failures); diff != "" || err != nil {
		t.Errorf("error %v; failures (-want +got):\n%s", err, diff)
	}
	if !slices.Equal(visited, []string{"m/b"}) {
		t.Errorf("visited %v, want m/b", visited)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := visitEach(ctx, Scope{Project: open(t, writeTree(t, twoPackages))}, func(p *Package) {
		cancel()
		if p.ID() != "m/a" {
			t.Errorf("visited %s after the cancellation", p.ID())
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}

// A wildcard stands in for a long list, but must neither add nor lose packages.
func TestLongListOfPackages(t *testing.T) {
	dir := writeTree(t, twoPackages+"-- b/testdata/t.go --\npackage t\n")
	for i := range 120 {
		writeFile(t, filepath.Join(dir, "many", fmt.Sprint(strings.Repeat("x", 130), i), "p.go"), "package p")
	}
	p := open(t, dir, "./many/...", "./b/testdata")
	if got := shorten(p.Batches()[0]); len(got) != 1 {
		t.Errorf("got %d patterns, want 1", len(got))
	}
	visited := make(chan string, 200)
	failures, err := visitEach(t.Context(), Scope{Project: p}, func(p *Package) { visited <- p.ID() })
	if len(visited) != 121 || len(failures) > 0 || err != nil {
		t.Errorf("visited %d packages, want 121; failures %v, error %v", len(visited), failures, err)
	}
}

func TestFailuresThatOnlyACycleCauses(t *testing.T) {
	dir := writeTree(t, twoPackages+`
-- a/back.go --
package a

import "m/b"

var V = b.B
-- b/forth.go --
package b

import "m/a"

var V = a.A
-- above/above.go --
package above

import "m/b"

var V = b.B
-- both/both.go --
package both

import ("m/b"; "m/broken")

var V, W = b.B, broken.V
-- broken/broken.go --
package broken

var V Missing
`)
	loaded, err := BuildSSA(t.Context(), Scope{Project: open(t, dir)}, func(*Program) {})
	_, analysed, analysisErr := Analyze(t.Context(), open(t, dir), Job[int]{Analyzer: &analysis.Analyzer{}})
	if err := errors.Join(err, analysisErr); err != nil {
		t.Fatal(err)
	}
	for _, failures := range [][]Failure{loaded, analysed} {
		got := make(map[string]bool)
		for _, f := range failures {
			got[f.Package] = f.FromCycle
		}
		want := map[string]bool{"m/a": true, "m/b": true, "m/above": true, "m/both": false, "m/broken": false}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
}

// visitEach calls visit for each package.
func visitEach(ctx context.Context, scope Scope, visit func(*Package)) ([]Failure, error) {
	_, failures, err := Inspect(ctx, scope, Query[int]{Answer: func(p *Package) []int {
		visit(p)
		return nil
	}})
	return failures, err
}
