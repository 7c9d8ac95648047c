package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
)

// findings writes the result of a check as text.
func (p *printer) findings(result *analyzer.Result) {
	for _, f := range result.Findings {
		p.finding(f)
	}
	if len(result.Fixed) > 0 {
		p.line(remedy(fmt.Sprintf("%s fixed; `unknot baseline --prune` drops what is fixed:", count(len(result.Fixed), "baseline entry"))))
		shown := p.shown(len(result.Fixed), maxSteps)
		for _, entry := range result.Fixed[:shown] {
			p.line(plain("    " + entry))
		}
		p.more("    ", len(result.Fixed)-shown)
	}
	p.line(bold(tally(result)))
}

func (p *printer) finding(f analyzer.Finding) {
	place := p.place(f.Position)
	if f.Column > 0 {
		place += ":" + strconv.Itoa(f.Column)
	}
	message := alarm(f.Message)
	if f.Severity == analyzer.SeverityWarning {
		message = caution("warning: " + f.Message)
	}
	p.line(bold(place+":"), plain(" "), message, faint(" ("+f.Rule+")"))

	switch {
	case f.Cycle != nil:
		p.cycle(*f.Cycle, f.Path)
	case len(f.Path) > 1:
		ends := []string{f.Path[len(f.Path)-1].To}
		for _, s := range f.Path {
			ends = append(ends, s.From)
		}
		p.steps(f.Path, sharedPrefix(ends))
	}
	for _, note := range f.Notes {
		p.line(plain("  " + note))
	}
	if f.Reason != "" {
		p.line(plain("  reason: " + strings.Join(strings.Fields(f.Reason), " ")))
	}
	if f.Config.File != "" {
		rule := p.place(f.Config)
		if f.Name != "" {
			rule = f.Name + " at " + rule
		}
		p.line(faint("  rule: " + rule))
	}
	p.line()
}

// tally sums up a check in one line.
func tally(result *analyzer.Result) string {
	warnings := 0
	for _, f := range result.Findings {
		if f.Severity == analyzer.SeverityWarning {
			warnings++
		}
	}
	var found []string
	if failures := len(result.Findings) - warnings; failures > 0 {
		found = append(found, count(failures, "error"))
	}
	if warnings > 0 {
		found = append(found, count(warnings, "warning"))
	}
	if found == nil {
		found = []string{"no findings"}
	}
	line := strings.Join(found, " and ") + " in " + count(result.Packages, "package")
	if result.Baselined > 0 {
		line += fmt.Sprintf("; the baseline hides %d", result.Baselined)
	}
	if len(result.Skipped) > 0 {
		line += fmt.Sprintf("; incomplete: %d skipped", len(result.Skipped))
	}
	return line
}
