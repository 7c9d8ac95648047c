package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

const (
	markdownLimit        = 60_000 // bytes; GitHub refuses a comment of over 65,536 characters
	markdownFindingLimit = 8_000
)

// checkMarkdown writes a comment for a pull request. All of the user's text is
// in code blocks, where markup, @mentions and issue numbers have no effect.
func checkMarkdown(w io.Writer, result *analyzer.Result, opts Options) error {
	var out strings.Builder
	fmt.Fprintf(&out, "### unknot: %s\n", tally(result))
	if n := len(result.Fixed); n > 0 {
		fmt.Fprintf(&out, "\n%s fixed; `unknot baseline --prune` drops what is fixed.\n", printer.Count(n, "baseline entry"))
	}

	all := errorsFirst(annotations(result, opts))
	for i, f := range all {
		text := opts.within(markdownFindingLimit, findingText(f, opts))
		entry := fmt.Sprintf("\n**%s** `%s`\n\n%s", f.Severity, f.Rule, codeBlock("text", text))
		if out.Len()+len(entry) > markdownLimit && !opts.All {
			fmt.Fprintf(&out, "\n%d more did not fit. Run `unknot check` to see them.\n", len(all)-i)
			break
		}
		out.WriteString(entry)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// within cuts a text off at a number of bytes.
func (o Options) within(limit int, text string) string {
	if len(text) <= limit || o.All {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// codeBlock fences text with more backticks than it holds in a row.
func codeBlock(language, text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + language + "\n" + text + "\n" + fence + "\n"
}
