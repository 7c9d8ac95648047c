package typecheck

import (
	"bytes"
	"go/token"
	"go/types"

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

// outlineExport returns the export data of a package that is not analysed, from
// the cache or else from its outline.
func (r *run[T]) outlineExport(p *packages.Package) (data []byte, f *fault) {
	if p.PkgPath == "unsafe" {
		return nil, nil
	}
	key, _ := r.keys.outlines.get(p)
	if data, ok := r.store.Get(key); ok {
		return data, nil
	}
	pkg, f := r.universe.get(p)
	if f != nil {
		return nil, f
	}
	f = r.cpu.do(func() *fault {
		var err error
		if data, err = writeExport(pkg); err != nil {
			return internalFault(p, err)
		}
		r.store.Put(key, data)
		return nil
	})
	return data, f
}

// An importSet holds the packages that one worker has read from export data,
// since the next package that it checks will import many of the same.
type importSet struct {
	fset     *token.FileSet
	packages map[string]*types.Package
	size     int // of the export data read
}

// importSetLimit keeps the memory of a worker to some hundreds of megabytes.
const importSetLimit = 32 << 20

// trim readies the set for another package.
func (s *importSet) trim() {
	if s.packages == nil || s.size > importSetLimit {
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
	p, err := gcexportdata.Read(bytes.NewReader(data), s.fset, s.packages, path)
	if err != nil {
		s.packages = nil // it may be half filled
	}
	return p, err
}
