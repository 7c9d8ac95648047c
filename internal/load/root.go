package load

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/unknot-dev/unknot/internal/source"
)

// Root returns the top directory of the project that holds dir, which must be
// absolute: that of go.work, or else of the nearest go.mod, or else dir.
//
// A repository of several modules may share one config without a go.work. So
// the root moves up to a directory that has a config and lies in the same git
// repository, unless the way down from there leads through a skipped folder.
func Root(files *source.Snapshot, dir string) string {
	if work := workFile(files, dir); work != "" {
		if root := filepath.Dir(work); Within(root, dir) {
			return root
		}
		return dir
	}
	root := dir
	if gomod := goModAbove(files, dir); gomod != "" {
		root = filepath.Dir(gomod)
	}
	shared := ""
	for d := root; ; d = filepath.Dir(d) {
		if shared == "" && (files.IsFile(filepath.Join(d, ".unknot.yaml")) || files.IsFile(filepath.Join(d, ".unknot.yml"))) {
			shared = d
		}
		if _, err := files.Stat(filepath.Join(d, ".git")); err == nil && shared != "" {
			return shared
		} else if err == nil || d == filepath.Dir(d) {
			return root
		}
		if name := filepath.Base(d); shared == "" && (isSkippedName(name) || name == "vendor") {
			return root
		}
	}
}

// Repository returns the top of the git repository that holds dir, or else
// the project's root.
func Repository(files *source.Snapshot, dir string) string {
	if top := gitTop(files, dir); top != "" {
		return top
	}
	return Root(files, dir)
}

func gitTop(files *source.Snapshot, dir string) string {
	for d := dir; ; d = filepath.Dir(d) {
		if _, err := files.Stat(filepath.Join(d, ".git")); err == nil {
			return d
		}
		if d == filepath.Dir(d) {
			return ""
		}
	}
}

// workFile returns the go.work that the go command would use in dir, if any.
func workFile(files *source.Snapshot, dir string) string {
	switch work := os.Getenv("GOWORK"); work {
	case "off":
		return ""
	case "", "auto":
		return findAbove(files, dir, "go.work")
	default:
		return work
	}
}

// goModAbove returns the nearest go.mod at or above dir. Like the go command, it
// takes one in the system's temporary directory itself for none.
func goModAbove(files *source.Snapshot, dir string) string {
	gomod := findAbove(files, dir, "go.mod")
	if samePath(gomod, filepath.Join(os.TempDir(), "go.mod")) {
		return ""
	}
	return gomod
}

// findAbove returns the nearest file of that name at or above dir.
func findAbove(files *source.Snapshot, dir, name string) string {
	for d := dir; ; d = filepath.Dir(d) {
		if file := filepath.Join(d, name); files.IsFile(file) {
			return file
		}
		if d == filepath.Dir(d) {
			return ""
		}
	}
}

// A Problem is something in the project that could not be read.
type Problem struct {
	File         string // absolute; empty if Package says where
	Package      string // the import path, or else the folder, if it is a whole package
	Line, Column int    // 0 if unknown
	Cause        string
}

func (p Problem) compare(q Problem) int {
	return cmp.Or(strings.Compare(p.File, q.File), p.Line-q.Line, strings.Compare(p.Package, q.Package), strings.Compare(p.Cause, q.Cause))
}

// errorIn returns the problem as an error for a reader in dir.
func (p Problem) errorIn(dir string) error {
	place := Relative(dir, p.File)
	if p.Line > 0 {
		place = fmt.Sprintf("%s:%d", place, p.Line)
	}
	return fmt.Errorf("%s: %s", place, p.Cause)
}
