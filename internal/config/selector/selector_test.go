package selector

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/callgraph"
)

// root has a wildcard in its name, which must be taken as it is.
var root, _ = filepath.Abs(filepath.FromSlash("/src/a...b/m"))

// node returns the project's package for "./x", and otherwise a dependency.
func node(name string) callgraph.Node {
	if rel, ok := strings.CutPrefix(name, "."); ok {
		return callgraph.Node{Package: "example.com/m" + rel, Module: "example.com/m", Dir: filepath.Join(root, name)}
	}
	if strings.Contains(name, ".") {
		return callgraph.Node{Package: name, Origin: callgraph.OriginExternal, Dir: filepath.Join(root, "vendor", name)}
	}
	return callgraph.Node{Package: name, Origin: callgraph.OriginStandard}
}

type failer interface{ Fatal(...any) }

func parse(t failer, s *Scope, terms string) Selector {
	var sel Selector
	for text := range strings.FieldsSeq(terms) {
		term, err := s.Parse(text, callgraph.Position{})
		if err != nil {
			t.Fatal(err)
		}
		sel = append(sel, term)
	}
	return sel
}

// scope defines groups given as "name: terms".
func scope(t failer, groups ...string) *Scope {
	s := NewScope(root)
	for _, g := range groups {
		name, _, _ := strings.Cut(g, ":")
		s.Declare(name, callgraph.Position{})
	}
	for i, g := range groups {
		_, terms, _ := strings.Cut(g, ":")
		s.groups[i].Selector = parse(t, s, terms)
	}
	s.Define(func(_ *Group, err error) { t.Fatal(err) })
	return s
}

