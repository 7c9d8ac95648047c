package selector

import (
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
)

type termKind uint8

const (
	kindImport termKind = iota
	kindFolder
	kindOrigin
	kindGroup
	kindGenerated
)

// Cgo is the node that stands for import "C". A rule sees such an import only if
// one of its selectors says so: see [Selector.NamesCgo].
var Cgo = callgraph.Node{Name: "C", Package: "C", Origin: callgraph.OriginExternal}

// importPrefix marks an import path that a group or a keyword would hide.
const importPrefix = "import:"

var origins = map[string]callgraph.Origin{
	"project":  callgraph.OriginProject,
	"std":      callgraph.OriginStandard,
	"external": callgraph.OriginExternal,
}

// A Term is one element of a selector. Make one with [Scope.Parse].
type Term struct {
	Text     string // in its normal spelling, without the !
	Written  string // as the config has it
	Negated  bool
	Position callgraph.Position

	kind    termKind
	pattern pattern
	file    *filePattern // if the pattern ends in .go
	origin  callgraph.Origin
	group   *Group
}

// Parse reads one term. Declare the scope's groups first.
func (s *Scope) Parse(text string, at callgraph.Position) (Term, error) {
	t := newTerm(text, at)
	if err := s.resolve(&t); err != nil {
		return Term{}, fmt.Errorf("%.100q is not a selector: %w", text, err)
	}
	return t, nil
}

func newTerm(text string, at callgraph.Position) Term {
	body, negated := strings.CutPrefix(strings.TrimSpace(text), "!")
	return Term{Text: normalize(strings.TrimSpace(body)), Written: text, Negated: negated, Position: at}
}

// resolve works out from a term's text what it matches.
func (s *Scope) resolve(t *Term) (err error) {
	origin, isOrigin := origins[t.Text]
	switch {
	case s.byName[t.Text] != nil:
		t.kind = kindGroup
		t.group = s.byName[t.Text]
		return nil
	case isOrigin:
		t.kind = kindOrigin
		t.origin = origin
		return nil
	case t.Text == Generated:
		t.kind = kindGenerated
		return nil
	case strings.HasPrefix(t.Text, "file:"):
		return fmt.Errorf("the only kind of file is %s; name others by a pattern such as ./**/mock_*.go", Generated)
	}
	path := strings.TrimSpace(strings.TrimPrefix(t.Text, importPrefix))
	if err := checkSpelling(path); err != nil {
		return err
	}
	if isRelative(path) {
		t.kind = kindFolder
	}
	t.pattern, err = compile(path, s.dir, someFolders)
	if err == nil && strings.HasSuffix(path, ".go") && !strings.HasPrefix(t.Text, importPrefix) {
		t.file, err = compileFile(path, s.dir)
		t.Text = strings.ReplaceAll(t.Text, ".../", "**/") // as files are usually named
	}
	return err
}

// String returns the term as a config would spell it.
func (t *Term) String() string {
	if t.Negated {
		return "!" + t.Text
	}
	return t.Text
}

// Group returns the group that the term names, or nil.
func (t *Term) Group() *Group { return t.group }

// ImportPath returns the path that the term is, if it is one with no wildcard.
func (t *Term) ImportPath() (path string, ok bool) {
	return t.pattern.prefix, t.kind == kindImport && !hasWildcard(t.Text)
}

// HasStar reports whether the term is a pattern with a * in it.
func (t *Term) HasStar() bool { return t.pattern.rest != nil && t.pattern.rest.NumSubexp() > 0 }

// subject returns the string of n that the term's pattern is held against.
func (t *Term) subject(n callgraph.Node) (string, bool) {
	if t.kind == kindFolder {
		return slashDir(n.Dir), n.Origin == callgraph.OriginProject && n.Dir != ""
	}
	return n.Package, n.Package != ""
}

// match reports whether the term, leaving its ! aside, describes n.
func (t *Term) match(n callgraph.Node) bool {
	switch t.kind {
	case kindGroup:
		return t.group.holds(n)
	case kindOrigin:
		return n.Origin == t.origin
	case kindGenerated:
		return false
	}
	name, ok := t.subject(n)
	return ok && t.pattern.match(name)
}

