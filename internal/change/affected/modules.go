package affected

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// mainModules are the modules that one go command builds: a workspace's, or else one.
type mainModules struct {
	modules []*load.Module  // none in GOPATH mode
	work    string          // the go.work, if any
	onDisk  map[string]bool // by ID: the modules that it takes from their folders; nil for all
}

func mainsOf(p *load.Project) []mainModules {
	modules := p.Modules()
	if p.WorkFile() != "" || len(modules) <= 1 {
		return []mainModules{{modules: modules, work: p.WorkFile()}}
	}
	together := p.BuiltTogether()
	var mains []mainModules
	for _, m := range modules {
		main := mainModules{modules: []*load.Module{m}, onDisk: together[m.ID]}
		if slices.ContainsFunc(p.Packages(), func(pkg *load.Package) bool { return pkg.InScope && main.has(pkg) }) {
			mains = append(mains, main)
		}
	}
	return mains
}

// has reports whether a package is for these modules to build and test.
func (main mainModules) has(pkg *load.Package) bool {
	return main.onDisk == nil || pkg.Module != nil && pkg.Module.ID == main.modules[0].ID
}

// usesPublished reports whether a package of the project is not what the build
// gets, because go.mod requires a published version of its module.
func (main mainModules) usesPublished(pkg *load.Package) bool {
	return main.onDisk != nil && pkg.Own && pkg.Module != nil && !main.onDisk[pkg.Module.ID]
}

// seen returns the touches that the build can see.
func (main mainModules) seen(touches []touch) []touch {
	return slices.DeleteFunc(slices.Clone(touches), func(t touch) bool { return main.usesPublished(t.pkg) })
}

// top returns the folder in which the vendor folder would be.
func (main mainModules) top() string {
	if main.work != "" {
		return filepath.Dir(main.work)
	}
	return main.modules[0].Dir
}

// byModuleFile touches all that a go.mod or go.work governs, if more has changed
// in it than what it requires: the go line, say, or its being there at all.
func (t *toucher) byModuleFile(f changedFile) {
	dir, base := filepath.Dir(f.name), filepath.Base(f.name)
	m := t.ModuleOf(dir)
	if i := slices.IndexFunc(t.Modules(), func(m *load.Module) bool { return m.File == f.name }); i >= 0 {
		m = t.Modules()[i]
		dir = m.Dir
		base = "go.mod"
	}
	isWork := f.name == t.WorkFile() || base == "go.work" && t.WorkFile() == "" && !t.Files().IsFile(f.name) && load.Within(dir, t.Root())
	if base != "go.mod" && !isWork {
		return
	}
	lines, ok := changedLines(t.change.Old, t.Files(), f.name)
	if ok && !slices.ContainsFunc(lines, isAboutOwnCode) {
		return
	}
	mayMovePackages := !ok || slices.ContainsFunc(lines, func(line []string) bool { return line[0] == "module" })
	for _, pkg := range t.Packages() {
		isGoverned := isWork && pkg.Own || pkg.Module == m && load.Within(dir, pkg.Dir)
		mayBeOrphan := mayMovePackages && pkg.Dir == "" && pkg.Module == nil && t.isOfNoDependency(pkg.Path)
		if isGoverned || mayBeOrphan {
			t.add(pkg, f, false)
		}
	}
}

func (t *toucher) isOfNoDependency(importPath string) bool {
	isOwn := func(m *load.Module) bool { return strings.HasPrefix(importPath+"/", m.Path+"/") }
	return !t.MayProvide(importPath) || slices.ContainsFunc(t.Modules(), isOwn)
}

func isAboutOwnCode(line []string) bool {
	return !slices.Contains([]string{"require", "replace", "exclude", "use", "tool", "retract"}, line[0])
}

// changedLines returns the directives, each as its words, that only one side has in
// a go.mod or go.work. It is not ok if a side is unknown, absent or malformed.
func changedLines(old, now *source.Snapshot, name string) (lines [][]string, ok bool) {
	if old == nil {
		return nil, false
	}
	before, okBefore := moduleLines(old, name)
	after, okAfter := moduleLines(now, name)
	return difference(before, after), okBefore && okAfter
}

func moduleLines(files *source.Snapshot, name string) (lines [][]string, ok bool) {
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, false
	}
	f, err := modfile.ParseLax(name, data, func(_, v string) (string, error) { return v, nil })
	if err != nil {
		return nil, false
	}
	for _, statement := range f.Syntax.Stmt {
		switch statement := statement.(type) {
		case *modfile.Line:
			lines = append(lines, statement.Token)
		case *modfile.LineBlock:
			for _, line := range statement.Line {
				lines = append(lines, slices.Concat(statement.Token, line.Token))
			}
		}
	}
	return lines, true
}

// textLines returns the words of each line of a file that has at least two.
func textLines(files *source.Snapshot, name string) (lines [][]string) {
	data, _ := files.ReadFile(name) // a file that is absent has no lines
	for line := range strings.Lines(string(data)) {
		if words := strings.Fields(line); len(words) >= 2 {
			lines = append(lines, words)
		}
	}
	return lines
}

// difference returns the lines that only one of two lists has.
func difference(a, b [][]string) [][]string {
	return slices.Concat(without(a, b), without(b, a))
}

func without(lines, others [][]string) [][]string {
	isOther := map[string]bool{}
	for _, line := range others {
		isOther[strings.Join(line, " ")] = true
	}
	return slices.DeleteFunc(slices.Clone(lines), func(line []string) bool { return isOther[strings.Join(line, " ")] })
}
