package rules

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// An importWorld is a small package graph, whose package i is ./pI in a member
// of its own choice, and a list of exceptions.
type importWorld struct {
	imports  map[[2]int]callgraph.Kind
	member   []int // noMember for none
	excepted map[[2]int]bool
	tests    bool
}

const worldSize, worldMembers = 10, 5

var worldRoot, _ = filepath.Abs("world")

func drawImportWorld(t *rapid.T) importWorld {
	pair := rapid.Custom(func(t *rapid.T) [2]int {
		n := rapid.IntRange(0, worldSize*worldSize-1).Draw(t, "pair") * 37 % (worldSize * worldSize)
		return [2]int{n / worldSize, n % worldSize}
	})
	kinds := rapid.SampledFrom([]callgraph.Kind{callgraph.KindImport, callgraph.KindImport, callgraph.KindImport, callgraph.KindTestImport})
	return importWorld{
		imports:  rapid.MapOfN(pair, kinds, 15, 40).Draw(t, "imports"),
		member:   append([]int{0, 1, 2, 3, 4}, rapid.SliceOfN(rapid.SampledFrom([]int{noMember, noMember, noMember, 0, 2, 4}), 5, 5).Draw(t, "members")...),
		excepted: rapid.MapOfN(pair, rapid.Just(true), 0, 8).Draw(t, "excepted"),
		tests:    rapid.Bool().Draw(t, "tests"),
	}
}

// check runs a rule, in which the members are the groups m0 to m4.
func (w importWorld) check(t *rapid.T, rule string, everyChain bool) []Finding {
	var nodes []callgraph.Node
	var edges []callgraph.Edge
	var packages []*load.Package
	groups := make([][]string, worldMembers)
	for i, m := range w.member {
		name := fmt.Sprint("p", i)
		nodes = append(nodes, callgraph.Node{Name: name, Package: name, Dir: filepath.Join(worldRoot, name)})
		packages = append(packages, &load.Package{ID: name, InScope: true})
		if m != noMember {
			groups[m] = append(groups[m], "./"+name)
		}
	}
	for ends, kind := range w.imports {
		site := callgraph.Site{Position: callgraph.Position{File: nodes[ends[0]].Name, Line: ends[1] + 1}, Kind: kind}
		edges = append(edges, callgraph.Edge{From: ends[0], To: ends[1], Sites: []callgraph.Site{site}})
	}
	text := "groups:\n"
	for m, packages := range groups {
		text += fmt.Sprintf("  m%d: [%s]\n", m, strings.Join(packages, ", "))
	}
	text += fmt.Sprintf("rules:\n- %s\n  tests: %t\n  except:\n", rule, w.tests)
	for ends := range w.excepted {
		text += fmt.Sprintf("  - {from: ./p%d, to: ./p%d}\n", ends[0], ends[1])
	}
	cfg, err := config.Parse("config", worldRoot, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	pass := &Pass{Config: cfg, Tree: config.Only(worldRoot, cfg, nil), EveryChain: func(_, _ string) bool { return everyChain }}
	project := load.Around(source.Disk(), worldRoot, "world").Project(packages)
	g := pass.newImportGraph(project, callgraph.New(callgraph.LevelPackage, nodes, edges))
	return Of(cfg.Rules[0].Kind).Imports(g, &cfg.Rules[0])
}

// A slowRule says which member may not depend on which, and through which
// members a chain goes on.
type slowRule struct {
	offends func(from, to int) bool
	passes  []int
}

// want returns "importer first-import end" for each offence, by trying every walk.
func (w importWorld) want(rule slowRule) map[string]bool {
	found := map[string]bool{}
	for start, kind := range w.imports {
		if from := start[0]; !w.excepted[start] && (w.tests || !kind.IsTest()) && from != start[1] {
			seen := map[int]bool{from: true}
			var walk func(node int)
			walk = func(node int) {
				if seen[node] {
					return
				}
				seen[node] = true
				if rule.offends(w.member[from], w.member[node]) && !w.excepted[[2]int{from, node}] {
					found[fmt.Sprintf("p%d p%d p%d", from, start[1], node)] = true
				}
				for next := range worldSize {
					if e := [2]int{node, next}; slices.Contains(rule.passes, w.member[node]) && w.imports[e] == callgraph.KindImport && !w.excepted[e] {
						walk(next)
					}
				}
			}
			walk(start[1])
		}
	}
	return found
}

func TestImportRulesAgainstBruteForce(t *testing.T) {
	layer := []int{0, 1, 1, 2, 3}
	apart := func(from, to int) bool { return from != noMember && to != noMember && from != to }
	unnamed := []int{noMember}
	rules := map[string]slowRule{
		"layers: [m0, [m1, m2], m3, m4]": {func(from, to int) bool { return apart(from, to) && layer[to] <= layer[from] }, unnamed},
		"layers: [m0, [m1, m2], m3, m4]\n  strict: true": {
			func(from, to int) bool { return apart(from, to) && layer[to] != layer[from]+1 }, unnamed},
		"independent: [m0, m1, m2, m3, m4]":      {apart, unnamed},
		"forbid: {from: [m0, m2], to: [m2, m4]}": {func(from, to int) bool { return (from == 0 || from == 2) && (to == 2 || to == 4) }, nil},
		"forbid: {from: [m0, m2], to: [m2, m4], transitive: true}": {
			func(from, to int) bool { return (from == 0 || from == 2) && (to == 2 || to == 4) }, []int{noMember, 1, 3}},
		"allow: {from: m0, to: m2}":         {func(from, to int) bool { return from == 0 && to != 0 && to != 2 }, nil},
		"protect: {packages: m0, from: m2}": {func(from, to int) bool { return to == 0 && from != 0 && from != 2 }, nil},
	}
	rapid.Check(t, func(t *rapid.T) {
		w := drawImportWorld(t)
		for text, rule := range rules {
			want := w.want(rule)
			starts := map[string]bool{}
			got := map[string]bool{}
			all := w.check(t, text, true)
			for _, f := range all {
				got[f.Nodes[0]+" "+f.Nodes[1]+" "+f.Nodes[len(f.Nodes)-1]] = true
				starts[f.Nodes[0]+" "+f.Nodes[1]] = true
				for i, step := range f.Path {
					if step.File != f.Nodes[i] || fmt.Sprint("p", step.Line-1) != f.Nodes[i+1] || i > 0 && step.Kind.IsTest() {
						t.Fatalf("%s: step %d of %v is %+v", text, i, f.Nodes, step)
					}
				}
			}
			if !maps.Equal(got, want) || len(all) != len(want) {
				t.Fatalf("%s:\ngot  %v\nwant %v", text, got, want)
			}
			// Otherwise there is one finding for each import, the first of those.
			first := w.check(t, text, false)
			all = slices.CompactFunc(all, func(a, b Finding) bool { return a.Position == b.Position })
			if !slices.EqualFunc(first, all, func(a, b Finding) bool { return slices.Equal(a.Nodes, b.Nodes) }) || len(first) != len(starts) {
				t.Fatalf("%s: %d findings for %d imports", text, len(first), len(starts))
			}
		}
	})
}
