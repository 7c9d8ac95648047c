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
	out, err := p.Go(ctx, dir, "mod graph")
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

// requiredDirs returns, by path, the folders of the modules that a go command in
// dir would use for what go.mod requires. It downloads nothing, so some may be
// missing. If the go command fails, all are, and go list will say why.
func (p *Project) requiredDirs(ctx context.Context, dir string) map[string]string {
	top := p.root // where a vendor folder would be
	paths := map[string]bool{}
	for _, m := range p.Modules() {
		if !p.workspace && !samePath(m.Dir, dir) && (m != p.main || dir != p.opts.Dir) {
			continue
		}
		if !p.workspace {
			top = m.Dir
		}
		for _, r := range m.Requires {
			paths[r.Path] = true
		}
	}
	dirs := map[string]string{}
	if len(paths) == 0 {
		return dirs
	}
	offline := *p
	offline.settings = append(slices.Clone(p.settings), "GOPROXY=off")
	args := append([]string{"-f", "{{.Path}} {{.Dir}}"}, slices.Sorted(maps.Keys(paths))...)
	out, _ := offline.Go(ctx, dir, "list -m -e", args...)
	isVendored := p.UsesVendor(top)
	for line := range strings.Lines(string(out)) {
		modulePath, folder, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		if isVendored {
			folder = filepath.Join(top, "vendor", filepath.FromSlash(modulePath))
		}
		dirs[modulePath] = folder
	}
	return dirs
}

// IsDownloaded reports whether a package is in the module cache or the Go tree,
// where nobody edits it.
func (p *Project) IsDownloaded(pkg *Package) bool {
	return !pkg.Own && (Within(p.env.gomodcache, pkg.Dir) || Within(p.env.GOROOT, pkg.Dir))
}

// UsesVendor reports whether the module or workspace in top takes its dependencies from vendor.
func (p *Project) UsesVendor(top string) bool {
	mode, _ := p.env.flag("mod")
	return (mode == "" || mode == "vendor") && p.Files().IsFile(filepath.Join(top, "vendor", "modules.txt"))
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
