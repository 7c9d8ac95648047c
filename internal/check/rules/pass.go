package rules

import (
	"context"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// Code is what one check knows of a project.
//
// The rules that need types run in one goroutine, and the others in a second.
// So each field that changes belongs to one of the two.
type Code struct {
	Project *load.Project
	Imports *callgraph.Graph   // of every build and of tests; node i is package i
	Ignores func() *ignore.Set // set by the engine
	Fast    bool               // no types are to be had

	// Single is set under a driver that has one package at a time. Project is then
	// that package, which alone is in scope, and those that its chains go through.
	Single *Single

	byDir func() map[string]*load.Package

	waysBack    *Code            // see [Pass.withWaysBack]
	ImportSkips []callgraph.Skip // of the rules that need no types
	TypeSkips   []callgraph.Skip // of the rules that do
	graphs      map[callgraph.Level]*callgraph.Graph
	injections  map[bool][]injection // by whether tests are included
}

// A Single is a package as a driver of the go/analysis API hands it over.
type Single struct {
	*analysis.Pass
	Source   *load.Package
	Compiled map[string]*ast.File                  // the pass's files, by the names that the user wrote
	Position func(token.Pos) token.Position        // as the user wrote it, before cgo
	Locate   func(importPath string) *load.Package // any package, imported or not
}

// NewCode takes a project and the graph of all its imports.
func NewCode(project *load.Project, imports *callgraph.Graph, fast bool) *Code {
	return &Code{
		Project: project, Imports: imports, Fast: fast,
		ImportSkips: slices.Clone(imports.Skipped),
		graphs:      map[callgraph.Level]*callgraph.Graph{},
		injections:  map[bool][]injection{},
		byDir: sync.OnceValue(func() map[string]*load.Package {
			byDir := map[string]*load.Package{}
			for _, pkg := range project.Packages() {
				byDir[pkg.Dir] = pkg
			}
			return byDir
		}),
	}
}

// PackageIn returns the package in a folder, or nil.
func (c *Code) PackageIn(dir string) *load.Package { return c.byDir()[dir] }

// File returns the header of the file at a path.
func (c *Code) File(path string) (load.File, bool) {
	if pkg := c.PackageIn(filepath.Dir(path)); pkg != nil {
		if i := slices.IndexFunc(pkg.Files, func(f load.File) bool { return f.Path == path }); i >= 0 {
			return pkg.Files[i], true
		}
	}
	return load.File{}, false
}

// typedGraph returns the graph of the packages in scope at a level that needs types.
func (c *Code) typedGraph(ctx context.Context, level callgraph.Level) (*callgraph.Graph, error) {
	if c.graphs[level] == nil {
		g, err := Graphs(c.Project).Graph(ctx, level)
		if err != nil {
			return nil, err
		}
		c.graphs[level] = g
		c.TypeSkips = append(c.TypeSkips, g.Skipped...)
	}
	return c.graphs[level], nil
}

func (c *Code) skipFailures(failures []typecheck.Failure) {
	for _, f := range failures {
		skip := callgraph.Skip{Position: positionOf(f.Position), Package: f.Package, Cause: f.Cause}
		if f.FromCycle {
			skip.Kind = callgraph.SkipCycle
		}
		c.TypeSkips = append(c.TypeSkips, skip)
	}
}

// Graphs returns what builds the graphs of a project.
func Graphs(p *load.Project) *callgraph.Project { return load.Hold(new(callgraph.Project), p) }

// A Pass is the work of one config on the code.
type Pass struct {
	*Code
	Config *config.Config // nil for the rules that are always on, which have a pass of their own
	Tree   *config.Tree   // all the configs

	// IsWhole is set if every package that the config is about is in scope.
	IsWhole bool

	// EveryChain, if set, says which imports get a finding for each package that
	// they must not lead to, and not only for the first. A baseline judges each.
	EveryChain func(from, via string) bool

	direct, withDependencies *ImportGraph
}

// Judges reports whether the findings of a package are wanted: it is in scope,
// and the config holds it.
func (p *Pass) Judges(pkg *load.Package) bool {
	return pkg != nil && pkg.InScope && (p.Config == nil || p.Tree.Holds(p.Config, pkg.Dir))
}

// fileOf returns as much of a file as a selector looks at.
func fileOf(f load.File) selector.File { return selector.File{Path: f.Path, Generated: f.Generated} }

// fileAt is [fileOf] for the file at a path.
func (p *Pass) fileAt(path string) selector.File {
	f, _ := p.File(path)
	return selector.File{Path: path, Generated: f.Generated}
}

// ExcludesFile reports whether a file of the project is left out of the rules.
func (p *Pass) ExcludesFile(path string) bool {
	if !p.Tree.MayExcludeFiles() {
		return false
	}
	pkg := p.PackageIn(filepath.Dir(path))
	return pkg != nil && pkg.Own && p.Tree.ExcludesFile(p.Config, NodeOf(pkg), p.fileAt(path))
}

// IsExcluded reports whether a finding stands in a file that is left out of the
// rules. Such a file still counts for cycles.
func (p *Pass) IsExcluded(f Finding) bool { return p.ExcludesFile(f.File) && len(f.CycleEdges()) == 0 }

// Excepts reports whether an entry lets the file at a path, in the package of from,
// depend on the package of to.
func (p *Pass) Excepts(entry *config.Rule, from callgraph.Node, path string, to callgraph.Node) bool {
	if !slices.ContainsFunc(entry.Except, func(e config.Exception) bool { return e.From.NamesFiles() }) {
		return entry.Excepts(from, to)
	}
	return entry.ExceptsFile(from, p.fileAt(path), to)
}

// NodeOf returns as much of a package's node as a selector looks at.
func NodeOf(pkg *load.Package) callgraph.Node {
	n := callgraph.Node{Package: pkg.Path, Dir: pkg.Dir, Origin: callgraph.OriginExternal}
	if pkg.Own {
		n.Origin = callgraph.OriginProject
	} else if pkg.Standard {
		n.Origin = callgraph.OriginStandard
	}
	return n
}

func isProject(n callgraph.Node) bool { return n.Origin == callgraph.OriginProject }
