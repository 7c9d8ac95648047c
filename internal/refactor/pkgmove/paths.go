package pkgmove

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// maxSearched is the size of the largest file, other than code, that is
// searched for an old path.
const maxSearched = 1 << 20

var nativeExtensions = strings.Fields(".c .cc .cpp .cxx .h .hh .hpp .m .s .S")

// follow makes one file follow the move, or notes or refuses what cannot.
func (m *mover) follow(name string) error {
	extension := filepath.Ext(name)
	isNative := slices.Contains(nativeExtensions, extension)
	info, err := m.project.Files().Lstat(name)
	if err != nil {
		return err
	}
	if info.Mode()&fs.ModeSymlink != 0 {
		if err := m.checkLink(name); err != nil {
			return err
		}
	}
	if extension != ".go" && !isNative && (info.Size() > maxSearched || !info.Mode().IsRegular()) {
		return nil
	}
	src, err := m.project.Files().ReadFile(name)
	if err != nil || bytes.IndexByte(src, 0) >= 0 {
		return nil //nolint:nilerr // the loader reports code that cannot be read
	}
	module := refactor.ModuleOf(m.project, name)
	switch isCode := module != nil && m.isCode(name); {
	case isCode && extension == ".go":
		if err := m.checkNative(name, src); err != nil || !m.mayConcern(name, src) {
			return err
		}
		return m.followInGo(name, module, src)
	case isCode && isNative:
		return m.checkNative(name, src)
	case isCode && filepath.Base(name) == "go.mod":
		return m.followInGoMod(name, module, src)
	case !strings.HasPrefix(filepath.Base(name), ".unknot"): // the config and the baseline follow later
		m.noteMentions(name, src)
	}
	return nil
}

// isCode is false for the files that tests use as data, and for hidden ones.
func (m *mover) isCode(name string) bool {
	dir := filepath.Dir(name)
	short := load.Relative(m.project.Root(), dir)
	return m.byDir[dir] != nil || !isTestData(short) && !hiddenElement().MatchString(short)
}

var hiddenElement = lazy.Regexp(`(^|/)\.[^./]`)

// mayConcern is a cheap way to rule out most Go files.
func (m *mover) mayConcern(name string, src []byte) bool {
	return m.placeOf(name) != name || bytes.Contains(src, []byte("//go:embed")) ||
		slices.ContainsFunc(m.plan.Moves, func(move selector.Move) bool { return bytes.Contains(src, []byte(filepath.Base(move.FromDir))) })
}

// A foundPath is an old import path in a text.
type foundPath struct {
	start, end int
	pkg        *movedPackage
}

// An import path ends where a name or a file's extension starts.
var restOfPath = lazy.Regexp(`^[\w~-]*(/[\w~-]+)*`)

func (m *mover) findPaths(text []byte) []foundPath {
	var found []foundPath
	for _, move := range m.plan.Moves {
		for offset := 0; ; {
			i := bytes.Index(text[offset:], []byte(move.FromPath))
			if i < 0 {
				break
			}
			start := offset + i
			offset = start + len(move.FromPath)
			offset += len(restOfPath().Find(text[offset:]))
			pkg := m.byPath[string(text[start:offset])]
			isInsideWord := start > 0 && len(restOfPath().Find(text[start-1:start+1])) > 0
			if f := (foundPath{start, offset, pkg}); pkg != nil && !isInsideWord && !slices.Contains(found, f) {
				found = append(found, f)
			}
		}
	}
	return found
}

// at names a place in a file, as it will be called after the move.
func (m *mover) at(name string, src []byte, offset int) string {
	return fmt.Sprintf("%s:%d", m.short(m.placeOf(name)), 1+bytes.Count(src[:offset], []byte("\n")))
}

// noteMentions notes the first place at which a file that is not edited has
// an old import path, or the path of an old folder from the root.
func (m *mover) noteMentions(name string, src []byte) {
	if found := m.findPaths(src); len(found) > 0 {
		m.mentions = append(m.mentions, m.at(name, src, found[0].start))
		return
	}
	for _, move := range m.plan.Moves {
		folder := m.short(move.FromDir)
		if !strings.Contains(folder, "/") {
			folder = "./" + folder // a lone word is more often just a word
		}
		if !bytes.Contains(src, []byte(folder)) {
			continue
		}
		if at := regexp.MustCompile(`(?m)(^|[^\w./-]|\./)` + regexp.QuoteMeta(folder) + `($|[^\w-])`).FindIndex(src); at != nil {
			m.mentions = append(m.mentions, m.at(name, src, at[1]-1))
			return
		}
	}
}

// retarget returns what a path relative to a file's folder must become, to
// lead to the same thing after the move.
func (m *mover) retarget(file, relative string) (fresh string, isChanged, exists bool) {
	target := filepath.Join(filepath.Dir(file), filepath.FromSlash(relative))
	_, err := m.project.Files().Lstat(target)
	// What does not exist yet would lie beside what does.
	known := target
	for err != nil && !m.project.Files().IsDir(known) && known != filepath.Dir(known) {
		known = filepath.Dir(known)
	}
	newDir := filepath.Dir(m.placeOf(file))
	newTarget := filepath.Join(m.placeOf(known), target[len(known):])
	isChanged = filepath.Join(newDir, filepath.FromSlash(relative)) != newTarget
	fresh = load.Relative(newDir, newTarget)
	if strings.HasPrefix(relative, ".") && !strings.HasPrefix(fresh, ".") {
		fresh = "./" + fresh
	}
	if strings.HasSuffix(relative, "/") {
		fresh += "/"
	}
	return fresh, isChanged && !path.IsAbs(relative), err == nil
}

