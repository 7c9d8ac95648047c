package selector

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

// maxSuggestions bounds how often all packages are searched for a near spelling.
const maxSuggestions = 20

// A Role says what a selector is for, and so what it must match to be of use.
type Role uint8

// The roles.
const (
	// Imported may name a dependency that nothing imports yet.
	Imported Role = iota
	// Member is like Imported, but a single word must be a group or the project's.
	Member
	// Importer must match packages of the project.
	Importer
	// Excluded is held against a project from which its matches are already gone.
	Excluded
)

// A Project is what selectors are held against.
type Project struct {
	Nodes    []callgraph.Node // of the whole import graph
	Excluded Selector         // what was left unread
	Standard func() []string  // lists the standard library; seldom called

	// Files lists the Go files of one of the project's packages.
	Files func(callgraph.Node) []File
}

// A Verifier finds the terms that are sure to be mistakes in one project.
type Verifier struct {
	*Index
	scope       *Scope
	excluded    Selector
	std         func() *Index
	files       func(callgraph.Node) []File
	modules     []string
	report      func(at callgraph.Position, cause string)
	suggestions int
}

// NewVerifier returns a verifier that hands each mistake to report.
func NewVerifier(scope *Scope, p Project, report func(at callgraph.Position, cause string)) *Verifier {
	std := sync.OnceValue(func() *Index {
		var nodes []callgraph.Node
		for _, path := range p.Standard() {
			nodes = append(nodes, callgraph.Node{Package: path, Origin: callgraph.OriginStandard})
		}
		return NewIndex(nodes)
	})
	modules := map[string]bool{}
	for _, n := range p.Nodes {
		if isProject(n) && n.Module != "" {
			// A name is the path, with the folder added if two modules share it.
			path, _, _ := strings.Cut(n.Module, "@")
			modules[path] = true
		}
	}
	return &Verifier{
		Index:    NewIndex(p.Nodes),
		scope:    scope,
		excluded: p.Excluded,
		std:      std,
		files:    p.Files,
		modules:  slices.Sorted(maps.Keys(modules)),
		report:   report,
	}
}

// VerifyGroups checks each group's terms, and that no two groups are equally
// specific about a package.
func (v *Verifier) VerifyGroups() {
	for _, g := range v.scope.groups {
		v.Verify(g.Selector, Imported, g.Optional)
	}
	reported := map[[2]*Term]bool{}
	for _, n := range v.nodes {
		best, rival := v.scope.owner(n)
		if pair := [2]*Term{best.term, rival.term}; rival.group != nil && !reported[pair] {
			reported[pair] = true
			if rival.term.Position.Compare(best.term.Position) < 0 {
				best, rival = rival, best
			}
			v.report(rival.term.Position, fmt.Sprintf(
				"groups %q (%s, line %d) and %q (%s) are equally specific about package %s; narrow one, or take the package away with !",
				best.group.Name, best.term, best.term.Position.Line, rival.group.Name, rival.term, n.Package))
		}
	}
}

// VerifyWithFiles is like [Verifier.Verify], for a selector that may name files.
func (v *Verifier) VerifyWithFiles(s Selector, role Role, optional bool) {
	var packages Selector
	for _, t := range s {
		switch {
		case t.kind == kindGenerated: // such files are often not checked in
		case t.file == nil || v.has(&t, isAny):
			packages = append(packages, t)
		case role == Excluded && t.kind == kindImport:
			packages = append(packages, t)
		case role == Importer && !v.hasFile(&t) && v.fault(&t, role, optional) != "":
			v.report(t.Position, fmt.Sprintf("%q matches no file and no package%s", t.Text, v.suggestFile(&t)))
		}
	}
	// What is left of ["./*/x.go", "!./a"] does not start from every package.
	if packages.onlyNegated() && !s.onlyNegated() && role == Importer {
		role = Imported
	}
	v.Verify(packages, role, optional)
}

