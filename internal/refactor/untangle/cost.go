package untangle

import (
	"go/token"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// What a reviewer has to take in, counted in lines that move.
const (
	fileCost        = 5
	nameCost        = 10 // of exporting a name
	memberCost      = 20 // of exporting a field or a method
	aliasCost       = 60 // of an old name that stays until a file is generated anew
	newPackageCost  = 5
	uprootingCost   = 60 // of taking from a package what it is there for
	testCycleCost   = 60 // of the step that ends a cycle in tests
	withdrawalCost  = 60 // of making a public name internal
	publicationCost = 20 // of making an internal name public
	secondStepCost  = 30 // of two steps where one would do
	misnomerCost    = 20 // of turning order.ID into user.ID
	lodgerCost      = 20 // of code that others use, in a package that it was not written for
)

// impossible is the cost of what cannot be done.
const impossible = 1 << 24

// surcharge puts first the remedies that make the package which the user has named.
func (p *planner) surcharge(d direction) int {
	const unasked = 1 << 16
	if p.Options.Name != "" && d != intoNew {
		return unasked
	}
	return 0
}

// weigh returns the cost of a drafted remedy.
func (r *remedy) weigh(cost declmove.Cost) int {
	total := cost.Lines + cost.Files*fileCost + cost.Names*nameCost + cost.Members*memberCost + cost.Aliases*aliasCost
	if cost.Empties || slices.ContainsFunc(r.set.Nodes(), isNamesake) {
		total += uprootingCost
	}
	if cost.Withdraws {
		total += withdrawalCost
	}
	if cost.Publishes {
		total += publicationCost
	}
	if cost.TiesTests {
		total += testCycleCost
	}
	if r.direction == intoNew {
		return total + newPackageCost
	}
	if slices.ContainsFunc(r.set.Nodes(), leansOnQualifier) {
		total += misnomerCost
	}
	switch {
	case r.direction == intoShared:
		return total + lodgerCost
	case r.direction == up, r.direction == between:
		return total + cost.Users*lodgerCost // each comes to depend on all that lies below
	case (cost.SourceUses || cost.Users > 0) && r.isWorthAPackage():
		return total + lodgerCost
	}
	return total
}

// These names mean little without their package's.
var leaningNames = strings.Fields(`Client Config Context Default Entry Error Event Handler ID Info Item Key Kind Manager Mode Name New
	Option Options Request Response Result Server Service State Status Type Value Version`)

func leansOnQualifier(node *decls.Node) bool { return slices.Contains(leaningNames, node.Name) }

func isNamesake(node *decls.Node) bool { return strings.EqualFold(node.Name, node.Package.Name) }

// isWorthAPackage is false for a few constants and functions.
func (r *remedy) isWorthAPackage() bool {
	const few = 50 // lines
	return r.set.Lines() > few || slices.ContainsFunc(r.set.Nodes(), func(node *decls.Node) bool {
		keyword := node.Parts[0].Keyword()
		return keyword == token.TYPE || keyword == token.VAR
	})
}
