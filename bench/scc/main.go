// Command scc measures package scc, beside gonum and SciPy on the same graphs,
// and prints the Markdown tables of docs/algorithms.md.
//
//	go -C bench run ./scc [-python PATH] [-min N] [-max N] [peers] [algorithms] [nuutila] [cut]
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"runtime"
	"strings"
	"time"
)

var (
	python      = flag.String("python", "/usr/bin/python3", "a Python that has SciPy")
	minVertices = flag.Int("min", 10_000, "the fewest vertices in a generated graph of the peers table")
	maxVertices = flag.Int("max", 10_000_000, "the most vertices in a generated graph of the peers table")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *minVertices < 1 {
		log.Fatal("-min must be at least 1")
	}
	runtime.LockOSThread() // for clock
	tables := map[string]func() error{
		"peers": peersTable, "algorithms": algorithmsTable, "nuutila": nuutilaTable, "cut": cutTable,
	}
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"peers", "algorithms", "nuutila", "cut"}
	}
	for _, name := range names {
		if tables[name] == nil {
			log.Fatalf("unknown table %q: want peers, algorithms, nuutila or cut", name)
		}
	}
	for _, name := range names {
		if err := tables[name](); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		fmt.Println()
	}
}

// runsFor returns how often to time a call on a graph of this size.
func runsFor(vertices, arcs int) int { return min(max(20_000_000/(vertices+arcs), 1), 100) }

// fastest returns the shortest of several timings of each function. They take
// turns, so that a busy moment does not fall on one alone.
func fastest(runs int, funcs ...func()) []time.Duration {
	best := make([]time.Duration, len(funcs))
	for i := range best {
		best[i] = math.MaxInt64
	}
	runtime.GC()
	for range runs {
		for i, f := range funcs {
			start := clock()
			f()
			best[i] = min(best[i], clock()-start)
		}
	}
	return best
}

func header(cells ...string) {
	row(cells...)
	fmt.Println("|---" + strings.Repeat("|--:", len(cells)-1) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// figure writes x with three significant digits, or as a whole number if larger.
func figure(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func milliseconds(d time.Duration) string { return figure(d.Seconds() * 1000) }

func ratio(a, b time.Duration) string { return figure(float64(a) / float64(b)) }
