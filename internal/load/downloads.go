package load

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/source"
)

// ModuleGraph returns the requirements that `go mod graph` prints in dir, each as
// the module that requires and the one required. It leaves out those of Go itself.
func (p *Project) ModuleGraph(ctx context.Context, dir string) ([][2]module.Version, error) {
	unvendored := *p // it reads go.mod files alone, and needs the real ones
	unvendored.env.GOFLAGS += " -mod=readonly"
	out, err := unvendored.Go(ctx, dir, "mod graph")
	var edges [][2]module.Version
	for line := range strings.Lines(string(out)) {
		from, to, _ := strings.Cut(strings.TrimSpace(line), " ")
		var e [2]module.Version
		e[0].Path, e[0].Version, _ = strings.Cut(from, "@")
		e[1].Path, e[1].Version, _ = strings.Cut(to, "@")
		if isGo := e[1].Version != "" && (e[1].Path == "go" || e[1].Path == "toolchain"); !isGo {
			edges = append(edges, e)
		}
	}
	return edges, err
}

// Showing returns the project with another snapshot for [Project.Go] and
// [Project.List] to show the go command. Its packages are still those of p.
func (p *Project) Showing(files *source.Snapshot) *Project {
	other := *p
	other.opts.Files = files
	return &other
}

// mainFor returns the main modules of a go command in dir, and the folder that would
// hold their vendor folder.
func (p *Project) mainFor(dir string) (top string, main []*Module) {
	if p.workspace {
		return filepath.Dir(p.WorkFile()), p.Modules()
	}
	for _, m := range p.Modules() {
		if samePath(m.Dir, dir) || m == p.main && dir == p.opts.Dir {
			return m.Dir, []*Module{m}
		}
	}
	return "", nil
}

// requiredDirs returns, by path, the folders of the modules that a go command in
// dir would use for what go.mod requires. It downloads nothing, so some may be
// missing. If the go command fails, all are, and go list will say why.
func (p *Project) requiredDirs(ctx context.Context, dir string) map[string]string {
	top, main := p.mainFor(dir)
	dirs := map[string]string{}
	if len(main) > 0 && p.UsesVendor(top) {
		for _, v := range p.readVendored(top) {
			dirs[v.path] = v.dir
		}
		return dirs
	}
	for _, m := range main {
		for _, r := range m.Requires {
			dirs[r.Path] = ""
		}
	}
	if len(dirs) == 0 {
		return dirs
	}
	offline := *p
	offline.settings = append(slices.Clone(p.settings), "GOPROXY=off")
	args := append([]string{"-f", "{{.Path}} {{.Dir}}"}, slices.Sorted(maps.Keys(dirs))...)
	out, _ := offline.Go(ctx, dir, "list -m -e", args...)
	for line := range strings.Lines(string(out)) {
		modulePath, folder, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		dirs[modulePath] = folder
	}
	return dirs
}

// IsDownloaded reports whether a package is in the module cache or the Go tree,
// where nobody edits it.
func (p *Project) IsDownloaded(pkg *Package) bool {
	return !pkg.Own && (Within(p.env.gomodcache, pkg.Dir) || Within(p.env.GOROOT, pkg.Dir))
}

// findOnDisk places a package in one of the required modules, if it is there. That
// takes a fraction of the time of go list, which opens all that the package imports.
func (l *linker) findOnDisk(pkg *Package, required map[string]string) bool {
	for prefix := pkg.Path; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
		top := required[prefix]
		dir := filepath.Join(top, filepath.FromSlash(pkg.Path[len(prefix):]))
		if Within(top, dir) && l.holdsPackage(&Module{Dir: top}, dir) {
			pkg.Dir = dir
			l.place(pkg, &packages.Module{Path: prefix, Dir: top})
			return true
		}
	}
	return false
}
