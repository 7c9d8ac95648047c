package load

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A Requirement is a module as the go command has selected it for a build.
type Requirement struct {
	Version string // with what replaces it, if anything does
	Dir     string // empty if it is not on disk
}

// Selected returns, by path, the modules that go.mod requires for a go command in
// dir, which may be the go.mod of any module in a workspace. It downloads nothing.
func (p *Project) Selected(ctx context.Context, dir string) (map[string]Requirement, error) {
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
	if len(paths) == 0 {
		return nil, nil
	}
	offline := *p
	offline.settings = append(slices.Clone(p.settings), "GOPROXY=off")
	const format = "{{.Path}}\t{{.Version}}{{with .Replace}} {{.Path}} {{.Version}}{{end}}\t{{.Dir}}"
	out, err := offline.Go(ctx, dir, "list -m -e", append([]string{"-f", format}, slices.Sorted(maps.Keys(paths))...)...)
	if err != nil {
		return nil, err
	}
	selected := map[string]Requirement{}
	isVendored := p.usesVendor(top)
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if len(fields) != 3 {
			continue
		}
		if isVendored {
			fields[2] = filepath.Join(top, "vendor", filepath.FromSlash(fields[0]))
		}
		selected[fields[0]] = Requirement{Version: fields[1], Dir: fields[2]}
	}
	return selected, nil
}

func (p *Project) usesVendor(top string) bool {
	mode, _ := p.env.flag("mod")
	return (mode == "" || mode == "vendor") && p.Files().IsFile(filepath.Join(top, "vendor", "modules.txt"))
}

// findOnDisk places a package in one of the selected modules, if it is there. That
// takes a fraction of the time of go list, which opens all that the package imports.
func (l *linker) findOnDisk(pkg *Package, selected map[string]Requirement) bool {
	for prefix := pkg.Path; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
		top := selected[prefix].Dir
		dir := filepath.Join(top, filepath.FromSlash(pkg.Path[len(prefix):]))
		if Within(top, dir) && l.holdsPackage(&Module{Dir: top}, dir) {
			pkg.Dir = dir
			l.place(pkg, &packages.Module{Path: prefix, Dir: top})
			return true
		}
	}
	return false
}
