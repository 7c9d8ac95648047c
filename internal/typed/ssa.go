package typed

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"sync"

	"golang.org/x/tools/go/ssa"
)

// A Program is the SSA form of the packages that [Load] would visit.
type Program struct {
	SSA *ssa.Program

	// Declared lists the package initialisers, functions and methods, in no
	// fixed order.
	Declared []*ssa.Function

	// Packages holds the packages that have code, without Files and Info.
	Packages map[*ssa.Package]*Package
}

// BuildSSA is like [Load], but builds the code of each package. Functions of
// other packages have no bodies.
func BuildSSA(ctx context.Context, c Config, deps bool) (*Program, []Failure, error) {
	fset := token.NewFileSet()
	b := &ssaBuilder{Program: Program{
		SSA:      ssa.NewProgram(fset, ssa.InstantiateGenerics|ssa.BareInits),
		Packages: make(map[*ssa.Package]*Package),
	}}
	failures, err := loadInto(ctx, &c, fset, deps, b.add)
	return &b.Program, failures, err
}

// An ssaBuilder builds each package as soon as it is checked, so that its
// types.Info, which is larger than its code, need not be kept.
type ssaBuilder struct {
	Program

	// Packages may be built in parallel, but not while another is created.
	creating sync.RWMutex
	adding   sync.Mutex
}

func (b *ssaBuilder) add(p *Package) {
	pkg := b.create(p)
	b.creating.RLock()
	defer b.creating.RUnlock()
	pkg.Build()

	b.adding.Lock()
	defer b.adding.Unlock()
	b.Declared = append(b.Declared, pkg.Func("init"))
	for _, file := range p.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.Name != "_" {
				b.Declared = append(b.Declared, b.SSA.FuncValue(p.Info.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	p.Files, p.Info = nil, nil
	b.Packages[pkg] = p
}

func (b *ssaBuilder) create(p *Package) *ssa.Package {
	b.creating.Lock()
	defer b.creating.Unlock()
	for _, imported := range p.Types.Imports() {
		if b.SSA.Package(imported) == nil {
			b.SSA.CreatePackage(imported, nil, nil, false)
		}
	}
	return b.SSA.CreatePackage(p.Types, p.Files, p.Info, false)
}
