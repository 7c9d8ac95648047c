package report

import (
	"cmp"
	"io"

	"github.com/unknot-dev/unknot/analyzer"
)

// The further formats of [Check].
const (
	FormatSARIF      Format = "sarif"      // SARIF 2.1.0, for code scanning
	FormatGitHub     Format = "github"     // workflow commands of GitHub Actions
	FormatGitLab     Format = "gitlab"     // a GitLab Code Quality report
	FormatCheckstyle Format = "checkstyle" // Checkstyle's XML
	FormatJUnit      Format = "junit"      // JUnit's XML
	FormatMarkdown   Format = "markdown"   // a comment for a pull request
)

// CheckFormats returns the formats of [Check].
func CheckFormats() []Format {
	return []Format{FormatText, FormatJSON, FormatSARIF, FormatGitHub, FormatGitLab, FormatCheckstyle, FormatJUnit, FormatMarkdown}
}

// Check writes the result of a check.
func Check(w io.Writer, result *analyzer.Result, opts Options) error {
	fromRoot := opts
	fromRoot.Dir = cmp.Or(opts.Root, opts.Dir)
	switch opts.Format {
	case FormatSARIF:
		return checkSARIF(w, result, fromRoot)
	case FormatGitHub:
		return checkGitHub(w, result, fromRoot)
	case FormatGitLab:
		return checkGitLab(w, result, fromRoot)
	case FormatMarkdown:
		return checkMarkdown(w, result, fromRoot)
	case FormatCheckstyle:
		return checkCheckstyle(w, result, opts)
	case FormatJUnit:
		return checkJUnit(w, result, opts)
	}
	return textOrJSON(w, opts, func(p *textWriter) { p.findings(result) }, func() checkJSON { return opts.checkJSON(result) })
}
