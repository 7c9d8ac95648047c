package endless

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/scc"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// A program is the SSA form of those functions of a package that matter.
type program struct {
	survey      *survey
	pkg         *ssa.Package
	functions   []*ssa.Function           // those with bodies, in source order
	components  map[int32][]*ssa.Function // those that may be in a cycle, by strong component
	yamlResults bool

	typeIDs typeutil.Map
	orders  map[*ssa.Function][]*ssa.BasicBlock
	stores  map[ssa.Value][]*ssa.Store
	uses    map[types.Object]useCounts
	globals map[*ssa.Global][]*ssa.Store
}

// Helpers are built this many calls deep, if their source is this short.
// The survey's effects stand in for the others.
const (
	helperDepth = 3
	helperBytes = 2000
)

// build makes SSA for the given units and their helpers.
func build(s *survey, roots []int32) *program {
	wanted := map[ast.Node]bool{}
	seen := make([]bool, len(s.units))
	for depth, level := 0, roots; depth <= helperDepth; depth++ {
		var next []int32
		for _, id := range level {
			owner := s.units[id].owner
			if seen[id] || owner == nil || s.huge[owner] || depth > 0 && owner.End()-owner.Pos() > helperBytes {
				continue
			}
			seen[id], wanted[owner] = true, true
			next = append(next, s.graph.Successors(id)...)
		}
		level = next
	}

	prog := ssa.NewProgram(s.pass.Fset, ssa.BareInits|ssa.InstantiateGenerics)
	info := withInitializers(s, wanted)
	declareImports(prog, s.pass, wanted)
	p := &program{
		survey:      s,
		pkg:         prog.CreatePackage(s.pass.Pkg, withBodies(s.files, wanted), info, false),
		yamlResults: encodesYAMLResults(s.pass.Pkg),
		orders:      map[*ssa.Function][]*ssa.BasicBlock{},
		stores:      map[ssa.Value][]*ssa.Store{},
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
	for _, fn := range p.functions {
		if cycle := p.cycleOf(fn); cycle != noCycle && len(fn.Blocks) > 0 {
			p.components[cycle] = append(p.components[cycle], fn)
		}
	}
	return p
}

// declareImports creates the imported packages, each with only the functions
// and variables that the wanted code uses. Given no syntax, go/ssa would make
// all their members, which costs more than building the code.
func declareImports(prog *ssa.Program, pass *analysis.Pass, wanted map[ast.Node]bool) {
	files := map[*types.Package]*ast.File{}
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}}
	declared := map[types.Object]bool{}
	inFull := map[*types.Package]bool{}
	for code := range wanted {
		for n := range ast.Preorder(code) {
			id, ok := n.(*ast.Ident)
			if !ok || !id.IsExported() {
				continue
			}
			obj := pass.TypesInfo.Uses[id]
			if obj == nil || obj.Pkg() == nil || obj.Pkg() == pass.Pkg || obj.Parent() != obj.Pkg().Scope() || declared[obj] {
				continue
			}
			declared[obj], info.Defs[id] = true, obj
			if files[obj.Pkg()] == nil {
				files[obj.Pkg()] = &ast.File{}
			}
			file := files[obj.Pkg()]
			switch obj := obj.(type) {
			case *types.Func:
				// With syntax, go/ssa would try to build the instances of a generic.
				inFull[obj.Pkg()] = inFull[obj.Pkg()] || obj.Signature().TypeParams().Len() > 0
				file.Decls = append(file.Decls, &ast.FuncDecl{Name: id, Type: &ast.FuncType{Params: &ast.FieldList{}}})
			case *types.Var:
				file.Decls = append(file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{id}}}})
			}
		}
	}
	for pkg, file := range files {
		if inFull[pkg] {
			prog.CreatePackage(pkg, nil, nil, true)
		} else {
			prog.CreatePackage(pkg, []*ast.File{file}, info, true)
		}
	}
}

// withBodies copies the functions and variables of files, leaving bodies only
// on the wanted functions.
func withBodies(files []*ast.File, wanted map[ast.Node]bool) []*ast.File {
	copies := make([]*ast.File, len(files))
	for i, file := range files {
		trimmed := *file
		trimmed.Decls = slices.Clone(file.Decls)
		trimmed.Decls = slices.DeleteFunc(trimmed.Decls, func(decl ast.Decl) bool {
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
func withInitializers(s *survey, wanted map[ast.Node]bool) *types.Info {
	hasLiteral, numbered := map[ast.Node]bool{}, false
	for _, u := range s.units {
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

func (p *program) unitOf(fn *ssa.Function) int32 {
	if id, ok := p.survey.bySyntax[fn.Syntax()]; ok {
		return id
	}
	if id, ok := p.survey.byObject[fn.Object()]; ok {
		return id
	}
	return noUnit
}

func (p *program) effectOf(fn *ssa.Function) effect {
	if id := p.unitOf(fn); id != noUnit && p.survey.units[id].syntax != nil {
		return p.survey.units[id].effect
	}
	return anything
}

func (p *program) cycleOf(fn *ssa.Function) int32 {
	if id := p.unitOf(fn); id != noUnit {
		return p.survey.units[id].cycle
	}
	return noCycle
}

// sameCycle reports whether the survey saw a cycle through both functions.
func (p *program) sameCycle(a, b *ssa.Function) bool {
	return p.cycleOf(a) != noCycle && p.cycleOf(a) == p.cycleOf(b)
}

func (p *program) typeID(typ types.Type) int {
	id, ok := p.typeIDs.At(typ).(int)
	if !ok {
		id = p.typeIDs.Len()
		p.typeIDs.Set(typ, id)
	}
	return id
}

// blockOrder returns the blocks of fn with each after its predecessors, back
// edges apart, and the body of a loop before what follows it. It returns nil
// if a goto jumps into a loop.
func (p *program) blockOrder(fn *ssa.Function) []*ssa.BasicBlock {
	order, ok := p.orders[fn]
	if ok || len(fn.Blocks) == 0 {
		return order
	}
	for event := range flowGraph(fn).DepthFirst(0) {
		to := fn.Blocks[event.To]
		if event.Kind == scc.BackArc && !to.Dominates(fn.Blocks[event.From]) {
			order = nil
			break
		}
		if event.Kind == scc.Postvisit {
			order = append(order, to)
		}
	}
	slices.Reverse(order)
	p.orders[fn] = order
	return order
}

func flowGraph(fn *ssa.Function) *scc.Graph {
	var arcs []scc.Arc
	for _, block := range fn.Blocks {
		for _, next := range slices.Backward(block.Succs) {
			arcs = append(arcs, scc.Arc{From: int32(block.Index), To: int32(next.Index)})
		}
	}
	return scc.New(len(fn.Blocks), arcs)
}

// blockLeadsTo reports whether one block can run after another. Without the
// fuel to tell, it says yes.
func (t *tracer) blockLeadsTo(from, to *ssa.BasicBlock) bool {
	if !t.spend(len(from.Parent().Blocks)) {
		return true
	}
	g := flowGraph(from.Parent())
	return reached(g, g.Successors(int32(from.Index)))[to.Index]
}

// reached marks the starts and all the vertices that they lead to.
func reached(g *scc.Graph, starts []int32) []bool {
	marks := make([]bool, g.Len())
	if len(starts) > 0 {
		for v := range g.QuickSearch(starts...) {
			marks[v] = true
		}
	}
	return marks
}
