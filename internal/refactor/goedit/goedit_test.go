package goedit

import (
	"go/format"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

// file writes a Go file on one line: | ends a line, > is a tab and ' a quote.
func file(imports string) string {
	return strings.NewReplacer("|", "\n", ">", "\t", "'", `"`).Replace("package p|" + imports + "|var  x int|")
}

func paths(list ...string) []Import {
	var imports []Import
	for _, path := range list {
		imports = append(imports, Import{Path: path})
	}
	return imports
}

func TestImports(t *testing.T) {
	for name, test := range map[string]struct {
		before, after string
		change        ImportChange
	}{
		"first":            {"", "|import 'os'|", ImportChange{Add: paths("os")}},
		"last":             {"|import 'os' // why|", "", ImportChange{Remove: paths("os")}},
		"exchange":         {"|import 'm.io/a'|", "|import 'm.io/b'|", ImportChange{Add: paths("m.io/b"), Remove: paths("m.io/a")}},
		"block":            {"|// Doc.|import 'os' // why|", "|import (|>// Doc.|>'os' // why||>'m.io/a'|)|", ImportChange{Add: paths("m.io/a")}},
		"group at the top": {"|import (|>'m.io/a'|)|", "|import (|>'os'||>'m.io/a'|)|", ImportChange{Add: paths("os")}},
		"group between":    {"|import (|>'os'||>'m.io/a'|)|", "|import (|>'os'||>'x.io/y'||>'m.io/a'|)|", ImportChange{Add: paths("x.io/y")}},
		"mixed group":      {"|import (|>'m.io/b'|>'os'|)|", "|import (|>'m.io/a'|>'m.io/b'|>'os'|)|", ImportChange{Add: paths("m.io/a")}},
		"group goes":       {"|import (|>'os'||>// Why.|>'m.io/a'|)|", "|import (|>'os'|)|", ImportChange{Remove: paths("m.io/a")}},
		"heading stays":    {"|import (|>// std|>'io'|>'os'|)|", "|import (|>// std|>'os'|)|", ImportChange{Remove: paths("io")}},
		"cgo":              {"|// int x;|import 'C'|", "|// int x;|import 'C'||import 'os'|", ImportChange{Add: paths("os")}},
		"one line":         {"|import ('io'; 'os')|", "|import ( 'os')||import 'fmt'|", ImportChange{Add: paths("fmt"), Remove: paths("io")}},
		"replace and sort": {
			"|import (|>a 'm.io/a' // why|>'m.io/b'|)|", "|import (|>'m.io/b'|>a 'm.io/c' // why|)|",
			ImportChange{Replace: map[string]Import{"m.io/a": {Path: "m.io/c"}}},
		},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			test.change.Local = "m.io"
			got, err := Imports([]byte(strings.ReplaceAll(file(test.before), "\n", end)), test.change)
			if diff := cmp.Diff(strings.ReplaceAll(file(test.after), "\n", end), string(got)); err != nil || diff != "" {
				t.Errorf("%s: %v\n%s", name, err, diff)
			}
		}
	}
}

func TestImportsStayFormatted(t *testing.T) {
	some := rapid.SliceOfDistinct(rapid.SampledFrom(paths("fmt", "io", "os", "m.io/a", "m.io/b", "m.io/b/c", "x.io/y", "z.io/y")), rapid.ID)
	rapid.Check(t, func(t *rapid.T) {
		src := []byte("package p\n\nvar x int\n")
		var want []Import
		for range 4 {
			change := ImportChange{Add: some.Draw(t, "add"), Remove: some.Draw(t, "remove"), Local: "m.io"}
			want = slices.DeleteFunc(want, func(i Import) bool { return slices.Contains(change.Remove, i) || slices.Contains(change.Add, i) })
			want = append(want, change.Add...)
			var err error
			if src, err = Imports(src, change); err != nil {
				t.Fatal(err)
			}
			formatted, err := format.Source(src)
			if err != nil || string(formatted) != string(src) {
				t.Fatalf("%v: not formatted:\n%s", err, src)
			}
			list, _ := readImports(src)
			if len(list.specs) != len(want) || slices.ContainsFunc(want, func(i Import) bool { return list.find(i) == nil }) {
				t.Fatalf("want %v in:\n%s", want, src)
			}
		}
	})
}

func TestTidy(t *testing.T) {
	const before = "package p\n\ntype T struct {\n\ta int // one\n\tb int // two\n}\n"
	const after = "package p\n\ntype T struct {\n\ta q.Int // one\n\tb int // two\n}\n"
	const want = "package p\n\ntype T struct {\n\ta q.Int // one\n\tb int   // two\n}\n"
	for _, end := range []string{"\n", "\r\n"} {
		ends := func(text string) []byte { return []byte(strings.ReplaceAll(text, "\n", end)) }
		if got := Tidy(ends(before), ends(after)); string(got) != string(ends(want)) {
			t.Errorf("a formatted file became %q", got)
		}
		const crooked = "\nvar  x  int\n"
		got := Tidy(ends(before+crooked), ends(strings.Replace(before, "a int", "a  any", 1)+crooked))
		if string(got) != string(ends(strings.Replace(before, "a int", "a any", 1)+crooked)) {
			t.Errorf("a crooked file became %q", got)
		}
	}
}

func TestDocLinks(t *testing.T) {
	src := []byte("package p\r\n\r\n// [A], [*q.B.C] and\r\n// [x.io/y.v2.D] of [x.io/y], not a[i] or [text](url).\r\nvar s = `[E]`\r\n")
	file, err := parser.ParseFile(token.NewFileSet(), "", src, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, link := range DocLinks(src, file) {
		got = append(got, strings.Join([]string{string(src[link.Start:link.End]), link.Package, link.Name, link.Member}, " "))
	}
	if diff := cmp.Diff([]string{"A  A ", "q.B.C q B C", "x.io/y.v2.D x.io/y.v2 D ", "x.io/y x.io/y  "}, got); diff != "" {
		t.Error(diff)
	}
}

func TestHeader(t *testing.T) {
	for top, want := range map[string]string{
		"// Copyright X.\n\n//go:build linux\n\n// Package p is.\n": "// Copyright X.\n\n",
		"//go:build linux\n// +build linux\n\n/* Mine. */\n\n":      "/* Mine. */\n\n",
		"// Copyright X.\n": "// Copyright X.\n\n",
		"// It is p.\n":     "",
	} {
		if got := Header([]byte(top + "package p // no\n")); got != want {
			t.Errorf("the header of %q is %q, want %q", top, got, want)
		}
	}
}
