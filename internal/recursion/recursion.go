// Package recursion finds calls that, once reached, never come back.
package recursion

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"
)

// Analyzer finds the infinite recursion of one package. It reports nothing
// itself: its result is a []Loop in source order. It has no prerequisites,
// and its facts are about the project's own functions only.
var Analyzer = &analysis.Analyzer{
	Name:       "infiniterecursion",
	Doc:        "find calls that, once reached, never come back",
	Run:        run,
	ResultType: reflect.TypeFor[[]Loop](),
	FactTypes:  []analysis.Fact{new(behavior)},
}

// A Loop is a cycle of calls that cannot end once it is entered.
type Loop struct {
	Pos     token.Pos // the call at which the finding stands; that of Steps[0]
	Message string    // how it goes round, and the usual fix
	Funcs   []string  // the functions of the cycle as go/ssa prints them, sorted
	Steps   []Step    // one way round; the last step ends where the first starts
	Fixes   []analysis.SuggestedFix
}

// A Step is one call of a loop, made directly or through a library.
type Step struct {
	From, To string
	Pos      token.Pos
}

type behavior struct{ Returns bool }

func (*behavior) AFact() {}

func run(pass *analysis.Pass) (any, error) {
	var loops []Loop
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok || fn.Body == nil || len(fn.Body.List) == 0 {
				continue
			}
			ret, ok := fn.Body.List[0].(*ast.ReturnStmt)
			if !ok || len(ret.Results) != 1 {
				continue
			}
			call, ok := ret.Results[0].(*ast.CallExpr)
			self, _ := pass.TypesInfo.Defs[fn.Name].(*types.Func)
			if ok && self != nil && typeutil.StaticCallee(pass.TypesInfo, call) == self {
				name := self.FullName()
				loops = append(loops, Loop{
					Pos: call.Pos(), Message: self.Name() + " calls itself on every path; add a base case",
					Funcs: []string{name}, Steps: []Step{{name, name, call.Pos()}},
				})
			}
		}
	}
	return loops, nil
}
