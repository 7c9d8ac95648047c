package endless

import (
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A test is a condition on the way to a site, and how it has to come out.
type test struct {
	cond  *term
	holds bool
	by    *frame
}

const maxWays = 16

// feasible reports whether some call of the root can come to s. The tests of
// one function are taken to be compatible, as it would hold dead code
// otherwise. Those of several often exclude each other on purpose, so values
// have to be found that pass them all.
func (t *tracer) feasible(s *site) bool {
	if !t.spend(len(t.points)) {
		return false
	}
	towards := reached(t.graph(true).Reverse(), []int32{int32(s.at.id)})
	onStack := map[*frame]bool{nil: true}
	for f := s.frame; f != nil; f = f.caller {
		onStack[f] = true
	}
	tried := 0
	var search func(p *point, tests []test) bool
	search = func(p *point, tests []test) bool {
		if p == s.at {
			tried++
			return t.satisfiable(tests)
		}
		for i, next := range p.next {
			if next.id < p.id || !towards[next.id] || tried >= maxWays || !t.spend(1) {
				continue
			}
			more := tests
			if p.cond != nil && onStack[p.frame] && (!towards[p.next[1-i].id] || t.isPlain(p.cond)) {
				more = append(more, test{p.cond, i == 0, p.frame})
			}
			if search(next, more) {
				return true
			}
		}
		return false
	}
	return search(t.points[0], nil)
}

// satisfiable reports whether the tests can certainly all be passed.
func (t *tracer) satisfiable(tests []test) bool {
	var plain []test
	rootReads := map[*term]bool{} // by tests of the root that cannot be worked out
	innerReads := map[*term]bool{}
	for _, test := range tests {
		inner := test.by != nil && test.by.caller != nil
		switch {
		case t.isPlain(test.cond):
			plain = append(plain, test)
			if inner {
				t.collectInputs(test.cond, innerReads)
			}
		case inner:
			return false
		case test.by != nil:
			t.collectInputs(test.cond, rootReads)
		}
	}
	for x := range innerReads {
		for ; x != nil && x.atEntry; x = x.source() {
			if rootReads[x] {
				return false
			}
		}
	}
	// What is read through a pointer, slice or map needs one that is not nil.
	reads := maps.Clone(rootReads)
	for _, test := range plain {
		t.collectInputs(test.cond, reads)
	}
	for _, x := range inOrder(reads) {
		for ; x != nil && x.atEntry; x = x.source() {
			if x.kind == initial && rootOf(x.args[0]).kind != variable {
				plain = append(plain, test{cond: t.isNil(rootOf(x.args[0]))})
			}
		}
	}
	return t.solve(plain)
}

// source returns the value that a value on entry was read from, if any.
func (t *term) source() *term {
	if len(t.args) == 0 {
		return nil
	}
	return t.args[0]
}

func inOrder(set map[*term]bool) []*term {
	return slices.SortedFunc(maps.Keys(set), func(a, b *term) int { return b.id - a.id })
}

// collectInputs adds x and all that it is made of, down to the values that
// were there on entry.
func (t *tracer) collectInputs(x *term, into map[*term]bool) {
	if into[x] || !t.spend(1) {
		return
	}
	into[x] = true
	switch {
	case x.kind == initial && t.isWide(x.args[0]):
		t.collectInputs(rootOf(x.args[0]), into)
	case x.atEntry:
	case x.kind == carried:
		// The way that is looked for takes the first turn of a loop.
		for _, first := range x.args {
			t.collectInputs(first, into)
		}
	default:
		for _, part := range slices.Concat(x.args, x.deps) {
			t.collectInputs(part, into)
		}
	}
}

// isPlain reports whether x can be worked out from values on entry.
func (t *tracer) isPlain(x *term) bool {
	switch {
	case !t.spend(1):
		return false
	case x.kind == literal:
		return true
	case x.atEntry:
		return x.typ != nil && isBasic(x.typ, types.IsBoolean|types.IsInteger|types.IsFloat|types.IsString)
	case x.kind == isNil || x.kind == length:
		return x.args[0].atEntry
	case x.kind == not:
		return t.isPlain(x.args[0])
	case x.kind == operation:
		one := constant.MakeInt64(1)
		return calculate(token.Token(x.n), one, one, x.typ) != nil && t.isPlain(x.args[0]) && t.isPlain(x.args[1])
	}
	return false
}

// An assignment gives values to terms that were there on entry. A slice,
// pointer or the like is given a length, which is 0 for nil.
type assignment map[*term]constant.Value

// value works out x, or returns nil and the first input that it lacks, if
// that is the reason.
func (a assignment) value(x *term) (val constant.Value, missing *term) {
	switch {
	case x.kind == literal:
		return x.val, nil
	case x.atEntry:
		if a[x] == nil {
			return nil, x
		}
		return a[x], nil
	}
	val, missing = a.value(x.args[0])
	if val == nil {
		return nil, missing
	}
	switch x.kind {
	case not:
		return constant.UnaryOp(token.NOT, val, 0), nil
	case isNil:
		return constant.MakeBool(constant.Sign(val) == 0), nil
	case length:
		if val.Kind() == constant.String {
			return constant.MakeInt64(int64(len(constant.StringVal(val)))), nil
		}
		return val, nil
	}
	other, missing := a.value(x.args[1])
	if other == nil {
		return nil, missing
	}
	return calculate(token.Token(x.n), val, other, x.typ), nil
}

// solve tries small values, and those near what the tests compare them with.
func (t *tracer) solve(tests []test) bool {
	terms := map[*term]bool{}
	for _, test := range tests {
		t.collectInputs(test.cond, terms)
	}
	parts := slices.DeleteFunc(inOrder(terms), func(x *term) bool { return !t.isPlain(x) })
	values := assignment{}
	var search func(tests []test) bool
	search = func(tests []test) bool {
		for i, test := range tests {
			val, missing := values.value(test.cond)
			if missing != nil {
				defer delete(values, missing)
				guesses := candidates(missing.typ, values.known(parts))
				return t.spend(len(parts)/8) && slices.ContainsFunc(guesses, func(guess constant.Value) bool {
					values[missing] = guess
					return t.spend(1) && search(tests[i:])
				})
			}
			if val == nil || constant.BoolVal(val) != test.holds || !t.spend(1) {
				return false
			}
		}
		return true
	}
	return search(tests)
}

// known returns the values of those terms that can be worked out so far.
func (a assignment) known(terms []*term) []constant.Value {
	var known []constant.Value
	for _, x := range terms {
		if val, _ := a.value(x); val != nil {
			known = append(known, val)
		}
	}
	return known
}

// maxText is the length of the longest string that is tried.
const maxText = 1 << 16

// candidates returns the values to try for an input of a type, each once.
func candidates(typ types.Type, near []constant.Value) []constant.Value {
	if typ != nil && isBasic(typ, types.IsBoolean) {
		return []constant.Value{constant.MakeBool(true), constant.MakeBool(false)}
	}
	numbers := []constant.Value{constant.MakeInt64(1), constant.MakeInt64(2), constant.MakeInt64(0), constant.MakeInt64(-1)}
	var texts []constant.Value
	for _, val := range near {
		if val.Kind() == constant.String {
			texts = append(texts, val)
		} else if isNumber(val) {
			for _, step := range []int64{1, 0, -1, 2, -2} {
				numbers = append(numbers, constant.BinaryOp(val, token.ADD, constant.MakeInt64(step)))
			}
		}
	}
	seen := map[string]bool{}
	signed := typ != nil && isBasic(typ, types.IsNumeric) && !isBasic(typ, types.IsUnsigned)
	numbers = slices.DeleteFunc(numbers, func(val constant.Value) bool {
		again := seen[val.ExactString()]
		seen[val.ExactString()] = true
		return again || !signed && constant.Sign(val) < 0
	})
	if typ == nil || !isBasic(typ, types.IsString) {
		return numbers
	}
	for _, val := range numbers {
		if size, exact := constant.Int64Val(constant.ToInt(val)); exact && size <= maxText {
			texts = append(texts, constant.MakeString(strings.Repeat("?", int(size))))
		}
	}
	return texts
}
