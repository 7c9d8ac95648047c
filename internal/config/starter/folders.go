package starter

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/load"
)

// A folder is a directory that has packages in or below it.
type folder struct {
	path      string // from the config, with slashes
	parent    *folder
	children  map[string]*folder
	pkg       *load.Package // nil if it has none of its own
	packages  int           // in and below it
	libraries int           // of those, the ones that can be imported

	part   *part // what its packages belong to, if not the part of the folder above
	isOpen bool  // each child has a part, and its own part holds only its package
}

// A part is a set of packages that becomes a group.
type part struct {
	*folder         // for a family, the parent of its members
	family  *family // nil if it is none
	name    string
}

func (f *folder) base() string { return path.Base(f.path) }

// add enters a package, given by its path from f, and returns its folder.
func (f *folder) add(rel string, pkg *load.Package) *folder {
	f.packages++
	if isLibrary(pkg) {
		f.libraries++
	}
	if rel == "." || rel == "" {
		f.pkg = pkg
		return f
	}
	name, rest, _ := strings.Cut(rel, "/")
	if f.children[name] == nil {
		f.children[name] = &folder{path: path.Join(f.path, name), parent: f, children: map[string]*folder{}}
	}
	return f.children[name].add(rest, pkg)
}

// isLibrary reports whether a package can be imported.
func isLibrary(pkg *load.Package) bool {
	return pkg.Name != "main" && slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Kind == load.Source })
}

func (f *folder) sortedChildren() []*folder {
	return slices.SortedFunc(maps.Values(f.children), func(a, b *folder) int { return strings.Compare(a.path, b.path) })
}

// childWith returns the child of f that is inner or lies above it, or nil.
func (f *folder) childWith(inner *folder) *folder {
	for inner != nil && inner.parent != f {
		inner = inner.parent
	}
	return inner
}

func (f *folder) holds(inner *folder) bool { return inner == f || f.childWith(inner) != nil }

// owner returns the part that the folder's package belongs to.
func (f *folder) owner() *part {
	for f.part == nil {
		f = f.parent
	}
	return f.part
}

// setOpen opens a folder, or closes it again.
func (f *folder) setOpen(isOpen bool) {
	f.isOpen = isOpen
	for _, child := range f.children {
		child.part = nil
		if isOpen {
			child.part = &part{folder: child}
		}
	}
}

func (p *part) pattern() string {
	switch {
	case p.family != nil:
		return draft.Folder(p.path) + "/*/..."
	case p.isOpen || p.base() == "..":
		return draft.Folder(p.path)
	}
	return draft.Tree(p.path)
}

// possibleNames returns the ends of a part's path, shortest first.
func (p *part) possibleNames() []string {
	whole := p.path
	if p.family != nil && p.isMixed() {
		whole = path.Join(whole, "features")
	}
	if whole == "." {
		return []string{"root"}
	}
	elements := strings.Split(whole, "/")
	var ends []string
	for i := range slices.Backward(elements) {
		ends = append(ends, strings.Join(elements[i:], "/"))
	}
	return ends
}

// isMixed reports whether a folder's name does not stand for the folders in it.
func (f *folder) isMixed() bool { return f.parent == nil || f.pkg != nil || isContainer(f.base()) }

// nameParts names each part by the shortest end of its path that no other has.
func nameParts(parts []*part) {
	uses := map[string]int{"std": 1, "external": 1, "project": 1}
	for _, p := range parts {
		for _, end := range p.possibleNames() {
			uses[end]++
		}
	}
	taken := draft.Names{}
	for _, p := range parts {
		ends := p.possibleNames()
		i := slices.IndexFunc(ends, func(end string) bool { return uses[end] == 1 && !isVersion(end) })
		if i < 0 {
			i = len(ends) - 1
		}
		p.name = taken.Claim(ends[i])
	}
}

// isVersion reports whether a folder's name is one like v2, which says too little.
func isVersion(name string) bool {
	return len(name) > 1 && name[0] == 'v' && '0' <= name[1] && name[1] <= '9' && !strings.Contains(name, "/")
}