func TestMatch(t *testing.T) {
	s := scope(t, "log: ./log/...", "audit: ./log/audit", "both: log audit !./log/x")
	for _, test := range []struct{ terms, yes, no string }{
		{"math/rand", "math/rand", "math/rand/v2 math"},
		{"net/...", "net net/http", "netip ./net"},
		{"go/...", "go/token", "gotest.tools/v3 go.opentelemetry.io/otel"},
		{"net...", "net netip net/http", "os"},
		{".", ".", "./a"},
		{"./...", ". ./a/b", "fmt x.org/vendored"},
		{"./a/...", "./a ./a/b", "./ab ./b/a"},
		{`.\a\**\`, "./a ./a/b", "./ab"},
		{"./a/", "./a", "./a/b"},
		{"../m/a", "./a", "."},
		{"./*/db/...", "./a/db ./a/db/x", "./db ./a/b/db ./a/dbx"},
		{"./a/*", "./a/b", "./a ./a/b/c"},
		{"./*_mock", "./a_mock", "./a/b_mock"},
		{".../mock", "./a/mock x.org/mock", "./amock"},
		{"*/http", "net/http", "./http"},
		{"example.com/m/a", "./a", "./a/b"},
		{"std", "fmt", "./fmt x.org/y"},
		{"external", "x.org/y", "fmt ."},
		{"project !./a/...", ". ./b", "./a/b fmt"},
		{"!./a ./...", "./b", "./a"},
		{"!std", "./a x.org/y", "fmt"},
		{"", "", ". fmt"},
		{"log", "./log ./log/x", "log ./log/audit"},
		{"import:log", "log", "./log"},
		{"both", "./log ./log/audit", "./log/x"},
	} {
		sel := parse(t, s, test.terms)
		for want, names := range map[bool]string{true: test.yes, false: test.no} {
			for name := range strings.FieldsSeq(names) {
				if sel.Match(node(name)) != want {
					t.Errorf("[%s] matches %s: want %t", test.terms, name, want)
				}
			}
		}
	}
}

func TestRefusedSpellings(t *testing.T) {
	for _, text := range []string{
		"", "!", "!!a", "import:", "/abs", `C:\x`, "a, b",
		"./a ./b", "./{a,b}", "^net$", "./a/..", "./....", "“fmt”", "x.org/y@v1", "a\x1b", strings.Repeat("a", maxPatternBytes+1),
	} {
		if _, err := NewScope(root).Parse(text, callgraph.Position{}); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestMostSpecificGroup(t *testing.T) {
	for _, test := range []struct {
		pkg, winner, loser string
		tie                bool
	}{
		{pkg: "./a/b/c", winner: "./a/b/...", loser: "./a/..."},
		{pkg: "./a", winner: "./a", loser: "./a/..."},
		{pkg: "./a/b", winner: "./a/*", loser: "./a/..."},
		{pkg: "./a/b/c", winner: "./*/b/c", loser: "./a/..."},
		{pkg: "./a/b", winner: "./a/...", loser: "example.com/m/..."},
		{pkg: "./a/b", winner: "example.com/m/a/...", loser: "./..."},
		{pkg: "./a_mock", winner: "./*_mock", loser: "./*"},
		{pkg: "./a", winner: "./...", loser: "project"},
		{pkg: "./a/b", winner: "./...", loser: "./a/... !./a/b"},
		{pkg: "./a/b", winner: "./a/*", loser: "./*/b", tie: true},
		{pkg: "./a/b", winner: "./a/...", loser: "example.com/m/a/...", tie: true},
	} {
		for _, s := range []*Scope{scope(t, "w: "+test.winner, "l: "+test.loser), scope(t, "l: "+test.loser, "w: "+test.winner)} {
			best, rival := s.owner(node(test.pkg))
			if tie := rival.group != nil; tie != test.tie || !tie && best.group.Name != "w" {
				t.Errorf("%+v: group %s, tie %t", test, best.group.Name, tie)
			}
		}
	}
}

func paths(elements ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(elements), 0, 4), func(parts []string) string {
		return strings.Join(append([]string{"."}, parts...), "/")
	})
}

// TestShortcuts holds the prefix match, the index and MatchTree against one
// regular expression for the whole pattern.
func TestShortcuts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		patterns := rapid.SliceOfN(paths("a", "b", "a-b", "*", "a*", "...", "a..."), 1, 3).Draw(t, "patterns")
		negated := rapid.IntRange(0, len(patterns)-1).Draw(t, "negated")
		names := rapid.SliceOfN(paths("a", "b", "a-b", "ab"), 1, 30).Draw(t, "names")
		slow := func(name string) (matched bool) {
			for i, p := range patterns {
				expr := regexp.QuoteMeta(p)
				if tree, ok := strings.CutSuffix(expr, `/\.\.\.`); ok {
					expr = tree + "(/.*)?"
				}
				if regexp.MustCompile("^" + strings.NewReplacer(`\.\.\.`, ".*", `\*`, "[^/]*").Replace(expr) + "$").MatchString(name) {
					if i < negated {
						return false
					}
					matched = true
				}
			}
			return matched
		}
		sel := parse(t, NewScope(root), strings.Join(patterns, " "))
		for i := range negated {
			sel[i].Negated = true
		}
		var nodes []callgraph.Node
		var want []int
		for i, name := range names {
			nodes = append(nodes, node(name))
			if slow(name) {
				want = append(want, i)
			}
		}
		if got := NewIndex(nodes).Select(sel); !slices.Equal(got, want) {
			t.Fatalf("Select = %v, want %v", got, want)
		}
		for _, top := range names {
			for i, name := range names {
				if sel.MatchTree(node(top)) && strings.HasPrefix(name+"/", top+"/") && !slices.Contains(want, i) {
					t.Fatalf("MatchTree(%s), but %s does not match", top, name)
				}
			}
		}
	})
}

func TestMatchTreePrunes(t *testing.T) {
	sel := parse(t, NewScope(root), "./gen/... ./*/mock/... ./one !./gen/keep/...")
	for name, want := range map[string]bool{"./gen": false, "./gen/a": true, "./gen/keep/a": false, "./a/mock": true, "./one": false} {
		if sel.MatchTree(node(name)) != want {
			t.Errorf("MatchTree(%s): want %t", name, want)
		}
	}
}

// FuzzParse checks that a term means the same after it is printed and read again.
func FuzzParse(f *testing.F) {
	for _, text := range []string{"./a/...", `!.\a\**\`, "import:log", "*/a.../*b", "../..", "./a/../b", "g", "std", "./é (x)"} {
		f.Add(text, "./a/b")
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		s := scope(t, "g: ./*/...")
		term, err := s.Parse(text, callgraph.Position{})
		if err != nil {
			return
		}
		again, err := s.Parse(term.String(), callgraph.Position{})
		if n := node(name); err != nil || (Selector{term}).Match(n) != (Selector{again}).Match(n) {
			t.Fatalf("%q became %q: %v", text, &term, err)
		}
		Selector{term}.Stars(node(name))
	})
}
