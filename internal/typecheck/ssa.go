package typecheck

import (
	"context"
	"go/ast"
	"go/token"
	"go/types"
	"sync"

	"golang.org/x/tools/go/ssa"
)

// A Program is the SSA form of one module or workspace. Only the packages in
// Packages have function bodies.
type Program struct {
	Packages map[*ssa.Package]*Package // without Files and Info
	Declared []*ssa.Function           // their initialisers, functions and methods, in no fixed order
}

// BuildSSA builds the packages of a scope that are free of errors, and calls use
// with the program of each module, or of the workspace. A package comes more than
// once if it has tests, or if several modules of the project import it.
func BuildSSA(ctx context.Context, scope Scope, use func(*Program)) ([]Failure, error) {
	scope.isForSSA = true
	return scope.each(ctx, func(l *listing) []Failure {
		return l.buildSSA(ctx, use)
	})
}

// Summarize is like [BuildSSA], for a function that reduces a program to a
// few values that package gob can encode. They are cached under the question,
// which must say all else that they depend on, until a package changes.
func Summarize[T any](ctx context.Context, scope Scope, question []string, reduce func(*Program) []T) ([]T, []Failure, error) {
	scope.isForSSA = true
	var all []T
	failures, err := scope.each(ctx, func(l *listing) (failures []Failure) {
		key := newKeyer(l).program(question)
		values, ok := fetch[[]T](l.store, key)
		if !ok {
			failures = l.buildSSA(ctx, func(p *Program) { values = reduce(p) })
			if len(failures) == 0 && ctx.Err() == nil {
				keep(l.store, key, values)
			}
		}
		all = append(all, values...)
		return failures
	})
	return all, failures, err
}

func (l *listing) buildSSA(ctx context.Context, use func(*Program)) []Failure {
	crashes := make(map[string]*fault)
	for {
		b := &ssaBuilder{
			Program: Program{Packages: make(map[*ssa.Package]*Package)},
			prog:    ssa.NewProgram(token.NewFileSet(), ssa.InstantiateGenerics|ssa.BareInits),
			crashes: crashes,
		}
		failures := l.loadWhole(ctx, b.prog.Fset, b.add)
		if ctx.Err() != nil {
			return nil
		}
		if b.spoilt {
			continue
		}
		l.progress("resolving calls")
		if f := try(nil, func() { use(&b.Program) }); f != nil {
			failures = append(failures, Failure{Cause: "cannot resolve calls: " + f.cause})
		}
		return failures
	}
}

// An ssaBuilder builds each package as soon as it is checked, so that its
// types.Info, which is larger than its code, need not be kept.
//
// A panic in go/ssa can leave half built an instance that another package
// would wait for. So packages are built one at a time, and after a panic the
// program is built again without the package that caused it.
type ssaBuilder struct {
	Program
	mu      sync.Mutex
	prog    *ssa.Program
	crashes map[string]*fault // by ID
	spoilt  bool
}

func (b *ssaBuilder) add(p *Package) *fault {
	b.mu.Lock()
	defer b.mu.Unlock()
	if f := b.crashes[p.meta.ID]; f != nil || b.spoilt {
		return f
	}
	f := try(p.meta, func() { b.build(p) })
	if f != nil {
		b.crashes[p.meta.ID] = f
		b.spoilt = true
	}
	return f
}

func (b *ssaBuilder) build(p *Package) {
	p.readyForSSA()
	for _, imported := range p.Types.Imports() {
		if b.prog.Package(imported) == nil {
			b.prog.CreatePackage(imported, nil, nil, false)
		}
	}
	pkg := b.prog.CreatePackage(p.Types, p.Files, p.Info, false)
	pkg.Build()
	b.Declared = append(b.Declared, pkg.Func("init"))
	for _, file := range p.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.Name != "_" && p.Position(decl.Pos()).Filename != "" {
				b.Declared = append(b.Declared, b.prog.FuncValue(p.Info.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	p.Files, p.Info = nil, nil
	b.Packages[pkg] = p
}
