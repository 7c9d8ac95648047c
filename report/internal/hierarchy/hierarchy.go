// Package hierarchy sorts the nodes of a graph into nested folders, and ranks
// the members of each folder by their dependencies on one another. It is what
// lets a picture of a large graph start small.
package hierarchy

import (
	"maps"
	"path"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/callgraph"
)

// A Box is a folder or a node of the graph. At the dir level it may be both.
type Box struct {
	Label  string // tells it from its siblings
	Name   string // a node's name or a folder's path
	Short  string // Name without what all the project's names share
	Parent int    // an index into Tree.Boxes; 0 for the root itself
	Node   int    // an index into the graph's nodes; -1 for a mere folder
	Tier   int    // among siblings: higher than all those that it depends on, upward links aside

	Folder  bool
	Outside bool // it is a dependency of the project, or holds only such
}

// A Tree holds the boxes of a graph.
type Tree struct {
	Boxes []Box // in preorder; the first is the root folder
	BoxOf []int // the box of each node
	Links []Link

	level callgraph.Level
}

// New returns the tree of g, with no tiers or links until [Tree.Rank].
//
// Folders follow import paths; below a package, a type's methods have a folder
// too. A folder with a single member is merged with it. A package that has
// others below it lies in the folder of its own name.
func New(g *callgraph.Graph) *Tree {
	regionOf := regions(g.Nodes)
	tops := map[region]*folder{mainRegion: {}, otherModules: {}, dependencies: {}, standardLibrary: {}}
	for i, n := range g.Nodes {
		steps, label := placeOf(g.Level, n)
		tops[regionOf(n)].add(steps, member{i, label})
	}
	top, shared := tops[mainRegion].descend(nil)
	root := strings.Join(shared, "/")
	b := builder{graph: g, Tree: &Tree{BoxOf: make([]int, len(g.Nodes)), level: g.Level}}
	b.Boxes = []Box{{Label: root, Name: root, Short: root, Node: -1, Folder: true}}
	b.addContents(top, 0, shared)
	for _, r := range []region{otherModules, dependencies, standardLibrary} {
		b.addRegion(tops[r], r)
	}
	return b.Tree
}

// A region is the main code, or the label of a folder at the top for the rest.
type region string

const (
	mainRegion      region = ""
	otherModules    region = "(other modules)"
	dependencies    region = "(dependencies)"
	standardLibrary region = "(standard library)"
)

// regions returns the function that says where each of the nodes belongs. The
// main region is the project, less any few modules that lie apart from the rest.
func regions(nodes []callgraph.Node) func(callgraph.Node) region {
	under := func(n callgraph.Node, module string) bool { return strings.HasPrefix(n.Package+"/", module+"/") }
	own := slices.DeleteFunc(slices.Clone(nodes), func(n callgraph.Node) bool { return n.Origin != callgraph.OriginProject })
	modules := map[string]int{} // how many nodes lie under each one's path
	for _, n := range own {
		modules[n.Module] = 0
	}
	if _, isStd := modules["std"]; isStd || len(own) == 0 {
		return func(callgraph.Node) region { return mainRegion }
	}
	for _, n := range own {
		for dir := n.Package; dir != path.Dir(dir); dir = path.Dir(dir) {
			if _, ok := modules[dir]; ok {
				modules[dir]++
			}
		}
	}
	largest := slices.MaxFunc(slices.Sorted(maps.Keys(modules)), func(a, b string) int { return modules[a] - modules[b] })
	return func(n callgraph.Node) region {
		switch {
		case n.Origin == callgraph.OriginStandard:
			return standardLibrary
		case n.Origin == callgraph.OriginExternal:
			return dependencies
		case modules[largest] >= len(own)*9/10+1 && !under(n, largest):
			return otherModules
		}
		return mainRegion
	}
}

// placeOf returns the steps from the root to a node's folder, and its label there.
func placeOf(level callgraph.Level, n callgraph.Node) (steps []string, label string) {
	if !level.NeedsTypes() || n.Package == "" {
		steps = strings.Split(n.Name, "/")
		if slices.Contains(steps, "") { // not a path: a URL, say
			steps = []string{n.Name}
		}
		if len(steps) > 1 {
			return steps, lastElement(n.Name)
		}
		return steps, n.Name
	}
	steps = strings.Split(n.Package, "/")
	if level == callgraph.LevelFile {
		return steps, path.Base(n.Name)
	}
	label = strings.ReplaceAll(n.Name, n.Package+".", "")
	if receiver, _, ok := strings.Cut(label, ")."); ok && strings.HasPrefix(receiver, "(") {
		receiver, _, _ = strings.Cut(strings.TrimLeft(receiver, "(*"), "[")
		steps = append(steps, "("+receiver+")")
	}
	return steps, label
}

