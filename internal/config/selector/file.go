package selector

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
)

// Generated is the term for the files that say that they are generated.
const Generated = "file:generated"

// A File is a Go file of a package, as far as a selector can tell files apart.
type File struct {
	Path      string // absolute
	Generated bool   // it has the comment "Code generated ... DO NOT EDIT."
}

// A filePattern is a pattern that ends in .go, read as the names of files. A
// package's folder can end in .go too, so such a term keeps its plain pattern.
type filePattern struct {
	name   pattern
	folder pattern // the packages that can hold such a file
}

// inAnyFolder makes a name with a wildcard and no folder, such as *.pb.go, mean
// what it does to git.
func inAnyFolder(text string) string {
	if hasWildcard(text) && !strings.Contains(text, "/") {
		return ".../" + text
	}
	return text
}

func compileFile(text, dir string) (*filePattern, error) {
	text = inAnyFolder(text)
	folderText := cmp.Or(parent(text), text)
	if strings.Contains(path.Base(text), "...") {
		folderText = strings.TrimPrefix(parent(text)+"/...", "/")
	}
	name, err := compile(text, dir, anyFolders)
	if err != nil {
		return nil, err
	}
	folder, err := compile(folderText, dir, anyFolders)
	return &filePattern{name, folder}, err
}

// NamesFiles reports whether the term can match single files.
func (t *Term) NamesFiles() bool { return t.kind == kindGenerated || t.file != nil }

// matchFile reports whether the term, leaving its ! aside, names the file f of n.
func (t *Term) matchFile(n callgraph.Node, f File) bool {
	if t.file == nil {
		return t.kind == kindGenerated && f.Generated
	}
	folder, ok := t.subject(n)
	return ok && isProject(n) && t.file.name.match(folder+"/"+filepath.Base(f.Path))
}

// mayMatchFileOf reports whether the term could name a file of n.
func (t *Term) mayMatchFileOf(n callgraph.Node) bool {
	if t.file == nil {
		return t.kind == kindGenerated && isProject(n)
	}
	folder, ok := t.subject(n)
	return ok && isProject(n) && t.file.folder.match(folder)
}

// NamesFiles reports whether the selector can tell a package's files apart.
// If not, [Selector.MatchFile] is the same as [Selector.Match].
func (s Selector) NamesFiles() bool {
	return slices.ContainsFunc(s, func(t Term) bool { return t.NamesFiles() })
}

// MatchFile reports whether the selector picks the file f of the package of n.
// A term that matches a package matches each of its files.
func (s Selector) MatchFile(n callgraph.Node, f File) bool {
	return s.picks(func(t *Term) bool { return t.match(n) || t.matchFile(n, f) })
}

// CoversFile is to [Selector.MatchFile] what [Selector.Covers] is to Match.
func (s Selector) CoversFile(n callgraph.Node, f File) bool {
	return s.picks(func(t *Term) bool { return t.covers(n) || t.matchFile(n, f) })
}

// MayMatch reports whether the selector could pick a file of the package of n.
func (s Selector) MayMatch(n callgraph.Node) bool {
	return s.picks(func(t *Term) bool { return t.match(n) || !t.Negated && t.mayMatchFileOf(n) })
}

// CoversWhole reports whether the selector covers the package of n, with no
// negated term that could take one of its files away.
func (s Selector) CoversWhole(n callgraph.Node) bool {
	return s.picks(func(t *Term) bool { return t.covers(n) || t.Negated && t.mayMatchFileOf(n) })
}

// ParsePath reads a term that names files of any kind, for [Selector.MatchPath].
// It starts at the scope's folder, with or without ./ before it.
func (s *Scope) ParsePath(text string, at callgraph.Position) (Term, error) {
	t := newTerm(text, at)
	t.kind = kindFolder
	relative := asRelative(inAnyFolder(t.Text))
	err := checkSpelling(relative)
	if err == nil {
		t.pattern, err = compile(relative, s.dir, anyFolders)
	}
	if err != nil {
		return Term{}, fmt.Errorf("%.100q is not a pattern of files: %w", text, err)
	}
	return t, nil
}

// MatchPath reports whether terms from [Scope.ParsePath] pick the file with an
// absolute name. A term that matches a folder matches all that is in it.
func (s Selector) MatchPath(name string) bool {
	return s.picks(func(t *Term) bool {
		for name := slashDir(name); name != ""; name = parent(name) {
			if t.pattern.match(name) {
				return true
			}
		}
		return false
	})
}
