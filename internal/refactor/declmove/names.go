package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

type scopedName struct {
	scope decls.Scope
	name  string
}

// chooseNames names the package-level symbols that move or must be exported.
func (w *writer) chooseNames() error {
	if err := w.checkPredeclared(); err != nil {
		return err
	}
	mustExport := w.symbolsToExport()
	taken := w.namesThatStay()
	isFree := func(s *decls.Symbol, name string) bool {
		return !taken[scopedName{w.homeOf(s), name}] && !w.isHiddenAtAUse(s, name)
	}
	// Those that can keep their names have the first choice.
	renamed := slices.Clone(mustExport)
	for _, node := range w.nodes {
		for _, s := range node.Symbols {
			if !slices.Contains(mustExport, s) && isFree(s, s.Name) {
				taken[scopedName{w.homeOf(s), s.Name}] = true
			} else {
				renamed = append(renamed, s)
			}
		}
	}
	for _, s := range distinct.Of(renamed) {
		if reason := w.code.tie(s); reason != "" {
			return refactor.Refuse("%s cannot be exported: %s", label(s), reason)
		}
		name := s.Name
		if slices.Contains(mustExport, s) {
			name = exported(name)
		}
		name = firstFree(w.alternatives(s, name), func(name string) bool { return isFree(s, name) })
		taken[scopedName{w.homeOf(s), name}] = true
		w.names[s] = name
	}
	w.renameExamples()
	return w.renameEmbedded()
}

// symbolsToExport returns the package-level symbols that are used outside their
// home: by name, or as the name of an embedded field.
func (w *writer) symbolsToExport() []*decls.Symbol {
	var symbols []*decls.Symbol
	for _, s := range w.usedOutsideHome() {
		if embedded := w.embeddedType(s); embedded != nil {
			s = embedded
		}
		if !s.IsMember() {
			symbols = append(symbols, s)
		}
	}
	return symbols
}

// embeddedType returns the type that gives a field its name, or nil.
func (d *Draft) embeddedType(field *decls.Symbol) *decls.Symbol {
	if v, ok := field.Object.(*types.Var); !ok || !v.Embedded() {
		return nil
	}
	for _, ref := range field.Node.Refs() {
		if ref.Pos == field.Object.Pos() && ref.Ident != nil {
			return ref.Symbol
		}
	}
	return nil
}

// namesThatStay returns the names that a newcomer to a scope cannot have.
func (w *writer) namesThatStay() map[scopedName]bool {
	taken := map[scopedName]bool{}
	for _, node := range w.code.Nodes {
		for _, s := range node.Symbols {
			if !w.has[node] || w.hasForwarder(s) {
				taken[scopedName{node.Scope, s.Name}] = true
			}
		}
	}
	if !w.isNewPackage() {
		for _, name := range types.Universe.Names() {
			taken[scopedName{decls.Scope{Package: w.dest}, name}] = true
		}
	}
	for _, file := range w.code.Files {
		for _, imported := range file.Imports() {
			taken[scopedName{file.Scope(), imported.Name}] = true
			if imported.Name == "." {
				w.takeDotImported(taken, file, imported)
			}
		}
	}
	return taken
}

// takeDotImported notes that a dot import joins two scopes.
func (w *writer) takeDotImported(taken map[scopedName]bool, file *decls.File, imported decls.Import) {
	other := decls.Scope{Package: imported.Package}
	for _, node := range w.code.nodesOf[file.Package] {
		for _, s := range node.Symbols {
			if node.Scope == file.Scope() && !w.has[node] && token.IsExported(s.Name) {
				taken[scopedName{other, s.Name}] = true
			}
		}
	}
	if name := file.Info.PkgNameOf(imported.Spec); name != nil {
		for _, exported := range name.Imported().Scope().Names() {
			if s := w.code.Lookup(other, exported); token.IsExported(exported) && (s == nil || !w.has[s.Node]) {
				taken[scopedName{file.Scope(), exported}] = true
			}
		}
	}
}

// checkPredeclared refuses to move code that uses max, say, to a package that
// has its own.
func (w *writer) checkPredeclared() error {
	for _, node := range w.nodes {
		for _, part := range node.Parts {
			for syntax := range ast.Preorder(part.Syntax()) {
				id, ok := syntax.(*ast.Ident)
				if !ok || types.Universe.Lookup(id.Name) == nil || part.File.Use(id) != types.Universe.Lookup(id.Name) {
					continue
				}
				declares := func(source *load.Package) bool {
					s := w.code.Lookup(decls.Scope{Package: source, External: node.External}, id.Name)
					return s != nil && w.homeOf(s) == w.home(node)
				}
				if slices.ContainsFunc(append(w.sources(), w.dest), declares) {
					return refactor.Refuse("%s uses the predeclared %s, and %s would have its own", Label(node), id.Name, w.dest.Name)
				}
			}
		}
	}
	return nil
}

