package visited

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// A search is a loop that compares the elements of a slice or list with a key. The key
// is taken to be missing from the start of the loop, until an element matches.
type search struct {
	missing lookup
	header  *ssa.BasicBlock
	match   edge
}

func (ts *terms) searchesIn(fn *ssa.Function) (searches []search) {
	for branch := range code.Each[*ssa.If](fn) {
		sides, matchesIfTrue := comparedBy(branch.Cond)
		for i, side := range sides {
			set, element, header := ts.elementOfLoop(ts.of(side))
			key := ts.of(sides[1-i])
			if element == nil || key.op == opConstant || !header.Dominates(branch.Block()) {
				continue
			}
			if element != ts.of(side) || element.op != opElement {
				key = ts.make(term{op: opSome, value: branch.Cond})
			}
			match := edge{branch.Block(), branch.Block().Succs[1]}
			if matchesIfTrue {
				match.to = branch.Block().Succs[0]
			}
			searches = append(searches, search{lookup{ts.apply(opHas, set, key), ts.truth(false)}, header, match})
		}
	}
	return searches
}

// comparedBy returns the two values that cond compares, by an operator or by a
// function, and whether it is true if they match.
func comparedBy(cond ssa.Value) (sides []ssa.Value, matchesIfTrue bool) {
	switch cond := cond.(type) {
	case *ssa.BinOp:
		if cond.Op == token.EQL || cond.Op == token.NEQ {
			return []ssa.Value{cond.X, cond.Y}, cond.Op == token.EQL
		}
	case *ssa.Call:
		if args := operands(&cond.Call); len(args) == 2 {
			return args, true
		}
	}
	return nil, false
}

// elementOfLoop returns the part of t that a loop takes from a set: s[i] for its
// index i, or the p of "for p := s; p != nil; p = p.next".
func (ts *terms) elementOfLoop(t *term) (set, element *term, header *ssa.BasicBlock) {
	isCarried := func(t *term) bool {
		header = loopOf(t)
		return header != nil
	}
	t.contains(func(part *term) bool {
		if part.op == opElement && part.y.contains(isCarried) {
			set, element = part.x, part
		} else if isCarried(part) {
			ways := ts.all(part.value.(*ssa.Phi).Edges)
			if next := ways[len(ways)-1]; next.op == opField && next.x == part {
				set, element = ways[0], part
			}
		}
		return element != nil
	})
	return set, element, header
}

// loopOf returns the header of the loop that carries t round, or nil.
func loopOf(t *term) *ssa.BasicBlock {
	if is[*ssa.Phi](t) && isLoop(t.value.(*ssa.Phi).Block()) {
		return t.value.(*ssa.Phi).Block()
	}
	return nil
}

// followSearches returns the state on an edge that may start a search, or end one.
func (f *flow) followSearches(s state, e edge) state {
	for _, search := range f.searches {
		switch {
		case !s.live:
		case e == search.match:
			s.lookups = without(s.lookups, func(l lookup) bool { return l == search.missing })
		case e.from == search.header.Idom():
			s = s.learn(search.missing, s.marks)
		}
	}
	return s
}

// assumeNotFound reads a flag that a search sets on a match, and then goes on.
func (f *flow) assumeNotFound(s state, flag *ssa.Phi, t test) state {
	if t != f.truth(false) {
		return s
	}
	for _, search := range f.searches {
		if search.header == flag.Block() && f.isSetAfter(flag, search.match.to) {
			s = s.learn(search.missing, f.edges[edge{search.header.Idom(), search.header}].marks)
		}
	}
	return s
}

// isSetAfter reports whether a flag becomes true at the end of block.
func (f *flow) isSetAfter(flag *ssa.Phi, block *ssa.BasicBlock) bool {
	isSet := func(v ssa.Value) bool {
		phi, ok := v.(*ssa.Phi)
		if !ok {
			return false
		}
		n := slices.Index(phi.Block().Preds, block)
		return n >= 0 && f.of(phi.Edges[n]) == f.one
	}
	return isSet(flag) || slices.ContainsFunc(flag.Edges, isSet)
}
