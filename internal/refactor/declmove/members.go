package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A class is members that must have one name: an interface's method and the
// methods that may satisfy it, the same field of identical structs, or else a
// single member.
type class []*decls.Symbol

// An arity is the number of a method's parameters and results. Methods of one
// name and arity are taken to match, which errs on the safe side.
type arity struct{ params, results int }

func arityOf(method types.Object) arity {
	if fn, ok := method.(*types.Func); ok {
		return arity{fn.Signature().Params().Len(), fn.Signature().Results().Len()}
	}
	return arity{}
}

func arityOfSyntax(fn *ast.FuncType) arity {
	return arity{fn.Params.NumFields(), fn.Results.NumFields()}
}

// membersToExport returns the classes that the move spreads over two packages,
// given the symbols that are used outside their home.
func (d *Draft) membersToExport(parted []*decls.Symbol) []class {
	var classes []class
	var classified []*decls.Symbol
	for _, c := range append(d.interfaceClasses(), d.structClasses()...) {
		classified = append(classified, c...)
		if slices.ContainsFunc(c, func(s *decls.Symbol) bool { return d.homeOf(s) != d.homeOf(c[0]) || slices.Contains(parted, s) }) {
			classes = append(classes, c)
		}
	}
	for _, s := range parted {
		if s.IsMember() && !slices.Contains(classified, s) && d.embeddedType(s) == nil {
			classes = append(classes, class{s})
		}
	}
	return classes
}

// interfaceClasses returns the classes of the sources' unexported interface methods.
func (d *Draft) interfaceClasses() []class {
	type key struct {
		scopedName
		arity
	}
	methods := map[key]class{}
	var asked []key
	for _, source := range d.sources() {
		for _, file := range d.code.filesOf[source] {
			for _, part := range file.Parts {
				for _, def := range part.Defs {
					if s := def.Symbol; s.Kind == decls.Method && !token.IsExported(s.Name) {
						k := key{scopedName{s.Scope, s.Name}, arityOf(s.Object)}
						methods[k] = append(methods[k], s)
						if isOfInterface(s) {
							asked = append(asked, k)
						}
					}
				}
			}
		}
	}
	var classes []class
	for _, k := range distinct.Of(asked) {
		classes = append(classes, distinct.Of(methods[k]))
	}
	return classes
}

// structClasses returns the classes of the unexported fields of struct types that
// have no name. Two of those are identical only if one package has written both.
func (d *Draft) structClasses() []class {
	fields := map[scopedName]class{} // by the text of the type and the name of the field
	var unnamed []scopedName
	for _, source := range d.sources() {
		for _, file := range d.code.filesOf[source] {
			if file.IsTest() {
				continue // tables of cases look alike, and never meet
			}
			ast.PreorderStack(file.Syntax, nil, func(node ast.Node, stack []ast.Node) bool {
				syntax, ok := node.(*ast.StructType)
				if !ok {
					return true
				}
				spec, isDeclared := stack[len(stack)-1].(*ast.TypeSpec)
				structure, _ := file.TypeOf(syntax).(*types.Struct)
				for _, s := range d.code.unexportedFields(structure) {
					key := scopedName{s.Scope, structure.String() + s.Name}
					fields[key] = append(fields[key], s)
					if !isDeclared || spec.Assign.IsValid() {
						unnamed = append(unnamed, key)
					}
				}
				return true
			})
		}
	}
	var classes []class
	for _, key := range distinct.Of(unnamed) {
		classes = append(classes, distinct.Of(fields[key]))
	}
	return classes
}

func (c *Code) unexportedFields(structure *types.Struct) []*decls.Symbol {
	if structure == nil {
		return nil
	}
	var fields []*decls.Symbol
	for field := range structure.Fields() {
		if s := c.SymbolOf(field); s != nil && !field.Exported() {
			fields = append(fields, s)
		}
	}
	return fields
}

// exportMembers names the fields and methods that must be exported.
func (w *writer) exportMembers() error {
	var methods []string
	for _, c := range w.membersToExport(w.usedOutsideHome()) {
		first := c[0]
		if w.names[first] != "" {
			continue // it is embedded, and follows its type
		}
		if err := w.checkRenaming(c); err != nil {
			return err
		}
		wanted := exported(first.Name)
		if isEmbeddedError(first) {
			wanted = "Err"
		}
		names := []string{wanted, wanted + "Value"}
		if first.Kind == decls.Method && strings.EqualFold(wanted, first.Owner) {
			names[1] = "Is" + wanted
		} else if first.Kind == decls.Method && first.Owner != "" {
			names[1] = wanted + exported(first.Owner)
		}
		name := firstFree(names, func(name string) bool {
			clashes := slices.ContainsFunc(c, func(s *decls.Symbol) bool { return w.clashesWithMember(s, name) })
			return !clashes && (first.Kind == decls.Field || !w.maySatisfyInterface(c, name))
		})
		for _, s := range c {
			w.names[s] = name
			w.classOf[s] = c
			if s.Kind == decls.Method && !isOfInterface(s) {
				methods = append(methods, s.Owner+"."+name)
			}
		}
		if isEmbeddedError(first) {
			w.unembed(first)
		}
	}
	if len(methods) > 0 {
		w.plan.Note("reflection, and so templates and net/rpc, can now find the exported methods: %s", refactor.SomeOf(methods))
	}
	return w.hideFields()
}

