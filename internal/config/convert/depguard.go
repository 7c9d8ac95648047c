package convert

import (
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/distinct"
)

// anyImport is the selector of every package.
var anyImport = []string{"std", "external", "project"}

// A guardConversion makes forbid and allow rules of depguard's lists.
type guardConversion struct {
	*conversion
	*guardSpec
}

func (c *conversion) convertDepguard(spec *guardSpec) {
	if c.doc.Err() != nil {
		return
	}
	if len(spec.lists) == 0 {
		spec.lists = []*guardList{{name: "Main", mode: "original", allow: []string{standardLibrary}}}
	}
	g := &guardConversion{c, spec}
	for _, list := range g.lists {
		if template, ok := g.importers(list); ok {
			g.addRules(list, template)
		}
	}
	g.addExclusions()
	if g.readsComments {
		g.noteComments()
	}
}

func (g *guardConversion) addRules(list *guardList, template draft.Rule) {
	first := len(g.Rules)
	add := func(kind config.Kind, to []string, reason string) {
		if len(g.Rules) > first {
			last := &g.Rules[len(g.Rules)-1]
			if last.Kind == kind && last.Reason == reason && !slices.ContainsFunc(slices.Concat(last.To, to), isNegated) {
				last.To = distinct.Of(slices.Concat(last.To, to))
				return
			}
		}
		rule := template
		rule.Kind = kind
		rule.To = to
		rule.Reason = reason
		g.Rules = append(g.Rules, rule)
	}
	allowed := g.patterns(list.allow...)
	if list.mode == "strict" || list.mode == "original" && len(list.allow) > 0 {
		const reason = "Only what is on the list may be imported."
		switch {
		case len(allowed) == 0:
			add(config.Forbid, anyImport, reason)
		case g.allowsAllOf(allowed, template.From):
			add(config.Allow, allowed, "")
		default: // an allow rule would let the importers import each other
			add(config.Forbid, negated(allowed), reason)
		}
	}
	for _, d := range list.deny {
		var overriding []string
		for _, prefix := range list.allow {
			if list.mode != "original" && overrides(prefix, d.prefix) {
				overriding = append(overriding, prefix)
			}
		}
		if denied := g.patterns(d.prefix); len(denied) > 0 {
			add(config.Forbid, append(denied, negated(g.patterns(overriding...))...), d.reason)
		}
	}
}

func isNegated(selector string) bool { return strings.HasPrefix(selector, "!") }

// overrides reports whether an allowed prefix is a longer one than a denied.
func overrides(allowed, denied string) bool {
	if denied == standardLibrary {
		return !hasDomain(allowed) && strings.ContainsAny(allowed, "/$") && allowed != standardLibrary
	}
	return len(allowed) > len(denied) && strings.HasPrefix(allowed, denied)
}

func hasDomain(importPath string) bool {
	first, _, _ := strings.Cut(importPath, "/")
	return strings.Contains(first, ".")
}

func (g *guardConversion) allowsAllOf(allowed, importers []string) bool {
	to, _ := g.selectorOf(allowed) // each has been tried
	from, _ := g.selectorOf(importers)
	return !slices.ContainsFunc(g.packages, func(f folder) bool { return from.Match(f.node) && !to.Match(f.node) })
}

// patterns translates prefixes of import paths.
func (g *guardConversion) patterns(prefixes ...string) []string {
	var all []string
	for _, prefix := range prefixes {
		patterns := g.patternsOf(prefix)
		if _, err := g.selectorOf(patterns); err != nil || strings.Contains(prefix, "*") || looksLikeSelector(prefix) {
			g.omit("%q, which starts no import path; depguard has no wildcards.", prefix)
			continue
		}
		all = append(all, patterns...)
	}
	return distinct.Of(all)
}

func (g *guardConversion) patternsOf(prefix string) []string {
	if prefix == standardLibrary {
		return []string{"std"}
	}
	if exact, ok := strings.CutSuffix(prefix, "$"); ok || prefix == cgo {
		return []string{g.spellImport(exact)}
	}
	switch {
	case strings.HasSuffix(prefix, "/") || strings.HasSuffix(prefix, "."):
		return []string{prefix + "*/..."}
	case hasDomain(prefix):
		return []string{prefix + "..."}
	}
	// "os..." would match oss.example.com too, which to depguard "os" does not.
	patterns := []string{prefix + "/..."}
	for _, n := range g.imports.Nodes {
		rest, ok := strings.CutPrefix(n.Package, prefix)
		if tail, _, _ := strings.Cut(rest, "/"); ok && tail != "" && (n.Origin == callgraph.OriginStandard || !strings.Contains(n.Package, ".")) {
			patterns = append(patterns, prefix+tail+"/...")
		}
	}
	return patterns
}
