// Package folders ends a cycle among sibling folders by moving whole packages.
//
// The packages themselves form no cycle, so the fault lies only in where they
// are kept. Suppose the folders are stacked in some order. Two packages then
// conflict if one depends on the other, directly or not, and lies in a lower
// folder. One of the two has to move, and once no conflict is left, each moved
// package fits in somewhere between what it needs and what needs it:
//
//	higher: store    store imports util/text, which is lower: no conflict
//	lower:  util     util/teststore imports store: a conflict, so one moves
//
// For one order the cheapest set to move is found exactly (cover.go). The
// order is found by trying all of a few folders, and by local search among
// many (order.go). place.go then chooses the new folders.
//
// A block is what must move as one: a package, or those that an internal
// folder ties together. If a generated file imports a package that moves, a
// package that forwards stays in its place. That is a block which cannot move.
package folders

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/pkgmove"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/scc"
)

// A Tangle is a set of sibling folders that all depend on each other.
type Tangle struct {
	Folders []callgraph.Node
	Imports []Import // between two of the folders

	project *load.Project
	scope   Scope
}

// An Import says that one package imports another.
type Import struct{ From, To *load.Package }

// A Scope says which packages and imports count. Those of every build do.
type Scope struct {
	Has   func(*load.Package) bool
	Tests bool
}

// Tangles returns a project's tangles, the outermost first.
func Tangles(project *load.Project, scope Scope) []*Tangle {
	g := rules.Graphs(project).Imports().Filter(
		func(n callgraph.Node) bool {
			return n.Origin == callgraph.OriginProject && scope.Has(project.Package(n.Name))
		},
		func(_ callgraph.Edge, s callgraph.Site) bool { return scope.Tests || !s.Kind.IsTest() },
	).Lift(callgraph.LevelDir)
	strong := g.Compact().Strong(scc.Tarjan)
	tangles := make([]*Tangle, strong.Count)
	for i, n := range g.Nodes {
		c := strong.Of[i]
		if tangles[c] == nil {
			tangles[c] = &Tangle{project: project, scope: scope}
		}
		tangles[c].Folders = append(tangles[c].Folders, n)
	}
	seen := map[Import]bool{}
	for _, e := range g.Edges {
		for _, site := range e.Sites {
			i := Import{project.Package(site.Importer), project.Package(site.Imported)}
			if c := strong.Of[e.From]; c == strong.Of[e.To] && !seen[i] {
				seen[i] = true
				tangles[c].Imports = append(tangles[c].Imports, i)
			}
		}
	}
	tangles = slices.DeleteFunc(tangles, func(t *Tangle) bool { return len(t.Folders) < 2 })
	slices.SortFunc(tangles, func(a, b *Tangle) int {
		return cmp.Or(len(a.parent())-len(b.parent()), strings.Compare(a.Folders[0].Name, b.Folders[0].Name))
	})
	return tangles
}

func (t *Tangle) parent() string { return filepath.Dir(t.Folders[0].Dir) }

// folderOf returns the index of the folder that holds a package, or -1.
func (t *Tangle) folderOf(pkg *load.Package) int {
	return slices.IndexFunc(t.Folders, func(n callgraph.Node) bool { return load.Within(n.Dir, pkg.Dir) })
}

// A block is a set of packages in one folder that can only move together.
type block struct {
	packages []*load.Package
	folder   int
	cost     int64
	needs    map[*block]bool // directly or not

	pin          string // why it cannot move, if it cannot
	unpinnedCost int64
}

// What a move costs. One package outweighs any number of edited files, and the
// lines that move only break a tie.
const (
	costOfLine      = 1
	costOfFile      = 1 << 20
	costOfHelper    = 1 << 34 // a package that is there for tests, and so in no program's way
	costOfPackage   = 1 << 36
	costOfForwarder = 1 << 38 // that stays until a file is generated anew
	costOfHead      = 1 << 44 // a package that a folder of the tangle is named for, with others below it
	costOfPinned    = 1 << 50
)

// A planner holds what is known of the packages in a tangle.
type planner struct {
	*Tangle
	blocks    []*block
	importers map[*load.Package][]importer
}

type importer struct {
	pkg  *load.Package
	file load.File
}

func (t *Tangle) newPlanner(mayForward bool) *planner {
	p := &planner{Tangle: t, importers: map[*load.Package][]importer{}}
	blockOf := map[*load.Package]*block{}
	for _, pkg := range t.project.Packages() {
		for _, f := range pkg.Files {
			for _, spec := range f.Imports {
				p.importers[spec.Package] = append(p.importers[spec.Package], importer{pkg, f})
			}
		}
		if folder := t.folderOf(pkg); folder >= 0 && pkg.Own && t.scope.Has(pkg) {
			blockOf[pkg] = &block{packages: []*load.Package{pkg}, folder: folder, needs: map[*block]bool{}}
			p.blocks = append(p.blocks, blockOf[pkg])
		}
	}
	p.tieInternal(blockOf)
	for _, b := range p.blocks {
		for _, pkg := range b.packages {
			b.cost += p.costOf(pkg)
			if pkg.Module == nil || pkg.Dir == pkg.Module.Dir {
				b.pin = refactor.Short(t.project, pkg.Dir) + " cannot move, since it is the top of a module"
			}
			p.addUsers(b, pkg, blockOf, mayForward)
		}
	}
	for _, b := range p.blocks {
		if b.pin != "" {
			b.unpinnedCost = b.cost
			b.cost = costOfPinned
		}
	}
	for _, via := range p.blocks {
		for _, b := range p.blocks {
			if b.needs[via] {
				maps.Copy(b.needs, via.needs)
			}
		}
	}
	return p
}

