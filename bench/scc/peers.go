package main

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strconv"
	"time"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/unknot-dev/unknot/scc"
)

// timesGonum leaves out the graphs on which gonum would take minutes in all,
// or, as it recurses, outgrow Go's stack.
func timesGonum(name string, g *scc.Graph) bool {
	return g.Len() <= 100_000 || name == "random" && g.Len() <= 1_000_000
}

// peersTable times the default algorithm, plain Algorithm T, SciPy and gonum.
func peersTable() error {
	hasSciPy := exec.Command(*python, "-c", "import scipy").Run() == nil
	if !hasSciPy {
		log.Printf("%s cannot import scipy, so SciPy is left out", *python)
	}
	header("Graph", "Vertices", "Arcs", "`sweep`, ms", "`tarjan`, ms", "SciPy, ms", "gonum, ms", "SciPy / `sweep`", "gonum / `sweep`")
	for _, f := range families {
		for n := *minVertices; n <= min(f.most, *maxVertices); n *= 10 {
			if err := peersRow(f.name, f.build(n), hasSciPy); err != nil {
				return err
			}
		}
	}
	calls, err := goCommand()
	if err != nil {
		return err
	}
	if err := peersRow("calls, VTA", calls.vta, hasSciPy); err != nil {
		return err
	}
	return peersRow("calls, CHA", calls.cha, hasSciPy)
}

func peersRow(name string, g *scc.Graph, hasSciPy bool) error {
	strong := g.Strong(scc.Sweep)
	runs := runsFor(g.Len(), g.NumArcs())
	sweep := fastest(runs, func() { g.Strong(scc.Sweep) })[0]
	tarjan := fastest(runs, func() { g.Strong(scc.Tarjan) })[0]
	times, ratios := []string{"-", "-"}, []string{"-", "-"}
	for i, peer := range []struct {
		name string
		runs bool
		time func(g *scc.Graph, runs int) (count int, best time.Duration, err error)
	}{
		{"SciPy", hasSciPy, timeSciPy},
		{"gonum", timesGonum(name, g), timeGonum},
	} {
		if !peer.runs {
			continue
		}
		count, best, err := peer.time(g, runs)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", peer.name, name, err)
		}
		if count != strong.Count {
			return fmt.Errorf("%s finds %d components in %s, and scc %d", peer.name, count, name, strong.Count)
		}
		times[i] = milliseconds(best)
		ratios[i] = ratio(best, sweep)
	}
	row(name, strconv.Itoa(g.Len()), strconv.Itoa(g.NumArcs()),
		milliseconds(sweep), milliseconds(tarjan), times[0], times[1], ratios[0], ratios[1])
	return nil
}

func timeGonum(g *scc.Graph, runs int) (count int, best time.Duration, err error) {
	directed := simple.NewDirectedGraph()
	for v := range g.Len() {
		directed.AddNode(simple.Node(v))
	}
	for _, a := range g.Arcs() {
		directed.SetEdge(simple.Edge{F: simple.Node(a.From), T: simple.Node(a.To)})
	}
	best = fastest(max(runs/20, 1), func() { count = len(topo.TarjanSCC(directed)) })[0]
	return count, best, nil
}

//go:embed time_scipy.py
var sciPyScript string

func timeSciPy(g *scc.Graph, runs int) (count int, best time.Duration, err error) {
	input := make([]byte, 4, 4*(1+g.Len()+g.NumArcs()))
	offset := 0
	for v := range int32(g.Len()) {
		offset += len(g.Successors(v))
		input = binary.LittleEndian.AppendUint32(input, uint32(offset))
	}
	for _, a := range g.Arcs() {
		input = binary.LittleEndian.AppendUint32(input, uint32(a.To))
	}
	cmd := exec.Command(*python, "-c", sciPyScript, strconv.Itoa(g.Len()), strconv.Itoa(runs))
	cmd.Stdin = bytes.NewReader(input)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return 0, 0, err
	}
	_, err = fmt.Sscan(string(output), &count, &best)
	return count, best, err
}
