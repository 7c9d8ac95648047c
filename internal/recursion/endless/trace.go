package endless

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A tracer runs one function, the root, on symbolic arguments, following its
// calls. It visits each block of each call once and merges the states where
// paths meet. What it leaves is a graph of points, in which a path ends at a
// site or else escapes: it returns, exits, or does something unknown.
type tracer struct {
	terms
	*program
	root        *ssa.Function
	stopsAt     func(*ssa.Function) bool // the callees whose calls are sites
	returning   map[siteKey]bool         // calls that are taken to come back instead
	probing     bool                     // the sites are where a parameter reaches a codec
	recoverable bool                     // run-time panics may be recovered, and so are escapes
	strict      bool                     // the first escape ends the trace
	near        map[int32]bool           // the nodes that lead to the root in a few calls
	fuel        int

	loopWrites map[*ssa.BasicBlock]*loopWrites
	fixed      map[*term]*term
	home       *term // the field that always holds the root, if it is a literal
	attempt
}

// An attempt is the state of one run over the root. It is made again if a
// loop turns out to write what the attempt took to be unchanged.
type attempt struct {
	position
	frame    *frame
	points   []*point // in topological order, but for the back edges of loops
	sites    []*site
	conds    []*term // of all branches so far
	outcomes map[*term][]*point
	recalled map[recollection]*term
	objects  map[ssa.Value]*term // the latest that each instruction made
	clock    int
	exits    int  // how many paths have ended other than by a return or a site
	stale    bool // a loop wrote something that was not foreseen
}

// A position is where the trace stands. Without a point, no path leads here.
type position struct {
	at  *point
	mem *memory
}

// A point is a vertex of the trace.
type point struct {
	id        int
	next      []*point // of a branch: where it goes when cond holds, and when not
	dominator *point   // the last point that every path to this one passes
	cond      *term
	frame     *frame // whose code branches; nil for a library's test or a run-time check
	firstCond int    // the index in conds of this branch
}

// A site is a call that closes a cycle.
type site struct {
	position
	key            siteKey
	callee         *ssa.Function
	args, bindings []*term
	frame          *frame
	hops           []hop   // the calls from the root to here
	handoff        handoff // when probing
}

// A siteKey names a site from one attempt to the next.
type siteKey struct {
	outer, inner token.Pos // the calls in the root and in the innermost frame
	nth          int       // a library may call back several times
}

// A hop is a call that fn makes.
type hop struct {
	fn  *ssa.Function
	pos token.Pos
	via *route // nil unless it goes through a library
}

// A route is how a library comes to call a method.
type route struct {
	entry    types.Object // the function or facade that is called, or else
	sequel   *sequel      // how the library goes on from the hook
	handoff  handoff
	promoted bool // the method is that of an embedded field
}

func (p *program) newTracer(root *ssa.Function, stopsAt func(*ssa.Function) bool) *tracer {
	size := 0
	for _, block := range root.Blocks {
		size += len(block.Instrs)
	}
	t := &tracer{
		terms:       terms{interned: map[termKey]*term{}},
		program:     p,
		root:        root,
		stopsAt:     stopsAt,
		recoverable: p.sketch.nodes[p.nodeOf(root)].recoverable,
		returning:   map[siteKey]bool{},
		fuel:        p.baseFuel(root) + fuelPerInstruction*size,
		loopWrites:  map[*ssa.BasicBlock]*loopWrites{},
		fixed:       map[*term]*term{},
	}
	t.home = t.homeField()
	return t
}

// All the work on one root is paid for in fuel, which keeps the analysis
// linear in the size of the package. Without fuel nothing is proven.
const (
	maxBaseFuel        = 20_000
	minBaseFuel        = 500
	fuelPerComponent   = 500_000
	fuelPerBlock       = 8 // about what it takes to follow a call
	fuelPerInstruction = 200
	maxOptions         = 8
	maxCallDepth       = 12
)

// baseFuel is what a root gets for the calls that it follows. The functions of
// a large component share theirs.
func (p *program) baseFuel(root *ssa.Function) int {
	return min(max(fuelPerComponent/max(len(p.components[p.componentOf(root)]), 1), minBaseFuel), maxBaseFuel)
}

func (t *tracer) spend(n int) bool {
	t.fuel -= n
	return t.fuel > 0
}

// trace runs the root until what its loops write is known, and reports
// whether it found any sites.
func (t *tracer) trace() bool {
	for {
		t.attempt = attempt{
			outcomes: map[*term][]*point{},
			recalled: map[recollection]*term{},
			objects:  map[ssa.Value]*term{},
		}
		t.at = t.newPoint(nil)
		args := make([]*term, len(t.root.Params))
		for n := range args {
			args[n] = t.input(n)
		}
		bindings := make([]*term, len(t.root.FreeVars))
		for n, free := range t.root.FreeVars {
			bindings[n] = t.variable(free)
		}
		t.run(t.root, args, bindings)
		if t.fuel <= 0 || !t.stale {
			return t.fuel > 0 && len(t.sites) > 0
		}
	}
}

// input returns parameter n of the root, or an unknown value if it has none.
func (t *tracer) input(n int) *term {
	if n >= len(t.root.Params) {
		return t.unknown()
	}
	return t.intern(term{kind: input, n: n, typ: t.root.Params[n].Type(), atEntry: true})
}

