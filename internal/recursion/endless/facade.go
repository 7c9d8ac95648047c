package endless

import (
	"go/ast"
	"go/types"
)

// A facade is a package variable that offers a codec under another name, as in
//
//	var Unmarshal = json.Unmarshal
//
// Any package could assign to it. It is followed unless its own package or the
// one that calls it does so. Other exported variables are not followed: they
// are often there to be replaced.

// facade returns what calling the variable v does, if it is a facade or in the tables.
func (s *sketch) facade(v *types.Var) (behavior, bool) {
	if !isPackageVariable(v) || !is[*types.Signature](v.Type()) {
		return behavior{}, false
	}
	if v.Pkg() != s.pass.Pkg {
		if known, ok := library()[symbol{v.Pkg().Path(), v.Name()}]; ok {
			return known, s.assignments[v] == 0
		}
		var fact behavior
		ok := s.assignments[v] == 0 && s.pass.ImportObjectFact(v, &fact)
		return fact, ok
	}
	var known behavior
	value := s.onlyValue(v)
	switch target := s.pass.TypesInfo.Uses[nameOf(value)].(type) {
	case *types.Var:
		if target.Pkg() != s.pass.Pkg {
			known, _ = s.facade(target)
		}
	case *types.Func:
		if target.Pkg() != s.pass.Pkg {
			known = s.foreign(target)
		}
		if selector, ok := ast.Unparen(value).(*ast.SelectorExpr); ok {
			if chosen := s.pass.TypesInfo.Selections[selector]; chosen != nil && chosen.Kind() == types.MethodVal {
				known.Handoff = known.Handoff.withoutReceiver()
			}
		}
	}
	return known, known.Handoff.Codec != ""
}

// onlyValue returns the expression that v is given, or nil if there may be several.
func (s *sketch) onlyValue(v *types.Var) ast.Expr {
	count := s.assignments[v]
	if id, ok := s.byObject[v]; ok && s.nodes[id].owner != nil {
		count++
	}
	if count != 1 {
		return nil
	}
	return s.values[v]
}

// ownTarget returns the node of the function or literal of this package that v
// always holds, or noNode.
func (s *sketch) ownTarget(v *types.Var) int32 {
	value := s.onlyValue(v)
	if id, ok := s.bySyntax[ast.Unparen(value)]; ok {
		return id
	}
	if fn, ok := s.pass.TypesInfo.Uses[nameOf(value)].(*types.Func); ok && fn.Signature().Recv() == nil {
		if id, ok := s.byObject[fn]; ok {
			return id
		}
	}
	return noNode
}

// withoutReceiver returns the handoff of a method value, which is none if the
// receiver has a part in it.
func (h handoff) withoutReceiver() handoff {
	for _, n := range []*int{&h.Value, &h.Options, &h.Needs, &h.Format, &h.Data, &h.Writer, &h.Logger, &h.LevelArg} {
		if *n == 1 {
			return handoff{}
		}
		*n = max(*n-1, 0)
	}
	return h
}

func isPackageVariable(v *types.Var) bool { return v.Pkg() != nil && v.Parent() == v.Pkg().Scope() }

func (t *tracer) callFacade(v *types.Var, args []operand) *term {
	known, _ := t.sketch.facade(v)
	if known.Handoff.Codec == "" {
		return t.intern(term{kind: applied, text: v.String(), n: byLibrary, args: t.allContents(args)})
	}
	return t.handOff(route{entry: v, handoff: known.Handoff}, t.fullEffect(known), args)
}
