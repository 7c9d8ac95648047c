package selector

import (
	"path/filepath"
	"strings"
)

// A Move takes a package's folder, or one file, to another place.
type Move struct {
	FromDir, ToDir   string // absolute
	FromPath, ToPath string // import paths
	Alone            bool   // the packages below the folder stay where they are
}

// ends returns the two places in the form that a term's pattern is held against.
func (m Move) ends(t *Term) (from, to string) {
	if t.kind == kindFolder {
		return slashDir(m.FromDir), slashDir(m.ToDir)
	}
	return m.FromPath, m.ToPath
}

// Follow returns what to write in place of [Term.Written] after a move. It is
// not ok unless all that the term names moves.
func (s *Scope) Follow(t *Term, m Move) (text string, ok bool) {
	from, to := m.ends(t)
	below, isInside := strings.CutPrefix(t.pattern.prefix+"/", from+"/")
	if !isInside || from == "" || m.Alone && !t.namesOnly(from) {
		return "", false
	}
	head := strings.TrimSuffix(to+"/"+below, "/")
	if t.kind == kindFolder {
		rel, err := filepath.Rel(s.dir, filepath.FromSlash(head))
		if err != nil {
			return "", false
		}
		head = asRelative(filepath.ToSlash(rel))
	}
	if strings.HasPrefix(t.Text, importPrefix) {
		head = importPrefix + head
	}
	if t.Negated {
		head = "!" + head
	}
	return head + wildcardTail(t.Written), true
}

// namesOnly reports whether the term names one package, or files of it.
func (t *Term) namesOnly(name string) bool {
	only := pattern{prefix: name}
	return t.pattern == only || t.file != nil && t.file.folder == only
}

// wildcardTail returns a pattern as written, from the slash before its first wildcard on.
func wildcardTail(written string) string {
	written = strings.ReplaceAll(strings.TrimSpace(written), `\`, "/")
	head := written
	for hasWildcard(normalize(head)) {
		head = parent(head)
	}
	return written[len(head):]
}

// Loses reports whether the term is a pattern that matches what moves, but not
// at its new place.
func (t *Term) Loses(m Move) bool {
	from, to := m.ends(t)
	return (t.kind == kindFolder || t.kind == kindImport) && from != "" && t.pattern.match(from) && !t.pattern.match(to)
}
