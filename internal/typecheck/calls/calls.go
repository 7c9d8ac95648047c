// Package calls finds the calls among the functions that a user wrote.
//
// The algorithms of golang.org/x/tools/go/callgraph say where a dynamic call
// may lead. This package folds away the functions that go/ssa makes up, such
// as wrappers and the instances of generics, tells certain calls from
// possible ones, and adds the calls that a library may make back.
package calls

import (
	"cmp"
	"go/token"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"

	"github.com/unknot-dev/unknot/internal/typecheck"
)

// A Kind says how a call is made. The values are those of callgraph.Kind.
type Kind string

// The kinds.
const (
	Static    Kind = "static"
	Interface Kind = "interface" // of a method of an interface or of a type parameter
	FuncValue Kind = "function value"
	Go        Kind = "go"
	Defer     Kind = "defer"
	Callback  Kind = "callback" // the caller hands the callee to a function that has no body here
)

// A Func is a function, method or function literal.
type Func struct {
	SSA     *ssa.Function
	Name    string
	Package *typecheck.Package
}

// A Call is one site and one of its callees.
type Call struct {
	From, To int // indexes into Graph.Funcs
	Site     ssa.CallInstruction
	Pos      token.Pos
	Kind     Kind
	Possible bool // the site may never reach this callee
}

// A Graph is the functions of a program and the calls among them.
type Graph struct {
	Funcs []Func // sorted by name
	Calls []Call // sorted by caller, position and callee

	variables variables
}

// Position returns where a call stands in the source.
func (g *Graph) Position(c Call) token.Position { return g.Funcs[c.From].Package.Position(c.Pos) }

// Find returns the call graph of a program.
func Find(program *typecheck.Program, algorithm Algorithm) *Graph {
	b := &builder{algorithm: algorithm, index: make(map[*ssa.Function]int), wrapped: make(map[*ssa.Function][]int)}
	var written []*ssa.Function // the nodes, and the bodies of their range-over-func loops
	for pending := slices.Clone(program.Declared); len(pending) > 0; {
		fn := pending[len(pending)-1]
		pending = append(pending[:len(pending)-1], fn.AnonFuncs...)
		written = append(written, fn)
		if !code.IsLoopBody(fn) {
			pkg := program.Packages[fn.Pkg]
			b.Funcs = append(b.Funcs, Func{fn, pkg.Qualify(fn.String()), pkg})
		}
	}
	slices.SortFunc(b.Funcs, func(a, b Func) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Package.ID(), b.Package.ID()))
	})
	for i, fn := range b.Funcs {
		b.index[fn.SSA] = i
	}
	all := reachable(written)
	b.variables = findVariables(written)
	b.dynamic = algorithm.resolve(written, all)
	b.templateFuncs = sync.OnceValue(func() templateFuncs { return findTemplateFuncs(all, b.variables) })
	bodies := make([][]*ssa.Function, len(b.Funcs))
	for fn := range all {
		if caller, ok := b.index[code.Owner(fn)]; ok {
			bodies[caller] = append(bodies[caller], fn)
		}
	}
	for caller := range bodies {
		b.addCaller(caller, bodies[caller])
	}
	return &b.Graph
}

// addCaller adds the calls in the bodies of a function and its instances.
func (b *builder) addCaller(caller int, bodies []*ssa.Function) {
	// The generic comes first, so that its calls stand for those of the instances.
	slices.SortFunc(bodies, func(f, g *ssa.Function) int {
		return cmp.Or(len(f.TypeArgs())-len(g.TypeArgs()), strings.Compare(f.String(), g.String()))
	})
	start := len(b.Calls)
	for _, fn := range bodies {
		for site := range code.Each[ssa.CallInstruction](fn) {
			b.addSite(caller, site)
		}
	}
	b.Calls = b.Calls[:start+len(distinct(b.Calls[start:]))]
}

// distinct sorts the calls of one caller in place. Of those with one position
// and callee it keeps the first, or the first that is certain.
func distinct(calls []Call) []Call {
	where := func(a, b Call) int { return cmp.Or(cmp.Compare(a.Pos, b.Pos), a.To-b.To) }
	slices.SortStableFunc(calls, func(a, b Call) int {
		if order := where(a, b); order != 0 || a.Possible == b.Possible {
			return order
		}
		if a.Possible {
			return 1
		}
		return -1
	})
	return slices.CompactFunc(calls, func(a, b Call) bool { return where(a, b) == 0 })
}

