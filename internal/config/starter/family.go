package starter

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// A family is sibling folders of one kind. Those that share its part are its members.
type family struct {
	siblings []*folder
}

// formFamily makes one part of most children of an open folder, if they are of
// one kind and do not depend on each other.
func (d *division) formFamily(f *folder) *family {
	siblings := slices.DeleteFunc(f.sortedChildren(), func(c *folder) bool { return isShared(c.base()) })
	fewest := 1
	switch {
	case holdsFeatures(f.base()):
	case !f.isMixed() && isCollection(f.base()) && len(siblings) > 2:
		fewest = (len(siblings) + 1) / 2
	default:
		siblings = alike(siblings)
		fewest = max(2, (len(siblings)+1)/2)
	}
	members := d.independent(siblings)
	if len(members) < fewest {
		return nil
	}
	p := &part{folder: f, family: &family{siblings}}
	for _, m := range members {
		m.part = p
	}
	return p.family
}

// vacancies returns a family with no member yet for each open collection in and
// below f that has no family. It gives a place to a folder that is added there.
func (f *folder) vacancies() []*part {
	if !f.isOpen {
		return nil
	}
	var vacant []*part
	hasFamily := false
	for _, child := range f.sortedChildren() {
		vacant = append(vacant, child.vacancies()...)
		hasFamily = hasFamily || child.part.family != nil
	}
	if !hasFamily && !f.isMixed() && isCollection(f.base()) {
		vacant = append(vacant, &part{folder: f, family: &family{}})
	}
	return vacant
}

// addVacancy puts a family with no member into the highest layer of its siblings.
func (p *Proposal) addVacancy(vacant *part, parts []*part) {
	isSibling := func(name string) bool {
		return slices.ContainsFunc(parts, func(other *part) bool { return other.name == name && vacant.holds(other.folder) })
	}
	layers := p.Rules[0].Layers
	i := slices.IndexFunc(layers, func(names []string) bool { return slices.ContainsFunc(names, isSibling) })
	layers[i] = append(layers[i], vacant.name)
	p.Groups = append(p.Groups, draft.Group{
		Comment:  []string{"For a folder that is added later."},
		Name:     vacant.name,
		Packages: []string{vacant.pattern()},
	})
}

// alike returns the folders that have the same shape as another of them. A folder
// that is named as a layer is one, however it is divided.
func alike(folders []*folder) []*folder {
	folders = slices.DeleteFunc(slices.Clone(folders), func(f *folder) bool {
		r := roleOf(f.base())
		return r.isLayer() || r == harness || isShared(f.base()) || f.libraries == 0
	})
	return slices.DeleteFunc(slices.Clone(folders), func(f *folder) bool {
		return !slices.ContainsFunc(folders, func(other *folder) bool { return other != f && haveSameShape(f, other) })
	})
}

// haveSameShape reports whether two folders have just the same subfolders, or
// two names of layers in common.
func haveSameShape(a, b *folder) bool {
	if len(a.children) > 1 && maps.EqualFunc(a.children, b.children, func(_, _ *folder) bool { return true }) {
		return true
	}
	theirs := b.layerNames()
	shared := slices.DeleteFunc(a.layerNames(), func(name string) bool { return !slices.Contains(theirs, name) })
	return len(shared) > 1
}

// layerNames returns the names of a folder's subfolders and files that are
// those of layers, such as handler or store. That of order_store.go is store.
func (f *folder) layerNames() []string {
	names := slices.Collect(maps.Keys(f.children))
	if f.pkg != nil {
		for _, file := range f.pkg.Files {
			if file.Kind == load.Source {
				names = append(names, strings.TrimPrefix(strings.TrimSuffix(filepath.Base(file.Path), ".go"), f.base()+"_"))
			}
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !roleOf(name).isLayer() })
}

