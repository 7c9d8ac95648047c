package starter

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/draft"
)

// fewGroups is how many groups a reader takes in at a glance. Up to that many,
// folders are opened that need not be.
const fewGroups = 16

// containers are the folders that by custom only hold a project's parts.
var containers = []string{"..", "internal", "pkg", "src", "lib", "libs", "apps", "modules", "packages"}

// A folder is a directory that has packages in or below it.
type folder struct {
	path       string // from the config, with slashes
	hasPackage bool
	packages   int // in and below it
	libraries  int // of those, the ones that can be imported
	children   map[string]*folder

	// open says that its children are parts of their own, and so is its package.
	open bool
}

func (f *folder) add(rel string, isLibrary bool) {
	f.packages++
	if isLibrary {
		f.libraries++
	}
	if rel == "." || rel == "" {
		f.hasPackage = true
		return
	}
	name, rest, _ := strings.Cut(rel, "/")
	if f.children == nil {
		f.children = map[string]*folder{}
	}
	if f.children[name] == nil {
		f.children[name] = &folder{path: path.Join(f.path, name), open: f.open && slices.Contains(containers, name)}
	}
	f.children[name].add(rest, isLibrary)
}

// parts returns the folders that become groups, in order of their paths.
func (f *folder) parts() []*folder {
	var parts []*folder
	if !f.open || f.hasPackage {
		parts = append(parts, f)
	}
	if f.open {
		for _, name := range slices.Sorted(maps.Keys(f.children)) {
			parts = append(parts, f.children[name].parts()...)
		}
	}
	return parts
}

// partOf returns the part that holds the package at rel.
func (f *folder) partOf(rel string) *folder {
	if !f.open || rel == "." || rel == "" {
		return f
	}
	name, rest, _ := strings.Cut(rel, "/")
	return f.children[name].partOf(rest)
}

// setOpen opens or closes a folder, with the containers and only children below it.
func (f *folder) setOpen(open bool) {
	f.open = open
	for name, child := range f.children {
		if slices.Contains(containers, name) || len(f.children) == 1 && !f.hasPackage {
			child.setOpen(open)
		}
	}
}

// isCollection reports whether a folder is named as one that holds parts of one
// kind, such as services or adapters.
func (f *folder) isCollection() bool {
	name := path.Base(f.path)
	return !f.hasPackage && (strings.HasSuffix(name, "s") || slices.Contains([]string{"feature", "service", "adapter"}, name))
}

// refine opens folders while there are few groups, the largest first: one that
// holds most of the project, and collections. It does not open a small folder
// that is tangled with another, as that would only hide the tangle.
func (f *folder) refine(isTangled func(*folder) bool) {
	tried := map[*folder]bool{}
	for {
		parts := f.parts()
		candidates := slices.DeleteFunc(slices.Clone(parts), func(p *folder) bool {
			return tried[p] || p.open || p.packages < 2 || p.libraries == 0 && len(parts) > 1
		})
		if len(candidates) == 0 {
			return
		}
		largest := slices.MaxFunc(candidates, func(a, b *folder) int { return cmp.Compare(a.packages, b.packages) })
		tried[largest] = true
		holdsMost := 3*largest.packages > 2*f.packages && len(parts) < fewGroups
		if !holdsMost && !largest.isCollection() || largest.packages <= fewGroups && isTangled(largest) {
			continue
		}
		largest.setOpen(true)
		if !holdsMost && len(f.parts()) > fewGroups {
			largest.setOpen(false)
		}
	}
}

func (f *folder) pattern() string {
	if f.open && len(f.children) > 0 || f.path == "." || path.Base(f.path) == ".." {
		return draft.Folder(f.path)
	}
	return draft.Tree(f.path)
}

// nameParts names each part by the shortest end of its path that no other has.
func nameParts(parts []*folder) map[*folder]string {
	ends := func(f *folder) []string {
		if f.path == "." {
			return []string{"root"}
		}
		elements := strings.Split(f.path, "/")
		var ends []string
		for i := range slices.Backward(elements) {
			ends = append(ends, strings.Join(elements[i:], "/"))
		}
		return ends
	}
	uses := map[string]int{"std": 1, "external": 1, "project": 1}
	for _, f := range parts {
		for _, end := range ends(f) {
			uses[end]++
		}
	}
	names := map[*folder]string{}
	taken := draft.Names{}
	for _, f := range parts {
		all := ends(f)
		i := slices.IndexFunc(all, func(end string) bool { return uses[end] == 1 && !isVersion(end) })
		if i < 0 {
			i = len(all) - 1
		}
		names[f] = taken.Claim(all[i])
	}
	return names
}

// isVersion reports whether a folder's name is one like v2, which says too little.
func isVersion(name string) bool {
	return len(name) > 1 && name[0] == 'v' && '0' <= name[1] && name[1] <= '9' && !strings.Contains(name, "/")
}
