package load

import (
	"cmp"
	"errors"
	"go/build"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/internal/source"
)

// A Module is a module that holds packages of the project or its dependencies.
type Module struct {
	ID   string // Path, with the directory added if two modules share a path
	Path string
	Dir  string // empty if not known
	Own  bool   // one of the project's

	// For the project's own modules:
	GoVersion string // of the go line, as in "1.26"
	File      string // its go.mod, or what -modfile names
	Requires  []Require
	toolchain string            // of the toolchain line, as in "go1.27.3"
	minor     int               // of the Go version that builds it; 0 for that of the host
	replaced  map[string]string // module path to local directory
	ignored   []string
}

// A Require is one requirement in go.mod.
type Require struct {
	Path, Version string
	Line          int
}

// ImportPath returns the import path of a directory of the module.
func (m *Module) ImportPath(dir string) string {
	rel := strings.TrimPrefix(filepath.ToSlash(dir[len(m.Dir):]), "/")
	if m.Path == "std" {
		return rel
	}
	return path.Join(m.Path, rel)
}

// SumFile returns the go.sum of one of the project's modules.
func (m *Module) SumFile() string { return strings.TrimSuffix(m.File, ".mod") + ".sum" }

// usesCopy reports whether a build of m takes another module from its folder.
func (m *Module) usesCopy(other *Module) bool {
	return other == m || other != nil && other.Dir != "" && samePath(m.replaced[other.Path], other.Dir)
}

// ignores reports whether an ignore line of go.mod covers a directory.
func (m *Module) ignores(dir string) bool {
	return slices.ContainsFunc(m.ignored, func(pattern string) bool {
		rel := filepath.ToSlash(dir[len(m.Dir):]) + "/"
		pattern, rooted := strings.CutPrefix(pattern, "./")
		pattern = "/" + strings.Trim(pattern, "/") + "/"
		return strings.HasPrefix(rel, pattern) || !rooted && strings.Contains(rel, pattern)
	})
}

// readModule reads the go.mod of the module in dir. It returns neither a
// module nor a problem for a file that names no module, which only serves to
// hide a folder from the go command.
func readModule(files *source.Snapshot, dir, file string) (*Module, *Problem) {
	data, err := files.ReadFile(file)
	if err != nil {
		return nil, problemOf(file, err)
	}
	f, err := modfile.Parse(file, data, anyVersion)
	if err != nil {
		// A newer Go may have directives that this parser lacks.
		lax, laxErr := modfile.ParseLax(file, data, anyVersion)
		if laxErr != nil || lax.Go == nil || minorVersion("go"+lax.Go.Version) <= len(build.Default.ReleaseTags) {
			return nil, problemOf(file, err)
		}
		f = lax
	}
	if f.Module == nil {
		return nil, nil
	}
	m := &Module{ID: f.Module.Mod.Path, Path: f.Module.Mod.Path, Dir: dir, Own: true, File: file}
	if f.Go != nil {
		m.GoVersion = f.Go.Version
	}
	if f.Toolchain != nil && f.Toolchain.Name != "default" {
		m.toolchain = f.Toolchain.Name
	}
	required := map[string]string{}
	for _, r := range f.Require {
		m.Requires = append(m.Requires, Require{r.Mod.Path, r.Mod.Version, r.Syntax.Start.Line})
		required[r.Mod.Path] = r.Mod.Version
	}
	for _, ignore := range f.Ignore {
		m.ignored = append(m.ignored, ignore.Path)
	}
	m.replaced = localReplacements(dir, slices.DeleteFunc(f.Replace, func(r *modfile.Replace) bool {
		return r.Old.Version != "" && r.Old.Version != required[r.Old.Path]
	}))
	return m, nil
}

// anyVersion lets a branch name or a hash stand for a version, as the go
// command does. Which version it means does not matter here.
func anyVersion(modulePath, v string) (string, error) {
	if canonical := module.CanonicalVersion(v); canonical != "" {
		return canonical, nil
	}
	_, major, _ := module.SplitPathVersion(modulePath)
	return cmp.Or(module.PathMajorPrefix(major), "v0") + ".0.0", nil
}

// localReplacements maps module paths to the directories that replace them.
func localReplacements(dir string, replaces []*modfile.Replace) map[string]string {
	local := map[string]string{}
	for _, r := range replaces {
		if r.New.Version == "" {
			local[r.Old.Path] = Absolute(dir, r.New.Path)
		}
	}
	return local
}

