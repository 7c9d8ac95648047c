package analyzer

import "github.com/unknot-dev/unknot/callgraph"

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
}

// A Rule describes one kind of finding.
type Rule struct {
	ID         string
	Summary    string // one sentence
	Doc        string // Markdown: what is reported, why, and what to do
	Always     bool   // on without a config
	NeedsTypes bool   // left out of a fast check
}
