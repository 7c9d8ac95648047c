package typed

import (
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"go/version"
	"io/fs"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A Failure says why a package was left out.
type Failure struct {
	Package  string         // its import path
	Position token.Position // of the first error, which may lie in a dependency
	Cause    string         // one line
}

// A fault is what is wrong with one package. Its importers share it.
type fault struct {
	culprit  *packages.Package
	position token.Position
	cause    string
}

// failure explains the loss of p. A culprit that is in scope has a Failure of
// its own, so its error is not repeated.
func (f *fault) failure(p *packages.Package, l *listing) Failure {
	switch {
	case f.culprit.ID == p.ID:
		return Failure{p.PkgPath, f.position, f.cause}
	case l.inScope[f.culprit.ID]:
		return Failure{Package: p.PkgPath, Cause: "it depends on " + f.culprit.PkgPath + ", which was skipped"}
	}
	return Failure{p.PkgPath, f.position, "it depends on " + f.culprit.PkgPath + ": " + f.cause}
}

var listPosition = regexp.MustCompile(`^(.+?):(\d+)(?::(\d+))?$`)

// listFault returns the error that the go command found in p, if any.
func (c *Config) listFault(p *packages.Package) *fault {
	if len(p.Errors) == 0 {
		return nil
	}
	f := &fault{culprit: p, cause: oneLine(p.Errors[0].Msg)}
	if strings.HasPrefix(f.cause, "import cycle not allowed") {
		f.cause = inImportCycle
	}
	if m := listPosition.FindStringSubmatch(p.Errors[0].Pos); m != nil {
		f.position.Filename = m[1]
		if !filepath.IsAbs(m[1]) {
			f.position.Filename = filepath.Join(c.Dir, m[1])
		}
		f.position.Line, _ = strconv.Atoi(m[2])
		f.position.Column, _ = strconv.Atoi(m[3])
	}
	return f
}

const inImportCycle = "it is part of an import cycle"

// readFault describes a file of p that could not be read or parsed.
func readFault(p *packages.Package, name string, file *token.File, err error) *fault {
	f := &fault{culprit: p, position: token.Position{Filename: name}, cause: err.Error()}
	var syntax scanner.ErrorList
	var path *fs.PathError
	switch {
	case errors.As(err, &syntax) && len(syntax) > 0 && file != nil:
		f.position = file.PositionFor(file.Pos(syntax[0].Pos.Offset), false)
		f.cause = "syntax error: " + oneLine(syntax[0].Msg)
	case errors.As(err, &path):
		f.cause = "cannot read the file: " + path.Err.Error()
	}
	return f
}

// guard runs work on p and turns a panic into a fault.
func guard(p *packages.Package, work func() *fault) (f *fault) {
	defer func() {
		if r := recover(); r != nil {
			f = internalFault(p, fmt.Errorf("%v", r))
		}
	}()
	return work()
}

func internalFault(p *packages.Package, err error) *fault {
	return &fault{culprit: p, cause: "internal error: " + oneLine(err.Error())}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// builtWith is the version of Go whose type checker is compiled in.
var builtWith = firstWord(runtime.Version())

func firstWord(text string) string {
	word, _, _ := strings.Cut(text, " ")
	return word
}

// tooNew reports whether code for the given version of Go, such as "go1.30",
// may use a language that the type checker does not know.
func tooNew(goVersion string) bool {
	return version.IsValid(builtWith) && version.Compare(version.Lang(goVersion), version.Lang(builtWith)) > 0
}

// CheckVersion returns an error that says how to rebuild unknot if it cannot
// type-check a module whose go directive holds the given version.
func CheckVersion(directive string) error {
	if tooNew("go" + directive) {
		return errors.New(rebuildAdvice("go" + directive))
	}
	return nil
}

func rebuildAdvice(needed string) string {
	toolchain := needed
	if version.Lang(needed) == needed {
		toolchain += ".0"
	}
	return fmt.Sprintf("it needs %s, but unknot was built with %s; "+
		"to rebuild unknot, install it again with GOTOOLCHAIN=%s set (check --fast works as it is)", needed, builtWith, toolchain)
}

// blameVersion replaces the cause of a syntax or type error in a package
// that is written for a newer Go, since the error is probably ours.
func (c *Config) blameVersion(f *fault) *fault {
	needed := firstWord(c.Env["GOVERSION"])
	if m := f.culprit.Module; m != nil {
		needed = "go" + m.GoVersion
	}
	if tooNew(needed) {
		return &fault{culprit: f.culprit, cause: rebuildAdvice(needed)}
	}
	return f
}
