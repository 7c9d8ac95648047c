package remedy

import (
	"context"
	"errors"
	"fmt"
	"go/build"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/refactor/pkgmove"
	"github.com/unknot-dev/unknot/internal/refactor/proof"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

// Move plans the move of declarations, files or packages, named as on the command line.
func Move(ctx context.Context, opts Options, what []string, destination string) (*Result, error) {
	state, err := opts.open(ctx)
	if err != nil {
		return nil, err
	}
	a := &arguments{project: state.Code}
	for _, arg := range what {
		if err := a.add(arg); err != nil {
			return nil, err
		}
	}
	state.Code.Options().Progress("planning the move")
	r := Remedy{Choice: 1}
	if r.Plan, err = a.plan(ctx, state, destination, opts.Options); err == nil {
		r.Proof, err = applyAndProve(ctx, state, r.Plan)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot move %s to %s: %w", refactor.SomeOf(what), destination, err)
	}
	result := newResult(state)
	result.Remedies = []Remedy{r}
	result.Patch.Append(r.Plan.Patch)
	return result, nil
}

func applyAndProve(ctx context.Context, state *proof.State, plan *refactor.Plan) (proof.Proof, error) {
	after, err := state.Apply(ctx, plan)
	if err != nil {
		return proof.Proof{}, err
	}
	return state.Prove(ctx, plan, after)
}

// arguments holds what the command line names.
type arguments struct {
	project *load.Project
	folders []string
	request declmove.Request
}

func (a *arguments) plan(ctx context.Context, state *proof.State, destination string, opts refactor.Options) (*refactor.Plan, error) {
	dir := a.folder(destination)
	if strings.HasSuffix(destination, ".go") && !a.project.Files().IsDir(dir) {
		return nil, errors.New("the destination must be a package or a folder, not a file")
	}
	if len(a.folders) > 0 {
		if len(a.request.Names)+len(a.request.Files) > 0 {
			return nil, errors.New("packages cannot move in one go with declarations or files")
		}
		requests, err := a.packageMoves(dir, strings.HasSuffix(filepath.ToSlash(destination), "/"))
		if err != nil {
			return nil, err
		}
		return pkgmove.Move(ctx, a.project, requests, opts)
	}
	pkg, err := a.lookUp(destination)
	if err != nil {
		return nil, err
	}
	if pkg != nil {
		dir = pkg.Dir
	} else if err := refactor.CanHoldPackage(a.project, dir); err != nil {
		return nil, err
	}
	a.request.DestDir = dir
	a.request.Options = opts
	return declmove.Move(ctx, state.Checker, a.project, a.request)
}

// packageMoves reads the destination as mv does: a folder that exists takes
// the packages in, and any other is the new name.
func (a *arguments) packageMoves(dir string, endsInSlash bool) ([]pkgmove.Request, error) {
	if len(a.folders) == 1 && !endsInSlash {
		first := a.folders[0]
		if a.packageIn(dir) != nil && dir != first && dir != a.project.Root() {
			short := refactor.Short(a.project, dir)
			return nil, fmt.Errorf("%s holds a package already; end the destination with a slash to move below it, or name files to merge the two", short)
		}
		isNewName := !a.project.Files().IsDir(dir) || filepath.Base(dir) == filepath.Base(first) || dir == filepath.Dir(first)
		if isNewName {
			return []pkgmove.Request{{From: first, To: dir}}, nil
		}
	}
	var requests []pkgmove.Request
	for _, from := range a.folders {
		requests = append(requests, pkgmove.Request{From: from, To: filepath.Join(dir, filepath.Base(from))})
	}
	return requests, nil
}

// add reads one thing to move: a file, a package, or a package's name and a declaration's.
func (a *arguments) add(arg string) error {
	path := a.folder(strings.TrimSuffix(arg, "/..."))
	if strings.HasSuffix(arg, ".go") && !a.project.Files().IsDir(path) {
		if !a.project.Files().IsFile(path) {
			return fmt.Errorf("there is no file %s", arg)
		}
		a.request.Files = append(a.request.Files, path)
		return nil
	}
	if a.project.Files().IsDir(path) {
		a.folders = append(a.folders, path)
		return nil
	}
	if pkg, err := a.lookUp(arg); err != nil || pkg != nil {
		if pkg != nil {
			a.folders = append(a.folders, pkg.Dir)
		}
		return err
	}

	qualifier, name, ok := cutName(arg)
	if !ok {
		return a.unknown(arg)
	}
	pkg, err := a.lookUp(qualifier)
	if pkg != nil {
		a.request.Names = append(a.request.Names, declmove.Name{Package: pkg, Name: name})
	}
	if err != nil || pkg != nil {
		return err
	}
	if outer, _, ok := cutName(qualifier); ok {
		if pkg, _ := a.lookUp(outer); pkg != nil {
			return fmt.Errorf("%s can only move with its type; name %s", arg, qualifier)
		}
	}
	return a.unknown(qualifier)
}

// cutName splits "shop/order.Status" before the name.
func cutName(arg string) (qualifier, name string, ok bool) {
	dot := strings.LastIndexByte(arg, '.')
	if dot <= 0 || !token.IsIdentifier(arg[dot+1:]) {
		return "", "", false
	}
	return arg[:dot], arg[dot+1:], true
}

func isPath(arg string) bool {
	return build.IsLocalImport(filepath.ToSlash(arg)) || filepath.IsAbs(arg)
}

// folder returns the place that a path, or an import path in one of the project's modules, stands for.
func (a *arguments) folder(arg string) string {
	if filepath.IsAbs(arg) {
		return filepath.Clean(arg)
	}
	place := filepath.Join(a.project.Options().Dir, arg)
	if _, err := a.project.Files().Stat(place); err == nil || isPath(arg) {
		return place
	}
	longest := ""
	for _, m := range a.project.Modules() {
		if strings.HasPrefix(arg+"/", m.Path+"/") && len(m.Path) > len(longest) {
			longest = m.Path
			place = filepath.Join(m.Dir, arg[len(m.Path):])
		}
	}
	return place
}

func (a *arguments) packageIn(dir string) *load.Package {
	packages := a.project.Packages()
	if i := slices.IndexFunc(packages, func(pkg *load.Package) bool { return pkg.Own && pkg.Dir == dir }); i >= 0 {
		return packages[i]
	}
	return nil
}

// lookUp finds a package by its folder, its import path or the end of that, or
// its name. It returns nil if the project has none.
func (a *arguments) lookUp(arg string) (*load.Package, error) {
	if pkg := a.packageIn(a.folder(arg)); pkg != nil || isPath(arg) {
		return pkg, nil
	}
	var found []*load.Package
	var spellings []string
	for _, pkg := range a.project.Packages() {
		if pkg.Own && (strings.HasSuffix("/"+pkg.Path, "/"+arg) || pkg.Name == arg) {
			found = append(found, pkg)
			spellings = append(spellings, "./"+load.Relative(a.project.Options().Dir, pkg.Dir))
		}
	}
	first, _, _ := strings.Cut(arg, "/")
	switch {
	case len(found) > 1:
		return nil, fmt.Errorf("%s could be any of %s; give its folder", arg, refactor.SomeOf(spellings))
	case len(found) == 1:
		return found[0], nil
	case strings.Contains(first, ".") && first != arg && a.folder(arg) == filepath.Join(a.project.Options().Dir, arg):
		return nil, fmt.Errorf("%s lies outside the project's modules", arg)
	}
	return nil, nil
}

func (a *arguments) unknown(arg string) error {
	var spellings []string
	for _, pkg := range a.project.Packages() {
		if pkg.Own {
			spellings = append(spellings, pkg.Name, pkg.Path, "./"+load.Relative(a.project.Options().Dir, pkg.Dir))
		}
	}
	if nearest, ok := spell.Nearest(arg, spellings); ok {
		return fmt.Errorf("the project has no package %s; did you mean %s?", arg, nearest)
	}
	return fmt.Errorf("the project has no package %s; name a declaration as order.Status, a file as order/status.go, or a package as ./order", arg)
}
