package hierarchy

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/callgraph"
)

// tree writes the contents of a box as "label label[label ...]".
func tree(o *Tree, parent int) string {
	var labels []string
	for i, b := range o.Boxes {
		switch {
		case i == 0 || b.Parent != parent:
		case b.Folder:
			labels = append(labels, b.Label+"["+tree(o, i)+"]")
		default:
			labels = append(labels, b.Label)
		}
	}
	return strings.Join(labels, " ")
}

func packages(origin callgraph.Origin, module, names string) (nodes []callgraph.Node) {
	for name := range strings.FieldsSeq(names) {
		nodes = append(nodes, callgraph.Node{Name: name, Package: name, Module: module, Origin: origin})
	}
	return nodes
}

func members(pkg, names string) []callgraph.Node {
	nodes := packages(callgraph.OriginProject, "m", names)
	for i := range nodes {
		nodes[i].Package = pkg
	}
	return nodes
}

func TestFolders(t *testing.T) {
	own := func(names string) []callgraph.Node { return packages(callgraph.OriginProject, "x.io/m", names) }
	for name, c := range map[string]struct {
		level callgraph.Level
		nodes []callgraph.Node
		want  string
	}{
		"empty":            {callgraph.LevelPackage, nil, ": "},
		"one package":      {callgraph.LevelPackage, own("x.io/m"), "x.io/m: m"},
		"major version":    {callgraph.LevelPackage, own("x.io/m/v2 x.io/m/v2/a"), "x.io/m/v2: m/v2 a"},
		"merged folders":   {callgraph.LevelPackage, own("x.io/m/a/b/c x.io/m/d/e/f x.io/m/d/e/g"), "x.io/m: a/b/c d/e[f g]"},
		"package above":    {callgraph.LevelPackage, own("x.io/m x.io/m/a x.io/m/a/b"), "x.io/m: m a[a b]"},
		"directory above":  {callgraph.LevelDir, own("x.io/m/a x.io/m/a/b x.io/m/c"), "x.io/m: a[b] c"},
		"names, not paths": {"", packages(0, "", "https://a/b /c d"), ": /c d https://a/b"},
		"dependencies": {
			callgraph.LevelPackage,
			slices.Concat(own("x.io/m/a x.io/m/b"), packages(callgraph.OriginStandard, "std", "fmt"), packages(callgraph.OriginExternal, "y.io/z", "y.io/z")),
			"x.io/m: a b (dependencies)[y.io/z] (standard library)[fmt]",
		},
		"stray module": {
			callgraph.LevelPackage,
			slices.Concat(own(strings.ReplaceAll("/0 /1 /2 /3 /4 /5 /6 /7 /8 /9", "/", "x.io/m/")), packages(callgraph.OriginProject, "tools", "tools")),
			"x.io/m: 0 1 2 3 4 5 6 7 8 9 (other modules)[tools]",
		},
		"functions": {
			callgraph.LevelFunc,
			slices.Concat(members("m/p", "m/p.F (*m/p.T).A (m/p.T).B (m/p.U).C"), members("m/q", "m/q.G")),
			"m: p[F (T)[(*T).A (T).B] (U).C] q[G]",
		},
		"files": {callgraph.LevelFile, slices.Concat(members("m/p", "p/a.go p/b.go"), members("m", "main.go")), "m: main.go p[a.go b.go]"},
	} {
		o := New(callgraph.New(c.level, c.nodes, nil))
		if diff := cmp.Diff(c.want, o.Boxes[0].Name+": "+tree(o, 0)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestShorten(t *testing.T) {
	o := &Tree{Boxes: []Box{{Name: "x.io/m"}}, level: callgraph.LevelFunc}
	for name, want := range map[string]string{
		"x.io/m/p.F": "p.F", "(*x.io/m/p.T).M": "(*p.T).M", "x.io/m.F": "m.F", "x.io/more.F": "x.io/more.F", "fmt.Print": "fmt.Print",
		"x.io/m": "x.io/m",
	} {
		if got := o.Shorten(name); got != want {
			t.Errorf("Shorten(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestTheLighterLinkPointsUp(t *testing.T) {
	g := callgraph.New("", packages(0, "", "a/1 a/2 b/1 b/2"), []callgraph.Edge{{From: 0, To: 2}, {From: 3, To: 0}, {From: 3, To: 1}})
	for want, roles := range map[string][]Role{"a": {{}, {}, {}}, "b": {{}, {Unwanted: true}, {Cut: true}}} {
		o := New(g)
		o.Rank(g, roles)
		var upward []string
		for _, l := range o.Links {
			if l.Upward {
				upward = append(upward, o.Boxes[l.From].Name)
			}
		}
		if !slices.Equal(upward, []string{want}) {
			t.Errorf("with roles %v the links from %v point up, want %s", roles, upward, want)
		}
	}
}

// Whatever the picture leaves out must follow from what it draws.
func TestEveryEdgeIsDrawnOrImplied(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfN(rapid.StringMatching(`[a-d](/[ab]){0,2}`), 1, 12).Draw(t, "names")
		edges := make([]callgraph.Edge, 20)
		for i := range edges {
			node := rapid.IntRange(0, len(names)-1)
			edges[i] = callgraph.Edge{From: node.Draw(t, "from"), To: node.Draw(t, "to")}
		}
		g := callgraph.New("", packages(0, "", strings.Join(names, " ")), edges)
		o := New(g)
		o.Rank(g, make([]Role, len(g.Edges)))

		var holds, leadsDown func(a, b int) bool
		holds = func(folder, box int) bool { return folder == box || box > 0 && holds(folder, o.Boxes[box].Parent) }
		leadsDown = func(from, to int) bool {
			return from == to || slices.ContainsFunc(o.Links, func(l Link) bool {
				return l.From == from && !l.Upward && !l.Implied && leadsDown(l.To, to)
			})
		}
		for _, e := range g.Edges {
			i := slices.IndexFunc(o.Links, func(l Link) bool { return holds(l.From, o.BoxOf[e.From]) && holds(l.To, o.BoxOf[e.To]) })
			if e.From != e.To && (i < 0 || !o.Links[i].Upward && !leadsDown(o.Links[i].From, o.Links[i].To)) {
				t.Fatalf("%s -> %s is lost: %+v", g.Nodes[e.From].Name, g.Nodes[e.To].Name, o)
			}
		}
	})
}
