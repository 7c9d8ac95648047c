package typecheck

import (
	"fmt"
	"go/token"
	"go/version"
	"runtime"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
)

// builtWith is the version of Go whose type checker is compiled in.
var builtWith = firstWord(runtime.Version())

func firstWord(text string) string {
	word, _, _ := strings.Cut(text, " ")
	return word
}

// tooNew reports whether code for a version of Go, such as "go1.30", may be
// in a language that the type checker does not know.
func tooNew(goVersion string) bool {
	return version.IsValid(builtWith) && version.Compare(version.Lang(goVersion), version.Lang(builtWith)) > 0
}

func moduleFile(pkg *load.Package) token.Position {
	if pkg.Module == nil || !pkg.Module.Own {
		return token.Position{}
	}
	return token.Position{Filename: pkg.Module.File}
}

// blameVersion replaces the cause of a syntax or type error in a dependency
// that is written for a newer Go, since the error is probably the checker's.
func (l *listing) blameVersion(f *fault) *fault {
	needed := firstWord(l.project.Env().GOVERSION)
	if m := f.culprit.Module; m != nil {
		needed = "go" + m.GoVersion
	}
	if tooNew(needed) {
		return &fault{culprit: f.culprit, cause: "it " + rebuildAdvice(needed)}
	}
	return f
}

func rebuildAdvice(needed string) string {
	toolchain := needed
	if version.Lang(needed) == needed {
		toolchain += ".0"
	}
	return fmt.Sprintf("needs %s, but unknot was built with %s; to rebuild unknot, run its go install command again "+
		"with GOTOOLCHAIN=%s (check --fast works without)", needed, builtWith, toolchain)
}
