package affected

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
)

// A changedFile is a changed file under one of its names.
type changedFile struct {
	name    string
	changed string // the name in the change
}

// respelled returns, sorted, the names as the project has them, where a symbolic link
// above its root gives it two paths.
func respelled(root string, names []string) []string {
	realRoot := resolve(root)
	names = slices.Clone(names)
	for i, name := range names {
		if load.Within(root, name) {
			continue
		}
		if dir := resolveFolder(filepath.Dir(name)); load.Within(realRoot, dir) {
			names[i] = filepath.Join(root, dir[len(realRoot):], filepath.Base(name))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// withLinks returns the files under their own names, and under those that they have
// through a symbolic link: one in a package's folder or testdata, or to that folder.
func withLinks(p *load.Project, names []string) []changedFile {
	files := make([]changedFile, len(names))
	for i, name := range names {
		files[i] = changedFile{name, name}
	}
	links := linksOf(p)
	if len(links) == 0 {
		return files
	}
	resolved := make([]string, len(names))
	for i, name := range names {
		resolved[i] = resolve(name)
	}
	for _, link := range links {
		target := resolve(link)
		for i, name := range resolved {
			if load.Within(target, name) {
				files = append(files, changedFile{filepath.Join(link, name[len(target):]), names[i]})
			}
		}
	}
	return files
}

func linksOf(p *load.Project) (links []string) {
	var search func(dir string, isTestdata bool)
	search = func(dir string, isTestdata bool) {
		entries, _ := p.Files().ReadDir(dir) // a folder that cannot be read shows no link
		for _, e := range entries {
			if e.Type()&fs.ModeSymlink != 0 {
				links = append(links, filepath.Join(dir, e.Name()))
			} else if e.IsDir() && (isTestdata || e.Name() == "testdata") {
				search(filepath.Join(dir, e.Name()), true)
			}
		}
	}
	for _, pkg := range p.Packages() {
		if len(pkg.Files) == 0 || p.IsDownloaded(pkg) {
			continue
		}
		search(pkg.Dir, false)
		// The walk follows no link, so only what it passed over can lie behind one.
		if !pkg.InScope && resolve(pkg.Dir) != pkg.Dir {
			links = append(links, pkg.Dir)
		}
	}
	return links
}

// resolve follows the links in a name, also where what they lead to is deleted.
func resolve(name string) string {
	const maxLinks = 16
	for range maxLinks {
		if resolved, err := filepath.EvalSymlinks(name); err == nil {
			return resolved
		}
		target, err := os.Readlink(name)
		if err != nil {
			break
		}
		name = load.Absolute(filepath.Dir(name), target)
	}
	if name == filepath.Dir(name) {
		return name
	}
	return filepath.Join(resolveFolder(filepath.Dir(name)), filepath.Base(name))
}

// resolveFolder follows the links in as much of a folder's name as exists.
func resolveFolder(dir string) string {
	if resolved, err := filepath.EvalSymlinks(dir); err == nil || dir == filepath.Dir(dir) {
		return resolved
	}
	return filepath.Join(resolveFolder(filepath.Dir(dir)), filepath.Base(dir))
}
