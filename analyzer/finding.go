package analyzer

import (
	"errors"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
)

// A Severity says whether a finding fails the run.
type Severity string

// The severities.
const (
	SeverityError   Severity = "error"
	SeverityWarning Severity = "warning"
)

// A Finding is one thing that a rule found wrong.
type Finding struct {
	callgraph.Position // the import or call to change

	Rule     string // the rule's id
	Severity Severity
	Message  string   // one line, without file names or the rule's id
	Nodes    []string // the members of a cycle, sorted, or the nodes along a chain
	Path     []Step   // a way round the cycle, or the chain; it starts at Position
	Cycle    *Cycle   // the whole cycle and its cut, for a rule that has them
	Notes    []string // further lines of explanation or advice

	// For a rule of the config: its name and reason, and where it stands.
	Name, Reason string
	Config       callgraph.Position

	// Fingerprint identifies the finding from run to run. It is unique within
	// a result and does not depend on line numbers.
	Fingerprint string
}

// A Result is the outcome of [Check].
type Result struct {
	Findings []Finding        // sorted by position
	Skipped  []callgraph.Skip // what was not analysed; if any, the result is incomplete
	Packages int              // how many packages were checked

	Baselined int      // how many findings the baseline hid
	Fixed     []string // the baseline's entries that no longer occur, one line each

	Since *Since // set by [Project.CheckSince]

	// Columns holds the column in UTF-16 code units, which is how editors count,
	// of each position in the result for which that is not the column in bytes.
	Columns map[callgraph.Position]int `json:"-"`

	// Anchor is a file that stands for the project, such as its go.mod. It serves a
	// format that needs a place for a skip that has none.
	Anchor string `json:"-"`
}

// A Since says what a [Result] was compared with.
type Since struct {
	Commit   string
	Findings int              // how many are left out because the commit had them
	Skipped  []callgraph.Skip // what could not be analysed of the commit
}

// A Rule describes one kind of finding.
type Rule struct {
	ID         string
	Summary    string // one sentence
	Doc        string // Markdown: what is reported, why, and what to do
	Always     bool   // on without a config
	NeedsTypes bool   // left out of a fast check
}

// Rules describes every rule.
func Rules() []Rule {
	var all []Rule
	for _, r := range rules.All() {
		all = append(all, Rule{ID: r.ID, Summary: r.Summary, Doc: r.Doc, Always: r.Always, NeedsTypes: r.NeedsTypes})
	}
	return all
}

// A ConfigError lists all that is wrong with a config or a baseline.
type ConfigError struct {
	Mistakes []Mistake // sorted by position
}

// A Mistake is something wrong at one place in a file.
type Mistake struct {
	callgraph.Position
	Cause string
}

// Error returns a line for each mistake: file, line, column and cause.
func (e *ConfigError) Error() string { return e.internal().Error() }

// As lets the unknot command find the error of its own that e stands for.
func (e *ConfigError) As(target any) bool { return errors.As(e.internal(), target) }

func (e *ConfigError) internal() config.Mistakes {
	return convertAll(e.Mistakes, func(m Mistake) config.Mistake { return config.Mistake(m) })
}
