package visited

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
)

// A set is taken to be the same in every round unless there is evidence against
// it. So the set and the node of a flip are traced back through the calls, in
// search of one that makes them.

type renewal struct {
	caller *ssa.Function
	flip   lookup
}

// renewing returns, in order, the calls that renew any of the flips of call i.
func (c *cycle) renewing(i int, flips []lookup) (calls []int) {
	for _, flip := range flips {
		key := renewal{c.calls[i].Caller, flip}
		if _, ok := c.renewals[key]; !ok {
			c.renewals[key] = c.trace(i, flip)
		}
		calls = append(calls, c.renewals[key]...)
	}
	slices.Sort(calls)
	return slices.Compact(calls)
}

// A tracer finds the calls that renew one flip.
type tracer struct {
	*cycle
	cell    *term
	lookups []lookup // all those of the cell
	asked   map[demand][]*term
	renews  []int
	moves   bool // the flip is of another node in the next round
}

// A demand is that a set, or else a node, is not new when a function starts.
type demand struct {
	fn    *ssa.Function
	isSet bool
}

func (c *cycle) trace(i int, flip lookup) []int {
	tr := &tracer{cycle: c, cell: flip.cell, asked: map[demand][]*term{}}
	tr.lookups = union(without(c.at(i).lookups, func(l lookup) bool { return l.cell != flip.cell }), []lookup{flip})
	cell := flip.cell.word()
	for _, j := range c.from[c.calls[i].Caller] {
		if j != i && !slices.Contains(c.at(j).lookups, flip) && !slices.Contains(c.at(j).either, flip) {
			continue
		}
		switch cell.op {
		case opHas, opElement:
			tr.follow(j, cell.x, true)
			tr.follow(j, cell.y, false)
		case opField:
			tr.follow(j, cell.x, false)
		default:
			tr.follow(j, c.apply(opAddress, cell, nil), false)
		}
		if cell.set() == nil && !tr.moves && c.isGuess(j, flip) {
			tr.renews = append(tr.renews, j)
		}
	}
	for _, j := range c.all {
		if tr.takesBack(j, flip.cell.set()) {
			tr.renews = append(tr.renews, j)
		}
	}
	return tr.renews
}

// isGuess reports whether call i makes a flip by putting a computed number or
// string in a flag. On a node that is its index. On a parser, which stays the same
// from round to round, it is the next token, and may well be as it was.
func (c *cycle) isGuess(i int, flip lookup) bool {
	var t types.Type
	switch word := flip.cell.word(); word.op {
	case opField:
		t = word.field.Type()
	case opValue:
		t = code.Pointee(word.value.Type())
	default:
		return false
	}
	_, isBasic := t.Underlying().(*types.Basic)
	return isBasic && slices.ContainsFunc(c.marksOf(i, maxRelays), func(m write) bool {
		isStepped := m.value.op == opPair && m.value.x == m.cell
		return m.cell == flip.cell && m.value.op != opConstant && m.value != flip.operand && !isStepped
	})
}

// Traced back, n becomes n.left, n.right, n.left.left and so on. Only the first
// few terms in each function are followed, and of a node only short ones.
const (
	maxDemands  = 4
	maxNodeSize = 2
)

// maxOrigins is how many variables and calls isNew looks through.
const maxOrigins = 6

// follow traces t, which is in terms of the caller, back from call i.
func (tr *tracer) follow(i int, t *term, isSet bool) {
	o := origins{terms: tr.terms, fn: tr.calls[i].Caller, marks: tr.at(i).marks, isSet: isSet}
	if o.isNew(t, maxOrigins) || isSet && tr.takesBack(i, t.base()) {
		tr.renews = append(tr.renews, i)
		return
	}
	// The owner of a flag moves if it comes out of a collection, or its term grows.
	hasGrown := func(t *term) bool { return t.op != opAddress && t.size >= tr.cell.word().size }
	tr.moves = tr.moves || len(o.older) == 0 || slices.ContainsFunc(o.older, hasGrown)

	d := demand{o.fn, isSet}
	for _, older := range o.older {
		isTooLong := !isSet && older.size > maxNodeSize
		if isTooLong || len(tr.asked[d]) == maxDemands || slices.Contains(tr.asked[d], older) {
			continue
		}
		tr.asked[d] = append(tr.asked[d], older)
		for _, j := range tr.into[d.fn] {
			tr.follow(j, tr.substitute(older, tr.bindingOf(j)), isSet)
		}
	}
}

