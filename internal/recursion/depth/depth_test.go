package depth_test

import (
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/internal/typecheck/calls"
)

func TestCounters(t *testing.T) { checkOpen(t, "./counters", calls.DepthLimit, calls.VisitedSet) }

func TestVisitedSets(t *testing.T) { checkOpen(t, "./sets", calls.VisitedSet) }

// checkOpen checks that the functions on a cycle with no guard are those whose
// names start with "open", and that there are guarded cycles too.
func checkOpen(t *testing.T, pattern string, guards ...calls.Guard) {
	t.Parallel()
	project, err := load.Open(t.Context(), load.Options{Dir: "testdata", Patterns: []string{pattern}, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	var g *calls.Graph
	find := func(program *typecheck.Program) { g = calls.Find(program, calls.VTA) }
	if failures, err := typecheck.BuildSSA(t.Context(), typecheck.Scope{Project: project}, find); err != nil || len(failures) > 0 {
		t.Fatal(failures, err)
	}
	onCycle := func(guard calls.Guard) map[int]bool {
		funcs := map[int]bool{}
		for _, call := range g.Recursive(func(*load.Package) bool { return true }, guard) {
			funcs[call.From] = true
		}
		return funcs
	}
	for _, guard := range guards {
		open := onCycle(guard)
		for i, fn := range g.Funcs {
			isNamedOpen := strings.HasPrefix(fn.SSA.Name(), "open")
			if open[i] != isNamedOpen && (open[i] || fn.SSA.Parent() == nil) {
				t.Errorf("%s: on a cycle with no guard = %t, want %t", fn.Name, open[i], isNamedOpen)
			}
		}
		if len(open) == 0 || len(open) == len(onCycle(calls.NoGuard)) {
			t.Errorf("%d functions are open: want some, but not all", len(open))
		}
	}
}
