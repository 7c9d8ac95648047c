package endless

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/scc"
)

// A sketch is what one look at the syntax tells about a package: what each
// function may do, and which could be in a cycle at all.
type sketch struct {
	pass  *analysis.Pass
	files []*ast.File // without tests

	nodes    []node
	byObject map[types.Object]int32
	bySyntax map[ast.Node]int32
	byName   map[string]int32
	leads    []scc.Arc // running From may lead to running To
	includes []scc.Arc // From has the effects of To
	graph    *scc.Graph
	backward *scc.Graph

	assignments map[types.Object]int      // to package variables and fields that hold code, initializers apart
	values      map[types.Object]ast.Expr // the last that was seen for each such variable
	huge        map[ast.Node]bool         // the owners that are too large to build
	setup       effect                    // what the package, or one that it calls, does to libraries for good
	installs    int                       // how many times it may replace the default logger of slog
	installer   int32                     // the node that does so
	recovering  map[*codec]bool           // the codecs in use that recover from panics
	behaviors   map[*types.Func]behavior
	methods     map[string]effectCounts
	hooked      map[*types.Named]hookKinds
}

// A node is a function, a function literal, a package variable, or a name,
// which stands for all the methods that have it. The key of a hook is such a name.
type node struct {
	syntax      ast.Node // of a function or literal
	owner       ast.Node // the declaration or initial value that holds the code
	names       []string // of a method: those that stand for it
	effect      effect
	labelled    bool  // its address is taken by what cannot call it
	recovers    bool  // it calls recover
	indirect    bool  // it calls a function value
	recoverable bool  // a run-time panic in it may be recovered
	component   int32 // its strong component if that has a cycle, or else acyclic
}

const (
	noNode  int32 = -1
	acyclic int32 = -1
)

func newSketch(pass *analysis.Pass) *sketch {
	s := &sketch{
		pass:        pass,
		byObject:    map[types.Object]int32{},
		bySyntax:    map[ast.Node]int32{},
		byName:      map[string]int32{},
		assignments: map[types.Object]int{},
		values:      map[types.Object]ast.Expr{},
		huge:        map[ast.Node]bool{},
		recovering:  map[*codec]bool{codecs["fmt"]: true, codecs["slog result"]: true}, // other packages may use these
		behaviors:   map[*types.Func]behavior{},
		methods:     map[string]effectCounts{},
		hooked:      map[*types.Named]hookKinds{},
	}
	for _, file := range pass.Files {
		if !strings.HasSuffix(pass.Fset.PositionFor(file.FileStart, false).Filename, "_test.go") {
			s.files = append(s.files, file)
		}
	}
	for _, file := range s.files {
		for _, decl := range file.Decls {
			s.scanDeclaration(decl)
		}
	}
	s.spreadEffects()
	s.findCycles()
	s.findRecoverable()
	return s
}

func (s *sketch) newNode() int32 {
	s.nodes = append(s.nodes, node{component: acyclic})
	return int32(len(s.nodes) - 1)
}

func (s *sketch) objectNode(obj types.Object) int32 {
	id, ok := s.byObject[obj]
	if !ok {
		id = s.newNode()
		s.byObject[obj] = id
	}
	return id
}

func (s *sketch) nameNode(name string) int32 {
	id, ok := s.byName[name]
	if !ok {
		id = s.newNode()
		s.byName[name] = id
	}
	return id
}

// spreadEffects gives each node the effects of all that it includes.
func (s *sketch) spreadEffects() {
	g := scc.New(len(s.nodes), s.includes)
	for _, members := range g.Condense(g.Strong(scc.Default)).Members() {
		var e effect
		for _, id := range members {
			e |= s.nodes[id].effect
			for _, callee := range g.Successors(id) {
				e |= s.nodes[callee].effect
			}
		}
		for _, id := range members {
			s.nodes[id].effect = e & inherited
		}
	}
}

// findCycles sets the component of each node that lies on a cycle.
func (s *sketch) findCycles() {
	s.graph = scc.New(len(s.nodes), s.leads)
	strong := s.graph.Strong(scc.Default)
	for _, arc := range s.leads {
		if strong.Of[arc.From] == strong.Of[arc.To] {
			s.nodes[arc.From].component = strong.Of[arc.From]
		}
	}
	// The runtime has functions that exist for their addresses alone, and call
	// themselves so that the compiler keeps them. Nothing can run one.
	entered := make([]bool, len(s.nodes))
	for _, arc := range s.leads {
		entered[arc.To] = entered[arc.To] || arc.From != arc.To
	}
	for id, n := range s.nodes {
		if n.labelled && !entered[id] {
			s.nodes[id].component = acyclic
		}
	}
}

