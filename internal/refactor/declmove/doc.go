// Package declmove moves declarations to another package, without changing what
// the program does. Where it cannot be sure of that, it gives up with a reason.
//
// Cutting text from one file and pasting it into another is the small part.
// Take this package, from which Format is to move to money:
//
//	package shop
//
//	var symbols map[string]string
//
//	func init() { symbols = load() }
//
//	func Format(c Cents) string { return symbols[c.unit] + split(c) }
//
// # What goes along
//
// If shop will import money, then money cannot import shop, so symbols, split
// and Cents must move too. And whoever calls Format may no longer import shop,
// so the init that fills symbols must follow it, with load. Other things go
// along because a person would take them: a helper that nothing else uses, the
// constants of a type, the tests of what moves. (gather.go, tests.go) A test that
// reads files from its folder stays. (testfiles.go)
//
// Some declarations are pinned: those in generated or cgo files, and those that
// assembly, //go:linkname or //go:embed ties to their place. (pins.go)
//
// # Names
//
// A declaration's home is the package that has it after the move. A name that is
// used outside its home must be exported, and must then clash with nothing and
// be hidden by no local name. (names.go)
//
// Fields and methods are harder. If a method is renamed, so must be the methods
// of the interfaces that ask for it, and then those of every type that has them.
// The new name must not make a type satisfy another interface: string must not
// become String. (members.go) An exported field is seen by encoding/json and its
// like, so it gets a tag that hides it again. (fields.go) No tag hides it from fmt,
// which would start to call its String method. (printing.go) An embedded error has
// no name to export, so it becomes a field and a method. (unembed.go)
//
// # Start-up
//
// Start-up code is the init functions and the initialisers of variables. Imports
// decide whether it runs, and in which order, and a move changes imports. So the
// variables that each piece reads and writes are worked out (deeds.go, startup.go,
// writes.go, effects.go). Where a package would run too late (order.go) or be left
// out of a program (links.go), an import for effect is added. (blanks.go) What no
// import can mend is refused or noted. (unmended.go)
//
// # Text
//
// An output is a file as it will be: what stays of an old file, and what arrives
// from others. (layout.go) Each output chooses the names of its imports, so that
// no use of one is hidden. (qualify.go) All changes are edits of byte ranges of
// the old text, so comments and layout survive. (rewrite.go, comments.go)
//
// # Steps
//
// A planner weighs many moves and writes few, so there are three steps, each
// dearer than the last. [Code.Gather] finds what must go along, [Code.Draft]
// tries that against a destination, and [Draft.Write] type-checks the other
// users and makes the patch. [Move] takes all three.
//
// The caller must still prove that the result compiles.
package declmove
