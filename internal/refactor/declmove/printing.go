package declmove

import (
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/scc"
)

// checkPrinting refuses to export a field if the program would then print
// something else. fmt calls a String method only where it may reach the value:
// a time.Duration shows as 1000000000 in one case, and as 1s in the other.
func (w *writer) checkPrinting(field *decls.Symbol, t types.Type) error {
	_, shown := scc.Build([]types.Type{t}, printedParts)
	if !slices.ContainsFunc(shown, printsItself) {
		return nil
	}
	for _, b := range w.code.boxings().byField[field] {
		isPrinted := slices.Contains([]string{"fmt", "log", "log/slog"}, b.receiver())
		if isPrinted && !b.inTest && !printsItself(b.typ) {
			return refactor.Refuse("%s would have to be exported, and %s.%s would then print it differently", label(field), b.callee.Pkg().Name(), b.callee.Name())
		}
	}
	return nil
}

// printedParts returns the types of the values that fmt shows of a nested one.
func printedParts(t types.Type) []types.Type {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		var parts []types.Type
		for field := range t.Fields() {
			if field.Exported() {
				parts = append(parts, field.Type())
			}
		}
		return parts
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case *types.Slice:
		return []types.Type{t.Elem()}
	case *types.Array:
		return []types.Type{t.Elem()}
	}
	return nil
}

// printsItself reports whether fmt may leave the printing of a value to a method.
func printsItself(t types.Type) bool {
	return types.IsInterface(t) || slices.ContainsFunc([]string{"String", "Error", "Format"}, func(name string) bool {
		return types.NewMethodSet(t).Lookup(nil, name) != nil
	})
}

// checkTypeNames refuses to rename a type whose name others get to see: it names
// the root of an XML document, and a service of net/rpc.
func (w *writer) checkTypeNames() error {
	isRenamed := func(node *decls.Node) bool { return kindOf(node) == decls.Type && w.names[node.Symbols[0]] != "" }
	if !slices.ContainsFunc(w.code.Nodes, isRenamed) {
		return nil
	}
	for _, b := range w.code.boxings().all {
		if b.receiver() != "encoding/xml" && b.receiver() != "net/rpc" {
			continue
		}
		named := elementOf(b.typ)
		if named == nil {
			continue
		}
		symbol := w.code.SymbolOf(named.Obj())
		ownName, _, _ := types.LookupFieldOrMethod(named, true, nil, "XMLName")
		if w.names[symbol] != "" && ownName == nil {
			return refactor.Refuse("%s would have to be called %s, and %s shows that name", label(symbol), w.names[symbol], b.receiver())
		}
	}
	return nil
}

// elementOf returns the named type behind pointers and slices, or nil.
func elementOf(t types.Type) *types.Named {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return t
	case interface{ Elem() types.Type }:
		return elementOf(t.Elem())
	}
	return nil
}