// takesBack reports whether a write before call i may empty the set, or take
// out of it a mark that the caller has not made. For a flag, set is nil.
func (tr *tracer) takesBack(i int, set *term) bool {
	return slices.ContainsFunc(tr.at(i).writes, func(w write) bool {
		isSibling := set == nil && arePeers(w.cell, tr.cell) ||
			set != nil && w.cell.op == tr.cell.op && arePeers(w.cell.set(), set)
		if isSibling {
			return !slices.ContainsFunc(tr.lookups, func(l lookup) bool { return lookup{w.cell, l.test}.isFailedBy(w.value) })
		}
		if set == nil {
			return false
		}
		if set.op == opField && w.cell == tr.apply(opPointee, set.x, nil) {
			w = write{set, tr.field(w.value, set.field)} // the whole struct is written
		}
		o := origins{terms: tr.terms, fn: tr.calls[i].Caller, isSet: true}
		return arePeers(w.cell, set) && o.isNew(w.value, maxOrigins)
	})
}

// arePeers reports whether two terms are the same, or the same field of any two structs.
func arePeers(a, b *term) bool {
	if a == nil || a.op != b.op {
		return false
	}
	return a == b || a.op == opField && a.field == b.field || a.op == opBits && a.y == b.y && arePeers(a.x, b.x)
}

// origins finds where a set or a node comes from, within one function.
type origins struct {
	*terms
	fn    *ssa.Function
	marks []write
	isSet bool
	older []*term // the terms that were there before fn started
}

// isNew reports whether fn makes t.
func (o *origins) isNew(t *term, fuel int) bool {
	t = t.base()
	for o.isSet && t.op == opElement { // a set within a set
		t = t.x
	}
	if n := slices.IndexFunc(o.marks, func(m write) bool { return m.cell == t }); n >= 0 && !o.isSet && t.op == opField {
		t = o.marks[n].value
	}
	root := t.root()
	variable, _ := root.value.(*ssa.Alloc)
	isOwnVariable := is[*ssa.Alloc](root) && code.Origin(variable.Parent()) == o.fn
	isNewWith := func(value *term) bool { return o.isNew(o.substitute(t, binding{root: value}), fuel-1) }
	switch {
	case fuel == 0:
	case t.op == opNew && o.isSet && t.link() != nil:
		return o.isNew(t.link(), fuel-1)
	case t.op == opNew, isOwnVariable && t.op == opAddress && t.x == root:
		return true
	case root.op == opConstant, root.op == opPart, is[*ssa.MakeMap](root), is[*ssa.MakeSlice](root):
		return o.isSet
	case isOwnVariable:
		return isNewWith(o.initial(variable))
	case is[*ssa.Phi](root):
		ways := without(o.all(root.value.(*ssa.Phi).Edges), func(way *term) bool { return way.base() == root })
		if o.isSet {
			return slices.ContainsFunc(ways, isNewWith)
		}
		return every(ways, isNewWith)
	case root.op == opCall:
		return o.makes(root, isNewWith)
	case is[*ssa.Parameter](root), is[*ssa.Alloc](root), is[*ssa.Global](root):
		o.older = append(o.older, t)
	}
	return false
}

// makes reports whether whatever a call returns, but for nil, is new.
func (o *origins) makes(call *term, isNew func(*term) bool) bool {
	fn, _ := call.value.(*ssa.Function)
	if fn == nil || len(fn.Blocks) == 0 || len(call.x.items()) < len(fn.Params) {
		// A constructor that is given only constants and members, knows no older set.
		isPlain := func(arg *term) bool { return arg.base().op == opConstant }
		return o.isSet && strings.HasPrefix(call.name, "New") && (call.x == o.zero || every(call.x.items(), isPlain))
	}
	var results []*term
	for _, ret := range code.Returns(fn) {
		if result := o.of(returned(ret, int(call.number))); result != o.zero {
			results = append(results, o.substitute(result, o.bind(fn, call.x.items())))
		}
	}
	return every(results, isNew)
}

// every reports whether there are items, and all of them pass.
func every(items []*term, passes func(*term) bool) bool {
	return len(items) > 0 && !slices.ContainsFunc(items, func(t *term) bool { return !passes(t) })
}
