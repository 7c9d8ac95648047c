package endless

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/scc"
	"golang.org/x/tools/go/analysis"
)

// A survey is what one look at the syntax tells about a package: what each
// function may do, and which could be in a cycle at all.
type survey struct {
	pass  *analysis.Pass
	files []*ast.File // without tests

	units    []unit
	byObject map[types.Object]int32
	bySyntax map[ast.Node]int32
	byName   map[string]int32
	leads    []scc.Arc // running From may lead to running To
	includes []scc.Arc // From has the effects of To
	graph    *scc.Graph
	backward *scc.Graph

	assignments map[types.Object]int // to package variables and fields that hold code, initializers apart
	huge        map[ast.Node]bool    // the owners that are too large to build
	behaviors   map[*types.Func]behavior
	methods     map[string]effectCounts
	hooked      map[hookQuery]bool
}

// A unit is a function, a function literal, a package variable, or a name,
// which stands for all the methods that have it.
type unit struct {
	syntax   ast.Node // of a function or literal
	owner    ast.Node // the declaration or initial value that holds the code
	effect   effect
	recovers bool
	indirect bool  // it calls a function value
	careful  bool  // a run-time panic in it may be recovered
	cycle    int32 // its strong component if that has a cycle, or else noCycle
}

const (
	noUnit  int32 = -1
	noCycle int32 = -1
)

