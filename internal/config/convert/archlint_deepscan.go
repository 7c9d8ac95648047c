package convert

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/distinct"
)

// addRule adds a rule about a component's imports, and with deepScan about the
// values that it is passed.
//
// deepScan looks neither at what tests pass, nor at the types of packages outside
// the workdir. Those imports then get rules of their own.
func (a *archConversion) addRule(from *component, rule draft.Rule) {
	if !from.deepScan {
		rule.Tests = a.tests
		a.Rules = append(a.Rules, rule)
		return
	}
	var outside []string
	if rule.Kind == config.Allow && !from.anyProject {
		outside = a.outsideFor(from)
	}
	scanned := rule
	scanned.Injected = true
	scanned.To = slices.Concat(rule.To, outside)
	a.Rules = append(a.Rules, scanned)
	if len(outside) > 0 {
		allowed := rule.To[1:] // after std
		a.Rules = append(a.Rules, draft.Rule{
			Comment: []string{"Their values may be passed in, but they may not be imported."},
			Kind:    config.Forbid, From: rule.From, To: append(outside, negated(allowed)...),
		})
	}
	if a.tests == draft.WithTests {
		rule.Tests = draft.OnlyTests
		a.Rules = append(a.Rules, rule)
	}
}

// outsideFor returns the patterns of today's libraries outside the workdir that a
// component may not import.
func (a *archConversion) outsideFor(from *component) []string {
	var patterns []string
	allowed := slices.Concat(from.mayDependOn, a.commonComponents)
	for _, f := range a.packages {
		isLibrary := a.project.Package(f.node.Name).Name != "main" && slices.ContainsFunc(f.files, func(file string) bool { return !isTest(file) })
		if a.isInWorkdir(f.path) || !isLibrary || !a.isOwn(f.node) || slices.ContainsFunc(allowed, func(c *component) bool { return c.holds(f.path) }) {
			continue
		}
		pattern := a.spellFolder(f.path)
		if beside := slices.DeleteFunc(lineage(f.path), func(dir string) bool { return slices.Contains(lineage(a.workdir), dir) }); len(beside) > 0 {
			pattern = draft.Tree(a.fromConfig(beside[0]))
		}
		patterns = append(patterns, pattern)
	}
	return distinct.Of(patterns)
}
