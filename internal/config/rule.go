package config

import (
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// A Kind is the id of the rule that an entry of the config turns on.
type Kind string

// The kinds. Each is also the entry's key, but for the last two.
const (
	Layers             Kind = "layers"
	Forbid             Kind = "forbid"
	Allow              Kind = "allow"
	Protect            Kind = "protect"
	Independent        Kind = "independent"
	Require            Kind = "require"
	Reachable          Kind = "reachable"
	Hide               Kind = "hide"
	Acyclic            Kind = "acyclic"
	UnboundedRecursion Kind = "unbounded-recursion" // "recursion: bounded" or "recursion: guarded"
	Recursion          Kind = "recursion"           // "recursion: none"
)

// A Rule is one entry of the list "rules".
type Rule struct {
	Kind     Kind
	Position callgraph.Position

	Name, Reason string
	Warning      bool // its findings do not fail the run
	Tests        bool // it covers test files
	OnlyTests    bool // and no others; see [Rule.Reads]
	Optional     bool // its patterns may match nothing
	Injected     bool // a value that is passed to an interface counts as an import
	Except       []Exception

	// The importers and the imported. To is what Protect and Hide call
	// "packages". From is what Hide calls "behind", and the roots of Reachable.
	// Where its key is "from", it may name files.
	From, To   selector.Selector
	Transitive bool // Forbid

	// Layers: the members of each layer, top first.
	Layers             [][]selector.Selector
	Strict, Exhaustive bool

	Members []Member // Independent

	Guarded bool // UnboundedRecursion: a visited set is a guard too

	Level callgraph.Level   // Acyclic
	In    selector.Selector // Acyclic, Reachable, the recursion rules and Exhaustive; see [Rule.Covers]
}

// A Member is an entry of an Independent rule.
type Member struct {
	selector.Selector
	Split bool // each match of * is a member of its own
}

// An Exception is an import, or a chain of them, that a rule lets pass.
type Exception struct {
	From, To selector.Selector // From may name files
	Position callgraph.Position
}

// NeedsTypes reports whether the rule can do nothing without code that
// type-checks. An Injected rule still judges imports.
func (r *Rule) NeedsTypes() bool {
	return r.Kind == Recursion || r.Kind == UnboundedRecursion || r.Kind == Hide || r.Level.NeedsTypes()
}

// Covers reports whether the package of n is in the rule's "in", which is the
// whole project by default.
func (r *Rule) Covers(n callgraph.Node) bool {
	return n.Origin == callgraph.OriginProject && (r.In == nil || r.In.Match(n))
}

// Reads reports whether the rule judges test files, or else the other files.
func (r *Rule) Reads(isTest bool) bool {
	if isTest {
		return r.Tests
	}
	return !r.OnlyTests
}

// SeesCgo reports whether import "C" is, to this rule, an import of [selector.Cgo].
// To a rule that does not name C it is no import at all.
func (r *Rule) SeesCgo() bool {
	return r.To.NamesCgo() || slices.ContainsFunc(r.members(), selector.Selector.NamesCgo)
}

// Selectors returns every selector of the rule.
func (r *Rule) Selectors() []selector.Selector {
	all := append(r.members(), r.From, r.To, r.In)
	for _, e := range r.Except {
		all = append(all, e.From, e.To)
	}
	return all
}

// IsAbout reports whether the rule could have a finding in the project's package of n.
func (r *Rule) IsAbout(n callgraph.Node) bool {
	switch r.Kind {
	case Forbid, Allow, Require, Hide:
		return r.From.MayMatch(n)
	case Layers, Independent:
		isMember := slices.ContainsFunc(r.members(), func(member selector.Selector) bool { return member.Match(n) })
		return isMember || r.Exhaustive && r.Covers(n)
	}
	return r.Covers(n)
}

// members returns the selectors that a Layers or Independent rule keeps apart.
func (r *Rule) members() []selector.Selector {
	members := slices.Concat(r.Layers...)
	for _, m := range r.Members {
		members = append(members, m.Selector)
	}
	return members
}

// Excepts reports whether the rule lets the package of from depend on that of to.
// Where the file is known, use [Rule.ExceptsFile].
func (r *Rule) Excepts(from, to callgraph.Node) bool {
	return slices.ContainsFunc(r.Except, func(e Exception) bool { return e.From.Match(from) && e.To.Match(to) })
}

// ExceptsFile reports whether the rule lets the file f, in the package of from,
// depend on the package of to.
func (r *Rule) ExceptsFile(from callgraph.Node, f selector.File, to callgraph.Node) bool {
	return slices.ContainsFunc(r.Except, func(e Exception) bool { return e.From.MatchFile(from, f) && e.To.Match(to) })
}
