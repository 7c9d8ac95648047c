package declmove

import (
	"go/token"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// A Cost is what a reviewer would have to read.
type Cost struct {
	Lines   int // that move
	Files   int // that are edited or made
	Names   int // package-level names that are exported
	Members int // fields and methods that are exported
	Aliases int // old names that stay only for generated files
	Users   int // packages, other than the destination, that use what moves

	SourceUses bool // what stays in a package uses what leaves it
	Withdraws  bool // an exported name becomes internal, and so lost to other projects
	Publishes  bool // an internal name joins what other projects may use
	TiesTests  bool // it leaves a cycle in tests
	Empties    bool // a package is left with nothing but tests
}

// Cost weighs the move. It finds the users that were not type-checked by their text.
func (d *Draft) Cost() Cost {
	cost := Cost{Lines: d.lines, Files: len(d.touched), TiesTests: d.tiesTests}
	if !slices.ContainsFunc(d.touched, func(f *decls.File) bool { return f.Package == d.dest }) {
		cost.Files++
	}
	parted := d.usedOutsideHome()
	for _, class := range d.membersToExport(parted) {
		cost.Members += len(class)
	}
	cost.Names = len(slices.DeleteFunc(parted, (*decls.Symbol).IsMember))
	for _, source := range d.sources() {
		stays := func(node *decls.Node) bool { return !d.has[node] && !node.IsTest() }
		cost.Empties = cost.Empties || !slices.ContainsFunc(d.code.nodesOf[source], stays)
	}
	users := map[*load.Package]bool{}
	for _, node := range d.nodes {
		if slices.ContainsFunc(node.Symbols, isAPI) {
			cost.Withdraws = cost.Withdraws || isPublic(node.Package) && !isPublic(d.dest)
			cost.Publishes = cost.Publishes || !isPublic(node.Package) && isPublic(d.dest)
		}
		for _, symbol := range node.Symbols {
			if !d.keepAPI && d.hasForwarder(symbol) {
				cost.Aliases++
			}
		}
		for _, user := range node.Users {
			users[d.home(user.Node).Package] = true
			if user.Node.Package == node.Package && !d.has[user.Node] && !user.File.IsTest() {
				cost.SourceUses = true
			}
		}
	}
	for _, pkg := range d.code.ownPackages() {
		for _, file := range pkg.Files {
			if d.code.filesOf[pkg] == nil && d.mayUse(file) {
				users[pkg] = true
				cost.Files++
			}
		}
	}
	delete(users, d.dest)
	cost.Users = len(users)
	return cost
}

func isPublic(pkg *load.Package) bool { return refactor.MayImport("", pkg.Path) }

// usedOutsideHome returns the unexported symbols that the move parts from a user.
func (d *Draft) usedOutsideHome() []*decls.Symbol {
	var symbols []*decls.Symbol
	for _, file := range d.touched {
		for _, u := range d.usesIn(file) {
			s := u.Symbol
			wasInside := s.Node != nil && s.Scope == u.part.Node.Scope
			if wasInside && !token.IsExported(s.Name) && d.homeOf(s) != u.from && !slices.Contains(symbols, s) {
				symbols = append(symbols, s)
			}
		}
	}
	return symbols
}

// mayUse reports whether a file seems to name something that moves.
func (d *Draft) mayUse(file load.File) bool {
	for _, spec := range file.Imports {
		if d.code.filesOf[spec.Package] == nil {
			continue
		}
		prefix := spec.Package.Name + "."
		if spec.Name == "." {
			prefix = ""
		} else if spec.Name != "" {
			prefix = spec.Name + "."
		}
		for _, node := range d.nodes {
			for _, symbol := range node.Symbols {
				if node.Package == spec.Package && d.leavesAPI(symbol) && d.code.mentions(file.Path, prefix+symbol.Name) {
					return true
				}
			}
		}
	}
	return false
}
