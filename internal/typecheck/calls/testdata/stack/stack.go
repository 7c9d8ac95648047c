// Package stack has cycles of calls, of which only some deepen the stack.
package stack

import (
	"sort"
	"time"
)

func plain(n int) { plain(n - 1) } // all: plain -> plain static

func deferred() { defer deferred() } // all: deferred -> deferred defer

func guarded(depth int) {
	if depth > 100 {
		return
	}
	guarded(depth + 1) // recursive: guarded -> guarded static
}

func spawned() { go func() { spawned() }() }

func timer() { time.AfterFunc(time.Second, timer) }

func sorted(s []int) {
	sort.Slice(s, func(i, j int) bool { // all: sorted -> sorted$1 callback?
		sorted(s[1:]) // all: sorted$1 -> sorted static
		return false
	})
}

func each(s []int, f func(int)) {
	for _, n := range s {
		f(n)
	}
}

func nested(s []int) {
	each(s, func(int) {
		each(s, func(int) {})
	})
}

func throughHelper(n int) {
	each(nil, throughHelper) // all: throughHelper -> throughHelper callback?
}

func handsOn(s []int, f func(int)) { each(s, f) }

func all(s []int, ok func(int) bool) (result bool) {
	handsOn(s, func(n int) { result = ok(n) })
	return result
}

func nestedDeeply(s []int) bool {
	return all(s, func(int) bool {
		return all(s, func(n int) bool { return n > len(s) })
	})
}

func throughHelpers(n int) bool {
	return all(nil, throughHelpers) // all: throughHelpers -> throughHelpers callback?
}

// A literal that is kept runs after the function that was given f has returned.
var kept []func(int)

func keep(f func(int)) {
	register(func(n int) { f(n) }) // all: keep$1 -> runKept function value?
}

func register(f func(int)) { kept = append(kept, f) }

func runKept(n int) { kept[0](n) } // all: runKept -> keep$1 function value?

var hook func()

func setHook(f func()) { hook = f }

func runHook() { hook() } // all: runHook -> runHook function value?

func init() { keep(runKept); setHook(runHook) }

func numbers(yield func(int) bool) { yield(1) }

func nestedLoops() {
	for range numbers {
		for range numbers {
		}
	}
}

type expr interface{ eval() int }

type sum struct{ left, right expr }
type literal int

func (s sum) eval() int   { return s.left.eval() + s.right.eval() } // all: (sum).eval -> (sum).eval interface?; (sum).eval -> (sum).eval interface?
func (literal) eval() int { return 0 }

func parse(n int) (e expr) {
	for e = literal(1); n > 0; n-- {
		e = sum{e, e}
	}
	return e
}

// A decorator, which shares a variable with the value that it wraps.
type logged struct{ inner expr }

func (l logged) eval() int { return l.inner.eval() }

func decorate(log bool) int {
	var e expr = literal(1)
	if log {
		e = logged{e}
	}
	return e.eval()
}

func chain(next func()) func() { return func() { next() } } // recursive: chain$1 -> chain$1 function value?

var _ = chain(chain(nil))

// Links that a loop, a recursion or a method stacks are no decorators.
type sized interface{ size() int }

type end struct{}
type looped struct{ next sized }
type made struct{ next sized }
type parsed struct{ next sized }
type pushed struct{ next sized }
type twice struct{ next sized }

func (end) size() int       { return 0 }
func (l looped) size() int  { return l.next.size() } // all: (looped).size -> (looped).size interface?
func (m made) size() int    { return m.next.size() } // all: (made).size -> (made).size interface?
func (p parsed) size() int  { return p.next.size() } // all: (parsed).size -> (parsed).size interface?
func (p *pushed) size() int { return p.next.size() } // all: (*pushed).size -> (*pushed).size interface?
func (t twice) size() int   { return t.next.size() } // recursive: (twice).size -> (twice).size interface?

func newMade(next sized) sized { return made{next} }

func build(n int) (a, b, c sized) {
	for a, b = (end{}), (end{}); n > 0; n-- {
		a, b = looped{a}, newMade(b)
	}
	return a, b, twice{twice{end{}}}
}

func descend(n int) sized {
	if n%2 == 0 {
		return end{}
	}
	return parsed{descend(n / 2)} // all: descend -> descend static
}

type pile struct{ top sized }

func (p *pile) push() { p.top = &pushed{p.top} }

type group struct{ members []expr }

func (g group) eval() int { return g.members[0].eval() } // all: (group).eval -> (group).eval interface?

var _ = group{[]expr{group{}}}
