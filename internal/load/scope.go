package load

import (
	"context"
	"errors"
	"fmt"
	"go/build"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/text/spell"
)

// selectScope marks the packages that the patterns match.
func (p *Project) selectScope(ctx context.Context) error {
	if len(p.opts.Patterns) == 0 && p.usesModules() {
		for _, pkg := range p.packages {
			pkg.InScope = !pkg.Excluded
		}
		if len(p.problems) == 0 && !slices.ContainsFunc(p.packages, func(pkg *Package) bool { return pkg.InScope }) {
			return fmt.Errorf("no Go packages in %s", p.root)
		}
		return nil
	}
	for _, pattern := range p.patterns() {
		matched, complete := p.matchOwn(pattern)
		if !complete {
			listed, err := p.listPattern(ctx, pattern)
			if err != nil && len(matched) == 0 {
				return p.noMatch(pattern, err)
			}
			if len(listed) > 0 {
				p.outside = append(p.outside, pattern)
			}
			matched = append(matched, listed...)
		}
		if len(matched) == 0 {
			return p.noMatch(pattern, nil)
		}
		matched = slices.DeleteFunc(matched, func(pkg *Package) bool { return pkg.Excluded })
		if len(matched) == 0 {
			return fmt.Errorf("%s matches only packages that the config excludes", pattern)
		}
		for _, pkg := range matched {
			pkg.InScope = true
		}
	}
	return nil
}

// patterns returns what to ask a build system for.
func (p *Project) patterns() []string {
	if len(p.opts.Patterns) == 0 {
		return []string{"./..."}
	}
	return p.opts.Patterns
}

func (p *Project) noMatch(pattern string, cause error) error {
	if errors.Is(cause, context.Canceled) {
		return cause
	}
	var spellings []string
	base := strings.TrimSuffix(pattern, "/...")
	for _, pkg := range p.packages {
		if pkg.matchable {
			spellings = append(spellings, pkg.Path, "./"+Relative(p.opts.Dir, pkg.Dir))
		}
	}
	if !isLocal(base) && slices.Contains(spellings, "./"+base) {
		return fmt.Errorf("%s matches no packages; did you mean ./%s?", pattern, pattern)
	}
	if nearest, ok := spell.Nearest(base, spellings); ok && nearest != base {
		return fmt.Errorf("%s matches no packages; did you mean %s?", pattern, nearest+pattern[len(base):])
	}
	if cause != nil {
		return fmt.Errorf("%s matches no packages: %w", pattern, cause)
	}
	return fmt.Errorf("%s matches no packages", pattern)
}

func isLocal(pattern string) bool {
	return build.IsLocalImport(filepath.ToSlash(pattern)) || filepath.IsAbs(pattern)
}

// needsProject reports whether a pattern reaches outside the Go tree.
func (p *Project) needsProject(pattern string) bool {
	prefix, _, _ := strings.Cut(pattern, "...")
	return pattern != "std" && (isLocal(pattern) || prefix == "" || p.standardDir(strings.TrimSuffix(prefix, "/")) == "")
}

// matchOwn returns the walked packages that a pattern matches, and whether
// the go command could find no others.
func (p *Project) matchOwn(pattern string) (matched []*Package, complete bool) {
	if !p.usesModules() {
		return nil, false
	}
	if isLocal(pattern) {
		return p.matchDirs(Absolute(p.opts.Dir, pattern))
	}
	if slices.Contains([]string{"std", "cmd", "all", "tool", "work"}, pattern) {
		return nil, false
	}
	pattern = strings.TrimSuffix(pattern, "/")
	matches := compilePattern(pattern)
	for _, pkg := range p.packages {
		visible := p.workspace || p.main == nil || p.main.usesCopy(pkg.Module)
		if pkg.matchable && visible && matches(pkg.Path) {
			matched = append(matched, pkg)
		}
	}
	prefix, _, wild := strings.Cut(pattern, "...")
	mayMatchDependency := wild && (prefix == "" || slices.ContainsFunc(p.modules, func(m *Module) bool {
		return slices.ContainsFunc(m.Requires, func(r Require) bool { return strings.HasPrefix(r.Path+"/", prefix) })
	}))
	return matched, len(matched) > 0 && !mayMatchDependency
}

// matchDirs matches a pattern of directories. As with the go command, "..."
// stays within one module; but where it starts outside all, it takes them all.
func (p *Project) matchDirs(pattern string) (matched []*Package, complete bool) {
	prefix, _, wild := strings.Cut(pattern, "...")
	start := pattern
	if wild {
		start = filepath.Dir(prefix + "x")
	}
	var home *Module
	for _, m := range p.modules { // sorted, so the innermost comes last
		if m.Own && Within(m.Dir, start) {
			home = m
		}
	}
	if home != nil && p.excludesTree(start, home.ImportPath(start)) {
		return []*Package{{Excluded: true}}, true
	}
	matches := dirMatcher(pattern)
	for _, pkg := range p.packages {
		if pkg.matchable && (home == nil || pkg.Module == home) && matches(pkg.Dir) {
			matched = append(matched, pkg)
		}
	}
	return matched, len(matched) > 0
}

// dirMatcher compiles an absolute pattern of directories.
func dirMatcher(pattern string) func(dir string) bool {
	matches := compilePattern(filepath.ToSlash(PathKey(pattern)))
	return func(dir string) bool { return matches(filepath.ToSlash(PathKey(dir))) }
}

// compilePattern gives "..." its meaning: any text, and a final "/..." also none.
func compilePattern(pattern string) func(string) bool {
	if !strings.Contains(pattern, "...") {
		return func(s string) bool { return s == pattern }
	}
	if tree, ok := strings.CutSuffix(pattern, "/..."); ok && !strings.Contains(tree, "...") {
		return func(s string) bool { return underPath(tree, s) }
	}
	expr := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "\uFFFD"))
	if rest, ok := strings.CutSuffix(expr, `/\.\.\.`); ok {
		expr = rest + `(/.*)?`
	}
	return regexp.MustCompile(`(?s)^` + strings.ReplaceAll(expr, `\.\.\.`, `.*`) + `$`).MatchString
}

// A Batch is a set of packages that one run of the go command can load.
type Batch struct {
	Dir      string     // where to run it
	Patterns []string   // they match Packages, and perhaps more
	Packages []*Package // in scope, with files in the host's build
}

// Batches divides the packages in scope among runs of the go command: one in
// a workspace, and otherwise one for each module.
func (p *Project) Batches() []Batch {
	var batches []Batch
	index := map[string]int{}
	for _, pkg := range p.packages {
		if !pkg.InScope || !pkg.In(p.HostOf(pkg.Module)) {
			continue
		}
		dir := p.goDir(pkg)
		if _, ok := index[dir]; !ok {
			index[dir] = len(batches)
			batches = append(batches, Batch{Dir: dir})
		}
		b := &batches[index[dir]]
		b.Packages = append(b.Packages, pkg)
		b.Patterns = append(b.Patterns, pkg.Path)
	}
	if !p.usesModules() && len(batches) > 0 {
		batches[0].Patterns = p.outside // a build system may know no import paths
	}
	return batches
}

// goDir returns a directory in which the go command can see a package.
func (p *Project) goDir(pkg *Package) string {
	if !p.workspace && pkg.Own && pkg.Module != nil && pkg.Module != p.main {
		return pkg.Module.Dir
	}
	return p.opts.Dir
}
