package selector

import (
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/callgraph"
)

// file returns a file of the project, such as "./a/x.go", and its package.
func file(name string) (callgraph.Node, File) {
	return node(parent(name)), File{Path: filepath.Join(root, name), Generated: strings.Contains(name, ".pb.")}
}

func TestMatchFile(t *testing.T) {
	s := scope(t, "a: ./a/...")
	for _, test := range []struct{ terms, yes, no string }{
		{"./**/mock_*.go", "./mock_a.go ./a/b/mock_.go", "./a/a_mock_a.go ./mock_a/x.go"},
		{"*_mock.go", "./a_mock.go ./a/b/a_mock.go", "./a/x.go"},
		{"**/b/*.go", "./b/x.go ./a/b/x.go", "./b/c/x.go"},
		{"./a/*.go", "./a/x.go", "./x.go ./a/b/x.go"},
		{"example.com/m/a/x.go", "./a/x.go", "./a/y.go"},
		{"import:example.com/m/a/x.go", "./a/x.go/y.go", "./a/x.go"},
		{"./nats.go", "./nats.go/conn.go", "./x.go ./nats.go/sub/x.go"},
		{"file:generated", "./a/x.pb.go", "./a/x.go"},
		{"a !file:generated !./a/old.go", "./a/x.go ./a/b/old.go", "./a/x.pb.go ./a/old.go ./x.go"},
		{"./**/x.go !a", "./x.go", "./a/x.go ./y.go"},
		{"!./a/x.go", "./x.go ./a/y.go", "./a/x.go"},
	} {
		sel := parse(t, s, test.terms)
		for name := range strings.FieldsSeq(test.yes + " " + test.no) {
			if got, want := sel.MatchFile(file(name)), slices.Contains(strings.Fields(test.yes), name); got != want {
				t.Errorf("[%s] on %s: %t", test.terms, name, got)
			}
		}
	}
}

// matchesGlob tries each number of folders for each **.
func matchesGlob(glob, name []string) bool {
	switch {
	case len(glob) == 0 || len(name) == 0:
		return len(glob) == len(name)
	case glob[0] == "**":
		return matchesGlob(glob[1:], name) || matchesGlob(glob, name[1:])
	}
	ok, _ := path.Match(glob[0], name[0])
	return ok && matchesGlob(glob[1:], name[1:])
}

// TestFilesAgainstBruteForce also holds what is said of a package to what is said of its files.
func TestFilesAgainstBruteForce(t *testing.T) {
	pathOf := func(folders, bases []string) *rapid.Generator[string] {
		return rapid.Custom(func(t *rapid.T) string {
			elements := rapid.SliceOfN(rapid.SampledFrom(folders), 0, 3).Draw(t, "folders")
			return strings.Join(slices.Concat([]string{"."}, elements, []string{rapid.SampledFrom(bases).Draw(t, "base")}), "/")
		})
	}
	globs := pathOf([]string{"a", "b", "*", "**", "a*"}, []string{"x.go", "*.go", "x*.go"})
	names := pathOf([]string{"a", "b", "ab"}, []string{"x.go", "xy.go", "y.go"})
	rapid.Check(t, func(t *rapid.T) {
		added, removed := globs.Draw(t, "added"), globs.Draw(t, "removed")
		some := parse(t, NewScope(root), added+" !"+removed)
		most := parse(t, NewScope(root), "./... !"+removed)
		for _, name := range rapid.SliceOfN(names, 20, 20).Draw(t, "names") {
			matches := func(glob string) bool { return matchesGlob(strings.Split(glob, "/"), strings.Split(name, "/")) }
			n, f := file(name)
			if want := matches(added) && !matches(removed); some.MatchFile(n, f) != want || want && !some.MayMatch(n) {
				t.Fatalf("%s: want %t", name, want)
			}
			if matches(removed) && (most.CoversWhole(n) || most.MatchTree(n) || most.MatchTree(node("."))) {
				t.Fatalf("%s is taken away, but all of its folder is covered", name)
			}
		}
	})
}

func TestMatchPath(t *testing.T) {
	var s Selector
	for _, text := range []string{"migrations", "*.sql", "../Makefile", "./web/**/*.css", "!./migrations/README.md"} {
		term, err := NewScope(root).ParsePath(text, callgraph.Position{})
		if err != nil {
			t.Fatal(err)
		}
		s = append(s, term)
	}
	for name, want := range map[string]bool{
		"migrations/2/up.txt": true, "a/b.sql": true, "b.sql": true, "../Makefile": true, "web/a.css": true,
		"migrations/README.md": false, "a/migrations/up.txt": false, "Makefile": false, "../b.sql": false, "a.css": false,
	} {
		if got := s.MatchPath(filepath.Join(root, name)); got != want {
			t.Errorf("%s: %t", name, got)
		}
	}
}

func TestNamesCgo(t *testing.T) {
	plain := scope(t, "native: C unsafe")
	hidden := scope(t, "C: ./c/...")
	for _, test := range []struct {
		scope *Scope
		terms string
		want  bool
	}{
		{plain, "C", true}, {plain, "std !C", true}, {plain, "native", true}, {hidden, "import:C", true},
		{plain, "external ... !std", false}, {plain, "C/...", false}, {hidden, "C", false},
	} {
		if got := parse(t, test.scope, test.terms).NamesCgo(); got != test.want {
			t.Errorf("[%s]: %t", test.terms, got)
		}
	}
}
