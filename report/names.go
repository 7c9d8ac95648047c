package report

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

var majorVersion = regexp.MustCompile(`^[(*]*v[0-9]+($|[./])`)

// A prefix is the leading folders that a set of names share, with the last slash.
type prefix string

// sharedPrefix looks past the "(*" that opens the name of a method, and never
// leaves a name to start with a major version, such as v2.
func sharedPrefix(names []string) prefix {
	var shared string
	for i, name := range names {
		name = strings.TrimLeft(name, "(*")
		if end := strings.IndexAny(name, "[@"); end >= 0 {
			name = name[:end]
		}
		if i == 0 {
			shared, _ = path.Split(name)
		}
		for !strings.HasPrefix(name, shared) {
			shared, _ = path.Split(shared[:len(shared)-1])
		}
	}
	if shared != "" && slices.ContainsFunc(names, func(name string) bool { return majorVersion.MatchString(prefix(shared).trim(name)) }) {
		shared, _ = path.Split(shared[:len(shared)-1])
	}
	return prefix(shared)
}

// prefixOf returns the prefix that the ends of some steps share.
func prefixOf(steps []analyzer.Step) prefix {
	var ends []string
	for _, s := range steps {
		ends = append(ends, s.From, s.To)
	}
	return sharedPrefix(ends)
}

func (p prefix) trim(name string) string { return strings.Replace(name, string(p), "", 1) }

func (p prefix) trimAll(names []string) []string { return mapped(names, p.trim) }

// A root is the path under which nearly all the nodes of a graph lie.
type root struct {
	prefix
	hasOutsiders bool // so the names under it keep a "./"
}

// rootOf finds the root of the names of a whole graph. It may itself be a name,
// as a module's top package is, and up to a tenth of the names may lie outside it.
func rootOf(names []string) root {
	if len(names) < 2 {
		return root{}
	}
	asFolders := mapped(names, func(name string) string { return name + "/" })
	if shared := sharedPrefix(asFolders); shared.isMoreThanHost() {
		return root{prefix: shared}
	}
	// An owner is what the first two elements of an import path name.
	byOwner := map[string][]string{}
	for _, folder := range asFolders {
		elements := strings.SplitN(strings.TrimLeft(folder, "(*"), "/", 3)
		owner := path.Join(elements[:2]...)
		byOwner[owner] = append(byOwner[owner], folder)
	}
	for _, owned := range byOwner {
		if 10*len(owned) >= 9*len(names) {
			return root{sharedPrefix(owned), true}
		}
	}
	return root{prefix: sharedPrefix(names)}
}

func (p prefix) isMoreThanHost() bool {
	first, rest, _ := strings.Cut(string(p), "/")
	return rest != "" || first != "" && !strings.Contains(first, ".")
}

// shorten returns a name as it reads from the root.
func (r root) shorten(name string) string {
	switch {
	case r.prefix == "" || !strings.HasPrefix(strings.TrimLeft(name, "(*")+"/", string(r.prefix)):
		return name
	case name+"/" == string(r.prefix):
		return "."
	case r.hasOutsiders:
		return strings.Replace(name, string(r.prefix), "./", 1)
	}
	return r.trim(name)
}

func (r root) shortenAll(names []string) []string { return mapped(names, r.shorten) }

// announceRoot says from which root the names of a graph read, if they have one.
func (p *textWriter) announceRoot(names []string) root {
	r := rootOf(names)
	path := strings.TrimSuffix(string(r.prefix), "/")
	switch {
	case path == "":
	case r.hasOutsiders:
		p.Line(printer.Faint(". is " + path))
	default:
		p.Line(printer.Faint("under " + path))
	}
	return r
}
