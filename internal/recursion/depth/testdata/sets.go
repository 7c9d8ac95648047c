// Package sets holds walks for the tests. A function whose name starts with
// "open" must be on a cycle that has no guard, and no other may be.
package sets

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

var errCycle = errors.New("cycle")

type node struct {
	id      int
	name    string
	kids    []*node
	next    *node
	values  []node
	visited bool
	colour  colour
	flags   uint
	round   int
	index   int
	copy    *node
	busy    atomic.Bool
}

type colour int

const (
	white colour = iota
	grey
	black
)

func (n *node) key() string { return fmt.Sprint(n.id, n.name) }

// Maps.

func byBool(n *node, seen map[*node]bool) {
	if n == nil || seen[n] {
		return
	}
	seen[n] = true
	for _, k := range n.kids {
		byBool(k, seen)
	}
}

func byPresence(n *node, seen map[string]struct{}) {
	if _, ok := seen[n.key()]; !ok {
		seen[n.key()] = struct{}{}
		byPresence(n.next, seen)
	}
}

func callerLooks(n *node, seen map[int]bool) {
	seen[n.id] = true
	for _, k := range n.kids {
		if !seen[k.id] {
			callerLooks(k, seen)
		}
	}
}

func callerDoesBoth(n *node, seen map[*node]bool) {
	for _, k := range n.kids {
		if seen[k] == true {
			continue
		}
		seen[k] = true
		callerDoesBoth(k, seen)
		delete(seen, k)
	}
}

func looks(n *node, seen map[*node]bool) {
	if !seen[n] {
		relays(seen, n)
	}
}

func relays(seen map[*node]bool, n *node) { marks(n, seen) }

func marks(n *node, seen map[*node]bool) {
	seen[n] = true
	looks(n.next, seen)
}

func onPath(n *node, path map[*node]bool) error {
	if path[n] {
		return errCycle
	}
	path[n] = true
	defer delete(path, n)
	return onPath(n.next, path)
}

func testsLater(n *node, seen map[*node]bool) {
	was := seen[n]
	seen[n] = true
	if !was {
		testsLater(n.next, seen)
	}
}

func twoSets(n *node, done, active map[*node]bool) {
	if done[n] {
		return
	}
	if active[n] {
		log.Fatal("cycle")
	}
	active[n] = true
	twoSets(n.next, done, active)
	active[n] = false
	done[n] = true
}

func colours(n *node, state map[*node]colour) error {
	switch state[n] {
	case grey:
		return errCycle
	case black:
		return nil
	}
	state[n] = grey
	for _, k := range n.kids {
		if err := colours(k, state); err != nil {
			return err
		}
	}
	state[n] = black
	return nil
}

func clones(n *node, made map[*node]*node) *node {
	if c := made[n]; c != nil {
		return c
	}
	c := &node{id: n.id}
	made[n] = c
	c.next = clones(n.next, made)
	return c
}

func counts(n *node, visits map[*node]int) {
	visits[n]++
	if visits[n] > 2 {
		return
	}
	counts(n.next, visits)
	visits[n]--
}

func crossesOff(n *node, todo map[*node]bool) {
	if todo[n] {
		delete(todo, n)
		crossesOff(n.next, todo)
	}
}

type pair struct{ a, b *node }

func byPair(a, b *node, seen map[pair]bool) {
	if seen[pair{a, b}] {
		return
	}
	seen[pair{a, b}] = true
	byPair(a.next, b.next, seen)
}

func byArray(a, b *node, seen map[[2]*node]bool) {
	if !seen[[2]*node{a, b}] {
		seen[[2]*node{a, b}] = true
		byArray(a.next, b.next, seen)
	}
}

func byTwoKeys(a, b *node, seen map[*node]map[*node]bool) {
	if seen[a][b] {
		return
	}
	if seen[a] == nil {
		seen[a] = map[*node]bool{}
	}
	seen[a][b] = true
	byTwoKeys(a.next, b.next, seen)
}

func madeWhenNil(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	if seen == nil {
		seen = map[*node]bool{}
	}
	seen[n] = true
	madeWhenNil(n.next, seen)
}

func copied(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	mine := maps.Clone(seen)
	mine[n] = true
	copied(n.next, mine)
}

func copiedByHand(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	mine := map[*node]bool{n: true}
	for k := range seen {
		mine[k] = true
	}
	copiedByHand(n.next, mine)
}

func eitherSet(n *node, ids map[int]bool, names map[string]bool) {
	if n.name == "" {
		if ids[n.id] {
			return
		}
		ids[n.id] = true
	} else {
		if names[n.name] {
			return
		}
		names[n.name] = true
	}
	eitherSet(n.next, ids, names)
}

