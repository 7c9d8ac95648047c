package rules

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

// Ignore is the id of the rule about ignore comments.
const Ignore = "ignore"

func init() {
	register(Rule{
		ID:      Ignore,
		Summary: "An ignore comment has no reason, names no rule, or silences nothing.",
		Always:  true,
		Doc: `A comment on a finding's line, or alone on the line above, silences it:

    //unknot:ignore protect moves behind a port in the next release
    import "example.com/shop/db"

It names the rule by its id or by its ` + "`name`" + ` in the config, or several rules with commas between
them. This rule reports such a comment if it gives no reason, if it names an unknown rule, or if it
silences nothing, so that none outlives its cause.

A comment is called unused only by a run that could have found what it is about: never for a rule
that ` + "`--fast`" + ` left out, and never when something was skipped. ` + "`--fast`" + ` reads only the comments
among a file's imports.

` + "`//nolint:unknot`" + ` silences every rule in the same way, and is never reported.`,
	})
}

// JudgeComments returns what is wrong with the ignore comments. The engine calls
// it last, when it is known which have silenced something. ran reports whether a
// rule has looked at all that it covers on a line.
func JudgeComments(p *Pass, ran func(id string, line callgraph.Position) bool) []Finding {
	var findings []Finding
	for _, c := range p.Ignores().InScope {
		pkg := p.PackageIn(filepath.Dir(c.File))
		if !p.Judges(pkg) {
			continue // an inner config excludes it
		}
		configs, _ := p.Tree.Of(pkg.Dir, pkg.Path)
		if message, idle := commentFault(c, ruleWords(configs), ran); message != "" {
			at := callgraph.Position{File: c.File, Line: c.Line, Column: c.Column}
			findings = append(findings, Finding{Position: at, Rule: Ignore, Message: message, Idle: idle})
		}
	}
	return findings
}

// ruleWords returns the ids of the rules that each word of a comment can stand for.
func ruleWords(configs []*config.Config) map[string][]string {
	idsOf := map[string][]string{}
	for _, r := range table {
		if r.ID != Ignore && r.Review == nil {
			idsOf[r.ID] = []string{r.ID}
		}
	}
	for _, c := range configs {
		for _, entry := range c.Rules {
			if entry.Name != "" {
				idsOf[entry.Name] = append(idsOf[entry.Name], string(entry.Kind))
			}
		}
	}
	return idsOf
}

func commentFault(c *ignore.Placed, idsOf map[string][]string, ran func(id string, line callgraph.Position) bool) (message string, idle []string) {
	isKnown := func(word string) bool { return idsOf[word] != nil }
	switch {
	case c.Nolint || c.Spaced && !slices.ContainsFunc(c.Rules, isKnown):
		return "", nil
	case len(c.Rules) == 0:
		return "the ignore comment names no rule; write //unknot:ignore RULE reason", nil
	}
	line := callgraph.Position{File: c.File, Line: c.Target}
	for _, word := range c.Rules {
		if !isKnown(word) {
			advice := "write //unknot:ignore RULE reason"
			if near, ok := spell.Nearest(word, slices.Sorted(maps.Keys(idsOf))); ok {
				advice = fmt.Sprintf("did you mean %q?", near)
			}
			return fmt.Sprintf("the ignore comment names the unknown rule %.100q; %s", word, advice), nil
		}
		if !c.Used[word] && !slices.ContainsFunc(idsOf[word], func(id string) bool { return !ran(id, line) }) {
			idle = append(idle, word)
		}
	}
	switch {
	case len(idle) > 0:
		return fmt.Sprintf("the ignore comment silences nothing: line %d has no finding of %s", c.Target, strings.Join(idle, " or ")), idle
	case c.Reason == "":
		return fmt.Sprintf("the ignore comment gives no reason; say why after %q", c.Rules[len(c.Rules)-1]), nil
	}
	return "", nil
}
