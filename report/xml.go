package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

type checkstyleReport struct {
	XMLName xml.Name         `xml:"checkstyle"`
	Version string           `xml:"version,attr"`
	Files   []checkstyleFile `xml:"file"`
}

type checkstyleFile struct {
	Name   string            `xml:"name,attr"`
	Errors []checkstyleError `xml:"error"`
}

type checkstyleError struct {
	Line     int               `xml:"line,attr"`
	Column   int               `xml:"column,attr,omitempty"`
	Severity analyzer.Severity `xml:"severity,attr"`
	Message  string            `xml:"message,attr"`
	Source   string            `xml:"source,attr"`
}

func checkCheckstyle(w io.Writer, result *analyzer.Result, opts Options) error {
	byFile := map[string][]checkstyleError{}
	for _, f := range annotations(result, opts) {
		name := terminal.Safe(opts.path(f.File))
		byFile[name] = append(byFile[name], checkstyleError{f.Line, utf16Column(result, f.Position), f.Severity, headline(f), "unknot." + f.Rule})
	}
	doc := checkstyleReport{Version: "8.0"}
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		doc.Files = append(doc.Files, checkstyleFile{name, byFile[name]})
	}
	return writeXML(w, doc)
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitTotals
	Suite struct {
		junitTotals
		Cases []junitCase `xml:"testcase"`
	} `xml:"testsuite"`
}

type junitTotals struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitOutcome `xml:"failure"`
	Error   *junitOutcome `xml:"error"`
	Skipped *junitOutcome `xml:"skipped"`
}

type junitOutcome struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// checkJUnit writes a test case for each finding. A warning is a skipped test,
// so that the report fails exactly when the run does.
func checkJUnit(w io.Writer, result *analyzer.Result, opts Options) error {
	doc := junitReport{junitTotals: junitTotals{Name: "unknot"}}
	seen := map[string]int{}
	for _, f := range annotations(result, opts) {
		// Readers follow a test by its name, and drop a second of the same name.
		file := terminal.Safe(opts.path(f.File))
		name := file + ": " + terminal.Safe(f.Message)
		seen[name]++
		if seen[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, seen[name])
		}
		c := junitCase{Name: name, Class: "unknot." + f.Rule, File: file, Line: f.Line}
		outcome := &junitOutcome{headline(f), findingText(f, opts)}
		switch {
		case f.Rule == incomplete.ID:
			c.Error = outcome
			doc.Errors++
		case f.Severity == analyzer.SeverityWarning:
			c.Skipped = outcome
			doc.Skipped++
		default:
			c.Failure = outcome
			doc.Failures++
		}
		doc.Suite.Cases = append(doc.Suite.Cases, c)
	}
	if len(doc.Suite.Cases) == 0 { // Jenkins fails a build whose report has no tests
		doc.Suite.Cases = []junitCase{{Name: "no findings", Class: "unknot"}}
	}
	doc.Tests = len(doc.Suite.Cases)
	doc.Suite.junitTotals = doc.junitTotals
	return writeXML(w, doc)
}

func writeXML[Document checkstyleReport | junitReport](w io.Writer, doc Document) error {
	body, err := xml.MarshalIndent(doc, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, body)
	return err
}
