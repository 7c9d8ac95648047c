// Package rules holds what unknot reports, with one file to a rule.
//
// A rule's file registers a [Rule]: its id, its page of the manual, and its code.
// That table is all that the engine and the drivers know of the rules, so a new
// rule is one file and its keys in package config. forbid.go is a short example.
//
// An entry is one item of a config's list "rules". A finding stands at its
// position, which is the import or call to change.
//
// These files hold no rule:
//
//   - rule.go: the table
//   - finding.go: what a rule returns
//   - pass.go: what a rule is given
//   - typed.go: a package with its types, from any driver
//   - injected.go, injected_sites.go: the key "injected" of the import rules
//   - importgraph.go, dependencies.go: the graph that the import rules judge
//   - chain.go: chains of imports, for layers, independent and transitive forbid
//   - builds.go: the builds in which imports form a cycle
//   - waysback.go: the dependencies through which they may
package rules
