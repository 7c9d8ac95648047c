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

const listingStep = "listing dependencies"

// list returns the packages that patterns match, with their dependencies.
//
// In a repeated run nearly all the time would go to the go command, so its
// answer is cached. The key holds the settings and the module files. The
// entry holds a survey of the folders that it describes, and is good for as
// long as another survey agrees.
func (l *listing) list(ctx context.Context, tests bool, patterns []string) ([]*packages.Package, error) {
	started := time.Now()
	key, keyed := l.listKey(tests, patterns)
	if entry, ok := l.store.Get(key); ok && keyed {
		var saved savedList
		if decode(entry, &saved) == nil {
			if roots := saved.restore(); l.survey(roots, tests).key() == saved.Survey {
				return roots, nil
			}
		}
	}
	l.progress(listingStep)
	roots, err := l.askGo(ctx, tests, patterns)
	if err != nil || !keyed {
		return roots, err
	}
	saved, ok := saveList(roots)
	// What changed while the go command ran may be missing from its answer.
	if s := l.survey(roots, tests); ok && !changedSince(started, append(s.read, l.project.ModuleFiles()...)) {
		saved.Survey = s.key()
		if entry, err := encode(saved); err == nil {
			l.store.Put(key, entry)
		}
	}
	return roots, nil
}

func (l *listing) askGo(ctx context.Context, tests bool, patterns []string) ([]*packages.Package, error) {
	if l.build.Describe(l.project.Host()) == "" {
		return l.project.List(ctx, l.dir, listMode, tests, patterns...)
	}
	env := append(os.Environ(), "GOOS="+l.build.OS, "GOARCH="+l.build.Arch, "CGO_ENABLED=0")
	if slices.Contains(l.build.Tags, "cgo") {
		env = append(env, "CGO_ENABLED=1")
	}
	tags := slices.DeleteFunc(slices.Clone(l.build.Tags), func(tag string) bool { return tag == "cgo" || strings.Contains(tag, ".") })
	flags := []string{"-tags=" + strings.Join(tags, ",")}
	return packages.Load(&packages.Config{Context: ctx, Dir: l.dir, Mode: listMode, Tests: tests, Env: env, BuildFlags: flags}, patterns...)
}

// listKey returns the key of a listing, unless it must not be cached.
func (l *listing) listKey(tests bool, patterns []string) (cache.Key, bool) {
	files := l.project.ModuleFiles()
	if l.store == nil || len(files) == 0 {
		return cache.Key{}, false
	}
	d := newDigest("list", l.dir, fmt.Sprint(tests, l.project.Env(), l.build)).addKeys(l.executable).add(patterns...)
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
	return d.key(), true
}

// A survey digests what the go command reads from the folders of packages.
type survey struct {
	*digest
	read []string // the folders and files that went into it
}

func (l *listing) survey(roots []*packages.Package, tests bool) survey {
	var list []*packages.Package
	seen := make(map[string]bool)
	for p := range packages.Postorder(roots) {
		if !seen[p.Dir] {
			seen[p.Dir], list = true, append(list, p)
		}
	}
	parts := make([]survey, len(list))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i, p := range list {
		workers.Go(func() error {
			parts[i] = l.surveyFolder(p, tests)
			return nil
		})
	}
	_ = workers.Wait() // they return no error
	all := survey{digest: newDigest()}
	for _, part := range parts {
		all.addKeys(part.key())
		all.read = append(all.read, part.read...)
	}
	return all
}

func (l *listing) surveyFolder(p *packages.Package, tests bool) survey {
	s := survey{digest: newDigest(p.Dir)}
	if inModuleCache(p) {
		_, err := os.Stat(p.Dir)
		s.add(fmt.Sprint(err))
		return s
	}
	s.read = []string{p.Dir}
	if l.isInstalled(p) {
		s.add(statStamp(p.Dir))
		for _, name := range p.GoFiles {
			s.add(statStamp(name))
		}
		return s
	}
	entries, err := l.project.Files().ReadDir(p.Dir)
	s.add(fmt.Sprint(err))
	for _, entry := range entries {
		name := filepath.Join(p.Dir, entry.Name())
		switch {
		case isCHeader(name) || entry.Name() == "go.mod":
			s.add(name)
		case strings.HasSuffix(name, ".go") && (tests || !strings.HasSuffix(name, "_test.go")):
			s.read = append(s.read, name)
			s.add(name).addHeader(l.project.Files(), name)
		}
	}
	return s
}

// addHeader adds the part of a Go file that the go command looks at.
func (d *digest) addHeader(files *source.Snapshot, name string) {
	h, err := load.ReadHeader(files, name)
	d.add(h.Package, fmt.Sprint(h.Constraint, err))
	for _, spec := range h.Imports {
		d.add(spec.Path)
	}
}

// changedSince reports whether one of the files may have been written after a
// time, allowing for the coarse clocks of file systems.
func changedSince(t time.Time, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		info, err := os.Stat(name)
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
	Packages []savedPackage // dependencies first
	Roots    []int
	Survey   cache.Key
}

type savedPackage struct {
	ID, Name, PkgPath, Dir, ForTest string
	GoFiles, OtherFiles             []string
	Module                          *packages.Module
	ImportPaths                     []string
	Imports                         []int
}

// saveList fails if a package has an error, which may pass with no change
// that a survey would see, as when a download is retried.
func saveList(roots []*packages.Package) (saved savedList, ok bool) {
	index := make(map[*packages.Package]int)
	for p := range packages.Postorder(roots) {
		if len(p.Errors) > 0 {
			return savedList{}, false
		}
		s := savedPackage{
			ID: p.ID, Name: p.Name, PkgPath: p.PkgPath, Dir: p.Dir, ForTest: p.ForTest,
			GoFiles: p.GoFiles, OtherFiles: p.OtherFiles, Module: p.Module,
			ImportPaths: slices.Sorted(maps.Keys(p.Imports)),
		}
		for _, path := range s.ImportPaths {
			s.Imports = append(s.Imports, index[p.Imports[path]])
		}
		index[p], saved.Packages = len(saved.Packages), append(saved.Packages, s)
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
			GoFiles: s.GoFiles, OtherFiles: s.OtherFiles, Module: s.Module,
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
