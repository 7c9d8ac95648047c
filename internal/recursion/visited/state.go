package visited

import (
	"go/token"
	"slices"
)

// A test is a condition on a value: that "value op operand" holds.
type test struct {
	op      token.Token
	operand *term
}

// A lookup says that a cell was found to pass a test.
type lookup struct {
	cell *term
	test
}

// A write puts a value in a cell.
type write struct{ cell, value *term }

// A state is what is known at one point of a function. Its slices are shared,
// and so never changed in place.
type state struct {
	live    bool     // some path leads here
	lookups []lookup // made on every path
	marks   []write  // made on every path, and not taken back
	writes  []write  // made on some path, other than to take back one of marks
	either  []lookup // on each path one of these is flipped, though not the same on all
}

// passes reports whether a constant passes the test, if that can be told.
func (t test) passes(c *term) (passes, known bool) {
	if c == t.operand {
		return t.op == token.EQL || t.op == token.LEQ || t.op == token.GEQ, true
	}
	if c.op != opConstant || t.operand.op != opConstant {
		return false, false
	}
	switch t.op {
	case token.LSS, token.LEQ:
		return c.number < t.operand.number, c.name == t.operand.name
	case token.GTR, token.GEQ:
		return c.number > t.operand.number, c.name == t.operand.name
	}
	return t.op == token.NEQ, true
}

// meansUnset reports whether only nil, zero or -1, or less, passes the test.
func (t test) meansUnset() bool {
	if t.operand.op != opConstant || t.operand.name != "" {
		return false
	}
	most := t.operand.number
	if t.op == token.LSS {
		most--
	}
	return (t.op == token.EQL || t.op == token.LEQ || t.op == token.LSS) && (most == 0 || most == -1)
}

// meansNegative reports whether only a negative number passes the test.
func (t test) meansNegative() bool {
	return t.meansUnset() && (t.operand.number < 0 || t.operand.number == 0 && t.op == token.LSS)
}

// isFailedBy reports whether the cell no longer passes the test with a value in
// it. A value that is computed, such as a new node or an index, is taken to be set.
func (l lookup) isFailedBy(value *term) bool {
	if passes, known := l.passes(value); known {
		return !passes
	}
	if l.isVisitLimit() && value.op == opPair && value.x == l.cell {
		return true
	}
	return value.op != opUnknown && value.op != opConstant && l.meansUnset()
}

// isVisitLimit reports whether the lookup is like visits[n] < 3.
func (l lookup) isVisitLimit() bool {
	return l.cell.op == opElement && l.operand.op == opConstant && (l.op == token.LSS || l.op == token.LEQ)
}

// reads reports whether the lookup is of a cell.
func (l lookup) reads(cell *term) bool {
	return l.cell == cell || l.cell.op == opHas && l.cell.y.op == opSome && cell.op == opHas && l.cell.x == cell.x
}

// flipped returns the lookups that one of marks contradicts.
func flipped(lookups []lookup, marks []write) (flips []lookup) {
	for _, l := range lookups {
		if slices.ContainsFunc(marks, func(m write) bool { return l.reads(m.cell) && l.isFailedBy(m.value) }) {
			flips = append(flips, l)
		}
	}
	return flips
}

func (s state) anyFlips() []lookup { return union(flipped(s.lookups, s.marks), s.either) }

// join returns what holds where two paths meet.
func (s state) join(t state) state {
	if !s.live {
		return t
	}
	if !t.live {
		return s
	}
	joined := state{live: true, lookups: common(s.lookups, t.lookups), writes: union(s.writes, t.writes)}
	joined.marks = commonMarks(s.marks, t.marks)
	if ours := s.anyFlips(); len(ours) > 0 && len(flipped(joined.lookups, joined.marks)) == 0 {
		if theirs := t.anyFlips(); len(theirs) > 0 {
			joined.either = union(ours, theirs)
		}
	}
	return joined
}

// commonMarks returns those of a that b has too, with a value of the same sort.
func commonMarks(a, b []write) []write {
	return without(a, func(m write) bool {
		return !slices.ContainsFunc(b, func(n write) bool { return m.cell == n.cell && areAlike(m.value, n.value) })
	})
}

// areAlike reports whether two values are the same, or both computed.
func areAlike(a, b *term) bool {
	return a == b || min(a.op, b.op) != opUnknown && a.op != opConstant && b.op != opConstant
}

// sizes changes whenever the state does, as each of its lists only grows or only shrinks.
func (s state) sizes() [5]int {
	if !s.live {
		return [5]int{}
	}
	return [5]int{1, len(s.lookups), len(s.marks), len(s.writes), len(s.either)}
}

// mayWrite returns s after a write that may or may not be made.
func (s state) mayWrite(w write) state {
	isAppend := w.value.base() == w.cell
	if isAppend {
		return s
	}
	isHit := func(cell *term) bool { return cell == w.cell || cell.set() == w.cell }
	isRestoring := slices.ContainsFunc(s.marks, func(m write) bool {
		// To pop a slice takes back one mark, but to empty a set takes back all.
		return m.cell == w.cell || m.cell.set() == w.cell && w.value.op == opPart
	})
	if !isRestoring {
		s.writes = union(s.writes, []write{w})
	}
	s.marks = without(s.marks, func(m write) bool { return isHit(m.cell) && (m.cell != w.cell || !areAlike(m.value, w.value)) })
	if slices.ContainsFunc(s.either, func(l lookup) bool { return isHit(l.cell) && !l.isFailedBy(w.value) }) {
		s.either = nil
	}
	return s
}

// mark returns s with a write that is sure to have been made.
func (s state) mark(w write) state {
	s.marks = append(slices.Clip(without(s.marks, func(m write) bool { return m.cell == w.cell })), w)
	return s
}

// learn returns s with a lookup, which was read when the given marks were made.
// After a mark it tells nothing of earlier rounds.
func (s state) learn(l lookup, marksThen []write) state {
	isLate := slices.ContainsFunc(marksThen, func(m write) bool { return m.cell == l.cell })
	if !isLate || l.isVisitLimit() {
		s.lookups = union(s.lookups, []lookup{l})
	}
	return s
}

func union[T comparable](a, b []T) []T {
	if len(a) > 0 && len(a) >= len(b) && len(b) > 0 && &a[0] == &b[0] {
		return a
	}
	a = slices.Clip(a)
	for _, item := range b {
		if !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}

func common[T comparable](a, b []T) []T {
	return without(a, func(item T) bool { return !slices.Contains(b, item) })
}

// without is slices.DeleteFunc for a slice that is shared.
func without[T any](items []T, drop func(T) bool) []T {
	if !slices.ContainsFunc(items, drop) {
		return items
	}
	return slices.DeleteFunc(slices.Clone(items), drop)
}

func mapped[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
