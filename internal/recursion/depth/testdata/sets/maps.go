package sets

import (
	"log"
	"maps"
	"slices"
)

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

func madeInLoop(n *node, seen map[*node]bool) {
	if seen[n] {
		return
	}
	for _, k := range n.kids {
		if k == nil {
			continue
		}
		if seen == nil {
			seen = map[*node]bool{}
		}
		seen[n] = true
		madeInLoop(k, seen)
	}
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
	openDetour(n)
}

func openDetour(n *node) { openEntry(n) }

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

func onlyWhenDeep(n *node, seen map[*node]bool, depth int) {
	if depth > 1000 {
		if seen[n] {
			panic(errCycle)
		}
		seen[n] = true
		defer delete(seen, n)
	}
	onlyWhenDeep(n.next, seen, depth+1)
}

func openOnlyWhenShallow(n *node, seen map[*node]bool, depth int) {
	if depth < 1000 {
		if seen[n] {
			return
		}
		seen[n] = true
	}
	openOnlyWhenShallow(n.next, seen, depth+1)
}
