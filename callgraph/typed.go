package callgraph

import (
	"context"
	"go/token"
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck"
)

// typedGraph builds the graph of a level that needs types.
func (p *Project) typedGraph(ctx context.Context, level Level) (*Graph, error) {
	opts := p.loaded().Options()
	scope := typecheck.Scope{Project: p.loaded(), Tests: opts.Tests, Deps: opts.Deps}
	d := newDraft()
	var failures []typecheck.Failure
	var err error
	switch level {
	case LevelFile:
		failures, err = d.addEach(ctx, scope, []string{string(level), opts.Dir}, func(d *draft, pkg *typecheck.Package) {
			d.addFiles(pkg, opts.Dir)
		})
	case LevelType:
		failures, err = d.addEach(ctx, scope, []string{string(level)}, (*draft).addTypes)
	default:
		failures, err = d.addFuncs(ctx, scope)
	}
	if err != nil {
		return nil, err
	}
	g := d.finish(level)
	for _, f := range failures {
		g.Skipped = append(g.Skipped, skipOfFailure(f))
	}
	return g, nil
}

func skipOfFailure(f typecheck.Failure) Skip {
	skip := Skip{Position: positionOf(f.Position), Package: f.Package, Cause: f.Cause}
	if f.FromCycle {
		skip.Kind = SkipCycle
	}
	return skip
}

func positionOf(p token.Position) Position { return Position{p.Filename, p.Line, p.Column} }

// A draft gathers the parts of a graph by name. A part may be added twice, as
// a package is checked once with its tests and once without.
type draft struct {
	index map[string]int
	nodes []Node // one that only edges have named has no Package
	edges []Edge
}

func newDraft() *draft { return &draft{index: make(map[string]int)} }

// A cachedDraft is a draft in a form that package gob can encode.
type cachedDraft struct {
	Nodes []Node
	Edges []Edge
}

// addEach adds what fill makes of each package. That is cached under the
// question, which must say all else that it depends on.
func (d *draft) addEach(
	ctx context.Context, scope typecheck.Scope, question []string, fill func(*draft, *typecheck.Package),
) ([]typecheck.Failure, error) {
	parts, failures, err := typecheck.Inspect(ctx, scope, typecheck.Query[cachedDraft]{Question: question, Answer: drafting(fill)})
	d.merge(parts)
	return failures, err
}

// addProgram is like addEach, for the SSA form of each module or of the workspace.
func (d *draft) addProgram(
	ctx context.Context, scope typecheck.Scope, question []string, fill func(*draft, *typecheck.Program),
) ([]typecheck.Failure, error) {
	parts, failures, err := typecheck.Summarize(ctx, scope, question, drafting(fill))
	d.merge(parts)
	return failures, err
}

// drafting returns a function that fills a new draft from some code.
func drafting[Code any](fill func(*draft, Code)) func(Code) []cachedDraft {
	return func(code Code) []cachedDraft {
		d := newDraft()
		fill(d, code)
		return []cachedDraft{{d.nodes, d.edges}}
	}
}

func (d *draft) merge(parts []cachedDraft) {
	for _, part := range parts {
		moved := make([]int, len(part.Nodes))
		for i, n := range part.Nodes {
			moved[i] = d.lookup(n.Name)
			if n.Package != "" {
				d.nodes[moved[i]] = n
			}
		}
		for _, e := range part.Edges {
			e.From = moved[e.From]
			e.To = moved[e.To]
			d.edges = append(d.edges, e)
		}
	}
}

func (d *draft) lookup(name string) int {
	i, ok := d.index[name]
	if !ok {
		i = len(d.nodes)
		d.index[name] = i
		d.nodes = append(d.nodes, Node{Name: name})
	}
	return i
}

func (d *draft) addNode(name string, pkg *typecheck.Package) int {
	i := d.lookup(name)
	d.nodes[i] = packageNode(pkg.Source)
	d.nodes[i].Name = name
	return i
}

// addUse adds an edge for the mention of a name.
func (d *draft) addUse(from int, to, symbol string, at token.Position) {
	d.edges = append(d.edges, Edge{
		From: from, To: d.lookup(to),
		Sites:   []Site{{Position: positionOf(at), Kind: KindUse}},
		Symbols: []Symbol{{symbol, positionOf(at)}},
	})
}

// finish returns the graph, without the edges that lead out of it.
func (d *draft) finish(level Level) *Graph {
	g := New(level, d.nodes, d.edges).Filter(func(n Node) bool { return n.Package != "" }, nil)
	for i, e := range g.Edges {
		g.Edges[i].Sites = slices.CompactFunc(e.Sites, func(a, b Site) bool { return a.Position == b.Position })
	}
	return g
}