// checkRenaming refuses if not every use of a member is known.
func (w *writer) checkRenaming(c class) error {
	member := c[0]
	if reason := w.code.tie(member); reason != "" {
		return refactor.Refuse("%s cannot be exported: %s", label(member), reason)
	}
	canUnembed := len(c) == 1 && isEmbeddedError(member) && w.code.plainDeclaration(member) != nil
	if v, ok := member.Object.(*types.Var); ok && v.Embedded() && !canUnembed {
		return refactor.Refuse("%s cannot be exported: it is embedded, and has the name of its type", label(member))
	}
	for _, file := range w.code.filesOf[member.Package] {
		for _, part := range file.Parts {
			for _, id := range part.Unresolved {
				if id.Name == member.Name {
					return refactor.Refuse("%s would have to be exported, but the types at %s are not known, and that may be a use", label(member), w.code.place(id.Pos()))
				}
			}
		}
	}
	return nil
}

// holdersOf returns the nodes whose types have a member, themselves or by embedding.
func (c *Code) holdersOf(member *decls.Symbol) []*decls.Node {
	if known := c.holders[member.Node]; known != nil {
		return known
	}
	holders := []*decls.Node{member.Node}
	for i := 0; i < len(holders); i++ {
		for _, user := range holders[i].Users {
			if !slices.Contains(holders, user.Node) && slices.Contains(c.basesOf(user), holders[i]) {
				holders = append(holders, user.Node)
			}
		}
	}
	c.holders[member.Node] = holders
	return holders
}

// clashesWithMember reports whether a type that has a member already has another
// of the given name.
func (w *writer) clashesWithMember(member *decls.Symbol, name string) bool {
	for _, holder := range w.code.holdersOf(member) {
		for _, part := range holder.Parts {
			if slices.ContainsFunc(part.Defs, func(def decls.Def) bool { return w.offers(def.Symbol, name) }) {
				return true
			}
		}
	}
	return false
}

// checkMeetings refuses if two unexported members, which are different names as
// long as they are in two packages, come together where that matters.
func (w *writer) checkMeetings() error {
	named := map[scopedName][]*decls.Symbol{}
	for _, node := range w.code.Nodes {
		for _, part := range node.Parts {
			for _, def := range part.Defs {
				s := def.Symbol
				if w.homeOf(s).Package != w.dest || !s.IsMember() || token.IsExported(w.nameOf(s)) {
					continue
				}
				key := scopedName{w.homeOf(s), s.Name}
				for _, other := range named[key] {
					if other.Scope != s.Scope && w.code.interfere(s, other) {
						return refactor.Refuse("in one package, %s could be taken for %s", label(s), label(other))
					}
				}
				named[key] = append(named[key], s)
			}
		}
	}
	return nil
}

// interfere reports whether one member could satisfy or hide another of its
// name, or make two structs without a name identical.
func (c *Code) interfere(a, b *decls.Symbol) bool {
	if c.isInBoxedLiteral(a) && c.isInBoxedLiteral(b) {
		return true
	}
	if a.Kind == b.Kind && arityOf(a.Object) == arityOf(b.Object) && (isOfInterface(a) || isOfInterface(b)) {
		return true
	}
	holders := c.holdersOf(a)
	return slices.ContainsFunc(c.holdersOf(b), func(holder *decls.Node) bool { return slices.Contains(holders, holder) })
}

func isOfInterface(member *decls.Symbol) bool {
	method, ok := member.Object.(*types.Func)
	return ok && method.Signature().Recv() != nil && types.IsInterface(method.Signature().Recv().Type())
}

// offers reports whether a symbol is a member of the given name, or a type that has one.
func (w *writer) offers(s *decls.Symbol, name string) bool {
	if s.IsMember() && w.nameOf(s) == name {
		return true
	}
	v, isVar := s.Object.(*types.Var)
	if s.Object == nil || s.Kind != decls.Type && (!isVar || !v.Embedded()) {
		return false
	}
	_, path, _ := types.LookupFieldOrMethod(s.Object.Type(), true, nil, name)
	return path != nil
}

// basesOf returns the types that a part embeds, or declares a type as.
func (c *Code) basesOf(part *decls.Part) []*decls.Node {
	bases, isKnown := c.bases[part]
	if isKnown {
		return bases
	}
	names := basesIn(part.Syntax())
	for _, ref := range part.Refs {
		if ref.Symbol.Node != nil && slices.Contains(names, ref.Ident) {
			bases = append(bases, ref.Symbol.Node)
		}
	}
	c.bases[part] = bases
	return bases
}

// basesIn returns the names of the types that others embed, or are declared as.
func basesIn(root ast.Node) []*ast.Ident {
	var bases []*ast.Ident
	for syntax := range ast.Preorder(root) {
		var members *ast.FieldList
		switch syntax := syntax.(type) {
		case *ast.TypeSpec:
			bases = append(bases, lenient.TypeName(syntax.Type))
		case *ast.StructType:
			members = syntax.Fields
		case *ast.InterfaceType:
			members = syntax.Methods
		}
		if members != nil {
			for _, member := range members.List {
				bases = append(bases, lenient.EmbeddedName(member))
			}
		}
	}
	return slices.DeleteFunc(bases, func(id *ast.Ident) bool { return id == nil })
}