// hasFile reports whether t names a file of the project.
func (v *Verifier) hasFile(t *Term) bool {
	return slices.ContainsFunc(v.nodes, func(n callgraph.Node) bool {
		return t.mayMatchFileOf(n) && slices.ContainsFunc(v.files(n), func(f File) bool { return t.matchFile(n, f) })
	})
}

// suggestFile returns the end of a message about a term that matches no file.
func (v *Verifier) suggestFile(t *Term) string {
	for _, guess := range []string{"./" + t.Text, "./**/" + strings.TrimPrefix(t.Text, "./")} {
		if g, err := v.scope.Parse(guess, t.Position); err == nil && v.hasFile(&g) {
			return fmt.Sprintf("; did you mean %q?", guess)
		}
	}
	return sayOptional
}

// Verify checks each term of a selector. With optional, a pattern may match
// nothing, but a word that looks like a misspelt group is still reported.
func (v *Verifier) Verify(s Selector, role Role, optional bool) {
	for i := range s {
		t := &s[i]
		switch cause := v.fault(t, role, optional); {
		case t.kind == kindGenerated, cause != "" && role != Excluded && v.hasFile(t):
			v.report(t.Position, fmt.Sprintf(`%q names files, which only "exclude" and "from" can; here it takes packages`, t.Text))
		case cause != "":
			v.report(t.Position, cause)
		case !optional && role != Excluded && v.isCancelled(t, s):
			v.report(t.Position, fmt.Sprintf("%q adds nothing: every package that it matches is taken away by a !", t))
		}
	}
	if role == Importer && !optional && s.onlyNegated() && len(v.SelectImporters(s)) == 0 {
		v.report(s[0].Position, fmt.Sprintf("%q leaves no package of the project", s))
	}
}

func isProject(n callgraph.Node) bool { return n.Origin == callgraph.OriginProject }
func isAny(callgraph.Node) bool       { return true }

// has reports whether t describes a node that passes the test.
func (ix *Index) has(t *Term, test func(callgraph.Node) bool) bool {
	for i := range ix.candidatesOf(t) {
		if t.covers(ix.nodes[i]) && test(ix.nodes[i]) {
			return true
		}
	}
	return false
}

// isCancelled reports whether a plain term matches packages of the project, all
// of which the negated terms of s take away.
func (v *Verifier) isCancelled(t *Term, s Selector) bool {
	if t.Negated || !slices.ContainsFunc(s, func(t Term) bool { return t.Negated }) || (Selector{*t}).MayMatchOutside(v.modules) {
		return false
	}
	return v.has(t, t.match) && !v.has(t, func(n callgraph.Node) bool { return t.match(n) && s.Match(n) })
}

// fault says what is wrong with a term, if anything is.
func (v *Verifier) fault(t *Term, role Role, optional bool) string {
	switch {
	case t.isCgo() && role == Imported:
	case t.kind == kindImport:
		return v.importFault(t, role, optional)
	case role == Excluded && t.kind == kindOrigin:
		return fmt.Sprintf("%q cannot be excluded; exclude takes groups and patterns", t.Text)
	case role == Excluded || optional:
	case t.kind == kindFolder && v.has(t, isAny):
	case t.kind == kindFolder && v.excluded.Covers(callgraph.Node{Dir: t.pattern.prefix}):
		// Nobody looked there, but the folder's packages can still be imported.
		if role == Importer && !t.Negated {
			return fmt.Sprintf("%q matches no package, because the config excludes it", t.Text)
		}
	case t.kind == kindFolder:
		return fmt.Sprintf("%q matches no package%s", t.Text, v.suggest(t, sayOptional))
	case t.kind == kindGroup && (t.group.Optional || !t.group.Selector.MayMatchOutside(v.modules)):
		// The group's own terms are judged where they stand.
	case role == Importer && !t.Negated && !v.has(t, isProject):
		return fmt.Sprintf("%q holds no package of the project, and only the project's imports are checked", t.Text)
	}
	return ""
}

const sayOptional = `; if that is intended, say "optional: true"`

