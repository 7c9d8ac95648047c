package report

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
)

// awkward holds something that each format gives a meaning to, and shownAwkward
// is how it reads when it has stayed text.
const (
	awkward      = "\"q\" 5%0A\n::stop ``` @all </script> ]]> & \x1b[2J\x00\xff"
	shownAwkward = `"q" 5%0A\n::stop ` + "```" + ` @all </script> ]]> & \x1b[2J\x00\xff`
)

func findingAt(file string, severity analyzer.Severity, message string) analyzer.Finding {
	return analyzer.Finding{
		Position: callgraph.Position{File: file, Line: 1, Column: 1},
		Rule:     "import-cycle", Severity: severity, Message: message, Fingerprint: "f",
	}
}

func checkAs(t *testing.T, opts Options, result analyzer.Result) string {
	t.Helper()
	var out strings.Builder
	if err := Check(&out, &result, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func decoded[Document any](t *testing.T, unmarshal func([]byte, any) error, text string) (doc Document) {
	t.Helper()
	if err := unmarshal([]byte(text), &doc); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return doc
}

func sarifOf(t *testing.T, opts Options, result analyzer.Result) sarifRun {
	t.Helper()
	opts.Format = FormatSARIF
	return decoded[sarifLog](t, json.Unmarshal, checkAs(t, opts, result)).Runs[0]
}

func TestAwkwardMessagesStayText(t *testing.T) {
	result := analyzer.Result{Findings: []analyzer.Finding{findingAt("a,b:c.go", analyzer.SeverityError, awkward)}}
	as := func(format Format) string { return checkAs(t, Options{Format: format, Color: true}, result) }
	line := "a,b:c.go:1:1: " + shownAwkward + " (import-cycle)"
	for name, c := range map[string]struct{ got, want string }{
		"sarif":      {sarifOf(t, Options{}, result).Results[0].Message.Text, shownAwkward},
		"gitlab":     {decoded[[]gitlabIssue](t, json.Unmarshal, as(FormatGitLab))[0].Description, shownAwkward},
		"checkstyle": {decoded[checkstyleReport](t, xml.Unmarshal, as(FormatCheckstyle)).Files[0].Errors[0].Message, shownAwkward},
		"junit":      {decoded[junitReport](t, xml.Unmarshal, as(FormatJUnit)).Suite.Cases[0].Failure.Text, line},
		"github": {
			as(FormatGitHub),
			"::error file=a%2Cb%3Ac.go,line=1,col=1,title=unknot%3A import-cycle::" + strings.ReplaceAll(line, "%", "%25") + "\n",
		},
		"markdown": {
			as(FormatMarkdown),
			"### unknot: 1 error in 0 packages\n\n**error** `import-cycle`\n\n````text\n" + line + "\n````\n",
		},
	} {
		if diff := cmp.Diff(c.want, c.got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestAnIncompleteRunNeverLooksClean(t *testing.T) {
	for _, skip := range []callgraph.Skip{
		{Position: callgraph.Position{File: "a.go"}, Cause: "the cause"},
		{Package: "m/a", Cause: "the cause"},
	} {
		result := analyzer.Result{Skipped: []callgraph.Skip{skip}}
		for _, format := range CheckFormats() {
			out := checkAs(t, Options{Format: format}, result)
			if !strings.Contains(out, "the cause") && !strings.Contains(out, "incomplete: 1 skipped") {
				t.Errorf("%s does not mention %+v:\n%s", format, skip, out)
			}
		}
		run := sarifOf(t, Options{}, result)
		if run.Invocations[0].Successful || run.Results[0].Locations[0].Physical.Artifact.URI == "" {
			t.Errorf("SARIF for %+v is %+v", skip, run)
		}
	}
}

func TestSkippedPackagesDoNotCrowdOutFindings(t *testing.T) {
	result := analyzer.Result{
		Findings: []analyzer.Finding{findingAt("a.go", analyzer.SeverityError, "the cycle")},
		Skipped:  slices.Repeat([]callgraph.Skip{{Package: "m/a", Cause: "no types"}}, 300),
	}
	lines := strings.Split(strings.TrimSpace(checkAs(t, Options{Format: FormatGitHub}, result)), "\n")
	if len(lines) != 2 || !strings.Contains(lines[0], "299 more skipped") || !strings.Contains(lines[1], "the cycle") {
		t.Errorf("got %q", lines)
	}
}

func TestSARIFLocations(t *testing.T) {
	root := t.TempDir()
	file := filepath.Join(root, "é #1 50%.go")
	found, plain := findingAt(file, analyzer.SeverityError, "{0} F[T](1)"), findingAt(file+".plain", analyzer.SeverityError, "")
	found.Column, plain.Column = 17, 5
	result := analyzer.Result{Findings: []analyzer.Finding{found, plain}, Columns: map[callgraph.Position]int{found.Position: 11}}
	run := sarifOf(t, Options{Dir: filepath.Join(root, "sub"), Root: root}, result)
	at := run.Results[0].Locations[0].Physical
	got := fmt.Sprintln(at.Artifact.URI, at.Region.Column, run.Results[1].Locations[0].Physical.Region.Column, run.Results[0].Message.Text)
	if want := "%C3%A9%20%231%2050%25.go 11 5 {{0}} F[T] (1)\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if rule := run.Tool.Driver.Rules[run.Results[0].RuleIndex]; rule.ID != found.Rule || rule.Help.Markdown == "" {
		t.Errorf("the result's rule is %+v", rule)
	}
}

func TestLimitsLeaveOutWarningsFirst(t *testing.T) {
	findings := slices.Repeat([]analyzer.Finding{findingAt("a.go", analyzer.SeverityWarning, "w")}, 1000)
	result := analyzer.Result{Findings: append(findings, findingAt("z.go", analyzer.SeverityError, "the error"+strings.Repeat("é", 70_000)))}

	run := newSARIFRun(&result, Options{}, 10)
	if len(run.Results) != 10 || run.Results[0].Level != analyzer.SeverityError || len(run.Invocations[0].Notifications) != 1 {
		t.Errorf("SARIF has %d results from a %s on, and %+v", len(run.Results), run.Results[0].Level, run.Invocations)
	}
	comment := checkAs(t, Options{Format: FormatMarkdown}, result)
	left := fmt.Sprintf("\n%d more did not fit", len(result.Findings)-strings.Count(comment, "```text"))
	if len(comment) > 65_536 || !strings.Contains(comment, "the error") || !strings.Contains(comment, left) {
		t.Errorf("the comment has %d bytes, and ends %q", len(comment), comment[len(comment)-100:])
	}
}

func TestJUnitNamesAreDistinctAndWarningsDoNotFail(t *testing.T) {
	warning := findingAt("a.go", analyzer.SeverityWarning, "w")
	out := checkAs(t, Options{Format: FormatJUnit}, analyzer.Result{Findings: []analyzer.Finding{warning, warning}})
	doc := decoded[junitReport](t, xml.Unmarshal, out)
	if doc.junitTotals != (junitTotals{Name: "unknot", Tests: 2, Skipped: 2}) || doc.Suite.Cases[0].Name == doc.Suite.Cases[1].Name {
		t.Error(out)
	}
}

func TestOnlyAReportedCycleLeavesSARIFSuccessful(t *testing.T) {
	cycle := []analyzer.Finding{findingAt("a.go", analyzer.SeverityError, "the cycle")}
	noTypes := callgraph.Skip{Package: "m/a", Cause: "part of an import cycle", Kind: callgraph.SkipCycle}
	broken := callgraph.Skip{Package: "m/b", Cause: "syntax error"}
	for name, c := range map[string]struct {
		result analyzer.Result
		want   bool
	}{
		"reported":     {analyzer.Result{Findings: cycle, Skipped: []callgraph.Skip{noTypes}}, true},
		"not reported": {analyzer.Result{Skipped: []callgraph.Skip{noTypes}}, false},
		"another skip": {analyzer.Result{Findings: cycle, Skipped: []callgraph.Skip{noTypes, broken}}, false},
	} {
		run := sarifOf(t, Options{}, c.result).Invocations[0]
		if isWarning := run.Notifications[0].Level == analyzer.SeverityWarning; run.Successful != c.want || isWarning != c.want {
			t.Errorf("%s: got %+v", name, run)
		}
	}
}
