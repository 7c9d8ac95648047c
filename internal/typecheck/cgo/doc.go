// Package cgo checks the Go part of code that uses C, with no C compiler and no
// headers. What only C knows stays unknown.
//
// # Example
//
//	func walk(n *C.node, depth int) {
//		if depth > C.MAX_DEPTH { return }
//		walk(C.next(n), depth+1)
//	}
//
// [Check] declares every name from C as a type. That is right for C.node. For
// C.MAX_DEPTH and C.next it is wrong, so go/types reports errors there and gives
// those expressions no type. The errors are excused, since walk touches C. The
// rest has types, which is enough to tell what each name refers to.
//
// go/ssa needs more: a type for every expression. So [Code.Mend] puts holes in
// place of what has none, and keeps all that stands around them:
//
//	func walk(n *_Ctype_node, depth int) {
//		if hole[bool]() { panic(hole[any]()) }
//		if depth > hole[int]() { return }
//		walk(hole[*_Ctype_node](n), depth+1)
//	}
//
// The call and its guard are still there. The new first line says that walk may
// never get any further, as C can end the program. So nothing can be proved to
// go on for ever in walk, or in a function that calls it.
//
// # Terms
//
//   - An opaque type stands for a name from C, other than C's numeric types. It
//     is a struct with one field, and is like no other type.
//   - An unknown is what has go/types' invalid type or an unknown constant
//     value, such as x in "var x = C.f()". Importers see opaque types and
//     unknowns too, so they can need this package without importing "C".
//   - A hole is a variable of a given type, about which nothing is known. It is
//     found by calling a function with no body, to which it passes the parts of
//     the old expression that do have types.
//   - Syntax is dirty if it holds an error or an unknown.
//
// # Files
//
//	declare.go     the declarations that stand for C's
//	check.go       checking, and which errors are excused
//	dirty.go       finding the dirty syntax
//	statements.go  mending statements
//	holes.go       mending expressions
package cgo
