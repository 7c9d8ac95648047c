package endless

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A behavior is what callers need to know of a function that they cannot see
// into. It comes from a table for libraries, and from a fact for the project.
type behavior struct {
	Effect  effect
	Calls   string  // the names of methods that it may call unseen, separated by spaces
	Handoff handoff // what it always does first, if anything
}

// AFact implements analysis.Fact.
func (*behavior) AFact() {}

// inProject reports whether the package is being worked on, as opposed to a
// dependency. Only such packages get facts, because only those are analysed by
// every driver.
func inProject(pass *analysis.Pass) bool {
	if m := pass.Module; m != nil && m.Path != "" {
		return m.Version == "" && m.Path != "std" && m.Path != "cmd"
	}
	first, _, _ := strings.Cut(pass.Pkg.Path(), "/")
	return strings.Contains(first, ".")
}

// An export is a function or variable that other packages of the project can call.
type export struct {
	object types.Object
	code   int32 // the node that runs then; noNode for a variable that holds a function of another package
}

func (s *sketch) exports() []export {
	if !inProject(s.pass) || s.pass.Pkg.Name() == "main" {
		return nil
	}
	var all []export
	for id, n := range s.nodes {
		if decl, ok := n.syntax.(*ast.FuncDecl); ok && decl.Name.IsExported() {
			all = append(all, export{s.pass.TypesInfo.Defs[decl.Name], int32(id)})
		}
	}
	scope := s.pass.Pkg.Scope()
	for _, name := range scope.Names() {
		if v, ok := scope.Lookup(name).(*types.Var); ok && v.Exported() && is[*types.Signature](v.Type()) {
			all = append(all, export{v, s.ownTarget(v)})
		}
	}
	return all
}

// mayForward reports whether e could be a helper that gives an argument of any
// type to a codec, or that calls one.
func (s *sketch) mayForward(e export) bool {
	if e.code == noNode {
		return false
	}
	n := s.nodes[e.code]
	if n.owner == nil || s.huge[n.owner] || n.owner.End()-n.owner.Pos() > helperBytes {
		return false
	}
	if _, isFunc := e.object.(*types.Func); isFunc && s.onlyCallsParameter(n.owner.(*ast.FuncDecl)) {
		return true
	}
	for param := range e.object.Type().Underlying().(*types.Signature).Params().Variables() {
		typ := param.Type()
		if list, ok := typ.(*types.Slice); ok {
			typ = list.Elem()
		}
		iface, ok := typ.Underlying().(*types.Interface)
		if ok && (iface.NumMethods() == 0 || iface.NumMethods() == 1 && isHookName(iface.Method(0).Name())) {
			return n.effect&reflects != 0
		}
	}
	return false
}

// onlyCallsParameter reports whether the body of decl is one call of a
// parameter, or of a method of one.
func (s *sketch) onlyCallsParameter(decl *ast.FuncDecl) bool {
	call := soleCall(decl)
	if call == nil {
		return false
	}
	fun := call.Fun
	if selector, ok := fun.(*ast.SelectorExpr); ok {
		fun = selector.X
	}
	id, _ := fun.(*ast.Ident)
	param, ok := s.pass.TypesInfo.Uses[id].(*types.Var)
	return ok && param.Kind() == types.ParamVar && (types.IsInterface(param.Type()) || is[*types.Signature](param.Type()))
}

// soleCall returns the call that is all of decl's body, if there is one.
func soleCall(decl *ast.FuncDecl) *ast.CallExpr {
	if len(decl.Body.List) != 1 {
		return nil
	}
	var call *ast.CallExpr
	switch stmt := decl.Body.List[0].(type) {
	case *ast.ExprStmt:
		call, _ = stmt.X.(*ast.CallExpr)
	case *ast.ReturnStmt:
		if len(stmt.Results) == 1 {
			call, _ = stmt.Results[0].(*ast.CallExpr)
		}
	}
	return call
}

// forwarding returns the handoff that every path through fn makes.
func (p *program) forwarding(fn *ssa.Function) handoff {
	if fn == nil {
		return handoff{} // a literal in code that cannot be reached
	}
	t := p.newTracer(fn, func(*ssa.Function) bool { return false })
	t.probing = true
	t.strict = true
	t.recoverable = false
	if !t.trace() || t.fatesOf(t.sites).escapes[0] {
		return handoff{}
	}
	h := t.sites[0].handoff
	if slices.ContainsFunc(t.sites, func(s *site) bool { return s.handoff != h }) {
		return handoff{}
	}
	return h
}

// exportFacts records what the exports do. The program is needed only if one
// may forward.
func (s *sketch) exportFacts(exports []export, p *program) {
	for _, e := range exports {
		var fact behavior
		v, isVariable := e.object.(*types.Var)
		if e.code != noNode {
			fact.Effect = s.nodes[e.code].effect&anything | faults
		} else {
			fact, _ = s.facade(v)
		}
		if s.mayForward(e) {
			fact.Handoff = p.forwarding(p.byNode[e.code])
		}
		fact.Effect |= s.setup
		if fact.Handoff.Codec != "" || !isVariable && (fact.Effect&exits == 0 || s.setup != pure) {
			s.pass.ExportObjectFact(e.object, &fact)
		}
	}
}