func byValue(n node, seen map[string]bool) {
	seen[n.name] = true
	for _, k := range n.values {
		if !seen[k.name] {
			byValue(k, seen)
		}
	}
}

func generic[T comparable](v T, next func(T) T, seen map[T]bool) {
	if !seen[v] {
		seen[v] = true
		generic(next(v), next, seen)
	}
}

var everywhere = map[*node]bool{}

func global(n *node) {
	if !everywhere[n] {
		everywhere[n] = true
		global(n.next)
	}
}

func captured(root *node) {
	seen := map[*node]bool{}
	first := func(n *node) bool {
		defer func() { seen[n] = true }()
		return !seen[n]
	}
	var visit func(*node)
	visit = func(n *node) {
		if first(n) {
			visit(n.next)
		}
	}
	visit(root)
}

func each(ns []*node, visit func(*node)) {
	for _, n := range ns {
		visit(n)
	}
}

func inLiteral(n *node, seen map[*node]bool) {
	seen[n] = true
	each(n.kids, func(k *node) {
		if !seen[k] {
			inLiteral(k, seen)
		}
	})
}

func inIterator(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	for k := range slices.Values(n.kids) {
		inIterator(k, seen)
	}
}

type walkable interface{ walk(seen map[walkable]bool) }

type branch struct{ parts []walkable }

var _ = branch{[]walkable{&branch{}}}

func (b *branch) walk(seen map[walkable]bool) {
	seen[b] = true
	for _, part := range b.parts {
		if !seen[part] {
			part.walk(seen)
		}
	}
}

func setOrDepth(n *node, seen map[*node]bool, depth int) {
	if depth < 10 {
		setOrDepth(n.kids[0], seen, depth+1)
	}
	if !seen[n] {
		seen[n] = true
		setOrDepth(n.next, seen, 0)
	}
}

func openMarksLate(n *node, seen map[*node]bool) {
	if !seen[n] {
		openMarksLate(n.next, seen)
		seen[n] = true
	}
}

func openDefersMark(n *node, seen map[*node]bool) {
	if !seen[n] {
		defer func() { seen[n] = true }()
		openDefersMark(n.next, seen)
	}
}

func openMarksChildLate(n *node, seen map[*node]bool) {
	for _, k := range n.kids {
		if !seen[k] {
			openMarksChildLate(k, seen)
			seen[k] = true
		}
	}
}

func openNeverLooks(n *node, seen map[*node]bool) {
	seen[n] = true
	openNeverLooks(n.next, seen)
}

func openOnlyWarns(n *node, seen map[*node]bool) {
	if seen[n] {
		log.Print("again")
	}
	seen[n] = true
	openOnlyWarns(n.next, seen)
}

func openWrongWay(n *node, seen map[*node]bool) {
	if seen[n] {
		seen[n] = true
		openWrongWay(n.next, seen)
	}
}

func openMarksFalse(n *node, seen map[*node]bool) {
	if !seen[n] {
		seen[n] = false
		openMarksFalse(n.next, seen)
	}
}

func openMarksNil(n *node, made map[*node]*node) {
	if made[n] == nil {
		made[n] = nil
		openMarksNil(n.next, made)
	}
}

func openOtherKey(n *node, seen map[string]bool) {
	if !seen[n.key()] {
		seen[n.name] = true
		openOtherKey(n.next, seen)
	}
}

func openMarksValue(n *node, parent map[*node]*node) {
	if _, ok := parent[n]; !ok {
		parent[n.kids[0]] = n
		openMarksValue(n.next, parent)
	}
}

func openOtherSet(n *node, done, begun map[*node]bool) {
	if !done[n] {
		begun[n] = true
		openOtherSet(n.next, done, begun)
	}
}

func openMarksSometimes(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	if n.name != "" {
		seen[n] = true
	}
	openMarksSometimes(n.next, seen)
}

func openLooksSometimes(n *node, seen map[*node]bool) {
	if n.name != "" && seen[n] {
		return
	}
	seen[n] = true
	openLooksSometimes(n.next, seen)
}

func openOneWayOfTwo(n *node, seen map[*node]bool) {
	seen[n] = true
	if !seen[n.next] {
		openOneWayOfTwo(n.next, seen)
	}
	openOneWayOfTwo(n.kids[0], seen)
}

func openLocalSet(n *node) {
	seen := map[*node]bool{}
	for _, k := range n.kids {
		if !seen[k] {
			seen[k] = true
			openLocalSet(k)
		}
	}
}

