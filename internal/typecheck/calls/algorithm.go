package calls

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/callgraph/cha"
	"golang.org/x/tools/go/callgraph/rta"
	"golang.org/x/tools/go/callgraph/vta"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// An Algorithm is a way to find the callees of dynamic calls.
type Algorithm string

// The algorithms.
const (
	StaticOnly Algorithm = "static" // none: only the certain calls
	CHA        Algorithm = "cha"    // every function whose type fits
	RTA        Algorithm = "rta"    // of those, the ones that are used as values
	VTA        Algorithm = "vta"    // of those, the ones that can flow to the call
)

// ParseAlgorithm returns the algorithm with the given name; "" means VTA.
func ParseAlgorithm(name string) (Algorithm, error) {
	switch a := Algorithm(name); a {
	case "":
		return VTA, nil
	case StaticOnly, CHA, RTA, VTA:
		return a, nil
	}
	return "", fmt.Errorf("unknown call graph algorithm %q; use static, cha, rta or vta", name)
}

// resolve returns the callees of each dynamic call in all, the functions
// that the written functions lead to.
func (a Algorithm) resolve(written []*ssa.Function, all map[*ssa.Function]bool) map[ssa.CallInstruction][]*ssa.Function {
	if len(written) == 0 {
		return nil
	}
	var graph *callgraph.Graph
	switch a {
	case StaticOnly:
		return nil
	case CHA:
		graph = cha.CallGraph(written[0].Prog)
	case RTA:
		// Every function is a root, since a library has no main. RTA cannot
		// read a generic body, but it finds the instances.
		graph = rta.Analyze(slices.DeleteFunc(slices.Clone(written), isGeneric), true).CallGraph
	case VTA:
		graph = vta.CallGraph(all, nil)
	}
	callees := make(map[ssa.CallInstruction][]*ssa.Function)
	for _, node := range graph.Nodes {
		for _, edge := range node.Out {
			if edge.Site != nil && edge.Site.Common().StaticCallee() == nil {
				callees[edge.Site] = append(callees[edge.Site], edge.Callee.Func)
			}
		}
	}
	return callees
}

func isGeneric(fn *ssa.Function) bool {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn.Signature.TypeParams().Len()+fn.Signature.RecvTypeParams().Len() > 0
}

// reachable returns the written functions, and the wrappers and instances
// that they name or that their interface values hold.
func reachable(written []*ssa.Function) map[*ssa.Function]bool {
	seen := make(map[*ssa.Function]bool, len(written))
	var pending []*ssa.Function
	add := func(fn *ssa.Function) {
		if fn != nil && !seen[fn] {
			seen[fn] = true
			pending = append(pending, fn)
		}
	}
	for _, fn := range written {
		add(fn)
	}
	var boxed typeutil.Map
	var operands []*ssa.Value
	for len(pending) > 0 {
		fn := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for instr := range code.Each[ssa.Instruction](fn) {
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				named, _ := (*operand).(*ssa.Function)
				add(named)
			}
			if box, ok := instr.(*ssa.MakeInterface); ok && boxed.Set(box.X.Type(), true) == nil {
				for selection := range fn.Prog.MethodSets.MethodSet(box.X.Type()).Methods() {
					add(methodValue(fn.Prog, selection))
				}
			}
		}
	}
	return seen
}

// methodValue returns the function behind a selection, or nil if that depends
// on type parameters.
func methodValue(prog *ssa.Program, selection *types.Selection) *ssa.Function {
	if selection == nil || selection.Obj().(*types.Func).Signature().TypeParams().Len() > 0 {
		return nil
	}
	return prog.MethodValue(selection)
}