// isHiddenAtAUse reports whether a local name would capture a use of a symbol
// that has no qualifier after the move.
func (w *writer) isHiddenAtAUse(symbol *decls.Symbol, name string) bool {
	return slices.ContainsFunc(w.uses[symbol], func(u use) bool {
		isBare := u.from == w.homeOf(symbol) || qualifierOf(u.part.File, u.Ref) == "."
		return isBare && u.Ident != nil && u.part.File.IsLocal(u.Pos, name)
	})
}

// WouldHide reports whether a local name would hide a package of the given name,
// where that qualifies what has moved.
func (s *Set) WouldHide(name string) bool {
	for _, node := range s.nodes {
		for _, user := range node.Users {
			for _, ref := range user.Refs {
				if ref.Symbol.Node == node && !ref.Symbol.IsMember() && !s.has[user.Node] && user.File.IsLocal(ref.Pos, name) {
					return true
				}
			}
		}
	}
	return false
}

// alternatives returns names for a symbol, from the wanted one downwards.
func (w *writer) alternatives(s *decls.Symbol, wanted string) []string {
	names := []string{wanted}
	origin := exported(s.Package.Name)
	if isTestFunc(s.Node) {
		if strings.HasPrefix(wanted, "Example") {
			return append(names, wanted+"_"+strings.ToLower(origin))
		}
		return append(names, wanted+origin)
	}
	if result := resultType(s); result != nil && strings.EqualFold(wanted, "new") {
		names = append(names, wanted+exported(result.Name))
	}
	if w.has[s.Node] && !strings.Contains(strings.ToLower(wanted), s.Package.Name) {
		prefix := origin
		if !token.IsExported(wanted) {
			prefix = s.Package.Name
		}
		if rest, isError := strings.CutPrefix(wanted, "Err"); isError && token.IsExported(rest) {
			return append(names, "Err"+origin+rest)
		}
		names = append(names, prefix+exported(wanted))
	}
	suffixes := map[decls.Kind]string{decls.Const: "Value", decls.Var: "Value", decls.Func: "Func", decls.Type: "Type"}
	return append(names, wanted+suffixes[s.Kind])
}

// resultType returns the name of the type that a function returns first, or nil.
func resultType(s *decls.Symbol) *ast.Ident {
	if fn, ok := s.Node.Parts[0].Decl.(*ast.FuncDecl); ok && s.Kind == decls.Func && fn.Type.Results.NumFields() > 0 {
		return lenient.TypeName(fn.Type.Results.List[0].Type)
	}
	return nil
}

// firstFree returns the first name that is free, or else the last with a number.
func firstFree(names []string, isFree func(string) bool) string {
	if i := slices.IndexFunc(names, isFree); i >= 0 {
		return names[i]
	}
	for n := 2; ; n++ {
		if name := names[len(names)-1] + strconv.Itoa(n); isFree(name) {
			return name
		}
	}
}

var initialisms = strings.Fields("api cpu db dns gc html http https id io ip json os rpc sql ssh tcp tls ttl udp uid uri url utf uuid xml yaml")

// exported returns a name as a person would export it: urlPath becomes URLPath.
func exported(name string) string {
	name = strings.TrimLeft(name, "_")
	first := name
	if end := strings.IndexFunc(name, func(r rune) bool { return !unicode.IsLower(r) }); end >= 0 {
		first = name[:end]
	}
	if slices.Contains(initialisms, first) {
		return strings.ToUpper(first) + name[len(first):]
	}
	r, size := utf8.DecodeRuneInString(name)
	if upper := string(unicode.ToUpper(r)); token.IsExported(upper) {
		return upper + name[size:]
	}
	return "X" + name
}

// renameExamples keeps go vet content: an example is named after something in
// its own package, or after nothing.
func (w *writer) renameExamples() {
	for _, source := range w.sources() {
		for _, node := range w.code.nodesOf[source] {
			rest, isExample := strings.CutPrefix(node.Name, "Example")
			if !isExample || !isTestFunc(node) || !token.IsExported(rest) {
				continue
			}
			switch subject := w.code.subjectOf(node); {
			case subject == nil:
			case w.home(node).Package != w.homeOf(subject).Package:
				w.names[node.Symbols[0]] = "Example_" + strings.ToLower(subject.Name) + strings.TrimPrefix(rest, subject.Name)
			case w.names[subject] != "":
				w.names[node.Symbols[0]] = "Example" + w.names[subject] + strings.TrimPrefix(rest, subject.Name)
			}
		}
	}
}

// renameEmbedded gives an embedded field the new name of its type.
func (w *writer) renameEmbedded() error {
	for _, file := range w.code.Files {
		for _, part := range file.Parts {
			for _, def := range part.Defs {
				embedded := w.embeddedType(def.Symbol)
				if w.names[embedded] == "" {
					continue
				}
				if token.IsExported(embedded.Name) || w.clashesWithMember(def.Symbol, w.names[embedded]) {
					return refactor.Refuse("%s would have to be called %s, but that would rename the field that embeds it (%s)",
						label(embedded), w.names[embedded], w.code.place(def.Ident.Pos()))
				}
				w.names[def.Symbol] = w.names[embedded]
			}
		}
	}
	return nil
}
