package typecheck

import (
	"cmp"
	"context"
	"crypto/sha256"
	"go/token"
	"go/types"
	"runtime"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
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
	var values []T
	failures, err := Scope{Project: p}.each(ctx, func(l *listing) (failures []Failure) {
		r := newRun(ctx, l, job)
		wanted := slices.DeleteFunc(slices.Clone(l.roots), func(p *packages.Package) bool { return !r.toAnalyse[p.ID] })
		_, _ = r.outcomes.all(wanted)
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

// An outcome is what is kept of an analysed package.
type outcome[T any] struct {
	Values []T
	Facts  []storedFact
	Export cache.Key // the digest of the export data, and its key in the cache

	export   []byte    // if it was made in this run
	allFacts cache.Key // the digest of Facts and of the facts of dependencies
}

// A run is one call of Analyze.
type run[T any] struct {
	Job[T]
	*listing
	toAnalyse map[string]bool // by ID
	keys      *keyer
	universe  *universe
	count     func()
	outcomes  memo[*outcome[T]]
	exports   memo[[]byte] // what importers read: from an outcome if possible, else from outlines
	workers   chan *importSet
}

func newRun[T any](ctx context.Context, l *listing, job Job[T]) *run[T] {
	r := &run[T]{Job: job, listing: l, keys: newKeyer(l), workers: make(chan *importSet, runtime.GOMAXPROCS(0))}
	r.toAnalyse = toAnalyse(l)
	r.count = l.counter(len(r.toAnalyse))
	r.universe = newUniverse(ctx, l, token.NewFileSet())
	r.exports.compute = r.exportData
	r.outcomes.compute = func(p *packages.Package) (*outcome[T], *fault) { return r.outcome(ctx, p) }
	for range cap(r.workers) {
		r.workers <- new(importSet)
	}
	return r
}

// analysed returns the outcome of p, or nil if p failed or is not one to analyse.
func (r *run[T]) analysed(p *packages.Package) *outcome[T] {
	if !r.toAnalyse[p.ID] {
		return nil
	}
	o, _ := r.outcomes.get(p)
	return o
}

// toAnalyse returns the IDs of the roots, and of their dependencies in the
// main modules.
func toAnalyse(l *listing) map[string]bool {
	ids := make(map[string]bool)
	for _, p := range l.roots {
		ids[p.ID] = true
	}
	for _, p := range l.all {
		if p.Module != nil && p.Module.Main {
			ids[p.ID] = true
		}
	}
	delete(ids, "unsafe")
	return ids
}

func (r *run[T]) outcome(ctx context.Context, p *packages.Package) (*outcome[T], *fault) {
	defer r.count()
	key, importedFacts := r.key(p)
	o, ok := fetch[*outcome[T]](r.store, key)
	if !ok {
		fresh, f := r.analyse(ctx, p)
		if f != nil {
			return nil, f
		}
		// Use what a later run would read, so that the two cannot differ.
		o = &outcome[T]{export: fresh.export}
		entry, err := encode(fresh)
		if err := cmp.Or(err, decode(entry, o)); err != nil {
			return nil, internalFault(p, err)
		}
		if o.export != nil {
			r.store.Put(o.Export, o.export)
		}
		r.store.Put(key, entry)
	}
	d := newDigest().addKeys(importedFacts)
	for _, fact := range o.Facts {
		d.add(string(fact.Object), fact.Type, string(fact.Gob))
	}
	o.allFacts = d.key()
	return o, nil
}

// key waits for p's imports and returns the key of its outcome, and a digest
// of the facts that it can see. An import counts by what it shows to
// importers, so an edit that leaves that alone goes no further.
func (r *run[T]) key(p *packages.Package) (key, importedFacts cache.Key) {
	own, _ := r.keys.sources.get(p)
	d := newDigest(r.Analyzer.Name).addKeys(own)
	facts := newDigest()
	for _, imported := range directImports(p) {
		if o := r.analysed(imported); o != nil {
			d.addKeys(o.Export)
			facts.add(imported.ID).addKeys(o.allFacts)
		} else {
			outline, _ := r.keys.outlines.get(imported)
			d.addKeys(outline)
		}
	}
	return d.addKeys(facts.key()).key(), facts.key()
}

func (r *run[T]) exportData(p *packages.Package) ([]byte, *fault) {
	if o := r.analysed(p); o != nil {
		if o.export != nil {
			return o.export, nil
		}
		if data, ok := r.store.Get(o.Export); ok {
			return data, nil
		}
	}
	return r.outlineExport(p)
}

// analyse checks the whole of a package and runs the job on it.
func (r *run[T]) analyse(ctx context.Context, meta *packages.Package) (*outcome[T], *fault) {
	_, importFault := r.exports.all(directImports(meta))
	imports := <-r.workers
	defer func() { r.workers <- imports }()

	p, parseFault := r.parse(ctx, token.NewFileSet(), meta, true)
	needs, cycleFault := p.needs()
	if f := firstFault(parseFault, cycleFault, importFault); f != nil {
		return nil, f
	}
	imported, f := r.readImports(needs, imports)
	if f == nil {
		f = p.check(imported)
	}
	if f != nil {
		return nil, f
	}
	p.readyForSSA()
	o, err := r.runPass(p)
	if err == nil && meta.Name != "main" {
		o.export, err = writeExport(p.Types)
		o.Export = sha256.Sum256(o.export)
	}
	if err != nil {
		return nil, internalFault(meta, err)
	}
	return o, nil
}

func (r *run[T]) readImports(needs []*packages.Package, set *importSet) ([]*types.Package, *fault) {
	set.trim()
	imported := make([]*types.Package, len(needs))
	for i := range needs {
		data, _ := r.exports.get(needs[i]) // analyse has waited for it
		var err error
		if imported[i], err = set.read(needs[i].PkgPath, data); err != nil {
			return nil, internalFault(needs[i], err)
		}
	}
	return imported, nil
}

func (r *run[T]) runPass(p *Package) (*outcome[T], error) {
	facts := &factSet{own: make(map[factKey]analysis.Fact), imported: r.factsBelow(p.meta)}
	pass := &analysis.Pass{
		Analyzer:         r.Analyzer,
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
	result, err := r.Analyzer.Run(pass)
	if err != nil {
		return nil, err
	}
	o := &outcome[T]{Values: r.Extract(p, result)}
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
