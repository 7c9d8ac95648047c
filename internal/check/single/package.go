// Package single checks one package, as a driver of the go/analysis API hands it over.
//
// The engine judges projects, so the package is made to look like one. Say that a
// imports b, and b imports c, which a rule keeps from a. A driver shows b first, and
// b leaves the fact "b imports c". When it shows a, that fact and a's own files
// give an excerpt of the project, a -> b -> c, in which the rule finds the chain.
//
//   - package.go finds the package's place in its project, and runs the engine.
//   - excerpt.go builds the excerpt, and facts.go passes imports on.
//   - diagnostic.go turns findings into diagnostics.
//   - driver.go has what a driver does once for a whole run.
package single

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Flags holds the flags of the exported analyzer.
var Flags Options

// FactTypes returns the facts that an analyzer must declare to call [Run].
func FactTypes() []analysis.Fact {
	facts := []analysis.Fact{new(chainFact)}
	for _, rule := range rules.All() {
		facts = append(facts, rule.Facts...)
	}
	return facts
}

// Run checks the package of a pass, exports its facts, and returns its
// diagnostics unreported. A dependency only gets facts, and needs no policy.
// dir is the folder in which the driver was started, or one below it.
func Run(dir string, pass *analysis.Pass, policyOf func(*load.Surroundings) (*check.Policy, error)) ([]analysis.Diagnostic, error) {
	p := locate(dir, pass)
	if p == nil {
		exportDependency(pass)
		return nil, nil
	}
	policy, err := policyOf(p.around)
	if err != nil {
		return nil, err
	}
	diagnostics, err := p.check(context.Background(), policy)
	return diagnostics, Explain(policy.Root, err)
}

// A variant is a package of the project, alone or with its tests, or its external test.
type variant struct {
	around         *load.Surroundings
	pass           *analysis.Pass
	standsFor      map[string]string // see [overlaid]
	compiled       map[string]*ast.File
	isExternalTest bool
	added          map[string]*token.File // to the pass's file set
}

// locate finds the package of a pass in its project. It returns nil for a dependency.
func locate(dir string, pass *analysis.Pass) *variant {
	files, standsFor := overlaid(dir)
	p := &variant{pass: pass, standsFor: standsFor, compiled: map[string]*ast.File{}, added: map[string]*token.File{}}
	path := pass.Pkg.Path()
	if pass.Module != nil && pass.Module.Version != "" || pass.Pkg.Name() == "main" && strings.HasSuffix(path, ".test") {
		return nil
	}
	for _, file := range pass.Files {
		if name := p.position(file.Package).Filename; !strings.HasPrefix(filepath.Base(name), "_") {
			p.compiled[name] = file
		}
	}
	names := slices.Sorted(maps.Keys(p.compiled))
	if len(names) == 0 || isInGoTree(files, filepath.Dir(names[0]), path) {
		return nil
	}
	isSource := func(name string) bool { return !strings.HasSuffix(name, "_test.go") }
	p.isExternalTest = strings.HasSuffix(pass.Pkg.Name(), "_test") && !slices.ContainsFunc(names, isSource)
	if p.isExternalTest {
		path = strings.TrimSuffix(path, "_test")
	}
	p.around = load.Around(files, filepath.Dir(names[0]), path)
	return p
}

// overlaid returns the disk with the overlay of GOFLAGS, and the file that each
// stand-in replaces. The go command does not say where it was started, so an overlay
// with a relative name is looked for in dir and above.
func overlaid(dir string) (*source.Snapshot, map[string]string) {
	for ; ; dir = filepath.Dir(dir) {
		if files, standsFor, err := load.Overlaid(source.Disk(), dir); err == nil {
			return files, standsFor
		}
		if dir == filepath.Dir(dir) {
			return source.Disk(), nil
		}
	}
}

// isInGoTree reports whether a package is one of std or cmd, which drivers do not say.
func isInGoTree(files *source.Snapshot, dir, importPath string) bool {
	for _, path := range []string{importPath, strings.TrimSuffix(importPath, "_test")} {
		if src, ok := strings.CutSuffix(filepath.ToSlash(dir), "/"+path); ok {
			return filepath.Base(src) == "src" && files.IsFile(filepath.Join(src, "builtin", "builtin.go"))
		}
	}
	return false
}

func (p *variant) check(ctx context.Context, policy *check.Policy) ([]analysis.Diagnostic, error) {
	own := p.around.Package
	configs, err := policy.Of(own.Dir, own.Path)
	if err != nil || isExcluded(policy.Tree, outermost(configs), own) {
		return nil, err
	}
	reported := p.readFiles()
	for _, f := range own.Files {
		if f.Problem != nil && reported[f.Path] && p.compiled[f.Path] == nil && slices.ContainsFunc(configs, judgesImports) {
			at := check.Place(policy.Root, callgraph.Position{File: f.Path, Line: f.Problem.Line})
			return nil, fmt.Errorf("%s: cannot read the imports: %s", at, terminal.Safe(f.Problem.Cause))
		}
	}
	var passes []*rules.Pass
	for _, c := range configs {
		passes = append(passes, p.newPass(policy.Tree, c))
	}
	findings, err := policy.Single(ctx, p.newPass(policy.Tree, nil), passes)
	if err == nil && !p.isExternalTest {
		err = exportChains(ctx, p.pass, passes)
	}
	// A baseline counts a package's findings together, so the engine has judged
	// the files of its other variants too.
	var diagnostics []analysis.Diagnostic
	for _, f := range findings {
		if reported[f.File] {
			diagnostics = append(diagnostics, p.diagnostic(policy.Root, f))
		}
	}
	return diagnostics, err
}

// outermost returns the first of some configs that is a file, or nil.
func outermost(configs []*config.Config) *config.Config {
	if i := slices.IndexFunc(configs, func(c *config.Config) bool { return c.File != "" }); i >= 0 {
		return configs[i]
	}
	return nil
}

// readFiles reads the package's headers, and returns the files whose findings
// this variant reports: its own, and those of other builds. So a file is in one
// variant, unless the driver also analyses the package without its tests.
func (p *variant) readFiles() (reported map[string]bool) {
	pkg := p.around.Package
	var ignored []string
	for _, name := range p.pass.IgnoredFiles {
		if name := cmp.Or(p.standsFor[name], name); strings.HasSuffix(name, ".go") {
			ignored = append(ignored, name)
		}
	}
	p.around.Read(pkg, slices.AppendSeq(slices.Clone(ignored), maps.Keys(p.compiled)))
	// An external test takes on nothing, unless it is the package's only variant.
	isAlone := !slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.Kind != load.ExternalTest })
	reported = map[string]bool{}
	for name := range p.compiled {
		reported[name] = true
	}
	for _, f := range pkg.Files {
		if p.isExternalTest && isAlone || !p.isExternalTest && slices.Contains(ignored, f.Path) {
			reported[f.Path] = true
		}
	}
	return reported
}
