package header

import (
	"go/build"
	goparser "go/parser"
	"go/token"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var samples = []struct{ src, constraint, imports, fault string }{
	{src: "package a"},
	{src: "\uFEFFpackage a\r\n\r\nimport (\r\n\tb `x/b`\r\n\t. \"c\"; _ \"d\")\r\n", imports: "4:2 b x/b, 5:2 . c, 5:9 _ d"},
	{src: "package a; import \"b\"; import ()\nimport \"c\"\nfunc F( {", imports: "1:19 b, 2:8 c"},
	{src: "package a\n//line other.go:100\nimport \"b\"\n", imports: "3:8 b"},
	{src: "package a\nimport \"b\"\nfun F() { 'oops }\n", imports: "2:8 b"},
	{src: "package a\nimport \"b\"\n\"not closed\n", imports: "2:8 b"},
	{src: "package a\nvar s = `\nimport \"b\"`\n"},

	{src: "// Copyright\n\n//go:build a && !b\n\npackage a", constraint: "a && !b"},
	{src: "/* x */\n//go:build a\npackage a", constraint: "a"},
	{src: "/*\n//go:build a\n*/\npackage a"},
	{src: "/* x */ //go:build a\npackage a"},
	{src: "package a\n//go:build a\n"},
	{src: "// +build a,b c\n// +build !d\n\npackage a", constraint: "((a && b) || c) && !d"},
	{src: "// +build a\npackage a"},
	{src: "// +build a\n  package a"},
	{src: "/* x */\n// +build a\n\npackage a"},
	{src: "// +build a\n\n//go:build b\npackage a", constraint: "b"},

	{src: "", fault: "1:1: expected the package clause, found the end of the file"},
	{src: "//go:build ignore\n{{.Package}}", constraint: "ignore", fault: "2:1: expected the package clause, found '{'"},
	{src: "//go:build a &&\npackage a", fault: "1:1: invalid //go:build line: unexpected end of expression"},
	{src: "//go:build a\n//go:build b\npackage a", fault: "2:1: a second //go:build line"},
	{src: "package a\nimport (\n\t\"b\"\n=======\n)", imports: "3:2 b", fault: "4:1: expected an import path, found '=='"},
	{src: "package a\n<<<<<<< ours\nimport \"b\"\n", fault: "2:1: expected an import, found '<<'"},
	{src: "package a\nimport (\n\t\"b\"\n", imports: "3:2 b", fault: "3:6: expected an import path, found the end of the file"},
	{src: "package a\nimport \"b\n", fault: "2:8: string literal not terminated"},
	{src: "package a\nimport \"a b\"\n", fault: "2:8: invalid import path '\"a b\"'"},
	{src: "package a\nimport \"b\"\n/* import \"c\"", imports: "2:8 b", fault: "3:1: comment not terminated"},
}

func describe(h Header, err error) (constraint, imports, fault string) {
	if h.Constraint != nil {
		constraint = h.Constraint.String()
	}
	var specs []string
	for _, spec := range h.Imports {
		specs = append(specs, strings.Join(strings.Fields(strconv.Itoa(spec.Line)+":"+strconv.Itoa(spec.Column)+" "+spec.Name+" "+spec.Path), " "))
	}
	if err != nil {
		fault = err.Error()
	}
	return constraint, strings.Join(specs, ", "), fault
}

func TestRead(t *testing.T) {
	for _, c := range samples {
		constraint, imports, fault := describe(Read(strings.NewReader(c.src)))
		if constraint != c.constraint || imports != c.imports || fault != c.fault {
			t.Errorf("%q:\n got %q, %q, %q\nwant %q, %q, %q", c.src, constraint, imports, fault, c.constraint, c.imports, c.fault)
		}
	}
}

func TestWhereAReadEndsChangesNothing(t *testing.T) {
	const rest = "\npackage a\nimport \"b\" // é\nimport (\"c\")\n\nimport \"d\" //unknot:ignore\nfunc F() {}\n// more text"
	for pad := firstRead - len(rest) - 8; pad < firstRead+8; pad++ {
		h, err := Read(strings.NewReader("//" + strings.Repeat("x", pad) + rest))
		if _, imports, fault := describe(h, err); imports != "3:8 b, 4:9 c, 6:8 d" || fault != "" || !h.MentionsUnknot {
			t.Fatalf("after %d bytes: %q, %q, %v", pad, imports, fault, h.MentionsUnknot)
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestOnlyTheHeaderIsLimited(t *testing.T) {
	if _, err := Read(io.MultiReader(strings.NewReader("package a\nvar x"), endless(' '))); err != nil {
		t.Errorf("a long body: %v", err)
	}
	if _, err := Read(io.MultiReader(strings.NewReader("package a\n"), endless(' '))); err == nil || !strings.Contains(err.Error(), "limit of 16 MiB") {
		t.Errorf("a long header: %v", err)
	}
}

// FuzzRead holds the reader against go/parser and go/build, on valid Go.
func FuzzRead(f *testing.F) {
	for _, c := range samples {
		f.Add(c.src)
	}
	f.Fuzz(func(t *testing.T, src string) {
		h, err := Read(strings.NewReader(src))
		fset := token.NewFileSet()
		file, invalid := goparser.ParseFile(fset, "x.go", src, goparser.SkipObjectResolution)
		ctx := build.Context{BuildTags: []string{"a", "b"}, OpenFile: func(string) (io.ReadCloser, error) {
			return io.NopCloser(strings.NewReader(src)), nil
		}}
		match, badConstraint := ctx.MatchFile("", "x.go")
		if invalid != nil || badConstraint != nil {
			return
		}
		var want []Import
		for _, spec := range file.Imports {
			at := fset.PositionFor(spec.Pos(), false)
			path, _ := strconv.Unquote(spec.Path.Value)
			want = append(want, Import{Path: path, Line: at.Line, Column: at.Column})
			if spec.Name != nil {
				want[len(want)-1].Name = spec.Name.Name
			}
			if !validImportPath(path) {
				return
			}
		}
		if diff := cmp.Diff(want, h.Imports); err != nil || diff != "" || h.Package != file.Name.Name {
			t.Fatalf("package %q, error %v, imports (-want +got):\n%s", h.Package, err, diff)
		}
		if holds := h.Constraint == nil || h.Constraint.Eval(func(tag string) bool { return tag == "a" || tag == "b" }); holds != match {
			t.Fatalf("constraint %v holds: %v, but go/build says %v", h.Constraint, holds, match)
		}
	})
}