func openPassesNew(n *node, seen map[*node]bool) {
	if !seen[n] {
		seen[n] = true
		openPassesNew(n.next, map[*node]bool{n: true})
	}
}

func openPassesNil(n *node, seen map[*node]bool) {
	if seen == nil {
		seen = map[*node]bool{}
	}
	if !seen[n] {
		seen[n] = true
		openPassesNil(n.next, nil)
	}
}

func openNewSometimes(n *node, seen map[*node]bool) {
	if n.name == "" {
		seen = map[*node]bool{}
	}
	if !seen[n] {
		seen[n] = true
		openNewSometimes(n.next, seen)
	}
}

func openMarksCopy(n *node, seen map[*node]bool) {
	if !seen[n] {
		mine := maps.Clone(seen)
		mine[n] = true
		openMarksCopy(n.next, seen)
	}
}

func openEntry(n *node) { openInner(n, map[*node]bool{}) }

func openInner(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	viaSet(n.next, seen)
	openEntry(n.kids[0])
}

func viaSet(n *node, seen map[*node]bool) { openInner(n, seen) }

func openRestarts(root *node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if !seen[n] {
			seen[n] = true
			visit(n.next)
			openRestarts(n)
		}
	}
	visit(root)
}

func openUnmarksFirst(n *node, seen map[*node]bool) {
	if !seen[n] {
		seen[n] = true
		delete(seen, n)
		openUnmarksFirst(n.next, seen)
	}
}

func openClears(n *node, seen map[*node]bool) {
	if !seen[n] {
		clear(seen)
		seen[n] = true
		openClears(n.next, seen)
	}
}

func openMarksHere(n *node, seen map[*node]bool) {
	if !seen[n] {
		seen[n] = true
		openUnmarksThere(n, seen)
	}
}

func openUnmarksThere(n *node, seen map[*node]bool) {
	seen[n] = false
	openMarksHere(n.next, seen)
}

func openNewKeys(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	seen[n] = true
	for _, k := range n.values {
		openNewKeys(&k, seen)
	}
}

// Set types and helpers.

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

// Slices.

func byIndex(n *node, seen []bool) {
	if !seen[n.id] {
		seen[n.id] = true
		byIndex(n.next, seen)
	}
}

func byContains(n *node, path []*node) {
	if !slices.Contains(path, n) {
		byContains(n.next, append(path[:len(path):len(path)], n))
	}
}

func byPosition(n *node, path []string) {
	if slices.Index(path, n.name) >= 0 {
		return
	}
	path = append(slices.Clone(path), n.name)
	each(n.kids, func(k *node) { byPosition(k, path) })
}

func byFunc(n *node, path []*node) {
	if !slices.ContainsFunc(path, func(p *node) bool { return p.id == n.id }) {
		byFunc(n.next, append([]*node{n}, path...))
	}
}

func byLoop(n *node, path []*node) {
	for _, p := range path {
		if p == n {
			return
		}
	}
	byLoop(n.next, append(path, n))
}

func byFoundFlag(n *node, path []*node) {
	found := false
	for i := range len(path) {
		if path[i].id == n.id {
			found = true
			break
		}
	}
	if !found {
		byFoundFlag(n.next, append(path, n))
	}
}

func byWholeLoop(n *node, path []*node) {
	found := false
	for _, p := range path {
		if p == n {
			found = true
		}
	}
	if !found {
		byWholeLoop(n.next, append(path, n))
	}
}

func indexOf(path []*node, n *node) int {
	for i := 0; i < len(path); i++ {
		if path[i] == n {
			return i
		}
	}
	return -1
}

func (w *walker) push(n *node) { w.stack = append(w.stack, n) }
func (w *walker) pop()         { w.stack = w.stack[:len(w.stack)-1] }

func (w *walker) byStack(n *node) {
	for _, k := range n.kids {
		if indexOf(w.stack, k) < 0 {
			w.push(k)
			w.byStack(k)
			w.pop()
		}
	}
}

func byPointer(n *node, list *[]*node) {
	*list = append(*list, n)
	if !slices.Contains(*list, n.next) {
		byPointer(n.next, list)
	}
}

func byResult(n *node, order []*node) []*node {
	if slices.Contains(order, n) {
		return order
	}
	if cap(order) == 0 {
		order = make([]*node, 0, 8)
	}
	order = append(order, n)
	for _, k := range n.kids {
		order = byResult(k, order)
	}
	return byResult(n.next, order)
}