// tieInternal makes one block of an internal package and its importers, unless
// the whole tangle may import it.
func (p *planner) tieInternal(blockOf map[*load.Package]*block) {
	for _, pkg := range p.project.Packages() {
		if blockOf[pkg] == nil || !p.isInternalToFolder(pkg) {
			continue
		}
		for _, user := range p.importers[pkg] {
			from, to := blockOf[user.pkg], blockOf[pkg]
			if from == nil || from == to {
				continue
			}
			for _, member := range from.packages {
				blockOf[member] = to
			}
			to.packages = append(to.packages, from.packages...)
			from.packages = nil
		}
	}
	p.blocks = slices.DeleteFunc(p.blocks, func(b *block) bool { return len(b.packages) == 0 })
}

func (p *planner) isInternalToFolder(pkg *load.Package) bool {
	return slices.Contains(strings.Split(load.Relative(p.parent(), pkg.Dir), "/")[1:], "internal")
}

// addUsers makes the importers of a package need its block.
func (p *planner) addUsers(b *block, pkg *load.Package, blockOf map[*load.Package]*block, mayForward bool) {
	var forwarder *block
	for _, user := range p.importers[pkg] {
		needed := b
		if user.file.Generated {
			pin := "the path " + refactor.Short(p.project, pkg.Dir) + " must stay, since the generated " + refactor.Short(p.project, user.file.Path) + " imports it"
			switch {
			case !mayForward:
				b.pin = cmp.Or(b.pin, pin)
			case forwarder == nil:
				forwarder = &block{folder: b.folder, cost: p.costOf(pkg), needs: map[*block]bool{b: true}, pin: pin}
				p.blocks = append(p.blocks, forwarder)
				b.cost += costOfForwarder
			}
			needed = cmp.Or(forwarder, b)
		}
		if from := blockOf[user.pkg]; from != nil && (p.scope.Tests || user.file.Kind == load.Source) {
			from.needs[needed] = true
		}
	}
}

var helperName = lazy.Regexp(`(^|/)(test|mock|fake|stub|fuzz)|(tests?|testing|testutils?|mocks?)($|/)`)

func (p *planner) costOf(pkg *load.Package) int64 {
	// A package heads those below it. To take it out from over them is no smaller a change than to move them all.
	var headed int64
	for _, other := range p.project.Packages() {
		if other.Own && load.Within(pkg.Dir, other.Dir) {
			headed++
		}
	}
	cost := costOfPackage * headed
	switch {
	case headed > 1 && filepath.Dir(pkg.Dir) == p.parent():
		cost = costOfHead
	case helperName().MatchString(load.Relative(p.parent(), pkg.Dir)):
		cost = costOfHelper * headed
	}
	return cost + costOfFile*int64(len(p.importers[pkg])) + costOfLine*int64(pkgmove.Lines(p.project, pkg))
}

// Ways holds the ways to end a tangle.
type Ways struct {
	Moves  []refactor.Candidate // of packages, the fewest first
	Cuts   [][]Import           // sets of imports without which it would end, the smallest first
	WhyNot []string             // why there are no other Moves
}

// Ways weighs the ways to end the tangle.
func (t *Tangle) Ways(opts refactor.Options) Ways {
	var ways Ways
	isListed := map[string]bool{}
	forwarding := t.newPlanner(true)
	forwarding.addWays(&ways, isListed, opts)
	// A variable cannot be forwarded, which only the proof will tell.
	if slices.ContainsFunc(forwarding.blocks, func(b *block) bool { return len(b.packages) == 0 }) {
		t.newPlanner(false).addWays(&ways, isListed, opts)
	}
	slices.SortStableFunc(ways.Cuts, func(a, b []Import) int { return len(a) - len(b) })
	if len(ways.Moves)+len(ways.WhyNot) == 0 {
		ways.WhyNot = []string{"no folder can take the packages that would have to move"}
	}
	return ways
}

func (p *planner) addWays(ways *Ways, isListed map[string]bool, opts refactor.Options) {
	for _, o := range p.bestOrders() {
		cut := slices.DeleteFunc(slices.Clone(p.Imports), func(i Import) bool { return o.height[p.folderOf(i.From)] > o.height[p.folderOf(i.To)] })
		if !slices.ContainsFunc(ways.Cuts, func(other []Import) bool { return slices.Equal(cut, other) }) {
			ways.Cuts = append(ways.Cuts, cut)
		}
		if o.cost >= costOfPinned {
			ways.WhyNot = append(ways.WhyNot, o.pins...)
			continue
		}
		for _, style := range styles {
			requests, ok := p.place(o, style, opts.Name)
			if key := fmt.Sprint(requests); ok && !isListed[key] {
				isListed[key] = true
				ways.Moves = append(ways.Moves, p.candidate(o, requests, opts))
			}
		}
	}
}

func (p *planner) candidate(o *order, requests []pkgmove.Request, opts refactor.Options) refactor.Candidate {
	var moves []string
	for _, r := range requests {
		moves = append(moves, refactor.Short(p.project, r.From)+" to "+refactor.Short(p.project, r.To))
	}
	opts.Name = "" // it is in the new folder's name
	c := refactor.Candidate{Summary: "move " + refactor.SomeOf(moves)}
	c.Build = func(ctx context.Context) (*refactor.Plan, error) {
		plan, err := pkgmove.Move(ctx, p.project, requests, opts)
		if err == nil {
			plan.Notes = slices.Concat(o.pins, plan.Notes)
		}
		return plan, err
	}
	for _, b := range o.moved {
		for _, pkg := range b.packages {
			c.Lines += pkgmove.Lines(p.project, pkg)
			c.Files += len(p.importers[pkg])
		}
	}
	return c
}
