package goedit

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// IsGenerated reports whether a file says that a program wrote it.
func IsGenerated(src []byte) bool {
	file, _ := parser.ParseFile(token.NewFileSet(), "", src, parser.PackageClauseOnly|parser.ParseComments)
	return ast.IsGenerated(file)
}

// Tidy formats the edited text of a file, after. If the text was formatted
// before, or the file is new, all of it is. Otherwise only the lines at the
// edits are. Line ends are kept, and text that does not parse is left alone.
func Tidy(before, after []byte) []byte {
	plain := withoutReturns(after)
	formatted, err := format.Source([]byte(plain))
	if err != nil || string(formatted) == plain {
		return after
	}
	fixes := patch.Compare(plain, string(formatted))
	if old := withoutReturns(before); !formatsTo(old, old) {
		fixes = touching(fixes, patch.Compare(plain, old))
	}
	tidy, err := patch.Apply(after, restoreReturns(fixes, after))
	// Sorting imports takes a line out in one fix, and puts it back in another.
	if err != nil || !formatsTo(withoutReturns(tidy), string(formatted)) {
		return after
	}
	return tidy
}

func withoutReturns(src []byte) string { return strings.ReplaceAll(string(src), "\r\n", "\n") }

func formatsTo(src, want string) bool {
	formatted, err := format.Source([]byte(src))
	return src == "" || err == nil && string(formatted) == want
}

// touching returns the fixes that overlap one of the edited ranges. Where
// lines were only removed, a blank line that is left over counts too.
func touching(fixes, edited []patch.Edit) []patch.Edit {
	return slices.DeleteFunc(fixes, func(fix patch.Edit) bool {
		return !slices.ContainsFunc(edited, func(e patch.Edit) bool {
			if fix.Text == "" || fix.Start == fix.End {
				return e.Start <= fix.End && fix.Start <= e.End
			}
			return e.Start < fix.End && fix.Start < e.End
		})
	})
}

// restoreReturns turns edits of whole lines of src without its carriage
// returns into edits of src.
func restoreReturns(edits []patch.Edit, src []byte) []patch.Edit {
	offsets := map[int]int{0: 0}
	end, returns := 0, 0
	for line := range bytes.Lines(src) {
		end += len(line)
		if bytes.HasSuffix(line, []byte("\r\n")) {
			returns++
		}
		offsets[end-returns] = end
	}
	for i, e := range edits {
		edits[i] = patch.Edit{Start: offsets[e.Start], End: offsets[e.End], Text: e.Text}
	}
	return edits
}
