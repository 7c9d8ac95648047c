package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/mod/modfile"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A Tree holds the configs of a project, and reads each when it is first needed.
// It is safe for concurrent use.
//
// A config holds the packages in its folder and below. A package is held by every
// config from its folder up to the top, which is the project's root or a folder
// above it with a config that the project shares with others.
type Tree struct {
	files     *source.Snapshot
	root, top string
	none      *Config // stands in at the root, if no config holds that
	only      *found  // if set, it holds every package, and there is no other

	mu    sync.Mutex
	byDir map[string]found

	excludesFiles atomic.Bool // a config that has been read does
}

// found is the result of [Parse], or zero for a folder without a config.
type found struct {
	config *Config
	err    error
}

// NewTree returns the configs of the project whose root is an absolute folder.
func NewTree(files *source.Snapshot, root string) *Tree {
	t := &Tree{files: files, root: root, top: root, byDir: map[string]found{}}
	t.raiseTop()
	if t.in(t.top) == (found{}) {
		t.none = Empty(root)
	}
	return t
}

// Only returns the tree in which one config, as [Parse] returned it, holds every package.
func Only(root string, c *Config, err error) *Tree {
	t := &Tree{root: root, top: root, only: &found{c, err}}
	t.excludesFiles.Store(c != nil && c.Exclude.NamesFiles())
	return t
}

// raiseTop takes in each config above the root whose own project has this one in
// it. To tell such a config from a stray file, it must be in the same git
// repository, or else beside a go.mod.
func (t *Tree) raiseTop() {
	repository := load.Repository(t.files, t.root)
	isRepository := func(dir string) bool {
		_, err := t.files.Stat(filepath.Join(dir, ".git"))
		return err == nil
	}
	for dir := t.root; !isRepository(dir) && dir != filepath.Dir(dir) && !isPassedOver(filepath.Base(dir)); {
		dir = filepath.Dir(dir)
		if !load.Within(repository, dir) && !t.files.IsFile(filepath.Join(dir, "go.mod")) {
			continue
		}
		if outer := t.in(dir); outer.config != nil && outer.config.excludesProject(t.files, t.root) {
			return
		} else if outer != (found{}) {
			t.top = dir
		}
	}
}

// isPassedOver reports whether "..." matches nothing below a folder of this name.
func isPassedOver(name string) bool {
	return name == "testdata" || name == "vendor" || name[0] == '.' || name[0] == '_'
}

func (c *Config) excludesProject(files *source.Snapshot, root string) bool {
	gomod, _ := files.ReadFile(filepath.Join(root, "go.mod")) // without one, the folder alone decides
	_, tree := c.Excludes(root, modfile.ModulePath(gomod))
	return tree
}

// in returns the config in a folder.
func (t *Tree) in(dir string) found {
	t.mu.Lock()
	f, ok := t.byDir[dir]
	t.mu.Unlock()
	if ok {
		return f
	}
	file, err := findIn(t.files, dir)
	f.err = err
	if file != "" {
		f.config, f.err = readFound(t.files, file)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if first, ok := t.byDir[dir]; ok {
		return first
	}
	t.byDir[dir] = f
	if f.config != nil && f.config.Exclude.NamesFiles() {
		t.excludesFiles.Store(true)
	}
	return f
}

// readFound is [Read] for a file that nobody has named. A pipe there would never end.
func readFound(files *source.Snapshot, file string) (*Config, error) {
	if info, err := files.Stat(file); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, Mistakes{{Position: callgraph.Position{File: file}, Cause: "not a regular file"}}
	}
	return Read(files, file)
}

// Of returns the configs that hold the package in an absolute folder, outermost
// first. Without an error there is at least one. With one, there are those of which
// [Parse] could make some sense.
//
// A config is not read if it is in testdata or vendor, or in a folder that an outer
// one excludes. A package outside the top is held as the root is.
func (t *Tree) Of(dir, importPath string) (configs []*Config, err error) {
	add := func(f found) {
		if f.config != nil {
			configs = append(configs, f.config)
		}
		err = Join(err, f.err)
	}
	if t.only != nil {
		add(*t.only)
		return configs, err
	}
	add(found{config: t.none})
	last := dir
	if !load.Within(t.top, dir) {
		last = t.root
	}
	excludesTree := func(c *Config) bool {
		_, tree := c.Excludes(dir, importPath)
		return tree
	}
	for folder := range foldersDown(t.top, last) {
		name := filepath.Base(folder)
		if folder != t.top && (name == "testdata" || name == "vendor" && folder != last) {
			break
		}
		if f := t.in(folder); f != (found{}) {
			add(f)
			if f.config != nil && excludesTree(f.config) {
				break
			}
		}
	}
	return configs, err
}

