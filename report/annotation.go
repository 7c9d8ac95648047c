package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// incomplete stands for skipped code in the formats of CI services. They have
// no place for it but among the findings, and an empty list reads as a pass.
var incomplete = analyzer.Rule{
	ID:      "incomplete",
	Summary: "Some code could not be analysed.",
	Doc:     "unknot could not read or type-check this code, so findings in it may be missing. Mend the cause that the message gives, or `exclude` the code in `.unknot.yaml`.",
}

// annotations returns the findings, and more for what was skipped. Each has a
// file and a line, as CI services drop what has none.
//
// The skips that have no place share one finding, and the others come last:
// one import cycle can skip hundreds of packages, and must not be lost among them.
func annotations(result *analyzer.Result, opts Options) []analyzer.Finding {
	var placeless []string
	all := slices.Clone(result.Findings)
	seen := map[string]int{}
	for _, skip := range result.Skipped {
		if skip.File == "" {
			placeless = append(placeless, skipMessage(skip))
			continue
		}
		file := opts.path(skip.File)
		seen[file]++
		all = append(all, skipFinding(skip.Position, skipMessage(skip), fmt.Sprint(file, "\x00", seen[file])))
	}
	if len(placeless) > 0 {
		summary := skipFinding(callgraph.Position{}, placeless[0], "")
		if others := placeless[1:]; len(others) > 0 {
			summary.Message += fmt.Sprintf("; %d more skipped", len(others))
			summary.Notes = others[:min(len(others), maxSteps)]
		}
		all = slices.Insert(all, 0, summary)
	}
	for i := range all {
		f := &all[i]
		if f.File == "" {
			f.Position = f.Config
		}
		if f.File == "" {
			f.File = cmp.Or(result.Anchor, filepath.Join(opts.Dir, "go.mod"))
		}
		f.Line = max(1, f.Line)
	}
	return all
}

func skipFinding(at callgraph.Position, message, identity string) analyzer.Finding {
	sum := sha256.Sum256([]byte(incomplete.ID + "\x00" + identity))
	return analyzer.Finding{
		Position: at, Rule: incomplete.ID, Severity: analyzer.SeverityError,
		Message: message, Fingerprint: fmt.Sprintf("%x", sum[:16]),
	}
}

// skipText returns a skip's place, if it has one, and its cause.
func skipText(skip callgraph.Skip, opts Options) string {
	return terminal.Safe(strings.TrimPrefix(opts.place(skip.Position)+": "+skipMessage(skip), ": "))
}

func skipMessage(skip callgraph.Skip) string {
	if skip.Package != "" {
		return fmt.Sprintf("package %s was not analysed: %s", skip.Package, skip.Cause)
	}
	return "not analysed: " + skip.Cause
}

// errorsFirst orders findings for a format that may have to leave out the last.
func errorsFirst(findings []analyzer.Finding) []analyzer.Finding {
	isError := func(f analyzer.Finding) bool { return f.Severity == analyzer.SeverityError }
	isWarning := func(f analyzer.Finding) bool { return !isError(f) }
	return append(slices.DeleteFunc(slices.Clone(findings), isWarning), slices.DeleteFunc(findings, isError)...)
}

// headline returns a finding's message and the reason for its rule, on one line.
func headline(f analyzer.Finding) string {
	if f.Reason == "" {
		return terminal.Safe(f.Message)
	}
	return terminal.Safe(f.Message + "; reason: " + strings.Join(strings.Fields(f.Reason), " "))
}

// findingText returns a finding as the text format shows it.
func findingText(f analyzer.Finding, opts Options) string {
	var text strings.Builder
	opts.Color = false
	_ = printText(&text, opts, func(p *textWriter) { p.finding(f) }) // a Builder never fails
	return strings.TrimSpace(text.String())
}

// utf16Column returns a position's column as SARIF and editors count it.
func utf16Column(result *analyzer.Result, at callgraph.Position) int {
	return cmp.Or(result.Columns[at], at.Column)
}
