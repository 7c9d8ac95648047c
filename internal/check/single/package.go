// Package single checks one package, as a driver of the go/analysis API hands it over.
//
// It finds the package's place in its project (package.go), and the config and
// baseline that apply (settings.go). From the package's files of every build and
// from the facts of its imports it makes a small project (excerpt.go, facts.go),
// on which the engine runs as on any other. The findings become diagnostics
// (diagnostic.go).
package single

import (
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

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
// diagnostics unreported. A dependency only gets facts, and needs no settings.
func Run(files *source.Snapshot, pass *analysis.Pass, settingsOf func(*load.Surroundings) (*Settings, error)) ([]analysis.Diagnostic, error) {
	p := locate(files, pass)
	if p == nil {
		exportDependency(pass)
		return nil, nil
	}
	s, err := settingsOf(p.around)
	if err != nil {
		return nil, err
	}
	return p.check(s)
}

// A variant is a package of the project, alone or with its tests, or its external test.
type variant struct {
	around         *load.Surroundings
	pass           *analysis.Pass
	compiled       map[string]*ast.File
	isExternalTest bool
	added          map[string]*token.File // to the pass's file set
}

// locate finds the package of a pass in its project. It returns nil for a dependency.
func locate(files *source.Snapshot, pass *analysis.Pass) *variant {
	p := &variant{pass: pass, compiled: map[string]*ast.File{}, added: map[string]*token.File{}}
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

// isInGoTree reports whether a package is one of std or cmd, which drivers do not say.
func isInGoTree(files *source.Snapshot, dir, importPath string) bool {
	for _, path := range []string{importPath, strings.TrimSuffix(importPath, "_test")} {
		if src, ok := strings.CutSuffix(filepath.ToSlash(dir), "/"+path); ok {
			return filepath.Base(src) == "src" && files.IsFile(filepath.Join(src, "builtin", "builtin.go"))
		}
	}
	return false
}

func (p *variant) check(s *Settings) ([]analysis.Diagnostic, error) {
	own := p.around.Package
	if s.excludes(own) {
		return nil, nil
	}
	reported := p.readFiles()
	judgesImports := slices.ContainsFunc(s.Config.Rules, func(entry config.Rule) bool { return rules.Of(entry.Kind).Imports != nil })
	for _, f := range own.Files {
		if judgesImports && f.Problem != nil && reported[f.Path] && p.compiled[f.Path] == nil {
			file := load.Relative(s.Root, f.Path)
			return nil, fmt.Errorf("%s:%d: cannot read the imports: %s", terminal.Safe(file), f.Problem.Line, terminal.Safe(f.Problem.Cause))
		}
	}
	ctx := context.Background()
	project := p.excerpt(s)
	code := rules.NewCode(ctx, project, rules.Graphs(project).Imports(), false)
	code.Single = &rules.Single{Pass: p.pass, Source: own, Compiled: p.compiled, Position: p.position}
	findings, err := check.Single(ctx, code, s.Config, s.Baseline)
	if !p.isExternalTest {
		exportChains(code, s.Config.Rules)
	}
	// The baseline counts a package's findings together, so the engine has judged
	// the files of its other variants too.
	var diagnostics []analysis.Diagnostic
	for _, f := range findings {
		if reported[f.File] {
			diagnostics = append(diagnostics, p.diagnostic(s, f))
		}
	}
	return diagnostics, err
}

// readFiles reads the package's headers, and returns the files whose findings
// this variant reports: its own, and those of other builds. So a file is in one
// variant, unless the driver also analyses the package without its tests.
func (p *variant) readFiles() (reported map[string]bool) {
	pkg := p.around.Package
	ignored := slices.DeleteFunc(slices.Clone(p.pass.IgnoredFiles), func(name string) bool { return !strings.HasSuffix(name, ".go") })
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

// excludes reports whether the config leaves out a package.
func (s *Settings) excludes(pkg *load.Package) bool {
	own, tree := s.Config.Excludes(pkg.Dir, pkg.Path)
	return own || tree
}
