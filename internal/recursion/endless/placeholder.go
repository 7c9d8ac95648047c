package endless

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// isPlaceholder reports whether fn calls itself only to have a body, and is
// never called: the runtime has such functions for the sake of their
// addresses, and cgo code to check that types match.
func (p *program) isPlaceholder(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	if !ok || decl.Recv != nil || decl.Name.IsExported() || decl.Type.Results != nil || soleCall(decl) == nil {
		return false
	}
	checksCTypes := slices.ContainsFunc(fn.Params, func(param *ssa.Parameter) bool {
		named := namedOf(param.Type())
		return named != nil && strings.HasPrefix(named.Obj().Name(), "_Ctype_struct_")
	})
	uses := p.functionUses()[fn.Object()]
	callee := p.sketch.pass.TypesInfo.Uses[nameOf(soleCall(decl).Fun)]
	return callee == fn.Object() && uses.all == uses.asAny+1 && (uses.asAny > 0 || checksCTypes)
}

type useCounts struct{ all, asAny int }

// functionUses counts the mentions of each function, and those that are the
// only argument of a call that takes any value.
func (p *program) functionUses() map[types.Object]useCounts {
	if p.uses != nil {
		return p.uses
	}
	p.uses = map[types.Object]useCounts{}
	info := p.sketch.pass.TypesInfo
	for _, file := range p.sketch.files {
		var argument ast.Expr
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.CallExpr:
				if sig, ok := info.TypeOf(n.Fun).(*types.Signature); ok && len(n.Args) == 1 && spell(sig.Params()) == "any" {
					argument = n.Args[0]
				}
			case *ast.Ident:
				if fn, ok := info.Uses[n].(*types.Func); ok {
					counts := p.uses[fn]
					counts.all++
					if argument == n {
						counts.asAny++
					}
					p.uses[fn] = counts
				}
			}
		}
	}
	return p.uses
}
