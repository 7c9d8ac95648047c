package calls

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// withPackage builds one package of testdata and returns its source.
func withPackage(t *testing.T, name string, use func(*typecheck.Program)) string {
	t.Helper()
	p, err := load.Open(t.Context(), load.Options{Dir: "testdata", Patterns: []string{"./" + name}, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	if failures, err := typecheck.BuildSSA(t.Context(), typecheck.Scope{Project: p}, use); err != nil || len(failures) > 0 {
		t.Fatal(failures, err)
	}
	src, err := os.ReadFile(filepath.Join("testdata", name, name+".go"))
	if err != nil {
		t.Fatal(err)
	}
	return string(src)
}

// describe prints calls as the fixtures do. A ? marks a possible call.
func describe(g *Graph, calls []Call) (lines []string) {
	qualifier := regexp.MustCompile(`m/\w+\.`)
	for _, c := range calls {
		line := fmt.Sprintf("%d: %s -> %s %s", g.Position(c).Line, g.Funcs[c.From].Name, g.Funcs[c.To].Name, c.Kind)
		if c.Possible {
			line += "?"
		}
		lines = append(lines, qualifier.ReplaceAllString(line, ""))
	}
	slices.Sort(lines)
	return lines
}

// expected returns the calls in the comments "// LABELS: CALL; CALL" that have a label.
func expected(src, label string) (lines []string) {
	comment := regexp.MustCompile(`^([a-z ]+): (.*->.*)`)
	for i, line := range strings.Split(src, "\n") {
		for _, part := range strings.Split(line, "// ")[1:] {
			if m := comment.FindStringSubmatch(part); m != nil && (m[1] == "all" || slices.Contains(strings.Fields(m[1]), label)) {
				for call := range strings.SplitSeq(m[2], ";") {
					lines = append(lines, fmt.Sprintf("%d: %s", i+1, strings.TrimSpace(call)))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func TestFind(t *testing.T) {
	for name, algorithms := range map[string][]Algorithm{
		"folding":   {StaticOnly, VTA},
		"embedding": {CHA, VTA},
		"dispatch":  {StaticOnly, CHA, RTA, VTA},
	} {
		got := make(map[Algorithm][]string)
		src := withPackage(t, name, func(program *typecheck.Program) {
			for _, algorithm := range algorithms {
				g := Find(program, algorithm)
				got[algorithm] = describe(g, g.Calls)
			}
		})
		for _, algorithm := range algorithms {
			if diff := cmp.Diff(expected(src, string(algorithm)), got[algorithm]); diff != "" {
				t.Errorf("%s with %s (-want +got):\n%s", name, algorithm, diff)
			}
		}
	}
}

func TestRecursive(t *testing.T) {
	for _, name := range []string{"stack", "templates"} {
		t.Run(name, func(t *testing.T) { testRecursive(t, name) })
	}
}

func testRecursive(t *testing.T, name string) {
	got := make(map[string][]string)
	src := withPackage(t, name, func(program *typecheck.Program) {
		g := Find(program, VTA)
		every := func(*load.Package) bool { return true }
		got["recursive"] = describe(g, g.Recursive(every, NoGuard))
		got["unguarded"] = describe(g, g.Recursive(every, DepthLimit))
	})
	for _, label := range []string{"recursive", "unguarded"} {
		if diff := cmp.Diff(expected(src, label), got[label]); diff != "" {
			t.Errorf("%s (-want +got):\n%s", label, diff)
		}
	}
}