// followInStrings notes the strings that hold an old import path or a path
// that will lead elsewhere. A test runs in its own folder, so there a path to
// something that exists is sure to be meant so, and is rewritten.
func (f *goFile) followInStrings() {
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			continue
		}
		for node := range ast.Preorder(decl) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				f.followInString(literal)
			}
		}
	}
}

func (f *goFile) followInString(literal *ast.BasicLit) {
	text, _ := strconv.Unquote(literal.Value)
	place := func() string { return f.at(f.name, f.src, f.offset(literal.Pos())) }
	if len(f.findPaths([]byte(text))) > 0 {
		f.mentions = append(f.mentions, place())
		return
	}
	leadsUp := text == ".." || strings.HasPrefix(text, "../")
	if !leadsUp && !strings.Contains(text, "/") || strings.ContainsAny(text, " \n") {
		return
	}
	switch fresh, isChanged, exists := f.retarget(f.name, text); {
	case !isChanged:
	case exists && strings.HasSuffix(f.name, "_test.go") && path.Base(text) != "..":
		f.replace(literal, strconv.Quote(fresh))
		f.retargeted = append(f.retargeted, place())
	case exists || leadsUp:
		f.relatives = append(f.relatives, place())
	}
}

var pathInCommand = lazy.Regexp(`[ ="']((?:[\w.-]+/)+[\w.-]*)`)

// followInCommand rewrites the relative paths of a //go:generate line.
func (f *goFile) followInCommand(c *ast.Comment) {
	start := f.offset(c.Pos())
	for _, m := range pathInCommand().FindAllStringSubmatchIndex(c.Text, -1) {
		relative := c.Text[m[2]:m[3]]
		if fresh, isChanged, exists := f.retarget(f.name, relative); isChanged && (exists || strings.HasPrefix(relative, "../")) {
			f.edits = append(f.edits, patch.Edit{Start: start + m[2], End: start + m[3], Text: fresh})
		}
	}
}

var (
	nativeDirective = lazy.Regexp(`(?m)^[ \t/]*#[ \t]*(?:include|cgo)\b.*`)
	nativePath      = lazy.Regexp(`(?:"|\$\{SRCDIR\}/|-[IL] ?)([\w.][\w./-]*)`)
	assemblyPath    = strings.NewReplacer("/", "∕", ".", "·")
)

// checkNative refuses a move that C or assembly would not survive, since no
// type check would notice.
func (m *mover) checkNative(name string, src []byte) error {
	if bytes.Contains(src, []byte("#include")) || bytes.Contains(src, []byte("#cgo")) {
		for _, line := range nativeDirective().FindAllIndex(src, -1) {
			for _, found := range nativePath().FindAllSubmatch(src[line[0]:line[1]], -1) {
				if _, isChanged, exists := m.retarget(name, string(found[1])); isChanged && exists {
					return refactor.Refuse("%s: the C or assembly path %s would lead nowhere", m.at(name, src, line[0]), found[1])
				}
			}
		}
	}
	for _, pkg := range m.packages {
		if strings.EqualFold(filepath.Ext(name), ".s") && bytes.Contains(src, []byte(assemblyPath.Replace(pkg.Path)+"·")) {
			return refactor.Refuse("the assembly in %s names %s by its path", m.short(name), pkg.Path)
		}
	}
	return nil
}

// checkLink refuses a move after which a symbolic link would lead elsewhere.
func (m *mover) checkLink(name string) error {
	target, err := os.Readlink(name) // no edit makes a link, so the disk has it
	if err != nil {
		return err
	}
	if _, isChanged, exists := m.retarget(name, filepath.ToSlash(target)); isChanged && exists {
		return refactor.Refuse("the symbolic link %s would no longer lead to %s", m.short(name), target)
	}
	return nil
}

var embedPattern = lazy.Regexp("\"[^\"]*\"|`[^`]*`|\\S+")

// checkEmbeds refuses a move that parts a file from what it embeds.
func (f *goFile) checkEmbeds() error {
	for _, group := range f.syntax.Comments {
		for _, c := range group.List {
			patterns, ok := strings.CutPrefix(c.Text, "//go:embed ")
			if !ok {
				continue
			}
			for _, pattern := range embedPattern().FindAllString(patterns, -1) {
				if parted := f.partedFrom(strings.TrimPrefix(strings.Trim(pattern, "\"`"), "all:")); parted != "" {
					return refactor.Refuse("%s embeds %s, and the move would part them", f.short(f.name), f.short(parted))
				}
			}
		}
	}
	return nil
}

// partedFrom returns a file that a pattern embeds and that the move takes
// elsewhere, or "".
func (f *goFile) partedFrom(pattern string) string {
	dir, newDir := filepath.Dir(f.name), filepath.Dir(f.placeOf(f.name))
	for _, file := range f.files {
		if !load.Within(dir, file) || f.placeOf(file) == newDir+file[len(dir):] {
			continue
		}
		for relative := load.Relative(dir, file); relative != "."; relative = path.Dir(relative) {
			if matches, _ := path.Match(pattern, relative); matches {
				return file
			}
		}
	}
	return ""
}

func (m *mover) notePlaces() {
	for _, note := range []struct {
		places []string
		format string
	}{
		{m.exposed, "other modules can now import %s"},
		{m.mentions, "the old path stays in %s; if that is a flag such as -ldflags -X, a script or a generator's input, change it too"},
		{m.relatives, "a relative path may lead elsewhere now, in %s"},
		{m.retargeted, "a test's relative path is rewritten in %s"},
	} {
		if len(note.places) > 0 {
			m.plan.Note(note.format, refactor.SomeOf(slices.Compact(note.places)))
		}
	}
}
