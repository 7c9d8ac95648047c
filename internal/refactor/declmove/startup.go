package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A startup is an init function or an initialiser, with what it may do.
type startup struct {
	node          *decls.Node
	reads, writes map[*decls.Node]bool // variables; what is written counts as read
	actsOutside   bool                 // it may change something that is not the project's
	calls         []*types.Func        // the project's functions that it calls, and the graph lacks
	unread        []*load.Package      // the project's packages that it uses, and the graph lacks
}

func isInit(node *decls.Node) bool { return strings.HasPrefix(node.Name, "init#") }

// findStartups follows the start-up code outside tests.
func (c *Code) findStartups() []*startup {
	var startups []*startup
	for _, node := range c.Nodes {
		if node.IsTest() || !isInit(node) && node.Parts[0].Keyword() != token.VAR {
			continue
		}
		if s := c.trace(node, wholeBodies(node)); len(s.reads)+len(s.calls)+len(s.unread) > 0 || s.actsOutside {
			startups = append(startups, s)
		}
	}
	return startups
}

// hasEffect reports whether a node may change more at start-up than its own value.
func (c *Code) hasEffect(node *decls.Node) bool {
	return slices.ContainsFunc(c.startups, func(s *startup) bool { return s.node == node && (s.actsOutside || len(s.writes)+len(s.calls) > 0) })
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
	return shape{name, arity{signature.Params.NumFields(), signature.Results.NumFields()}}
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
	held    map[*decls.Node]bool // the types whose methods wait
}

// trace returns what may happen when some code of a node runs.
func (c *Code) trace(node *decls.Node, bodies []body) *startup {
	t := &tracer{
		code:    c,
		startup: &startup{node: node, reads: map[*decls.Node]bool{}, writes: map[*decls.Node]bool{}},
		seen:    map[*deeds]bool{},
		called:  map[shape]bool{},
		waiting: map[shape][]body{},
		held:    map[*decls.Node]bool{},
	}
	t.run(bodies...)
	for i := 0; i < len(t.queue); i++ {
		t.take(t.queue[i])
	}
	t.calls = distinct(t.calls)
	t.unread = distinct(t.unread)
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
	t.actsOutside = t.actsOutside || d.actsOutside
	t.calls = append(t.calls, d.calls...)
	t.unread = append(t.unread, d.unread...)
	t.run(d.runs...)
	for _, s := range d.called {
		t.called[s] = true
		t.run(t.waiting[s]...)
		delete(t.waiting, s)
	}
	t.hold(d)
	for _, variable := range d.reads {
		if variable != t.node && !t.reads[variable] {
			t.reads[variable] = true
			t.hold(t.code.contentsOf(variable))
		}
	}
	for _, variable := range d.writes {
		if variable != t.node {
			t.writes[variable] = true
		}
	}
}

// hold takes the functions and the methods that some code has at hand.
func (t *tracer) hold(d *deeds) {
	t.run(d.handed...)
	for _, value := range d.values {
		t.wait(value, value.shape(""))
	}
	for _, typ := range d.types {
		if t.held[typ] {
			continue
		}
		t.held[typ] = true
		for _, part := range typ.Parts {
			if fn, isMethod := part.Decl.(*ast.FuncDecl); isMethod && !part.File.IsTest() {
				method := body{part, fn}
				t.wait(method, method.shape(fn.Name.Name))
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
