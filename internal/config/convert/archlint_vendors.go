package convert

import (
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
)

// addVendors makes a group of each vendor that a rule will name. A package is in
// one group at most, so vendors that overlap are spelt out in the rules instead.
func (a *archConversion) addVendors() {
	var used []*vendor
	for _, v := range a.vendors {
		if slices.ContainsFunc(a.components, func(c *component) bool {
			return !a.anyVendor && !c.anyVendor && (slices.Contains(c.canUse, v) || slices.Contains(a.commonVendors, v))
		}) {
			used = append(used, v)
		}
	}
	names := map[*vendor]string{}
	for _, v := range used {
		if !slices.ContainsFunc(used, func(other *vendor) bool { return other != v && mayOverlap(v, other) }) {
			names[v] = a.names.Claim(v.name)
		}
	}
	comment := []string{"Vendors."}
	for _, v := range used {
		patterns := a.vendorPatterns(v)
		s, _ := a.selectorOf(patterns) // each has been tried
		hasOwn := slices.ContainsFunc(a.packages, func(f folder) bool { return s.Match(f.node) && a.isOwn(f.node) })
		v.selectors = patterns
		if names[v] == "" || len(patterns) == 0 {
			if hasOwn {
				a.omit("Vendor %s also matches packages of the project, which it now allows.", v.name)
			}
			continue
		}
		if hasOwn {
			patterns = append(patterns, "!"+a.ownPackages())
		}
		a.Groups = append(a.Groups, draft.Group{Comment: comment, Name: names[v], Packages: patterns})
		v.selectors = []string{names[v]}
		comment = nil
	}
}

func (a *archConversion) isOwn(n callgraph.Node) bool {
	return strings.HasPrefix(n.Package+"/", a.modulePath()+"/")
}

// vendorPatterns translates a vendor's globs, in which x/** leaves out x itself.
func (a *archConversion) vendorPatterns(v *vendor) []string {
	var patterns []string
	for _, glob := range v.globs {
		pattern := strings.ReplaceAll(glob, "**", "...")
		switch stem, isTree := strings.CutSuffix(glob, "/**"); {
		case slices.Contains(v.globs, glob+"/**"):
			continue
		case glob == "**":
			pattern = "external"
		case isTree && !slices.Contains(v.globs, stem):
			pattern = strings.TrimSuffix(pattern, "...") + "*/..."
		case a.names[pattern] || !strings.ContainsAny(pattern, "/*.") && pattern != cgo:
			pattern = "import:" + pattern
		}
		if _, err := a.selectorOf([]string{pattern}); err != nil || looksLikeSelector(glob) {
			a.omit("Vendor %s: %s is not a pattern of import paths.", v.name, glob)
			continue
		}
		patterns = append(patterns, pattern)
	}
	return distinct.Of(patterns)
}

// mayOverlap reports whether one import path could match both vendors.
func mayOverlap(a, b *vendor) bool {
	return slices.ContainsFunc(a.globs, func(x string) bool {
		return slices.ContainsFunc(b.globs, func(y string) bool { return x == y || mayCover(x, y) || mayCover(y, x) })
	})
}

func mayCover(glob, other string) bool {
	stem, _, hasWildcard := strings.Cut(glob, "*")
	return hasWildcard && strings.HasPrefix(other, stem)
}

// ownPackages returns the selector of what go-arch-lint takes for the project.
func (a *archConversion) ownPackages() string {
	if len(a.otherModules) == 0 {
		return "project"
	}
	return a.modulePath() + "/..."
}

func (a *archConversion) modulePath() string {
	for _, m := range a.project.Modules() {
		if m.Dir == a.base {
			return m.Path
		}
	}
	return ""
}

// findOtherModules returns the patterns of the project's modules that checked
// files import, and that to go-arch-lint are vendors.
func (a *archConversion) findOtherModules() []string {
	var patterns []string
	own := a.modulePath()
	for _, e := range a.imports.Edges {
		from, to := a.project.Packages()[e.From], a.project.Packages()[e.To]
		if !to.Own || to.Module == nil || to.Module == from.Module || own == "" || a.isOwn(a.imports.Nodes[e.To]) {
			continue
		}
		if file := load.Relative(a.base, e.Sites[0].File); isOutside(file) || a.isExcluded(file) {
			continue
		}
		if strings.HasPrefix(own, to.Module.Path+"/") {
			patterns = append(patterns, to.Path) // the module's tree holds the own module too
		} else {
			patterns = append(patterns, to.Module.Path+"/...")
		}
	}
	return distinct.Of(patterns)
}
