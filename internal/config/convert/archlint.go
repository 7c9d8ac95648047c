package convert

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
)

// An archConversion makes a group of each component and an allow rule of its deps.
type archConversion struct {
	*conversion
	*archSpec
	packages []folder
	names    draft.Names
	tests    bool // test files are checked

	otherModules []string
}

func (c *conversion) convertArchLint() {
	a := &archConversion{conversion: c, archSpec: c.readArchSpec(), packages: c.folders(), names: draft.Names{}}
	if c.doc.Err() != nil {
		return
	}
	a.tests = !slices.ContainsFunc(a.excludeFiles, func(expr *regexp.Regexp) bool {
		dir := path.Join(a.workdir, unseen)
		return a.matchesFile(expr, path.Join(dir, unseen+"_test.go")) && !a.matchesFile(expr, path.Join(dir, unseen+".go"))
	})
	a.otherModules = a.findOtherModules()
	a.addComponents()
	a.addVendors()
	var scanned []string
	for _, from := range a.components {
		a.addRules(from)
		if from.deepScan {
			scanned = append(scanned, from.name)
		}
	}
	if len(scanned) > 0 {
		c.omit("deepScan, which is on for %s: unknot judges imports, not the types passed to interfaces.", draft.Count(len(scanned), "component"))
	}
	a.addCoverage()
	a.addExclusions()
}

// matchesFile stands in for the absolute path that go-arch-lint would try.
func (a *archConversion) matchesFile(expr *regexp.Regexp, file string) bool {
	return expr.MatchString(path.Join("/", filepath.Base(a.base), file))
}

// isExcluded reports whether go-arch-lint's exclusions leave out a file.
func (a *archConversion) isExcluded(file string) bool {
	for _, dir := range lineage(path.Dir(file)) {
		if slices.ContainsFunc(a.exclude, func(g folderGlob) bool { return g.match(dir) }) {
			return true
		}
	}
	return slices.ContainsFunc(a.excludeFiles, func(expr *regexp.Regexp) bool { return a.matchesFile(expr, file) })
}

func (a *archConversion) checkedFiles(f folder) int {
	return len(slices.DeleteFunc(slices.Clone(f.files), a.isExcluded))
}

// translate returns the patterns of the folders that some globs name.
func (a *archConversion) translate(globs []folderGlob, what string) []string {
	var all []string
	for _, g := range globs {
		patterns := a.patternsOf(g.text)
		s, err := a.selectorOf(patterns)
		differs := func(f folder) bool { return s.Match(f.node) != g.match(f.path) }
		if err != nil || strings.ContainsAny(g.text, "?[") || slices.ContainsFunc(a.packages, differs) {
			a.omit("%s: unknot has no pattern like %s, so the folders that match today are listed.", what, g.text)
			patterns = nil
			for _, f := range a.packages {
				if g.match(f.path) {
					patterns = append(patterns, draft.Folder(a.fromConfig(f.path)))
				}
			}
		}
		all = append(all, patterns...)
	}
	return distinct(all)
}

// patternsOf spells a glob. In the middle of a pattern, ... needs at least one
// folder and ** none, so there the glob becomes two.
func (a *archConversion) patternsOf(glob string) []string {
	if !strings.Contains(glob, "*") {
		return []string{draft.Folder(a.fromConfig(glob))}
	}
	patterns := []string{draft.Folder(a.fromConfig("."))}
	elements := strings.Split(glob, "/")
	for i, element := range elements {
		var longer []string
		for _, p := range patterns {
			if element == "**" && i < len(elements)-1 {
				longer = append(longer, p)
			}
			longer = append(longer, p+"/"+strings.ReplaceAll(element, "**", "..."))
		}
		patterns = longer
	}
	return patterns
}

func (a *archConversion) addComponents() {
	for _, c := range a.components {
		c.group = a.names.Claim(c.name)
		c.patterns = a.translate(c.globs, "Component "+c.name)
		if len(c.patterns) == 0 {
			c.patterns = []string{draft.Folder(a.fromConfig(c.globs[0].text))}
		}
		c.selector, _ = a.selectorOf(c.patterns) // translate has tried them
		for _, f := range a.packages {
			if c.holds(f.path) {
				c.files += a.checkedFiles(f)
			}
		}
	}
	takenAway := a.findOwners()
	a.GroupsComment = []string{"A package belongs to the group whose pattern is most specific."}
	for _, c := range a.components {
		a.Groups = append(a.Groups, draft.Group{Name: c.group, Packages: slices.Concat(c.patterns, negated(takenAway[c]))})
	}
}