// foldersDown yields the folders from top down to dir, which is in it.
func foldersDown(top, dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for end := len(top); yield(dir[:end]) && end < len(dir); {
			if next := strings.IndexRune(dir[end+1:], filepath.Separator); next >= 0 {
				end += 1 + next
			} else {
				end = len(dir)
			}
		}
	}
}

// Join returns the mistakes of two errors together, or else the one that is no [Mistakes].
func Join(a, b error) error {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	first, ok := errors.AsType[Mistakes](a)
	if !ok {
		return a
	}
	second, ok := errors.AsType[Mistakes](b)
	if !ok {
		return b
	}
	return slices.Concat(first, second).Err()
}

// Known returns the configs that have been read so far, outermost first.
func (t *Tree) Known() []*Config {
	configs, _ := t.Of(t.top, "")
	t.mu.Lock()
	defer t.mu.Unlock()
	for dir, f := range t.byDir {
		if f.config != nil && dir != t.top && load.Within(t.top, dir) {
			configs = append(configs, f.config)
		}
	}
	slices.SortStableFunc(configs, func(a, b *Config) int { return strings.Compare(a.Dir, b.Dir) })
	return configs
}

// Holds reports whether a config of the tree holds the package in an absolute folder.
func (t *Tree) Holds(c *Config, dir string) bool {
	return t.only != nil || load.Within(c.Dir, dir) || !load.Within(t.top, dir) && load.Within(c.Dir, t.root)
}

// RootOf returns the root of the project that a config is about: the one that a
// run in the config's folder has. So its verdicts do not depend on where a run starts.
func (t *Tree) RootOf(c *Config) string {
	if t.only != nil || c.Dir == t.root {
		return t.root
	}
	return load.Root(t.files, c.Dir)
}

// IsBelow reports whether c is in a folder below that of outer, which may be nil.
// What c excludes is then still for outer to judge.
func (c *Config) IsBelow(outer *Config) bool {
	return outer != nil && c.Dir != outer.Dir && load.Within(outer.Dir, c.Dir)
}

// Excludes returns [load.Options.Exclude] for the rules of a config: a package is
// left out if a config that holds it says so, other than one below judge. With a
// nil judge every config counts.
func (t *Tree) Excludes(judge *Config) func(dir, importPath string) (pkg, tree bool) {
	return func(dir, importPath string) (pkg, tree bool) {
		configs, _ := t.Of(dir, importPath) // a check reports the mistakes
		for _, c := range configs {
			if c.Exclude != nil && !c.IsBelow(judge) {
				one, all := c.Excludes(dir, importPath)
				pkg = pkg || one
				tree = tree || all
			}
		}
		return pkg, tree
	}
}

// MayExcludeFiles is false if no config that has been read excludes single files.
func (t *Tree) MayExcludeFiles() bool { return t.excludesFiles.Load() }

// ExcludesFile is like [Tree.Excludes], for a file of the package of n.
func (t *Tree) ExcludesFile(judge *Config, n callgraph.Node, f selector.File) bool {
	configs, _ := t.Of(n.Dir, n.Package)
	return slices.ContainsFunc(configs, func(c *Config) bool { return !c.IsBelow(judge) && c.ExcludesFile(n, f) })
}

// ReadNamed reads the config that a user has named, relative to the absolute
// folder dir. Its results are those of [Parse].
func ReadNamed(files *source.Snapshot, dir, file string) (*Config, error) {
	path := file
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	c, err := Read(files, filepath.Join(respell(filepath.Dir(path), dir), filepath.Base(path)))
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the config %s does not exist", filepath.ToSlash(file))
	}
	return c, err
}

// respell returns the folder target as it is reached from dir. Packages are
// named that way, and a symbolic link can give one folder two paths.
func respell(target, dir string) string {
	resolved, err := filepath.EvalSymlinks(target)
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		base, _ := filepath.EvalSymlinks(dir)
		if rel, err := filepath.Rel(base, resolved); err == nil && filepath.IsLocal(rel) {
			return filepath.Join(dir, rel)
		}
	}
	return target
}
