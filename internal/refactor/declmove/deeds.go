package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/scc"
)

// deeds are what one body does itself, without the functions that it calls.
type deeds struct {
	reads, writes []*decls.Node // variables
	kept          []*decls.Node // those of them to which an initialiser keeps a reference
	outside

	runs   []body  // the functions that it calls by name
	called []shape // those that it calls through an interface or a value

	values []body        // the functions that it mentions
	types  []*decls.Node // the types that it mentions
	handed []body        // the functions that code outside the graph gets, and may call at any time
}

// deedsOf reads a body once, however much start-up code leads to it.
func (c *Code) deedsOf(b body) *deeds {
	if known := c.deeds[b.syntax]; known != nil {
		return known
	}
	d := &deeds{}
	c.deeds[b.syntax] = d
	symbols := map[*ast.Ident]*decls.Symbol{}
	for _, ref := range b.part.Refs {
		if b.syntax.Pos() <= ref.Pos && ref.Pos < b.syntax.End() {
			symbols[ref.Ident] = ref.Symbol
		}
	}
	ast.PreorderStack(b.syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			if node != b.syntax {
				d.values = append(d.values, body{b.part, node})
				return false
			}
		case *ast.CallExpr:
			d.addCall(c, b.part, node)
		case *ast.RangeStmt:
			d.addValueCall(b.part.File.TypeOf(node.X))
		case *ast.Ident:
			if symbol := symbols[node]; symbol != nil {
				d.addMention(b.part.File, symbol, node, stack)
			}
		}
		return true
	})
	d.reads = distinct.Of(d.reads)
	d.writes = distinct.Of(d.writes)
	d.runs = distinct.Of(d.runs)
	d.called = distinct.Of(d.called)
	d.values = distinct.Of(d.values)
	d.types = distinct.Of(d.types)
	return d
}

// contentsOf returns the functions and types that a variable may start with:
// those that its initialiser mentions, or anything which that calls or reads.
// Its reads are the variables that it may be another name for, as p is for n
// after var p = &n.
func (c *Code) contentsOf(variable *decls.Node) *deeds {
	if known := c.contents[variable]; known != nil {
		return known
	}
	contents := &deeds{}
	c.contents[variable] = contents
	_, sources := scc.Build(c.allDeeds(wholeBodies(variable)), func(d *deeds) []*deeds {
		bodies := slices.Clone(d.runs)
		for _, read := range d.reads {
			bodies = append(bodies, wholeBodies(read)...)
		}
		return c.allDeeds(bodies)
	})
	for _, d := range sources {
		contents.values = append(contents.values, d.values...)
		contents.types = append(contents.types, d.types...)
	}
	for _, d := range c.allDeeds(wholeBodies(variable)) {
		contents.handed = append(contents.handed, d.handed...)
		contents.reads = append(contents.reads, d.kept...)
	}
	contents.values = distinct.Of(contents.values)
	contents.types = distinct.Of(contents.types)
	return contents
}

func (c *Code) allDeeds(bodies []body) []*deeds {
	var all []*deeds
	for _, b := range bodies {
		all = append(all, c.deedsOf(b))
	}
	return all
}

// wholeBodies returns the parts of an init function or a variable.
func wholeBodies(node *decls.Node) []body {
	var bodies []body
	for _, part := range node.Parts {
		bodies = append(bodies, body{part, part.Syntax()})
	}
	return bodies
}

// bodiesOf returns the variants of a function or method.
func bodiesOf(symbol *decls.Symbol) []body {
	var bodies []body
	for _, part := range symbol.Node.Parts {
		if len(part.Defs) > 0 && part.Defs[0].Symbol == symbol && part.Keyword() == token.FUNC && !part.File.IsTest() {
			bodies = append(bodies, body{part, part.Decl})
		}
	}
	return bodies
}

func (d *deeds) addMention(file *decls.File, symbol *decls.Symbol, id *ast.Ident, stack []ast.Node) {
	switch symbol.Kind {
	case decls.Func, decls.Method:
		if !isCalled(id, stack) {
			d.addValue(file, symbol, stack)
		}
	case decls.Type:
		d.types = append(d.types, symbol.Node)
	case decls.Var:
		d.reads = append(d.reads, symbol.Node)
		if mayWrite(file, id, stack) {
			d.writes = append(d.writes, symbol.Node)
		}
		if isKept(file, id, stack) {
			d.kept = append(d.kept, symbol.Node)
		}
	case decls.Unknown:
		object := file.Use(id)
		_, isVariable := object.(*types.Var)
		_, isFunc := object.(*types.Func)
		if symbol.Package.Own && (isVariable || isFunc) {
			d.unread = distinct.Append(d.unread, symbol.Package)
		}
		if isVariable {
			d.addForeignVariable(file, symbol, id, stack)
		}
	}
}

