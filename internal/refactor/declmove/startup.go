package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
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
		var bodies []body
		for _, part := range node.Parts {
			bodies = append(bodies, body{part, part.Syntax()})
		}
		if s := c.trace(node, bodies); len(s.reads)+len(s.calls)+len(s.unread) > 0 || s.actsOutside {
			startups = append(startups, s)
		}
	}
	return startups
}

// hasEffect reports whether a node may change more at start-up than its own value.
func (c *Code) hasEffect(node *decls.Node) bool {
	return slices.ContainsFunc(c.startups, func(s *startup) bool { return s.node == node && (s.actsOutside || len(s.writes)+len(s.calls) > 0) })
}

// A tracer follows one piece of start-up code into all that it may call.
//
// To mention a function or a type is not to call it: init often only fills a
// table with them. So they wait until the code calls a function value, or a
// method of an interface, and may thereby reach them.
type tracer struct {
	*startup
	code *Code
	seen map[ast.Node]bool

	values     []body          // functions that were mentioned
	methods    []body          // of the types that were mentioned
	callsValue bool            // a function value is called
	invoked    map[string]bool // the methods that are called through an interface
}

// A body is code in a part.
type body struct {
	part   *decls.Part
	syntax ast.Node
}

// trace returns what may happen when some code of a node runs.
func (c *Code) trace(node *decls.Node, bodies []body) *startup {
	t := &tracer{
		code:    c,
		startup: &startup{node: node, reads: map[*decls.Node]bool{}, writes: map[*decls.Node]bool{}},
		seen:    map[ast.Node]bool{},
		invoked: map[string]bool{},
	}
	for _, b := range bodies {
		t.run(b)
	}
	for before := -1; before != len(t.seen); {
		before = len(t.seen)
		for _, method := range t.methods {
			if t.invoked[method.syntax.(*ast.FuncDecl).Name.Name] {
				t.run(method)
			}
		}
		for _, value := range t.values {
			if t.callsValue {
				t.run(value)
			}
		}
	}
	return t.startup
}

func (t *tracer) run(b body) {
	if t.seen[b.syntax] {
		return
	}
	t.seen[b.syntax] = true
	symbols := map[*ast.Ident]*decls.Symbol{}
	for _, ref := range b.part.Refs {
		symbols[ref.Ident] = ref.Symbol
	}
	ast.PreorderStack(b.syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			if node != b.syntax {
				t.values = append(t.values, body{b.part, node})
				return false
			}
		case *ast.CallExpr:
			t.call(b.part.File, node)
		case *ast.Ident:
			if symbol := symbols[node]; symbol != nil {
				t.mention(b.part.File, symbol, node, stack)
			}
		}
		return true
	})
}

// bodiesOf returns the variants of a function or method.
func bodiesOf(symbol *decls.Symbol) []body {
	var bodies []body
	for _, part := range symbol.Node.Parts {
		if _, isFunc := part.Decl.(*ast.FuncDecl); isFunc && !part.File.IsTest() && len(part.Defs) > 0 && part.Defs[0].Symbol == symbol {
			bodies = append(bodies, body{part, part.Decl})
		}
	}
	return bodies
}

func (t *tracer) mention(file *decls.File, symbol *decls.Symbol, id *ast.Ident, stack []ast.Node) {
	switch symbol.Kind {
	case decls.Func, decls.Method:
		t.values = append(t.values, bodiesOf(symbol)...)
	case decls.Type:
		t.holdMethods(symbol.Node)
	case decls.Var:
		if symbol.Node != t.node && !t.reads[symbol.Node] {
			t.reads[symbol.Node] = true
			t.holdContents(symbol.Node)
		}
		if symbol.Node != t.node && mayWrite(file, id, stack) {
			t.writes[symbol.Node] = true
		}
	case decls.Unknown:
		object := file.Use(id)
		_, isVariable := object.(*types.Var)
		_, isFunc := object.(*types.Func)
		if symbol.Package.Own && (isVariable || isFunc) && !slices.Contains(t.unread, symbol.Package) {
			t.unread = append(t.unread, symbol.Package)
		}
		if isVariable && mayWrite(file, id, stack) {
			t.actsOutside = true
		}
	}
}

func (t *tracer) holdMethods(typ *decls.Node) {
	for _, part := range typ.Parts {
		method := body{part, part.Decl}
		if part.Keyword() == token.FUNC && !part.File.IsTest() && !slices.Contains(t.methods, method) {
			t.methods = append(t.methods, method)
		}
	}
}

// holdContents notes the functions and types that a variable starts with.
func (t *tracer) holdContents(variable *decls.Node) {
	for _, part := range variable.Parts {
		for node := range ast.Preorder(part.Syntax()) {
			if literal, ok := node.(*ast.FuncLit); ok {
				t.values = append(t.values, body{part, literal})
			}
		}
	}
	for _, needed := range t.code.needs(variable) {
		switch kindOf(needed) {
		case decls.Func:
			t.values = append(t.values, bodiesOf(needed.Symbols[0])...)
		case decls.Type:
			t.holdMethods(needed)
		}
	}
}

func (t *tracer) call(file *decls.File, call *ast.CallExpr) {
	if literal, ok := ast.Unparen(call.Fun).(*ast.FuncLit); ok {
		t.run(body{partAt(file, call.Pos()), literal})
		return
	}
	switch callee := calleeOf(file, call).(type) {
	case *types.TypeName:
	case *types.Builtin:
		t.actsOutside = t.actsOutside || strings.HasPrefix(callee.Name(), "print")
	case *types.Func:
		if receiver := callee.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) {
			t.invoked[callee.Name()] = true
		}
		if symbol := t.code.SymbolOf(callee); symbol != nil {
			for _, variant := range bodiesOf(symbol) {
				t.run(variant)
			}
			return
		}
		if t.code.checker.PathOf(callee.Pos()) != "" {
			t.calls = append(t.calls, callee)
		} else if callee.Pkg() != nil && !t.code.isHarmless(callee.Pkg().Path(), callee.Name()) {
			t.actsOutside = true
		}
		t.callsValue = t.callsValue || slices.ContainsFunc(call.Args, func(e ast.Expr) bool { return isFuncValue(file.TypeOf(e)) })
	default:
		if !file.Info.Types[call.Fun].IsType() {
			t.callsValue = true
			t.actsOutside = t.actsOutside || !isFuncValue(file.TypeOf(call.Fun)) // it is C, or an error
		}
	}
}

func partAt(file *decls.File, pos token.Pos) *decls.Part {
	return file.Parts[slices.IndexFunc(file.Parts, func(p *decls.Part) bool { return pos < p.Syntax().End() })]
}

func isFuncValue(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// calleeOf returns what the name before a call's arguments means, or nil.
func calleeOf(file *decls.File, call *ast.CallExpr) types.Object {
	if id := lenient.TypeName(call.Fun); id != nil {
		return file.Use(id)
	}
	return nil
}
