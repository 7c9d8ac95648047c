package endless_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/recursion/endless/casetest"

	"github.com/unknot-dev/unknot/internal/recursion/endless"
)

// analyzeSource analyses a package that has no imports. The first file is
// p.go and the second p_test.go.
func analyzeSource(t testing.TB, sources ...string) (*token.FileSet, []endless.Loop) {
	pass := typeCheck(t, nil, sources...)
	loops, err := endless.Analyzer.Run(pass)
	if err != nil {
		t.Fatal(err, "\n", sources)
	}
	return pass.Fset, loops.([]endless.Loop)
}

func typeCheck(t testing.TB, importer types.Importer, sources ...string) *analysis.Pass {
	pass := &analysis.Pass{Fset: token.NewFileSet(), TypesInfo: casetest.NewInfo()}
	for i, source := range sources {
		file, err := parser.ParseFile(pass.Fset, []string{"p.go", "p_test.go"}[i], source, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		pass.Files = append(pass.Files, file)
	}
	pkg, err := (&types.Config{Importer: importer}).Check("p", pass.Fset, pass.Files, pass.TypesInfo)
	if err != nil {
		t.Fatal(err)
	}
	pass.Pkg = pkg
	return pass
}

func TestSteps(t *testing.T) {
	fset, loops := analyzeSource(t, `package p
type list[T any] struct{}
func (l *list[T]) Len() int { count := l.size; return count() }
func (l *list[T]) size() int { return func() int { return l.Len() }() }
var first = func() {}
var again func(int)
var second = func() { again = func(n int) { if n > 0 { again(n) } } }
func a(n int) { if n > 0 { b(n) } else { c(n) } }
func b(n int) { a(n) }
func c(n int) { b(n) }
`, `package p
func inTest() { inTest() }
func replace() { again = nil }`)
	var got []string
	for _, loop := range loops {
		got = append(got, fmt.Sprint(fset.Position(loop.Pos), " ", loop.Funcs), loop.Message)
		for _, step := range loop.Steps {
			got = append(got, fmt.Sprint("  ", step.From, " -> ", step.To, " ", fset.Position(step.Pos)))
		}
	}
	want := []string{
		"p.go:3:55 [(*p.list[T]).Len (*p.list[T]).size (*p.list[T]).size$1]",
		"list.Len calls list.size, which calls a function literal in list.size, which calls list.Len on every path; add a base case, or call the function that was meant",
		"  (*p.list[T]).Len -> (*p.list[T]).size p.go:3:55",
		"  (*p.list[T]).size -> (*p.list[T]).size$1 p.go:4:39",
		"  (*p.list[T]).size$1 -> (*p.list[T]).Len p.go:4:59",
		"p.go:7:56 [p.init$2$1]",
		"again calls itself and changes nothing that would stop it; pass an argument that moves towards the base case",
		"  p.init$2$1 -> p.init$2$1 p.go:7:56",
		"p.go:8:28 [p.a p.b p.c]",
		"a calls b, which calls a on every path; add a base case, or call the function that was meant",
		"  p.a -> p.b p.go:8:28",
		"  p.b -> p.a p.go:9:17",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// Generated code of size n, with the number of findings that it has at size 300.
var shapes = []struct {
	name  string
	loops int
	code  func(n int) string
}{
	{"ring", 1, func(n int) string {
		return each(n, "func f%d(n int) { f%d(n + 1) }\n") + fmt.Sprintf("func f%d(n int) { f0(n) }", n)
	}},
	{"guarded ring", 0, func(n int) string {
		return each(n, "func f%d(n int) { if n > 0 { f%d(n - 1) } }\n") + fmt.Sprintf("func f%d(n int) { f0(n) }", n)
	}},
	{"separate", 300, func(n int) string { return each(n, "func f%d(n int) { if n > %d { f%[1]d(n) } }\n") }},
	{"star", 0, func(n int) string {
		return "func hub(n int) { switch n {" + each(n, "case %d: f%[1]d(n - %d)\n") + "} }\n" + each(n, "func f%d(n int) { hub(n / %d) }\n")
	}},
	{"switch", 1, func(n int) string {
		return "func f(n int) int { switch n {" + each(n, "case %d: return %d\n") + "}; return f(n) }"
	}},
	{"diamonds", 1, func(n int) string {
		return "var g [9]int; func f(n, m int) {" + each(n, "if m > %d { m += g[1]; g[2] = %d }\n") + "if n > 0 { f(n, m) } }"
	}},
	{"loops", 1, func(n int) string {
		return "var g int; func f(n int) {" + each(n, "for i := %d; i < n; i++ { g += %d }\n") + "f(n + 1) }"
	}},
	{"doubling helpers", 1, func(n int) string {
		return each(n, "func h%d(n int) int { return h%d(n) + h%[2]d(n + 1) }\n") +
			fmt.Sprintf("func h%d(n int) int { return n }; func f(n int) { f(h0(n)) }", n)
	}},
	{"literals", 300, func(n int) string {
		return "func f() {" + each(n, "var v%d func(); v%[1]d = func() { _ = %d; v%[1]d() }\n") + "}"
	}},
}

// each repeats format for the pairs (0, 1) to (n-1, n).
func each(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestGeneratedCode(t *testing.T) {
	for _, shape := range shapes {
		if _, loops := analyzeSource(t, "package p\n"+shape.code(300)); len(loops) != shape.loops {
			t.Errorf("%s: %d findings, want %d", shape.name, len(loops), shape.loops)
		}
	}
}

// BenchmarkGeneratedCode shows that ten times the code takes about ten times as long.
func BenchmarkGeneratedCode(b *testing.B) {
	for _, shape := range shapes {
		for _, n := range []int{1000, 10_000} {
			b.Run(fmt.Sprint(shape.name, "/", n), func(b *testing.B) {
				pass := typeCheck(b, nil, "package p\n"+shape.code(n))
				for b.Loop() {
					if _, err := endless.Analyzer.Run(pass); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// TestAddressOnly stands in for the runtime, as only the Go tree may import internal/abi.
func TestAddressOnly(t *testing.T) {
	abi := types.NewPackage("internal/abi", "abi")
	operand := types.NewTuple(types.NewParam(token.NoPos, abi, "", types.Universe.Lookup("any").Type()))
	abi.Scope().Insert(types.NewFunc(token.NoPos, abi, "FuncPCABIInternal", types.NewSignatureType(nil, nil, nil, operand, nil, false)))
	abi.MarkComplete()
	pass := typeCheck(t, onePackage{abi}, `package p
import "internal/abi"
func label() { label() }
func called() { called() }
func unused() { unused() }
func main() { abi.FuncPCABIInternal(label); abi.FuncPCABIInternal(called); called() }`)
	result, err := endless.Analyzer.Run(pass)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, loop := range result.([]endless.Loop) {
		got = append(got, loop.Funcs...)
	}
	if diff := cmp.Diff([]string{"p.called", "p.unused"}, got); diff != "" {
		t.Error(diff)
	}
}

type onePackage struct{ pkg *types.Package }

func (o onePackage) Import(string) (*types.Package, error) { return o.pkg, nil }
