package typecheck

import (
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A memo computes a value for each package once, when it is first asked for.
// Imports form no cycle, so the computation may ask for those of imports.
type memo[T any] struct {
	compute func(*packages.Package) (T, *fault)
	results sync.Map // ID -> func() (T, *fault)
}

func (m *memo[T]) get(p *packages.Package) (T, *fault) {
	result, ok := m.results.Load(p.ID)
	if !ok {
		result, _ = m.results.LoadOrStore(p.ID, sync.OnceValues(func() (T, *fault) {
			return guard(p, func() (T, *fault) { return m.compute(p) })
		}))
	}
	return result.(func() (T, *fault))()
}

// forget drops the value of a package that will not be asked for again.
func (m *memo[T]) forget(p *packages.Package) { m.results.Delete(p.ID) }

// all gets several values in parallel. The fault is chosen by [firstFault].
func (m *memo[T]) all(list []*packages.Package) ([]T, *fault) {
	for _, p := range list {
		if _, started := m.results.Load(p.ID); !started {
			go m.get(p)
		}
	}
	values := make([]T, len(list))
	var first *fault
	for i, p := range list {
		value, f := m.get(p)
		values[i] = value
		first = firstFault(first, f)
	}
	return values, first
}

// A limiter keeps the work in progress down to what the processors can do.
type limiter chan struct{}

func newLimiter() limiter { return make(limiter, runtime.GOMAXPROCS(0)) }

func (l limiter) do(work func() *fault) *fault {
	l <- struct{}{}
	defer func() { <-l }()
	return work()
}

// directImports returns p's imports in the order of their paths.
func directImports(p *packages.Package) []*packages.Package {
	imports := make([]*packages.Package, 0, len(p.Imports))
	for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
		imports = append(imports, p.Imports[path])
	}
	return imports
}
