package convert

import (
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
)

// A guardConversion makes forbid and allow rules of depguard's lists.
type guardConversion struct {
	*conversion
	*guardSpec
	packages []folder
	origin   []*guardList // of each rule
}

func (c *conversion) convertDepguard() {
	g := &guardConversion{conversion: c, guardSpec: c.readGuardSpec(), packages: c.folders()}
	if c.doc.Err() != nil {
		return
	}
	for _, list := range g.lists {
		if template, ok := g.importers(list); ok {
			g.addRules(list, template)
		}
	}
	if n := c.excuse(func(rule int, file string) bool { return g.checks(g.origin[rule], file) }); n > 0 {
		c.omit("unknot judges packages, not files. What only the files left out import is under except: %s.", draft.Count(n, "import"))
	}
	c.omit("//nolint:depguard comments, if there are any: add unknot to them, as in //nolint:depguard,unknot.")
}

// importers returns a rule that has only a list's name and the packages that it
// covers. It is not ok if there are none.
func (g *guardConversion) importers(list *guardList) (_ draft.Rule, ok bool) {
	isWhole := map[string]bool{}
	for _, f := range g.packages {
		sources := slices.DeleteFunc(slices.Clone(f.files), isTest)
		isWhole[f.path] = len(sources) > 0 && !slices.ContainsFunc(sources, func(file string) bool { return !g.checks(list, file) })
	}
	covers := func(dir string) bool { return isWhole[dir] || g.checks(list, path.Join(dir, unseen+".go")) }
	rule := draft.Rule{Name: list.name, From: g.describe(g.packages, covers)}
	var strays []string
	for _, f := range g.packages {
		if covers(f.path) {
			rule.Tests = rule.Tests || g.checks(list, path.Join(f.path, unseen+"_test.go"))
		} else {
			strays = append(strays, slices.DeleteFunc(slices.Clone(f.files), func(file string) bool { return !g.checks(list, file) })...)
		}
	}
	switch {
	case len(strays) > 0:
		g.omit("List %s, where it covers only tests or some files of a package: %s.", list.name, draft.EnumerateFirst(strays, 2))
	case len(rule.From) == 0:
		g.omit("List %s, which covers no file today.", list.name)
	case !slices.Equal(rule.From, []string{draft.Tree(g.fromConfig("."))}):
		g.omit("The globs and exclusions of list %s: the folders that they select today are named instead.", list.name)
	}
	return rule, len(rule.From) > 0
}

func (g *guardConversion) addRules(list *guardList, template draft.Rule) {
	add := func(kind config.Kind, to []string, reason string) {
		last := len(g.Rules) - 1
		hasHoles := slices.ContainsFunc(to, isNegated)
		if last >= 0 && g.origin[last] == list && g.Rules[last].Kind == kind && g.Rules[last].Reason == reason &&
			!hasHoles && !slices.ContainsFunc(g.Rules[last].To, isNegated) {
			g.Rules[last].To = distinct(append(g.Rules[last].To, to...))
			return
		}
		rule := template
		rule.Kind = kind
		rule.To = to
		rule.Reason = reason
		g.Rules = append(g.Rules, rule)
		g.origin = append(g.origin, list)
	}
	if allowed := g.patterns(list.allow...); list.mode == "strict" || list.mode == "original" && len(list.allow) > 0 {
		const reason = "Only what is on the list may be imported."
		switch {
		case len(allowed) == 0:
			add(config.Forbid, []string{"std", "external", "project"}, reason)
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
	return distinct(all)
}

func (g *guardConversion) patternsOf(prefix string) []string {
	if prefix == standardLibrary {
		return []string{"std"}
	}
	if exact, ok := strings.CutSuffix(prefix, "$"); ok {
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
