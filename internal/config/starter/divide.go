package starter

import (
	"cmp"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/scc"
)

// fewGroups is how many groups a reader takes in at a glance. Up to that many,
// folders are opened that need not be.
const fewGroups = 16

// A partGraph is the imports among the present parts. Vertex i is parts[i].
type partGraph struct {
	*scc.Graph
	parts   []*part // in order of their paths
	vertex  map[*part]int32
	imports [][]int // of each arc: the edges between packages that it stands for
}

func (d *division) partGraph() partGraph {
	g := partGraph{vertex: map[*part]int32{}}
	for _, home := range d.homes {
		g.vertex[home.owner()] = 0
	}
	g.parts = slices.SortedFunc(maps.Keys(g.vertex), func(a, b *part) int {
		return cmp.Or(cmp.Compare(a.path, b.path), cmp.Compare(a.pattern(), b.pattern()))
	})
	for i, p := range g.parts {
		g.vertex[p] = int32(i)
	}
	imports := map[scc.Arc][]int{}
	for i, e := range d.packages.Edges {
		if from, to := d.homes[e.From].owner(), d.homes[e.To].owner(); from != to {
			arc := scc.Arc{From: g.vertex[from], To: g.vertex[to]}
			imports[arc] = append(imports[arc], i)
		}
	}
	arcs := slices.SortedFunc(maps.Keys(imports), func(a, b scc.Arc) int { return int(cmp.Or(a.From-b.From, a.To-b.To)) })
	for _, arc := range arcs {
		g.imports = append(g.imports, imports[arc])
	}
	g.Graph = scc.New(len(g.parts), arcs)
	return g
}

// reached returns the vertices that paths from the starts lead to, with the starts.
func reached(g *scc.Graph, starts ...int32) map[int32]bool {
	found := map[int32]bool{}
	if len(starts) > 0 {
		for v := range g.QuickSearch(starts...) {
			found[v] = true
		}
	}
	return found
}

// divide opens the root, and then tries each closed part, the largest first.
func (d *division) divide() {
	d.open(d.top)
	tried := map[*part]bool{}
	for {
		g := d.partGraph()
		closed := slices.DeleteFunc(slices.Clone(g.parts), func(p *part) bool { return tried[p] || p.isOpen || len(p.children) == 0 })
		if len(closed) == 0 {
			return
		}
		largest := slices.MaxFunc(closed, func(a, b *part) int { return cmp.Compare(a.packages, b.packages) })
		tried[largest] = true
		d.consider(largest.folder, g)
	}
}

// open opens a folder, and returns the family in it, if there is one.
func (d *division) open(f *folder) *family {
	f.setOpen(true)
	return d.formFamily(f)
}

// consider opens a closed part of g if a reader would want to see inside it.
func (d *division) consider(f *folder, g partGraph) {
	name := f.base()
	holdsMost := 3*f.packages > 2*d.top.packages && len(g.parts) < fewGroups
	hasFeatures := f.pkg == nil && (holdsFeatures(name) || len(alike(f.sortedChildren())) > 1)
	isTangled := g.ShortestCycle(g.vertex[f.part]) != nil
	// To open a small folder that is tangled with another would only hide the tangle.
	hidesTangle := isTangled && f.packages <= fewGroups
	switch {
	case name == "..", isContainer(name) && f.pkg == nil && len(f.children) == 1:
		d.open(f)
	case f.packages < 2, f.libraries == 0 && len(g.parts) > 1 && !hasFeatures, d.isToolbox(f):
	case isContainer(name) && (isTangled || 4*f.libraries >= d.top.libraries), holdsMost && !hidesTangle:
		d.open(f)
	case hasFeatures, f.pkg == nil && isCollection(name) && !hidesTangle:
		family := d.open(f)
		if family == nil && (hidesTangle || len(d.partGraph().parts) > fewGroups) {
			f.setOpen(false)
		}
	}
}

// isToolbox reports whether a folder is a set of small libraries for the rest of
// the project. Its name alone does not tell: many projects keep all code in pkg.
func (d *division) isToolbox(f *folder) bool {
	if roleOf(f.base()) != support {
		return false
	}
	isUsed := false
	usesSibling := map[*folder]bool{}
	for _, e := range d.packages.Edges {
		from, to := d.homes[e.From], d.homes[e.To]
		switch {
		case !f.holds(to):
		case !f.holds(from):
			isUsed = isUsed || isLibrary(from.pkg)
		case f.childWith(from) != f.childWith(to):
			usesSibling[f.childWith(from)] = true
		}
	}
	return d.isModule[f.path] || 2*f.libraries < d.top.libraries || isUsed && 2*len(usesSibling) < len(f.children)
}
