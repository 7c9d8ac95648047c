package typecheck

import (
	"context"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
)

// A Job is an analysis whose outcome for each package is a list of T.
type Job[T any] struct {
	// Analyzer has no prerequisites and no facts but object facts. Its
	// diagnostics are dropped, and it may read no files.
	Analyzer *analysis.Analyzer

	// Extract turns the analyzer's result into values that package gob can
	// encode. They must depend on nothing but the package and that result.
	Extract func(p *Package, result any) []T
}

// Analyze runs a job on each package in scope, and for their facts on the
// project's other packages that those import. It holds the syntax of one
// package for each processor. The values come in a fixed order.
func Analyze[T any](ctx context.Context, p *load.Project, job Job[T]) ([]T, []Failure, error) {
	// Gob numbers types as it meets them, for the whole process. Meeting these
	// before any other keeps the bytes of a fact, and so the keys of importers,
	// the same in every run.
	for _, fact := range job.Analyzer.FactTypes {
		_, _ = encode(fact)
	}
	query := Query[T]{Question: []string{job.Analyzer.Name}}
	return runEach(ctx, Scope{Project: p}, query, func(r *run[T]) {
		r.work = func(p *Package) (*outcome[T], error) { return r.runPass(job, p) }
		for _, p := range r.all {
			if p.Module != nil && p.Module.Main {
				r.toAnalyse[p.ID] = true
			}
		}
	})
}

// A Query asks the same of each package, and needs no facts from its imports.
type Query[T any] struct {
	// Answer returns values that package gob can encode. The calls are concurrent.
	// The values may depend on the package, on the Question, and on what About says
	// of any other package. They are cached until one of these changes.
	Answer   func(*Package) []T
	Question []string
	About    func(*load.Package) string // may be nil
}

// Inspect is like [Analyze] for a query, which sees the syntax as it was written.
// A package is asked more than once if it has tests.
func Inspect[T any](ctx context.Context, scope Scope, query Query[T]) ([]T, []Failure, error) {
	return runEach(ctx, scope, query, func(r *run[T]) {
		r.work = func(p *Package) (*outcome[T], error) { return &outcome[T]{Values: query.Answer(p)}, nil }
	})
}

// runEach makes a run of each listing, which prepare must give its work.
func runEach[T any](ctx context.Context, scope Scope, query Query[T], prepare func(*run[T])) ([]T, []Failure, error) {
	var values []T
	failures, err := scope.each(ctx, func(l *listing) (failures []Failure) {
		wanted := l.roots
		if scope.Deps {
			wanted = l.wholePackages()
		}
		wanted = slices.DeleteFunc(slices.Clone(wanted), func(p *packages.Package) bool { return p.ID == "unsafe" })
		r := newRun[T](ctx, l, wanted)
		r.question = r.keys.question(query.Question, query.About)
		prepare(r)
		r.start(ctx, wanted)
		for _, p := range wanted {
			if o, f := r.outcomes.get(p); f != nil {
				failures = append(failures, f.failure(p, l))
			} else {
				values = append(values, o.Values...)
			}
		}
		return failures
	})
	return values, failures, err
}

func (r *run[T]) runPass(job Job[T], p *Package) (*outcome[T], error) {
	p.readyForSSA()
	facts := &factSet{own: make(map[factKey]analysis.Fact), imported: r.factsBelow(p.meta)}
	pass := &analysis.Pass{
		Analyzer:         job.Analyzer,
		Fset:             p.fset,
		Files:            p.Files,
		Pkg:              p.Types,
		TypesInfo:        p.Info,
		TypesSizes:       r.sizes(),
		Module:           new(analysis.Module),
		Report:           func(analysis.Diagnostic) {},
		ImportObjectFact: facts.get,
		ExportObjectFact: facts.set,
	}
	if m := p.meta.Module; m != nil {
		pass.Module = &analysis.Module{Path: m.Path, Version: m.Version, GoVersion: m.GoVersion, Main: m.Main}
	}
	result, err := job.Analyzer.Run(pass)
	if err != nil {
		return nil, err
	}
	o := &outcome[T]{Values: job.Extract(p, result)}
	o.Facts, err = facts.stored()
	return o, err
}

// factsBelow returns a function that finds the facts of a package, if p leads
// to it through analysed packages. It searches no further than it must.
func (r *run[T]) factsBelow(p *packages.Package) func(path string) []storedFact {
	found := make(map[string]*outcome[T])
	queue := []*packages.Package{p}
	return func(path string) []storedFact {
		if wanted := r.byPath[path]; wanted == nil || wanted == p || !r.toAnalyse[wanted.ID] {
			return nil
		}
		for ; found[path] == nil && len(queue) > 0; queue = queue[1:] {
			for _, imported := range queue[0].Imports {
				if o := r.analysed(imported); o != nil && found[imported.PkgPath] == nil {
					found[imported.PkgPath] = o
					queue = append(queue, imported)
				}
			}
		}
		if o := found[path]; o != nil {
			return o.Facts
		}
		return nil
	}
}
