package depth_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/callgraph/cha"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/unknot-dev/unknot/internal/recursion/code"

	"github.com/unknot-dev/unknot/internal/recursion/depth"
	"github.com/unknot-dev/unknot/scc"
)

func TestCounters(t *testing.T) {
	t.Parallel()
	checkOpen(t, callsIn(t, "testdata/counters.go"), depth.Options{})
}

func TestVisitedSets(t *testing.T) {
	t.Parallel()
	checkOpen(t, callsIn(t, "testdata/sets.go"), depth.Options{VisitedSets: true})
}

// checkOpen checks that the functions on a cycle with no guard are those whose
// names start with "open".
func checkOpen(t *testing.T, calls []code.Call, opts depth.Options) {
	t.Helper()
	opts.CallsOf = func(fn *ssa.Function) []code.Call {
		return slices.DeleteFunc(slices.Clone(calls), func(c code.Call) bool { return c.Callee != fn })
	}
	open := map[*ssa.Function]bool{}
	for _, cycle := range cycles(calls) {
		for _, i := range depth.Unguarded(cycle, opts) {
			open[cycle[i].Caller] = true
		}
	}
	recursive := slices.Concat(cycles(calls)...)
	if len(recursive) == 0 {
		t.Fatal("no cycles were loaded")
	}
	for _, call := range slices.CompactFunc(recursive, func(a, b code.Call) bool { return a.Caller == b.Caller }) {
		if want := strings.HasPrefix(call.Caller.Name(), "open"); open[call.Caller] != want {
			t.Errorf("%s: on a cycle with no guard = %t, want %t", call.Caller, !want, want)
		}
	}
}

// callsIn returns the calls among the functions of a file. One that is handed
// to code without a body counts as called there.
func callsIn(t *testing.T, file string) []code.Call {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, file)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load ", file, err)
	}
	prog, _ := ssautil.Packages(pkgs, ssa.InstantiateGenerics)
	prog.Build()
	var calls []code.Call
	for fn, node := range vta.CallGraph(ssautil.AllFunctions(prog), cha.CallGraph(prog)).Nodes {
		for _, edge := range node.Out {
			calls = append(calls, code.Call{Caller: fn, Callee: code.Origin(edge.Callee.Func), Site: edge.Site})
		}
		for _, literal := range fn.AnonFuncs {
			if literal.Synthetic == "" {
				continue
			}
			made := (*literal.Referrers())[0].(*ssa.MakeClosure)
			calls = append(calls, code.Call{Caller: fn, Callee: literal, Site: (*made.Referrers())[0].(ssa.CallInstruction)})
		}
	}
	slices.SortFunc(calls, func(a, b code.Call) int { return cmp.Compare(a.Site.Pos(), b.Site.Pos()) })
	return calls
}

func cycles(calls []code.Call) [][]code.Call {
	ids := map[*ssa.Function]int32{}
	id := func(fn *ssa.Function) int32 {
		if _, ok := ids[fn]; !ok {
			ids[fn] = int32(len(ids))
		}
		return ids[fn]
	}
	return depth.Cycles(2*len(calls), calls, func(c code.Call) scc.Arc { return scc.Arc{From: id(c.Caller), To: id(c.Callee)} })
}