func (v *Verifier) importFault(t *Term, role Role, optional bool) string {
	first, _, _ := strings.Cut(t.pattern.prefix, "/")
	isWord := !strings.Contains(t.Text, "/") && !strings.HasPrefix(t.Text, importPrefix) && !hasWildcard(t.Text)
	isOwn := t.withinAny(v.modules)
	hasDomain := strings.Contains(first, ".")
	if v.has(t, isProject) || role == Excluded && (isOwn || hasDomain || first == "") {
		return ""
	}
	isKnown := v.has(t, isAny) || isOwn && v.excluded.Covers(callgraph.Node{Package: t.pattern.prefix}) || !hasDomain && v.std().has(t, isAny)
	switch {
	case role == Excluded:
		return fmt.Sprintf("%q is no import path of the project; did you mean %q?", t.Text, "./"+t.Text)
	case isWord && !isKnown && !isOwn && (!hasDomain || v.isNearGroup(t.Text)):
		return fmt.Sprintf("%q is no group, no standard package and no package of the project%s", t.Text, v.suggest(t, ""))
	case optional:
		return ""
	case role == Importer || role == Member && isWord || isOwn && !isKnown:
		return fmt.Sprintf("%q matches no package of the project%s", t.Text, v.suggest(t, sayOptional))
	case !isKnown && !hasDomain:
		return fmt.Sprintf("%q matches no package%s", t.Text, v.suggest(t, sayOptional))
	}
	return ""
}

// names returns the words that a selector can be.
func (v *Verifier) names() []string {
	return slices.Concat(slices.Sorted(maps.Keys(v.scope.byName)), slices.Sorted(maps.Keys(origins)))
}

func (v *Verifier) isNearGroup(word string) bool {
	_, ok := spell.Nearest(word, v.names())
	return ok
}

// suggest returns the end of a message about a term that matches nothing.
func (v *Verifier) suggest(t *Term, otherwise string) string {
	v.suggestions++
	if v.suggestions <= maxSuggestions {
		if meant, ok := v.meant(t); ok {
			return fmt.Sprintf("; did you mean %q?", meant)
		}
	}
	return otherwise
}

// meant returns a spelling near that of t which does match.
func (v *Verifier) meant(t *Term) (string, bool) {
	text := strings.TrimPrefix(t.Text, importPrefix)
	if near, ok := spell.Nearest(text, v.names()); ok && t.kind == kindImport {
		return near, true
	}
	for _, guess := range []string{text + "/...", "./" + text, "./" + text + "/..."} {
		if g, err := v.scope.Parse(guess, t.Position); err == nil && v.has(&g, isProject) {
			return g.Text, true
		}
	}
	head := text
	for hasWildcard(head) {
		head = parent(head)
	}
	tail := text[len(head):]
	near, ok := spell.Nearest(head, v.spellings(t.kind, tail != ""))
	return near + tail, ok && near != head && isSlip(head, near)
}

// isSlip reports whether two paths are still near without the elements that they
// start with alike: ./internal/vet is no misspelling of ./internal/cli.
func isSlip(typed, meant string) bool {
	shared := parent(typed)
	for shared != "" && !strings.HasPrefix(meant, shared+"/") {
		shared = parent(shared)
	}
	_, ok := spell.Nearest(strings.TrimPrefix(typed[len(shared):], "/"), []string{strings.TrimPrefix(meant[len(shared):], "/")})
	return ok
}

// spellings returns each package as a term of the given kind would name it, and
// with parents, also the folders on the way to it.
func (v *Verifier) spellings(kind termKind, parents bool) []string {
	seen := map[string]bool{}
	add := func(name string) {
		seen[name] = true
		for ; parents && name != ""; name = parent(name) {
			seen[name] = true
		}
	}
	for _, n := range slices.Concat(v.nodes, v.std().nodes) {
		if kind != kindFolder {
			add(n.Package)
		} else if rel, err := filepath.Rel(v.scope.dir, n.Dir); err == nil && isProject(n) {
			add(asRelative(filepath.ToSlash(rel)))
		}
	}
	return slices.Sorted(maps.Keys(seen))
}
