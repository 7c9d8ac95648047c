package depth

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/internal/recursion/visited"

	"github.com/unknot-dev/unknot/scc"
)

// A component holds the calls in question and what is known of their code.
type component struct {
	calls   []code.Call
	arcs    []scc.Arc
	members map[*ssa.Function]int32
	inReach map[*ssa.Function]bool // the members and their helpers
	callsOf func(*ssa.Function) []code.Call
	sets    *visited.Finder // nil unless a visited set is a guard

	shared  []source        // the fields and globals that may be counters, in order of appearance
	moving  map[source]bool // those that are stepped, and the parameters that are given a computed value
	cursors map[source]bool // what is used as an index

	tested  map[source]bool            // what is compared, or passed to a function that might do so
	users   map[source][]*ssa.Function // the functions that mention each field or global
	callers map[*ssa.Function][]*ssa.Function

	// For the shared counter under study, the functions that could affect it.
	involved map[*ssa.Function]bool
	flows    map[flowKey]*flow

	// Answers that are asked for again and again.
	returner map[*ssa.Function]bool
	sizes    map[ssa.Value]bool
	passages map[sharedCounter]map[int]passage
}

// A source is where a function finds a counter or a limit: in a field of any
// value, or else in a parameter, captured variable or global.
type source struct {
	field *types.Var
	value ssa.Value
}

// helperDepth is how many calls away from the cycle a guard is looked for.
const helperDepth = 3

func newComponent(calls []code.Call, opts Options) *component {
	c := &component{
		calls:    calls,
		callsOf:  opts.CallsOf,
		members:  map[*ssa.Function]int32{},
		inReach:  map[*ssa.Function]bool{},
		moving:   map[source]bool{},
		cursors:  map[source]bool{},
		tested:   map[source]bool{},
		users:    map[source][]*ssa.Function{},
		callers:  map[*ssa.Function][]*ssa.Function{},
		flows:    map[flowKey]*flow{},
		returner: map[*ssa.Function]bool{},
		sizes:    map[ssa.Value]bool{},
		passages: map[sharedCounter]map[int]passage{},
	}
	var level []*ssa.Function
	for _, call := range calls {
		c.arcs = append(c.arcs, scc.Arc{From: c.vertex(call.Caller), To: c.vertex(call.Callee)})
		level = append(level, call.Body())
		for n, arg := range call.Arguments() {
			if _, computed := arg.(*ssa.BinOp); computed || code.IsBuiltin(arg, "len") {
				c.moving[source{value: call.Callee.Params[n]}] = true
			}
		}
	}
	for range helperDepth + 1 {
		var next []*ssa.Function
		for _, fn := range level {
			if !c.inReach[fn] {
				c.inReach[fn] = true
				next = append(next, c.scan(fn)...)
			}
		}
		level = next
	}
	if opts.VisitedSets {
		c.sets = visited.NewFinder(calls, visited.Scope{
			IsMember:   c.isMember,
			OnlyCallee: opts.OnlyCallee,
			MayReturn:  c.mayReturn,
		})
	}
	return c
}

func (c *component) isMember(fn *ssa.Function) bool {
	_, member := c.members[fn]
	return member
}

func (c *component) vertex(fn *ssa.Function) int32 {
	v, ok := c.members[fn]
	if !ok {
		v = int32(len(c.members))
		c.members[fn] = v
	}
	return v
}

// scan notes what fn steps and indexes by, and returns the functions it calls.
func (c *component) scan(fn *ssa.Function) (callees []*ssa.Function) {
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			switch instr := instr.(type) {
			case ssa.CallInstruction:
				if callee := code.BodyOf(instr.Common()); callee != nil {
					callees = append(callees, callee)
					c.callers[callee] = append(c.callers[callee], fn)
					c.test(instr.Common().Args...)
				}
			case *ssa.BinOp:
				if code.IsComparison(instr.Op) && canCount(instr.X.Type()) {
					c.test(instr.X, instr.Y)
				}
			case *ssa.UnOp:
				c.use(sourceOf(instr), fn)
			case *ssa.Field:
				c.use(sourceOf(instr), fn)
			case *ssa.Store:
				at := sourceAt(instr.Addr)
				c.use(at, fn)
				for _, field := range countersOf(instr.Val.Type()) {
					c.use(source{field: field}, fn)
				}
				if at.isShared() && canCount(instr.Val.Type()) {
					c.noteStore(at, instr)
				}
			case *ssa.Index:
				c.cursors[sourceOf(instr.Index)] = true
			case *ssa.IndexAddr:
				c.cursors[sourceOf(instr.Index)] = true
			case *ssa.Slice:
				c.cursors[sourceOf(instr.Low)] = true
			}
		}
	}
	return callees
}

