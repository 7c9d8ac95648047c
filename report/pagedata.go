package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/printer"
	"github.com/unknot-dev/unknot/internal/text/terminal"
	"github.com/unknot-dev/unknot/report/internal/hierarchy"
)

// pageData is what the HTML page's script reads. A node is referred to by the
// index of its box, and a file by its index in Files.
type pageData struct {
	Noun     string        `json:"noun"`              // what a node is
	Scope    string        `json:"scope,omitempty"`   // what the view leaves out
	Checked  string        `json:"checked,omitempty"` // which rules were run, if any
	Files    []string      `json:"files"`
	Boxes    []pageBox     `json:"boxes"`
	Links    []pageLink    `json:"links"`
	Edges    []pageEdge    `json:"edges"`
	Order    []int         `json:"order"`
	Cycles   []pageCycle   `json:"cycles"`
	Findings []pageFinding `json:"findings"`
	Skipped  []string      `json:"skipped"`

	title     string
	picture   *analyzer.Picture
	tree      *hierarchy.Tree
	text      *textWriter // for its wording; it writes nothing
	fileIndex map[string]int
}

type pageBox struct {
	Label   string `json:"label"`
	Name    string `json:"name"`
	Short   string `json:"short,omitempty"` // if not Name
	Parent  int    `json:"parent"`
	Tier    int    `json:"tier"`
	Layer   int    `json:"layer"`
	Node    bool   `json:"node,omitempty"`
	Folder  bool   `json:"folder,omitempty"`
	Outside bool   `json:"outside,omitempty"` // not the project's own
	Focus   bool   `json:"focus,omitempty"`
}

type pageLink struct {
	From    int  `json:"from"`
	To      int  `json:"to"`
	Upward  bool `json:"upward,omitempty"`
	Implied bool `json:"implied,omitempty"`
	Cycle   bool `json:"cycle,omitempty"`
	Marked  bool `json:"marked,omitempty"`
}

type pageEdge struct {
	From    int         `json:"from"`
	To      int         `json:"to"`
	Cut     bool        `json:"cut,omitempty"`
	Sites   []pagePlace `json:"sites,omitempty"`
	Symbols []pagePlace `json:"symbols,omitempty"`
}

// A pagePlace is a site, which has a kind, or a symbol, which has a name.
type pagePlace struct {
	Name string `json:"name,omitempty"`
	Kind string `json:"kind,omitempty"`
	File int    `json:"file"`
	Line int    `json:"line"`
}

type pageStep struct {
	From    string `json:"from"`
	To      string `json:"to"`
	Edge    int    `json:"edge"` // -1 if it is not in the picture
	Place   string `json:"place,omitempty"`
	Symbols string `json:"symbols,omitempty"`
}

type pageCycle struct {
	Size       int        `json:"size"`
	Nodes      []int      `json:"nodes"` // those in the picture
	Path       []pageStep `json:"path"`
	Cut        []pageStep `json:"cut"`
	Cores      []string   `json:"cores"` // the members of each, in short
	Weight     int        `json:"weight"`
	LowerBound int        `json:"lowerBound"`
	Optimal    bool       `json:"optimal,omitempty"`
	Possible   bool       `json:"possible,omitempty"`
}

type pageFinding struct {
	Rule     string            `json:"rule"`
	Severity analyzer.Severity `json:"severity"`
	Message  string            `json:"message"`
	Place    string            `json:"place"`
	Notes    []string          `json:"notes"`
	Path     []pageStep        `json:"path"`
	Cut      []pageStep        `json:"cut"`
	Edges    []int             `json:"edges"`
}

// mapped applies f to each element. The result is never nil, so never null in JSON.
func mapped[From, To any](list []From, f func(From) To) []To {
	out := make([]To, len(list))
	for i, element := range list {
		out[i] = f(element)
	}
	return out
}

func newPageData(p *analyzer.Picture, opts Options) *pageData {
	tree := hierarchy.New(p.Graph)
	tree.Rank(p.Graph, edgeRoles(p))
	d := &pageData{
		Noun: nodeNoun(p.Graph.Level), Files: []string{""},
		picture: p, tree: tree, text: newTextWriter(io.Discard, opts), fileIndex: map[string]int{"": 0},
	}
	d.title = terminal.Safe(cmp.Or(tree.Boxes[0].Name, projectTitle(p.Graph, opts)))
	d.Boxes = mapped(tree.Boxes, d.box)
	d.Links = mapped(tree.Links, func(l hierarchy.Link) pageLink { return pageLink(l) })
	d.Order = mapped(p.Order, func(node int) int { return tree.BoxOf[node] })
	d.Edges = mapped(p.Graph.Edges, d.edge)
	d.Cycles = mapped(p.Cycles, d.cycle)
	d.Findings = mapped(p.Findings, d.finding)
	d.Skipped = mapped(p.Skipped, func(s callgraph.Skip) string { return skipText(s, opts) })
	for edge, mark := range p.Marks {
		d.Edges[edge].Cut = mark.Cut
		for _, i := range mark.Findings {
			d.Findings[i].Edges = append(d.Findings[i].Edges, edge)
		}
	}
	d.Scope, d.Checked = describeView(p)
	return d
}

