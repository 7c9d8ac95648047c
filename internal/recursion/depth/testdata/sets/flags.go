package sets

import "slices"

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
	if w.counter < w.round && w.stack[w.counter] != nil {
		w.counter++
		w.openAdvances()
	}
}

func (w *walker) openParsesKindZero() {
	if w.token == 0 {
		w.scan()
		w.openParsesKindZero()
	}
}

func (w *walker) notAgain() {
	if w.counter > 0 {
		return
	}
	w.counter++
	w.notAgain()
}

func byWholeStruct(nodes []*node) {
	type state struct{ pre, low int }
	states := make([]state, len(nodes))
	time := 0
	var visit func(*node)
	visit = func(n *node) {
		time++
		states[n.id] = state{time, time}
		for k := range slices.Values(n.kids) {
			if s := &states[k.id]; s.pre == 0 {
				visit(k)
			}
		}
	}
	visit(nodes[0])
}

// go/ssa gives such a loop a flag of its own.
func openByTwoWays(n *node) {
	openRanges(n)
	openLongWay(n)
}

func openLongWay(n *node) { openRanges(n) }

func openRanges(n *node) {
	for k := range slices.Values(n.kids) {
		openByTwoWays(k)
	}
}

func (c colour) isWhite() bool { return c == white }

func hasBit(flags, bit uint) bool { return flags&bit != 0 }

func (n *node) byMethodOfColour() {
	if n.colour.isWhite() {
		n.colour = grey
		n.next.byMethodOfColour()
	}
}

func (n *node) byBitHelper() {
	if !hasBit(n.flags, 8) {
		n.flags |= 8
		n.next.byBitHelper()
	}
}
