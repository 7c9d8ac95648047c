package callgraph

import (
	"cmp"
	"path"
	"path/filepath"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
)

// Lift turns a package graph into the graph of its modules or directories. For
// any other level it returns g. Without a [Project] behind the graph, the
// directories are those of the import paths.
func (g *Graph) Lift(level Level) *Graph {
	switch level {
	case LevelModule:
		return g.contract(level, func(n Node) Node {
			name := cmp.Or(n.Module, n.Name)
			return Node{Name: name, Origin: n.Origin, Package: name, Module: n.Module, Dir: g.moduleDir(n)}
		})
	case LevelDir:
		return g.directories()
	}
	return g
}

// Group turns a package graph into the graph of its groups. groupOf names the
// group of a package, or returns "" to leave the package out.
func (g *Graph) Group(groupOf func(Node) string) *Graph {
	return g.contract(LevelGroup, func(n Node) Node { return Node{Name: groupOf(n), Origin: n.Origin} })
}

// contract merges the nodes that have the same whole, and drops the edges
// within one.
func (g *Graph) contract(level Level, whole func(Node) Node) *Graph {
	var nodes []Node
	var edges []Edge
	index := make([]int, len(g.Nodes))
	for i, n := range g.Nodes {
		index[i] = -1
		if w := whole(n); w.Name != "" {
			index[i] = len(nodes)
			nodes = append(nodes, w)
		}
	}
	for _, e := range g.Edges {
		from, to := index[e.From], index[e.To]
		if from >= 0 && to >= 0 && nodes[from].Name != nodes[to].Name {
			edges = append(edges, Edge{From: from, To: to, Sites: e.Sites})
		}
	}
	return g.derive(level, nodes, edges)
}

func (g *Graph) moduleDir(n Node) string {
	if g.project == nil {
		return ""
	}
	if pkg := g.project.loaded().Package(n.Name); pkg != nil && pkg.Module != nil {
		return pkg.Module.Dir
	}
	return n.Dir
}

// directories returns the graph in which an import joins the two sibling
// directories at which the paths of its packages part.
func (g *Graph) directories() *Graph {
	tree := directoryTree{index: map[string]int{}, modules: map[string]*load.Module{}}
	if g.project != nil {
		tree.root = g.project.loaded().Root()
		for _, m := range g.project.loaded().Modules() {
			tree.modules[m.Dir] = m
		}
	}
	chains := make([][]int, len(g.Nodes))
	for i, n := range g.Nodes {
		chains[i] = tree.chain(n)
	}
	var edges []Edge
	for _, e := range g.Edges {
		from, to := chains[e.From], chains[e.To]
		for len(from) > 0 && len(to) > 0 && from[0] == to[0] {
			from, to = from[1:], to[1:]
		}
		if len(from) > 0 && len(to) > 0 {
			edges = append(edges, Edge{From: from[0], To: to[0], Sites: e.Sites})
		}
	}
	return g.derive(LevelDir, tree.nodes, edges)
}

// A directoryTree collects the directories above packages. The project's
// packages are placed by where they lie, and all others by import path.
type directoryTree struct {
	root    string
	modules map[string]*load.Module // by directory
	nodes   []Node
	index   map[string]int // by directory, or else by import path
}

// chain returns the nodes from the top of the tree down to a package's own directory.
func (t *directoryTree) chain(n Node) []int {
	var chain []int
	add := func(key string, node func() Node) {
		if _, ok := t.index[key]; !ok {
			t.index[key] = len(t.nodes)
			t.nodes = append(t.nodes, node())
		}
		chain = append(chain, t.index[key])
	}
	if n.Origin != OriginProject || len(t.modules) == 0 {
		prefix := ""
		for element := range strings.SplitSeq(cmp.Or(n.Package, n.Name), "/") {
			prefix = path.Join(prefix, element)
			add(prefix, func() Node { return Node{Name: prefix, Origin: n.Origin, Package: prefix} })
		}
		return chain
	}
	dir := t.root
	for element := range strings.SplitSeq(load.Relative(t.root, n.Dir), "/") {
		dir = filepath.Join(dir, element)
		add(dir, func() Node { return t.node(dir) })
		if element == "." {
			return nil // the root has no siblings, so it is a node only for a package's sake
		}
	}
	return chain
}

// node names a directory by its import path, or if it is in no module by its
// path from the root.
func (t *directoryTree) node(dir string) Node {
	for d := dir; d != filepath.Dir(d); d = filepath.Dir(d) {
		if m := t.modules[d]; m != nil {
			n := Node{Name: m.ImportPath(dir), Package: m.ImportPath(dir), Module: m.ID, Dir: dir}
			if m.ID != m.Path {
				n.Name += "@./" + load.Relative(t.root, dir)
			}
			return n
		}
	}
	return Node{Name: "./" + load.Relative(t.root, dir), Dir: dir}
}
