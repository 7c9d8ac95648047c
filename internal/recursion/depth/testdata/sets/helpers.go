package sets

import (
	"errors"
	"fmt"
	"go/ast"
	"sync"
)

type set[T comparable] map[T]struct{}

func (s set[T]) has(v T) bool { _, ok := s[v]; return ok }
func (s set[T]) add(v T)      { s[v] = struct{}{} }
func (s set[T]) drop(v T)     { delete(s, v) }

func (s set[T]) insert(v T) bool {
	if s.has(v) {
		return false
	}
	s.add(v)
	return true
}

func newSet() set[*node] { return set[*node]{} }

type bits struct{ words []uint64 }

func (b *bits) has(i int) bool { return b.words[i/64]&(1<<(i%64)) != 0 }
func (b *bits) add(i int)      { b.words[i/64] |= 1 << (i % 64) }

type walker struct {
	seen    set[*node]
	bits    bits
	stack   []*node
	round   int
	counter int
	changed bool
	token   int
	err     error
	shared  sync.Map
}

func newWalker() *walker { return &walker{seen: newSet()} }

func (w *walker) enter(n *node) error {
	if err := w.validate(n); err != nil {
		return err
	}
	if w.seen == nil {
		w.seen = newSet()
	}
	if !w.seen.insert(n) {
		return fmt.Errorf("%s: %w", n.name, errCycle)
	}
	return nil
}

func (w *walker) validate(n *node) error {
	if n == nil {
		w.counter++
		return errors.New("no node")
	}
	return nil
}

func (w *walker) leave(n *node) { w.seen.drop(n) }

func (w *walker) mustEnter(n *node) func() {
	if w.enter(n) != nil {
		panic(errCycle)
	}
	return func() { w.leave(n) }
}

func (w *walker) byMethods(n *node) {
	if !w.seen.has(n) {
		w.seen.add(n)
		w.byMethods(n.next)
	}
}

func (w *walker) byError(n *node) error {
	for _, k := range n.kids {
		if err := w.enter(k); err != nil {
			return err
		}
		err := w.byError(k)
		w.leave(k)
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) byPanic(n *node) {
	defer w.mustEnter(n)()
	w.byPanic(n.next)
}

func (w *walker) byBits(n *node) {
	if !w.bits.has(n.id) {
		w.bits.add(n.id)
		w.byBits(n.next)
	}
}

func (w *walker) byLibrary(n *node) {
	if _, loaded := w.shared.LoadOrStore(n, true); !loaded {
		w.byLibrary(n.next)
	}
}

func (w *walker) sharesSet(n *node) {
	if w.seen.insert(n) {
		(&walker{seen: w.seen}).sharesSet(n.next)
	}
}

type anySet interface {
	Contains(...*node) bool
	Add(*node) bool
	Remove(*node)
}

func byInterface(n *node, seen anySet) {
	if !seen.Contains(n) {
		seen.Add(n)
		byInterface(n.next, seen)
	}
}

func byAnswer(n *node, seen anySet) {
	if seen.Add(n) {
		byAnswer(n.next, seen)
	}
}

func openNewFromLibrary(n *node, seen anySet) {
	if seen.Add(n) {
		openNewFromLibrary(n.next, NewSet(n))
	}
}

func NewSet(...*node) anySet // in a dependency

func openRemoves(n *node, seen anySet) {
	if seen.Add(n) {
		seen.Remove(n)
		openRemoves(n.next, seen)
	}
}

func openWrongAnswer(n *node, seen anySet) {
	if !seen.Add(n) {
		openWrongAnswer(n.next, seen)
	}
}

func (w *walker) openIgnores(n *node) {
	_ = w.enter(n)
	w.openIgnores(n.next)
}

func (w *walker) openLeavesFirst(n *node) {
	err := w.enter(n)
	w.leave(n)
	if err == nil {
		w.openLeavesFirst(n.next)
	}
}

func (w *walker) peek(n *node) bool {
	defer w.leave(n)
	return w.seen.insert(n)
}

func (w *walker) openHelperLeaves(n *node) {
	if w.peek(n) {
		w.openHelperLeaves(n.next)
	}
}

func (w *walker) enterNamed(n *node) bool { return n.name == "" || w.seen.insert(n) }

func (w *walker) openHelperSkips(n *node) {
	if w.enterNamed(n) {
		w.openHelperSkips(n.next)
	}
}

func (w *walker) openNewWalker(n *node) {
	if w.seen.insert(n) {
		newWalker().openNewWalker(n.next)
	}
}

func (w *walker) openZeroWalker(n *node) {
	if w.enter(n) == nil {
		new(walker).openZeroWalker(n.next)
	}
}

func (w *walker) reset() { w.seen = newSet() }

func (w *walker) openResets(n *node) {
	w.reset()
	w.openAfterReset(n)
}

func (w *walker) openAfterReset(n *node) {
	if w.seen.insert(n) {
		w.openResets(n.next)
	}
}

func (w *walker) openWipes(n *node) {
	if w.enter(n) == nil {
		*w = walker{}
		w.openWipes(n.next)
	}
}

// A helper may call itself.
func (n *node) openIsLong() bool { return n.id > 9 || n.next != nil && n.next.openIsLong() }

func asksRecursiveHelper(n *node, seen set[*node]) {
	if n.openIsLong() && seen.insert(n) {
		asksRecursiveHelper(n.next, seen)
	}
}

type tracker interface{ firstTime(*node) bool }

type locked struct {
	mu   sync.Mutex
	seen map[*node]bool
}

func (l *locked) firstTime(n *node) (first bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.seen[n] {
		return
	}
	l.seen[n] = true
	return true
}

func byOnlyImplementation(n *node, t tracker) {
	if t.firstTime(n) {
		byOnlyImplementation(n.next, t)
	}
}

func byFunctionValue(n *node, firstTime func(*node) bool) {
	if firstTime(n) {
		byFunctionValue(n.next, firstTime)
	}
}

func openNewTracker(n *node, t tracker) {
	if t.firstTime(n) {
		openNewTracker(n.next, &locked{seen: map[*node]bool{}})
	}
}

func openNewMethodValue(n *node) {
	firstTime := (&locked{seen: map[*node]bool{}}).firstTime
	if firstTime(n) {
		openNewMethodValue(n.next)
	}
}

func start(n *node, l *locked) {
	byOnlyImplementation(n, l)
	byFunctionValue(n, l.firstTime)
}

type embeds struct{ locked }

func (e *embeds) byEmbedded(n *node) {
	if e.firstTime(n) {
		e.byEmbedded(n.next)
	}
}

func (e *embeds) openNewEmbedded(n *node) {
	if e.firstTime(n) {
		var next embeds
		next.seen = map[*node]bool{}
		next.openNewEmbedded(n.next)
	}
}

type inspector struct{ seen map[ast.Node]bool }

func (in *inspector) Visit(n ast.Node) ast.Visitor {
	if id, ok := n.(*ast.Ident); ok && !in.seen[id] {
		in.seen[id] = true
		ast.Walk(in, id)
	}
	return in
}
