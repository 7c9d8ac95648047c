package scc

import (
	"fmt"
	"strings"
)

// An Algorithm is a way to find strong components. All find the same ones.
type Algorithm uint8

// The algorithms. Each takes linear time, and none recurses.
const (
	Sweep    Algorithm = iota // Tarjan, after taking out a giant component in a few passes over memory
	Tarjan                    // Tarjan and Zwick's Algorithm T
	Tarjan72                  // Tarjan's original, which stacks every vertex
	Nuutila1                  // Nuutila and Soisalon-Soininen's NEWSCC1, which stacks no roots
	Nuutila2                  // their NEWSCC2, which stacks only candidate roots
	Pearce                    // Pearce's, made iterative as in SciPy
	Gabow                     // Gabow's path-based algorithm
	Cycle                     // Tarjan and Zwick's Algorithm C, which contracts cycles
	Kosaraju                  // Kosaraju and Sharir's two searches, Algorithm B

	// Default is the one to use unless you are comparing them.
	Default = Sweep
)

var algorithms = [...]struct {
	name string
	run  func(*Graph) Components
}{
	Sweep:    {"sweep", sweep},
	Tarjan:   {"tarjan", tarjan},
	Tarjan72: {"tarjan72", func(g *Graph) Components { return tarjan72[uncounted](g, nil) }},
	Nuutila1: {"nuutila1", func(g *Graph) Components { return nuutila1[uncounted](g, nil) }},
	Nuutila2: {"nuutila2", func(g *Graph) Components { return nuutila2[uncounted](g, nil) }},
	Pearce:   {"pearce", pearce},
	Gabow:    {"gabow", gabow},
	Cycle:    {"cycle", cycle},
	Kosaraju: {"kosaraju", kosaraju},
}

// Algorithms returns every algorithm, the default first.
func Algorithms() []Algorithm {
	all := make([]Algorithm, len(algorithms))
	for i := range all {
		all[i] = Algorithm(i)
	}
	return all
}

// ParseAlgorithm returns the algorithm whose String is name.
func ParseAlgorithm(name string) (Algorithm, error) {
	var names []string
	for _, a := range Algorithms() {
		if a.String() == name {
			return a, nil
		}
		names = append(names, a.String())
	}
	return Default, fmt.Errorf("unknown algorithm %q: want one of %s", name, strings.Join(names, ", "))
}

// String returns the algorithm's name, in lower case.
func (a Algorithm) String() string {
	if int(a) >= len(algorithms) {
		return fmt.Sprintf("Algorithm(%d)", uint8(a))
	}
	return algorithms[a].name
}

// Strong returns the strong components of g, numbered so that every arc leads
// to the same component or a lower one. Which such numbering it is may depend
// on the algorithm; that of [Graph.Condense] does not.
func (g *Graph) Strong(a Algorithm) Components { return algorithms[a].run(g) }

// Pushes returns how many vertices an algorithm pushes on its component stack,
// the measure by which Nuutila and Soisalon-Soininen compare [Tarjan72],
// [Nuutila1] and [Nuutila2]. For any other algorithm ok is false.
func (g *Graph) Pushes(a Algorithm) (pushes int, ok bool) {
	switch a {
	case Tarjan72:
		tarjan72[counted](g, &pushes)
	case Nuutila1:
		nuutila1[counted](g, &pushes)
	case Nuutila2:
		nuutila2[counted](g, &pushes)
	default:
		return 0, false
	}
	return pushes, true
}

// A tally says whether to count pushes. An algorithm is compiled once for each
// of the two, and the length of an array is a constant, so the uncounted one
// has no trace of the counting.
type (
	tally     interface{ counted | uncounted }
	counted   [1]struct{}
	uncounted [0]struct{}
)

// A vertexPath is the stack of Tarjan and Zwick's Implementation V (figure 7a):
// each vertex before the current one, with the arc by which the path leaves it.
type vertexPath struct {
	offsets []int32
	frames  []frame
}

type frame struct{ vertex, arc int32 }

func newVertexPath(g *Graph) vertexPath { return vertexPath{g.offsets, make([]frame, 0, g.Len())} }

// forward advances from v on arc a to w, and returns w and its first arc.
func (p *vertexPath) forward(v, a, w int32) (vertex, arc int32) {
	p.frames = append(p.frames, frame{v, a})
	return w, p.offsets[w]
}

// backward undoes the last forward, and returns its vertex and arc.
func (p *vertexPath) backward() (vertex, arc int32) {
	f := p.frames[len(p.frames)-1]
	p.frames = p.frames[:len(p.frames)-1]
	return f.vertex, f.arc
}
