package cgo_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/build"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
	"github.com/unknot-dev/unknot/internal/typecheck/cgo"
)

var (
	rounds  = flag.Int("rounds", 4, "how often TestRandomUsesOfC spoils each package")
	samples = flag.String("samples", "text/template/parse io go/constant context", "the packages that it spoils")
)

func standardLibrary(t *testing.T) *typecheck.Outlines {
	t.Helper()
	p, err := load.Open(t.Context(), load.Options{Patterns: []string{"errors"}, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	return typecheck.NewOutlines(t.Context(), p, p.Host(), p.Options().Dir)
}

// check parses sources and checks them as one package.
func check(t *testing.T, std *typecheck.Outlines, sources ...string) *cgo.Code {
	t.Helper()
	var files []*ast.File
	for i, src := range sources {
		file, err := parser.ParseFile(std.FileSet(), fmt.Sprint(i, ".go"), src, parser.SkipObjectResolution)
		if err != nil {
			t.Fatalf("%v in:\n%s", err, src)
		}
		files = append(files, file)
	}
	return cgo.Check(std.FileSet(), files, "linux", func(files []*ast.File) *cgo.Code {
		c := &cgo.Code{Files: files, Info: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{},
			Selections: map[*ast.SelectorExpr]*types.Selection{}, Scopes: map[ast.Node]*types.Scope{}, FileVersions: map[*ast.File]string{},
		}}
		config := types.Config{Importer: std, FakeImportC: true, Sizes: cgo.Sizes{Sizes: std.Sizes()}, Error: func(err error) {
			if e, ok := errors.AsType[types.Error](err); ok && !strings.HasPrefix(e.Msg, "\t") {
				c.Errors = append(c.Errors, e)
			}
		}}
		c.Types, _ = config.Check("p", std.FileSet(), files, c.Info)
		return c
	})
}

// callees mends code, builds it with go/ssa's own checks on, and returns the
// names of the functions of the package that are called, sorted.
func callees(fset *token.FileSet, c *cgo.Code) (names []string) {
	c.Mend()
	program := ssa.NewProgram(fset, ssa.SanityCheckFunctions|ssa.InstantiateGenerics|ssa.BareInits|ssa.BuildSerially)
	for _, imported := range c.Types.Imports() {
		program.CreatePackage(imported, nil, nil, false)
	}
	pkg := program.CreatePackage(c.Types, c.Files, c.Info, false)
	pkg.Build()
	for fn := range ssautil.AllFunctions(program) {
		for _, block := range fn.Blocks {
			for _, instruction := range block.Instrs {
				if call, ok := instruction.(ssa.CallInstruction); ok && fn.Pkg == pkg {
					if callee := call.Common().StaticCallee(); callee != nil && callee.Pkg == pkg && callee.Blocks != nil {
						names = append(names, callee.Name())
					}
				}
			}
		}
	}
	slices.Sort(names)
	return names
}

const header = `package p
import "C"
import "unsafe"
type Node struct { c *C.node; next *Node; n int }
type Mode C.mode_t
func (*Node) method() {}
func f(...any) int { return 0 }
func pair(C.int) (int, error) { return 0, nil }
var _ unsafe.Pointer
`

func TestCallsAroundCAreKept(t *testing.T) {
	std := standardLibrary(t)
	for _, c := range []struct{ src, want string }{
		{"func _0() { C.use(f()) }", "f"},
		{"func _0() { f(C.X, C.get()) }", "f"},
		{"func _0() { C.use(pair(C.X)) }", "pair"},
		{"func _0() (int, error) { return pair(C.get()) }", "pair"},
		{"func _0() { r := C.get(); n := (*Node)(r); n.method() }", "method"},
		{"func _0(all []*Node) { all[C.index()].method() }", "method"},
		{"func _0() { (&Node{c: C.get(), n: f()}).method() }", "f method"},
		{"func _0() { r, err := C.get(f()); _, _ = r, err }", "f"},
		{"func _0(m Mode) { switch m { case C.A: f(); case 1: pair(1) } }", "f pair"},
		{"func _0() { for i := range C.count() { f(i) } }", "f"},
		{"func _0() { switch v := C.get().(type) { case int: f(v); default: v = nil } }", "f"},
		{"func _0(ch chan Mode) int { select { case ch <- 1: return f(); case <-C.ch: return f() } }", "f f"},
		{"func _0() int { defer C.free(f()); go C.run(); panic(C.why(f())) }", "f f"},
		{"func _0(n *Node) { n.c.count++; n.n += C.size(f()) }", "f"},
		{"func _0(b [C.N]byte) [C.N]byte { _0(b); return [4]byte{} }", "_0"},
		{"var a, b = C.get(f())", "f"},
		{"var table = map[Mode]func(){C.A: func() { f(C.B) }}", "f"},
	} {
		code := check(t, std, header+c.src)
		if errs := code.OwnErrors(); len(errs) > 0 {
			t.Errorf("%s: %v", c.src, errs)
		} else if got := strings.Join(callees(std.FileSet(), code), " "); got != c.want {
			t.Errorf("%s: calls %q, want %q", c.src, got, c.want)
		}
	}
}

func TestErrorsOfTheGoPartAreNotExcused(t *testing.T) {
	std := standardLibrary(t)
	for src, want := range map[string]string{
		`func _0() int { return "" }`:         "cannot use",
		`func _0() { C.use(missing) }`:        "undefined: missing",
		`func f() { C.use() }`:                "redeclared",
		`var x = 1 + ""; var y = x`:           "mismatched types",
		`func _0() { unused := 1 }`:           "declared and not used",
		`func _0() int { return int("one") }`: "cannot convert",
	} {
		if errs := check(t, std, header+src).OwnErrors(); len(errs) != 1 || !strings.Contains(errs[0].Msg, want) {
			t.Errorf("%s: got %v, want %q", src, errs, want)
		}
	}
}

func TestNoConstantIsGuessed(t *testing.T) {
	code := check(t, standardLibrary(t), header+`
		type both struct { c C.struct_s; after int }
		const Macro, Typed int = C.A, int(C.B)
		const Size, Offset = unsafe.Sizeof(both{}), unsafe.Offsetof(both{}.after)`)
	for _, name := range []string{"Macro", "Typed", "Size", "Offset"} {
		if value := code.Types.Scope().Lookup(name).(*types.Const).Val(); value.String() != "unknown" {
			t.Errorf("%s is %v", name, value)
		}
	}
}

// Wherever C stands in real code, go/ssa must be able to build what is left.
func TestRandomUsesOfC(t *testing.T) {
	std := standardLibrary(t)
	for path := range strings.FieldsSeq(*samples) {
		pkg, err := build.Import(path, "", 0)
		if err == nil {
			err = std.List(pkg.Imports...)
		}
		if err != nil {
			t.Fatal(err)
		}
		var sources []string
		for _, name := range pkg.GoFiles {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			sources = append(sources, text(t, file))
		}
		for seed := range uint64(*rounds) {
			t.Run(fmt.Sprint(path, "/", seed), func(t *testing.T) {
				spoilt := spoil(t, check(t, std, sources...), rand.New(rand.NewPCG(seed, 0)))
				code := check(t, std, spoilt...)
				if errs := code.OwnErrors(); len(errs) > 0 {
					t.Fatalf("not excused: %v", errs)
				}
				if len(code.Errors) == 0 || len(callees(std.FileSet(), code)) == 0 {
					t.Error("nothing was spoilt, or no call is left")
				}
			})
		}
	}
}

// spoil returns the sources of code, with C in place of some values and basic types.
func spoil(t *testing.T, code *cgo.Code, random *rand.Rand) (sources []string) {
	fromC := func(name string) ast.Expr { return &ast.SelectorExpr{X: ast.NewIdent("C"), Sel: ast.NewIdent(name)} }
	odds := 4 << random.IntN(5)
	for _, file := range code.Files[:len(code.Files)-1] {
		astutil.Apply(file, nil, func(cursor *astutil.Cursor) bool {
			e, _ := cursor.Node().(ast.Expr)
			tv := code.Info.Types[e]
			_, isBasic := tv.Type.(*types.Basic)
			switch {
			case random.IntN(odds) > 0 || mustStay(cursor):
			case tv.IsType() && isBasic:
				cursor.Replace(fromC(tv.Type.String() + "_type"))
			case tv.Value != nil:
				cursor.Replace(fromC("MACRO"))
			case tv.IsValue() || tv.IsVoid():
				cursor.Replace(&ast.CallExpr{Fun: fromC("call"), Args: []ast.Expr{e}})
			}
			return true
		})
		sources = append(sources, strings.Replace(text(t, file), "\n", "; import \"C\"\n", 1))
	}
	return sources
}

// mustStay reports whether no program could have C at the cursor.
func mustStay(cursor *astutil.Cursor) bool {
	switch node := cursor.Node().(type) {
	case *ast.UnaryExpr:
		return node.Op == token.ARROW
	case *ast.CompositeLit:
		return node.Type == nil
	}
	_, isTerm := cursor.Parent().(*ast.UnaryExpr)
	return isTerm || cursor.Name() == "Tag"
}

func text(t *testing.T, file *ast.File) string {
	var buffer bytes.Buffer
	if err := format.Node(&buffer, token.NewFileSet(), file); err != nil {
		t.Fatal(err)
	}
	return buffer.String()
}
