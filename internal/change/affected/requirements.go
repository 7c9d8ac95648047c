package affected

import (
	"context"
	"go/version"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/semver"

	"github.com/unknot-dev/unknot/internal/load"
)

// requirements say how a change alters the dependencies of some main modules.
type requirements struct {
	// byModule has every module that is required on either side. The value is the
	// changed file that gives it another version or place, or else empty.
	byModule map[string]string

	// anyFile is a changed file that bears on a dependency. It is empty if none does.
	anyFile string

	// If byGraph is set, a changed require line need not move a version. graphFile
	// is then the file with such a line, or with another that may.
	byGraph   bool
	graphFile string
}

func (r *requirements) mark(modulePath, file string) {
	r.byModule[strings.Trim(modulePath, "\"`")] = file
	r.anyFile = file
}

// markAll is for a change of which too little is known.
func (r *requirements) markAll(file string) {
	r.mark("", file)
	for modulePath := range r.byModule {
		r.mark(modulePath, file)
	}
}

// fileFor returns the changed file that alters the module of an import path, if any.
func (r *requirements) fileFor(importPath string) string {
	for prefix := importPath; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
		if file, ok := r.byModule[prefix]; ok {
			return file
		}
	}
	return r.byModule[""]
}

// touches returns those of the new versions, in a project with its dependencies.
// A dependency whose code could not be read may import any of them.
func (r *requirements) touches(deep *load.Project, main mainModules) []touch {
	var sure, possible []touch
	for _, pkg := range deep.Packages() {
		file := r.fileFor(pkg.Path)
		if file == "" && pkg.Module != nil {
			file = r.byModule[pkg.Module.Path]
		}
		isUnread := pkg.Dir == "" && deep.MayProvide(pkg.Path)
		switch {
		case pkg.Standard:
		case file != "":
			sure = append(sure, touch{pkg: pkg, file: file})
		case isUnread || main.usesPublished(pkg):
			possible = append(possible, touch{pkg: pkg, file: r.anyFile})
		}
	}
	return append(sure, possible...)
}

// requirementsOf works out what a change does to the dependencies of main.
func requirementsOf(ctx context.Context, p *load.Project, change Change, main mainModules) *requirements {
	r := &requirements{byModule: map[string]string{}}
	if len(main.modules) == 0 {
		return r
	}
	r.byGraph = main.selectsByGraph() && !p.UsesVendor(main.top())
	for _, m := range main.modules {
		for _, required := range m.Requires {
			r.byModule[required.Path] = ""
		}
	}
	vendor := filepath.Join(main.top(), "vendor")
	replacements := p.Replacements(main.modules)
	for _, name := range change.Files {
		isGoMod := slices.ContainsFunc(main.modules, func(m *load.Module) bool { return m.File == name })
		isGoSum := slices.ContainsFunc(main.modules, func(m *load.Module) bool { return m.SumFile() == name })
		isVendorList := name == filepath.Join(vendor, "modules.txt")
		switch {
		case change.Old == nil && (isGoMod || isGoSum || isVendorList || name == main.work):
			r.markAll(name)
		case isGoMod || name == main.work:
			r.readDirectives(p, change, name)
		case isGoSum:
			r.readSums(p, change, name, main)
		case isVendorList:
			for _, line := range difference(textLines(change.Old, name), textLines(p.Files(), name)) {
				if line[0] == "#" {
					r.mark(line[1], name)
				}
			}
		case load.Within(vendor, name):
			r.anyFile = name // which package it touches shows once the dependencies are read
		default:
			r.readReplaced(p, replacements, name)
		}
	}
	if r.byGraph && r.graphFile != "" {
		r.compareSelected(ctx, p, change, main)
	}
	// A main module is the same whatever version of it is required.
	for _, m := range main.modules {
		if main.work == "" || r.byModule[m.Path] != main.work {
			r.byModule[m.Path] = ""
		}
	}
	return r
}

// readDirectives marks the modules that the changed lines of a go.mod or go.work name.
func (r *requirements) readDirectives(p *load.Project, change Change, name string) {
	lines, ok := changedLines(change.Old, p.Files(), name)
	if !ok || len(lines) > 0 {
		r.graphFile = name
	}
	for _, line := range lines {
		switch {
		case len(line) < 2, r.byGraph && (line[0] == "require" || line[0] == "exclude"):
		case line[0] == "require" || line[0] == "replace" || line[0] == "exclude":
			r.mark(line[1], name)
		case line[0] == "use":
			gomod := filepath.Join(load.Absolute(filepath.Dir(name), strings.Trim(line[1], "\"`")), "go.mod")
			data, err := p.Files().ReadFile(gomod)
			if err != nil {
				data, _ = change.Old.ReadFile(gomod)
			}
			r.mark(modfile.ModulePath(data), name)
		}
	}
}

// readReplaced notes a changed file in a folder that replaces a dependency.
func (r *requirements) readReplaced(p *load.Project, replacements map[string]string, name string) {
	holder := p.ModuleOf(name)
	for modulePath, dir := range replacements {
		switch {
		case !load.Within(dir, name):
		case holder == nil || !load.Within(dir, holder.Dir):
			r.mark(modulePath, name) // the project has read that module from another folder
		case !holder.Own:
			r.anyFile = name
		}
	}
}

// readSums marks the modules whose version in go.mod has lost its checksum.
func (r *requirements) readSums(p *load.Project, change Change, name string, main mainModules) {
	for _, line := range without(textLines(change.Old, name), textLines(p.Files(), name)) {
		isRequired := func(required load.Require) bool {
			return required.Path == line[0] && required.Version == strings.TrimSuffix(line[1], "/go.mod")
		}
		if slices.ContainsFunc(main.modules, func(m *load.Module) bool { return slices.ContainsFunc(m.Requires, isRequired) }) {
			r.mark(line[0], name)
		}
	}
}

// selectsByGraph reports whether a build may get other versions than go.mod lists:
// in a workspace, and before Go 1.17, which began to list indirect dependencies.
func (main mainModules) selectsByGraph() bool {
	return len(main.modules) > 1 || version.Compare("go"+main.modules[0].GoVersion, "go1.17") < 0
}

// compareSelected marks the modules whose version a changed requirement has moved.
func (r *requirements) compareSelected(ctx context.Context, p *load.Project, change Change, main mainModules) {
	file := r.graphFile
	before, errBefore := selected(ctx, p.Showing(change.Old), main.top())
	after, errAfter := selected(ctx, p, main.top())
	if errBefore != nil || errAfter != nil {
		r.markAll(file)
		return
	}
	for _, modulePath := range slices.Concat(slices.Collect(maps.Keys(before)), slices.Collect(maps.Keys(after))) {
		if before[modulePath] != after[modulePath] && r.byModule[modulePath] == "" {
			r.mark(modulePath, file)
		}
	}
}

// selected returns the version that the go command in dir selects of each module.
func selected(ctx context.Context, p *load.Project, dir string) (map[string]string, error) {
	edges, err := p.ModuleGraph(ctx, dir)
	versions := map[string]string{}
	for _, e := range edges {
		if required := e[1]; semver.Compare(required.Version, versions[required.Path]) > 0 {
			versions[required.Path] = required.Version
		}
	}
	return versions, err
}
