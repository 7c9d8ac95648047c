package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/cha"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/unknot-dev/unknot/scc"
)

// A family makes a graph of n vertices, the same one every time.
type family struct {
	name  string
	build func(n int) *scc.Graph
	most  int // vertices
}

var families = []family{
	{"random", func(n int) *scc.Graph { return random(n, 5*n) }, math.MaxInt},
	{"DAG", func(n int) *scc.Graph { return dag(n, 5*n, 0) }, math.MaxInt},
	{"path", func(n int) *scc.Graph { return chain(n, n-1) }, math.MaxInt},
	{"ring", func(n int) *scc.Graph { return chain(n, n) }, math.MaxInt},
	{"dense", func(n int) *scc.Graph { return random(n, 500*n) }, 10_000},
}

// generate makes a graph of about m arcs. It drops loops, which gonum refuses,
// and parallel arcs, which SciPy does not expect.
func generate(n, m int, arc func(i int) (from, to int)) *scc.Graph {
	arcs := make([]scc.Arc, 0, m)
	for i := range m {
		if from, to := arc(i); from != to {
			arcs = append(arcs, scc.Arc{From: int32(from), To: int32(to)})
		}
	}
	drawn := scc.New(n, arcs)
	arcs = arcs[:0]
	var successors []int32
	for v := range int32(n) {
		successors = append(successors[:0], drawn.Successors(v)...)
		slices.Sort(successors)
		for _, w := range slices.Compact(successors) {
			arcs = append(arcs, scc.Arc{From: v, To: w})
		}
	}
	return scc.New(n, arcs)
}

func seeded(n, m int) *rand.Rand { return rand.New(rand.NewPCG(uint64(n), uint64(m))) }

func random(n, m int) *scc.Graph {
	r := seeded(n, m)
	return generate(n, m, func(int) (int, int) { return r.IntN(n), r.IntN(n) })
}

// dag's arcs respect a hidden random order, except for back of them.
func dag(n, m, back int) *scc.Graph {
	r := seeded(n, m)
	order := r.Perm(n)
	return generate(n, m, func(i int) (int, int) {
		v, w := r.IntN(n), r.IntN(n)
		if (v > w) != (i < back) {
			v, w = w, v
		}
		return order[v], order[w]
	})
}

func chain(n, m int) *scc.Graph {
	return generate(n, m, func(i int) (int, int) { return i, (i + 1) % n })
}

// callGraphs holds the go command's call graph by two analyses.
type callGraphs struct{ cha, vta *scc.Graph }

var goCommand = sync.OnceValues(func() (callGraphs, error) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, "cmd/go")
	if err != nil {
		return callGraphs{}, err
	}
	if packages.PrintErrors(pkgs) > 0 {
		return callGraphs{}, errors.New("cannot load cmd/go")
	}
	program, _ := ssautil.AllPackages(pkgs, ssa.InstantiateGenerics)
	program.Build()
	coarse := cha.CallGraph(program)
	return callGraphs{fromCalls(coarse), fromCalls(vta.CallGraph(ssautil.AllFunctions(program), coarse))}, nil
})

// fromCalls numbers the functions in order of name.
func fromCalls(calls *callgraph.Graph) *scc.Graph {
	var edges [][2]string
	var names []string
	for function, node := range calls.Nodes {
		if function == nil {
			continue
		}
		names = append(names, function.String())
		for _, edge := range node.Out {
			edges = append(edges, [2]string{names[len(names)-1], edge.Callee.Func.String()})
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	return generate(len(names), len(edges), func(i int) (int, int) {
		from, _ := slices.BinarySearch(names, edges[i][0])
		to, _ := slices.BinarySearch(names, edges[i][1])
		return from, to
	})
}
