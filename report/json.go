package report

import (
	"encoding/json"
	"io"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// jsonVersion is in every document. Keys are only ever added.
const jsonVersion = 1

func writeJSON[Document any](w io.Writer, document Document) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// orEmpty makes a nil list print as [] and not as null.
func orEmpty[S ~[]E, E any](list S) S {
	if list == nil {
		return S{}
	}
	return list
}

type edgeJSON struct {
	From     string         `json:"from"`
	To       string         `json:"to"`
	Weight   int            `json:"weight"`
	File     string         `json:"file,omitempty"`
	Line     int            `json:"line,omitempty"`
	Symbols  []string       `json:"symbols,omitempty"`
	Kind     callgraph.Kind `json:"kind,omitempty"`
	Possible bool           `json:"possible,omitempty"`
}

func (o Options) edgesJSON(steps []analyzer.Step) []edgeJSON {
	edges := make([]edgeJSON, len(steps))
	for i, s := range steps {
		edges[i] = edgeJSON{s.From, s.To, s.Weight, o.path(s.File), s.Line, symbolNames(s.Symbols), s.Kind, s.Possible}
		if s.Kind == callgraph.KindImport {
			edges[i].Kind = "" // the usual case
		}
	}
	return edges
}

type checkJSON struct {
	Version   int           `json:"version"`
	Findings  []findingJSON `json:"findings"`
	Skipped   []skipJSON    `json:"skipped"`
	Baselined int           `json:"baselined"`
	Fixed     []string      `json:"fixed"`
	Since     *sinceJSON    `json:"since,omitempty"`
}

type sinceJSON struct {
	Commit   string     `json:"commit"`
	Findings int        `json:"findings"`
	Skipped  []skipJSON `json:"skipped"`
}

type findingJSON struct {
	Rule     string            `json:"rule"`
	Severity analyzer.Severity `json:"severity"`
	Message  string            `json:"message"`
	File     string            `json:"file"`
	Line     int               `json:"line"`
	Column   int               `json:"column"`
	Nodes    []string          `json:"nodes"`
	Path     []edgeJSON        `json:"path"`
	Cut      []edgeJSON        `json:"cut,omitempty"`
	guardsJSON
	Notes       []string `json:"notes,omitempty"`
	Name        string   `json:"name,omitempty"`
	Reason      string   `json:"reason,omitempty"`
	Config      string   `json:"config,omitempty"`
	Fingerprint string   `json:"fingerprint"`
}

type skipJSON struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Package string `json:"package,omitempty"`
	Cause   string `json:"cause"`
}

func (o Options) checkJSON(result *analyzer.Result) checkJSON {
	doc := checkJSON{
		Version: jsonVersion, Findings: mapped(result.Findings, o.findingJSON), Skipped: mapped(result.Skipped, o.skipJSON),
		Baselined: result.Baselined, Fixed: orEmpty(result.Fixed),
	}
	if since := result.Since; since != nil {
		doc.Since = &sinceJSON{since.Commit, since.Findings, mapped(since.Skipped, o.skipJSON)}
	}
	return doc
}

func (o Options) findingJSON(f analyzer.Finding) findingJSON {
	finding := findingJSON{
		Rule: f.Rule, Severity: f.Severity, Message: f.Message,
		File: o.path(f.File), Line: f.Line, Column: f.Column,
		Nodes: orEmpty(f.Nodes), Path: o.edgesJSON(f.Path), Notes: f.Notes,
		Name: f.Name, Reason: f.Reason, Config: o.place(f.Config), Fingerprint: f.Fingerprint,
	}
	if f.Cycle != nil {
		finding.Cut = o.edgesJSON(f.Cycle.Cut)
		finding.guardsJSON = guardsOf(*f.Cycle)
	}
	return finding
}

func (o Options) skipJSON(s callgraph.Skip) skipJSON {
	return skipJSON{o.path(s.File), s.Line, s.Package, s.Cause}
}

type cyclesJSON struct {
	Version int         `json:"version"`
	Cycles  []cycleJSON `json:"cycles"`
}

type cycleJSON struct {
	Nodes      analyzer.Unit `json:"nodes"`
	Path       []edgeJSON    `json:"path"`
	Cut        []edgeJSON    `json:"cut"`
	CutOptimal bool          `json:"cut_optimal"`
	LowerBound int           `json:"cut_lower_bound"`
	Certain    bool          `json:"certain"`
	Cores      []cycleJSON   `json:"cores,omitempty"`
	guardsJSON
}

type guardsJSON struct {
	Guards        []string `json:"guards,omitempty"`
	GuardsOptimal *bool    `json:"guards_optimal,omitempty"`
}

func guardsOf(c analyzer.Cycle) guardsJSON {
	if len(c.Guards) == 0 {
		return guardsJSON{}
	}
	return guardsJSON{c.Guards, &c.GuardsOptimal}
}

func (o Options) cyclesJSON(cycles []analyzer.Cycle) []cycleJSON {
	list := make([]cycleJSON, len(cycles))
	for i, c := range cycles {
		list[i] = cycleJSON{
			c.Nodes, o.edgesJSON(c.Path), o.edgesJSON(c.Cut), c.CutOptimal, c.LowerBound,
			!c.Possible, o.cyclesJSON(c.Cores), guardsOf(c),
		}
	}
	return list
}

type layersJSON struct {
	Version int               `json:"version"`
	Layers  [][]analyzer.Unit `json:"layers"`
	Weak    [][]string        `json:"weak"`
}

type orderJSON struct {
	Version      int               `json:"version"`
	Order        []analyzer.Unit   `json:"order"`
	CriticalPath []analyzer.Unit   `json:"critical_path"`
	Stages       [][]analyzer.Unit `json:"stages"`
}

type componentsJSON struct {
	Version     int             `json:"version"`
	Strong      []analyzer.Unit `json:"strong"`
	Weak        [][]string      `json:"weak"`
	Connected   [][]string      `json:"connected"`
	Biconnected [][]string      `json:"biconnected"`
	CutNodes    []string        `json:"cut_nodes"`
	Bridges     [][2]string     `json:"bridges"`
}

type whyJSON struct {
	Version int        `json:"version"`
	From    string     `json:"from"`
	To      string     `json:"to"`
	Path    []edgeJSON `json:"path"`
}

type whyAllJSON struct {
	whyJSON
	Paths [][]edgeJSON `json:"paths"`
}
