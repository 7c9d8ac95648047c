package refactor

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
)

// Editable returns a [Refusal] if a file, which need not exist, is not the
// project's to edit: it is generated, vendored, downloaded or a symbolic link.
func Editable(project *load.Project, file string) error {
	if err := Owned(project, file); err != nil {
		return err
	}
	name := Short(project, file)
	if !project.Files().IsFile(file) {
		return nil
	}
	if info, err := project.Files().Lstat(file); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		return Refuse("%s is a symbolic link, so an edit would change another file", name)
	}
	src, err := project.Files().ReadFile(file)
	if err != nil {
		return err
	}
	if strings.HasSuffix(file, ".go") && goedit.IsGenerated(src) {
		return Refuse("%s is generated, so an edit would be lost", name)
	}
	return nil
}

// Owned returns a [Refusal] unless a file or folder lies in one of the
// project's modules, and is neither vendored nor downloaded.
func Owned(project *load.Project, file string) error {
	name := Short(project, file)
	m := ModuleOf(project, file)
	switch {
	case m == nil:
		return Refuse("%s lies outside the project's modules", name)
	case isVendored(m, file):
		return Refuse("%s is vendored", name)
	case strings.Contains(filepath.ToSlash(m.Dir), "/pkg/mod/") && strings.Contains(m.Dir, "@v"):
		return Refuse("%s is downloaded", name)
	}
	return nil
}

// isVendored is false for the files of a package that is merely called vendor.
func isVendored(m *load.Module, file string) bool {
	dir := load.Relative(m.Dir, filepath.Dir(file))
	return dir == "vendor" || strings.Contains("/"+dir, "/vendor/")
}

// ModuleOf returns the project's module in which a file or folder lies or
// would lie, or nil.
func ModuleOf(project *load.Project, name string) *load.Module {
	modules := project.Modules()
	for dir := name; ; dir = filepath.Dir(dir) {
		if i := slices.IndexFunc(modules, func(m *load.Module) bool { return m.Dir == dir }); i >= 0 {
			return modules[i]
		}
		if dir == filepath.Dir(dir) || project.Files().IsFile(filepath.Join(dir, "go.mod")) {
			return nil
		}
	}
}

// MayImport reports whether Go's rule for internal packages lets the package
// at one import path import that at another. An empty importer stands for a
// package of some other project.
func MayImport(importer, imported string) bool {
	i := strings.LastIndex("/"+imported+"/", "/internal/")
	return i < 0 || importer != "" && strings.HasPrefix(importer+"/", imported[:i])
}

// Short returns how a plan names a file or folder: by its path from the
// project's root, or for the root itself by its name.
func Short(project *load.Project, name string) string {
	if name == project.Root() {
		return filepath.Base(name)
	}
	return load.Relative(project.Root(), name)
}

// CanHoldPackage returns a [Refusal] if the go command would not find a
// package in a folder, which need not exist.
func CanHoldPackage(project *load.Project, dir string) error {
	m := ModuleOf(project, dir)
	if m == nil {
		return Refuse("%s lies outside the project's modules", Short(project, dir))
	}
	if err := module.CheckImportPath(m.ImportPath(dir)); err != nil {
		return Refuse("%s cannot hold a package: %v", Short(project, dir), errors.Unwrap(err))
	}
	for d := dir; d != m.Dir; d = filepath.Dir(d) {
		if name := filepath.Base(d); name == "testdata" || name == "vendor" || name[0] == '_' || name[0] == '.' {
			return Refuse("%s cannot hold a package: the go command passes over a folder called %s", Short(project, dir), name)
		}
		if info, err := project.Files().Lstat(d); err == nil && !info.IsDir() {
			return Refuse("%s cannot hold a package: %s is no folder", Short(project, dir), Short(project, d))
		}
	}
	return nil
}

// ImportsOf returns the packages that the files of one kind in a package import, in any build.
func ImportsOf(pkg *load.Package, kind load.FileKind) []*load.Package {
	var imports []*load.Package
	for _, f := range pkg.Files {
		for _, spec := range f.Imports {
			if f.Kind == kind && !slices.Contains(imports, spec.Package) {
				imports = append(imports, spec.Package)
			}
		}
	}
	return imports
}
