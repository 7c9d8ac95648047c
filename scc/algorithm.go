package scc

import (
	"fmt"
	"strings"
)

// An Algorithm is a way to find strong components. All find the same ones.
type Algorithm uint8

// The algorithms.
const (
	Tarjan Algorithm = iota // Tarjan and Zwick's Algorithm T

	Default Algorithm = 0 // the fastest
)

var algorithms = [...]struct {
	name string
	run  func(*Graph) Components
}{
	Tarjan: {"tarjan", tarjan},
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
