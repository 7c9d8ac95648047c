package sets

import (
	"log"
	"slices"
)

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
