package declmove

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A Pull says which neighbours of a moving node cannot stay behind.
type Pull struct {
	Needs func(*decls.Node) bool // asked of each node that it names; nil for none
	Users func(*decls.Node) bool // asked of each node that names it; nil for none

	// Insiders takes along, if that is cheap, the functions that would
	// otherwise need fields or methods to be exported.
	Insiders bool
}

// A Set is declarations that move together.
type Set struct {
	code  *Code
	pull  Pull
	asked []*decls.Node // what the set was gathered for
	nodes []*decls.Node
	has   map[*decls.Node]bool
	lines int
}

// Lines returns how many lines the declarations have.
func (s *Set) Lines() int { return s.lines }

// Asked returns the nodes that the set was gathered for.
func (s *Set) Asked() []*decls.Node { return s.asked }

// Nodes returns the nodes of the set, in the order in which they were found.
func (s *Set) Nodes() []*decls.Node { return s.nodes }

// Users returns the type-checked packages in which something that stays, and is
// no test, names a node of the set.
func (s *Set) Users() []*load.Package {
	var users []*load.Package
	for _, node := range s.nodes {
		for _, user := range node.Users {
			if !s.has[user.Node] && slices.Contains(s.code.needs(user.Node), node) {
				users = append(users, user.Node.Package)
			}
		}
	}
	return distinct.Of(users)
}

// Has reports whether the set holds a node.
func (s *Set) Has(node *decls.Node) bool { return s.has[node] }

// Gather returns the given nodes with all that must go along. It refuses if one
// of them is pinned.
func (c *Code) Gather(nodes []*decls.Node, pull Pull) (*Set, error) {
	empty := &Set{code: c, pull: pull, asked: nodes, has: map[*decls.Node]bool{}}
	return empty.plus(nodes...)
}

func (s *Set) clone() *Set {
	copied := *s
	copied.nodes = slices.Clone(s.nodes)
	copied.has = maps.Clone(s.has)
	return &copied
}

// plus returns a set that also has the given nodes, and what they pull.
func (s *Set) plus(nodes ...*decls.Node) (*Set, error) {
	grown := s.clone()
	for queue := slices.Clone(nodes); len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if grown.has[node] {
			continue
		}
		if err := s.code.pin(node); err != nil {
			return nil, err
		}
		grown.add(node)
		queue = append(queue, grown.pulledBy(node)...)
	}
	return grown, nil
}

func (s *Set) add(node *decls.Node) {
	s.has[node] = true
	s.nodes = append(s.nodes, node)
	s.lines += Lines(node)
}

// Lines returns how many lines a declaration has, with its comments.
func Lines(node *decls.Node) int {
	lines := 0
	for _, part := range node.Parts {
		lines += extentOf(part.File, part.Syntax()).lines(part.File)
	}
	return lines
}

func (s *Set) pulledBy(node *decls.Node) []*decls.Node {
	var pulled []*decls.Node
	for _, needed := range s.code.needs(node) {
		if s.pull.Needs != nil && !s.has[needed] && s.pull.Needs(needed) {
			pulled = append(pulled, needed)
		}
	}
	for _, user := range node.Users {
		if s.pull.Users != nil && !s.has[user.Node] && s.pull.Users(user.Node) && slices.Contains(s.code.needs(user.Node), node) {
			pulled = append(pulled, user.Node)
		}
	}
	// Those who use a variable may stop importing the package that fills it.
	if kindOf(node) == decls.Var {
		for _, run := range s.code.startups {
			if run.node.Package == node.Package && run.writes[node] {
				pulled = append(pulled, run.node)
			}
		}
	}
	// What moves up cannot be imported from below, so it takes along what it fills there.
	if s.pull.Users != nil {
		for _, variable := range s.code.filledAtHomeBy(node) {
			if s.pull.Users(variable) {
				pulled = append(pulled, variable)
			}
		}
	}
	return append(pulled, s.pulledAtStart(node)...)
}

