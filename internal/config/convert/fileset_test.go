package convert

import (
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

func TestGlobs(t *testing.T) {
	const none = "no spelling"
	for _, test := range []struct{ top, expr, want string }{
		{"/shop", `^.*_test\.go$`, "/**/*_test.go"},
		{"/shop", `^.*/.*_test\.go$`, "/**/*_test.go"},
		{"/shop", `.+_gen.go`, "/**/*_gen.go"},
		{"/shop", `/mocks?/`, "/**/mock/**/*.go /**/mocks/**/*.go"},
		{"/shop", `[\\/]gen[\\/][^/]+$`, "/**/gen/*.go"},
		{"/shop", `/shop/cmd/`, "/cmd/**/*.go /**/shop/cmd/**/*.go"},
		{"/shop", `^cmd/`, ""},
		{"", `^cmd/`, "/cmd/**/*.go"},
		{"", `/gen/`, "/*/**/gen/**/*.go"},
		{"", `^a\.`, "/a.go /a.*.go /a.*/**/*.go"},
		{"", `examples$`, ""},
		{"", `v\d+/`, none},
		{"", `(?i)mock`, none},
	} {
		globs, ok := fileSet{expr: regexp.MustCompile(test.expr), top: test.top}.globs()
		got := strings.Join(globs, " ")
		if !ok {
			got = none
		}
		if got != test.want {
			t.Errorf("%s gives %q, want %q", test.expr, got, test.want)
		}
	}
}

// TestPatternsMatchWhatExpressionsDo tries files that the conversion has not seen.
func TestPatternsMatchWhatExpressionsDo(t *testing.T) {
	dir, _ := filepath.Abs("zz")
	c := &conversion{Result: Result{Config: &draft.Config{Dir: dir}}, base: dir}
	pieces := rapid.SampledFrom([]string{"a", "b", "/", "/", ".*", "[^/]*", "(a|b/)", "a?", "[ab]"})
	names := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "ab", "ba", "c"}), 1, 4)
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{"", "^", "(^|/)"}).Draw(t, "start") +
			strings.Join(rapid.SliceOfN(pieces, 1, 4).Draw(t, "pieces"), "") +
			rapid.SampledFrom([]string{"/", `a\.go$`, `b\.go`, "b"}).Draw(t, "end")
		set := fileSet{text: text, expr: regexp.MustCompile(text)}
		// What is tied to the start of an absolute path differs between machines.
		if !strings.Contains(text[:2], "^") && rapid.Bool().Draw(t, "absolute") {
			set.top = c.top()
		}
		if _, ok := set.globs(); !ok {
			t.Skip()
		}
		patterns := c.filePatterns([]fileSet{set}, "")
		for _, patterns := range [][]string{patterns, asPackages(patterns, maxSpellings)} {
			s, err := c.selectorOf(patterns)
			if err != nil {
				t.Fatal(err)
			}
			for _, elements := range rapid.SliceOfN(names, 30, 30).Draw(t, "files") {
				name := path.Join(elements...) + ".go"
				n := callgraph.Node{Dir: filepath.Join(dir, path.Dir(name))}
				if got := s.MatchFile(n, selector.File{Path: name}); got != set.has(name) {
					t.Fatalf("%s became %v, which says %t of %s", text, patterns, got, name)
				}
			}
		}
	})
}
