package builds

import (
	"go/build/constraint"
	"maps"
	"slices"
)

// Cover returns few real builds which together hold each of the constraints,
// and the indexes of the constraints that no real build holds. The host's build
// comes first, if it holds any. Builds for other ports have cgo only where a
// constraint asks for it, as with the go command.
//
// To get one build that holds two files together, pass the [And] of theirs.
func Cover(host Build, constraints []constraint.Expr) (cover []Build, unheld []int) {
	distinct := map[string]constraint.Expr{}
	for _, x := range constraints {
		if !host.Holds(x) {
			distinct[x.String()] = x
		}
	}
	if slices.ContainsFunc(constraints, host.Holds) {
		cover = append(cover, host)
	}
	var left []constraint.Expr
	for _, text := range slices.Sorted(maps.Keys(distinct)) {
		left = append(left, distinct[text])
	}
	for len(left) > 0 {
		best, ok := holdingMost(host, left)
		if !ok {
			break
		}
		cover = append(cover, best)
		left = slices.DeleteFunc(left, best.Holds)
	}
	for i, x := range constraints {
		if !slices.ContainsFunc(cover, func(b Build) bool { return b.Holds(x) }) {
			unheld = append(unheld, i)
		}
	}
	return cover, unheld
}

// holdingMost returns a real build that holds many of the constraints, unless
// none holds any.
func holdingMost(host Build, constraints []constraint.Expr) (best Build, ok bool) {
	most := 0
	for _, b := range host.platformsFor(constraints) {
		if b.OS != host.OS || b.Arch != host.Arch {
			b = b.with("cgo", false)
		}
		chosen := map[string]bool{}
		held := 0
		for _, x := range constraints {
			if b.satisfy(x, chosen) {
				held++
			}
		}
		if held > most {
			most = held
			best = b.withAll(chosen)
		}
	}
	return best, most > 0
}

// satisfy adds to the chosen tags those that make x hold on the platform of b,
// trying first the values that b has. If none do, it adds nothing.
func (b Build) satisfy(x constraint.Expr, chosen map[string]bool) bool {
	steps := maxChoices
	var try func(x constraint.Expr) bool
	try = func(x constraint.Expr) bool {
		rest, possible := assume(x, func(tag string) (on, known bool) {
			if on, known = chosen[tag]; known {
				return on, true
			}
			return b.fixed(tag)
		})
		steps--
		if rest == nil || steps < 0 {
			return possible && rest == nil
		}
		var tag string
		eachTag(rest, true, func(t string, _ bool) { tag = t })
		has := slices.Contains(b.Tags, tag)
		for _, on := range []bool{has, !has} {
			chosen[tag] = on
			if try(rest) {
				return true
			}
		}
		delete(chosen, tag)
		return false
	}
	return try(x)
}

// maxChoices bounds the search for tags that hold one constraint, which is
// exact for up to a dozen custom tags.
const maxChoices = 1 << 13
