package change

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/cycles"
)

// A model is a graph as sets, to compare by brute force.
type model struct {
	nodes []string
	edges map[[2]string]bool
}

func (m model) graph() *callgraph.Graph {
	var nodes []callgraph.Node
	for _, name := range m.nodes {
		nodes = append(nodes, callgraph.Node{Name: name})
	}
	var edges []callgraph.Edge
	for e := range m.edges {
		edges = append(edges, callgraph.Edge{From: slices.Index(m.nodes, e[0]), To: slices.Index(m.nodes, e[1])})
	}
	return callgraph.New(callgraph.LevelPackage, nodes, edges)
}

// cycles returns the members of each cycle, by way of the transitive closure.
func (m model) cycles() map[string][]string {
	reaches := maps.Clone(m.edges)
	for _, via := range m.nodes {
		for _, from := range m.nodes {
			for _, to := range m.nodes {
				if reaches[[2]string{from, via}] && reaches[[2]string{via, to}] {
					reaches[[2]string{from, to}] = true
				}
			}
		}
	}
	cycles := map[string][]string{}
	for _, a := range m.nodes {
		members := slices.DeleteFunc(slices.Clone(m.nodes), func(b string) bool { return !reaches[[2]string{a, b}] || !reaches[[2]string{b, a}] })
		if len(members) > 0 {
			cycles[strings.Join(members, "")] = members
		}
	}
	return cycles
}

// randomSides returns two graphs that differ a little.
func randomSides(r *rand.Rand) (old, now model) {
	sides := [2]model{{edges: map[[2]string]bool{}}, {edges: map[[2]string]bool{}}}
	names := strings.Split("abcdefg", "")
	for i := range sides {
		sides[i].nodes = slices.DeleteFunc(slices.Clone(names), func(string) bool { return r.IntN(12) == 0 })
	}
	for _, from := range names {
		for _, to := range names {
			isShared := r.IntN(6) == 0
			for _, side := range sides {
				if isShared != (r.IntN(15) == 0) && slices.Contains(side.nodes, from) && slices.Contains(side.nodes, to) {
					side.edges[[2]string{from, to}] = true
				}
			}
		}
	}
	return sides[0], sides[1]
}

func isWithinAny(members []string, cycles map[string][]string) bool {
	for _, cycle := range cycles {
		if !slices.ContainsFunc(members, func(name string) bool { return !slices.Contains(cycle, name) }) {
			return true
		}
	}
	return false
}

func TestGraphsDifferAsBruteForceSays(t *testing.T) {
	seen := map[Trend]int{}
	for seed := range uint64(2000) {
		old, now := randomSides(rand.New(rand.NewPCG(seed, 0)))
		pair := newGraphPair(old.graph(), now.graph(), &newNames{})
		edges := pair.edges()
		rebuilt := maps.Clone(old.edges)
		for _, s := range edges.Removed {
			delete(rebuilt, [2]string{s.From, s.To})
		}
		for _, s := range edges.Added {
			rebuilt[[2]string{s.From, s.To}] = true
		}
		if !maps.Equal(rebuilt, now.edges) || len(old.edges)+len(edges.Added)-len(edges.Removed) != len(now.edges) {
			t.Fatalf("seed %d: edges %+v", seed, edges)
		}

		was, is := old.cycles(), now.cycles()
		trendOf := map[string]Trend{}
		for _, c := range pair.cycles() {
			seen[c.Trend]++
			trendOf[strings.Join(c.Nodes, "")] = c.Trend
			has, lacks := now.edges, old.edges
			if c.Trend == Smaller || c.Trend == Gone {
				has, lacks = lacks, has
			}
			isWrong := func(s cycles.Step) bool { return !has[[2]string{s.From, s.To}] || lacks[[2]string{s.From, s.To}] }
			if len(c.Causes) == 0 || slices.ContainsFunc(c.Causes, isWrong) {
				t.Fatalf("seed %d: the causes of %+v", seed, c)
			}
		}
		for key, members := range is {
			isWorse := trendOf[key] == New || trendOf[key] == Larger
			if isWorse == isWithinAny(members, was) || (trendOf[key] == "") != (was[key] != nil) {
				t.Fatalf("seed %d: %s is %q after %v", seed, key, trendOf[key], was)
			}
		}
		for key, members := range was {
			isTouched := slices.ContainsFunc(members, func(name string) bool { return isWithinAny([]string{name}, is) })
			if !isTouched && trendOf[key] != Gone || isWithinAny(members, is) && trendOf[key] == Gone {
				t.Fatalf("seed %d: %s is %q before %v", seed, key, trendOf[key], is)
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("the seeds gave only %v", seen)
	}
}

func TestNamesFollowTheirPackage(t *testing.T) {
	names := &newNames{packages: map[string]string{"x.org/m/a": "x.org/m/b/c"}}
	for old, want := range map[string]string{
		"x.org/m/a.F$1":              "x.org/m/b/c.F$1",
		"(*x.org/m/a.T[K]).Close":    "(*x.org/m/b/c.T[K]).Close",
		"x.org/m/a_test.TestF":       "x.org/m/b/c_test.TestF",
		"x.org/m/z.Map[x.org/m/a.T]": "x.org/m/z.Map[x.org/m/b/c.T]",
		"x.org/m/ab.F":               "x.org/m/ab.F",
		"(x.org/m/a/below.T).String": "(x.org/m/a/below.T).String",
	} {
		if got := names.node(callgraph.LevelFunc, old); got != want {
			t.Errorf("%s became %s, want %s", old, got, want)
		}
	}
}
