package convert

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// A coverage is the files that a list applies to, as patterns of files.
type coverage struct {
	files, notFiles []string
	onlyTests       bool
	except          [][]string // selectors of more files to leave out, where a ! is needed to say which
}

// importers returns a rule that has only a list's name and the files that it
// covers. It is not ok if there are none.
func (g *guardConversion) importers(list *guardList) (_ draft.Rule, ok bool) {
	c := g.coverageOf(list)
	rule := draft.Rule{Name: list.name, Tests: draft.WithTests}
	switch {
	case !g.tests || slices.Contains(c.notFiles, g.spellFolder(".")+testFiles):
		rule.Tests = draft.NoTests
		c.files = slices.DeleteFunc(c.files, func(pattern string) bool { return c.onlyTests || isTest(pattern) })
		c.notFiles = slices.DeleteFunc(c.notFiles, isTest)
	case c.onlyTests || !slices.ContainsFunc(c.files, func(pattern string) bool { return !isTest(pattern) }):
		rule.Tests = draft.OnlyTests
		for i, pattern := range c.files {
			if folders, ok := strings.CutSuffix(pattern, "/*_test.go"); ok {
				c.files[i] = folders + "/*.go"
			}
		}
	}
	if len(c.files) == 0 {
		g.omit("List %s, which covers no file.", list.name)
		return rule, false
	}
	if all := g.spellFolder(".") + allFiles; slices.Contains(c.files, all) {
		c.files = []string{all}
	}
	rule.From = append(asPackages(c.files, 1), negated(asPackages(c.notFiles, 1))...)
	for _, files := range c.except {
		rule.Except = append(rule.Except, draft.Exception{From: files, To: anyImport})
		rule.Optional = true // the exception need not match today
	}
	return rule, true
}

func (g *guardConversion) coverageOf(list *guardList) coverage {
	what := "List " + list.name
	for _, set := range slices.Concat(list.files, list.notFiles) {
		if globs, ok := set.globs(); ok && len(globs) == 0 {
			g.omit("%s: %s, which matches no file; depguard holds a glob against the whole absolute path.", what, set.text)
		}
	}
	c := coverage{files: g.filePatterns(list.files, what), notFiles: g.filePatterns(list.notFiles, what)}
	if len(list.files) == 0 {
		c.files = []string{g.spellFolder(".") + allFiles}
	}
	for _, e := range g.exclusions {
		these := g.filePatterns(e.paths, "An exclusion")
		kept := g.filePatterns(e.butNot, "An exclusion")
		switch {
		case len(e.paths) > 0 && (len(these) == 0 || len(kept) == 0):
			c.notFiles = append(c.notFiles, these...)
		case len(kept) == 0:
			return coverage{}
		case len(these) == 0 && slices.Equal(kept, []string{g.spellFolder(".") + testFiles}):
			c.onlyTests = true
		default:
			c.except = append(c.except, append(asPackages(these, 1), negated(asPackages(kept, 1))...))
		}
	}
	return c
}

// addExclusions excludes what golangci-lint leaves out for every linter.
func (g *guardConversion) addExclusions() {
	g.Exclude = asPackages(g.filePatterns(g.skipped, "An exclusion"), maxSpellings)
	if g.skipsGenerated {
		g.Exclude = append(g.Exclude, selector.Generated)
	}
}

// noteComments names the files in which a comment silences depguard, but not unknot.
func (g *guardConversion) noteComments() {
	nolint := regexp.MustCompile(`// ?nolint:[\w, -]*\bdepguard\b[\w, -]*`)
	var files []string
	for _, f := range g.packages {
		for _, file := range f.files {
			// The check that follows the conversion reports a file that cannot be read.
			text, _ := g.project.Files().ReadFile(filepath.Join(g.base, file))
			if slices.ContainsFunc(nolint.FindAll(text, -1), func(comment []byte) bool { return !bytes.Contains(comment, []byte("unknot")) }) {
				files = append(files, g.fromConfig(file))
			}
		}
	}
	if len(files) > 0 {
		g.omit("The //nolint:depguard comments in %s: add unknot to them, as in //nolint:depguard,unknot.", draft.EnumerateFirst(files, 2))
	}
}
