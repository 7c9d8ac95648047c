package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// findings writes the result of a check as text.
func (p *textWriter) findings(result *analyzer.Result) {
	for _, f := range result.Findings {
		p.finding(f)
	}
	if len(result.Fixed) > 0 {
		p.Line(printer.Remedy(fmt.Sprintf("%s fixed; `unknot baseline --prune` drops what is fixed:", printer.Count(len(result.Fixed), "baseline entry"))))
		shown := p.Shown(len(result.Fixed), maxSteps)
		for _, entry := range result.Fixed[:shown] {
			p.Line(printer.Plain("    " + entry))
		}
		p.More("    ", len(result.Fixed)-shown)
	}
	p.Line(printer.Bold(tally(result)))
}

func (p *textWriter) finding(f analyzer.Finding) {
	place := p.place(f.Position)
	if f.Column > 0 {
		place += ":" + strconv.Itoa(f.Column)
	}
	message := printer.Alarm(f.Message)
	if f.Severity == analyzer.SeverityWarning {
		message = printer.Caution("warning: " + f.Message)
	}
	p.Line(printer.Bold(place+":"), printer.Plain(" "), message, printer.Faint(" ("+f.Rule+")"))

	switch {
	case f.Cycle != nil:
		p.cycle(*f.Cycle, f.Path)
	case len(f.Path) > 1:
		p.steps(f.Path, prefixOf(f.Path))
	}
	for _, note := range f.Notes {
		p.Line(printer.Plain("  " + note))
	}
	if isImportCycle(f) && len(f.Path) > 0 {
		p.pointAtFix("unknot fix")
	}
	if f.Reason != "" {
		p.Line(printer.Plain("  reason: " + strings.Join(strings.Fields(f.Reason), " ")))
	}
	if f.Config.File != "" {
		rule := p.place(f.Config)
		if f.Name != "" {
			rule = f.Name + " at " + rule
		}
		p.Line(printer.Faint("  rule: " + rule))
	}
	p.Line()
}

// tally sums up a check in one line.
func tally(result *analyzer.Result) string {
	warnings := 0
	for _, f := range result.Findings {
		if f.Severity == analyzer.SeverityWarning {
			warnings++
		}
	}
	age := ""
	if result.Since != nil {
		age = "new "
	}
	var found []string
	if failures := len(result.Findings) - warnings; failures > 0 {
		found = append(found, printer.Count(failures, age+"error"))
	}
	if warnings > 0 {
		found = append(found, printer.Count(warnings, age+"warning"))
	}
	if found == nil {
		found = []string{"no " + age + "findings"}
	}
	line := strings.Join(found, " and ") + " in " + printer.Count(result.Packages, "package")
	if since := result.Since; since != nil && since.Findings > 0 {
		line += fmt.Sprintf("; %s had %d", abbreviate(since.Commit), since.Findings)
		if len(result.Findings) > 0 {
			line += " more"
		}
	}
	if result.Baselined > 0 {
		line += fmt.Sprintf("; the baseline hides %d", result.Baselined)
	}
	if len(result.Skipped) > 0 {
		line += fmt.Sprintf("; incomplete: %d skipped", len(result.Skipped))
	}
	return line
}
