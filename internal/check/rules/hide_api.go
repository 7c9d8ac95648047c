package rules

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/typecheck/cgo"
	"github.com/unknot-dev/unknot/internal/typecheck/mentions"
)

// A leak is a declaration in an API, and the nearest type that it shows of one hidden package.
type leak struct {
	At          callgraph.Position
	Declaration string
	From, To    callgraph.Node
	Type        string
	Way         []string // the types of other packages that lie between, with their members
}

// An apiWalk finds the leaks of one package.
//
// It searches from each exported declaration. A search goes on through the types of
// other packages. A type of the package itself ends it, and joins the API: each of
// its exported members then gets a search of its own.
type apiWalk struct {
	typedPackage
	isHidden func(callgraph.Node) bool

	joined  []*types.Named // those whose members are yet to be searched
	members map[*types.Named][]member
	leaks   []leak
}

// A member is something that a user of a type can see. If it is no field or
// method, it has no object.
type member struct {
	object types.Object
	typ    types.Type
}

func leaksOf(pkg typedPackage, isHidden func(callgraph.Node) bool) []leak {
	w := &apiWalk{typedPackage: pkg, isHidden: isHidden, members: make(map[*types.Named][]member)}
	scope := pkg.Types.Scope()
	for _, name := range scope.Names() {
		if object := scope.Lookup(name); object.Exported() {
			w.search(name, object.Pos(), object.Type())
		}
	}
	for ; len(w.joined) > 0; w.joined = w.joined[1:] {
		owner := w.joined[0].Obj()
		for _, m := range w.members[w.joined[0]] {
			switch {
			case m.object == nil:
				w.search(owner.Name(), owner.Pos(), m.typ)
			case m.object.Pkg() == pkg.Types:
				w.search(owner.Name()+"."+m.object.Name(), m.object.Pos(), m.typ)
			default:
				w.search(owner.Name()+"."+m.object.Name(), owner.Pos(), m.typ)
			}
		}
	}
	return w.leaks
}

// search adds the leaks of a declaration that has type t, nearest first.
func (w *apiWalk) search(declaration string, pos token.Pos, t types.Type) {
	at := w.place(pos)
	if at.File == "" || strings.HasSuffix(at.File, "_test.go") {
		return
	}
	type sighting struct {
		typ types.Type
		way []string
		// The way that leads on from typ. It leaves out a last step that names no
		// member, such as an interface that embeds another.
		stem []string
	}
	seen := make(map[*types.Named]bool)
	found := make(map[callgraph.Node]bool)
	for queue := []sighting{{typ: t}}; len(queue) > 0; queue = queue[1:] {
		way := queue[0].way
		for _, named := range namedIn(queue[0].typ, nil) {
			if seen[named] {
				continue
			}
			seen[named] = true
			name, to := w.identify(named.Obj())
			if !found[to] && w.isHidden(to) {
				found[to] = true
				w.leaks = append(w.leaks, leak{at, declaration, w.nodeOf(w.Types), to, name, way})
			}
			for _, m := range w.lookInto(named) {
				stem := slices.Clip(queue[0].stem)
				if m.object == nil {
					queue = append(queue, sighting{m.typ, append(stem, shortName(named.Obj())), stem})
					continue
				}
				stem = append(stem, shortName(named.Obj())+"."+m.object.Name())
				queue = append(queue, sighting{m.typ, stem, stem})
			}
		}
	}
}

// identify returns the full name of a type, and its package.
func (w *apiWalk) identify(name *types.TypeName) (string, callgraph.Node) {
	if inC, ok := cgo.NameInC(name); ok {
		return "C." + inC, selector.Cgo
	}
	return name.Pkg().Path() + "." + name.Name(), w.nodeOf(name.Pkg())
}

// lookInto returns the members of a type of another package. A type of this one
// joins the API instead.
func (w *apiWalk) lookInto(named *types.Named) []member {
	isOwn := named.Obj().Pkg() == w.Types
	if _, isKnown := w.members[named]; !isKnown {
		w.members[named] = membersOf(named)
		if isOwn {
			w.joined = append(w.joined, named)
		}
	}
	if isOwn {
		return nil
	}
	return w.members[named]
}

// namedIn adds to a list the named types that a user sees in t, other than error and
// comparable. An instance counts as its generic type and its type arguments.
func namedIn(t types.Type, list []*types.Named) []*types.Named {
	var parts []types.Type
	if generic, ok := t.(*types.Alias); ok && generic.TypeArgs().Len() == 0 {
		parts = constraintsOf(generic.TypeParams())
	}
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if t.Obj().Pkg() != nil {
			list = append(list, t.Origin())
		}
		parts = append(parts, mentions.Parts(t)...)
	case *types.Struct, *types.Interface:
		for _, m := range membersOf(t) {
			parts = append(parts, m.typ)
		}
	case *types.Signature:
		parts = slices.Concat(parts, constraintsOf(t.TypeParams()), mentions.Parts(t))
	default:
		parts = append(parts, mentions.Parts(t)...)
	}
	for _, part := range parts {
		list = namedIn(part, list)
	}
	return list
}

func constraintsOf(parameters *types.TypeParamList) (constraints []types.Type) {
	for parameter := range parameters.TypeParams() {
		constraints = append(constraints, parameter.Constraint())
	}
	return constraints
}

// membersOf returns what a user can see of a named type, struct or interface.
func membersOf(t types.Type) (members []member) {
	var unnamed []types.Type
	if named, ok := t.(*types.Named); ok {
		unnamed = constraintsOf(named.TypeParams())
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
	case *types.Interface:
		unnamed = slices.AppendSeq(unnamed, underlying.EmbeddedTypes())
		for method := range underlying.ExplicitMethods() {
			if method.Exported() {
				members = append(members, member{method, method.Type()})
			}
		}
	default:
		unnamed = append(unnamed, underlying)
	}
	for _, part := range unnamed {
		members = append(members, member{typ: part})
	}
	if types.IsInterface(t) {
		return members
	}
	names := selectorsOf(t, make(map[types.Type]bool))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		// Of two members with one name the outer hides the inner, and equals hide each other.
		if object, _, _ := types.LookupFieldOrMethod(t, true, nil, name); object != nil {
			members = append(members, member{object, object.Type()})
		}
	}
	return members
}

// selectorsOf returns the exported names of the fields and methods of t, with those
// that it gets from unexported embedded fields. An exported one is a member itself.
func selectorsOf(t types.Type, seen map[types.Type]bool) (names []string) {
	var objects []types.Object
	if named, ok := t.(*types.Named); ok {
		for method := range named.Methods() {
			objects = append(objects, method)
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for method := range t.Methods() {
			objects = append(objects, method)
		}
	case *types.Struct:
		for field := range t.Fields() {
			objects = append(objects, field)
			if embedded := pointee(field.Type()); field.Embedded() && !field.Exported() && !seen[embedded] {
				seen[embedded] = true
				names = append(names, selectorsOf(embedded, seen)...)
			}
		}
	}
	for _, object := range objects {
		if object.Exported() {
			names = append(names, object.Name())
		}
	}
	return names
}
