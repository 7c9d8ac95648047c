package convert

import (
	"path"
	"path/filepath"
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

// fromConfig turns a path from the base into one from the new config.
func (c *conversion) fromConfig(rel string) string {
	return load.Relative(c.Dir, filepath.Join(c.base, filepath.FromSlash(rel)))
}

// spellFolder returns the pattern of the package in a folder, given by its path from the base.
func (c *conversion) spellFolder(rel string) string { return draft.Folder(c.fromConfig(rel)) }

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