func (d *deeds) addForeignVariable(file *decls.File, symbol *decls.Symbol, id *ast.Ident, stack []ast.Node) {
	d.observes = distinct.Append(d.observes, label(symbol))
	if isAssigned(file, id, stack) {
		d.assigns = distinct.Append(d.assigns, label(symbol))
	}
	if mayWrite(file, id, stack) {
		d.actsOn = distinct.Append(d.actsOn, symbol.Package.Path)
	}
}

// isCalled reports whether a name stands before the arguments of a call.
func isCalled(id *ast.Ident, stack []ast.Node) bool {
	return slices.ContainsFunc(stack, func(node ast.Node) bool {
		call, ok := node.(*ast.CallExpr)
		return ok && lenient.TypeName(call.Fun) == id
	})
}

// addValue adds a function or method that is used as a value.
func (d *deeds) addValue(file *decls.File, symbol *decls.Symbol, stack []ast.Node) {
	selector, isSelected := stack[len(stack)-1].(*ast.SelectorExpr)
	switch {
	case symbol.Kind == decls.Method && isOfInterface(symbol):
		d.called = append(d.called, shape{symbol.Name, arityOf(symbol.Object)})
	case isSelected && file.Info.Types[selector.X].IsType():
		d.runs = append(d.runs, bodiesOf(symbol)...) // T.m has another shape than m, so it cannot wait
	default:
		d.values = append(d.values, bodiesOf(symbol)...)
	}
}

func (d *deeds) addCall(c *Code, part *decls.Part, call *ast.CallExpr) {
	file := part.File
	if literal, ok := ast.Unparen(call.Fun).(*ast.FuncLit); ok {
		d.runs = append(d.runs, body{part, literal})
		return
	}
	switch callee := calleeOf(file, call).(type) {
	case *types.TypeName:
	case *types.Builtin:
		if strings.HasPrefix(callee.Name(), "print") {
			d.add(printing)
		}
	case *types.Func:
		if receiver := callee.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) {
			d.called = append(d.called, shape{callee.Name(), arityOf(callee)})
		}
		if symbol := c.SymbolOf(callee); symbol != nil {
			d.runs = append(d.runs, bodiesOf(symbol)...)
			return
		}
		if c.checker.PathOf(callee.Pos()) != "" {
			d.calls = append(d.calls, callee)
		} else if callee.Pkg() != nil {
			d.add(c.effectOf(callee))
		}
		for _, argument := range call.Args {
			d.addHanded(c, part, argument)
		}
		d.addMethodsOf(parameterTypes(callee.Type(), len(call.Args)))
	default:
		if !file.Info.Types[call.Fun].IsType() && !d.addValueCall(file.TypeOf(call.Fun)) {
			d.actsOn = distinct.Append(d.actsOn, "C") // or it is an error
		}
	}
}

// addHanded adds an argument of a function whose body is not known.
func (d *deeds) addHanded(c *Code, part *decls.Part, argument ast.Expr) {
	literal, isLiteral := ast.Unparen(argument).(*ast.FuncLit)
	named, _ := part.File.Use(lenient.TypeName(argument)).(*types.Func)
	switch {
	case isLiteral:
		d.handed = append(d.handed, body{part, literal})
	case named != nil && c.SymbolOf(named) != nil:
		d.handed = append(d.handed, bodiesOf(c.SymbolOf(named))...)
	default:
		d.addValueCall(part.File.TypeOf(argument))
	}
}

// addMethodsOf adds the calls that a function may make through its parameters, as sort.Sort does.
func (d *deeds) addMethodsOf(parameters []types.Type) {
	for _, t := range parameters {
		if asked, ok := t.Underlying().(*types.Interface); ok {
			for method := range asked.Methods() {
				d.called = append(d.called, shape{method.Name(), arityOf(method)})
			}
		}
	}
}

// addValueCall adds the call of a value, and reports whether it is a function.
func (d *deeds) addValueCall(t types.Type) bool {
	signature, ok := t.Underlying().(*types.Signature)
	if ok {
		d.called = append(d.called, shape{"", arity{signature.Params().Len(), signature.Results().Len()}})
	}
	return ok
}

// calleeOf returns what the name before a call's arguments means, or nil.
func calleeOf(file *decls.File, call *ast.CallExpr) types.Object {
	if id := lenient.TypeName(call.Fun); id != nil {
		return file.Use(id)
	}
	return nil
}
