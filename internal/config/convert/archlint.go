package convert

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/distinct"
)

// An archConversion makes a group of each component and an allow rule of its deps.
type archConversion struct {
	*conversion
	*archSpec
	names        draft.Names
	tests        draft.Tests
	otherModules []string
}

func (c *conversion) convertArchLint() {
	a := &archConversion{conversion: c, archSpec: c.readArchSpec(), names: draft.Names{}, tests: draft.WithTests}
	if c.doc.Err() != nil {
		return
	}
	dir := path.Join(a.workdir, unseen)
	if anyHas(a.excludeFiles, path.Join(dir, unseen+"_test.go")) && !anyHas(a.excludeFiles, path.Join(dir, unseen+".go")) {
		a.tests = draft.NoTests
	}
	a.otherModules = a.findOtherModules()
	a.addComponents()
	a.addVendors()
	var withoutCgo []string
	for _, c := range a.components {
		if importers := a.importers(c); importers != nil {
			a.addAllowed(c, importers)
			a.addKeptApart(c, importers)
			if !a.mayUseCgo(c) {
				withoutCgo = append(withoutCgo, importers...)
			}
		}
	}
	a.addCoverage(withoutCgo)
	a.addExclusions()
}

func (a *archConversion) isInWorkdir(dir string) bool {
	return !isOutside(dir) && slices.Contains(lineage(dir), a.workdir)
}

// isExcluded reports whether go-arch-lint's exclusions leave out a file.
func (a *archConversion) isExcluded(file string) bool {
	return anyHas(a.excludeFiles, file) || slices.ContainsFunc(lineage(path.Dir(file)), func(dir string) bool {
		return slices.ContainsFunc(a.exclude, func(g folderGlob) bool { return g.match(dir) })
	})
}

func (a *archConversion) checkedFiles(f folder) int {
	return len(slices.DeleteFunc(slices.Clone(f.files), a.isExcluded))
}

// addAllowed adds the rule that lists what a component may import.
func (a *archConversion) addAllowed(from *component, importers []string) {
	to := []string{"std"}
	if from.anyProject {
		to = append(to, a.ownPackages())
	} else {
		for _, c := range slices.Concat(from.mayDependOn, a.commonComponents) {
			to = append(to, a.targets(c)...)
		}
	}
	if a.anyVendor || from.anyVendor {
		to = slices.Concat(to, []string{"external"}, a.otherModules)
	} else {
		for _, v := range slices.Concat(from.canUse, a.commonVendors) {
			to = append(to, v.selectors...)
		}
	}
	// The importers may import each other without being listed.
	to = slices.DeleteFunc(distinct.Of(to), func(s string) bool { return slices.Equal(importers, []string{s}) })
	if !slices.Contains(to, "project") || !slices.Contains(to, "external") {
		a.addRule(from, draft.Rule{Kind: config.Allow, From: importers, To: to})
	}
}

// addKeptApart adds the rule for a component that does not list itself.
func (a *archConversion) addKeptApart(from *component, importers []string) {
	allowed := slices.Concat(from.mayDependOn, a.commonComponents)
	own := slices.Clone(importers)
	for _, c := range allowed {
		if slices.Contains(c.yieldsTo, from) || slices.Contains(from.yieldsTo, c) {
			own = append(own, negated(a.targets(c))...)
		}
	}
	canHoldTwo := len(from.patterns) > 1 || strings.Contains(from.patterns[0], "*") || strings.Contains(from.patterns[0], "...")
	if canHoldTwo && !from.anyProject && !slices.Contains(allowed, from) && !slices.Contains(own, "!"+from.group) {
		a.addRule(from, draft.Rule{
			Kind: config.Forbid, From: importers, To: distinct.Of(own),
			Reason: "The packages of " + from.name + " may not import each other.",
		})
	}
}

// mayUseCgo reports whether a component may import "C", which is a vendor to go-arch-lint.
func (a *archConversion) mayUseCgo(c *component) bool {
	return a.anyVendor || c.anyVendor || slices.ContainsFunc(slices.Concat(c.canUse, a.commonVendors), func(v *vendor) bool {
		return slices.ContainsFunc(v.globs, func(glob string) bool { return glob == cgo || strings.Trim(glob, "*") == "" })
	})
}

// addCoverage adds the rules that span components: some may not use cgo, and every
// package is in one.
func (a *archConversion) addCoverage(withoutCgo []string) {
	var groups []string
	for _, c := range a.components {
		groups = append(groups, c.group)
	}
	all := a.names.Claim("components")
	a.Groups = append(a.Groups, draft.Group{Comment: []string{"All components."}, Name: all, Packages: groups})
	if slices.Equal(withoutCgo, groups) {
		withoutCgo = []string{all}
	}
	if len(withoutCgo) > 0 {
		a.Rules = append(a.Rules, draft.Rule{Kind: config.Forbid, From: distinct.Of(withoutCgo), To: []string{a.spellImport(cgo)}})
	}
	a.Rules = append(a.Rules, draft.Rule{
		Kind: config.Layers, Layers: [][]string{{all}}, Exhaustive: true, In: []string{draft.Tree(a.fromConfig(a.workdir))},
		Tests: a.tests, Reason: "Every package belongs to a component.",
	})
}

func (a *archConversion) addExclusions() {
	var trees []folderGlob
	for _, g := range a.exclude {
		if !strings.HasSuffix(g.text, "**") {
			g = folderGlob{path.Join(g.text, "**"), regexp.MustCompile(strings.TrimSuffix(g.expr.String(), "$") + "(?:/.*)?$")}
		}
		trees = append(trees, g)
	}
	files := a.filePatterns(a.excludeFiles, "excludeFiles")
	if a.tests == draft.NoTests {
		files = slices.DeleteFunc(files, isTest) // no rule covers them anyway
	}
	a.Exclude = distinct.Of(append(a.translate(trees, "exclude"), asPackages(files, maxSpellings)...))
}