// findOwners finds the owner of each package that several components match.
// It returns the groups that a component must yield to in so many words,
// because they are not the more specific.
func (a *archConversion) findOwners() map[*component][]string {
	takenAway := map[*component][]string{}
	for _, f := range a.packages {
		rivals := slices.DeleteFunc(slices.Clone(a.components), func(c *component) bool { return !c.holds(f.path) })
		slices.SortFunc(rivals, compareClaims)
		for i := 1; i < len(rivals); i++ {
			owner, loser := rivals[0], rivals[i]
			if !slices.Contains(loser.yieldsTo, owner) {
				loser.yieldsTo = append(loser.yieldsTo, owner)
			}
			if !slices.Contains(takenAway[loser], owner.group) && !owner.selector.IsMoreSpecific(loser.selector, f.node) {
				takenAway[loser] = append(takenAway[loser], owner.group)
			}
		}
	}
	return takenAway
}

// compareClaims puts first the component that go-arch-lint gives a file to.
func compareClaims(a, b *component) int {
	return cmp.Or(a.files-b.files, strings.Count(b.name, "/")-strings.Count(a.name, "/"), len(b.name)-len(a.name), strings.Compare(a.name, b.name))
}

// targets returns the selectors of what a component's globs match. Leave to
// depend on it covers all of that, whichever component a package belongs to.
func (a *archConversion) targets(c *component) []string {
	targets := []string{c.group}
	for _, owner := range c.yieldsTo {
		if slices.ContainsFunc(a.packages, func(f folder) bool { return owner.holds(f.path) && !c.holds(f.path) }) {
			return c.patterns
		}
		targets = append(targets, owner.group)
	}
	return targets
}

func (a *archConversion) addRules(from *component) {
	to := []string{"std"}
	own := []string{from.group}
	allowed := slices.Concat(from.mayDependOn, a.commonComponents)
	if from.anyProject {
		to = append(to, a.ownPackages())
		allowed = nil
	}
	for _, c := range allowed {
		targets := a.targets(c)
		to = append(to, targets...)
		if slices.Contains(c.yieldsTo, from) || slices.Contains(from.yieldsTo, c) {
			own = append(own, negated(targets)...)
		}
	}
	if a.anyVendor || from.anyVendor {
		to = slices.Concat(to, []string{"external"}, a.otherModules)
	} else {
		for _, v := range slices.Concat(from.canUse, a.commonVendors) {
			to = append(to, v.selectors...)
		}
	}
	to = slices.DeleteFunc(distinct(to), func(s string) bool { return s == from.group })
	if !slices.Contains(to, "project") || !slices.Contains(to, "external") {
		a.Rules = append(a.Rules, draft.Rule{Kind: config.Allow, From: []string{from.group}, To: to, Tests: a.tests})
	}
	canHoldTwo := len(from.patterns) > 1 || strings.Contains(from.patterns[0], "*") || strings.Contains(from.patterns[0], "...")
	if canHoldTwo && !from.anyProject && !slices.Contains(allowed, from) && !slices.Contains(own, "!"+from.group) {
		a.Rules = append(a.Rules, draft.Rule{
			Kind: config.Forbid, From: []string{from.group}, To: distinct(own), Tests: a.tests,
			Reason: "The packages of " + from.name + " may not import each other.",
		})
	}
}

// addCoverage adds the rule that every package is in some component.
func (a *archConversion) addCoverage() {
	var groups []string
	for _, c := range a.components {
		groups = append(groups, c.group)
	}
	all := a.names.Claim("components")
	a.Groups = append(a.Groups, draft.Group{Comment: []string{"All components, for the last rule."}, Name: all, Packages: groups})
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
	a.Exclude = a.translate(trees, "exclude")
	byGlob, _ := a.selectorOf(a.Exclude) // translate has tried them
	left := slices.DeleteFunc(slices.Clone(a.packages), func(f folder) bool {
		return byGlob.Match(f.node) || !slices.Contains(lineage(f.path), a.workdir)
	})
	// A package goes as a whole if none of the files that unknot would judge was checked.
	isGone := map[string]bool{}
	for _, f := range left {
		isGone[f.path] = a.checkedFiles(f) == 0 && slices.ContainsFunc(f.files, func(file string) bool { return a.tests || !isTest(file) })
	}
	a.Exclude = append(a.Exclude, a.describe(left, func(dir string) bool {
		return isGone[dir] || a.isExcluded(path.Join(dir, unseen+".go"))
	})...)
	var others []string
	for _, expr := range a.excludeFiles {
		if a.tests || !a.matchesFile(expr, path.Join(a.workdir, unseen, unseen+"_test.go")) {
			others = append(others, expr.String())
		}
	}
	if len(others) > 0 {
		a.omit("excludeFiles %s: unknot leaves out packages, not files. Those that match as a whole today are under exclude.", draft.Enumerate(others))
	}
	if n := a.excuse(func(_ int, file string) bool { return !a.isExcluded(file) }); n > 0 {
		a.omit("What only excluded files import is under except: %s.", draft.Count(n, "import"))
	}
}