// A Selector matches what any of its plain terms matches, less what any of its
// negated terms matches, in whatever order they stand. With negated terms alone
// it starts from every package. An empty selector matches nothing.
type Selector []Term

// Match reports whether the selector picks the package of n. Terms that name
// files neither add a package nor take one away.
func (s Selector) Match(n callgraph.Node) bool {
	return s.picks(func(t *Term) bool { return t.match(n) })
}

// Covers is like Match, but takes a group for its patterns, whether or not
// another group is more specific.
func (s Selector) Covers(n callgraph.Node) bool {
	return s.picks(func(t *Term) bool { return t.covers(n) })
}

// picks reports whether the selector picks something, given which terms match it.
func (s Selector) picks(matches func(*Term) bool) bool {
	var plain, matched bool
	for i := range s {
		if t := &s[i]; !t.Negated {
			plain = true
			matched = matched || matches(t)
		} else if matches(t) {
			return false
		}
	}
	return matched || !plain && len(s) > 0
}

// Mentions reports whether an import pattern of the selector, negated or not, matches n.
func (s Selector) Mentions(n callgraph.Node) bool {
	return slices.ContainsFunc(s, func(t Term) bool { return t.kind == kindImport && t.match(n) })
}

// onlyNegated reports whether the selector starts from every package.
func (s Selector) onlyNegated() bool {
	return len(s) > 0 && !slices.ContainsFunc(s, func(t Term) bool { return !t.Negated })
}

// Stars returns what each * stands for in the first term that matches n.
func (s Selector) Stars(n callgraph.Node) []string {
	for i := range s {
		t := &s[i]
		if t.Negated || !t.match(n) {
			continue
		}
		if t.kind == kindGroup {
			return t.group.Selector.Stars(n)
		}
		name, _ := t.subject(n)
		return t.pattern.stars(name)
	}
	return nil
}

// MatchTree reports whether the selector is sure to cover the package of n and
// every package in the folders below it, whatever they turn out to be.
func (s Selector) MatchTree(n callgraph.Node) bool {
	covered := false
	for i := range s {
		t := &s[i]
		if !t.Negated {
			covered = covered || t.pattern.tree && t.match(n) || t.kind == kindGroup && t.group.Selector.MatchTree(n)
		} else if t.mayMatchTree(n) {
			return false
		}
	}
	return covered
}

// mayMatchTree reports whether the term could match n or a package below it.
func (t *Term) mayMatchTree(n callgraph.Node) bool {
	if t.kind != kindFolder || t.match(n) || t.mayMatchFileOf(n) {
		return true // a module further down can have any import path
	}
	dir := slashDir(n.Dir)
	_, inside := t.pattern.below(dir)
	return inside && t.pattern.rest != nil || strings.HasPrefix(t.pattern.prefix, dir+"/")
}

// MayMatchOutside reports whether the selector could match a package that is
// not the project's, given the paths of the project's modules.
func (s Selector) MayMatchOutside(modules []string) bool {
	return s.onlyNegated() || slices.ContainsFunc(s, func(t Term) bool {
		switch {
		case t.Negated || t.kind == kindFolder || t.kind == kindGenerated:
			return false
		case t.kind == kindGroup:
			return t.group.Selector.MayMatchOutside(modules)
		case t.kind == kindOrigin:
			return t.origin != callgraph.OriginProject
		}
		return !t.withinAny(modules)
	})
}

// NamesCgo reports whether the selector, or a group in it, has the term C or !C.
func (s Selector) NamesCgo() bool {
	return slices.ContainsFunc(s, func(t Term) bool {
		return t.isCgo() || t.kind == kindGroup && t.group.Selector.NamesCgo()
	})
}

func (t *Term) isCgo() bool {
	path, ok := t.ImportPath()
	return ok && path == Cgo.Package
}

// withinAny reports whether an import pattern starts with one of the paths.
func (t *Term) withinAny(paths []string) bool {
	return slices.ContainsFunc(paths, func(path string) bool {
		return strings.HasPrefix(t.pattern.prefix+"/", path+"/")
	})
}

// String returns the terms, separated by commas.
func (s Selector) String() string {
	texts := make([]string, len(s))
	for i := range s {
		texts[i] = s[i].String()
	}
	return strings.Join(texts, ", ")
}
