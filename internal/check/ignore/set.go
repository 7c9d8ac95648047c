package ignore

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
)

// A Set holds the comments of a project, and notes which of them silence a
// finding. Once they are read, it is safe for concurrent use.
type Set struct {
	InScope []*Placed // the comments of the packages in scope, in no order

	isRead map[string]bool // by file
	mu     sync.Mutex
	byLine map[callgraph.Position][]*Placed // by the line that they cover
}

// A Placed is a comment of a [Set].
type Placed struct {
	Comment
	File string
	Used map[string]bool // the ids and names of the rules that it has silenced
}

// Read adds the comments in those files of a project that are new to the set. Those
// in the bodies of files matter only to a full check, and only in scope. Elsewhere
// it opens just the files whose headers mention one.
func (s *Set) Read(ctx context.Context, project *load.Project, fast bool) {
	if s.isRead == nil {
		s.isRead = map[string]bool{}
		s.byLine = map[callgraph.Position][]*Placed{}
	}
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, pkg := range project.Packages() {
		withBodies := pkg.InScope && !fast
		for _, f := range pkg.Files {
			if !f.MentionsUnknot && (!withBodies || f.Problem != nil) || s.isRead[f.Path] || ctx.Err() != nil {
				continue
			}
			s.isRead[f.Path] = true
			workers.Go(func() error {
				src, _ := project.Files().ReadFile(f.Path) // the snapshot notes a lost file
				comments := slices.DeleteFunc(Scan(src), func(c Comment) bool { return !withBodies && !c.InHeader })
				s.add(pkg, f.Path, comments)
				return nil
			})
		}
	}
	_ = workers.Wait() // they return no error
}

func (s *Set) add(pkg *load.Package, file string, comments []Comment) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range comments {
		placed := &Placed{c, file, map[string]bool{}}
		line := callgraph.Position{File: file, Line: c.Target}
		s.byLine[line] = append(s.byLine[line], placed)
		if pkg.InScope && pkg.Own {
			s.InScope = append(s.InScope, placed)
		}
	}
}

// Covers reports whether a comment would silence a rule at a place.
func (s *Set) Covers(id string, at callgraph.Position) bool {
	return slices.ContainsFunc(s.byLine[callgraph.Position{File: at.File, Line: at.Line}], func(c *Placed) bool { return c.Covers(id, "") })
}

// Silences reports whether a comment covers a finding of the rule with the
// given id and name, and if so notes its use.
func (s *Set) Silences(id, name string, at callgraph.Position) (silenced bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, c := range s.byLine[callgraph.Position{File: at.File, Line: at.Line}] {
		if c.Covers(id, name) {
			c.Used[id] = true
			c.Used[name] = true
			silenced = true
		}
	}
	return silenced
}
