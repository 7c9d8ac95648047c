package untangle

import (
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// newPackages returns a new package for a remedy's set in each folder that may
// hold it. One that the user has named may exist.
func (p *planner) newPackages(r *remedy) ([]*load.Package, error) {
	var packages []*load.Package
	var lastErr error
	for _, parent := range parents(r.from, r.to) {
		name := p.Options.Name
		if name == "" {
			name = p.nameFor(r.set, parent)
		}
		pkg, err := declmove.Destination(p.Project, filepath.Join(parent, name), "")
		switch {
		case err != nil:
			lastErr = err
		case slices.Contains(p.packages, pkg):
			lastErr = refactor.Refuse("%s is no new package, but part of the cycle", name)
		case (pkg.Module == r.to.Module || pkg.Module == r.from.Module) && isAsVisible(pkg, r.to):
			packages = append(packages, pkg)
		}
	}
	return packages, lastErr
}

// parents returns the folders for a new package, the best first. Beside the
// importer it makes no cycle among folders, since the other end imports that.
func parents(from, to *load.Package) []string {
	above := from.Dir // the nearest folder that holds both
	for !load.Within(above, to.Dir) && above != filepath.Dir(above) {
		above = filepath.Dir(above)
	}
	var dirs []string
	if above != from.Dir {
		dirs = append(dirs, filepath.Dir(from.Dir))
	}
	for _, dir := range []string{above, filepath.Join(above, "internal"), filepath.Dir(to.Dir), to.Dir} {
		dirs = distinct.Append(dirs, dir)
	}
	return dirs
}

// isAsVisible reports whether the same code may import two packages, so that a
// move neither publishes anything nor takes it from a user.
func isAsVisible(a, b *load.Package) bool { return audience(a) == audience(b) }

// audience returns the path below which a package may be imported; "/" for anywhere.
func audience(pkg *load.Package) string {
	path := "/" + pkg.Path + "/"
	if i := strings.LastIndex(path, "/internal/"); i >= 0 {
		return path[:i]
	}
	return "/"
}

var (
	// These say nothing about what a package holds.
	vagueNames = strings.Fields(`base common const constants consts core data default defs doc func get helper helpers impl init interface
		interfaces internal lib main misc new pkg set shared test testdata type types util utils vars vendor
		client config entry handler info item key kind manager mode name option options request response result server value`)

	// A file that imports one of these could not also import the new package.
	standardNames = strings.Fields(`atomic bufio bytes cmp context crypto embed errors exec flag fmt fs hash heap http io iter json list log
		maps math net os path rand reflect regexp runtime signal slices sort sql strconv strings sync template testing time url`)

	// These open the name of a function or a value, and are not its subject.
	openers = strings.Fields(`add apply as build compute create default find from get has is load make max min must new parse
		read resolve run set to with write`)

	// These end its subject, as in TargetFromContext.
	closers = strings.Fields("by for from func of to with")

	nouns = map[string]string{"register": "registry", "validate": "validation", "encode": "encoding", "decode": "decoding"}

	initialismEnd = lazy.Regexp(`([A-Z])([A-Z][a-z])`)
	camelWord     = lazy.Regexp(`[A-Z]?[a-z\d]+|[A-Z\d]+`)
)

// longestName bounds a name that is made of several words.
const longestName = 16

// nameFor returns the name that a person might give a package that holds a set.
func (p *planner) nameFor(set *declmove.Set, parent string) string {
	lead := set.Leads()[0]
	names := subjects(set.Leads())
	if core := coreOf(set); core != nil {
		lead = core
		names = append(subjects([]*decls.Node{core}), names...)
	}
	for _, name := range slices.Clone(names) {
		if !strings.Contains(name, lead.Package.Name) && !strings.HasSuffix(lead.Package.Name, name) {
			names = append(names, lead.Package.Name+name)
		}
	}
	names = append(names, lead.Package.Name+"def")
	isFree := func(name string) bool { return p.isFreeName(name, parent) }
	if i := slices.IndexFunc(names, func(name string) bool { return isFree(name) && !set.WouldHide(name) }); i >= 0 {
		return names[i]
	}
	for n := 2; ; n++ {
		if name := "def" + strconv.Itoa(n); isFree(name) {
			return name
		}
	}
}

// coreOf returns the exported type that makes up a third of a set or more, or
// nil. It tells more than the function that it was taken along for.
func coreOf(set *declmove.Set) *decls.Node {
	var core *decls.Node
	most := set.Lines() / 3
	for _, node := range set.Nodes() {
		isType := len(node.Symbols) > 0 && node.Symbols[0].Kind == decls.Type
		if lines := declmove.Lines(node); isType && token.IsExported(node.Name) && lines > most && !slices.Contains(set.Leads(), node) {
			core = node
			most = lines
		}
	}
	return core
}

// subjects returns words for what some declarations are about, the most telling first.
func subjects(leads []*decls.Node) []string {
	lead := leads[0]
	var names []string
	isType := lead.Parts[0].Keyword() == token.TYPE
	if (len(leads) > 1 || !isType) && !slices.ContainsFunc(leads, func(n *decls.Node) bool { return n.Parts[0].File != lead.Parts[0].File }) {
		stem := strings.TrimSuffix(filepath.Base(lead.Parts[0].File.Path), ".go")
		if stem != lead.Package.Name && !strings.ContainsAny(stem, "_.-") {
			names = append(names, strings.ToLower(stem))
		}
	}
	words := wordsOf(lead.Name)
	if len(words) > 0 && words[0] == "err" {
		return slices.Insert(names, 0, lead.Package.Name+"err")
	}
	for len(words) > 1 && slices.Contains(openers, words[0]) {
		words = words[1:]
	}
	if len(words) == 0 {
		return names
	}
	if end := slices.IndexFunc(words, func(word string) bool { return slices.Contains(closers, word) }); end > 0 {
		words = words[:end]
	}
	if noun, ok := nouns[words[0]]; ok {
		words = append(words[1:], noun)
	}
	for ; len(words) > 0; words = words[1:] {
		if name := strings.Join(words, ""); len(name) <= longestName || len(words) == 1 {
			return append(names, name)
		}
	}
	return names
}

// wordsOf parts a name such as HTTPStatus into http and status.
func wordsOf(name string) []string {
	spaced := initialismEnd().ReplaceAllString(name, "$1 $2")
	return strings.Fields(strings.ToLower(strings.Join(camelWord().FindAllString(spaced, -1), " ")))
}

func (p *planner) isFreeName(name, parent string) bool {
	const shortest = 3
	if len(name) < shortest || !token.IsIdentifier(name) || types.Universe.Lookup(name) != nil {
		return false
	}
	if slices.Contains(vagueNames, name) || slices.Contains(standardNames, name) {
		return false
	}
	if _, err := p.Project.Files().Lstat(filepath.Join(parent, name)); err == nil {
		return false
	}
	for _, pkg := range p.packages {
		if pkg.Name == name || p.code.Lookup(decls.Scope{Package: pkg}, name) != nil {
			return false
		}
		for _, file := range pkg.Files {
			if slices.ContainsFunc(file.Imports, func(spec load.Import) bool { return spec.Package.Qualifier() == name }) {
				return false
			}
		}
	}
	return true
}