// findRecoverable marks the nodes that may run below a call of recover.
func (s *sketch) findRecoverable() {
	var catchers []int32
	for _, arc := range s.leads {
		if s.nodes[arc.To].recovers {
			catchers = append(catchers, arc.From)
		}
	}
	// A function that runs another under recover protects what its callers pass.
	runners := map[int32]bool{}
	for _, id := range catchers {
		runners[id] = s.nodes[id].indirect
	}
	for _, arc := range s.leads {
		if runners[arc.To] {
			catchers = append(catchers, arc.From)
		}
	}
	for c := range s.recovering {
		for _, h := range c.allHooks() {
			if id, ok := s.byName[h.key()]; ok {
				catchers = append(catchers, id)
			}
		}
	}
	for id, recoverable := range reached(s.graph, catchers) {
		s.nodes[id].recoverable = recoverable
	}
}

// maxNear bounds the search for a guarded cycle in a large tangle of functions.
const maxNear = 24

// near returns the nodes of root's component that come to it in the fewest calls.
func (s *sketch) near(root int32) map[int32]bool {
	if s.backward == nil {
		within := slices.DeleteFunc(slices.Clone(s.leads), func(arc scc.Arc) bool {
			return s.nodes[arc.From].component != s.nodes[arc.To].component
		})
		s.backward = scc.New(len(s.nodes), within).Reverse()
	}
	near := map[int32]bool{root: true}
	queue := []int32{root}
	for i := 0; i < len(queue); i++ {
		// Any function that uses a codec seems to call the root by its name, so
		// more of those are let in.
		byName := s.nodes[queue[i]].syntax == nil && i < 4
		callers := s.backward.Successors(queue[i])
		for _, id := range callers[:min(len(callers), 4*maxNear)] {
			if !near[id] && (len(queue) < maxNear || byName) {
				near[id] = true
				queue = append(queue, id)
			}
		}
	}
	return near
}

// effectCounts says how many methods of one name have each effect.
type effectCounts map[effect]int

// methodEffect is what the methods of this name may do, leaving out the node except.
func (s *sketch) methodEffect(name string, except int32) effect {
	id, ok := s.byName[name]
	if !ok {
		return pure
	}
	if s.methods[name] == nil {
		counts := effectCounts{}
		for _, method := range s.graph.Successors(id) {
			counts[s.nodes[method].effect]++
		}
		s.methods[name] = counts
	}
	own := ^pure
	if except != noNode && slices.Contains(s.nodes[except].names, name) {
		own = s.nodes[except].effect
	}
	var all effect
	for e, count := range s.methods[name] {
		if e != own || count > 1 {
			all |= e
		}
	}
	return all
}

// foreign returns what is known of a function of another package.
func (s *sketch) foreign(fn *types.Func) behavior {
	fn = fn.Origin()
	known, ok := s.behaviors[fn]
	if ok {
		return known
	}
	known, ok = libraryBehavior(fn)
	if !ok {
		known = behavior{Effect: anything}
		if fact := new(behavior); fn.Pkg() != nil && s.pass.ImportObjectFact(fn, fact) {
			known = *fact
		}
	}
	s.behaviors[fn] = known
	return known
}

func (s *sketch) isLibrary(fn *types.Func) bool {
	return fn.Pkg() != s.pass.Pkg && inTables(fn)
}

// hookKinds says whose methods a codec could come to from a type.
type hookKinds uint8

const (
	ownHooks       hookKinds = 1 << iota // those of this package
	foreignHooks                         // those of another, which the tables do not have
	interfaceHooks                       // anybody's, through an interface
)

func (s *sketch) hooksIn(t types.Type) hookKinds {
	var kinds hookKinds
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if known, ok := s.hooked[t]; ok {
			return known
		}
		s.hooked[t] = ownHooks // a recursive type is not looked into further
		kinds = s.declaredHooks(t) | s.hooksIn(t.Underlying())
		s.hooked[t] = kinds
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				kinds |= s.hooksIn(field.Type())
			}
		}
	case *types.Map:
		kinds = s.hooksIn(t.Key()) | s.hooksIn(t.Elem())
	case *types.Chan:
	case interface{ Elem() types.Type }:
		kinds = s.hooksIn(t.Elem())
	case *types.Interface:
		kinds = interfaceHooks
	case *types.TypeParam:
		kinds = ownHooks | interfaceHooks
	}
	return kinds
}

func (s *sketch) declaredHooks(t *types.Named) hookKinds {
	for method := range t.Origin().Methods() {
		switch {
		case !isHookName(method.Name()):
		case method.Pkg() == s.pass.Pkg:
			return ownHooks
		case !s.isLibrary(method):
			return foreignHooks
		}
	}
	return 0
}