type builder struct {
	Graph
	algorithm Algorithm
	index     map[*ssa.Function]int // into Funcs
	dynamic   map[ssa.CallInstruction][]*ssa.Function
	wrapped   map[*ssa.Function][]int // the results of behind

	templateFuncs func() templateFuncs
}

func (b *builder) addSite(caller int, site ssa.CallInstruction) {
	call := Call{From: caller, Site: site, Pos: posOf(site)}
	if call.Pos == token.NoPos {
		return // go/ssa made it up
	}
	known := b.variables.callee(site)
	inInstance := site.Parent() != code.Origin(site.Parent())
	call.Kind = kindOf(site, false)
	switch {
	case known != nil && !inInstance:
		b.addTargets(call, known)
	case b.algorithm == StaticOnly:
	case known != nil:
		// An instance knows the methods of its type arguments, which other
		// instances do not share. Its other known callees are the generic's too.
		call.Kind = kindOf(site, true)
		call.Possible = true
		b.addTargets(call, known)
	default:
		call.Possible = true
		for _, callee := range b.dynamic[site] {
			b.addTargets(call, callee)
		}
	}
	if b.algorithm != StaticOnly && known != nil {
		b.addCallbacks(call, known)
	}
}

// addCallbacks adds the calls that fn may make back, unseen.
func (b *builder) addCallbacks(call Call, fn *ssa.Function) {
	var callees []*ssa.Function
	if b.isLibrary(fn) {
		callees = b.variables.handedOver(call.Site)
	}
	if isTemplateMethod(fn, "Execute") {
		callees = append(callees, b.templateFuncs()(call.Site.Common().Args[0])...)
	}
	call.Possible = true
	if call.Kind != Go {
		call.Kind = Callback
	}
	for _, callee := range callees {
		b.addTargets(call, callee)
	}
}

// addTargets adds a call of fn or, if it is a wrapper, of what it wraps.
// A loop's body is no target: its calls are those of the function around it.
func (b *builder) addTargets(call Call, fn *ssa.Function) {
	if written := unwrap(fn); written != nil {
		if callee, ok := b.index[written]; ok {
			call.To = callee
			b.Calls = append(b.Calls, call)
		}
		return
	}
	call.Possible = true
	if call.Kind == Static {
		call.Kind = Interface
	}
	for _, call.To = range b.behind(fn) {
		b.Calls = append(b.Calls, call)
	}
}

// behind returns the functions that a wrapper of an interface's method may
// lead to, through any number of other such wrappers.
func (b *builder) behind(wrapper *ssa.Function) []int {
	callees, ok := b.wrapped[wrapper]
	if ok {
		return callees
	}
	seen := map[*ssa.Function]bool{wrapper: true}
	for queue := []*ssa.Function{wrapper}; len(queue) > 0; queue = queue[1:] {
		for site := range code.Each[ssa.CallInstruction](queue[0]) {
			targets := b.dynamic[site]
			if static := site.Common().StaticCallee(); static != nil {
				targets = []*ssa.Function{static}
			}
			for _, fn := range targets {
				if seen[fn] {
					continue
				}
				seen[fn] = true
				if isWrapper(fn) {
					queue = append(queue, fn)
				} else if callee, ok := b.index[code.Origin(fn)]; ok {
					callees = append(callees, callee)
				}
			}
		}
	}
	slices.Sort(callees)
	b.wrapped[wrapper] = slices.Compact(callees)
	return b.wrapped[wrapper]
}

// isLibrary reports whether fn is, or wraps, a function whose body is unknown.
func (b *builder) isLibrary(fn *ssa.Function) bool {
	fn = unwrap(fn)
	_, isNode := b.index[fn]
	return fn != nil && !isNode && len(fn.Blocks) == 0
}

// kindOf returns the kind of a site. dispatched says that the user wrote a
// call of an interface's method where go/ssa has a static one.
func kindOf(site ssa.CallInstruction, dispatched bool) Kind {
	switch site.(type) {
	case *ssa.Go:
		return Go
	case *ssa.Defer:
		return Defer
	}
	switch call := site.Common(); {
	case call.IsInvoke():
		return Interface
	case call.StaticCallee() == nil:
		return FuncValue
	case dispatched:
		return Interface
	}
	return Static
}

// posOf returns the position of the call's parenthesis, or of the keyword if a
// go, defer or range makes the call.
func posOf(site ssa.CallInstruction) token.Pos {
	if args := site.Common().Args; len(args) == 1 {
		if closure, ok := args[0].(*ssa.MakeClosure); ok && code.IsLoopBody(closure.Fn.(*ssa.Function)) {
			return closure.Fn.Pos()
		}
	}
	return site.Pos()
}