// independent returns many siblings of which none depends on another: the fullest
// of their layers. That leaves out one that wires the rest together, and one that they share.
func (d *division) independent(siblings []*folder) []*folder {
	g := d.partGraph()
	below := make([]map[int32]bool, len(siblings))
	for i, s := range siblings {
		below[i] = reached(g.Graph, g.vertex[s.part])
	}
	var arcs []scc.Arc // turned round, so that the lowest layer is the siblings that no other uses
	for i, a := range siblings {
		for j, b := range siblings {
			from, to := g.vertex[a.part], g.vertex[b.part]
			// A way round a tangle with other parts says nothing of these two.
			if slices.Contains(g.Successors(from), to) || below[i][to] && !below[j][from] {
				arcs = append(arcs, scc.Arc{From: int32(j), To: int32(i)})
			}
		}
	}
	var fullest []*folder
	for _, layer := range layersOf(scc.New(len(siblings), arcs)) {
		var untangled []*folder
		for _, component := range layer {
			if len(component) == 1 {
				untangled = append(untangled, siblings[component[0]])
			}
		}
		if len(untangled) > len(fullest) {
			fullest = untangled
		}
	}
	return fullest
}

// independenceRule keeps a family's members apart. A chain from one to another
// has an import that the layers cut, so those imports are its exceptions.
func (d *division) independenceRule(p *part, cut []callgraph.Edge) draft.Rule {
	g := d.packages.Compact()
	reverse := g.Reverse()
	membersReached := func(g *scc.Graph, start int) map[*folder]bool {
		members := map[*folder]bool{}
		for v := range reached(g, int32(start)) {
			if d.homes[v].owner() == p {
				members[p.childWith(d.homes[v])] = true
			}
		}
		return members
	}
	onChain := slices.DeleteFunc(slices.Clone(cut), func(e callgraph.Edge) bool {
		before, after := membersReached(reverse, e.From), membersReached(g, e.To)
		return len(before) == 0 || len(after) == 0 || len(before) == 1 && maps.Equal(before, after)
	})
	return draft.Rule{
		Comment: []string{"Each match of * stands alone, and so will a new one."},
		Kind:    config.Independent,
		Members: []string{p.name},
		Except:  d.exceptions(onChain),
	}
}

// innerLayersRule orders the subfolders that a family's siblings have in common.
// It is not ok unless they form layers today.
func (d *division) innerLayersRule(p *part) (_ draft.Rule, ok bool) {
	count := map[string]int{}
	for _, s := range p.family.siblings {
		for name := range s.children {
			count[name]++
		}
	}
	maps.DeleteFunc(count, func(_ string, n int) bool { return n < 2 || 2*n < len(p.family.siblings) })
	names := slices.Sorted(maps.Keys(count))

	packagesIn := make([][]int32, len(names))
	var strangers []string // folders beside the siblings that have such a subfolder too
	for v, home := range d.homes {
		sibling := p.childWith(home)
		if sibling == nil || sibling == home {
			continue
		}
		switch i := slices.Index(names, sibling.childWith(home).base()); {
		case i < 0:
		case slices.Contains(p.family.siblings, sibling):
			packagesIn[i] = append(packagesIn[i], int32(v))
		default:
			strangers = append(strangers, "!"+draft.Tree(sibling.path))
		}
	}
	var arcs []scc.Arc
	roles := make([]role, len(names))
	imports := d.packages.Compact()
	for i, name := range names {
		roles[i] = roleOf(name)
		below := reached(imports, packagesIn[i]...)
		for j := range names {
			if i != j && slices.ContainsFunc(packagesIn[j], func(v int32) bool { return below[v] }) {
				arcs = append(arcs, scc.Arc{From: int32(i), To: int32(j)})
			}
		}
	}
	if len(arcs) == 0 || scc.New(len(names), arcs).Strong(scc.Default).Count < len(names) {
		return draft.Rule{}, false
	}
	rule := draft.Rule{Comment: []string{"The layers inside each folder of " + p.name + "."}, Kind: config.Layers}
	rule.Layers = arrange(arcs, roles, func(i int32) string {
		return draft.Folder(p.path) + "/*" + strings.TrimPrefix(draft.Tree(names[i]), ".")
	})
	slices.Sort(strangers)
	for _, pattern := range slices.Compact(strangers) {
		rule.Layers = append(rule.Layers, []string{pattern})
	}
	return rule, true
}
