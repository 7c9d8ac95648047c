package typed

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A Config says which packages to check, and for which build.
type Config struct {
	Dir      string // where the go command runs
	Patterns []string
	Tags     []string
	Tests    bool // include test files; not for Analyze

	// Env holds the answers of `go env`. Nil is not allowed.
	Env map[string]string

	// InScope picks, by directory, the packages that the caller is asking
	// about. If it is nil, they are the ones that Patterns match.
	InScope func(dir string) bool

	// Progress, if not nil, is called as packages are finished, by one
	// goroutine at a time.
	Progress func(done, total int)
}

const listMode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule

// A listing is what the go command says of a Config.
type listing struct {
	all     []*packages.Package // dependencies first
	inScope map[string]bool     // by ID
}

func (c *Config) list(ctx context.Context) (*listing, error) {
	roots, err := c.query(ctx, listMode|packages.NeedForTest, c.Tests, c.Patterns...)
	if err != nil {
		return nil, err
	}
	roots = slices.DeleteFunc(roots, func(p *packages.Package) bool {
		return isTestMain(p) || hasNothingToBuild(p) || c.InScope != nil && p.Dir != "" && !c.InScope(p.Dir)
	})
	slices.SortFunc(roots, func(a, b *packages.Package) int { return strings.Compare(a.ID, b.ID) })
	l := &listing{all: slices.Collect(packages.Postorder(roots)), inScope: make(map[string]bool)}
	for _, p := range roots {
		l.inScope[p.ID] = true
	}
	// One module of a project may reach another through a replace directive.
	for _, p := range l.all {
		if c.InScope != nil && p.ForTest == "" && len(p.GoFiles) > 0 && c.InScope(p.Dir) {
			l.inScope[p.ID] = true
		}
	}
	return l, nil
}

func (c *Config) query(ctx context.Context, mode packages.LoadMode, tests bool, patterns ...string) ([]*packages.Package, error) {
	config := &packages.Config{Context: ctx, Mode: mode, Dir: c.Dir, Tests: tests}
	if len(c.Tags) > 0 {
		config.BuildFlags = []string{"-tags=" + strings.Join(c.Tags, ",")}
	}
	roots, err := packages.Load(config, patterns...)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		// Keep the go command's own words and drop the wrapping.
		message := err.Error()
		if _, stderr, ok := strings.Cut(message, "stderr: "); ok {
			message = stderr
		}
		return nil, &ListError{oneLine(message)}
	}
	return roots, nil
}

// A ListError says that the go command could not list the packages at all.
type ListError struct{ message string }

func (e *ListError) Error() string { return e.message }

// isTestMain reports whether p is the main package that `go test` generates.
func isTestMain(p *packages.Package) bool {
	return p.Name == "main" && strings.HasSuffix(p.ID, ".test") && p.Imports["testing/internal/testdeps"] != nil
}

// hasNothingToBuild reports whether all of p's files are tests or are for other builds.
func hasNothingToBuild(p *packages.Package) bool {
	if len(p.GoFiles) > 0 {
		return false
	}
	return len(p.Errors) == 0 || strings.Contains(p.Errors[0].Msg, "build constraints exclude all Go files")
}

// runCgo returns p with the Go files that cgo makes of it, and their imports.
func (c *Config) runCgo(ctx context.Context, p *packages.Package) (*packages.Package, error) {
	pattern := p.PkgPath
	if p.ForTest != "" {
		pattern = p.ForTest
	}
	roots, err := c.query(ctx, listMode|packages.NeedCompiledGoFiles, p.ForTest != "", pattern)
	if err != nil {
		return nil, fmt.Errorf("cgo failed: %w", err)
	}
	for q := range packages.Postorder(roots) {
		switch {
		case q.ID != p.ID:
		case len(q.Errors) > 0:
			return nil, fmt.Errorf("cgo failed: %s", oneLine(q.Errors[0].Msg))
		case !slices.Equal(q.CompiledGoFiles, q.GoFiles):
			return q, nil
		}
	}
	return nil, errors.New("cgo failed; `go build` will say why")
}