// noteStore takes a field or global for a counter if it is stepped, or if a
// constructor sets it to what may be a stepped value.
func (c *component) noteStore(at source, store *ssa.Store) {
	_, computed := store.Val.(*ssa.BinOp)
	_, given := store.Val.(*ssa.Parameter)
	if computed || code.IsBuiltin(store.Val, "append") {
		c.moving[at] = true
	}
	if (c.moving[at] || given) && !slices.Contains(c.shared, at) {
		c.shared = append(c.shared, at)
	}
}

func (s source) isShared() bool {
	_, global := s.value.(*ssa.Global)
	return global || s.field != nil
}

func (c *component) use(s source, by *ssa.Function) {
	if users := c.users[s]; s.isShared() && (len(users) == 0 || users[len(users)-1] != by) {
		c.users[s] = append(users, by)
	}
}

// test notes the sources of values that are compared or passed on.
func (c *component) test(values ...ssa.Value) {
	for _, v := range values {
		switch inner := v.(type) {
		case *ssa.BinOp:
			v = inner.X
		case *ssa.Convert:
			v = inner.X
		case *ssa.Call:
			if code.IsBuiltin(v, "len") {
				v = inner.Call.Args[0]
			}
		}
		c.tested[sourceOf(v)] = true
	}
}

// study prepares to follow a shared counter: only the functions that mention
// it, and their near callers, have to be looked into.
func (c *component) study(shared source) {
	clear(c.flows)
	c.involved = map[*ssa.Function]bool{}
	level := c.users[shared]
	for range helperDepth {
		var next []*ssa.Function
		for _, fn := range level {
			if !c.involved[fn] && (!c.isMember(fn) || len(c.involved) < maxInvolved) {
				next = append(next, c.callers[fn]...)
			}
			c.involved[fn] = true
		}
		level = next
	}
}

// maxInvolved keeps a huge component from being searched whole for each field.
const maxInvolved = 200

var exits = []string{
	"os.Exit", "runtime.Goexit",
	"log.Fatal", "log.Fatalf", "log.Fatalln", "log.Panic", "log.Panicf", "log.Panicln",
	"(*log.Logger).Fatal", "(*log.Logger).Fatalf", "(*log.Logger).Fatalln",
	"(*log.Logger).Panic", "(*log.Logger).Panicf", "(*log.Logger).Panicln",
}

// mayReturn reports whether a call can come back, as opposed to always
// panicking or exiting.
func (c *component) mayReturn(call *ssa.CallCommon) bool {
	fn := call.StaticCallee()
	if fn == nil {
		return true
	}
	fn = code.Origin(fn)
	answer, known := c.returner[fn]
	if known {
		return answer
	}
	c.returner[fn] = true
	answer = !slices.Contains(exits, fn.String()) && (len(fn.Blocks) == 0 || !c.inReach[fn] || c.reachesReturn(fn))
	c.returner[fn] = answer
	return answer
}

func (c *component) reachesReturn(fn *ssa.Function) bool {
	stops := func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && !c.mayReturn(&call.Call)
	}
	returns := false
	scc.Build(fn.Blocks[:1], func(block *ssa.BasicBlock) []*ssa.BasicBlock {
		if slices.ContainsFunc(block.Instrs, stops) {
			return nil
		}
		if _, ok := code.Last(block).(*ssa.Return); ok {
			returns = true
		}
		return block.Succs
	})
	return returns
}
