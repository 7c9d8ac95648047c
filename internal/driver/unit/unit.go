// Package unit prepares one package, as an analysis driver hands it over, for
// the rules: it finds the package's place in its project, its files of every
// build, and the config and baseline that apply.
package unit

import (
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A Unit is a package of the project under analysis, or one of its test variants.
type Unit struct {
	*Settings
	View *load.Surroundings

	// Files are those whose findings the unit reports. A file is in one unit of
	// a package, unless the driver also analyses the package without its tests.
	// The value is nil for a file that the build leaves out.
	Files map[string]*ast.File

	IsExternalTest bool

	fset  *token.FileSet
	added map[string]*token.File
}

// A Loader returns the settings for a package.
type Loader func(*load.Surroundings) (*Settings, error)

// Flags holds the flags of the exported analyzer.
var Flags Options

// Analyzer returns the *Unit of a package, which is nil for a dependency. A
// driver of unknot's own takes its place by way of [Run].
var Analyzer = &analysis.Analyzer{
	Name:       "unknotsettings",
	Doc:        "read unknot's config and baseline",
	ResultType: reflect.TypeFor[*Unit](),
	Run:        func(pass *analysis.Pass) (any, error) { return New(pass, loadVerified) },
}

// verified holds a func() error for each config that this process has met.
var verified sync.Map

// loadVerified verifies a config, and gives its notice, once for the process.
func loadVerified(view *load.Surroundings) (*Settings, error) {
	s, err := Load(view.Package.Dir, view.Root, Flags)
	if err != nil {
		return nil, err
	}
	var key strings.Builder
	s.Digest(&key)
	verify, _ := verified.LoadOrStore(view.Root+key.String(), sync.OnceValue(func() error {
		if notice := s.Notice(); notice != "" {
			fmt.Fprintln(os.Stderr, notice)
		}
		if !view.HasModules {
			return nil
		}
		return s.Verify(context.Background(), view.Package.Dir)
	}))
	return s, verify.(func() error)()
}

// Run runs the exported analyzer a on a unit, and returns its diagnostics
// unreported. The analyzer of pass must have the fact types of a.
func Run(a *analysis.Analyzer, pass *analysis.Pass, u *Unit) (diagnostics []analysis.Diagnostic, err error) {
	inner := *pass
	inner.ResultOf = map[*analysis.Analyzer]any{Analyzer: u}
	inner.Report = func(d analysis.Diagnostic) { diagnostics = append(diagnostics, d) }
	_, err = a.Run(&inner)
	return diagnostics, err
}

// WarningPrefix starts the message of a finding whose severity is warning.
const WarningPrefix = "warning: "

// New returns the unit of a pass, or nil if its package is not the project's.
func New(pass *analysis.Pass, settingsOf Loader) (*Unit, error) {
	path := pass.Pkg.Path()
	if pass.Module != nil && pass.Module.Version != "" || pass.Pkg.Name() == "main" && strings.HasSuffix(path, ".test") {
		return nil, nil
	}
	u := &Unit{Files: map[string]*ast.File{}, fset: pass.Fset, added: map[string]*token.File{}}
	for _, file := range pass.Files {
		if name := u.Position(file, file.Package).Filename; !strings.HasPrefix(filepath.Base(name), "_") {
			u.Files[name] = file
		}
	}
	names := slices.Sorted(maps.Keys(u.Files))
	if len(names) == 0 || isInGoTree(filepath.Dir(names[0]), path) {
		return nil, nil
	}
	u.IsExternalTest = strings.HasSuffix(pass.Pkg.Name(), "_test") && !slices.ContainsFunc(names, func(name string) bool { return !IsTest(name) })
	if u.IsExternalTest {
		path = strings.TrimSuffix(path, "_test")
	}
	u.View = load.Around(source.Disk(), filepath.Dir(names[0]), path)
	var err error
	if u.Settings, err = settingsOf(u.View); err != nil {
		return nil, err
	}
	u.readFiles(pass.IgnoredFiles)
	return u, nil
}

// readFiles reads the package's headers, and takes on the files of other builds.
func (u *Unit) readFiles(ignored []string) {
	pkg := u.View.Package
	if pkg.Excluded = u.Excludes(pkg); pkg.Excluded {
		return
	}
	ignored = slices.DeleteFunc(slices.Clone(ignored), func(name string) bool { return !strings.HasSuffix(name, ".go") })
	u.View.Read(pkg, slices.AppendSeq(slices.Clone(ignored), maps.Keys(u.Files)))
	// An external test takes on nothing, unless it is the package's only unit.
	isAlone := !slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Kind != load.ExternalTest })
	for _, f := range pkg.Files {
		if u.Files[f.Path] == nil && (u.IsExternalTest && isAlone || !u.IsExternalTest && slices.Contains(ignored, f.Path)) {
			u.Files[f.Path] = nil
		}
	}
}

// Excludes reports whether the config leaves out a package.
func (u *Unit) Excludes(pkg *load.Package) bool {
	own, tree := u.Config.Excludes(pkg.Dir, pkg.Path)
	return own || tree
}

// IsTest reports whether a file is a test.
func IsTest(file string) bool { return strings.HasSuffix(file, "_test.go") }

// isInGoTree reports whether a package is one of std or cmd, which drivers do not say.
func isInGoTree(dir, importPath string) bool {
	for _, path := range []string{importPath, strings.TrimSuffix(importPath, "_test")} {
		if src, ok := strings.CutSuffix(filepath.ToSlash(dir), "/"+path); ok {
			_, err := os.Stat(filepath.Join(src, "builtin", "builtin.go"))
			return err == nil && filepath.Base(src) == "src"
		}
	}
	return false
}
