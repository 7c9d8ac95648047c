package lenient

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

// A Request says what to check.
type Request struct {
	Packages []*load.Package
	Build    builds.Build
	Tests    bool

	// Only, if not nil, picks the files to check, even if the build does not hold
	// them. Of the packages' other files, only the declarations are read.
	Only map[string]bool

	// HostDependencies takes what is not the project's from the host's build.
	// That saves reading it again, and is enough to resolve the project's own
	// names, but the errors then mean little.
	HostDependencies bool
}

// A Result is what a check has found.
type Result struct {
	Files       []*File  // of the chosen packages, sorted by path
	Unavailable []string // the paths of the dependencies that are missing or faulty, sorted
}

// A File is a checked file.
//
// A package may be checked several times, as an outline and with its tests. So
// tell the project's objects apart by their positions, not by their addresses.
type File struct {
	*Source
	Package *load.Package
	Kind    load.FileKind
	Types   *types.Package
	Info    *types.Info // without Selections and InitOrder
	Errors  []Error
}

// A Source is a parsed file. It is shared between checks, and must not be changed.
type Source struct {
	Path   string
	Text   []byte
	Syntax *ast.File // with comments; incomplete if SyntaxErrors has any

	SyntaxErrors []Error

	onlyInBodies func() map[string]bool // the qualifiers that its outline does without
}

// Offset returns the index in Text of a position in the file.
func (s *Source) Offset(pos token.Pos) int { return int(pos - s.Syntax.FileStart) }

// An Error is what the compiler would complain of.
type Error struct {
	Position token.Position // //line directives do not move it
	Message  string
}

// A Checker checks a project and edited versions of it. It repeats no work
// whose inputs are the same, and is safe for concurrent use.
type Checker struct {
	ctx      context.Context
	unedited *load.Project
	fset     *token.FileSet
	onDisk   sync.Map // path -> func() *Source

	mu       sync.Mutex
	sources  map[string][]*Source           // by path: each version that was read
	outlines map[string]*typecheck.Outlines // by build, and the first of each port by that
	clusters map[string]func() *cluster
}

// NewChecker returns a checker whose dependencies are those of the project.
func NewChecker(ctx context.Context, project *load.Project) *Checker {
	fset := token.NewFileSet()
	// Dependencies have file sets of their own. Keep clear of their positions.
	fset.AddFile("", -1, 1<<30)
	return &Checker{
		ctx:      ctx,
		unedited: project,
		fset:     fset,
		sources:  map[string][]*Source{},
		outlines: map[string]*typecheck.Outlines{},
		clusters: map[string]func() *cluster{},
	}
}

// FileSet returns the file set of all the syntax that the checker gives out.
func (c *Checker) FileSet() *token.FileSet { return c.fset }

// Position returns the place of pos, which //line directives do not move.
func (c *Checker) Position(pos token.Pos) token.Position { return c.fset.PositionFor(pos, false) }

// PathOf returns the file that holds pos. It is empty for a dependency's.
func (c *Checker) PathOf(pos token.Pos) string {
	if file := c.fset.File(pos); file != nil {
		return file.Name()
	}
	return ""
}

// Check checks packages of a project, which is the checker's own or an edited
// version of it. It fails only if the checker's context is done.
func (c *Checker) Check(project *load.Project, request Request) (*Result, error) {
	r := newRun(c, project, request)
	targets := r.targets()
	inParallel(targets, (*target).findClusters)
	r.listDependencies(targets)
	inParallel(targets, (*target).check)
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	result := &Result{}
	for _, t := range targets {
		result.Files = append(result.Files, t.files...)
		result.Unavailable = append(result.Unavailable, t.unavailable...)
	}
	slices.SortFunc(result.Files, func(a, b *File) int { return strings.Compare(a.Path, b.Path) })
	slices.Sort(result.Unavailable)
	result.Unavailable = slices.Compact(result.Unavailable)
	return result, nil
}

// FilesOf returns the files that a package gets of a dependency, in the host's build.
func (c *Checker) FilesOf(project *load.Project, user, dependency *load.Package) []string {
	return c.dependencies(project.Host(), newRun(c, project, Request{}).workDir(user)).Files(dependency.Path)
}

func inParallel(targets []*target, work func(*target)) {
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, t := range targets {
		workers.Go(func() error {
			work(t)
			return nil
		})
	}
	_ = workers.Wait() // they return no error
}

// Parse returns the syntax of a file. A file that cannot be read is empty, and
// has the cause as its error.
func (c *Checker) Parse(files *source.Snapshot, path string) *Source {
	if _, isEdited := files.Edits()[path]; isEdited {
		return c.parse(files, path)
	}
	// All versions of a project stand on one snapshot of the disk.
	get, isKnown := c.onDisk.Load(path)
	if !isKnown {
		get, _ = c.onDisk.LoadOrStore(path, sync.OnceValue(func() *Source { return c.parse(files, path) }))
	}
	return get.(func() *Source)()
}

func (c *Checker) parse(files *source.Snapshot, path string) *Source {
	text, readErr := files.ReadFile(path)
	if known := c.remember(path, text, nil); known != nil {
		return known
	}
	syntax, parseErr := parser.ParseFile(c.fset, path, nonNil(text), parser.ParseComments|parser.SkipObjectResolution)
	s := &Source{Path: path, Text: text, Syntax: syntax}
	s.onlyInBodies = sync.OnceValue(func() map[string]bool { return qualifiersOnlyInBodies(syntax) })
	err := cmp.Or(readErr, parseErr)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		for _, e := range list {
			s.SyntaxErrors = append(s.SyntaxErrors, Error{c.Position(syntax.FileStart + token.Pos(e.Pos.Offset)), e.Msg})
		}
	} else if err != nil {
		s.SyntaxErrors = []Error{{token.Position{Filename: path}, err.Error()}}
	}
	return c.remember(path, text, s)
}

// nonNil keeps the parser from reading the disk.
func nonNil(text []byte) []byte {
	if text == nil {
		return []byte{}
	}
	return text
}

// remember returns the version of a file that has the given text. If there is
// none yet, parsed becomes it.
func (c *Checker) remember(path string, text []byte, parsed *Source) *Source {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, known := range c.sources[path] {
		if bytes.Equal(known.Text, text) {
			return known
		}
	}
	if parsed != nil {
		c.sources[path] = append(c.sources[path], parsed)
	}
	return parsed
}

// dependencies returns what the go command finds from dir in a build.
func (c *Checker) dependencies(build builds.Build, dir string) *typecheck.Outlines {
	c.mu.Lock()
	defer c.mu.Unlock()
	port := fmt.Sprintln(build.OS, build.Arch, dir)
	key := port + fmt.Sprint(slices.Sorted(slices.Values(build.Tags)))
	switch {
	case c.outlines[key] != nil:
	case c.outlines[port] != nil:
		c.outlines[key] = c.outlines[port].WithTags(build)
	default:
		c.outlines[port] = typecheck.NewOutlines(c.ctx, c.unedited, build, dir)
		c.outlines[key] = c.outlines[port]
	}
	return c.outlines[key]
}
