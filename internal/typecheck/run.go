package typecheck

import (
	"cmp"
	"context"
	"crypto/sha256"
	"go/token"
	"go/types"
	"maps"
	"runtime"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// An outcome is what is kept of an analysed package.
type outcome[T any] struct {
	Values []T
	Facts  []storedFact
	Export cache.Key // the digest of the export data, and its key in the cache

	export   []byte    // if it was made in this run
	allFacts cache.Key // the digest of Facts and of the facts of dependencies
}

// A run is the work of Analyze or Inspect on one listing.
type run[T any] struct {
	*listing
	work         func(*Package) (*outcome[T], error)
	question     cache.Key       // tells this work from any other
	toAnalyse    map[string]bool // by ID
	keys         *keyer
	dependencies *exporter // of the packages that are not to be analysed; keeps no positions
	fallback     *exporter // of any package for which the usual way has failed
	count        func()
	outcomes     memo[*outcome[T]]
	exports      memo[[]byte] // what importers read: from an outcome if possible, else from outlines
	workers      chan *importSet
}

func newRun[T any](ctx context.Context, l *listing, wanted []*packages.Package) *run[T] {
	r := &run[T]{
		listing:   l,
		toAnalyse: make(map[string]bool),
		keys:      newKeyer(l),
		workers:   make(chan *importSet, runtime.GOMAXPROCS(0)),
	}
	for _, p := range wanted {
		r.toAnalyse[p.ID] = true
	}
	r.exports.compute = r.exportData
	r.outcomes.compute = func(p *packages.Package) (*outcome[T], *fault) { return r.outcome(ctx, p) }
	for range cap(r.workers) {
		r.workers <- new(importSet)
	}
	return r
}

// start analyses the wanted packages, and the others in r.toAnalyse that they lead to.
func (r *run[T]) start(ctx context.Context, wanted []*packages.Package) {
	imported := make(map[*packages.Package]bool)
	for _, p := range r.all {
		for _, q := range p.Imports {
			if r.toAnalyse[p.ID] && !r.toAnalyse[q.ID] {
				imported[q] = true
			}
		}
	}
	r.dependencies = newExporter(r.keys, newUniverse(ctx, r.listing, nil))
	r.dependencies.expect(slices.Collect(maps.Keys(imported)))
	r.fallback = newExporter(r.keys, newUniverse(ctx, r.listing, token.NewFileSet()))
	r.count = r.counter(len(r.toAnalyse) + len(imported))
	_, _ = r.outcomes.all(wanted)
}

// analysed returns the outcome of p, or nil if p failed or is not one to analyse.
func (r *run[T]) analysed(p *packages.Package) *outcome[T] {
	if !r.toAnalyse[p.ID] {
		return nil
	}
	o, _ := r.outcomes.get(p)
	return o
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
	d := newDigest().addKeys(r.question, own)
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
	if !r.toAnalyse[p.ID] {
		defer r.count()
		if data, f := r.dependencies.export(p); f == nil {
			return data, nil
		}
	}
	if o := r.analysed(p); o != nil {
		if o.export != nil {
			return o.export, nil
		}
		if data, ok := r.store.Get(o.Export); ok {
			return data, nil
		}
	}
	return r.fallback.export(p)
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
	o, err := r.work(p)
	if err == nil && canBeImported(meta) {
		o.export, err = writeExport(p.Types)
		o.Export = sha256.Sum256(o.export)
	}
	if err != nil {
		return nil, internalFault(meta, err)
	}
	return o, nil
}

func (r *run[T]) readImports(needs []*packages.Package, set *importSet) ([]*types.Package, *fault) {
	// A package that is compiled for a test has the path of the plain one.
	if slices.ContainsFunc(needs, func(p *packages.Package) bool { return p.ForTest != "" }) {
		set = new(importSet)
	}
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

// canBeImported is false for a command and an external test. An external test
// can import the command that it tests.
func canBeImported(p *packages.Package) bool {
	if p.ForTest == "" {
		return p.Name != "main"
	}
	return p.PkgPath != p.ForTest+"_test"
}
