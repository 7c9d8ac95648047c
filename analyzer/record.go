package analyzer

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// A BaselineChange says what [WriteBaseline] did.
type BaselineChange struct {
	File    string           // absolute
	Entries int              // how many the file now has; each edge of a cycle is one
	Added   int              // how many of them are new or have grown
	Fixed   []string         // those that were dropped or have shrunk, one line each
	Skipped []callgraph.Skip // what was not analysed
}

// WriteBaseline records the findings of a check, so that later checks report
// only new ones. With prune it adds nothing, and only drops what is fixed.
// Either way it keeps the entries that this check could not have found.
func WriteBaseline(ctx context.Context, opts Options, prune bool) (*BaselineChange, error) {
	r, err := newRun(ctx, opts)
	if err != nil {
		return nil, err
	}
	if err := r.readBaseline(prune); err != nil {
		return nil, err
	}
	r.everyChain = func(_, _ string) bool { return true }
	findings, err := r.applyRules(ctx)
	if err != nil {
		return nil, err
	}
	s := r.newSieve()
	found := r.record(s, s.sift(findings).standing, true)
	change := &BaselineChange{File: r.baselineFile(), Skipped: r.allSkipped()}
	var next *baseline.Baseline
	if next, change.Fixed = r.baseline.Prune(found, r); !prune {
		next, change.Added = r.baseline.Update(found, r)
	}
	change.Entries = next.Len()
	text := next.Format()
	if len(text) > baseline.MaxBytes {
		return nil, fmt.Errorf("the baseline would be larger than the limit of %d MiB; narrow the rules, or add exceptions to them", baseline.MaxBytes>>20)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return change, atomicfile.Write(change.File, text)
}

func (r *run) baselineFile() string {
	switch file := r.opts.Baseline; {
	case file == "":
		return filepath.Join(r.config.Dir, baseline.FileName)
	case filepath.IsAbs(file):
		return file
	default:
		return filepath.Join(r.project.Options().Dir, file)
	}
}

func (r *run) readBaseline(mustExist bool) error {
	b, err := baseline.Read(r.project.Files(), r.baselineFile())
	switch {
	case err == nil:
		r.baseline = b
	case !errors.Is(err, fs.ErrNotExist):
		return err
	case mustExist:
		return fmt.Errorf("the baseline %s does not exist; `unknot baseline` writes one", load.Relative(r.project.Options().Dir, r.baselineFile()))
	}
	return nil
}

// record returns the findings as a baseline. Without details it leaves out what
// takes time and is needed only in the file.
func (r *run) record(s *sieve, findings []Finding, details bool) *baseline.Baseline {
	b := &baseline.Baseline{}
	for e, p := range s.tally(findings) {
		amount := baseline.Amount{Count: len(p)}
		if details {
			amount.Uses = p.uses(s.files)
		}
		b.Add(e, amount)
	}
	b.JoinChains()
	for _, f := range findings {
		c, steps := s.cycleOf(f)
		if details && len(steps) > 0 {
			c.Below = r.below(f)
			if r.isTyped(c) && slices.ContainsFunc(steps, r.isConditional) {
				c.Build = r.hostName()
			}
		}
		b.AddCycle(c)
	}
	return b
}

// isConditional reports whether a step is in a file that some builds lack.
func (r *run) isConditional(step Step) bool {
	f, _ := r.file(step.File)
	return f.Constraint != nil
}

func (r *run) hostName() string {
	host := r.project.Host()
	return strings.Join(append([]string{host.OS + "/" + host.Arch}, slices.Sorted(slices.Values(r.opts.Tags))...), " ")
}

// maxBelow keeps a cycle's entry short. Past it, the nearest nodes are listed.
const maxBelow = 32

// below returns the project's nodes that a cycle depends on; see [baseline.Cycle].
func (r *run) below(f Finding) []string {
	g, withTests := r.cycleGraphs[f.Config], true
	if g == nil {
		g, withTests = r.imports, false
	}
	var queue []int
	seen := map[int]bool{}
	for _, name := range f.Nodes {
		if node, ok := g.Lookup(name); ok && f.Cycle != nil {
			queue, seen[node] = append(queue, node), true
		}
	}
	var names []string
	for ; len(queue) > 0; queue = queue[1:] {
		first, _ := g.Edge(queue[0], 0)
		for _, e := range g.Edges[first:] {
			if e.From != queue[0] || len(names) == maxBelow {
				break
			}
			if !seen[e.To] && isProject(g.Nodes[e.To]) && (withTests || !e.Sites[0].Kind.IsTest()) {
				queue, seen[e.To], names = append(queue, e.To), true, append(names, g.Nodes[e.To].Name)
			}
		}
	}
	return names
}

// testTangles returns the imports among the packages that are on a cycle when
// every package's tests are counted.
func (r *run) testTangles() *callgraph.Graph {
	strong := r.imports.Compact().Strong(scc.Default)
	tied := map[string]bool{}
	for _, e := range r.imports.Edges {
		if strong.Of[e.From] == strong.Of[e.To] {
			tied[r.imports.Nodes[e.From].Name] = true
		}
	}
	return r.imports.Filter(func(n callgraph.Node) bool { return tied[n.Name] }, nil)
}

// testCycleEdges returns the edges of all the cycles that a package's tests
// close. Its finding shows only one, and which one can change.
func testCycleEdges(tangles *callgraph.Graph, tested string) []Step {
	g := tangles.Filter(nil, func(_ callgraph.Edge, s callgraph.Site) bool {
		return s.Kind == callgraph.KindImport || s.Kind == callgraph.KindTestImport && s.Importer == tested
	})
	node, _ := g.Lookup(tested)
	strong := g.Compact().Strong(scc.Default)
	var steps []Step
	for i, e := range g.Edges {
		if strong.Of[e.From] == strong.Of[node] && strong.Of[e.To] == strong.Of[node] {
			steps = append(steps, stepOf(g, i))
		}
	}
	return steps
}

// SawEntry implements [baseline.View].
func (r *run) SawEntry(e baseline.Entry) bool {
	if len(r.importSkipped) > 0 || e.Rule == ignoreRule && !r.sawTypes(ignoreRule) {
		return false
	}
	pkg := r.project.Package(e.From)
	return r.isWhole || pkg != nil && pkg.InScope && e.Rule != ignoreRule
}

// SawCycle implements [baseline.View].
func (r *run) SawCycle(c baseline.Cycle) bool {
	if !r.isWhole || len(r.importSkipped) > 0 {
		return false
	}
	return !r.isTyped(c) || r.sawTypes(c.Rule) && (c.Build == "" || c.Build == r.hostName())
}

// isTyped reports whether it takes types to find a cycle.
func (r *run) isTyped(c baseline.Cycle) bool {
	if c.Level != "" {
		return callgraph.Level(c.Level).NeedsTypes()
	}
	return r.needsTypes(c.Rule)
}
