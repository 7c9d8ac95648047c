// Package lenient type-checks code that need not compile: it may be half
// written, and it may have import cycles.
//
// A chosen package is checked whole, against the outlines of what it imports.
// An error does not stop the work, and an import cycle causes none.
//
// # Import cycles
//
// go/types wants every import to be complete before it starts, so it cannot
// check two packages that need each other:
//
//	package order                         package user
//	type Status int                       type User struct{ Last order.Status }
//	type Order struct{ By *user.User }
//
// Within one package, though, declarations may come in any order. So copies of
// the two are merged into one package, in which each package-level name bears
// the mark of its real package:
//
//	type Statusǂ0 int
//	type Orderǂ0 struct{ By *Userǂ1 }
//	type Userǂ1 struct{ Last Statusǂ0 }
//
// Afterwards every package-level object gets back its name and package, and
// what was learnt of the copies is transferred to the real syntax. The result
// looks as if go/types allowed cycles.
//
// Only fields, exported methods and local names still belong to the merged
// package. Within a cycle, an unexported method of one package satisfies an
// interface of another. Without a cycle, the check is as strict as the compiler's.
//
// # Terms and files
//
// A member is a package, or its external tests, with the files that one check
// gives it. A cluster is what one run of go/types checks: one member, or those
// that import each other.
//
//   - checker.go: the API, and the files that have been parsed
//   - target.go: which members a chosen package needs, and in which order
//   - cluster.go: one run of go/types, and its reuse
//   - merge.go: the marked copies
//   - unmerge.go: the way back
package lenient
