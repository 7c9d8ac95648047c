package endless

import (
	"cmp"
	"go/types"
	"slices"
	"strings"
	"sync"
)

// A symbol is a function, or a method named as Type.Method.
type symbol struct{ pkg, name string }

func symbols(packages, names string) []symbol {
	var all []symbol
	for pkg := range strings.SplitSeq(packages, " ") {
		for name := range strings.FieldsSeq(names) {
			all = append(all, symbol{pkg, name})
		}
	}
	return all
}

// library has the rows of all the tables, by symbol.
var library = sync.OnceValue(func() map[symbol]behavior {
	index := map[symbol]behavior{}
	for _, row := range effectRows {
		for _, sym := range symbols(row.packages, row.names) {
			index[sym] = behavior{Effect: row.effect}
		}
	}
	for _, row := range entryRows {
		for _, sym := range symbols(row.packages, row.names) {
			index[sym] = behavior{Effect: row.effect, Handoff: row.handoff}
		}
	}
	for _, row := range callRows {
		for _, sym := range symbols(row.packages, row.names) {
			known := index[sym]
			known.Calls = row.methods
			index[sym] = known
		}
	}
	return index
})

// Entries returns the library functions that start a codec, each as its import
// path, a space and its name. Tests hold every one against the library.
func Entries() []string {
	var entries []string
	for _, row := range entryRows {
		for _, sym := range symbols(row.packages, row.names) {
			entries = append(entries, sym.pkg+" "+sym.name)
		}
	}
	return entries
}

// symbolsOf returns the symbol of fn, and the wider one that covers it.
func symbolsOf(fn *types.Func) (exact, wide symbol) {
	pkg := ""
	if fn.Pkg() != nil {
		pkg = fn.Pkg().Path()
	}
	recv := fn.Signature().Recv()
	if recv == nil {
		return symbol{pkg, fn.Name()}, symbol{pkg, "*"}
	}
	typeName := "?"
	if named := namedOf(recv.Type()); named != nil {
		typeName = named.Obj().Name()
	}
	return symbol{pkg, typeName + "." + fn.Name()}, symbol{pkg, typeName}
}

// libraryBehavior looks fn up in the tables.
func libraryBehavior(fn *types.Func) (behavior, bool) {
	exact, wide := symbolsOf(fn)
	known, ok := library()[exact]
	if !ok && fn.Exported() {
		known, ok = library()[wide]
	}
	if ok && isAbstract(fn) && known.Handoff.Codec == "" && known.Effect&holds == 0 {
		known.Calls = fn.Name()
	}
	return known, ok
}

// inTables reports whether obj is a function that the tables have.
func inTables(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	if ok {
		_, ok = libraryBehavior(fn)
	}
	return ok
}

// codecFor returns the name of the codec that the build of pkg gets for the
// one called name. Every driver sees the whole of a direct import, so only
// that tells the implementations of encoding/json apart.
func codecFor(pkg *types.Package, name string) string {
	c := codecs[name]
	if c.second == "" {
		return name
	}
	for _, imported := range pkg.Imports() {
		switch path := imported.Path(); {
		case strings.HasPrefix(path, "encoding/json/"):
			return c.second
		case path == "encoding/json" && imported.Scope().Lookup("DefaultOptionsV1") != nil:
			return c.second
		case path == "encoding/json":
			return cmp.Or(c.first, name)
		}
	}
	return name
}

// sequelOf returns the row that holds for the method fn in its package, or nil
// if no codec goes on from it.
func sequelOf(rows []sequel, fn *types.Func) *sequel {
	var imported []*sequel
	var chosen *sequel
	for i := range rows {
		row := &rows[i]
		switch {
		case !row.hook.matches(fn):
		case row.imports == "":
			chosen = row
		case importsAny(fn.Pkg(), row.imports):
			imported = append(imported, row)
		}
	}
	if len(imported) == 1 {
		chosen = imported[0]
	}
	if chosen == nil || chosen.codec == "" {
		return nil
	}
	return chosen
}

func importsAny(pkg *types.Package, paths string) bool {
	return slices.ContainsFunc(pkg.Imports(), func(imported *types.Package) bool {
		return slices.Contains(strings.Fields(paths), imported.Path())
	})
}

// hooksByName has the hooks of all codecs, and those of writers.
var hooksByName = sync.OnceValue(func() map[string][]hook {
	index := map[string][]hook{}
	all := []hook{writeHook, writeStringHook}
	for _, c := range codecs {
		all = append(all, c.hooks...)
	}
	slices.SortFunc(all, func(a, b hook) int { return strings.Compare(a.key(), b.key()) })
	for _, h := range slices.Compact(all) {
		index[h.name] = append(index[h.name], h)
	}
	return index
})

// isHookName reports whether a codec may call a method of this name on a value
// that it walks.
func isHookName(name string) bool {
	switch name {
	case writeHook.name, writeStringHook.name, enabledHook.name, handleHook.name:
		return false
	}
	return hooksByName()[name] != nil || strings.HasPrefix(name, "Unmarshal")
}

// allHooks returns the hooks of c and of the codecs that it leaves values to.
func (c *codec) allHooks() []hook {
	if c.then == "" {
		return c.hooks
	}
	return slices.Concat(c.hooks, codecs[c.then].allHooks())
}

// key names the node of the sketch that stands for the methods that match h.
func (h hook) key() string { return h.name + h.signature }

// matches reports whether fn is the method h.
func (h hook) matches(fn *types.Func) bool {
	return fn != nil && fn.Name() == h.name && fn.Signature().Recv() != nil &&
		(h.signature == "" || spell(fn.Signature()) == h.signature)
}

// of returns the method h of typ, or nil.
func (h hook) of(typ types.Type) *types.Func {
	found, _, _ := types.LookupFieldOrMethod(typ, false, nil, h.name)
	if method, ok := found.(*types.Func); ok && h.matches(method) {
		return method
	}
	return nil
}

// hasHook reports whether typ has a method that c looks for.
func (c *codec) hasHook(typ types.Type) bool {
	return slices.ContainsFunc(c.hooks, func(h hook) bool { return h.of(typ) != nil })
}
