package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A startup is an init function or an initialiser, with what it may do.
type startup struct {
	node          *decls.Node
	reads, writes map[*decls.Node]bool // variables; what is written counts as read
	outside
	held []*deeds // those whose functions and types it has at hand, and may store
}

// outside is what code does beyond the graph.
type outside struct {
	actsOn []string        // the import paths of the dependencies whose state it may change
	calls  []*types.Func   // the project's functions that it calls
	unread []*load.Package // the project's packages that it uses

	// These name the environment, or a variable such as os.Stdout.
	observes, assigns []string
}

func (o *outside) add(more outside) {
	o.actsOn = distinct.Append(o.actsOn, more.actsOn...)
	o.calls = append(o.calls, more.calls...)
	o.unread = distinct.Append(o.unread, more.unread...)
	o.observes = distinct.Append(o.observes, more.observes...)
	o.assigns = distinct.Append(o.assigns, more.assigns...)
}

func isInit(node *decls.Node) bool { return strings.HasPrefix(node.Name, "init#") }

// findStartups follows the start-up code outside tests. It does so twice, since
// one piece may call what another has stored in a variable.
func (c *Code) findStartups() []*startup {
	var startups []*startup
	for _, node := range c.Nodes {
		if !node.IsTest() && (isInit(node) || node.Parts[0].Keyword() == token.VAR) {
			startups = append(startups, c.trace(node, wholeBodies(node)))
		}
	}
	for _, s := range startups {
		for variable := range s.writes {
			c.fillers[variable] = append(c.fillers[variable], s)
		}
	}
	for i, s := range startups {
		if slices.ContainsFunc(s.held, func(d *deeds) bool { return len(d.called) > 0 }) {
			startups[i] = c.trace(s.node, wholeBodies(s.node))
		}
	}
	return slices.DeleteFunc(startups, func(s *startup) bool {
		return len(s.reads)+len(s.calls)+len(s.unread)+len(s.actsOn)+len(s.observes) == 0
	})
}

// hasEffect reports whether a node may change more at start-up than its own value.
func (c *Code) hasEffect(node *decls.Node) bool {
	s := c.startupOf[node]
	return s != nil && len(s.actsOn)+len(s.writes)+len(s.calls) > 0
}

// filledAtHomeBy returns the variables of its own package that a node may change at start-up.
func (c *Code) filledAtHomeBy(node *decls.Node) []*decls.Node {
	s := c.startupOf[node]
	if s == nil {
		return nil
	}
	isForeign := func(variable *decls.Node) bool { return variable.Package != node.Package }
	return slices.DeleteFunc(slices.SortedFunc(maps.Keys(s.writes), comparePlaces), isForeign)
}

// A body is code in a part.
type body struct {
	part   *decls.Part
	syntax ast.Node
}

// A shape is what a call through an interface or a function value tells of its
// callee. The name is empty for a function value.
type shape struct {
	name string
	arity
}

func (b body) shape(name string) shape {
	var signature *ast.FuncType
	switch fn := b.syntax.(type) {
	case *ast.FuncDecl:
		signature = fn.Type
	case *ast.FuncLit:
		signature = fn.Type
	}
	return shape{name, arityOfSyntax(signature)}
}

// A tracer follows one piece of start-up code into all that it may call.
//
// To mention a function or a type is not to call it: init often only fills a
// table with them. So they wait until the code calls a function value, or a
// method of an interface, that has their shape.
type tracer struct {
	*startup
	code    *Code
	queue   []*deeds
	seen    map[*deeds]bool
	called  map[shape]bool
	waiting map[shape][]body
	isHeld  map[*deeds]bool
	types   map[*decls.Node]bool // those whose methods wait
}

// trace returns what may happen when some code of a node runs.
func (c *Code) trace(node *decls.Node, bodies []body) *startup {
	t := &tracer{
		code:    c,
		startup: &startup{node: node, reads: map[*decls.Node]bool{}, writes: map[*decls.Node]bool{}},
		seen:    map[*deeds]bool{},
		called:  map[shape]bool{},
		waiting: map[shape][]body{},
		isHeld:  map[*deeds]bool{},
		types:   map[*decls.Node]bool{},
	}
	t.run(bodies...)
	for len(t.queue) > 0 {
		next := t.queue[0]
		t.queue = t.queue[1:]
		t.held = append(t.held, next)
		t.take(next)
	}
	t.calls = distinct.Of(t.calls)
	return t.startup
}

func (t *tracer) run(bodies ...body) {
	for _, b := range bodies {
		if d := t.code.deedsOf(b); !t.seen[d] {
			t.seen[d] = true
			t.queue = append(t.queue, d)
		}
	}
}

// take adds what one body does.
func (t *tracer) take(d *deeds) {
	t.add(d.outside)
	t.run(d.runs...)
	t.run(d.handed...)
	for _, s := range d.called {
		t.called[s] = true
		t.run(t.waiting[s]...)
		delete(t.waiting, s)
	}
	t.hold(d)
	for _, variable := range d.reads {
		t.read(variable)
	}
	for _, variable := range d.writes {
		t.write(variable)
	}
}

func (t *tracer) read(variable *decls.Node) {
	if variable == t.node || t.reads[variable] {
		return
	}
	t.reads[variable] = true
	contents := t.code.contentsOf(variable)
	t.hold(contents)
	t.run(contents.handed...)
	for _, filler := range t.code.fillers[variable] {
		for _, d := range filler.held {
			t.hold(d)
		}
	}
	for _, shared := range contents.reads {
		t.read(shared)
	}
}

func (t *tracer) write(variable *decls.Node) {
	if variable == t.node || t.writes[variable] {
		return
	}
	t.writes[variable] = true
	for _, shared := range t.code.contentsOf(variable).reads {
		t.write(shared)
	}
}

// hold takes the functions and the methods that some code has at hand.
func (t *tracer) hold(d *deeds) {
	if t.isHeld[d] {
		return
	}
	t.isHeld[d] = true
	for _, value := range d.values {
		t.wait(value, value.shape(""))
	}
	for _, typ := range d.types {
		t.holdMethods(typ)
	}
}

// holdMethods takes the methods of a type, and of those that it embeds.
func (t *tracer) holdMethods(typ *decls.Node) {
	if t.types[typ] {
		return
	}
	t.types[typ] = true
	for _, part := range typ.Parts {
		switch fn, isMethod := part.Decl.(*ast.FuncDecl); {
		case part.File.IsTest():
		case isMethod:
			method := body{part, fn}
			t.wait(method, method.shape(fn.Name.Name))
		default:
			for _, base := range t.code.basesOf(part) {
				t.holdMethods(base)
			}
		}
	}
}

func (t *tracer) wait(b body, s shape) {
	if t.called[s] {
		t.run(b)
	} else {
		t.waiting[s] = append(t.waiting[s], b)
	}
}
