package endless

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/scc"
)

// blockOrder returns the blocks of fn with each after its predecessors, back
// edges apart, and the body of a loop before what follows it. It returns nil
// if a goto jumps into a loop.
func (p *program) blockOrder(fn *ssa.Function) []*ssa.BasicBlock {
	order, ok := p.orders[fn]
	if ok || len(fn.Blocks) == 0 {
		return order
	}
	for event := range flowGraph(fn).DepthFirst(0) {
		to := fn.Blocks[event.To]
		if event.Kind == scc.BackArc && !to.Dominates(fn.Blocks[event.From]) {
			order = nil
			break
		}
		if event.Kind == scc.Postvisit {
			order = append(order, to)
		}
	}
	slices.Reverse(order)
	p.orders[fn] = order
	return order
}

func flowGraph(fn *ssa.Function) *scc.Graph {
	var arcs []scc.Arc
	for _, block := range fn.Blocks {
		for _, next := range slices.Backward(block.Succs) {
			arcs = append(arcs, scc.Arc{From: int32(block.Index), To: int32(next.Index)})
		}
	}
	return scc.New(len(fn.Blocks), arcs)
}

// blockLeadsTo reports whether one block can run after another. Without the
// fuel to tell, it says yes.
func (t *tracer) blockLeadsTo(from, to *ssa.BasicBlock) bool {
	if !t.spend(len(from.Parent().Blocks)) {
		return true
	}
	g := flowGraph(from.Parent())
	return reached(g, g.Successors(int32(from.Index)))[to.Index]
}

// reached marks the starts and all the vertices that they lead to.
func reached(g *scc.Graph, starts []int32) []bool {
	marks := make([]bool, g.Len())
	if len(starts) > 0 {
		for v := range g.QuickSearch(starts...) {
			marks[v] = true
		}
	}
	return marks
}
