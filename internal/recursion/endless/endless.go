package endless

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// Analyzer finds the infinite recursion of one package. It reports nothing
// itself: its result is a []Loop in source order. It has no prerequisites,
// and its facts are about the project's own functions only.
var Analyzer = &analysis.Analyzer{
	Name:       "infiniterecursion",
	Doc:        "find calls that, once reached, never come back",
	Run:        run,
	ResultType: reflect.TypeFor[[]Loop](),
	FactTypes:  []analysis.Fact{new(behavior)},
}

// A Loop is a cycle of calls that cannot end once it is entered.
type Loop struct {
	Pos     token.Pos // the call at which the finding stands; that of Steps[0]
	Message string    // how it goes round, and the usual fix
	Funcs   []string  // the functions of the cycle as go/ssa prints them, sorted
	Steps   []Step    // one way round; the last step ends where the first starts
	Fixes   []analysis.SuggestedFix
}

// A Step is one call of a loop, made directly or through a library.
type Step struct {
	From, To string
	Pos      token.Pos
}

func run(pass *analysis.Pass) (_ any, err error) {
	defer func() {
		// go/ssa panics on code that it does not know how to build.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot analyse the recursion of %s: %v", pass.Pkg.Path(), cause)
		}
	}()
	s := newSketch(pass)
	exports := s.exports()
	var roots []int32
	for id, n := range s.nodes {
		if n.component != acyclic {
			roots = append(roots, int32(id))
		}
	}
	if len(roots) > 0 && s.installs == 1 {
		roots = append(roots, s.installer)
	}
	for _, e := range exports {
		if s.mayForward(e) {
			roots = append(roots, e.code)
		}
	}
	var p *program
	var loops []Loop
	if len(roots) > 0 {
		p = newProgram(s, roots)
		loops = p.loops()
	}
	s.exportFacts(exports, p)
	return loops, nil
}

func (p *program) loops() []Loop {
	var loops []Loop
	for _, group := range p.components {
		cycles, reported := p.unconditional(group)
		for _, fn := range group {
			if reported[fn] {
				continue
			}
			if c, ok := p.repeating(fn); ok {
				cycles = append(cycles, c)
				for _, member := range c.members {
					reported[member] = true
				}
			}
		}
		for _, c := range cycles {
			loops = append(loops, p.describe(c))
		}
	}
	slices.SortStableFunc(loops, func(a, b Loop) int { return comparePositions(p.pkg.Prog.Fset, a.Pos, b.Pos) })
	return loops
}