// pulledAtStart takes start-up code to need what runs before it in its package,
// if the two share anything.
func (s *Set) pulledAtStart(node *decls.Node) []*decls.Node {
	own := s.code.startupOf[node]
	if own == nil {
		return nil
	}
	var pulled []*decls.Node
	for _, other := range s.code.startups {
		if other.node.Package != node.Package || s.has[other.node] {
			continue
		}
		isNeeded := s.pull.Needs != nil && s.code.runsBefore(other, own) && s.pull.Needs(other.node)
		isUser := s.pull.Users != nil && s.code.runsBefore(own, other) && s.pull.Users(other.node)
		if (isNeeded || isUser) && sharedState(own, other) != "" {
			pulled = append(pulled, other.node)
		}
	}
	return pulled
}

// insiderBudget is the number of lines that are worth moving, so as not to
// export a field or a method.
const insiderBudget = 60

// withCompanions returns the set with what a person would take along.
func (s *Set) withCompanions() *Set {
	for _, node := range s.nodes {
		for _, user := range node.Users {
			budget, isCompanion := s.budgetFor(user.Node, node)
			if !isCompanion {
				continue
			}
			if grown, err := s.plus(user.Node); err == nil && grown.lines-s.lines <= budget {
				s = grown
			}
		}
	}
	return s
}

// budgetFor reports whether a user of a moving node belongs with it, and how
// many lines may move on its account.
func (s *Set) budgetFor(user, moving *decls.Node) (lines int, isCompanion bool) {
	if s.has[user] || user.IsTest() || user.Scope != moving.Scope {
		return 0, false
	}
	needsStayer := slices.ContainsFunc(s.code.needs(user), func(n *decls.Node) bool { return n.Scope == user.Scope && !s.has[n] })
	isAssertion := len(user.Symbols) == 0 && user.Parts[0].Keyword() == token.VAR && kindOf(moving) == decls.Type
	switch {
	case s.code.typeOfConstant(user) == moving, isAssertion && !s.code.hasEffect(user):
		return Lines(user), !needsStayer
	case s.pull.Insiders && kindOf(user) == decls.Func:
		for _, ref := range user.Refs() {
			if ref.Symbol.Node == moving && ref.Symbol.IsMember() && !token.IsExported(ref.Symbol.Name) {
				return insiderBudget, true
			}
		}
	}
	return 0, false
}

// typeOfConstant returns the node of the type that a node's constants have, or nil.
func (c *Code) typeOfConstant(node *decls.Node) *decls.Node {
	if kindOf(node) != decls.Const || node.Symbols[0].Object == nil {
		return nil
	}
	if named, ok := node.Symbols[0].Object.Type().(*types.Named); ok {
		if symbol := c.SymbolOf(named.Obj()); symbol != nil {
			return symbol.Node
		}
	}
	return nil
}

// withHelpers returns the set with the unexported nodes that nothing else uses.
func (s *Set) withHelpers() *Set {
	var helpers []*decls.Node
	isHelper := map[*decls.Node]bool{}
	for queue := slices.Clone(s.nodes); len(queue) > 0; queue = queue[1:] {
		for _, needed := range s.code.needs(queue[0]) {
			if !s.has[needed] && !isHelper[needed] && !isExported(needed) && s.code.pin(needed) == nil {
				isHelper[needed] = true
				helpers = append(helpers, needed)
				queue = append(queue, needed)
			}
		}
	}
	stays := func(user *decls.Part) bool { return !user.File.IsTest() && !s.has[user.Node] && !isHelper[user.Node] }
	for changed := true; changed; {
		changed = false
		for _, helper := range helpers {
			if isHelper[helper] && slices.ContainsFunc(helper.Users, stays) {
				isHelper[helper] = false
				changed = true
			}
		}
	}
	grown, err := s.plus(slices.DeleteFunc(helpers, func(n *decls.Node) bool { return !isHelper[n] })...)
	if err != nil {
		return s
	}
	return grown
}
