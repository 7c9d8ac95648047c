// Package calls finds the calls among the functions that a user wrote.
//
// The algorithms of golang.org/x/tools/go/callgraph say where a dynamic call
// may lead. This package folds away the functions that go/ssa makes up, such
// as wrappers and the instances of generics, tells certain calls from
// possible ones, and adds the calls that a library may make back.
package calls

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/typed"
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
	Package *typed.Package
}

// A Call is one site and one of its callees.
type Call struct {
	From, To int // indexes into Graph.Funcs
	Site     ssa.CallInstruction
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
func (g *Graph) Position(c Call) token.Position { return g.Funcs[c.From].Package.Position(c.pos()) }

// Find returns the call graph of a program.
func Find(program *typed.Program, algorithm Algorithm) *Graph {
	b := &builder{algorithm: algorithm, index: make(map[*ssa.Function]int)}
	var written []*ssa.Function // the nodes, and the bodies of their range-over-func loops
	for pending := slices.Clone(program.Declared); len(pending) > 0; {
		fn := pending[len(pending)-1]
		pending = append(pending[:len(pending)-1], fn.AnonFuncs...)
		if written = append(written, fn); !isLoopBody(fn) {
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
	code := reachable(written)
	b.variables = findVariables(written)
	b.dynamic = algorithm.resolve(written, code)
	for fn := range code {
		if caller, ok := b.index[owner(fn)]; ok {
			forEachCall(fn, func(site ssa.CallInstruction) { b.addSite(caller, site) })
		}
	}
	b.Calls = distinct(b.Calls)
	return &b.Graph
}

// distinct sorts calls, and of those that the instances of a generic share
// keeps one: the surest, and the generic's own if it has one.
func distinct(calls []Call) []Call {
	where := func(a, b Call) int { return cmp.Or(a.From-b.From, cmp.Compare(a.pos(), b.pos()), a.To-b.To) }
	rank := func(c Call) string {
		fn := c.Site.Parent()
		return fmt.Sprint(c.Possible, fn != generic(fn), c.Kind, fn)
	}
	slices.SortFunc(calls, func(a, b Call) int {
		if order := where(a, b); order != 0 {
			return order
		}
		return strings.Compare(rank(a), rank(b))
	})
	return slices.CompactFunc(calls, func(a, b Call) bool { return where(a, b) == 0 })
}

type builder struct {
	Graph
	algorithm Algorithm
	index     map[*ssa.Function]int // into Funcs
	dynamic   map[ssa.CallInstruction][]*ssa.Function
}

func (b *builder) addSite(caller int, site ssa.CallInstruction) {
	call := Call{From: caller, Site: site}
	if call.pos() == token.NoPos {
		return // go/ssa made it up
	}
	known := b.variables.callee(site)
	inInstance := site.Parent() != generic(site.Parent())
	call.Kind = kindOf(site, false)
	switch {
	case known != nil && !inInstance:
		b.addTargets(call, known, nil)
	case b.algorithm == StaticOnly:
	case known != nil:
		// An instance knows the methods of its type arguments, which other
		// instances do not share. Its other known callees are the generic's too.
		call.Kind, call.Possible = kindOf(site, true), true
		b.addTargets(call, known, nil)
	default:
		call.Possible = true
		for _, callee := range b.dynamic[site] {
			b.addTargets(call, callee, nil)
		}
	}
	if b.algorithm != StaticOnly && known != nil && b.isLibrary(known) {
		if call.Possible = true; call.Kind != Go {
			call.Kind = Callback
		}
		for _, callee := range b.variables.handedOver(site) {
			b.addTargets(call, callee, nil)
		}
	}
}

// addTargets adds a call of fn or, if it is a wrapper, of what it wraps.
func (b *builder) addTargets(call Call, fn *ssa.Function, wrappers []*ssa.Function) {
	if callee, ok := b.index[generic(fn)]; ok {
		call.To = callee
		b.Calls = append(b.Calls, call)
		return
	}
	// A loop's body is no target: its calls are those of the function around it.
	if !isWrapper(fn) || slices.Contains(wrappers, fn) {
		return
	}
	wrappers = append(wrappers, fn)
	forEachCall(fn, func(inner ssa.CallInstruction) {
		if callee := inner.Common().StaticCallee(); callee != nil {
			b.addTargets(call, callee, wrappers)
			return
		}
		possible := call
		if possible.Possible = true; call.Kind == Static {
			possible.Kind = Interface
		}
		for _, callee := range b.dynamic[inner] {
			b.addTargets(possible, callee, wrappers)
		}
	})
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

// pos returns the position of the call's parenthesis, or of the keyword if a
// go, defer or range makes the call.
func (c Call) pos() token.Pos {
	if args := c.Site.Common().Args; len(args) == 1 {
		if closure, ok := args[0].(*ssa.MakeClosure); ok && isLoopBody(closure.Fn.(*ssa.Function)) {
			return closure.Fn.Pos()
		}
	}
	return c.Site.Pos()
}
