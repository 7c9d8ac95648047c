package analyzer

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

const ignoreRule = "ignore"

func init() {
	register(rule{Rule{
		ID:      ignoreRule,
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
	}, func(context.Context, *run) ([]Finding, error) {
		return nil, nil // which comments are unused is known last; see [ignoreSet.findings]
	}})
}

// An ignoreSet holds the ignore comments of some files, and notes their use.
type ignoreSet struct {
	byLine map[callgraph.Position][]*ignoreComment // by the line that they cover
}

type ignoreComment struct {
	ignore.Comment
	file   string
	judged bool
	used   map[string]bool // the ids and names of the rules that it silenced
}

// add takes in the comments of a file. Unless judged is set, they silence
// findings but are not reported themselves.
func (s *ignoreSet) add(file string, comments []ignore.Comment, judged bool) {
	if s.byLine == nil {
		s.byLine = map[callgraph.Position][]*ignoreComment{}
	}
	for _, c := range comments {
		line := callgraph.Position{File: file, Line: c.Target}
		s.byLine[line] = append(s.byLine[line], &ignoreComment{c, file, judged, map[string]bool{}})
	}
}

// silences reports whether a comment covers a finding of the rule with the
// given id and name.
func (s *ignoreSet) silences(id, name string, at callgraph.Position) (silenced bool) {
	for _, c := range s.byLine[callgraph.Position{File: at.File, Line: at.Line}] {
		if c.Covers(id, name) {
			c.used[id], c.used[name], silenced = true, true, true
		}
	}
	return silenced
}

// findings returns what is wrong with the comments. ran reports whether all the
// findings of a rule in a file have been offered to [ignoreSet.silences].
func (s *ignoreSet) findings(cfg *config.Config, ran func(id, file string) bool) []Finding {
	idsOf := map[string][]string{} // by what a comment can say
	for _, r := range registry {
		if r.ID != ignoreRule {
			idsOf[r.ID] = []string{r.ID}
		}
	}
	for _, entry := range cfg.Rules {
		idsOf[entry.Name] = append(idsOf[entry.Name], string(entry.Kind))
	}
	delete(idsOf, "")
	var findings []Finding
	for _, comments := range s.byLine {
		for _, c := range comments {
			if message := c.fault(idsOf, ran); message != "" {
				findings = append(findings, Finding{
					Position: callgraph.Position{File: c.file, Line: c.Line, Column: c.Column},
					Rule:     ignoreRule, Severity: SeverityError, Message: message,
				})
			}
		}
	}
	return findings
}

func (c *ignoreComment) fault(idsOf map[string][]string, ran func(id, file string) bool) string {
	isKnown := func(word string) bool { return idsOf[word] != nil }
	switch {
	case !c.judged || c.Nolint || c.Spaced && !slices.ContainsFunc(c.Rules, isKnown):
		return ""
	case len(c.Rules) == 0:
		return "the ignore comment names no rule; write //unknot:ignore RULE reason"
	}
	var unused []string
	for _, word := range c.Rules {
		if !isKnown(word) {
			advice := "write //unknot:ignore RULE reason"
			if near, ok := spell.Nearest(word, slices.Sorted(maps.Keys(idsOf))); ok {
				advice = fmt.Sprintf("did you mean %q?", near)
			}
			return fmt.Sprintf("the ignore comment names the unknown rule %.100q; %s", word, advice)
		}
		if !c.used[word] && !slices.ContainsFunc(idsOf[word], func(id string) bool { return !ran(id, c.file) }) {
			unused = append(unused, word)
		}
	}
	switch {
	case len(unused) > 0:
		return fmt.Sprintf("the ignore comment silences nothing: line %d has no finding of %s", c.Target, strings.Join(unused, " or "))
	case c.Reason == "":
		return fmt.Sprintf("the ignore comment gives no reason; say why after %q", c.Rules[len(c.Rules)-1])
	}
	return ""
}