// projectTitle names a graph whose nodes share no path.
func projectTitle(g *callgraph.Graph, opts Options) string {
	if g.Level == "" || opts.Dir == "" {
		return "Dependencies"
	}
	for _, n := range g.Nodes {
		if n.Origin != callgraph.OriginStandard && n.Module != "std" {
			return filepath.Base(opts.absoluteDir())
		}
	}
	return "Go standard library"
}

func describeView(p *analyzer.Picture) (scope, checked string) {
	if len(p.View.Focus) > 0 {
		scope = "Only what is near the focus is shown; layers and cuts are those of the whole graph. "
	}
	if p.View.Reduce {
		scope += "Edges that a longer path implies were left out."
	}
	if p.View.Check == nil {
		return scope, ""
	}
	checked = "These are the rules that need no types; unknot check runs the others too."
	if p.Graph.Level.NeedsTypes() {
		checked = "Every rule was run."
	}
	if n := p.View.Check.Baselined; n > 0 {
		checked += fmt.Sprintf(" The baseline hides %s.", printer.Count(n, "finding"))
	}
	if n := len(p.View.Check.Findings) - len(p.Findings); n > 0 {
		checked += fmt.Sprintf(" The focus leaves out %s.", printer.Count(n, "finding"))
	}
	return scope, checked
}

func edgeRoles(p *analyzer.Picture) []hierarchy.Role {
	roles := make([]hierarchy.Role, len(p.Marks))
	for i, e := range p.Graph.Edges {
		cycle := p.Places[e.From].Cycle
		mark := p.Marks[i]
		roles[i] = hierarchy.Role{Cycle: cycle >= 0 && cycle == p.Places[e.To].Cycle, Cut: mark.Cut, Unwanted: len(mark.Findings) > 0}
	}
	return roles
}

func (d *pageData) box(b hierarchy.Box) pageBox {
	box := pageBox{
		Label: terminal.Safe(b.Label), Name: terminal.Safe(b.Name),
		Parent: b.Parent, Tier: b.Tier, Folder: b.Folder, Node: b.Node >= 0, Outside: b.Outside,
	}
	if b.Short != b.Name {
		box.Short = terminal.Safe(b.Short)
	}
	if b.Node >= 0 {
		box.Layer = d.picture.Places[b.Node].Layer
		box.Focus = d.picture.Places[b.Node].Focus
	}
	return box
}

func (d *pageData) file(name string) int {
	index, ok := d.fileIndex[name]
	if !ok {
		index = len(d.Files)
		d.fileIndex[name] = index
		d.Files = append(d.Files, terminal.Safe(d.text.path(name)))
	}
	return index
}

func (d *pageData) place(p callgraph.Position) string { return terminal.Safe(d.text.place(p)) }

func (d *pageData) edge(e callgraph.Edge) pageEdge {
	return pageEdge{
		From: d.tree.BoxOf[e.From],
		To:   d.tree.BoxOf[e.To],
		Sites: mapped(e.Sites, func(s callgraph.Site) pagePlace {
			kind := string(s.Kind)
			if s.Possible {
				kind += ", possible"
			}
			return pagePlace{Kind: kind, File: d.file(s.File), Line: s.Line}
		}),
		Symbols: mapped(e.Symbols, func(s callgraph.Symbol) pagePlace {
			return pagePlace{Name: terminal.Safe(s.Name), File: d.file(s.File), Line: s.Line}
		}),
	}
}

func (d *pageData) step(s analyzer.Step) pageStep {
	edge, ok := d.picture.Edge(s)
	if !ok {
		edge = -1
	}
	short := func(name string) string { return terminal.Safe(d.tree.Shorten(name)) }
	return pageStep{short(s.From), short(s.To), edge, d.place(s.Position), terminal.Safe(d.text.evidence(s))}
}

func (d *pageData) cycle(c analyzer.Cycle) pageCycle {
	cycle := pageCycle{
		Size: len(c.Nodes), Path: mapped(c.Path, d.step), Cut: mapped(c.Cut, d.step),
		Weight: cutWeight(c), LowerBound: c.LowerBound, Optimal: c.CutOptimal, Possible: c.Possible,
	}
	cycle.Cores = mapped(c.Cores, func(core analyzer.Cycle) string {
		return terminal.Safe(d.text.List(mapped(core.Nodes, d.tree.Shorten), maxMembers))
	})
	for _, name := range c.Nodes {
		if node, ok := d.picture.Graph.Lookup(name); ok {
			cycle.Nodes = append(cycle.Nodes, d.tree.BoxOf[node])
		}
	}
	return cycle
}

func (d *pageData) finding(f analyzer.Finding) pageFinding {
	finding := pageFinding{
		Rule: f.Rule, Severity: f.Severity, Message: terminal.Safe(f.Message), Place: d.place(f.Position),
		Notes: []string{}, Path: mapped(f.Path, d.step), Cut: []pageStep{}, Edges: []int{},
	}
	if f.Reason != "" {
		finding.Notes = append(finding.Notes, terminal.Safe(strings.Join(strings.Fields(f.Reason), " ")))
	}
	finding.Notes = append(finding.Notes, mapped(f.Notes, terminal.Safe)...)
	if f.Config.File != "" {
		finding.Notes = append(finding.Notes, strings.TrimSpace("The rule "+terminal.Safe(f.Name))+" is at "+d.place(f.Config)+".")
	}
	if f.Cycle != nil {
		finding.Cut = mapped(f.Cycle.Cut, d.step)
	}
	return finding
}
