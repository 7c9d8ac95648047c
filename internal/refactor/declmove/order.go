package declmove

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// disturbedPairs yields the pieces of start-up code of which the first runs
// before the second, and need not after the move.
func (d *Draft) disturbedPairs() iter.Seq2[*startup, *startup] {
	return func(yield func(first, second *startup) bool) {
		for _, first := range d.code.startups {
			for _, second := range d.code.startups {
				if first != second && d.mayChangeOrder(first.node, second.node) && d.code.runsBefore(first, second) && !yield(first, second) {
					return
				}
			}
		}
	}
}

func (d *Draft) mayChangeOrder(first, second *decls.Node) bool {
	early, late := d.home(first).Package, d.home(second).Package
	if early == late {
		return d.has[first] || d.has[second]
	}
	return !d.after.reaches(late, early)
}

// runsBefore reports whether one piece of start-up code runs before another now.
func (c *Code) runsBefore(first, second *startup) bool {
	a, b := first.node, second.node
	switch {
	case a.Package == b.Package:
		// An initialiser that reads a variable runs after that one's, wherever they go.
		isFree := !first.reads[b] && !second.reads[a]
		return isFree && cmp.Or(phase(a)-phase(b), comparePlaces(a, b)) < 0
	case !c.imports.reaches(b.Package, a.Package):
		return false
	case c.imports.reaches(a.Package, b.Package):
		// A cycle has no order. But a package that imports another, and reads a
		// foreign variable which that one fills, must mean it to be filled first.
		variable := sharedVariable(first, second)
		isFilled := variable != nil && first.writes[variable] && !second.writes[variable] && variable.Package != b.Package
		return isFilled && c.imports.has(b.Package, a.Package)
	}
	return true
}

// phase is 0 for an initialiser and 1 for an init function, which runs later.
func phase(node *decls.Node) int {
	if isInit(node) {
		return 1
	}
	return 0
}

func comparePlaces(a, b *decls.Node) int {
	x, y := a.Parts[0], b.Parts[0]
	return cmp.Or(strings.Compare(x.File.Path, y.File.Path), cmp.Compare(x.Syntax().Pos(), y.Syntax().Pos()))
}

// sharedVariable returns a variable that both use and one may change, or nil.
// It prefers one that only the first changes.
func sharedVariable(first, second *startup) *decls.Node {
	var shared []*decls.Node
	for variable := range first.reads {
		if second.reads[variable] && (first.writes[variable] || second.writes[variable]) {
			shared = append(shared, variable)
		}
	}
	slices.SortFunc(shared, comparePlaces)
	if i := slices.IndexFunc(shared, func(v *decls.Node) bool { return !second.writes[v] }); i >= 0 {
		return shared[i]
	}
	if len(shared) > 0 {
		return shared[0]
	}
	return nil
}

// sharedState names something that both use and one may change, or returns "".
func sharedState(first, second *startup) string {
	if variable := sharedVariable(first, second); variable != nil {
		return Label(variable)
	}
	for _, name := range first.observes {
		if slices.Contains(second.observes, name) && (slices.Contains(first.assigns, name) || slices.Contains(second.assigns, name)) {
			return name
		}
	}
	return ""
}

// unreadByStartups returns the packages whose variables may matter to the order
// of start-up code, and which have not been type-checked.
func (d *Draft) unreadByStartups() []*load.Package {
	var unread []*load.Package
	for first, second := range d.disturbedPairs() {
		if len(first.unread) > 0 && len(second.unread) > 0 {
			unread = append(unread, slices.Concat(first.unread, second.unread)...)
		}
	}
	unread = append(unread, d.lostForerunners()...)
	return slices.DeleteFunc(distinct.Of(unread), func(pkg *load.Package) bool { return slices.Contains(d.code.packages, pkg) })
}

// lostForerunners returns the packages that act at start-up, and that start-up
// code which uses other packages no longer has to wait for.
func (d *Draft) lostForerunners() []*load.Package {
	type move struct{ from, to *load.Package }
	var moves []move
	for _, s := range d.code.startups {
		if len(s.unread)+len(s.observes) > 0 {
			moves = distinct.Append(moves, move{s.node.Package, d.home(s.node).Package})
		}
	}
	var lost []*load.Package
	for _, m := range moves {
		for _, imported := range d.code.imports.direct[m.from] {
			if d.code.imports.reaches(imported, m.from) {
				continue // a cycle has no order to keep
			}
			lost = append(lost, slices.DeleteFunc(d.code.imports.closure(imported), func(pkg *load.Package) bool { return d.after.reaches(m.to, pkg) })...)
		}
	}
	return slices.DeleteFunc(distinct.Of(lost), func(pkg *load.Package) bool {
		return !pkg.Own || d.code.filesOf[pkg] != nil || !d.code.startsWithEffect(pkg)
	})
}

// hasPlaceInOrder reports whether it matters when a node starts.
func (d *Draft) hasPlaceInOrder(node *decls.Node) bool {
	own := d.code.startupOf[node]
	return d.code.hasEffect(node) || own != nil && slices.ContainsFunc(d.code.startups, func(other *startup) bool {
		return d.home(other.node) == d.home(node) && phase(other.node) == phase(node) && other != own && sharedState(own, other) != ""
	})
}

// keepOrder makes start-up code that shares a variable run in the same order.
func (w *writer) keepOrder() error {
	isNoted := false
	for first, second := range w.disturbedPairs() {
		early, late := w.home(first.node).Package, w.home(second.node).Package
		if early == late && w.compareInOnePackage(first.node, second.node) < 0 {
			continue
		}
		shared := sharedState(first, second)
		switch {
		case shared != "" && w.canLink(late, early):
			w.link(link{from: late, to: early, near: second.node, why: "must start first"})
		case shared != "":
			return refactor.Refuse("%s (%s) would no longer run before %s (%s), and both use %s", Label(first.node), w.placeOf(first.node),
				Label(second.node), w.placeOf(second.node), shared)
		case !isNoted && (w.has[first.node] || w.has[second.node]) && w.code.acts(first) && w.code.acts(second):
			isNoted = true
			w.plan.Note("at start-up, %s (%s) may now run after %s (%s); they share no variable of the project", Label(first.node), w.placeOf(first.node),
				Label(second.node), w.placeOf(second.node))
		}
	}
	return nil
}

func (w *writer) placeOf(node *decls.Node) string { return w.code.place(node.Parts[0].Syntax().Pos()) }

// compareInOnePackage orders start-up code that has one home.
func (w *writer) compareInOnePackage(a, b *decls.Node) int {
	x, y := w.outputOf(a.Parts[0]), w.outputOf(b.Parts[0])
	arrival := func(o *output, node *decls.Node) int {
		return slices.IndexFunc(o.arrivals, func(c *cut) bool { return slices.Contains(c.parts, node.Parts[0]) })
	}
	return cmp.Or(phase(a)-phase(b), strings.Compare(x.path, y.path), arrival(x, a)-arrival(y, b), comparePlaces(a, b))
}
