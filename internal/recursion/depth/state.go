package depth

import (
	"maps"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// An offset says how far a value is at least from the counter's value on
// entry, in the counter's direction.
type offset int

// lost is the offset of a value that does not follow the counter.
const lost offset = math.MinInt32

func (o offset) plus(by offset) offset {
	if o == lost || by == lost {
		return lost
	}
	return o + by
}

// A state is what holds on every path to some point of a function.
type state struct {
	cells    map[ssa.Value]offset // of local variables, and at nil, of the counter itself; nil if no path leads here
	deferred offset               // what the deferred calls will add
	restored bool                 // a deferred call puts back a saved value
	over     bool                 // the counter was found to be beyond its limit
	verdict
}

// A verdict says whether the counter was found to be within its limit.
type verdict struct {
	checked bool
	exact   bool // by a test for equality, which a step of 2 could jump over
}

// add takes in a further check on the same path.
func (v *verdict) add(other verdict) {
	if other.checked {
		*v = verdict{checked: true, exact: v.exact || other.exact}
	}
}

// entry is the state at the start of a function.
func entry() state { return state{cells: map[ssa.Value]offset{nil: 0}} }

func (s state) live() bool { return s.cells != nil }

func (s state) with(cell ssa.Value, by offset) state {
	if old, ok := s.cells[cell]; ok && old == by || !ok && by == lost {
		return s
	}
	s.cells = maps.Clone(s.cells)
	s.cells[cell] = by
	return s
}

func (s state) at(cell ssa.Value) offset {
	if by, ok := s.cells[cell]; ok {
		return by
	}
	return lost
}

// atExit is the offset of the counter once the deferred calls have run.
func (s state) atExit() offset {
	if s.restored {
		return 0
	}
	return s.cells[nil].plus(s.deferred)
}

func (s state) join(t state) state {
	if !s.live() {
		return t
	}
	if !t.live() {
		return s
	}
	joined := state{
		cells:    map[ssa.Value]offset{},
		restored: s.restored && t.restored,
		verdict:  verdict{checked: s.checked && t.checked, exact: s.exact || t.exact},
		over:     s.over && t.over,
	}
	for cell, by := range s.cells {
		joined.cells[cell] = min(by, t.at(cell))
	}
	if exit := min(s.atExit(), t.atExit()); exit == lost || joined.cells[nil] == lost {
		joined.deferred = min(s.deferred, t.deferred)
	} else {
		joined.deferred = exit - joined.cells[nil]
	}
	return joined
}

func (s state) equal(t state) bool {
	return maps.Equal(s.cells, t.cells) && s.deferred == t.deferred &&
		s.restored == t.restored && s.verdict == t.verdict && s.over == t.over
}

// widen gives up on what has fallen since old, so that loops come to rest.
func (s state) widen(old state) state {
	for cell, by := range s.cells {
		if by < old.at(cell) {
			s = s.with(cell, lost)
		}
	}
	if s.deferred < old.deferred {
		s.deferred = lost
	}
	return s
}

// leastOr returns the least of offsets, or if there are none, otherwise.
func leastOr(otherwise offset, offsets []offset) offset {
	if len(offsets) == 0 {
		return otherwise
	}
	return slices.Min(offsets)
}
