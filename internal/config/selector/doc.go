// Package selector picks packages by group, origin, folder or import path, and
// their files by name or for being generated.
//
// A [Term] is one string of the config, such as "./internal/...", "net/http",
// "std" or "!web". A [Selector] is a list of terms. A [Scope] gives terms their
// meaning: it holds the config's folder and its groups.
//
// Matching looks only at a node's Package, Origin and Dir, so it works at every
// level and needs no access to the project. Whether a term matches anything at
// all is a separate question, which a [Verifier] answers.
//
// # Matching and covering
//
// Take these groups:
//
//	internal: ./internal/...
//	web:      ./internal/web/...
//
// Both claim the package internal/web, and it belongs to web, whose pattern is the
// more specific. So the term "internal" does not match it, but still covers it.
// Rules match. Exclusions cover, and so does a "!" in the definition of a group.
//
// # Files
//
//	selector.go  terms and selectors
//	pattern.go   wildcards, and how specific a pattern is
//	group.go     the scope, and which group a package belongs to
//	file.go      terms that name files
//	index.go     finding a selector's packages quickly
//	verify.go    terms that are sure to be mistakes
//	move.go      a term's new text after a move
package selector
