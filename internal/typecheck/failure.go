package typecheck

import (
	"cmp"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/header"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// A Failure says why a package was left out.
type Failure struct {
	Package  string         // its import path; empty if a whole module was left out
	Position token.Position // of the first error, which may lie in a dependency
	Cause    string         // one line

	FromCycle bool // an import cycle is the only cause that is known
}

// A fault is what is wrong with one package. Its importers share it.
type fault struct {
	culprit  *packages.Package
	position token.Position
	cause    string
	cycle    []string // the known members of the culprit's import cycle, if that is the cause
}

// firstFault returns the first fault that is no import cycle, or else the first.
// A cycle has a finding of its own, and must not hide a fault that has none.
func firstFault(faults ...*fault) *fault {
	if i := slices.IndexFunc(faults, func(f *fault) bool { return f != nil && f.cycle == nil }); i >= 0 {
		return faults[i]
	}
	return cmp.Or(faults...)
}

// failure explains the loss of p. A culprit that is in scope has a Failure of
// its own, so its error is not repeated.
func (f *fault) failure(p *packages.Package, l *listing) Failure {
	failure := Failure{Package: p.PkgPath, Position: f.position, Cause: f.cause + l.cgoAdvice(f), FromCycle: f.cycle != nil}
	switch {
	case f.culprit.ID == p.ID || slices.Contains(f.cycle, p.PkgPath):
	case l.whole[f.culprit.ID]:
		failure.Position = token.Position{}
		failure.Cause = "dependent on " + f.culprit.PkgPath + ", which was skipped"
	default:
		failure.Cause = "dependent on " + f.culprit.PkgPath + ": " + failure.Cause
	}
	return failure
}

// cgoAdvice ends the cause of a fault that may come from leaving out the files that
// use cgo. The go command does so unasked where it finds no C compiler.
func (l *listing) cgoAdvice(f *fault) string {
	if l.project.Env().Cgo == "1" || !containsAny(f.cause, "undefined", noFilesInBuild) {
		return ""
	}
	entries, _ := l.project.Files().ReadDir(f.culprit.Dir)
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		h, _ := load.ReadHeader(l.project.Files(), filepath.Join(f.culprit.Dir, entry.Name()))
		if slices.ContainsFunc(h.Imports, func(spec header.Import) bool { return spec.Path == "C" }) {
			return "; cgo is off, so set CGO_ENABLED=1: unknot needs no C compiler"
		}
	}
	return ""
}

func containsAny(text string, phrases ...string) bool {
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(text, phrase) })
}

var listPosition = lazy.Regexp(`^(.+?):(\d+)(?::(\d+))?$`)

// listFault returns the error that the go command found in p, if any.
func (l *listing) listFault(p *packages.Package) *fault {
	if len(p.Errors) == 0 {
		return nil
	}
	f := &fault{culprit: p, cause: oneLine(p.Errors[0].Msg)}
	if strings.HasPrefix(f.cause, "import cycle not allowed") {
		_, stack, _ := strings.Cut(strings.TrimSuffix(f.cause, "]"), "[")
		members := strings.Fields(stack) // the way to the cycle, and once round it
		if n := len(members); n > 0 {
			members = members[slices.Index(members, members[n-1]):]
		}
		return l.cycleFault(p, members)
	}
	isUntidy := containsAny(f.cause, "missing go.sum entry", "no required module provides", "is replaced but not required", "go mod tidy")
	if advice := l.project.SideModuleAdvice(l.dir); advice != "" && isUntidy {
		f.cause += "; " + advice
	}
	if m := listPosition().FindStringSubmatch(p.Errors[0].Pos); m != nil {
		f.position.Filename = m[1]
		if !filepath.IsAbs(m[1]) {
			f.position.Filename = filepath.Join(l.dir, m[1])
		}
		f.position.Line, _ = strconv.Atoi(m[2])
		f.position.Column, _ = strconv.Atoi(m[3])
	}
	return f
}

// cycleFault describes p's import cycle, of which some members are known.
func (l *listing) cycleFault(p *packages.Package, members []string) *fault {
	f := &fault{culprit: p, cause: "part of an import cycle", cycle: members}
	isDependency := func(path string) bool { return l.byPath[path] != nil && !l.describe(l.byPath[path]).Own }
	if slices.ContainsFunc(members, isDependency) {
		f.cause += " that runs through a dependency; see `unknot cycles --deps`"
	}
	return f
}

// readFault describes a file of p that could not be read or parsed.
func readFault(p *packages.Package, name string, file *token.File, err error) *fault {
	f := &fault{culprit: p, position: token.Position{Filename: name}, cause: err.Error()}
	if syntax, ok := errors.AsType[scanner.ErrorList](err); ok {
		f.position = file.PositionFor(file.Pos(syntax[0].Pos.Offset), false)
		f.cause = "syntax error: " + oneLine(syntax[0].Msg)
	} else if path, ok := errors.AsType[*fs.PathError](err); ok {
		f.cause = "cannot read the file: " + path.Err.Error()
	}
	return f
}

// guard runs work on p and turns a panic into a fault.
func guard[T any](p *packages.Package, work func() (T, *fault)) (value T, f *fault) {
	defer func() {
		if r := recover(); r != nil {
			f = internalFault(p, fmt.Errorf("%v", r))
		}
	}()
	return work()
}

// try is like guard, for work that has no result.
func try(p *packages.Package, work func()) *fault {
	_, f := guard(p, func() (none struct{}, f *fault) {
		work()
		return none, nil
	})
	return f
}

func internalFault(p *packages.Package, err error) *fault {
	return &fault{culprit: p, cause: "internal error: " + oneLine(err.Error())}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
