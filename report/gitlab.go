package report

import (
	"io"

	"github.com/unknot-dev/unknot/analyzer"
)

// A gitlabIssue is one entry of a GitLab Code Quality report.
type gitlabIssue struct {
	Description string `json:"description"`
	CheckName   string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

func checkGitLab(w io.Writer, result *analyzer.Result, opts Options) error {
	issues := []gitlabIssue{}
	for _, f := range annotations(result, opts) {
		issue := gitlabIssue{Description: headline(f), CheckName: f.Rule, Fingerprint: f.Fingerprint, Severity: "major"}
		if f.Severity == analyzer.SeverityWarning {
			issue.Severity = "minor"
		}
		issue.Location.Path = opts.path(f.File)
		issue.Location.Lines.Begin = f.Line
		issues = append(issues, issue)
	}
	return writeJSON(w, issues)
}
