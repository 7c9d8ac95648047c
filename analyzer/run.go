package analyzer

import (
	"cmp"
	"context"
	"go/parser"
	"go/token"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A run is one check of one project.
type run struct {
	opts     Options
	config   *config.Config
	baseline *baseline.Baseline
	code     *callgraph.Project
	project  *load.Project    // the same as code
	imports  *callgraph.Graph // of every build and of tests; node i is package i
	isWhole  bool             // all that the config and the baseline are about is in scope

	ignores   func() *ignoreSet
	packageAt func() map[string]*load.Package // by directory

	mu          sync.Mutex                              // guards cycleGraphs, and the use of ignores by rules
	cycleGraphs map[callgraph.Position]*callgraph.Graph // of each entry that reports cycles

	// For the rules that need no types, which run beside the others.
	everyChain    func(from, via string) bool // see [importGraph]
	direct, deep  *importGraph
	importSkipped []callgraph.Skip

	// For the rules that need types.
	graphs  map[callgraph.Level]*callgraph.Graph
	skipped []callgraph.Skip
}

func newRun(ctx context.Context, opts Options) (*run, error) {
	p, err := config.Open(ctx, opts.Config, load.Options{
		Dir: opts.Dir, Patterns: opts.Patterns, Tags: opts.Tags,
		Calls: opts.Calls, NoCache: opts.NoCache, Progress: opts.Progress,
	})
	if err != nil {
		return nil, err
	}
	r := &run{
		opts: opts, config: p.Config, baseline: &baseline.Baseline{},
		code: p.Code, project: load.Of(p.Code), imports: p.Imports,
		importSkipped: slices.Clone(p.Imports.Skipped),
		cycleGraphs:   map[callgraph.Position]*callgraph.Graph{}, graphs: map[callgraph.Level]*callgraph.Graph{},
	}
	r.isWhole = p.IsComplete && filepath.IsLocal(load.Relative(r.project.Root(), r.config.Dir)) &&
		!slices.ContainsFunc(r.project.Packages(), func(pkg *load.Package) bool { return pkg.Own && !pkg.Excluded && !pkg.InScope })
	r.ignores = sync.OnceValue(func() *ignoreSet { return r.readIgnores(ctx) })
	r.packageAt = sync.OnceValue(func() map[string]*load.Package {
		byDir := map[string]*load.Package{}
		for _, pkg := range r.project.Packages() {
			byDir[pkg.Dir] = pkg
		}
		return byDir
	})
	return r, nil
}

// eachEntry makes a rule out of a function that applies one entry of the config.
func eachEntry(kind config.Kind, apply func(context.Context, *run, *config.Rule) ([]Finding, error)) func(context.Context, *run) ([]Finding, error) {
	return func(ctx context.Context, r *run) ([]Finding, error) {
		var all []Finding
		for i := range r.config.Rules {
			if entry := &r.config.Rules[i]; entry.Kind == kind && (!r.opts.Fast || !entry.NeedsTypes()) {
				findings, err := apply(ctx, r, entry)
				if err != nil {
					return nil, err
				}
				all = append(all, stamp(findings, entry)...)
			}
		}
		return all, nil
	}
}

// graph returns the graph of the packages in scope at a level that needs types.
func (r *run) graph(ctx context.Context, level callgraph.Level) (*callgraph.Graph, error) {
	if r.graphs[level] == nil {
		g, err := r.code.Graph(ctx, level)
		if err != nil {
			return nil, err
		}
		r.graphs[level], r.skipped = g, append(r.skipped, g.Skipped...)
	}
	return r.graphs[level], nil
}

// allSkipped returns each thing that some rule had to skip, once.
func (r *run) allSkipped() []callgraph.Skip {
	seen := map[callgraph.Skip]bool{}
	return slices.DeleteFunc(slices.Concat(r.importSkipped, r.skipped), func(s callgraph.Skip) bool {
		repeated := seen[s]
		seen[s] = true
		return repeated
	})
}

// importGraphFor returns the graph that an import rule works on.
func (r *run) importGraphFor(ctx context.Context, entry *config.Rule) (_ *importGraph, err error) {
	if r.leavesProject(entry) {
		if r.deep == nil {
			r.deep, err = r.loadDependencies(ctx)
		}
		return r.deep, err
	}
	if r.direct == nil {
		r.direct = r.prepare(r.project, r.imports)
	}
	return r.direct, nil
}

// prepare takes a project and the graph of all its imports.
func (r *run) prepare(p *load.Project, imports *callgraph.Graph) *importGraph {
	packages := p.Packages()
	g := newImportGraph(imports, func(node int) bool { return packages[node].InScope })
	g.everyChain = r.everyChain
	g.packageClause = func(node int, tests bool) (callgraph.Position, bool) {
		return packageClause(p.Files(), packages[node], tests)
	}
	return g
}

// nodeOf returns as much of a package's node as a selector looks at.
func nodeOf(pkg *load.Package) callgraph.Node {
	n := callgraph.Node{Package: pkg.Path, Dir: pkg.Dir, Origin: callgraph.OriginExternal}
	if pkg.Own {
		n.Origin = callgraph.OriginProject
	} else if pkg.Standard {
		n.Origin = callgraph.OriginStandard
	}
	return n
}

// packageClause returns the place of the package clause that best stands for a package.
func packageClause(files *source.Snapshot, pkg *load.Package, tests bool) (callgraph.Position, bool) {
	rank := func(f load.File) int {
		if f.Kind != load.Source {
			return -2
		}
		return slices.Index([]string{pkg.Name + ".go", "doc.go"}, filepath.Base(f.Path))
	}
	if len(pkg.Files) == 0 {
		return callgraph.Position{}, false
	}
	best := slices.MaxFunc(pkg.Files, func(a, b load.File) int { return rank(a) - rank(b) })
	at := callgraph.Position{File: best.Path, Line: 1, Column: 1}
	if src, err := files.ReadFile(best.Path); err == nil {
		fset := token.NewFileSet()
		if file, err := parser.ParseFile(fset, best.Path, src, parser.PackageClauseOnly); err == nil {
			clause := fset.PositionFor(file.Package, false)
			at.Line, at.Column = clause.Line, clause.Column
		}
	}
	return at, tests || best.Kind == load.Source
}

// readIgnores finds the ignore comments. Those in the bodies of files matter
// only to a full check, and only in scope; elsewhere it opens just the files
// whose headers mention one.
func (r *run) readIgnores(ctx context.Context) *ignoreSet {
	var set ignoreSet
	var mu sync.Mutex
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, pkg := range r.project.Packages() {
		whole := pkg.InScope && !r.opts.Fast
		for _, f := range pkg.Files {
			if !f.MentionsUnknot && (!whole || f.Problem != nil) || ctx.Err() != nil {
				continue
			}
			workers.Go(func() error {
				src, _ := r.project.Files().ReadFile(f.Path) // the snapshot notes a lost file
				comments := slices.DeleteFunc(ignore.Scan(src), func(c ignore.Comment) bool { return !whole && !c.InHeader })
				mu.Lock()
				defer mu.Unlock()
				set.add(f.Path, comments, pkg.InScope && pkg.Own)
				return nil
			})
		}
	}
	_ = workers.Wait() // they return no error
	return &set
}

func (r *run) newSieve() *sieve {
	tests := sync.OnceValue(r.testTangles)
	return &sieve{
		files:  r.project.Files(),
		config: r.config, baseline: r.baseline, ignores: r.ignores(), ran: r.ran,
		packageOf: func(file string) string {
			return cmp.Or(r.packageAt()[filepath.Dir(file)], &load.Package{}).ID
		},
		edgesOf: func(f Finding) []Step {
			if f.Cycle == nil && len(f.Path) > 0 && f.Path[0].Kind == callgraph.KindTestImport && !isChain(f) {
				return testCycleEdges(tests(), f.Path[0].From)
			}
			return cycleEdges(f)
		},
	}
}

// file returns the header of the file at a path.
func (r *run) file(path string) (load.File, bool) {
	if pkg := r.packageAt()[filepath.Dir(path)]; pkg != nil {
		if i := slices.IndexFunc(pkg.Files, func(f load.File) bool { return f.Path == path }); i >= 0 {
			return pkg.Files[i], true
		}
	}
	return load.File{}, false
}

// ran reports whether a rule has looked at all that it covers in a file in scope.
func (r *run) ran(id, path string) bool {
	isListed := slices.ContainsFunc(r.config.Rules, func(entry config.Rule) bool { return string(entry.Kind) == id })
	if r.opts.Config != "" && !isListed && !ruleOf(id).Always {
		return false // the comment may be meant for the project's usual config
	}
	if !r.needsTypes(id) {
		return len(r.importSkipped) == 0
	}
	f, ok := r.file(path)
	return ok && f.Kind == load.Source && r.project.Host().Holds(f.Constraint) && r.sawTypes(id)
}

// sawTypes reports whether a rule that needs types had all that it needs. Those
// of the config follow calls across packages, as well as the default finds them.
func (r *run) sawTypes(id string) bool {
	return !r.opts.Fast && len(r.importSkipped)+len(r.skipped) == 0 && (ruleOf(id).Always || r.isWhole && cmp.Or(r.opts.Calls, "vta") == "vta")
}
