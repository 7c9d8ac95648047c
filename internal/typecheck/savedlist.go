package typecheck

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

const listMode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps |
	packages.NeedModule | packages.NeedForTest

const listingStep = "listing dependencies, and downloading any that are missing"

// list returns the packages that patterns match, with their dependencies.
//
// In a repeated run nearly all the time would go to the go command, so its
// answer is cached. The key holds the settings and the module files. Which
// folders matter is known only from the answer, so the entry holds their
// fingerprint, and is good for as long as they still have it.
func (l *listing) list(ctx context.Context, tests bool, patterns []string) ([]*packages.Package, error) {
	started := time.Now()
	key, keyed := l.listKey(tests, patterns)
	if saved, ok := fetch[savedList](l.store, key); ok && keyed {
		roots := saved.restore()
		if now, _ := l.fingerprint(roots, tests); now == saved.Fingerprint {
			return roots, nil
		}
	}
	l.progress(listingStep)
	roots, err := l.project.List(ctx, l.dir, listMode, tests, patterns...)
	if err != nil || !keyed {
		return roots, err
	}
	fingerprint, read := l.fingerprint(roots, tests)
	saved, ok := saveList(roots, fingerprint)
	// What changed while the go command ran may be missing from its answer.
	if ok && !changedSince(started, append(read, l.project.ModuleFiles()...)) {
		keep(l.store, key, saved)
	}
	return roots, nil
}

// listKey returns the key of a listing, unless it must not be cached.
func (l *listing) listKey(tests bool, patterns []string) (cache.Key, bool) {
	files := l.project.ModuleFiles()
	if l.store == nil || len(files) == 0 {
		return cache.Key{}, false
	}
	d := newDigest("list", l.dir, fmt.Sprint(tests, l.project.Env(), l.project.BuildFlags())).addKeys(l.settingsKey()).add(patterns...)
	for _, setting := range slices.Sorted(slices.Values(os.Environ())) {
		if strings.HasPrefix(setting, "GO") || strings.HasPrefix(setting, "CGO_") {
			d.add(setting)
		}
	}
	configDir, _ := os.UserConfigDir()
	goEnvFile := cmp.Or(os.Getenv("GOENV"), filepath.Join(configDir, "go", "env"))
	for _, name := range append(files, goEnvFile) {
		data, err := l.project.Files().ReadFile(name)
		d.add(name, string(data), fmt.Sprint(err))
	}
	// A wildcard may match packages that the last listing did not have.
	for _, pkg := range l.project.Packages() {
		if pkg.Own {
			d.add(pkg.Dir)
		}
	}
	// An edit may lie where a fingerprint does not look, as in the Go tree. This
	// also keeps the listing of a revision apart from that of the working tree.
	for _, name := range slices.Sorted(maps.Keys(l.project.Files().Edits())) {
		d.addHeader(l.project.Files(), name)
	}
	return d.key(), true
}

// fingerprint digests what the go command reads from the folders of packages
// and their dependencies. It also returns the folders and files that it read.
func (l *listing) fingerprint(roots []*packages.Package, tests bool) (cache.Key, []string) {
	folders := make(map[string]*packages.Package)
	for p := range packages.Postorder(roots) {
		folders[p.Dir] = p
	}
	keys := make([]cache.Key, len(folders))
	read := make([][]string, len(folders))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, dir := range slices.Sorted(maps.Keys(folders)) {
		workers.Go(func() error {
			d := newDigest(dir)
			read[i] = l.addFolder(d, folders[dir], tests)
			keys[i] = d.key()
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	return newDigest().addKeys(keys...).key(), slices.Concat(read...)
}

// addFolder adds what the go command reads from p's folder, and returns the
// names of what it read.
func (l *listing) addFolder(d *digest, p *packages.Package, tests bool) []string {
	files := l.project.Files()
	if inModuleCache(p) {
		d.add(strconv.FormatBool(files.IsDir(p.Dir)))
		return nil
	}
	read := []string{p.Dir}
	if l.isInstalled(p) {
		for _, name := range append(read, p.GoFiles...) {
			d.add(l.stamp(p, name))
		}
		return read
	}
	entries, err := files.ReadDir(p.Dir)
	d.add(fmt.Sprint(err))
	for _, entry := range entries {
		name := filepath.Join(p.Dir, entry.Name())
		switch {
		case entry.Name() == "go.mod":
			d.add(name)
		case strings.HasSuffix(name, ".go") && (tests || !strings.HasSuffix(name, "_test.go")):
			read = append(read, name)
			d.addHeader(files, name)
		}
	}
	return read
}

// addHeader adds the part of a Go file that the go command looks at.
func (d *digest) addHeader(files *source.Snapshot, name string) {
	h, err := load.ReadHeader(files, name)
	d.add(name, h.Package, fmt.Sprint(h.Constraint, err))
	for _, spec := range h.Imports {
		d.add(spec.Path)
	}
}

// changedSince reports whether one of the files may have been written after a
// time, allowing for the coarse clocks of file systems. It looks below any
// edits, since the go command reads the disk.
func changedSince(t time.Time, names []string) bool {
	disk := source.Disk()
	return slices.ContainsFunc(names, func(name string) bool {
		info, err := disk.Stat(name)
		if err != nil {
			return false // its folder has changed, if it ever was there
		}
		tick := 50 * time.Millisecond
		if info.ModTime().Nanosecond() == 0 {
			tick = 2 * time.Second
		}
		return info.ModTime().Add(tick).After(t)
	})
}

// A savedList is the go command's answer in a form that package gob can encode.
type savedList struct {
	Packages    []savedPackage // dependencies first
	Roots       []int
	Fingerprint cache.Key
}

type savedPackage struct {
	ID, Name, PkgPath, Dir, ForTest string
	GoFiles                         []string
	Module                          *packages.Module
	ImportPaths                     []string
	Imports                         []int
}

// saveList fails if a package has an error, which may pass with no change
// that a fingerprint would show, as when a download is retried.
func saveList(roots []*packages.Package, fingerprint cache.Key) (savedList, bool) {
	saved := savedList{Fingerprint: fingerprint}
	index := make(map[*packages.Package]int)
	for p := range packages.Postorder(roots) {
		if len(p.Errors) > 0 {
			return savedList{}, false
		}
		s := savedPackage{
			ID: p.ID, Name: p.Name, PkgPath: p.PkgPath, Dir: p.Dir, ForTest: p.ForTest,
			GoFiles: p.GoFiles, Module: p.Module,
			ImportPaths: slices.Sorted(maps.Keys(p.Imports)),
		}
		for _, path := range s.ImportPaths {
			s.Imports = append(s.Imports, index[p.Imports[path]])
		}
		index[p] = len(saved.Packages)
		saved.Packages = append(saved.Packages, s)
	}
	for _, p := range roots {
		saved.Roots = append(saved.Roots, index[p])
	}
	return saved, true
}

func (saved savedList) restore() (roots []*packages.Package) {
	all := make([]packages.Package, len(saved.Packages))
	for i, s := range saved.Packages {
		all[i] = packages.Package{
			ID: s.ID, Name: s.Name, PkgPath: s.PkgPath, Dir: s.Dir, ForTest: s.ForTest,
			GoFiles: s.GoFiles, Module: s.Module,
			Imports: make(map[string]*packages.Package, len(s.Imports)),
		}
		for j, path := range s.ImportPaths {
			all[i].Imports[path] = &all[s.Imports[j]]
		}
	}
	for _, i := range saved.Roots {
		roots = append(roots, &all[i])
	}
	return roots
}
