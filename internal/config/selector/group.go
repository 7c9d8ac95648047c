package selector

import (
	"errors"
	"fmt"
	"iter"
	"math"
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

// Declare adds a group, so that terms can name it.
func (s *Scope) Declare(name string, at callgraph.Position) (*Group, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	g := &Group{Name: name, Position: at, scope: s}
	s.groups = append(s.groups, g)
	s.byName[name] = g
	return g, nil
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
	onPath, terms := map[*Group]bool{}, 0
	var visit func(*Group) error
	visit = func(inner *Group) error {
		if onPath[inner] {
			return fmt.Errorf("%q is defined in terms of itself; for the package of that name, write ./%[1]s or %s%[1]s", inner.Name, importPrefix)
		}
		if terms += len(inner.Selector); terms > maxGroupTerms {
			return fmt.Errorf("with the groups that it names, it has more than %d selectors", maxGroupTerms)
		}
		if onPath[inner] = true; len(onPath) > maxGroupDepth {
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
	var least vagueness
	for c := range s.claimsOn(n) {
		v := vagueness{math.MaxInt} // std, external and project yield to any pattern
		if c.term.kind != kindOrigin {
			name, _ := c.term.subject(n)
			v = c.term.pattern.vagueness(name)
		}
		switch order := slices.Compare(v[:], least[:]); {
		case best.group == nil || order < 0:
			best, rival, least = c, claim{}, v
		case order == 0 && c.group != best.group:
			rival = c
		}
	}
	return best, rival
}

// claimsOn yields the claims that match n, looking only at those whose prefix
// leads to it, so that the number of groups does not matter.
func (s *Scope) claimsOn(n callgraph.Node) iter.Seq[claim] {
	return func(yield func(claim) bool) {
		visit := func(prefix string) bool {
			for _, c := range s.claims[prefix] {
				if c.term.match(n) && !c.group.takesAway(n) && !yield(c) {
					return false
				}
			}
			return true
		}
		for _, name := range [...]string{slashDir(n.Dir), n.Package} {
			for ; name != ""; name = parent(name) {
				if !visit(name) {
					return
				}
			}
		}
		visit("")
	}
}

// covers reports whether the term describes n, whichever group n belongs to.
// Inside a group's definition, where belonging is not yet settled, that is what
// the name of another group means.
func (t *Term) covers(n callgraph.Node) bool {
	if t.kind == kindGroup {
		return t.group.Selector.Covers(n)
	}
	return t.match(n)
}

func (g *Group) takesAway(n callgraph.Node) bool {
	for i := range g.Selector {
		if t := &g.Selector[i]; t.Negated && t.covers(n) {
			return true
		}
	}
	return false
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
	if !claimed {
		return false
	}
	best, _ := g.scope.owner(n)
	return best.group == g
}