type trail struct {
	depth int
	nodes []*node
}

func (t trail) with(n *node) trail {
	t.nodes = append(t.nodes, n)
	return t
}

func inStruct(n *node, t trail) {
	if !slices.Contains(t.nodes, n) {
		inStruct(n.next, t.with(n))
	}
}

type link struct {
	node *node
	up   *link
}

func byList(n *node, path *link) {
	for p := path; p != nil; p = p.up {
		if p.node == n {
			return
		}
	}
	byList(n.next, &link{n, path})
}

func openNewList(n *node, path *link) {
	for p := path; p != nil; p = p.up {
		if p.node == n {
			return
		}
	}
	openNewList(n.next, &link{node: n})
}

func openDropsAppend(n *node, path []*node) {
	if !slices.Contains(path, n) {
		log.Print(append(path, n))
		openDropsAppend(n.next, path)
	}
}

func openNewPath(n *node, path []*node) {
	if !slices.Contains(path, n) {
		openNewPath(n.next, []*node{n})
	}
}

func openShortPath(n *node, path []*node) {
	if !slices.Contains(path, n) {
		openShortPath(n.next, append(path[1:], n))
	}
}

func openLoopGoesOn(n *node, path []*node) {
	for _, p := range path {
		if p == n {
			break
		}
	}
	openLoopGoesOn(n.next, append(path, n))
}

func (w *walker) openPopsFirst(n *node) {
	if indexOf(w.stack, n) == -1 {
		w.push(n)
		w.pop()
		w.openPopsFirst(n.next)
	}
}

func (w walker) pushOnCopy(n *node) { w.stack = append(w.stack, n) }

func (w *walker) openPushesOnCopy(n *node) {
	if indexOf(w.stack, n) == -1 {
		w.pushOnCopy(n)
		w.openPushesOnCopy(n.next)
	}
}

// Flags.

func (n *node) byFlag() {
	if n.visited {
		return
	}
	n.visited = true
	defer func() { n.visited = false }()
	n.next.byFlag()
}

func (n *node) byColour() {
	n.colour = grey
	for _, k := range n.kids {
		if k.colour == white {
			k.byColour()
		}
	}
	n.colour = black
}

func (n *node) flagged() bool { return n.flags&4 != 0 }
func (n *node) flag()         { n.flags |= 4 }

func (n *node) byBit() {
	if !n.flagged() {
		n.flag()
		n.next.byBit()
	}
}

func (w *walker) byRound(n *node) {
	if n.round != w.round {
		n.round = w.round
		w.byRound(n.next)
	}
}

func (w *walker) byNumber(n *node) {
	w.counter++
	n.index = w.counter
	if n.next.index == 0 {
		w.byNumber(n.next)
	}
}

func (n *node) byResult() *node {
	if n.copy == nil {
		n.copy = new(node)
		n.copy.next = n.next.byResult()
	}
	return n.copy
}

func (n *node) byAtomic() {
	if n.busy.CompareAndSwap(false, true) {
		n.next.byAtomic()
	}
}

func (n *node) openFlagsLate() {
	if !n.visited {
		n.next.openFlagsLate()
		n.visited = true
	}
}

func (n *node) openOtherBit() {
	if n.flags&2 == 0 {
		n.flag()
		n.next.openOtherBit()
	}
}

func (n *node) openUnflagsChild() {
	if !n.visited {
		n.visited = true
		n.next.visited = false
		n.next.openUnflagsChild()
	}
}

func (n node) openFlagsCopy() {
	if !n.visited {
		n.visited = true
		n.next.openFlagsCopy()
	}
}

func (n node) openHelperFlagsCopy() {
	if !n.flagged() {
		n.flag()
		n.next.openHelperFlagsCopy()
	}
}

func (n *node) openMakesNodes() {
	if n.next == nil {
		n.next = new(node)
		n.next.openMakesNodes()
	}
}

func (w *walker) openUntilStable() {
	w.changed = false
	w.openStep()
	if w.changed {
		w.openUntilStable()
	}
}

func (w *walker) openStep() { w.changed = true; w.openUntilStable() }

func (w *walker) scan() { w.token = w.counter }

func (w *walker) openParses() {
	if w.token == '(' {
		w.token = ' '
		w.scan()
		w.openParses()
	}
}

func (w *walker) openKeepsError(n *node) {
	if w.err == nil {
		w.err = w.validate(n)
		w.openKeepsError(n.next)
	}
}

func (w *walker) openAdvances() {
	if w.counter < w.round {
		w.counter++
		w.openAdvances()
	}
}
