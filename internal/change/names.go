package change

import (
	"cmp"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// newNames says what the things of the old side are called on the new side.
type newNames struct {
	workDir  string
	files    map[string]string // absolute paths
	packages map[string]string
	folders  map[string]string // the nodes of the dir level
	modules  map[string]string
}

func findNewNames(old, now *load.Project, changed []string) *newNames {
	n := &newNames{
		workDir: now.Options().Dir, files: renamedFiles(old.Files(), now.Files(), changed),
		packages: map[string]string{}, folders: map[string]string{}, modules: map[string]string{},
	}
	was, is := ownPackages(old), ownPackages(now)
	for from, to := range n.movedPackages(was, is) {
		n.packages[from.ID] = to.ID
		if from.Module != nil && to.Module != nil && !hasModule(now, from.Module.ID) && !hasModule(old, to.Module.ID) {
			n.modules[from.Module.ID] = to.Module.ID
		}
	}
	n.findMovedFolders(foldersOf(was), foldersOf(is))
	return n
}

// ownPackages returns the project's packages that have files, by directory.
func ownPackages(p *load.Project) map[string]*load.Package {
	byDir := map[string]*load.Package{}
	for _, pkg := range p.Packages() {
		if pkg.Own && len(pkg.Files) > 0 {
			byDir[pkg.Dir] = pkg
		}
	}
	return byDir
}

func hasModule(p *load.Project, id string) bool {
	return slices.ContainsFunc(p.Modules(), func(m *load.Module) bool { return m.ID == id })
}

// movedPackages pairs the packages whose module has another path. Each that is
// gone it pairs with the new one that has most of its files.
func (n *newNames) movedPackages(was, is map[string]*load.Package) map[*load.Package]*load.Package {
	moved := map[*load.Package]*load.Package{}
	var moves ballot
	for dir, pkg := range was {
		if kept := is[dir]; kept != nil {
			if kept.ID != pkg.ID {
				moved[pkg] = kept
			}
			continue
		}
		for _, f := range pkg.Files {
			if to := filepath.Dir(n.file(f.Path)); is[to] != nil && was[to] == nil {
				moves.vote(dir, to)
			}
		}
	}
	for from, to := range moves.winners() {
		moved[was[from]] = is[to]
	}
	return moved
}

// foldersOf returns the names of the packages and of all the folders above them.
func foldersOf(packages map[string]*load.Package) map[string]bool {
	folders := map[string]bool{}
	for _, pkg := range packages {
		for name := pkg.ID; name != path.Dir(name); name = path.Dir(name) {
			folders[name] = true
		}
	}
	return folders
}

// findMovedFolders pairs each folder that is gone with the new one that has most
// of its packages.
func (n *newNames) findMovedFolders(was, is map[string]bool) {
	var moves ballot
	for from, to := range n.packages {
		for was[from] && !is[from] && is[to] && !was[to] {
			moves.vote(from, to)
			if path.Base(from) != path.Base(to) {
				break
			}
			from, to = path.Dir(from), path.Dir(to)
		}
	}
	n.folders = moves.winners()
}

// A ballot counts the evidence that one thing became another.
type ballot map[Move]int

func (b *ballot) vote(from, to string) {
	if *b == nil {
		*b = ballot{}
	}
	(*b)[Move{from, to}]++
}

// winners returns the moves with the most votes, of which no two share an end.
func (b ballot) winners() map[string]string {
	winners := map[string]string{}
	taken := map[string]bool{}
	byVotes := func(x, y Move) int {
		return cmp.Or(b[y]-b[x], strings.Compare(x.From, y.From), strings.Compare(x.To, y.To))
	}
	for _, move := range slices.SortedFunc(maps.Keys(b), byVotes) {
		if winners[move.From] == "" && !taken[move.To] {
			winners[move.From] = move.To
			taken[move.To] = true
		}
	}
	return winners
}

// file returns the new path of a file.
func (n *newNames) file(path string) string { return cmp.Or(n.files[path], path) }

// node returns the new name of a node at a level.
func (n *newNames) node(level callgraph.Level, name string) string {
	switch level {
	case callgraph.LevelGroup:
		return name
	case callgraph.LevelModule:
		return cmp.Or(n.modules[name], name)
	case callgraph.LevelDir:
		return cmp.Or(n.folders[name], name)
	case callgraph.LevelFile:
		if moved := n.files[filepath.Join(n.workDir, name)]; moved != "" {
			return load.Relative(n.workDir, moved)
		}
		return name
	case callgraph.LevelPackage:
		if tested, ok := strings.CutSuffix(name, "_test"); ok && n.packages[tested] != "" {
			return n.packages[tested] + "_test"
		}
		return cmp.Or(n.packages[name], name)
	}
	return qualifiedName().ReplaceAllStringFunc(name, func(qualified string) string {
		pkg, declared := splitQualified(qualified)
		return n.node(callgraph.LevelPackage, pkg) + "." + declared
	})
}

// qualifiedName matches m/p.T in (*m/p.T).Close.
var qualifiedName = lazy.Regexp(`[^()*\[\], ]+\.[^()*\[\], ./]+`)

func splitQualified(name string) (pkg, declared string) {
	dot := strings.LastIndex(name, ".")
	return name[:dot], name[dot+1:]
}

// unqualified returns the name of a declaration without its package.
func unqualified(name string) string {
	return qualifiedName().ReplaceAllStringFunc(name, func(qualified string) string {
		_, declared := splitQualified(qualified)
		return declared
	})
}

// namesDeclarations reports whether the nodes of a level are declared in packages.
func namesDeclarations(level callgraph.Level) bool {
	return level.NeedsTypes() && level != callgraph.LevelFile
}