// readWorkspace returns the modules that a go.work uses, and its replacements.
func readWorkspace(files *source.Snapshot, file string) ([]*Module, map[string]string, *Problem) {
	data, err := files.ReadFile(file)
	if err != nil {
		return nil, nil, problemOf(file, err)
	}
	work, err := modfile.ParseWork(file, data, nil)
	if err != nil {
		return nil, nil, problemOf(file, err)
	}
	var modules []*Module
	for _, use := range work.Use {
		dir := Absolute(filepath.Dir(file), use.Path)
		gomod := filepath.Join(dir, "go.mod")
		if !files.IsFile(gomod) {
			return nil, nil, &Problem{File: file, Line: use.Syntax.Start.Line, Cause: use.Path + " has no go.mod"}
		}
		m, problem := readMainModule(files, dir, gomod)
		if problem != nil {
			return nil, nil, problem
		}
		if !slices.ContainsFunc(modules, func(other *Module) bool { return samePath(other.Dir, dir) }) {
			modules = append(modules, m)
		}
	}
	return modules, localReplacements(filepath.Dir(file), work.Replace), nil
}

// readMainModule is like readModule, for a go.mod that must name a module.
func readMainModule(files *source.Snapshot, dir, file string) (*Module, *Problem) {
	m, problem := readModule(files, dir, file)
	if m == nil && problem == nil {
		problem = &Problem{File: file, Cause: "no module line"}
	}
	return m, problem
}

// problemOf finds the line and the cause in an error about a file.
func problemOf(file string, err error) *Problem {
	if list, ok := errors.AsType[modfile.ErrorList](err); ok && len(list) > 0 {
		return &Problem{File: file, Line: list[0].Pos.Line, Cause: list[0].Err.Error()}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Problem{File: file, Cause: err.Error()}
}

// WorkFile returns the go.work in use, if any.
func (p *Project) WorkFile() string {
	if !p.workspace {
		return ""
	}
	return workFile(p.Files(), p.opts.Dir)
}

// Replacements maps module paths to the folders that stand for them in a build of
// some modules: those of a workspace, or else one.
func (p *Project) Replacements(main []*Module) map[string]string {
	folders := map[string]string{}
	for _, m := range main {
		maps.Copy(folders, m.replaced)
	}
	maps.Copy(folders, p.replaced)
	return folders
}

// ModuleOf returns the innermost module that is known to hold a folder, or nil.
func (p *Project) ModuleOf(dir string) *Module {
	var found *Module
	for _, m := range p.modules {
		if Within(m.Dir, dir) && (found == nil || len(m.Dir) > len(found.Dir)) {
			found = m
		}
	}
	return found
}

// ModuleFiles returns, sorted, the files that decide which dependencies the
// project has, whether they exist or not. It is nil without modules.
func (p *Project) ModuleFiles() []string {
	if !p.usesModules() {
		return nil
	}
	var files []string
	add := func(dir string, replaced map[string]string, own ...string) {
		files = append(append(files, own...), vendorList(dir))
		for _, replacement := range replaced {
			files = append(files, filepath.Join(replacement, "go.mod"))
		}
	}
	if work := p.WorkFile(); work != "" {
		add(filepath.Dir(work), p.replaced, work, work+".sum")
	}
	for _, m := range p.Modules() {
		add(m.Dir, m.replaced, m.File, m.SumFile())
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// BuiltTogether returns the sets of modules, by name, whose copies on disk
// can be in one build: one set for each main module, keyed by its name. It
// returns nil if all can, as in a workspace. Outside one, a module that
// requires another and does not replace it gets a published version instead.
func (p *Project) BuiltTogether() map[string]map[string]bool {
	own := p.Modules()
	if p.workspace || len(own) < 2 {
		return nil
	}
	published := map[string]bool{}
	for _, m := range own {
		for _, r := range m.Requires {
			published[r.Path] = published[r.Path] || m.replaced[r.Path] == ""
		}
	}
	sets := map[string]map[string]bool{}
	for _, main := range own {
		sets[main.ID] = map[string]bool{}
		for _, m := range p.modules {
			sets[main.ID][m.ID] = !m.Own || !published[m.Path] || main.usesCopy(m)
		}
	}
	return sets
}
