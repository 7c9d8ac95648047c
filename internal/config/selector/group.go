package selector

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/unknot-dev/unknot/callgraph"
)

// Limits on a group together with the groups that it names, since matching
// visits them all.
const (
	maxGroupTerms = 10_000
	maxGroupDepth = 20
)

// A Scope is what terms are read in: a folder and a set of groups.
// Once its groups are defined it is safe for concurrent use.
type Scope struct {
	dir    string
	groups []*Group
	byName map[string]*Group
	claims map[string][]claim // by the pattern's prefix
}

// A claim is a plain term in the definition of a group.
type claim struct {
	group *Group
	term  *Term
}

// A Group is a named set of packages. A package belongs to the one group whose
// pattern describes it most specifically. A group that names other groups
// selects their packages too, without taking them over.
type Group struct {
	Name     string
	Position callgraph.Position
	Selector Selector // set before [Scope.Define]
	Optional bool     // its patterns may match nothing

	scope *Scope
}

// NewScope returns a scope with no groups, whose ./ patterns start at the
// absolute folder dir.
func NewScope(dir string) *Scope {
	return &Scope{dir: dir, byName: map[string]*Group{}, claims: map[string][]claim{}}
}

// Groups returns the groups in the order in which they were declared.
func (s *Scope) Groups() []*Group { return s.groups }

// CheckName says why a string cannot be the name of a group.
func CheckName(name string) error {
	if _, ok := origins[name]; ok {
		return fmt.Errorf("%q is built in, and cannot be the name of a group", name)
	}
	notInName := func(r rune) bool {
		return !unicode.In(r, unicode.L, unicode.M, unicode.N) && !strings.ContainsRune("_-./", r)
	}
	if name == "" || strings.ContainsFunc(name, notInName) || hasWildcard(name) ||
		strings.ContainsAny(name[:1], "./") || strings.HasSuffix(name, "/") {
		return fmt.Errorf("%.100q cannot be the name of a group: use letters, digits, _, - and, inside the name, . and /", name)
	}
	return nil
}

// Declare adds a group, so that terms can name it. The name must pass [CheckName].
func (s *Scope) Declare(name string, at callgraph.Position) *Group {
	g := &Group{Name: name, Position: at, scope: s}
	s.groups = append(s.groups, g)
	s.byName[name] = g
	return g
}

// Define puts the groups to use, once each has its Selector. It empties those
// that are defined in terms of themselves or of too much, and reports them.
func (s *Scope) Define(report func(*Group, error)) {
	for _, g := range s.groups {
		if err := checkDefinition(g); err != nil {
			g.Selector = nil
			report(g, err)
		}
		for i := range g.Selector {
			if t := &g.Selector[i]; !t.Negated && t.kind != kindGroup {
				s.claims[t.pattern.prefix] = append(s.claims[t.pattern.prefix], claim{g, t})
			}
		}
	}
}

// checkDefinition looks at g's own terms and at those of the groups that it names.
func checkDefinition(g *Group) error {
	if g.Selector.onlyNegated() {
		return errors.New(`it only takes packages away; add what to take them from, such as "./..."`)
	}
	onPath := map[*Group]bool{}
	terms := 0
	var visit func(*Group) error
	visit = func(inner *Group) error {
		if onPath[inner] {
			return fmt.Errorf("%q is defined in terms of itself; for the package of that name, write ./%[1]s or %s%[1]s", inner.Name, importPrefix)
		}
		terms += len(inner.Selector)
		if terms > maxGroupTerms {
			return fmt.Errorf("with the groups that it names, it has more than %d selectors", maxGroupTerms)
		}
		onPath[inner] = true
		if len(onPath) > maxGroupDepth {
			return fmt.Errorf("it names groups that name groups more than %d deep", maxGroupDepth)
		}
		defer delete(onPath, inner)
		for i := range inner.Selector {
			if named := inner.Selector[i].group; named != nil {
				if err := visit(named); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return visit(g)
}

// GroupOf returns the name of the group that the package of n belongs to, or ""
// if there is none. Of two equally specific groups, which [Verifier.VerifyGroups]
// reports, it returns one, and always the same.
func (s *Scope) GroupOf(n callgraph.Node) string {
	if best, _ := s.owner(n); best.group != nil {
		return best.group.Name
	}
	return ""
}

// owner returns the most specific claim on n, and a claim of another group that
// is just as specific, if there is one.
func (s *Scope) owner(n callgraph.Node) (best, rival claim) {
	for _, c := range s.claimsOn(n) {
		if best.group == nil || compareSpecificity(c.term, best.term, n) < 0 {
			best = c
			rival = claim{}
		} else if c.group != best.group && compareSpecificity(c.term, best.term, n) == 0 {
			rival = c
		}
	}
	return best, rival
}

// claimsOn returns the claims that match n. It looks only at those whose prefix
// leads to n, so that the number of groups does not matter.
func (s *Scope) claimsOn(n callgraph.Node) []claim {
	var claims []claim
	for _, name := range [...]string{slashDir(n.Dir), n.Package} {
		for ; name != ""; name = parent(name) {
			claims = append(claims, s.claims[name]...)
		}
	}
	claims = append(claims, s.claims[""]...)
	return slices.DeleteFunc(claims, func(c claim) bool { return !c.term.match(n) || c.group.takesAway(n) })
}

// compareSpecificity orders two terms that match n, the more specific first.
func compareSpecificity(a, b *Term, n callgraph.Node) int {
	return slices.Compare(a.vagueness(n), b.vagueness(n))
}

// IsMoreSpecific reports whether a group of the patterns s would win the package
// of n from a group of the patterns rival.
func (s Selector) IsMoreSpecific(rival Selector, n callgraph.Node) bool {
	return slices.ContainsFunc(s, func(t Term) bool {
		isAsGood := func(r Term) bool { return r.match(n) && compareSpecificity(&r, &t, n) <= 0 }
		return t.match(n) && !slices.ContainsFunc(rival, isAsGood)
	})
}

// covers reports whether the term describes n, whichever group n belongs to.
// Inside a group's definition, where belonging is not yet decided, that is what
// the name of another group means.
func (t *Term) covers(n callgraph.Node) bool {
	if t.kind == kindGroup {
		return t.group.Selector.Covers(n)
	}
	return t.match(n)
}

func (g *Group) takesAway(n callgraph.Node) bool {
	return slices.ContainsFunc(g.Selector, func(t Term) bool { return t.Negated && t.covers(n) })
}

// holds reports whether n belongs to g or to a group that g names.
func (g *Group) holds(n callgraph.Node) bool {
	claimed := false
	for i := range g.Selector {
		if t := &g.Selector[i]; !t.Negated && t.match(n) {
			if t.kind == kindGroup {
				return !g.takesAway(n)
			}
			claimed = true
		}
	}
	return claimed && g.scope.GroupOf(n) == g.Name
}
