package declmove

import (
	"context"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/spell"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A Request says what to move where.
type Request struct {
	Names   []Name
	Files   []string // absolute
	DestDir string   // absolute; it need not exist
	Options refactor.Options
}

// A Name is a package-level name.
type Name struct {
	Package *load.Package
	Name    string
}

// Move plans a move. An exported declaration moves only if it is asked for, or
// is a constant of a type that moves.
func Move(ctx context.Context, checker *lenient.Checker, project *load.Project, request Request) (*refactor.Plan, error) {
	dest, err := Destination(project, request.DestDir, request.Options.Name)
	if err != nil {
		return nil, err
	}
	packages, err := sourcesOf(project, request)
	if err != nil {
		return nil, err
	}
	if slices.Contains(packages, dest) {
		return nil, refactor.Refuse("what is to move is in %s already", dest.Path)
	}
	if len(dest.Files) > 0 {
		packages = append(packages, dest)
	}
	code, err := Read(checker, project, packages)
	if err != nil {
		return nil, err
	}
	nodes, err := code.find(request)
	if err != nil {
		return nil, err
	}
	// An unexported name that others use too stays, unless that makes a cycle.
	var draft *Draft
	for _, pull := range []Pull{{}, {Needs: func(n *decls.Node) bool { return !isExported(n) }}} {
		var set *Set
		if set, err = code.Gather(nodes, pull); err != nil {
			return nil, err
		}
		wish := &Draft{Set: set, dest: dest, keepAPI: request.Options.KeepAPI, askedNames: request.Names, files: request.Files}
		if draft, err = draftOf(wish); err == nil {
			return draft.Write(ctx)
		}
	}
	return nil, err
}

// Destination returns the package in a folder. If there is none, it returns a
// new one, which has no files; name is then its name, if not that of the folder.
func Destination(project *load.Project, dir, name string) (*load.Package, error) {
	if err := refactor.Owned(project, filepath.Join(dir, "x.go")); err != nil {
		return nil, err
	}
	if pkg := packageIn(project, dir); pkg != nil {
		return pkg, nil
	}
	entries, _ := project.Files().ReadDir(dir) // it need not exist
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".go") {
			return nil, refactor.Refuse("%s has Go files that are left out of the project", refactor.Short(project, dir))
		}
	}
	if err := refactor.CanHoldPackage(project, dir); err != nil {
		return nil, err
	}
	in := refactor.ModuleOf(project, dir)
	pkg := &load.Package{ID: in.ImportPath(dir), Path: in.ImportPath(dir), Dir: dir, Module: in, Own: true}
	if name == "" {
		name = (&load.Package{Path: strings.ReplaceAll(pkg.Path, "-", "")}).Qualifier()
	}
	if !token.IsIdentifier(name) || name == "_" || name == "init" || name == "main" {
		return nil, refactor.Refuse("%q cannot be the name of a package that others import; choose one with --name", name)
	}
	pkg.Name = name
	return pkg, nil
}

func packageIn(project *load.Project, dir string) *load.Package {
	for _, pkg := range project.Packages() {
		if pkg.Dir == dir && len(pkg.Files) > 0 {
			return pkg
		}
	}
	return nil
}

func sourcesOf(project *load.Project, request Request) ([]*load.Package, error) {
	var packages []*load.Package
	for _, name := range request.Names {
		if !name.Package.Own {
			return nil, refactor.Refuse("%s is not one of the project's packages", name.Package.Path)
		}
		packages = append(packages, name.Package)
	}
	for _, path := range request.Files {
		pkg := packageIn(project, filepath.Dir(path))
		if pkg == nil || !slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Path == path }) {
			return nil, refactor.Refuse("%s is no Go file of a package of the project", refactor.Short(project, path))
		}
		if err := refactor.Editable(project, path); err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	slices.SortFunc(packages, func(a, b *load.Package) int { return strings.Compare(a.ID, b.ID) })
	return slices.Compact(packages), nil
}

// find returns the nodes that a request names.
func (c *Code) find(request Request) ([]*decls.Node, error) {
	var nodes []*decls.Node
	for _, name := range request.Names {
		symbol := c.Lookup(decls.Scope{Package: name.Package}, name.Name)
		if symbol == nil {
			return nil, c.unknown(name)
		}
		nodes = append(nodes, symbol.Node)
	}
	var methods []*decls.Part
	for _, file := range c.Files {
		if !slices.Contains(request.Files, file.Path) {
			continue
		}
		for _, part := range file.Parts {
			if part.Keyword() == token.FUNC && kindOf(part.Node) == decls.Type {
				methods = append(methods, part)
			} else {
				nodes = append(nodes, part.Node)
			}
		}
	}
	for _, method := range methods {
		if !slices.Contains(nodes, method.Node) {
			return nil, refactor.Refuse("%s has a method of %s, which cannot leave its type; move that too", c.fileName(method.File.Path), Label(method.Node))
		}
	}
	return distinct.Of(nodes), nil
}

func (c *Code) unknown(name Name) error {
	asked := name.Package.Name + "." + name.Name
	if owner, _, ok := strings.Cut(name.Name, "."); ok && c.Lookup(decls.Scope{Package: name.Package}, owner) != nil {
		return refactor.Refuse("%s cannot leave its type; move %s.%s", asked, name.Package.Name, owner)
	}
	var declared []string
	for _, node := range c.nodesOf[name.Package] {
		for _, symbol := range node.Symbols {
			declared = append(declared, symbol.Name)
		}
	}
	if nearest, ok := spell.Nearest(name.Name, declared); ok && nearest != name.Name {
		return refactor.Refuse("%s is not declared; did you mean %s.%s?", asked, name.Package.Name, nearest)
	}
	return refactor.Refuse("%s is not declared", asked)
}
