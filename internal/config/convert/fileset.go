package convert

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/distinct"
)

// The globs of all files in and below a folder, and of its test files.
const (
	allFiles  = "/**/*.go"
	testFiles = "/**/*_test.go"
)

// A fileSet is a glob or a regular expression of the other tool that picks files.
type fileSet struct {
	text string // as written
	expr *regexp.Regexp

	top      string // if expr is for absolute paths, what stands in for that of the base
	byFolder bool   // expr is for the path of the file's folder
}

// has takes a path from the base.
func (s fileSet) has(file string) bool {
	if s.byFolder {
		file = path.Dir(file)
	}
	return s.expr.MatchString(path.Join(s.top, file))
}

func anyHas(sets []fileSet, file string) bool {
	return slices.ContainsFunc(sets, func(s fileSet) bool { return s.has(file) })
}

// globs returns the set as globs from the base; see [fileGlobs].
func (s fileSet) globs() (globs []string, ok bool) {
	spellings, ok := spellOut(s.expr)
	for _, spelling := range spellings {
		if s.byFolder {
			spelling += "/*.go"
		}
		if strings.Contains(spelling, "..") || strings.Count(spelling, anyText) > 4 {
			return nil, false
		}
		for _, relative := range s.fromBase(spelling) {
			globs = append(globs, fileGlobs(relative)...)
		}
	}
	return distinct.Of(globs), ok && len(globs) <= maxSpellings
}

// fromBase returns the spellings of what a spelling matches below the base, each
// starting with a slash.
func (s fileSet) fromBase(spelling string) []string {
	if s.top == "" {
		return []string{"/" + spelling}
	}
	var relative []string
	rest, isFloating := strings.CutPrefix(spelling, anyText)
	if below, ok := strings.CutPrefix(rest, s.top+"/"); ok {
		relative = append(relative, "/"+below)
	}
	switch {
	case isFloating && (strings.HasPrefix(rest, "/*/") || strings.HasPrefix(rest, "/"+anyText+"/")):
		relative = append(relative, "/**"+rest[len("/*"):]) // the wildcard can stand for the base
	case isFloating && strings.HasPrefix(rest, "/"):
		relative = append(relative, "/**"+rest)
	case isFloating:
		relative = append(relative, "/"+spelling)
	}
	return relative
}

// filePatterns returns the patterns of the files in some sets. Each ends in .go.
// what names the sets for the user.
func (c *conversion) filePatterns(sets []fileSet, what string) []string {
	var all []string
	for _, set := range sets {
		globs, ok := set.globs()
		var patterns []string
		for _, glob := range globs {
			patterns = append(patterns, c.spellFolder(".")+glob)
		}
		if !ok || !c.agree(patterns, set) {
			c.omit("%s: unknot has no pattern like %s, so what matches today is listed.", what, set.text)
			patterns = c.listFiles(set)
		}
		all = append(all, patterns...)
	}
	return distinct.Of(all)
}

// agree reports whether patterns pick the same files of the project as a set.
func (c *conversion) agree(patterns []string, set fileSet) bool {
	s, err := c.selectorOf(patterns)
	return err == nil && !slices.ContainsFunc(c.packages, func(f folder) bool {
		return slices.ContainsFunc(f.files, func(file string) bool {
			return s.MatchFile(f.node, selector.File{Path: file}) != set.has(file)
		})
	})
}

// listFiles returns the files that are in a set today, or their folder if a new
// file in it would be too.
func (c *conversion) listFiles(set fileSet) []string {
	var patterns []string
	for _, f := range c.packages {
		files := slices.DeleteFunc(slices.Clone(f.files), func(file string) bool { return !set.has(file) })
		if len(files) == len(f.files) && set.has(path.Join(f.path, unseen+".go")) {
			patterns = append(patterns, c.spellFolder(f.path)+"/*.go")
			continue
		}
		for _, file := range files {
			patterns = append(patterns, draft.Folder(c.fromConfig(file)))
		}
	}
	return patterns
}

// asPackages replaces each pattern of all the files in some folders by patterns of
// their packages, if that takes no more than limit of them.
func asPackages(patterns []string, limit int) []string {
	var all []string
	for _, pattern := range patterns {
		folders, isWhole := strings.CutSuffix(pattern, "/*.go")
		if packages := packagePatterns(folders); isWhole && len(packages) <= limit {
			all = append(all, packages...)
		} else {
			all = append(all, pattern)
		}
	}
	return distinct.Of(all)
}

// packagePatterns spells a glob of folders. In the middle of a pattern, ... needs
// at least one folder and ** none, so there the glob becomes two.
func packagePatterns(glob string) []string {
	left, right, ok := strings.Cut(glob, "/**/")
	if !ok {
		return []string{strings.ReplaceAll(glob, "**", "...")}
	}
	return append(packagePatterns(left+"/"+right), packagePatterns(left+"/.../"+right)...)
}

func isTest(file string) bool { return strings.HasSuffix(file, "_test.go") }
