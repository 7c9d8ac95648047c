package header

import (
	"bytes"
	"cmp"
	"go/build/constraint"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// readConstraint finds the build constraint in the comments that open a
// file. A //go:build line overrides the older // +build lines, which count
// only among the leading line comments and above a blank line.
func readConstraint(comments []byte) (constraint.Expr, *Error) {
	var goBuild, plusBuild, pending constraint.Expr
	leading := true
	inBlock := false
	number := 0
	for line := range bytes.Lines(bytes.TrimPrefix(comments, []byte("\uFEFF"))) {
		number++
		ended := bytes.HasSuffix(line, []byte("\n"))
		line = bytes.TrimSpace(line)
		switch {
		case len(line) == 0:
			if leading && ended {
				plusBuild = builds.And(plusBuild, pending)
				pending = nil
			}
		case inBlock || !bytes.HasPrefix(line, []byte("//")):
			leading = false
			inBlock = endsInBlock(line, inBlock)
		case !bytes.Contains(line, []byte("build")):
		case constraint.IsGoBuild(string(line)):
			if goBuild != nil {
				return nil, &Error{number, 1, "a second //go:build line"}
			}
			var err error
			if goBuild, err = constraint.Parse(string(line)); err != nil {
				return nil, &Error{number, 1, "invalid //go:build line: " + err.Error()}
			}
		case leading:
			if x, err := constraint.Parse(string(line)); err == nil {
				pending = builds.And(pending, x)
			}
		}
	}
	return cmp.Or(goBuild, plusBuild), nil
}

// endsInBlock reports whether a line of comments ends inside a /* comment */.
func endsInBlock(line []byte, inBlock bool) bool {
	for {
		var toggled bool
		if inBlock {
			_, line, toggled = bytes.Cut(line, []byte("*/"))
		} else {
			line, toggled = bytes.CutPrefix(bytes.TrimSpace(line), []byte("/*"))
		}
		if !toggled {
			return inBlock
		}
		inBlock = !inBlock
	}
}

// isGenerated reports whether the comments that open a file say that a program wrote it.
func isGenerated(comments []byte) bool {
	if !bytes.Contains(comments, []byte("DO NOT EDIT")) {
		return false
	}
	for line := range bytes.Lines(comments) {
		line = bytes.Trim(line, " \t\r\n\uFEFF")
		if bytes.HasPrefix(line, []byte("// Code generated ")) && bytes.HasSuffix(line, []byte(" DO NOT EDIT.")) {
			return true
		}
	}
	return false
}
