package declmove

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// An embedded error is a field called error, which no other package can use.
// To export it, the field gets a name and its type a method:
//
//	type Timeout struct{ Err error }
//
//	func (e Timeout) Error() string { return e.Err.Error() }

func isEmbeddedError(member *decls.Symbol) bool {
	field, ok := member.Object.(*types.Var)
	return ok && field.Embedded() && field.Name() == "error" && field.Type() == types.Universe.Lookup("error").Type()
}

// plainDeclaration returns the part that declares the owner of a field, or nil
// unless that is a struct with a declaration to itself. No other type may build
// on it, since the new method is less deep than the promoted one.
func (c *Code) plainDeclaration(field *decls.Symbol) *decls.Part {
	parts := slices.DeleteFunc(slices.Clone(field.Node.Parts), func(p *decls.Part) bool { return firstSpec(p) == nil })
	if field.Owner == "" || len(parts) != 1 || parts[0].Spec != nil || len(c.holdersOf(field)) > 1 {
		return nil
	}
	if spec, ok := firstSpec(parts[0]).(*ast.TypeSpec); !ok || spec.TypeParams != nil || spec.Assign.IsValid() {
		return nil
	}
	if method, _ := errorMethod(field); method == nil {
		return nil // two embedded fields have one, and cancel out
	}
	return parts[0]
}

// errorMethod returns what Error means for the owner of a field.
func errorMethod(field *decls.Symbol) (method types.Object, isPromoted bool) {
	method, path, _ := types.LookupFieldOrMethod(field.Node.Symbols[0].Object.Type(), true, nil, "Error")
	return method, len(path) > 1
}

// unembed adds the method that an embedded error gave its struct.
func (w *writer) unembed(field *decls.Symbol) {
	if _, isPromoted := errorMethod(field); !isPromoted {
		return
	}
	part := w.code.plainDeclaration(field)
	receiver := "e"
	for _, other := range field.Node.Parts {
		if fn, ok := other.Decl.(*ast.FuncDecl); ok && len(fn.Recv.List[0].Names) == 1 && fn.Recv.List[0].Names[0].Name != "_" {
			receiver = fn.Recv.List[0].Names[0].Name
		}
	}
	const form = "\n\n// Error returns the message of %[3]s.\nfunc (%[1]s %[2]s) Error() string { return %[1]s.%[3]s.Error() }"
	method := fmt.Sprintf(form, receiver, w.nameOf(field.Node.Symbols[0]), w.nameOf(field))
	end := part.File.Offset(part.Decl.End())
	w.edits[part.File] = append(w.edits[part.File], patch.Edit{Start: end, End: end, Text: string(patch.WithLineEnds([]byte(method), part.File.Text))})
}
