package calls

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/recursion/depth"
	"github.com/unknot-dev/unknot/scc"
)

// A Guard says what makes a cycle harmless. Each takes in the ones before.
type Guard int

// The guards.
const (
	NoGuard    Guard = iota // nothing
	DepthLimit              // a counter with a limit, or a depth that the program fixes
	VisitedSet              // a record of the nodes that have been seen
)

// Recursive returns the calls within the chosen packages that lie on a cycle
// which deepens the stack, and passes no guard.
func (g *Graph) Recursive(chosen func(*load.Package) bool, guard Guard) []Call {
	isChosen := make([]bool, len(g.Funcs))
	for i, fn := range g.Funcs {
		isChosen[i] = chosen(fn.Package.Source)
	}
	calls := slices.DeleteFunc(slices.Clone(g.Calls), func(c Call) bool {
		return !isChosen[c.From] || !isChosen[c.To] || !g.deepens(c)
	})
	if guard != NoGuard {
		opts := g.guardOptions(guard)
		calls = g.refine(calls, func(cycle []Call) []Call { return g.withoutGuarded(cycle, opts) })
	}
	calls = g.refine(calls, g.newHelpers().bypass)
	if guard != NoGuard {
		stacked := g.stackedByInput()
		calls = g.refine(calls, func(cycle []Call) []Call { return withoutDelegation(cycle, stacked) })
	}
	return slices.Concat(g.cycles(calls)...)
}

// refine replaces the calls of each cycle by what change makes of them.
func (g *Graph) refine(calls []Call, change func(cycle []Call) []Call) (changed []Call) {
	for _, cycle := range g.cycles(calls) {
		changed = append(changed, change(cycle)...)
	}
	return changed
}

// deepens reports whether the callee runs on top of the caller.
func (g *Graph) deepens(c Call) bool {
	if c.Kind == Callback {
		return callsBackAtOnce(unwrap(g.variables.callee(c.Site)))
	}
	return c.Kind != Go
}

// immediate lists the packages, and the functions of other packages, that run
// a callback before they return. Any other may store it or start a goroutine.
var immediate = strings.Fields(`
	bytes container/heap go/ast io/fs path/filepath regexp sort strings
	slices.BinarySearchFunc slices.CompactFunc slices.CompareFunc slices.ContainsFunc slices.DeleteFunc
	slices.EqualFunc slices.IndexFunc slices.IsSortedFunc slices.MaxFunc slices.MinFunc slices.SortFunc
	slices.SortStableFunc slices.SortedFunc slices.SortedStableFunc maps.DeleteFunc maps.EqualFunc
	(*sync.Once).Do (*sync.Map).Range`)

func callsBackAtOnce(fn *ssa.Function) bool {
	object := fn.Object()
	return isTemplateMethod(fn, "Execute") || object != nil && object.Pkg() != nil &&
		(slices.Contains(immediate, object.Pkg().Path()) || slices.Contains(immediate, fn.String()))
}

// cycles groups by strong component the calls that lie inside one.
func (g *Graph) cycles(calls []Call) [][]Call {
	return depth.Cycles(len(g.Funcs), calls, func(c Call) scc.Arc { return scc.Arc{From: int32(c.From), To: int32(c.To)} })
}

func (g *Graph) inCode(c Call) code.Call {
	return code.Call{Caller: g.Funcs[c.From].SSA, Callee: g.Funcs[c.To].SSA, Site: c.Site}
}

// guardOptions tells package depth about the calls that are not on a cycle.
func (g *Graph) guardOptions(guard Guard) depth.Options {
	certain := make(map[*ssa.Function][]code.Call)
	only := make(map[*ssa.CallCommon]*ssa.Function)
	for _, c := range g.Calls {
		call := g.inCode(c)
		if !c.Possible {
			certain[call.Callee] = append(certain[call.Callee], call)
		}
		site := c.Site.Common()
		if _, several := only[site]; several || c.Possible && site.StaticCallee() != nil || c.Kind == Callback {
			only[site] = nil
		} else {
			only[site] = call.Callee
		}
	}
	return depth.Options{
		VisitedSets: guard == VisitedSet,
		CallsOf:     func(fn *ssa.Function) []code.Call { return certain[fn] },
		OnlyCallee:  func(site *ssa.CallCommon) *ssa.Function { return only[site] },
	}
}

func (g *Graph) withoutGuarded(cycle []Call, opts depth.Options) []Call {
	asked := make([]code.Call, len(cycle))
	for i, c := range cycle {
		asked[i] = g.inCode(c)
	}
	var left []Call
	for _, i := range depth.Unguarded(asked, opts) {
		left = append(left, cycle[i])
	}
	return left
}
