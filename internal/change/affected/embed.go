package affected

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// An embedPattern is one argument of a //go:embed line.
type embedPattern struct {
	glob   string
	all    bool // a folder brings its hidden files too
	inTest bool
}

// embedPatterns returns those of every build. Only a file that imports "embed" can have any.
func embedPatterns(files *source.Snapshot, pkg *load.Package) []embedPattern {
	var patterns []embedPattern
	for _, f := range pkg.Files {
		if !slices.ContainsFunc(f.Imports, func(spec load.Import) bool { return spec.Path == "embed" }) {
			continue
		}
		src, _ := files.ReadFile(f.Path) // the snapshot notes a lost file
		for line := range strings.Lines(string(src)) {
			directive, ok := ast.ParseDirective(token.NoPos, strings.TrimSpace(line))
			if !ok || directive.Tool != "go" || directive.Name != "embed" {
				continue
			}
			args, _ := directive.ParseArgs() // with a bad one, the package builds neither before nor after
			for _, arg := range args {
				glob, all := strings.CutPrefix(arg.Arg, "all:")
				patterns = append(patterns, embedPattern{glob, all, f.Kind != load.Source})
			}
		}
	}
	return patterns
}

// matches reports whether the pattern embeds the file at a slash-separated path
// from the package's folder, by itself or with a folder above it.
func (p embedPattern) matches(rel string) bool {
	for ; rel != "."; rel = path.Dir(rel) {
		if ok, _ := path.Match(load.PathKey(p.glob), load.PathKey(rel)); ok {
			return true
		}
		if isHidden(path.Base(rel)) && !p.all {
			return false
		}
	}
	return false
}

func isHidden(base string) bool { return base[0] == '.' || base[0] == '_' }
