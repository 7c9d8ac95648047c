package main

import (
	"fmt"
	"runtime"
	"strconv"

	"github.com/unknot-dev/unknot/scc"
)

// algorithmsTable compares the algorithms with each other, in memory and time.
func algorithmsTable() error {
	const n = 1_000_000
	calls, err := goCommand()
	if err != nil {
		return err
	}
	graphs := []*scc.Graph{random(n, 5*n), dag(n, 5*n, 0), chain(n, n), calls.vta}
	var rows [][]string
	for _, a := range scc.Algorithms() {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		graphs[0].Strong(a)
		runtime.ReadMemStats(&after)
		words := float64(after.TotalAlloc-before.TotalAlloc) / 4 / n
		allocations := after.Mallocs - before.Mallocs
		rows = append(rows, []string{"`" + a.String() + "`", fmt.Sprintf("%.1f", words), fmt.Sprint(allocations)})
	}
	for _, g := range graphs {
		for i, best := range fastest(runsFor(g.Len(), g.NumArcs()), strongBy(g, scc.Algorithms())...) {
			rows[i] = append(rows[i], milliseconds(best))
		}
	}
	header("Algorithm", "Words per vertex", "Allocations", "random, ms", "DAG, ms", "ring, ms", "calls, ms")
	for _, cells := range rows {
		row(cells...)
	}
	return nil
}

func strongBy(g *scc.Graph, algorithms []scc.Algorithm) (funcs []func()) {
	for _, a := range algorithms {
		funcs = append(funcs, func() { g.Strong(a) })
	}
	return funcs
}

// nuutilaTable repeats the experiments in section 5 of Nuutila and
// Soisalon-Soininen's paper: pushes per vertex, and time relative to TSCC, on
// random graphs G(n, p) and random DAGs D(n, p).
func nuutilaTable() error {
	const n, runs = 20_000, 50
	algorithms := []scc.Algorithm{scc.Tarjan72, scc.Nuutila1, scc.Nuutila2}
	header("np", "Pushes, `tarjan72`", "`nuutila1`", "`nuutila2`",
		"Time, `nuutila1`", "`nuutila2`", "DAG time, `nuutila1`", "`nuutila2`")
	for np := range 11 {
		r := seeded(n, np)
		ordered := generate(n, np*n/2, func(int) (int, int) {
			v, w := r.IntN(n), r.IntN(n)
			return min(v, w), max(v, w)
		})
		general := random(n, np*n)
		cells := []string{strconv.Itoa(np)}
		for _, a := range algorithms {
			pushes, _ := general.Pushes(a)
			cells = append(cells, fmt.Sprintf("%.3f", float64(pushes)/n))
		}
		for _, g := range []*scc.Graph{general, ordered} {
			best := fastest(runs, strongBy(g, algorithms)...)
			for _, t := range best[1:] {
				cells = append(cells, fmt.Sprintf("%.2f", float64(t)/float64(best[0])))
			}
		}
		row(cells...)
	}
	return nil
}
