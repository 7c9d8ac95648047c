// Package decls builds the graph of a project's declarations. The code may
// have import cycles and errors.
//
// A [Node] is what must stay in one package. It consists of [Part]s, each a
// piece of one file. These five parts make three nodes:
//
//	type Status int                    // Status
//	func (s Status) String() string    // Status
//	const ( Open Status = iota; Paid ) // Open, since iota ties the two
//	func Sep() string                  // Sep, in sep_unix.go
//	func Sep() string                  // Sep, in sep_windows.go
//
// A [Symbol] is a name that a part declares: a package-level name, or a member,
// which is a field or a method. A [Ref] is a use of a symbol, and so an edge.
//
// The graph holds the files of every build. graph.go has the types, load.go
// finds the nodes and symbols, and refs.go the uses.
package decls

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// A Graph holds the declarations of some packages.
type Graph struct {
	Files []*File // sorted by path
	Nodes []*Node // in the order of their first parts

	symbols  map[symbolKey]*Symbol
	declared map[token.Pos]*Symbol
}

// A Scope is a package, or its external tests, which have names of their own.
type Scope struct {
	Package  *load.Package
	External bool
}

// A File is a file with its declarations.
type File struct {
	*lenient.File // as the first build that holds it has it
	Header        *load.File
	Parts         []*Part

	checks []*lenient.File // one for each build in which it was checked
}

// Scope returns where the file declares its names.
func (f *File) Scope() Scope { return Scope{f.Package, f.Kind == load.ExternalTest} }

// IsTest reports whether it is a _test.go file.
func (f *File) IsTest() bool { return f.Kind != load.Source }

// A Node is a function, a variable, a constant, a type with its methods, or
// constants that iota ties together; each with its variants for other builds.
type Node struct {
	Scope
	Name    string    // its first name; init#1 and _#1 for those that have none
	Symbols []*Symbol // the package-level ones
	Parts   []*Part

	// Users are the parts of other nodes that use one of its symbols or members.
	Users []*Part
}

// IsTest reports whether only test files declare the node.
func (n *Node) IsTest() bool {
	return !slices.ContainsFunc(n.Parts, func(p *Part) bool { return !p.File.IsTest() })
}

// Refs yields the uses that the node's parts make, each with its part.
func (n *Node) Refs() iter.Seq2[*Part, Ref] {
	return func(yield func(*Part, Ref) bool) {
		for _, part := range n.Parts {
			for _, ref := range part.Refs {
				if !yield(part, ref) {
					return
				}
			}
		}
	}
}

// A Part is a declaration, or one spec of a group in parentheses.
type Part struct {
	Node *Node
	File *File
	Decl ast.Decl
	Spec ast.Spec // nil if the part is all of Decl

	Defs []Def // of package-level names and of members
	Refs []Ref

	// Unresolved are the selectors and keys whose meaning an error hides.
	Unresolved []*ast.Ident
}

// Syntax returns the part's spec or declaration.
func (p *Part) Syntax() ast.Node {
	if p.Spec != nil {
		return p.Spec
	}
	return p.Decl
}

// Specs returns the specs of a part that is no function.
func (p *Part) Specs() []ast.Spec {
	if p.Spec != nil {
		return []ast.Spec{p.Spec}
	}
	if group, ok := p.Decl.(*ast.GenDecl); ok {
		return group.Specs
	}
	return nil
}

// Keyword returns token.FUNC, TYPE, CONST or VAR.
func (p *Part) Keyword() token.Token {
	if group, ok := p.Decl.(*ast.GenDecl); ok {
		return group.Tok
	}
	return token.FUNC
}

// A Kind says what a symbol names.
type Kind uint8

// The kinds of symbol.
const (
	Unknown Kind = iota // it is declared outside the graph, or nowhere
	Const
	Var
	Func
	Type
	Method // of a type or an interface
	Field
)

// A Symbol is a declared name. Its variants for other builds are one symbol.
type Symbol struct {
	Scope
	Name  string
	Owner string // for a member of a package-level type: that type
	Kind  Kind

	Node   *Node        // nil if the kind is Unknown
	Object types.Object // of its first variant; may be nil
}

type symbolKey struct {
	Scope
	owner, name string
}

// IsMember reports whether the symbol is a field or a method.
func (s *Symbol) IsMember() bool { return s.Kind == Method || s.Kind == Field }

// String returns the name within its package: Status, or Status.String.
func (s *Symbol) String() string {
	if s.Owner != "" {
		return s.Owner + "." + s.Name
	}
	return s.Name
}

// A Def is the place where a symbol is declared.
type Def struct {
	Ident  *ast.Ident
	Symbol *Symbol
}

// A Ref is a use of a package-level name of any package, or of a member that
// the graph declares.
type Ref struct {
	Symbol    *Symbol
	Pos       token.Pos
	Ident     *ast.Ident // nil for a field that a literal sets without a key; Pos is then the value's
	Qualifier *ast.Ident // the order of order.Status; nil if there is none
}

// Lookup returns the package-level symbol of a name, or nil.
func (g *Graph) Lookup(scope Scope, name string) *Symbol {
	if s := g.symbols[symbolKey{Scope: scope, name: name}]; s != nil && s.Node != nil {
		return s
	}
	return nil
}

// SymbolOf returns the symbol that an object is a variant of, or nil.
func (g *Graph) SymbolOf(object types.Object) *Symbol {
	if object == nil {
		return nil
	}
	return g.declared[object.Pos()]
}
