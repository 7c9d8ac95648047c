package declmove

import (
	"fmt"
	"go/ast"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// An output is a file as it is after the move.
type output struct {
	path  string
	scope decls.Scope

	// model is the file whose header, build constraint and imports it starts with.
	// Unless the output is new, it has the rest of that file's text as well.
	model    *decls.File
	isNew    bool
	arrivals []*cut

	qualifiers map[*load.Package]string // the names of its imports
	imports    goedit.ImportChange
}

// A cut is a run of declarations, or of specs in a group, that leaves its file.
type cut struct {
	extent
	parts []*decls.Part
	group *ast.GenDecl // the one that stays, if the cut is of specs
	to    *output
}

func (c *cut) file() *decls.File { return c.parts[0].File }

// ownFile is the number of lines from which moved text gets a file of its own.
const ownFile = 60

// layOut decides which text goes to which file.
func (w *writer) layOut() error {
	for _, file := range w.code.Files {
		w.restOf[file] = &output{path: file.Path, scope: w.homeOfFile(file), model: file}
		w.outputs = append(w.outputs, w.restOf[file])
	}
	// Whole files have the first choice of names, and tests follow their subjects.
	var divided []*decls.File
	for _, file := range w.touched {
		if w.movesWhole(file) {
			w.restOf[file].path = w.freePath(file, filepath.Base(file.Path))
		} else if cuts := w.findCuts(file); len(cuts) > 0 {
			w.cuts[file] = cuts
			divided = append(divided, file)
		}
	}
	slices.SortStableFunc(divided, func(a, b *decls.File) int { return int(a.Kind) - int(b.Kind) })
	for _, file := range divided {
		to := w.outputFor(file)
		for _, c := range w.cuts[file] {
			c.to = to
			to.arrivals = append(to.arrivals, c)
		}
	}
	return nil
}

func (w *writer) findCuts(file *decls.File) []*cut {
	stays := map[ast.Decl]bool{}
	for _, part := range file.Parts {
		stays[part.Decl] = stays[part.Decl] || !w.has[part.Node]
	}
	var cuts []*cut
	var last *cut // if it ends with the part before
	for _, part := range file.Parts {
		if !w.has[part.Node] {
			last = nil
			continue
		}
		next := &cut{extent: extentOf(file, part.Decl)}
		if stays[part.Decl] {
			next = &cut{extent: extentOf(file, part.Spec), group: part.Decl.(*ast.GenDecl)}
		}
		if last == nil || last.group != next.group {
			last = next
			cuts = append(cuts, last)
		}
		last.end = next.end
		last.parts = append(last.parts, part)
	}
	return cuts
}

// outputAt returns the output that gets the text at an offset of a file.
func (w *writer) outputAt(file *decls.File, offset int) *output {
	for _, c := range w.cuts[file] {
		if c.holds(offset) {
			return c.to
		}
	}
	return w.restOf[file]
}

func (w *writer) outputOf(part *decls.Part) *output {
	return w.outputAt(part.File, part.File.Offset(part.Syntax().Pos()))
}

// outputFor returns the output for what leaves a file. A few lines join a file
// that uses them, or others that have moved.
func (w *writer) outputFor(file *decls.File) *output {
	lines := 0
	keepsName := file.Header.Constraint != nil || slices.Contains(w.files, file.Path)
	for _, c := range w.cuts[file] {
		lines += c.lines(file)
		// Start-up code runs in the order of the names of its files.
		keepsName = keepsName || slices.ContainsFunc(c.parts, func(p *decls.Part) bool { return w.hasPlaceInOrder(p.Node) })
	}
	scope := decls.Scope{Package: w.dest, External: file.Scope().External}
	if lines < ownFile && !keepsName {
		for _, o := range w.outputs {
			if o.scope == scope && slices.Contains(w.touched, o.model) && w.canShare(o.model, file) {
				return o
			}
		}
	}
	name := filepath.Base(file.Path)
	if !keepsName || name == file.Package.Name+".go" && w.isNewPackage() {
		name = w.nameForPiece(file)
	}
	o := &output{path: w.freePath(file, name), scope: scope, model: file, isNew: true}
	w.outputs = append(w.outputs, o)
	return o
}

var years = lazy.Regexp(`\d{4}([-, ]+\d{4})*`)

// canShare reports whether text from a guest can stand in a file like the host.
func (w *writer) canShare(host, guest *decls.File) bool {
	licence := func(file *decls.File) string { return years().ReplaceAllString(goedit.Header(file.Text), "") }
	return host.Kind == guest.Kind && host.Header.Constraint == nil && licence(host) == licence(guest) &&
		len(host.SyntaxErrors) == 0 && refactor.Editable(w.code.project, host.Path) == nil
}

// nameForPiece names the file for what leaves another.
func (w *writer) nameForPiece(file *decls.File) string {
	if subject, isTest := strings.CutSuffix(file.Path, "_test.go"); isTest {
		for other, cuts := range w.cuts {
			if other.Path == subject+".go" && len(cuts) > 0 {
				return strings.TrimSuffix(filepath.Base(cuts[0].to.path), ".go") + "_test.go"
			}
		}
		return filepath.Base(file.Path)
	}
	if name := w.dest.Name + ".go"; w.isNewPackage() && w.isFreePath(file, name) {
		return name
	}
	for _, node := range w.Leads() {
		if len(node.Symbols) > 0 && node.Parts[0].File == file {
			return strings.ToLower(strings.ReplaceAll(node.Name, "_", "")) + ".go"
		}
	}
	return filepath.Base(file.Path)
}

// freePath returns a path in the destination for text from a file.
func (w *writer) freePath(from *decls.File, name string) string {
	names := []string{name, filepath.Base(from.Path)}
	for n := 0; ; n++ {
		if i := slices.IndexFunc(names, func(name string) bool { return w.isFreePath(from, name) }); i >= 0 {
			return filepath.Join(w.dest.Dir, names[i])
		}
		prefix := strings.ReplaceAll(from.Package.Name, "_", "")
		if n > 0 {
			prefix += fmt.Sprint(n + 1)
		}
		names = []string{prefix + "_" + filepath.Base(from.Path), prefix + filepath.Base(from.Path)}
	}
}

// isFreePath reports whether the destination has no file of a name, and the name
// says the same about builds as that of the file from which the text comes.
func (w *writer) isFreePath(from *decls.File, name string) bool {
	path := filepath.Join(w.dest.Dir, name)
	_, err := w.code.project.Files().Lstat(path)
	isTaken := err == nil || slices.ContainsFunc(w.outputs, func(o *output) bool { return strings.EqualFold(o.path, path) })
	return !isTaken && strings.HasSuffix(name, "_test.go") == from.IsTest() &&
		fmt.Sprint(builds.FromFileName(name)) == fmt.Sprint(builds.FromFileName(filepath.Base(from.Path)))
}
