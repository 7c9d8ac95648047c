package declmove

import (
	"cmp"
	"go/ast"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// otherUsers returns the packages whose text or types the move may bear on.
func (d *Draft) otherUsers() []*load.Package {
	sources := d.sources()
	exportsFields := slices.ContainsFunc(d.usedOutsideHome(), func(s *decls.Symbol) bool { return s.Kind == decls.Field })
	// Whatever depends on a source may hand one of its structs to an encoder.
	mayEncode := exportsFields && len(d.code.encoders) > 0
	isUser := func(pkg *load.Package, file load.File) bool {
		for _, spec := range file.Imports {
			isSource := slices.Contains(sources, spec.Package)
			switch {
			case spec.Name == "." && (isSource || spec.Package == d.dest):
				return true // a new name may clash with one of its own
			case isSource && exportsFields:
				return true // it may print the struct
			}
		}
		if mayEncode && slices.ContainsFunc(sources, func(source *load.Package) bool { return d.code.imports.reaches(pkg, source) }) {
			return true
		}
		return pkg == d.dest || d.mayUse(file) || d.mayLink(pkg, file)
	}
	return slices.DeleteFunc(d.code.ownPackages(), func(pkg *load.Package) bool {
		return !slices.ContainsFunc(pkg.Files, func(file load.File) bool { return isUser(pkg, file) })
	})
}

// unreadEmbedders returns the packages, not yet type-checked, that may embed a
// type which gains an exported member. That could hide one of their own.
func (d *Draft) unreadEmbedders() []*load.Package {
	var holders []*decls.Node
	for _, member := range slices.Concat(d.membersToExport(d.usedOutsideHome())...) {
		holders = distinct.Append(holders, d.code.holdersOf(member)...)
	}
	embeds := func(file load.File, holder *decls.Node) bool {
		if !fileImports(file, holder.Package) || !d.code.mentions(file.Path, holder.Name) {
			return false
		}
		bases := basesIn(d.code.checker.Parse(d.code.project.Files(), file.Path).Syntax)
		return slices.ContainsFunc(bases, func(id *ast.Ident) bool { return id.Name == holder.Name })
	}
	return slices.DeleteFunc(d.code.ownPackages(), func(pkg *load.Package) bool {
		return slices.Contains(d.code.packages, pkg) || !slices.ContainsFunc(pkg.Files, func(file load.File) bool {
			return slices.ContainsFunc(holders, func(holder *decls.Node) bool { return embeds(file, holder) })
		})
	})
}

// looseUsers returns, each as a package, the programs such as generators that a
// build tag keeps out of their folder's package, and that use what moves.
func (d *Draft) looseUsers() []*load.Package {
	var programs []*load.Package
	project := d.code.project
	for _, pkg := range d.code.ownPackages() {
		for _, entry := range d.code.namesIn(pkg.Dir) {
			path := filepath.Join(pkg.Dir, entry)
			isLoose := !slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Path == path })
			if !isLoose || filepath.Ext(path) != ".go" || strings.ContainsAny(entry[:1], "._") {
				continue
			}
			header, err := load.ReadHeader(project.Files(), path)
			if err != nil || header.Package != "main" {
				continue
			}
			file := load.File{Path: path, Generated: header.Generated}
			for _, spec := range header.Imports {
				imported := cmp.Or(project.Package(spec.Path), &load.Package{ID: spec.Path, Path: spec.Path})
				file.Imports = append(file.Imports, load.Import{Import: spec, Package: imported})
			}
			if d.mayUse(file) {
				programs = append(programs, &load.Package{ID: path, Path: pkg.Path + "/main", Name: "main", Dir: pkg.Dir, Module: pkg.Module, Files: []load.File{file}})
			}
		}
	}
	return programs
}

// widen returns the same move, judged with more packages type-checked.
func (d *Draft) widen(more []*load.Package) (*Draft, error) {
	code, err := d.code.with(more)
	if err != nil || code == d.code {
		return d, err
	}
	// The two graphs share their syntax.
	nodeAt := map[ast.Node]*decls.Node{}
	for _, node := range code.Nodes {
		nodeAt[node.Parts[0].Syntax()] = node
	}
	wider := *d
	wider.Set = &Set{code: code, has: map[*decls.Node]bool{}}
	for _, node := range d.nodes {
		wider.add(nodeAt[node.Parts[0].Syntax()])
	}
	for _, node := range d.asked {
		wider.asked = append(wider.asked, nodeAt[node.Parts[0].Syntax()])
	}
	return &wider, wider.check()
}
