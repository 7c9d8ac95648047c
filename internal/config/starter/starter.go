package starter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/load"
)

// A Proposal is a config whose rules the project passes.
type Proposal struct {
	*draft.Config
	Layers  int
	Tangles [][]string // the sets of groups that depend on each other
	Imports int        // the pairs of packages that have an exception
}

// A division is a project that is being divided into parts.
type division struct {
	project  *load.Project
	packages *callgraph.Graph // the project's own, without tests
	homes    []*folder        // of each node of packages
	top      *folder
	isModule map[string]bool // by path
}

// Propose returns a config for the absolute folder dir.
func Propose(code *callgraph.Project, dir string) (*Proposal, error) {
	d := newDivision(code, dir)
	if len(d.homes) == 0 {
		return nil, errors.New("the project has no Go packages")
	}
	d.divide()
	d.split()
	g := d.partGraph()
	var vacant []*part
	if len(g.parts) > 1 {
		vacant = d.top.vacancies()
	}
	nameParts(slices.Concat(g.parts, vacant))

	p := &Proposal{Config: &draft.Config{
		Dir:           dir,
		Header:        []string{"The architecture of this project. " + draft.HowToUse},
		GroupsComment: []string{"Rename and merge these freely. A package belongs to the group whose pattern is most specific."},
	}}
	var cut []callgraph.Edge
	if len(g.parts) > 1 {
		cut = d.addLayers(p, g)
	}
	for _, part := range g.parts {
		p.Groups = append(p.Groups, draft.Group{Name: part.name, Packages: []string{part.pattern()}})
		if part.family == nil {
			continue
		}
		p.Rules = append(p.Rules, d.independenceRule(part, cut))
		if rule, ok := d.innerLayersRule(part); ok {
			p.Rules = append(p.Rules, rule)
		}
	}
	for _, part := range vacant {
		p.addVacancy(part, g.parts)
	}
	p.Suggestions = []string{
		"More that you can ask for:",
		fmt.Sprintf("- forbid: {from: %s, to: [net/http, database/sql]}", config.Quote(lowest(p))),
		"  reason: Say why; it is shown with each finding.",
		"- acyclic: dir",
	}
	return p, nil
}

func newDivision(code *callgraph.Project, dir string) *division {
	d := &division{project: load.Of(code), top: &folder{path: ".", children: map[string]*folder{}}, isModule: map[string]bool{}}
	d.top.part = &part{folder: d.top}
	d.packages = code.Imports().Filter(
		func(n callgraph.Node) bool {
			return n.Origin == callgraph.OriginProject && len(d.project.Package(n.Name).Files) > 0
		},
		func(_ callgraph.Edge, site callgraph.Site) bool { return !site.Kind.IsTest() })
	for _, n := range d.packages.Nodes {
		d.homes = append(d.homes, d.top.add(load.Relative(dir, n.Dir), d.project.Package(n.Name)))
	}
	for _, m := range d.project.Modules() {
		d.isModule[load.Relative(dir, m.Dir)] = true
	}
	return d
}

// lowest names a group of the lowest layer.
func lowest(p *Proposal) string {
	if p.Layers == 0 {
		return p.Groups[0].Name
	}
	return p.Rules[0].Layers[p.Layers-1][0]
}
