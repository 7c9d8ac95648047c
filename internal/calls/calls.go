// Package calls finds the calls among the functions that a user wrote.
//
// The algorithms of golang.org/x/tools/go/callgraph say where a dynamic call
// may lead. This package folds away the functions that go/ssa makes up, such
// as wrappers and the instances of generics, tells certain calls from
// possible ones, and adds the calls that a library may make back.
package calls

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Way says how a call finds its callee.
type Way uint8

// The ways.
const (
	Static    Way = iota
	Interface     // a method of an interface or of a type parameter
	FuncValue     // a variable, field or parameter
	Callback      // the caller hands the callee to a function that has no body here
)

// A Call is one site and one of its callees.
type Call struct {
	Caller, Callee *ssa.Function
	Site           ssa.CallInstruction
	Way            Way
	Possible       bool // the site may never reach this callee
}

// A Graph is a list of functions and the calls among them, in no fixed order.
// A site that several instances of a generic share may come more than once.
type Graph struct {
	Funcs []*ssa.Function
	Calls []Call
}

// Find returns the graph of the declared functions and the function literals
// in them.
func Find(declared []*ssa.Function, algorithm Algorithm) *Graph {
	b := &builder{isNode: make(map[*ssa.Function]bool)}
	var written []*ssa.Function // the nodes, and the bodies of their range-over-func loops
	for pending := slices.Clone(declared); len(pending) > 0; {
		fn := pending[len(pending)-1]
		pending = append(pending[:len(pending)-1], fn.AnonFuncs...)
		if written = append(written, fn); !isLoopBody(fn) {
			b.isNode[fn] = true
			b.Funcs = append(b.Funcs, fn)
		}
	}
	code := reachable(written)
	b.variables = findVariables(written)
	b.dynamic = algorithm.resolve(written, code)
	for fn := range code {
		if caller := owner(fn); b.isNode[caller] {
			forEachCall(fn, func(site ssa.CallInstruction) { b.addSite(caller, site, algorithm) })
		}
	}
	return &b.Graph
}

type builder struct {
	Graph
	isNode    map[*ssa.Function]bool
	variables variables
	dynamic   map[ssa.CallInstruction][]*ssa.Function
}

func (b *builder) addSite(caller *ssa.Function, site ssa.CallInstruction, algorithm Algorithm) {
	if site.Pos() == token.NoPos && !callsIterator(site) {
		return // the package initialiser calls an init function
	}
	call := Call{Caller: caller, Site: site, Way: wayOf(site.Common())}
	known := b.variables.callee(site)
	switch {
	case known != nil && site.Parent() == generic(site.Parent()):
		b.addTargets(call, known, nil)
	case algorithm == StaticOnly:
	case known != nil:
		// An instance knows the methods of its type arguments, which other
		// instances do not share. Its other static calls are the generic's too.
		if call.Way = Interface; b.isDynamicInGeneric(site) {
			call.Possible = true
			b.addTargets(call, known, nil)
		}
	default:
		call.Possible = true
		for _, callee := range b.dynamic[site] {
			b.addTargets(call, callee, nil)
		}
	}
	if algorithm != StaticOnly && known != nil && b.isLibrary(known) {
		call.Way, call.Possible = Callback, true
		for _, callee := range b.variables.handedOver(site) {
			b.addTargets(call, callee, nil)
		}
	}
}

// addTargets adds a call of fn or, if it is a wrapper, of what it wraps.
func (b *builder) addTargets(call Call, fn *ssa.Function, wrappers []*ssa.Function) {
	if call.Callee = generic(fn); b.isNode[call.Callee] {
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
		if possible.Possible = true; call.Way == Static {
			possible.Way = Interface
		}
		for _, callee := range b.dynamic[inner] {
			b.addTargets(possible, callee, wrappers)
		}
	})
}

// isDynamicInGeneric reports whether the counterpart of site, which is in an
// instance, has no known callee.
func (b *builder) isDynamicInGeneric(site ssa.CallInstruction) bool {
	dynamic := false
	forEachCall(generic(site.Parent()), func(other ssa.CallInstruction) {
		if other.Pos() == site.Pos() {
			known := b.variables.callee(other)
			dynamic = dynamic || known == nil || isWrapper(known) && Unwrap(known) == nil
		}
	})
	return dynamic
}

// isLibrary reports whether fn is, or wraps, a function whose body is unknown.
func (b *builder) isLibrary(fn *ssa.Function) bool {
	fn = Unwrap(fn)
	return fn != nil && !b.isNode[fn] && len(fn.Blocks) == 0
}

func wayOf(call *ssa.CallCommon) Way {
	switch {
	case call.IsInvoke():
		return Interface
	case call.StaticCallee() == nil:
		return FuncValue
	}
	return Static
}

// Pos returns where a call stands in the source.
func (c Call) Pos() token.Pos {
	if pos := c.Site.Pos(); pos != token.NoPos {
		return pos
	}
	return c.Site.Common().Args[0].(*ssa.MakeClosure).Fn.Pos()
}

// callsIterator reports whether site starts a range-over-func loop.
func callsIterator(site ssa.CallInstruction) bool {
	args := site.Common().Args
	if len(args) != 1 {
		return false
	}
	closure, ok := args[0].(*ssa.MakeClosure)
	return ok && isLoopBody(closure.Fn.(*ssa.Function))
}

// isLoopBody reports whether go/ssa made fn from a range-over-func loop.
func isLoopBody(fn *ssa.Function) bool {
	_, ok := fn.Syntax().(*ast.RangeStmt)
	return ok
}

// isWrapper reports whether fn only adapts a receiver and calls a method.
func isWrapper(fn *ssa.Function) bool {
	return fn.Syntax() == nil && fn.Origin() == nil && fn.Object() != nil && len(fn.Blocks) > 0
}

// Unwrap returns the function as written that fn is, wraps or instantiates.
// It returns nil for a wrapper of an interface's method.
func Unwrap(fn *ssa.Function) *ssa.Function {
	if !isWrapper(fn) {
		return generic(fn)
	}
	var wrapped *ssa.Function
	forEachCall(fn, func(site ssa.CallInstruction) {
		if callee := site.Common().StaticCallee(); callee != nil {
			wrapped = Unwrap(callee)
		}
	})
	return wrapped
}

// generic returns the function of which fn is an instance, or else fn.
func generic(fn *ssa.Function) *ssa.Function {
	if origin := fn.Origin(); origin != nil {
		return origin
	}
	return fn
}

// owner returns the function as written whose code fn holds.
func owner(fn *ssa.Function) *ssa.Function {
	for isLoopBody(fn) {
		fn = fn.Parent()
	}
	return generic(fn)
}

func forEachCall(fn *ssa.Function, visit func(ssa.CallInstruction)) {
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			if site, ok := instr.(ssa.CallInstruction); ok {
				visit(site)
			}
		}
	}
}
