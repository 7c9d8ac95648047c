package typecheck

import (
	"bytes"
	"go/token"
	"go/types"
	"io"
	"runtime"
	"sync"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// writeExport encodes the types that importers of pkg can reach. It leaves
// out positions, so that moving a declaration does not change the result.
func writeExport(pkg *types.Package) ([]byte, error) {
	var buffer bytes.Buffer
	err := gcexportdata.Write(&buffer, nil, pkg)
	return bytes.Clone(buffer.Bytes()), err
}

// An exporter makes the export data of outlines. The types of all of a large
// project's dependencies would take hundreds of megabytes, so it forgets each
// outline once the last export that could need it is made.
type exporter struct {
	keys     *keyer
	universe *universe
	active   limiter // of exports: more at once would only hold more syntax and types

	mu    sync.Mutex
	users map[string]int // by ID: the exports to come and the importers that may need it
}

func newExporter(keys *keyer, u *universe) *exporter {
	return &exporter{keys: keys, universe: u, active: make(limiter, cap(keys.cpu)+2), users: make(map[string]int)}
}

// expect says that each of some packages will be exported at most once, and no
// other will. Without that, the exporter forgets nothing.
func (e *exporter) expect(expected []*packages.Package) {
	for _, p := range expected {
		e.users[p.ID]++
	}
	for p := range packages.Postorder(expected) {
		for _, imported := range p.Imports {
			e.users[imported.ID]++
		}
	}
}

// export returns the export data of p, from the cache or else from its outline.
func (e *exporter) export(p *packages.Package) (data []byte, f *fault) {
	defer func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.release(p)
	}()
	if p.PkgPath == "unsafe" {
		return nil, nil
	}
	key, _ := e.keys.outlines.get(p)
	if data, ok := e.keys.store.Get(key); ok {
		return data, nil
	}
	f = e.active.do(func() *fault {
		pkg, f := e.universe.get(p)
		if f != nil {
			return f
		}
		var err error
		if data, err = writeExport(pkg); err != nil {
			return internalFault(p, err)
		}
		e.keys.store.Put(key, data)
		return nil
	})
	return data, f
}

// release takes one user from p.
func (e *exporter) release(p *packages.Package) {
	e.users[p.ID]--
	if e.users[p.ID] != 0 {
		return
	}
	e.universe.forget(p)
	for _, imported := range p.Imports {
		e.release(imported)
	}
}

// An importSet holds the packages that one worker has read from export data,
// since the next package that it checks will import many of the same.
type importSet struct {
	fset     *token.FileSet
	packages map[string]*types.Package
	size     int // of the export data read
}

// importBudget is the export data that all workers together keep as types, which
// take about ten times the space.
const importBudget = 10 << 20

// trim readies the set for another package.
func (s *importSet) trim() {
	if s.packages == nil || s.size > importBudget/runtime.GOMAXPROCS(0) {
		*s = importSet{fset: token.NewFileSet(), packages: make(map[string]*types.Package)}
	}
}

func (s *importSet) read(path string, data []byte) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if p := s.packages[path]; p != nil && p.Complete() {
		return p, nil
	}
	s.size += len(data)
	// A LimitedReader tells gcexportdata how much space it needs.
	p, err := gcexportdata.Read(io.LimitReader(bytes.NewReader(data), int64(len(data))), s.fset, s.packages, path)
	if err != nil {
		s.packages = nil // it may be half filled
	}
	return p, err
}
