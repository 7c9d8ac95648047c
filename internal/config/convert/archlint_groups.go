package convert

import (
	"cmp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/distinct"
)

// translate returns the patterns of the folders that some globs name.
func (a *archConversion) translate(globs []folderGlob, what string) []string {
	var all []string
	for _, g := range globs {
		patterns := a.patternsOf(g.text)
		s, err := a.selectorOf(patterns)
		differs := func(f folder) bool { return s.Match(f.node) != g.match(f.path) }
		if err != nil || strings.ContainsAny(g.text, "?[") || slices.ContainsFunc(a.packages, differs) {
			a.omit("%s: unknot has no pattern like %s, so the folders that match today are listed.", what, g.text)
			patterns = a.listFolders(g.match)
		}
		all = append(all, patterns...)
	}
	return distinct.Of(all)
}

func (a *archConversion) patternsOf(glob string) []string {
	if !strings.Contains(glob, "*") {
		return []string{a.spellFolder(glob)}
	}
	return packagePatterns(a.spellFolder(".") + "/" + glob)
}

func (a *archConversion) addComponents() {
	for _, c := range a.components {
		c.group = a.names.Claim(c.name)
		c.patterns = a.translate(c.globs, "Component "+c.name)
		if len(c.patterns) == 0 {
			c.patterns = []string{a.spellFolder(c.globs[0].text)}
		}
		c.selector, _ = a.selectorOf(c.patterns) // translate has tried them
		for _, f := range a.packages {
			if c.holds(f.path) && a.isInWorkdir(f.path) {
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

// importers returns the selector of the packages of a component whose imports are
// checked. Outside the workdir, a component is only something to import.
func (a *archConversion) importers(c *component) []string {
	var outside []string
	hasInside := false
	for _, g := range c.globs {
		switch {
		case a.isInWorkdir(g.text):
			hasInside = true
		case g.match(a.workdir) || slices.ContainsFunc(a.packages, func(f folder) bool { return a.isInWorkdir(f.path) && g.match(f.path) }):
			hasInside = true
			a.omit("Component %s: of %s, what lies outside the workdir today is listed as not checked.", c.name, g.text)
			outside = append(outside, a.listFolders(func(dir string) bool { return g.match(dir) && !a.isInWorkdir(dir) })...)
		default:
			outside = append(outside, a.translate([]folderGlob{g}, "Component "+c.name)...)
		}
	}
	if !hasInside {
		return nil
	}
	return append([]string{c.group}, negated(distinct.Of(outside))...)
}

func (a *archConversion) listFolders(match func(dir string) bool) []string {
	var patterns []string
	for _, f := range a.packages {
		if match(f.path) {
			patterns = append(patterns, a.spellFolder(f.path))
		}
	}
	return patterns
}
