package load

import (
	"errors"
	"go/build/constraint"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/load/header"
	"github.com/unknot-dev/unknot/internal/source"
)

// A Package is a directory of Go files, or just the path that an import names.
type Package struct {
	ID     string // Path, with the directory added if two packages share a path
	Path   string
	Dir    string  // empty if the package was not found
	Module *Module // nil if not known
	Name   string  // the name in the package clause
	Files  []File  // of every build, sorted; none if the package was not read

	Own      bool // the project's
	Standard bool // in the standard library
	InScope  bool // matched by the patterns
	Excluded bool // by [Options.Exclude]

	matchable bool              // found by the walk, so "..." matches it
	listed    []string          // its files, if another build system names them
	missing   *Problem          // why a dependency that was looked for has no Dir
	importMap map[string]string // import paths that the build system redirects
}

// A FileKind says which part of a package a file is in.
type FileKind uint8

// The kinds of file.
const (
	Source       FileKind = iota
	Test                  // a _test.go file of the package itself
	ExternalTest          // a _test.go file of package p_test
)

// A File is the header of a Go file.
type File struct {
	Path       string // absolute
	Kind       FileKind
	Constraint constraint.Expr // from its name, its //go:build line and cgo
	Imports    []Import        // without "C"
	Cgo        *header.Import  // the first import of "C", if there is one
	Problem    *Problem        // why Imports may be incomplete

	Generated      bool // it says "Code generated ... DO NOT EDIT."
	MentionsUnknot bool // the header may hold an ignore comment

	clause string
}

// pinsTools reports whether the file is under the tag "tools". By convention such a
// file is never built: its imports only keep the modules of some programs in go.mod.
func (f File) pinsTools() bool { return builds.Needs(f.Constraint, "tools") }

// An Import is one import spec and the package that it names.
type Import struct {
	header.Import
	Package *Package
}

// In reports whether the package has a file in a build.
func (pkg *Package) In(b builds.Build) bool {
	return slices.ContainsFunc(pkg.Files, func(f File) bool { return b.Holds(f.Constraint) })
}

// Qualifier returns the package's name, or for one that was not read the name
// that its path suggests: yaml for gopkg.in/yaml.v3, isatty for .../go-isatty.
func (pkg *Package) Qualifier() string {
	if pkg.Name != "" {
		return pkg.Name
	}
	unversioned, _, _ := module.SplitPathVersion(pkg.Path)
	name := strings.TrimPrefix(path.Base(unversioned), "go-")
	endsName := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if end := strings.IndexFunc(name, endsName); end > 0 {
		return name[:end]
	}
	return name
}

// goFiles returns the paths of the Go files among a directory's entries.
func (p *Project) goFiles(dir string, entries []fs.DirEntry) []string {
	var files []string
	for _, e := range entries {
		name := e.Name()
		if e.IsDir() || !IsGoFile(name) {
			continue
		}
		if file := filepath.Join(dir, name); e.Type().IsRegular() || !p.Files().IsDir(file) {
			files = append(files, file)
		}
	}
	return files
}

// IsGoFile reports whether the go command takes a file of this base name for Go code.
func IsGoFile(name string) bool {
	return strings.HasSuffix(name, ".go") && name[0] != '_' && name[0] != '.'
}

var nativeExtensions = strings.Fields(".c .cc .cpp .cxx .m .h .hh .hpp .hxx .f .F .for .f90 .s .S .sx .swig .swigcxx")

// IsNativeSource reports whether the go command takes a file of this name for source
// in another language, such as C or assembly.
func IsNativeSource(name string) bool { return slices.Contains(nativeExtensions, filepath.Ext(name)) }

func isTest(name string) bool { return strings.HasSuffix(name, "_test.go") }

// readFiles reads the headers of a package's files.
func (p *Project) readFiles(pkg *Package, paths []string) {
	pkg.Files = make([]File, 0, len(paths))
	for _, path := range paths {
		if f := readFile(p.Files(), path); f.clause != "documentation" {
			pkg.Files = append(pkg.Files, f)
		}
	}
}

func readFile(files *source.Snapshot, path string) File {
	h, err := ReadHeader(files, path)
	f := File{
		Path:           path,
		Constraint:     builds.And(builds.FromFileName(filepath.Base(path)), h.Constraint),
		Imports:        make([]Import, 0, len(h.Imports)),
		Generated:      h.Generated,
		MentionsUnknot: h.MentionsUnknot,
		clause:         h.Package,
	}
	if isTest(path) {
		f.Kind = Test
	}
	if fault, ok := errors.AsType[*header.Error](err); ok {
		f.Problem = &Problem{File: path, Line: fault.Line, Column: fault.Column, Cause: fault.Cause}
	} else if err != nil {
		f.Problem = problemOf(path, err)
	}
	for _, spec := range h.Imports {
		if spec.Path != "C" {
			f.Imports = append(f.Imports, Import{Import: spec})
		} else if f.Cgo == nil {
			f.Cgo = new(spec)
			f.Constraint = builds.And(f.Constraint, &constraint.TagExpr{Tag: "cgo"})
		}
	}
	return f
}

// ReadHeader reads the header of the Go file at path.
func ReadHeader(files *source.Snapshot, path string) (header.Header, error) {
	f, err := files.Open(path)
	if err != nil {
		return header.Header{}, err
	}
	defer func() { _ = f.Close() }()
	return header.Read(f)
}
