package declmove

import (
	"cmp"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// dataOf returns what a test declaration may read from its folder, or "".
// A test runs in its package's folder, so it would not find that after a move.
func (c *Code) dataOf(test *decls.Node) string {
	data, isKnown := c.testData[test]
	if !isKnown {
		entries := c.namesIn(test.Package.Dir)
		data = cmp.Or(c.dataNamedAfter(test), c.dataNamedIn(test, entries))
		if data == "" {
			data = c.dataOfHelpers(test, entries)
		}
		c.testData[test] = data
	}
	return data
}

// dataFolders are where Go and the libraries for golden files look by themselves.
var dataFolders = []string{"testdata", "testdata/fuzz", "fixtures", ".snapshots", "__snapshots__"}

// dataNamedAfter returns a file or folder that bears the name of a test, as a
// corpus for fuzzing and golden files do.
func (c *Code) dataNamedAfter(test *decls.Node) string {
	if !isTestFunc(test) {
		return ""
	}
	for _, folder := range dataFolders {
		for _, entry := range c.namesIn(filepath.Join(test.Package.Dir, folder)) {
			if rest, ok := strings.CutPrefix(entry, test.Name); ok && (rest == "" || strings.ContainsAny(rest[:1], "._-")) {
				return folder + "/" + entry
			}
		}
	}
	return ""
}

// relativePath matches a string that looks like a path from the test's folder.
var relativePath = lazy.Regexp(`^(\.\.?(/|$)|(testdata|fixtures?)\b|[\w./-]+\.(json|ya?ml|txt|golden|xml|csv|pem)$)`)

// dataNamedIn returns a string of a test that looks like a relative path, or
// starts with one of its folder's entries that is no package.
func (c *Code) dataNamedIn(test *decls.Node, entries []string) string {
	for _, part := range test.Parts {
		for syntax := range ast.Preorder(part.Syntax()) {
			literal, ok := syntax.(*ast.BasicLit)
			if !ok || literal.Kind != token.STRING {
				continue
			}
			text, _ := strconv.Unquote(literal.Value) // a bad string names nothing
			first, _, _ := strings.Cut(text, "/")
			isData := slices.Contains(entries, first) && packageIn(c.project, filepath.Join(test.Package.Dir, first)) == nil
			if isData || relativePath().MatchString(text) {
				return literal.Value
			}
		}
	}
	return ""
}

// dataOfHelpers returns a data folder of a test that the code it calls may open
// for it, as analysistest.TestData does.
func (c *Code) dataOfHelpers(test *decls.Node, entries []string) string {
	for _, folder := range dataFolders {
		if !slices.Contains(entries, folder) {
			continue
		}
		namesFolder := func(path string) bool { return c.mentions(path, `"`+folder) || c.mentions(path, `"./`+folder) }
		seen := map[*load.Package]bool{}
		for _, ref := range test.Refs() {
			used := ref.Symbol.Package
			if !seen[used] && !used.Standard && slices.ContainsFunc(c.sourceFilesOf(used, test.Package), namesFolder) {
				return folder
			}
			seen[used] = true
		}
	}
	return ""
}

// sourceFilesOf returns the files of a package, without its tests, as a user of it gets them.
func (c *Code) sourceFilesOf(pkg, user *load.Package) []string {
	if !pkg.Own {
		return c.checker.FilesOf(c.project, user, pkg)
	}
	var paths []string
	for _, file := range pkg.Files {
		if file.Kind == load.Source {
			paths = append(paths, file.Path)
		}
	}
	return paths
}
