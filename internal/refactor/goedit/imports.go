package goedit

import (
	"go/ast"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// An Import is one import spec.
type Import struct {
	Name string // empty if it has none
	Path string
}

func (i Import) String() string { return strings.TrimSpace(i.Name + " " + strconv.Quote(i.Path)) }

// An ImportChange says what to do to the imports of a file.
type ImportChange struct {
	Add    []Import // one that the file has is not added again
	Remove []Import // name and path must both match

	// Replace gives, by old path, the import that takes its place and its
	// comments. If that has no name, the old name stays; if the name is "-",
	// the old one is dropped.
	Replace map[string]Import

	Local string // the path of the file's module, whose packages form a group
}

// Imports returns src with its imports changed. A new import joins the group
// that is most like it, in sorted order, or starts a group of its own.
func Imports(src []byte, change ImportChange) ([]byte, error) {
	var steps []func(*importList) []patch.Edit
	for _, path := range slices.Sorted(maps.Keys(change.Replace)) {
		steps = append(steps, func(l *importList) []patch.Edit { return l.sortIn(change.Replace[path].Path) })
	}
	if len(steps) > 0 {
		steps = slices.Insert(steps, 0, func(l *importList) []patch.Edit { return l.replace(change.Replace) })
	}
	if len(change.Remove) == 1 && len(change.Add) == 1 {
		steps = append(steps, func(l *importList) []patch.Edit { return l.exchangeLone(change.Remove[0], change.Add[0]) })
	}
	// Adding comes first, so that a new import can join the group of one that goes.
	for _, fresh := range change.Add {
		steps = append(steps, func(l *importList) []patch.Edit { return l.add(fresh, change.Local) })
	}
	for _, old := range change.Remove {
		if !slices.Contains(change.Add, old) {
			steps = append(steps, func(l *importList) []patch.Edit { return l.remove(old) })
		}
	}
	for _, step := range steps {
		list, err := readImports(src)
		if err != nil {
			return nil, err
		}
		if src, err = patch.Apply(src, step(list)); err != nil {
			return nil, err
		}
	}
	return src, nil
}

// replace changes imports where they stand.
func (l *importList) replace(replacements map[string]Import) []patch.Edit {
	var edits []patch.Edit
	for _, s := range l.specs {
		fresh, ok := replacements[s.Path]
		if !ok {
			continue
		}
		switch {
		case fresh.Name == "", s.Name == "_", s.Name == ".":
			fresh.Name = s.Name
		case fresh.Name == "-":
			fresh.Name = ""
		}
		edits = append(edits, l.overwrite(s, fresh))
	}
	return edits
}

func (l *importList) overwrite(s *spec, fresh Import) patch.Edit {
	return patch.Edit{Start: l.offset(s.node.Pos()), End: l.offset(s.node.End()), Text: fresh.String()}
}

// exchangeLone puts the only new import in the place of the only old one, so
// that no block is made for the moment in which the file would have both.
func (l *importList) exchangeLone(old, fresh Import) []patch.Edit {
	if len(l.specs) != 1 || l.specs[0].Import != old || l.specs[0].hasComments() {
		return nil
	}
	return []patch.Edit{l.overwrite(l.specs[0], fresh)}
}

// sortIn moves the import of a path to its sorted place in its group.
func (l *importList) sortIn(path string) []patch.Edit {
	i := slices.IndexFunc(l.specs, func(s *spec) bool { return s.Path == path })
	if i < 0 {
		return nil
	}
	s := l.specs[i]
	others := slices.DeleteFunc(slices.Clone(s.group.specs), func(other *spec) bool { return other == s })
	if len(others) == 0 || s.group.isCramped {
		return nil
	}
	at := placeAmong(others, path)
	if at == s.start || at == s.end {
		return nil
	}
	return []patch.Edit{{Start: s.start, End: s.end}, {Start: at, End: at, Text: string(l.src[s.start:s.end])}}
}

// placeAmong returns the offset of the line at which a path belongs among specs.
func placeAmong(specs []*spec, path string) int {
	for _, s := range specs {
		if s.Path > path {
			return s.start
		}
	}
	return specs[len(specs)-1].end
}

func (l *importList) remove(old Import) []patch.Edit {
	s := l.find(old)
	if s == nil {
		return nil
	}
	start, end := s.start, s.end
	if len(s.decl.Specs) == 1 && s.decl.Lparen.IsValid() {
		start, end = l.span(s.decl, s.decl.Doc)
	} else if len(s.group.specs) == 1 && s.node.Doc != nil {
		start, end = l.span(s.node, s.node.Doc)
	}
	// One blank line is enough between what is left, and none at either end.
	above, below := l.lineBefore(start), l.lineAt(end)
	switch {
	case s.group.isCramped:
	case isBlank(below) && (isBlank(above) || strings.HasSuffix(strings.TrimSpace(above), "(")):
		end += len(below)
	case isBlank(above) && (below == "" || strings.TrimSpace(below) == ")"):
		start -= len(above)
	}
	return []patch.Edit{{Start: start, End: end}}
}

func isBlank(line string) bool { return line != "" && strings.TrimSpace(line) == "" }

func (l *importList) add(fresh Import, local string) []patch.Edit {
	if l.find(fresh) != nil {
		return nil
	}
	insert := func(at int, text string) []patch.Edit {
		if at == len(l.src) && !strings.HasSuffix(string(l.src), "\n") {
			text = "\n" + text
		}
		return []patch.Edit{{Start: at, End: at, Text: text}}
	}
	if len(l.specs) == 0 || slices.ContainsFunc(l.specs, func(s *spec) bool { return s.group.isCramped }) {
		at, isLineStart := l.afterImports()
		if !isLineStart {
			return []patch.Edit{{Start: at, End: at, Text: "; import " + fresh.String()}}
		}
		return insert(at, "\nimport "+fresh.String()+"\n")
	}
	if len(l.specs) == 1 && !l.specs[0].decl.Lparen.IsValid() {
		return l.makeBlock(l.specs[0], fresh, local)
	}

	kind := kindOf(fresh.Path, local)
	if g := l.likeliestGroup(fresh.Path, local); g != nil {
		return insert(placeAmong(g.specs, fresh.Path), lineFor(g.specs[0].decl, fresh))
	}
	for _, s := range slices.Backward(l.specs) {
		if kindOf(s.Path, local) < kind {
			last := s.group.specs[len(s.group.specs)-1]
			return insert(last.end, "\n"+lineFor(last.decl, fresh))
		}
	}
	first := l.specs[0]
	start := first.start
	if first.node.Doc != nil {
		start, _ = l.span(first.node, first.node.Doc)
	}
	return insert(start, lineFor(first.decl, fresh)+"\n")
}

// lineFor returns the line that puts an import in or beside a declaration.
func lineFor(decl *ast.GenDecl, fresh Import) string {
	if decl.Lparen.IsValid() {
		return "\t" + fresh.String() + "\n"
	}
	return "import " + fresh.String() + "\n"
}

// makeBlock turns a file's only import into a block with a second one. The
// comments go inside, where they stay with their import.
func (l *importList) makeBlock(only *spec, fresh Import, local string) []patch.Edit {
	var old strings.Builder
	for line := range strings.Lines(string(l.src[only.start:l.offset(only.decl.Pos())])) {
		old.WriteString("\t" + line)
	}
	old.WriteString("\t" + strings.TrimSpace(string(l.src[l.offset(only.node.Pos()):only.end])) + "\n")

	lines := []string{old.String(), "\t" + fresh.String() + "\n"}
	oldKind, newKind := kindOf(only.Path, local), kindOf(fresh.Path, local)
	if newKind < oldKind || newKind == oldKind && fresh.Path < only.Path {
		slices.Reverse(lines)
	}
	gap := ""
	if newKind != oldKind {
		gap = "\n"
	}
	return []patch.Edit{{Start: only.start, End: only.end, Text: "import (\n" + strings.Join(lines, gap) + ")\n"}}
}

// An importKind is one of the customary groups, in their customary order.
type importKind int

const (
	standardImport importKind = iota
	foreignImport
	localImport
)

func kindOf(path, local string) importKind {
	first, _, _ := strings.Cut(path, "/")
	switch {
	case local != "" && strings.HasPrefix(path+"/", local+"/"):
		return localImport
	case strings.Contains(first, "."):
		return foreignImport
	}
	return standardImport
}

// likeliestGroup returns the group of the import that is most like a path, or
// nil if none is of its kind. Imports made for their effect often have a group
// of their own, so they count least.
func (l *importList) likeliestGroup(path, local string) *group {
	var best *group
	bestScore := -1
	for _, s := range l.specs {
		score := 0
		if s.Name != "_" {
			score = 1 + sharedElements(s.Path, path)
		}
		if kindOf(s.Path, local) == kindOf(path, local) && score > bestScore {
			best, bestScore = s.group, score
		}
	}
	return best
}

// sharedElements counts the leading elements that two paths have in common.
func sharedElements(a, b string) int {
	left, right := strings.Split(a, "/"), strings.Split(b, "/")
	n := 0
	for n < min(len(left), len(right)) && left[n] == right[n] {
		n++
	}
	return n
}
