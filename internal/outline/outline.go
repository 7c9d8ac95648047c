// Package outline sorts the nodes of a graph into nested folders, and ranks
// the members of each folder by their dependencies on one another. It is what
// lets a picture of a large graph start small.
package outline

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
)

// A Box is a folder, or a node of the graph.
type Box struct {
	Label  string // tells it from its siblings
	Name   string // a node's name or a folder's path
	Short  string // Name without what all the project's names share
	Parent int    // an index into Outline.Boxes; 0 for the root itself
	Node   int    // an index into the graph's nodes; -1 for a folder
	Tier   int    // among siblings: higher than all those that it depends on, upward links aside

	Outside bool // it is a dependency of the project, or holds only such
}

// An Outline is a tree of boxes.
type Outline struct {
	Boxes []Box // in preorder; the first is the root folder
	BoxOf []int // the box of each node
	Links []Link

	level callgraph.Level
}

// New returns the outline of g, with no tiers or links until [Outline.Rank].
//
// Folders follow import paths; below a package, a type's methods have a folder
// too. A folder with a single member is merged with it. A package that has
// others below it lies in the folder of its own name.
func New(g *callgraph.Graph) *Outline {
	mixed := slices.ContainsFunc(g.Nodes, func(n callgraph.Node) bool { return n.Origin == callgraph.OriginProject })
	project, outside := &folder{}, map[callgraph.Origin]*folder{callgraph.OriginStandard: {}, callgraph.OriginExternal: {}}
	for i, n := range g.Nodes {
		top := project
		if mixed && n.Origin != callgraph.OriginProject {
			top = outside[n.Origin]
		}
		steps, label := placeOf(g.Level, n)
		top.add(steps, member{i, label})
	}
	var shared []string
	for len(project.members) == 0 && len(project.folders) == 1 {
		for step, only := range project.folders {
			shared, project = append(shared, step), only
		}
	}

	b := builder{graph: g, Outline: &Outline{BoxOf: make([]int, len(g.Nodes)), level: g.Level}}
	root := strings.Join(shared, "/")
	b.Boxes = []Box{{Label: root, Name: root, Short: root, Node: -1}}
	b.addContents(project, 0, shared)
	own := len(b.Boxes)
	b.addOutside(outside[callgraph.OriginExternal], "(dependencies)")
	b.addOutside(outside[callgraph.OriginStandard], "(standard library)")
	for i := own; i < len(b.Boxes); i++ {
		b.Boxes[i].Outside = true
	}
	return b.Outline
}

// placeOf returns the steps from the root to a node's folder, and its label there.
func placeOf(level callgraph.Level, n callgraph.Node) (steps []string, label string) {
	if !level.NeedsTypes() || n.Package == "" {
		steps = strings.Split(n.Name, "/")
		if slices.Contains(steps, "") { // not a path: a URL, say
			steps = []string{n.Name}
		}
		return steps, steps[len(steps)-1]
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

type builder struct {
	*Outline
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
	for len(f.members) == 0 && len(f.folders) == 1 {
		for step, only := range f.folders {
			steps, f = append(steps, step), only
		}
	}
	label, name := strings.Join(steps[from:], "/"), strings.Join(steps, "/")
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
	b.Boxes = append(b.Boxes, Box{Label: label, Name: name, Short: b.Shorten(name), Parent: parent, Node: -1})
	b.addContents(f, len(b.Boxes)-1, steps)
}

func (b *builder) addOutside(f *folder, label string) {
	if len(f.folders) > 0 {
		b.Boxes = append(b.Boxes, Box{Label: label, Name: label, Short: label, Node: -1})
		b.addContents(f, len(b.Boxes)-1, nil)
	}
}

func (b *builder) addNode(node int, label string, parent int) {
	name := b.graph.Nodes[node].Name
	b.BoxOf[node] = len(b.Boxes)
	b.Boxes = append(b.Boxes, Box{Label: label, Name: name, Short: b.Shorten(name), Parent: parent, Node: node})
}

// Shorten takes the root's path off a name, such as m/p or (*m/p.T).F. What
// is in the root package itself keeps the path's last element.
func (o *Outline) Shorten(name string) string {
	root := o.Boxes[0].Name
	rest := strings.TrimLeft(name, "(*")
	below, ok := strings.CutPrefix(rest, root)
	receiver := name[:len(name)-len(rest)]
	switch {
	case !ok || root == "":
		return name
	case strings.HasPrefix(below, "/"):
		return receiver + below[1:]
	case below == "" || below[0] == '.' && o.level.NeedsTypes():
		return receiver + path.Base(root) + below
	}
	return name
}
