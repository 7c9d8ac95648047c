package convert

import (
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
)

// unseen is a name that no pattern singles out. What a pattern says of a file
// or folder of this name, it says of one that is yet to be written.
const unseen = "zq7"

// A folder is a package of the project, with slash-separated paths from the base.
type folder struct {
	node  callgraph.Node
	path  string
	files []string
}

// folders returns the packages in and below the base.
func (c *conversion) folders() []folder {
	var folders []folder
	for i, pkg := range c.project.Packages() {
		if !pkg.Own || len(pkg.Files) == 0 {
			continue
		}
		f := folder{node: c.imports.Nodes[i], path: load.Relative(c.base, pkg.Dir)}
		for _, file := range pkg.Files {
			f.files = append(f.files, load.Relative(c.base, file.Path))
		}
		if !isOutside(f.path) {
			folders = append(folders, f)
		}
	}
	slices.SortFunc(folders, func(a, b folder) int { return strings.Compare(a.path, b.path) })
	return folders
}

func isTest(file string) bool { return strings.HasSuffix(file, "_test.go") }

// fromConfig turns a path from the base into one from the new config.
func (c *conversion) fromConfig(rel string) string {
	return load.Relative(c.Dir, filepath.Join(c.base, filepath.FromSlash(rel)))
}

// describe returns a selector of the folders that match accepts. It names a
// whole tree where match would accept a new folder in it too.
func (c *conversion) describe(folders []folder, match func(dir string) bool) []string {
	var plain, holes []string
	isTree, hasMatch := map[string]bool{}, map[string]bool{}
	takesNew := func(dir string) bool { return match(path.Join(dir, unseen, unseen)) }
	spell := func(f folder, isWhole func(dir string) bool) (pattern, tree string) {
		above := lineage(f.path)
		if i := slices.IndexFunc(above, isWhole); i >= 0 {
			return draft.Tree(c.fromConfig(above[i])), above[i]
		}
		return draft.Folder(c.fromConfig(f.path)), ""
	}
	for _, f := range folders {
		if match(f.path) {
			pattern, tree := spell(f, takesNew)
			plain = append(plain, pattern)
			isTree[tree] = true
			for _, dir := range lineage(f.path) {
				hasMatch[dir] = true
			}
		}
	}
	for _, f := range folders {
		if !match(f.path) && slices.ContainsFunc(lineage(f.path), func(dir string) bool { return isTree[dir] }) {
			pattern, _ := spell(f, func(dir string) bool { return !hasMatch[dir] && !takesNew(dir) })
			holes = append(holes, pattern)
		}
	}
	return distinct(append(plain, negated(holes)...))
}

// lineage returns the folders from "." down to dir.
func lineage(dir string) []string {
	if dir == "." {
		return []string{dir}
	}
	return append(lineage(path.Dir(dir)), dir)
}

// selectorOf reads patterns that name no group.
func (c *conversion) selectorOf(patterns []string) (selector.Selector, error) {
	scope := selector.NewScope(c.Dir)
	var s selector.Selector
	for _, pattern := range patterns {
		term, err := scope.Parse(pattern, callgraph.Position{})
		if err != nil {
			return nil, err
		}
		s = append(s, term)
	}
	return s, nil
}

var globToken = regexp.MustCompile(`(?s)\*\*|\\.|\[[^\]]+\]|.`)

// globExpr returns the regular expression of a glob in which * and ? stay
// within one element and ** does not. With braces, {a,b} is a or b.
func globExpr(glob string, braces bool) string {
	depth := 0
	return globToken.ReplaceAllStringFunc(glob, func(token string) string {
		switch {
		case token == "**":
			return ".*"
		case token == "*":
			return "[^/]*"
		case token == "?":
			return "[^/]"
		case len(token) > 1 && token[0] == '[':
			return strings.Replace(token, "[!", "[^", 1)
		case braces && token == "{":
			depth++
			return "(?:"
		case depth > 0 && token == ",":
			return "|"
		case depth > 0 && token == "}":
			depth--
			return ")"
		}
		return regexp.QuoteMeta(strings.TrimPrefix(token, `\`))
	})
}
