package report

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// What GitHub code scanning accepts in a run, and shows of a result.
const (
	sarifMaxResults = 25_000
	sarifMaxSteps   = 1_000
	sarifMaxRelated = 99
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver sarifDriver `json:"driver"`
	} `json:"tool"`
	Invocations []sarifInvocation `json:"invocations"`
	ColumnKind  string            `json:"columnKind"`
	Results     []sarifResult     `json:"results"`
}

type sarifDriver struct {
	Name    string      `json:"name"`
	Version string      `json:"version,omitempty"`
	Rules   []sarifRule `json:"rules"`
}

type sarifRule struct {
	ID               string       `json:"id"`
	ShortDescription sarifMessage `json:"shortDescription"`
	FullDescription  sarifMessage `json:"fullDescription"`
	Help             sarifMessage `json:"help"`
}

type sarifMessage struct {
	Text     string `json:"text"`
	Markdown string `json:"markdown,omitempty"`
}

type sarifInvocation struct {
	Successful    bool                `json:"executionSuccessful"`
	Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
}

type sarifNotification struct {
	Level   analyzer.Severity `json:"level"`
	Message sarifMessage      `json:"message"`
}

type sarifResult struct {
	RuleID       string            `json:"ruleId"`
	RuleIndex    int               `json:"ruleIndex"`
	Level        analyzer.Severity `json:"level"`
	Message      sarifMessage      `json:"message"`
	Locations    []sarifLocation   `json:"locations"`
	Fingerprints map[string]string `json:"partialFingerprints"`
	CodeFlows    []sarifCodeFlow   `json:"codeFlows,omitempty"`
	Related      []sarifLocation   `json:"relatedLocations,omitempty"`
}

type sarifCodeFlow struct {
	ThreadFlows []sarifThreadFlow `json:"threadFlows"`
}

type sarifThreadFlow struct {
	Locations []sarifStep `json:"locations"`
}

type sarifStep struct {
	Location sarifLocation `json:"location"`
}

type sarifLocation struct {
	ID       int `json:"id,omitempty"`
	Physical struct {
		Artifact struct {
			URI  string `json:"uri"`
			Base string `json:"uriBaseId,omitempty"`
		} `json:"artifactLocation"`
		Region struct {
			Line   int `json:"startLine"`
			Column int `json:"startColumn,omitempty"`
		} `json:"region,omitzero"`
	} `json:"physicalLocation"`
	Message sarifMessage `json:"message,omitzero"`
}

// checkSARIF writes a SARIF 2.1.0 log of one run.
func checkSARIF(w io.Writer, result *analyzer.Result, opts Options) error {
	return writeJSON(w, sarifLog{sarifSchema, "2.1.0", []sarifRun{newSARIFRun(result, opts, sarifMaxResults)}})
}

func newSARIFRun(result *analyzer.Result, opts Options, maxResults int) sarifRun {
	s := sarifWriter{opts: opts, check: result}
	for _, rule := range append(slices.Clip(analyzer.Rules()), incomplete) {
		s.rules = append(s.rules, describeRule(rule))
	}
	invocation := sarifInvocation{Successful: isSuccessful(result)}
	notify := func(level analyzer.Severity, text string) {
		invocation.Notifications = append(invocation.Notifications, sarifNotification{level, sarifText(text)})
	}

	// A notification of level error means that the run failed.
	level := analyzer.SeverityError
	if invocation.Successful {
		level = analyzer.SeverityWarning
	}
	for _, skip := range result.Skipped {
		notify(level, skipText(skip, opts))
	}
	all := annotations(result, opts)
	if len(all) > maxResults && !opts.All {
		notify(analyzer.SeverityWarning, fmt.Sprintf("Only %d of %d results are listed, errors first.", maxResults, len(all)))
		all = errorsFirst(all)[:maxResults]
	}
	run := sarifRun{Invocations: []sarifInvocation{invocation}, ColumnKind: "utf16CodeUnits", Results: []sarifResult{}}
	for _, f := range all {
		run.Results = append(run.Results, s.result(f))
	}
	run.Tool.Driver = sarifDriver{"unknot", opts.Version, s.rules}
	return run
}

// isSuccessful reports whether nothing was skipped, except for want of the types
// that a reported cycle rules out. GitHub shows no result of an unsuccessful
// run, so the cycle would never reach it.
func isSuccessful(result *analyzer.Result) bool {
	hasCycle := slices.ContainsFunc(result.Findings, isImportCycle)
	return !slices.ContainsFunc(result.Skipped, func(s callgraph.Skip) bool { return !hasCycle || s.Kind != callgraph.SkipCycle })
}

func isImportCycle(f analyzer.Finding) bool {
	return f.Rule == "import-cycle" || f.Rule == "test-import-cycle"
}

func describeRule(rule analyzer.Rule) sarifRule {
	doc := strings.TrimSpace(cmp.Or(rule.Doc, rule.Summary))
	return sarifRule{
		ID:               rule.ID,
		ShortDescription: sarifText(rule.Summary),
		FullDescription:  sarifText(rule.Summary),
		Help:             sarifMessage{Text: doc, Markdown: doc},
	}
}

// In a message, {0} is a placeholder and [text](target) is a link.
var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

func sarifText(text string) sarifMessage { return sarifMessage{Text: sarifEscapes.Replace(text)} }

type sarifWriter struct {
	opts  Options
	check *analyzer.Result
	rules []sarifRule
}

func (s *sarifWriter) result(f analyzer.Finding) sarifResult {
	_, details, _ := strings.Cut(findingText(f, s.opts), "\n")
	r := sarifResult{
		RuleID:       f.Rule,
		RuleIndex:    slices.IndexFunc(s.rules, func(rule sarifRule) bool { return rule.ID == f.Rule }),
		Level:        f.Severity,
		Message:      sarifText(strings.TrimSpace(terminal.Safe(f.Message) + "\n" + details)),
		Locations:    []sarifLocation{s.location(f.Position, "")},
		Fingerprints: map[string]string{"unknot/v1": f.Fingerprint},
	}
	var flow sarifThreadFlow
	for _, step := range f.Path {
		if step.File != "" && len(flow.Locations) < sarifMaxSteps {
			flow.Locations = append(flow.Locations, sarifStep{s.location(step.Position, step.From+" -> "+step.To)})
		}
	}
	if len(flow.Locations) > 0 {
		r.CodeFlows = []sarifCodeFlow{{[]sarifThreadFlow{flow}}}
	}

	relate := func(p callgraph.Position, text string) {
		if p.File != "" && len(r.Related) < sarifMaxRelated {
			location := s.location(p, text)
			location.ID = len(r.Related) + 1
			r.Related = append(r.Related, location)
		}
	}
	relate(f.Config, "the rule")
	if f.Cycle != nil {
		for _, step := range f.Cycle.Cut {
			relate(step.Position, "cut "+step.From+" -> "+step.To)
		}
	}
	return r
}

func (s *sarifWriter) location(p callgraph.Position, text string) sarifLocation {
	l := sarifLocation{Message: sarifText(terminal.Safe(text))}
	uri := url.URL{Path: s.opts.path(p.File)}
	if filepath.IsAbs(filepath.FromSlash(uri.Path)) { // on another drive, or there is no root
		uri.Scheme = "file"
		uri.Path = "/" + strings.TrimPrefix(uri.Path, "/")
	} else {
		l.Physical.Artifact.Base = "%SRCROOT%"
	}
	l.Physical.Artifact.URI = uri.String()
	if p.Line > 0 {
		l.Physical.Region.Line = p.Line
		l.Physical.Region.Column = utf16Column(s.check, p)
	}
	return l
}