func newSurvey(pass *analysis.Pass) *survey {
	s := &survey{
		pass:        pass,
		byObject:    map[types.Object]int32{},
		bySyntax:    map[ast.Node]int32{},
		byName:      map[string]int32{},
		assignments: map[types.Object]int{},
		huge:        map[ast.Node]bool{},
		behaviors:   map[*types.Func]behavior{},
		methods:     map[string]effectCounts{},
		hooked:      map[hookQuery]bool{},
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
	return s
}

func (s *survey) newUnit() int32 {
	s.units = append(s.units, unit{cycle: noCycle})
	return int32(len(s.units) - 1)
}

func (s *survey) objectUnit(obj types.Object) int32 {
	id, ok := s.byObject[obj]
	if !ok {
		id = s.newUnit()
		s.byObject[obj] = id
	}
	return id
}

func (s *survey) nameUnit(name string) int32 {
	id, ok := s.byName[name]
	if !ok {
		id = s.newUnit()
		s.byName[name] = id
	}
	return id
}

func (s *survey) spreadEffects() {
	g := scc.New(len(s.units), s.includes)
	for _, members := range g.Condense(g.Strong(scc.Default)).Members() {
		var e effect
		for _, id := range members {
			e |= s.units[id].effect
			for _, callee := range g.Successors(id) {
				e |= s.units[callee].effect
			}
		}
		for _, id := range members {
			s.units[id].effect = e & inherited
		}
	}
}

func (s *survey) findCycles() {
	s.graph = scc.New(len(s.units), s.leads)
	strong := s.graph.Strong(scc.Default)
	var catchers []int32
	for _, arc := range s.leads {
		if strong.Of[arc.From] == strong.Of[arc.To] {
			s.units[arc.From].cycle = strong.Of[arc.From]
		}
		if s.units[arc.To].recovers {
			catchers = append(catchers, arc.From)
		}
	}
	// A function that runs another under recover protects what its callers pass.
	runners := map[int32]bool{}
	for _, id := range catchers {
		runners[id] = s.units[id].indirect
	}
	for _, arc := range s.leads {
		if runners[arc.To] {
			catchers = append(catchers, arc.From)
		}
	}
	for _, h := range codecs["fmt"].hooks { // fmt recovers from panics in them
		if id, ok := s.byName[h.name]; ok {
			catchers = append(catchers, id)
		}
	}
	for id, careful := range reached(s.graph, catchers) {
		s.units[id].careful = careful
	}
}

// maxNear bounds the search for a guarded cycle in a large tangle of functions.
const maxNear = 24

// near returns the units of root's component that come to it in the fewest calls.
func (s *survey) near(root int32) map[int32]bool {
	if s.backward == nil {
		within := slices.DeleteFunc(slices.Clone(s.leads), func(arc scc.Arc) bool {
			return s.units[arc.From].cycle != s.units[arc.To].cycle
		})
		s.backward = scc.New(len(s.units), within).Reverse()
	}
	near := map[int32]bool{root: true}
	queue := []int32{root}
	for i := 0; i < len(queue); i++ {
		// Any function that uses a codec seems to call the root by its name, so
		// more of those are let in.
		byName := s.units[queue[i]].syntax == nil && i < 4
		callers := s.backward.Successors(queue[i])
		for _, id := range callers[:min(len(callers), 4*maxNear)] {
			if !near[id] && (len(queue) < maxNear || byName) {
				near[id], queue = true, append(queue, id)
			}
		}
	}
	return near
}

// effectCounts says how many methods of one name have each effect.
type effectCounts map[effect]int

// methodEffect is what the methods of this name may do, that of unit but apart.
func (s *survey) methodEffect(name string, but int32) effect {
	id, ok := s.byName[name]
	if !ok {
		return pure
	}
	if s.methods[name] == nil {
		counts := effectCounts{}
		for _, method := range s.graph.Successors(id) {
			counts[s.units[method].effect]++
		}
		s.methods[name] = counts
	}
	own := ^pure
	if but != noUnit {
		if decl, ok := s.units[but].syntax.(*ast.FuncDecl); ok && decl.Recv != nil && decl.Name.Name == name {
			own = s.units[but].effect
		}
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
func (s *survey) foreign(fn *types.Func) behavior {
	fn = fn.Origin()
	known, ok := s.behaviors[fn]
	if ok {
		return known
	}
	if known, ok = libraryBehavior(fn); !ok {
		known = behavior{Effect: anything}
		if fact := new(behavior); fn.Pkg() != nil && s.pass.ImportObjectFact(fn, fact) {
			known = *fact
		}
	}
	s.behaviors[fn] = known
	return known
}

func (s *survey) isLibrary(fn *types.Func) bool {
	_, ok := libraryBehavior(fn)
	return ok && fn.Pkg() != s.pass.Pkg
}

// mayHaveHooks reports whether a codec that is given a value of type t could
// come to a method of this package.
func (s *survey) mayHaveHooks(t types.Type) bool { return s.reachesMethod(t, true) }

// hasOwnMethods is mayHaveHooks for a value whose interfaces are all empty.
func (s *survey) hasOwnMethods(t types.Type) bool { return s.reachesMethod(t, false) }

type hookQuery struct {
	named      *types.Named
	interfaces bool // an interface counts as having hooks
}

func (s *survey) reachesMethod(t types.Type, interfaces bool) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		answer, ok := s.hooked[hookQuery{t, interfaces}]
		if !ok {
			s.hooked[hookQuery{t, interfaces}] = true // a recursive type is not looked into further
			answer = t.Obj().Pkg() == s.pass.Pkg && declaresHook(t) || s.reachesMethod(t.Underlying(), interfaces)
			s.hooked[hookQuery{t, interfaces}] = answer
		}
		return answer
	case *types.Struct:
		for field := range t.Fields() {
			if (field.Exported() || field.Embedded()) && s.reachesMethod(field.Type(), interfaces) {
				return true
			}
		}
	case *types.Map:
		return s.reachesMethod(t.Key(), interfaces) || s.reachesMethod(t.Elem(), interfaces)
	case *types.Chan:
	case interface{ Elem() types.Type }:
		return s.reachesMethod(t.Elem(), interfaces)
	case *types.Interface:
		return interfaces
	case *types.TypeParam:
		return true
	}
	return false
}

func declaresHook(t *types.Named) bool {
	for method := range t.Origin().Methods() {
		if isHookName(method.Name()) {
			return true
		}
	}
	return false
}

func isHookName(name string) bool {
	for _, c := range codecs {
		if slices.ContainsFunc(c.hooks, func(h hook) bool { return h.name == name }) {
			return true
		}
	}
	return strings.HasPrefix(name, "Unmarshal")
}
