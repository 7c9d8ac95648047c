package endless

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// A program is the SSA form of those functions of a package that matter.
type program struct {
	sketch     *sketch
	pkg        *ssa.Package
	functions  []*ssa.Function // those with bodies, in source order
	byNode     map[int32]*ssa.Function
	components map[int32][]*ssa.Function // those that may be in a cycle, by strong component

	typeIDs typeutil.Map
	orders  map[*ssa.Function][]*ssa.BasicBlock
	stores  map[ssa.Value][]*ssa.Store
	globals map[*ssa.Global][]*ssa.Store
}

// Helpers are built this many calls deep, if their source is this short.
// The sketch's effects stand in for the others.
const (
	helperDepth = 3
	helperBytes = 2000
)

// newProgram makes SSA for the given nodes and their helpers.
func newProgram(s *sketch, roots []int32) *program {
	wanted := map[ast.Node]bool{}
	seen := make([]bool, len(s.nodes))
	for depth, level := 0, roots; depth <= helperDepth; depth++ {
		var next []int32
		for _, id := range level {
			owner := s.nodes[id].owner
			if asked, ok := s.byName[enabledHook.key()]; ok && id == asked && !seen[id] {
				seen[id] = true
				next = append(next, s.graph.Successors(id)...) // they decide whether Handle is called
			}
			if seen[id] || owner == nil || s.huge[owner] || depth > 0 && owner.End()-owner.Pos() > helperBytes {
				continue
			}
			seen[id] = true
			wanted[owner] = true
			next = append(next, s.graph.Successors(id)...)
		}
		level = next
	}

	prog := ssa.NewProgram(s.pass.Fset, ssa.BareInits|ssa.InstantiateGenerics)
	info := withInitializers(s, wanted)
	for _, imported := range s.pass.Pkg.Imports() {
		prog.CreatePackage(imported, nil, nil, true)
	}
	p := &program{
		sketch: s,
		pkg:    prog.CreatePackage(s.pass.Pkg, withBodies(s.files, wanted), info, false),
		orders: map[*ssa.Function][]*ssa.BasicBlock{},
		stores: map[ssa.Value][]*ssa.Store{},
	}
	p.pkg.Build()
	p.collect(p.pkg.Func("init"))
	for owner := range wanted {
		if decl, ok := owner.(*ast.FuncDecl); ok {
			p.collect(prog.FuncValue(s.pass.TypesInfo.Defs[decl.Name].(*types.Func)))
		}
	}
	slices.SortFunc(p.functions, func(a, b *ssa.Function) int { return comparePositions(prog.Fset, a.Pos(), b.Pos()) })
	p.components = map[int32][]*ssa.Function{}
	p.byNode = map[int32]*ssa.Function{}
	for _, fn := range p.functions {
		p.byNode[p.nodeOf(fn)] = fn
		if c := p.componentOf(fn); c != acyclic && len(fn.Blocks) > 0 {
			p.components[c] = append(p.components[c], fn)
		}
	}
	return p
}

// withBodies copies the functions and variables of files, leaving bodies only
// on the wanted functions. Building them all takes more than twice as long,
// and go/ssa needs quadratic time for some generated ones.
func withBodies(files []*ast.File, wanted map[ast.Node]bool) []*ast.File {
	copies := make([]*ast.File, len(files))
	for i, file := range files {
		trimmed := *file
		trimmed.Decls = slices.DeleteFunc(slices.Clone(file.Decls), func(decl ast.Decl) bool {
			gen, ok := decl.(*ast.GenDecl)
			return ok && gen.Tok != token.VAR
		})
		for j, decl := range trimmed.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && !wanted[fn] {
				bare := *fn
				bare.Body = nil
				trimmed.Decls[j] = &bare
			}
		}
		copies[i] = &trimmed
	}
	return copies
}

// withInitializers returns type information that lists only the wanted
// initializers. If one has a function literal, all that have are kept, since
// literals are named by their number.
func withInitializers(s *sketch, wanted map[ast.Node]bool) *types.Info {
	hasLiteral := map[ast.Node]bool{}
	numbered := false
	for _, u := range s.nodes {
		if _, ok := u.owner.(ast.Expr); ok && u.syntax != nil {
			hasLiteral[u.owner] = true
			numbered = numbered || wanted[u.owner]
		}
	}
	info := *s.pass.TypesInfo
	info.InitOrder = slices.DeleteFunc(slices.Clone(info.InitOrder), func(init *types.Initializer) bool {
		if numbered && hasLiteral[init.Rhs] {
			wanted[init.Rhs] = true
		}
		return !wanted[init.Rhs]
	})
	return &info
}

func (p *program) collect(fn *ssa.Function) {
	if fn == nil {
		return
	}
	p.functions = append(p.functions, fn)
	for _, literal := range fn.AnonFuncs {
		p.collect(literal)
	}
}

// comparePositions orders by file name first, as files may be parsed in any order.
func comparePositions(fset *token.FileSet, a, b token.Pos) int {
	if fset.File(a) != fset.File(b) {
		return cmp.Compare(fset.Position(a).String(), fset.Position(b).String())
	}
	return cmp.Compare(a, b)
}

func origin(fn *ssa.Function) *ssa.Function {
	if generic := fn.Origin(); generic != nil {
		return generic
	}
	return fn
}

func objectOf(fn *ssa.Function) *types.Func {
	obj, _ := fn.Object().(*types.Func)
	return obj
}

// isWrapper reports whether fn was made for a method value or expression.
func isWrapper(fn *ssa.Function) bool {
	return fn.Synthetic != "" && (strings.HasSuffix(fn.Name(), "$bound") || strings.HasSuffix(fn.Name(), "$thunk"))
}

func (p *program) nodeOf(fn *ssa.Function) int32 {
	if id, ok := p.sketch.bySyntax[fn.Syntax()]; ok {
		return id
	}
	if id, ok := p.sketch.byObject[fn.Object()]; ok {
		return id
	}
	return noNode
}

func (p *program) effectOf(fn *ssa.Function) effect {
	if id := p.nodeOf(fn); id != noNode && p.sketch.nodes[id].syntax != nil {
		return p.sketch.nodes[id].effect
	}
	return anything
}

func (p *program) componentOf(fn *ssa.Function) int32 {
	if id := p.nodeOf(fn); id != noNode {
		return p.sketch.nodes[id].component
	}
	return acyclic
}

// sameComponent reports whether the sketch saw a cycle through both functions.
func (p *program) sameComponent(a, b *ssa.Function) bool {
	return p.componentOf(a) != acyclic && p.componentOf(a) == p.componentOf(b)
}

func (p *program) typeID(typ types.Type) int {
	id, ok := p.typeIDs.At(typ).(int)
	if !ok {
		id = p.typeIDs.Len()
		p.typeIDs.Set(typ, id)
	}
	return id
}
