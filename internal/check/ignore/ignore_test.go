package ignore

import (
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var scanTests = []struct {
	name, src string
	want      []Comment
}{
	{"above", "package p\n//unknot:ignore layers for now\nimport \"a\"\n",
		[]Comment{{Line: 2, Column: 1, Target: 3, Rules: []string{"layers"}, Reason: "for now", InHeader: true}}},
	{"after code it covers only its own line", "package p\nimport \"a\" //unknot:ignore layers x\nimport \"b\"\n",
		[]Comment{{Line: 2, Column: 12, Target: 2, Rules: []string{"layers"}, Reason: "x", InHeader: true}}},
	{"stacked", "package p\n//unknot:ignore layers x\n//nolint:unknot\nimport \"a\"\n", []Comment{
		{Line: 2, Column: 1, Target: 4, Rules: []string{"layers"}, Reason: "x", InHeader: true},
		{Line: 3, Column: 1, Target: 4, Nolint: true, InHeader: true}}},
	{"several rules, CRLF", "package p\r\nvar _ = 1\r\n// unknot:ignore layers, forbid: old\r\n",
		[]Comment{{Line: 3, Column: 1, Target: 4, Rules: []string{"layers", "forbid"}, Reason: "old", Spaced: true}}},
	{"punctuation is no reason", "//unknot:ignore layers --\n",
		[]Comment{{Line: 1, Column: 1, Target: 2, Rules: []string{"layers"}, InHeader: true}}},
	{"no rule", "//unknot:ignore", []Comment{{Line: 1, Column: 1, Target: 2, InHeader: true}}},
	{"among other linters", "//nolint:gosec, unknot// why\n", []Comment{{Line: 1, Column: 1, Target: 2, Nolint: true, InHeader: true}}},
	{"a //line directive moves nothing", "//line x.y:90\npackage p //nolint:unknot\n",
		[]Comment{{Line: 2, Column: 11, Target: 2, Nolint: true, InHeader: true}}},
	{"after a raw string", "var _ = `\n` //nolint:unknot\n", []Comment{{Line: 2, Column: 3, Target: 2, Nolint: true}}},
	{"other linters", "//nolint:unknotted // unknot\n//nolint\n", nil},
	{"strings and block comments", "var _ = \"//unknot:ignore a b\" + `\n//unknot:ignore a b\n`\n/*\n//unknot:ignore a b\n*/", nil},
	{"prose", "// Write //unknot:ignore a b.\n//\t//unknot:ignore a b\n//unknot:ignored a b\n", nil},
}

func TestScan(t *testing.T) {
	for _, test := range scanTests {
		if diff := cmp.Diff(test.want, Scan([]byte(test.src))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", test.name, diff)
		}
	}
}

// FuzzScan holds each directive against the comments that go/parser sees.
func FuzzScan(f *testing.F) {
	for _, test := range scanTests {
		f.Add(test.src)
	}
	f.Fuzz(func(t *testing.T, src string) {
		comments := Scan([]byte(src))
		lines := strings.Split(src, "\n")
		for _, c := range comments {
			if !strings.HasPrefix(lines[c.Line-1][c.Column-1:], "//") || c.Target < c.Line {
				t.Fatalf("no comment at %+v", c)
			}
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "", src, parser.ParseComments)
		if err != nil || strings.Contains(strings.ReplaceAll(src, "\r\n", ""), "\r") {
			return
		}
		want := 0
		for _, group := range file.Comments {
			for _, c := range group.List {
				if _, ok := parse(c.Text); ok {
					want++
				}
			}
		}
		if len(comments) != want {
			t.Fatalf("found %d directives, want %d", len(comments), want)
		}
	})
}
