package untangle

import (
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// An edge is an import to remove.
type edge struct {
	from, to *load.Package
	inTests  bool
}

// has reports whether a file's imports count for the edge.
func (e edge) has(file *decls.File) bool {
	return file.Package == e.from && (file.Kind == load.Source || e.inTests && file.Kind == load.Test)
}

type direction int

const (
	intoNew direction = iota
	intoImporter
	intoShared // a package that both ends import
	between    // a package that the one end needs, and that needs the other
	up
	needless // nothing has to move
)

// A remedy is one way to remove an import.
type remedy struct {
	edge
	direction direction
	set       *declmove.Set // nil if the import is needless
	middle    *load.Package // the destination, if it lies between
	sequel    int           // the cost of the second step, if the remedy removes only some uses

	isDrafted bool
	cost      int                // until it is drafted, a lower bound
	candidate refactor.Candidate // zero if it has turned out to be impossible
}

// remediesFor returns the remedies for an edge that nothing pins. rest is what
// the tangle would be without the edge, or nil if that has cycles.
func (p *planner) remediesFor(e edge, rest stack) []*remedy {
	used, users, err := p.across(e)
	if err != nil {
		p.rulesOut(e, err)
		return nil
	}
	p.namesAcross[e] = len(used)
	if len(used) == 0 || e.from == e.to {
		return []*remedy{{edge: e, direction: needless, cost: fileCost}}
	}
	remedies := p.remediesDown(e, used)
	if e.inTests {
		return remedies
	}
	if set, err := p.gatherUp(e, users); err != nil {
		p.rulesOut(e, err)
	} else {
		remedies = append(remedies, p.newRemedy(e, up, set))
	}
	if rest != nil {
		remedies = slices.Concat(remedies, p.remediesBetween(e, used, rest), p.remediesInTwo(e, used, users))
	}
	return remedies
}

func (p *planner) remediesDown(e edge, used []*decls.Node) []*remedy {
	var remedies []*remedy
	for _, d := range []direction{intoNew, intoShared, intoImporter} {
		if set, err := p.gatherDown(e, d, used); err != nil {
			p.rulesOut(e, err)
		} else {
			remedies = append(remedies, p.newRemedy(e, d, set))
		}
	}
	return remedies
}

func (p *planner) gatherDown(e edge, d direction, used []*decls.Node) (*declmove.Set, error) {
	mustGo := func(n *decls.Node) bool { return !n.IsTest() && (d != intoImporter || n.Package != e.from) }
	return p.code.Gather(used, declmove.Pull{Needs: mustGo, Insiders: true})
}

func (p *planner) gatherUp(e edge, users []*decls.Node) (*declmove.Set, error) {
	mustGo := func(n *decls.Node) bool { return !n.IsTest() && n.Package != e.to }
	return p.code.Gather(users, declmove.Pull{Users: mustGo, Insiders: true})
}

func (p *planner) newRemedy(e edge, d direction, set *declmove.Set) *remedy {
	return &remedy{edge: e, direction: d, set: set, cost: set.Lines() + fileCost + p.surcharge(d)}
}

// across returns the nodes that are named across an edge, and those that name them.
func (p *planner) across(e edge) (used, users []*decls.Node, err error) {
	for _, file := range p.code.Files {
		if !e.has(file) {
			continue
		}
		for _, imported := range file.Imports() {
			if imported.Package == e.to && imported.Name == "_" && e.from != e.to {
				return nil, nil, refactor.Refuse("%s imports it for its effect", p.fileName(file))
			}
		}
		for _, part := range file.Parts {
			for _, ref := range part.Refs {
				switch s := ref.Symbol; {
				case s.Package != e.to || s.IsMember():
				case s.Node == nil:
					return nil, nil, refactor.Refuse("%s uses %s.%s, which is not declared", p.fileName(file), e.to.Name, s.Name)
				default:
					used = distinct.Append(used, s.Node)
					users = distinct.Append(users, part.Node)
				}
			}
		}
	}
	return used, users, nil
}

func (p *planner) fileName(file *decls.File) string {
	return refactor.Short(p.Project, file.Path)
}

// An obstacle rules out a remedy for an edge.
type obstacle struct {
	edge
	err error
}

func (p *planner) rulesOut(e edge, err error) { p.obstacles = append(p.obstacles, obstacle{e, err}) }

// whyNot starts with the imports that are needed least, which the reader would cut.
func (p *planner) whyNot() []string {
	slices.SortStableFunc(p.obstacles, func(a, b obstacle) int { return p.namesAcross[a.edge] - p.namesAcross[b.edge] })
	var reasons []string
	for _, o := range p.obstacles {
		if !slices.ContainsFunc(reasons, func(known string) bool { return strings.HasSuffix(known, o.err.Error()) }) {
			reasons = append(reasons, fmt.Sprintf("%s -> %s: %v", o.from.Name, o.to.Name, o.err))
		}
	}
	return reasons
}

// draft makes a candidate of a remedy, if it has a destination.
func (p *planner) draft(r *remedy) error {
	if r.direction == needless {
		return p.draftRemoval(r)
	}
	destinations, err := p.destinations(r)
	for _, dest := range destinations {
		var draft *declmove.Draft
		if draft, err = p.code.Draft(r.set, dest, p.Options); err != nil {
			continue
		}
		if r.sequel == 0 && draft.Imports(r.from, r.to) {
			return refactor.Refuse("the import would stay, for a file that is generated or does not use it")
		}
		draft.KeepApart(r.from, r.to)
		cost := draft.Cost()
		r.cost = r.weigh(cost) + r.sequel + p.surcharge(r.direction)
		r.candidate = refactor.Candidate{Summary: draft.Summary(), Lines: cost.Lines, Files: cost.Files, IsPartial: r.sequel > 0, Build: draft.Write}
		return nil
	}
	return err
}

// destinations returns where a remedy's set may go, in the order to try.
func (p *planner) destinations(r *remedy) ([]*load.Package, error) {
	switch r.direction {
	case intoImporter:
		return []*load.Package{r.from}, nil
	case up:
		return []*load.Package{r.to}, nil
	case between:
		return []*load.Package{r.middle}, nil
	case intoShared:
		return p.sharedPackages(r), nil
	}
	return p.newPackages(r)
}

// sharedPackages returns the packages that both ends import and that the set
// uses, the most used first.
func (p *planner) sharedPackages(r *remedy) []*load.Package {
	uses := map[*load.Package]int{}
	var shared []*load.Package
	for _, node := range r.set.Nodes() {
		for _, ref := range node.Refs() {
			pkg := ref.Symbol.Package
			uses[pkg]++
			isOutside := pkg.Own && pkg.Module == r.to.Module && !slices.Contains(p.packages, pkg)
			if uses[pkg] == 1 && isOutside && imports(r.from, pkg) && imports(r.to, pkg) {
				shared = append(shared, pkg)
			}
		}
	}
	slices.SortStableFunc(shared, func(a, b *load.Package) int { return uses[b] - uses[a] })
	return shared
}
