package callgraph

import (
	"context"
	"go/token"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/scc"
)

// declGraph builds the graph at [LevelDecl], from the files of every build.
func (p *Project) declGraph(ctx context.Context) (*Graph, error) {
	loaded := p.loaded()
	opts := loaded.Options()
	imports := p.hostImports()
	packages := slices.DeleteFunc(slices.Clone(loaded.Packages()), func(pkg *load.Package) bool {
		_, isShown := imports.Lookup(pkg.ID)
		return pkg.Excluded || !pkg.InScope && !isShown
	})
	opts.Progress("type-checking")
	checker := lenient.NewChecker(ctx, loaded)
	declared, err := decls.Load(checker, loaded, packages, opts.Tests)
	if err != nil {
		return nil, err
	}
	var nodes []Node
	index := map[*decls.Node]int{}
	for _, declaration := range declared.Nodes {
		if declaration.Package.InScope || !declaration.IsTest() {
			index[declaration] = len(nodes)
			nodes = append(nodes, declNode(declaration))
		}
	}
	var edges []Edge
	for declaration, from := range index {
		for _, ref := range declaration.Refs() {
			if to, ok := index[ref.Symbol.Node]; ok && to != from {
				symbol := symbolAt(checker, ref)
				edges = append(edges, Edge{From: from, To: to, Sites: []Site{{Position: symbol.Position, Kind: KindUse}}, Symbols: []Symbol{symbol}})
			}
		}
	}
	g := New(LevelDecl, nodes, edges)
	for _, problem := range loaded.Problems() {
		g.Skipped = append(g.Skipped, skipOf(problem))
	}
	g.Skipped = append(g.Skipped, doubts(declared, loaded)...)
	return g, nil
}

func declNode(declaration *decls.Node) Node {
	node := packageNode(declaration.Package)
	if declaration.External {
		node.Name += "_test"
	}
	node.Name += "." + declaration.Name
	return node
}

func symbolAt(checker *lenient.Checker, ref decls.Ref) Symbol {
	return Symbol{Name: ref.Symbol.String(), Position: positionOf(checker.Position(ref.Pos))}
}

// doubts returns the first error of each file in which one may hide a use.
func doubts(declared *decls.Graph, loaded *load.Project) []Skip {
	var skips []Skip
	for _, file := range declared.Files {
		// Without the types of C, or those of its own platform, sound code has errors too.
		errors := file.SyntaxErrors
		if file.Header.Cgo == nil && loaded.Host().Holds(file.Header.Constraint) {
			errors = file.Errors
		}
		if len(errors) > 0 {
			skips = append(skips, Skip{Position: positionOf(errors[0].Position), Cause: errors[0].Message})
		}
	}
	return skips
}

// WithMembers returns a copy of a package graph in which each import on an
// import cycle is weighed with types: its symbols include the fields and
// methods that the importer uses, such as "Order.Total". A graph that has no
// import cycle, or is of another level, is returned as it is, at no cost.
func (g *Graph) WithMembers(ctx context.Context) (*Graph, error) {
	if g.project == nil || g.Level != LevelPackage {
		return g, nil
	}
	loaded := g.project.loaded()
	edges, packages := g.ownImportCycles()
	if len(edges) == 0 {
		return g, nil
	}
	checker := lenient.NewChecker(ctx, loaded)
	declared, err := decls.Load(checker, loaded, packages, false)
	if err != nil {
		return nil, err
	}
	weighed := *g
	weighed.Edges = slices.Clone(g.Edges)
	weighed.Weigh(edges)
	for _, i := range edges {
		e := &weighed.Edges[i]
		members, isComplete := g.membersUsed(*e, declared, checker)
		e.Symbols = distinctSymbols(slices.Concat(e.Symbols, members))
		e.CountsMembers = isComplete
	}
	return &weighed, nil
}

// ownImportCycles returns the edges on the cycles that the project's source
// files make, and the packages that they join.
func (g *Graph) ownImportCycles() (edges []int, packages []*load.Package) {
	var arcs []scc.Arc
	for i, e := range g.Edges {
		isSource := slices.ContainsFunc(e.Sites, func(s Site) bool { return s.Kind == KindImport })
		if isSource && g.Nodes[e.From].Origin == OriginProject && e.From != e.To {
			arcs = append(arcs, scc.Arc{From: int32(e.From), To: int32(e.To)})
			edges = append(edges, i)
		}
	}
	strong := scc.New(len(g.Nodes), arcs).Strong(scc.Tarjan)
	edges = slices.DeleteFunc(edges, func(i int) bool { return strong.Of[g.Edges[i].From] != strong.Of[g.Edges[i].To] })
	for _, i := range edges {
		packages = append(packages, g.project.loaded().Package(g.Nodes[g.Edges[i].From].Name))
	}
	return edges, slices.Compact(packages)
}

// membersUsed returns the fields and methods of an imported package that the
// importer uses. They are not complete if an error may hide one.
func (g *Graph) membersUsed(e Edge, declared *decls.Graph, checker *lenient.Checker) (members []Symbol, isComplete bool) {
	isComplete = true
	for _, file := range declared.Files {
		isSite := slices.ContainsFunc(e.Sites, func(s Site) bool { return s.File == file.Path })
		if file.Package.ID != g.Nodes[e.From].Name || !isSite && !g.project.loaded().Host().Holds(file.Header.Constraint) {
			continue
		}
		for _, part := range file.Parts {
			if isSite && len(part.Unresolved) > 0 {
				isComplete = false
			}
			for _, ref := range part.Refs {
				if s := ref.Symbol; s.IsMember() && token.IsExported(s.Name) && s.Package.ID == g.Nodes[e.To].Name {
					members = append(members, symbolAt(checker, ref))
				}
			}
		}
	}
	return members, isComplete
}