// lastElement returns the last element of an import path, or the last two if
// that is only a major version.
func lastElement(importPath string) string {
	if unversioned, major, ok := module.SplitPathVersion(importPath); ok {
		return path.Base(unversioned) + major
	}
	return path.Base(importPath)
}

// A folder is one step of a path, before folders are merged.
type folder struct {
	folders map[string]*folder
	members []member
}

type member struct {
	node  int
	label string
}

func (f *folder) add(steps []string, m member) {
	for _, step := range steps {
		if f.folders == nil {
			f.folders = map[string]*folder{}
		}
		if f.folders[step] == nil {
			f.folders[step] = &folder{}
		}
		f = f.folders[step]
	}
	f.members = append(f.members, m)
}

// descend goes down through folders that hold nothing but one folder, and
// appends the steps that it takes.
func (f *folder) descend(steps []string) (*folder, []string) {
	for len(f.members) == 0 && len(f.folders) == 1 {
		for step, only := range f.folders {
			steps = append(steps, step)
			f = only
		}
	}
	return f, steps
}

type builder struct {
	*Tree
	graph *callgraph.Graph
}

// addContents adds the boxes inside f, whose own box is parent.
func (b *builder) addContents(f *folder, parent int, steps []string) {
	for _, m := range f.members {
		b.addNode(m.node, m.label, parent)
	}
	for _, step := range slices.Sorted(maps.Keys(f.folders)) {
		b.addFolder(f.folders[step], parent, append(slices.Clip(steps), step), len(steps))
	}
}

// addFolder adds f, which steps[from:] lead to from the box parent.
func (b *builder) addFolder(f *folder, parent int, steps []string, from int) {
	f, steps = f.descend(steps)
	label := strings.Join(steps[from:], "/")
	name := strings.Join(steps, "/")
	if len(f.members) == 1 && len(f.folders) == 0 {
		only := f.members[0]
		switch {
		case b.graph.Nodes[only.node].Name == name:
			b.addNode(only.node, label, parent)
			return
		case len(steps)-from == 1 && strings.HasPrefix(label, "("): // a type's only method
			b.addNode(only.node, only.label, parent)
			return
		}
	}
	b.Boxes = append(b.Boxes, Box{Label: label, Name: name, Short: b.Shorten(name), Parent: parent, Node: -1, Folder: true})
	box := len(b.Boxes) - 1
	if b.level == callgraph.LevelDir && len(f.members) == 1 { // the node stands for all below it
		node := f.members[0].node
		b.Boxes[box].Node = node
		b.BoxOf[node] = box
		f.members = nil
	}
	b.addContents(f, box, steps)
}

func (b *builder) addRegion(f *folder, r region) {
	if len(f.folders) == 0 {
		return
	}
	first := len(b.Boxes)
	b.Boxes = append(b.Boxes, Box{Label: string(r), Name: string(r), Short: string(r), Node: -1, Folder: true})
	b.addContents(f, first, nil)
	for i := first; i < len(b.Boxes); i++ {
		b.Boxes[i].Outside = r != otherModules
	}
}

func (b *builder) addNode(node int, label string, parent int) {
	name := b.graph.Nodes[node].Name
	b.BoxOf[node] = len(b.Boxes)
	b.Boxes = append(b.Boxes, Box{Label: label, Name: name, Short: b.Shorten(name), Parent: parent, Node: node})
}

// Shorten takes the root's path off a name, such as m/p or (*m/p.T).F. What
// is declared in the root package keeps the path's last element.
func (t *Tree) Shorten(name string) string {
	root := t.Boxes[0].Name
	rest := strings.TrimLeft(name, "(*")
	below, ok := strings.CutPrefix(rest, root)
	receiver := name[:len(name)-len(rest)]
	switch {
	case !ok || root == "":
		return name
	case strings.HasPrefix(below, "/"):
		return receiver + below[1:]
	case strings.HasPrefix(below, ".") && t.level.NeedsTypes():
		return receiver + lastElement(root) + below
	}
	return name
}
