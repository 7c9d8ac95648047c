package analyzer

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/source"
)

// A sieve turns what the rules found into what is reported. Every driver uses it.
type sieve struct {
	files    *source.Snapshot
	config   *config.Config
	baseline *baseline.Baseline
	ignores  *ignoreSet

	// packageOf names the package that holds a file.
	packageOf func(file string) string
	// ran reports whether a rule has looked at all that it covers in a file.
	ran func(id, file string) bool
	// edgesOf, if set, replaces [cycleEdges].
	edgesOf func(Finding) []Step
}

// A sifting is what a sieve makes of some findings.
type sifting struct {
	reported  []Finding // sorted, with fingerprints
	standing  []Finding // all that no comment silences, with each chain of an import
	baselined int
}

// sift applies the ignore comments and the baseline to findings that have their
// Rule and Severity, and adds those about the comments themselves.
func (s *sieve) sift(findings []Finding) sifting {
	standing := slices.DeleteFunc(findings, func(f Finding) bool { return s.ignores.silences(f.Rule, f.Name, f.Position) })
	fresh, hidden := s.hideRecorded(standing)

	comments := s.ignores.findings(s.config, s.ran)
	freshComments, hiddenComments := s.hideRecorded(comments)
	fresh, hidden = append(fresh, freshComments...), append(hidden, hiddenComments...)

	reported := distinct(fresh)
	s.fingerprint(reported)
	baselined := len(distinct(append(hidden, reported...))) - len(reported)
	return sifting{reported, append(standing, comments...), baselined}
}

// distinct sorts findings, and of the chains that start at one import keeps the first.
func distinct(findings []Finding) []Finding {
	compare := func(a, b Finding) int {
		order := cmp.Or(a.Compare(b.Position), strings.Compare(a.Rule, b.Rule), a.Config.Compare(b.Config))
		if order == 0 && (!isChain(a) || !isChain(b)) {
			return cmp.Or(slices.Compare(a.Nodes, b.Nodes), strings.Compare(a.Message, b.Message))
		}
		return order
	}
	slices.SortStableFunc(findings, compare)
	return slices.CompactFunc(findings, func(a, b Finding) bool { return compare(a, b) == 0 })
}

// isChain reports whether a finding is about an import or a chain of them, and
// not about a cycle, a package or a comment.
func isChain(f Finding) bool { return importRules[config.Kind(f.Rule)] != nil && len(f.Path) > 0 }

// fingerprint names each of the sorted findings by its rule and its packages or
// members, and by its place among those that share them.
func (s *sieve) fingerprint(findings []Finding) {
	seen := map[string]int{}
	for i, f := range findings {
		about := f.Nodes
		if isChain(f) {
			about = about[:2]
		} else if len(about) == 0 {
			about = []string{s.packageOf(f.File)}
		}
		identity := fmt.Sprintf("%q %q %q %q", f.Rule, f.Name, s.levelOf(f), about)
		seen[identity]++
		sum := sha256.Sum256(fmt.Append(nil, identity, seen[identity]))
		findings[i].Fingerprint = hex.EncodeToString(sum[:16])
	}
}

// levelOf returns the level of a finding of the rule that works at several.
func (s *sieve) levelOf(f Finding) callgraph.Level {
	if f.Rule == string(config.Acyclic) {
		for i := range s.config.Rules {
			if entry := &s.config.Rules[i]; entry.Position == f.Config {
				return entry.Level
			}
		}
	}
	return ""
}

// stamp marks findings as those of an entry of the config.
func stamp(findings []Finding, entry *config.Rule) []Finding {
	for i := range findings {
		f := &findings[i]
		f.Rule, f.Name, f.Reason, f.Config = string(entry.Kind), entry.Name, entry.Reason, entry.Position
		if f.Severity = SeverityError; entry.Warning {
			f.Severity = SeverityWarning
		}
	}
	return findings
}