func (t *tracer) newPoint(dominator *point) *point {
	p := &point{id: len(t.points), dominator: dominator}
	t.points = append(t.points, p)
	return p
}

// advance adds a point after the given one.
func (t *tracer) advance(from *point) *point {
	p := t.newPoint(from)
	from.next = append(from.next, p)
	return p
}

// exit ends the current path with something that may not come back.
func (t *tracer) exit() {
	if t.at != nil {
		t.exits++
		t.at = nil
		t.escaped()
	}
}

func (t *tracer) escaped() {
	if t.strict {
		t.fuel = 0
	}
}

// branch splits the current path on cond. The test is in the code of the frame by.
func (t *tracer) branch(cond *term, by *frame) (yes, no position) {
	if cond.kind == not {
		no, yes = t.branch(cond.args[0], by)
		return yes, no
	}
	if t.at == nil {
		return yes, no
	}
	if value, known := t.decided(cond); known {
		if value {
			return t.position, no
		}
		return yes, t.position
	}
	t.at.cond = cond
	t.at.frame = by
	t.at.firstCond = len(t.conds)
	t.conds = append(t.conds, cond)
	yes = position{t.advance(t.at), t.mem}
	no = position{t.advance(t.at), t.mem}
	t.outcomes[cond] = append(t.outcomes[cond], yes.at, no.at)
	return yes, no
}

// decided returns the value of cond if it is constant, or was tested on every
// path that leads here.
func (t *tracer) decided(cond *term) (value, known bool) {
	for i, outcome := range t.outcomes[cond] {
		if t.commonDominator(outcome, t.at) == outcome {
			return i%2 == 0, true
		}
	}
	return cond.truth()
}

func (t *tracer) commonDominator(a, b *point) *point {
	for a != b {
		if !t.spend(1) {
			return t.points[0]
		}
		if a.id < b.id {
			a, b = b, a
		}
		a = a.dominator
	}
	return a
}

// require goes on only where a library finds that cond holds.
func (t *tracer) require(cond *term) { t.position, _ = t.branch(cond, nil) }

// when runs body where cond holds, and goes on either way.
func (t *tracer) when(cond *term, body func()) {
	yes, no := t.branch(cond, nil)
	t.position = yes
	if t.at != nil {
		body()
	}
	t.meet([]position{t.position, no})
}

// eachOption runs body for every value that val may be. Which it is counts as
// unknown, so a proof has to hold for all.
func (t *tracer) eachOption(val *term, body func(*term)) {
	if val.kind != choice || len(val.args) == 0 || len(val.args) > maxOptions || !t.spend(len(val.args)) {
		body(val)
		return
	}
	var ends []position
	for n, option := range val.args {
		var rest position
		if n < len(val.args)-1 {
			t.position, rest = t.branch(t.unknown(), nil)
		}
		t.eachOption(option, body)
		ends = append(ends, t.position)
		t.position = rest
	}
	t.meet(ends)
}

// mayFault marks a run-time check of the operands.
func (t *tracer) mayFault(check string, operands ...*term) {
	if t.recoverable && slices.ContainsFunc(operands, func(o *term) bool { return o.kind != literal }) {
		t.require(t.apply(check, operands...))
	}
}

// dereference marks the use of a pointer. One that is certainly nil ends the
// path with a crash of another kind.
func (t *tracer) dereference(ptr *term) {
	if t.recoverable || ptr.kind == zero {
		t.require(t.not(t.isNil(ptr)))
	}
}

// meet joins paths, and returns the conditions that decide between them.
func (t *tracer) meet(ways []position) []*term {
	ways = slices.DeleteFunc(ways, func(way position) bool { return way.at == nil })
	if len(ways) <= 1 {
		t.position = position{}
		if len(ways) == 1 {
			t.position = ways[0]
		}
		return nil
	}
	fork := ways[0].at
	merged := memory{kind: meeting}
	for _, way := range ways {
		fork = t.commonDominator(fork, way.at)
		if !slices.Contains(merged.ways[max(0, len(merged.ways)-4):], way.mem) {
			merged.ways = append(merged.ways, way.mem)
		}
		merged.dirty = merged.dirty || way.mem.isDirty()
	}
	t.position = position{t.newPoint(fork), ways[0].mem}
	for _, way := range ways {
		way.at.next = append(way.at.next, t.at)
	}
	merged.conds = slices.Clip(t.conds[fork.firstCond:])
	if len(merged.ways) > 1 {
		t.write(merged)
	}
	return merged.conds
}

// reach ends the current path at a site, unless its call is taken to come back.
func (t *tracer) reach(s site) bool {
	for f := t.frame; f != nil; f = f.caller {
		s.key.outer = f.call.pos // in the end, that of the root
		if !isWrapper(f.fn) {
			s.hops = append(s.hops, f.call)
		}
	}
	slices.Reverse(s.hops)
	t.frame.callbacks++
	s.key.inner = t.frame.call.pos
	s.key.nth = t.frame.callbacks
	if t.returning[s.key] {
		return false
	}
	s.position = t.position
	s.frame = t.frame
	t.sites = append(t.sites, &s)
	t.at = nil
	return true
}
