package outline

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

var stripCases = []struct{ name, src, want string }{
	{"body", "func f() int {\n\treturn 1\n}\n", "func f() int {\n\n}\n"},
	{"braces in text", "func f() { _ = \"}\\\"\"; _ = '}'; _ = `\\`; /* } */ // }\n}", "func f() {\n}"},
	{"result types", "func f() struct{ a int } { panic(0) }\nfunc g() interface{ M() } { return nil }", "func f() struct{ a int } {}\nfunc g() interface{ M() } {}"},
	{"constraint", "func f[T interface{ ~int }](a ...T) { f(a...) }", "func f[T interface{ ~int }](a ...T) {}"},
	{"no body", "func f()\nconst n = len([2]int{1})", "func f()\nconst n = len([2]int{1})"},
	{"literal", "var t = map[int]struct{ a int }{1: {2}}", "var t = map[int]struct{ a int }{}"},
	{"counted array", "var t = [...]int{1, 2}", "var t = [...]int{1, 2}"},
	{"type", "type T struct{ a int } // about T", "type T struct{ a int } "},
	{"comment lines", "// a\nvar a int // b\n// c\nfunc f()\n// d", "\nvar a int \n\nfunc f()\n"},
	{"unclosed", "func f() { if", "func f() { if"},
}

func TestStrip(t *testing.T) {
	for _, c := range stripCases {
		if got := string(Strip([]byte("package p\n"+c.src), true)); got != "package p\n"+c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// Stripping keeps a valid file valid, and each declaration on its line.
func FuzzStrip(f *testing.F) {
	for _, c := range stripCases {
		f.Add("package p\n" + c.src)
	}
	lines := func(src []byte) (lines []int, err error) {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "", src, parser.SkipObjectResolution)
		for _, decl := range file.Decls {
			if _, bad := decl.(*ast.BadDecl); !bad {
				lines = append(lines, fset.PositionFor(decl.Pos(), false).Line)
			}
		}
		return lines, err
	}
	f.Fuzz(func(t *testing.T, src string) {
		stripped := Strip([]byte(src), true)
		compact := Strip([]byte(src), false)
		if want, err := lines([]byte(src)); err == nil {
			if got, err := lines(compact); err != nil || len(got) != len(want) {
				t.Errorf("%q became %q: %d declarations, want %d; error %v", src, compact, len(got), len(want), err)
			}
			if got, err := lines(stripped); err != nil || !slices.Equal(got, want) {
				t.Errorf("%q became %q: lines %v, want %v; error %v", src, stripped, got, want, err)
			}
		}
	})
}
