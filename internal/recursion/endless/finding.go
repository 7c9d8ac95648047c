package endless

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// describe turns a proven cycle into a Loop.
func (p *program) describe(c cycle) Loop {
	// A cycle through a library starts at the method that the library calls.
	hops := c.hops
	if i := slices.IndexFunc(hops, func(h hop) bool { return h.via != nil }); i >= 0 && hops[len(hops)-1].via == nil {
		hops = slices.Concat(hops[i+1:], hops[:i+1])
	}
	loop := Loop{Fixes: p.suggestFixes(c)}
	for i, h := range hops {
		pos := h.pos
		if call := callAt(h.fn, h.pos); call != nil {
			pos = call.Pos()
		}
		loop.Steps = append(loop.Steps, Step{origin(h.fn).String(), origin(hops[(i+1)%len(hops)].fn).String(), pos})
		loop.Funcs = append(loop.Funcs, origin(h.fn).String())
	}
	for _, fn := range c.members {
		loop.Funcs = append(loop.Funcs, fn.String())
	}
	slices.Sort(loop.Funcs)
	loop.Funcs = slices.Compact(loop.Funcs)
	loop.Pos = loop.Steps[0].Pos
	loop.Message = wayRound(hops)
	switch via := hops[len(hops)-1].via; {
	case via != nil && codecs[via.handoff.Codec].style != calling:
		loop.Message += "; " + libraryAdvice(hops[0].fn, via)
	case c.guarded:
		loop.Message += " and changes nothing that would stop it; pass an argument that moves towards the base case"
	default:
		loop.Message += " on every path; add a base case, or call the function that was meant"
	}
	return loop
}

// callAt returns the call in fn whose parenthesis is at pos, or the return
// statement there.
func callAt(fn *ssa.Function, pos token.Pos) (found ast.Node) {
	if fn.Syntax() == nil {
		return nil
	}
	ast.Inspect(fn.Syntax(), func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr:
			if n.Lparen == pos {
				found = n
			}
		case *ast.ReturnStmt:
			if n.Return == pos {
				found = n
			}
		}
		return found == nil && n != nil && n.Pos() <= pos && pos < n.End()
	})
	return found
}

const maxNamedHops = 5

// wayRound tells who calls whom.
func wayRound(hops []hop) string {
	start := shortName(hops[0].fn)
	if len(hops) == 1 && hops[0].via == nil {
		return start + " calls itself"
	}
	var told []string
	for i, h := range hops {
		if i == maxNamedHops && len(hops) > i+2 {
			told = append(told, fmt.Sprintf("leads back to %s in %d more calls", start, len(hops)-i))
			break
		}
		next := start + " again"
		if i+1 < len(hops) {
			next = shortName(hops[i+1].fn)
		}
		if h.via != nil {
			told = append(told, h.via.String())
			if h.via.promoted {
				next += " (promoted from an embedded field)"
			}
		}
		told = append(told, "calls "+next)
	}
	if len(hops) > 1 && hops[len(hops)-1].via == nil {
		told[len(told)-1] = strings.TrimSuffix(told[len(told)-1], " again")
	}
	return start + " " + strings.Join(told, ", which ")
}

// String tells what a function does to start the route.
func (r *route) String() string {
	if r.sequel != nil {
		return r.sequel.told
	}
	name := r.entry.Name()
	if fn, ok := r.entry.(*types.Func); ok {
		exact, _ := symbolsOf(fn)
		name = exact.name
	}
	if r.entry.Pkg().Path() == yaml4Nodes {
		return "calls yaml." + name // as its users know it
	}
	return "calls " + r.entry.Pkg().Name() + "." + name
}

// shortName names fn as someone reading its package would.
func shortName(fn *ssa.Function) string {
	fn = origin(fn)
	if parent := fn.Parent(); parent != nil {
		for parent.Parent() != nil {
			parent = parent.Parent()
		}
		if name := variableHolding(fn); name != "" {
			return name
		}
		return "a function literal in " + shortName(parent)
	}
	if obj := objectOf(fn); obj != nil {
		exact, _ := symbolsOf(obj)
		return exact.name
	}
	return fn.Name()
}

// variableHolding returns the name of the variable that a literal is assigned to.
func variableHolding(literal *ssa.Function) string {
	uses := literal.Referrers()
	if made := makerOf(literal); made != nil {
		uses = made.Referrers()
	}
	for _, use := range *uses {
		if store, ok := use.(*ssa.Store); ok {
			switch addr := store.Addr.(type) {
			case *ssa.Alloc:
				return addr.Comment
			case *ssa.Global, *ssa.FreeVar:
				return addr.Name()
			}
		}
	}
	return ""
}

// libraryAdvice says how a method usually avoids being called back.
func libraryAdvice(method *ssa.Function, via *route) string {
	var named *types.Named
	if recv := method.Signature.Recv(); recv != nil {
		named = namedOf(recv.Type())
	}
	if named == nil || strings.HasPrefix(method.Name(), writeHook.name) {
		return "write to the underlying writer instead"
	}
	if handleHook.matches(objectOf(method)) || enabledHook.matches(objectOf(method)) {
		return "log to the underlying handler instead"
	}
	plain := "a local `type plain " + named.Obj().Name() + "`, which has no methods"
	basic, isBasic := named.Underlying().(*types.Basic)
	switch {
	case via.promoted:
		return "embed " + plain
	case isBasic && codecs[via.handoff.Codec].style == printing:
		return "convert the value to " + basic.Name() + " first"
	}
	return "convert the value to " + plain
}
