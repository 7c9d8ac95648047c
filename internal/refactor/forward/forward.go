// Package forward writes what --keep-api leaves in the place of a declaration
// that has moved: an alias, a constant or a function that calls the real one.
// Each is marked //go:fix inline, so that go fix moves its users on.
package forward

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// Decl takes the text of one top-level declaration, and returns a forwarder
// for each of its names. target gives the new name, as in "money.Format", or
// "" for a name that needs none. Variables and methods get none: a copy of a
// variable would be another variable, and a method follows its type.
func Decl(text string, target func(name string) string) (string, error) {
	src := "package p\n" + text
	file, err := parser.ParseFile(token.NewFileSet(), "", src, parser.SkipObjectResolution)
	if err != nil {
		return "", err
	}
	if len(file.Decls) != 1 {
		return "", errors.New("forwarding takes one declaration")
	}
	w := &writer{src: src, file: file, target: target}
	switch decl := file.Decls[0].(type) {
	case *ast.FuncDecl:
		err = w.function(decl)
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				err = errors.Join(err, w.alias(spec))
			case *ast.ValueSpec:
				if decl.Tok == token.CONST {
					w.constants(spec)
				}
			}
		}
	}
	return strings.Join(w.forwarders, "\n"), err
}

type writer struct {
	src        string
	file       *ast.File
	target     func(name string) string
	forwarders []string
}

func (w *writer) add(name, declaration string) {
	const form = "// %s has moved.\n//\n// Deprecated: Use [%s] instead.\n//\n//go:fix inline\n%s\n"
	w.forwarders = append(w.forwarders, fmt.Sprintf(form, name, w.target(name), declaration))
}

func (w *writer) constants(spec *ast.ValueSpec) {
	for _, id := range spec.Names {
		if id.Name != "_" && w.target(id.Name) != "" {
			w.add(id.Name, "const "+id.Name+" = "+w.target(id.Name))
		}
	}
}

func (w *writer) alias(spec *ast.TypeSpec) error {
	target := w.target(spec.Name.Name)
	if target == "" {
		return nil
	}
	s := w.newSignature(target)
	arguments := s.typeArguments(spec.TypeParams)
	end := spec.Name.End()
	if spec.TypeParams != nil {
		end = spec.TypeParams.End()
	}
	head, err := s.text(spec.Name.Pos(), end)
	w.add(spec.Name.Name, "type "+head+" = "+target+arguments)
	return err
}

func (w *writer) function(decl *ast.FuncDecl) error {
	if decl.Recv != nil || w.target(decl.Name.Name) == "" {
		return nil
	}
	target := w.target(decl.Name.Name)
	s := w.newSignature(target)
	if looksAtCaller(decl) {
		return s.variable(decl, target)
	}
	call := target + s.typeArguments(decl.Type.TypeParams) + "(" + strings.Join(s.name(decl.Type.Params), ", ") + ")"
	if results := decl.Type.Results; results.NumFields() > 0 {
		call = "return " + call
		for _, field := range results.List {
			for _, id := range field.Names {
				if id.Name == s.qualifier {
					s.rename(id)
				}
			}
		}
	}
	head, err := s.text(decl.Pos(), decl.Type.End())
	w.add(decl.Name.Name, head+" {\n\t"+call+"\n}")
	return err
}

// looksAtCaller reports whether a function would notice a call between its caller
// and itself: it recovers, or reads the stack.
func looksAtCaller(decl *ast.FuncDecl) bool {
	found := false
	ast.Inspect(decl, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok {
			name := types.ExprString(call.Fun)
			found = found || name == "recover" || name == "runtime.Caller" || name == "runtime.Callers"
		}
		_, isLiteral := node.(*ast.FuncLit)
		return !isLiteral
	})
	return found
}

// variable forwards to a function without a call of its own.
func (s *signature) variable(decl *ast.FuncDecl, target string) error {
	name := decl.Name.Name
	if decl.Type.TypeParams != nil {
		return fmt.Errorf("%s recovers or reads the stack, so a forwarding function would change what it does", name)
	}
	const form = "// %s has moved. It is a variable, so that no call comes between it and its caller.\n//\n// Deprecated: Use [%s] instead.\nvar %[1]s func%[3]s = %[2]s\n"
	head, err := s.text(decl.Type.Params.Pos(), decl.Type.End())
	s.forwarders = append(s.forwarders, fmt.Sprintf(form, name, target, head))
	return err
}

// A signature is the head of a declaration, edited so that each parameter can
// be passed on and none hides the new package.
type signature struct {
	*writer
	qualifier string
	taken     []string
	edits     []patch.Edit
}

func (w *writer) newSignature(target string) *signature {
	qualifier, _, _ := strings.Cut(target, ".")
	s := &signature{writer: w, qualifier: qualifier, taken: []string{qualifier}}
	for node := range ast.Preorder(w.file) {
		if id, ok := node.(*ast.Ident); ok {
			s.taken = append(s.taken, id.Name)
		}
	}
	return s
}

func (s *signature) typeArguments(params *ast.FieldList) string {
	if params == nil {
		return ""
	}
	return "[" + strings.Join(s.name(params), ", ") + "]"
}

// name gives each parameter a usable name, and returns them as arguments.
func (s *signature) name(params *ast.FieldList) []string {
	var arguments []string
	for _, field := range params.List {
		if len(field.Names) == 0 {
			name := s.unusedName()
			s.edit(field.Pos(), field.Pos(), name+" ")
			arguments = append(arguments, name)
		}
		for _, id := range field.Names {
			name := id.Name
			if name == "_" || name == s.qualifier {
				name = s.rename(id)
			}
			arguments = append(arguments, name)
		}
		if _, isVariadic := field.Type.(*ast.Ellipsis); isVariadic {
			arguments[len(arguments)-1] += "..."
		}
	}
	return arguments
}

func (s *signature) rename(id *ast.Ident) string {
	name := s.unusedName()
	s.edit(id.Pos(), id.End(), name)
	return name
}

func (s *signature) unusedName() string {
	name := "arg"
	for i := 2; slices.Contains(s.taken, name); i++ {
		name = fmt.Sprint("arg", i)
	}
	s.taken = append(s.taken, name)
	return name
}

func (s *signature) edit(from, to token.Pos, text string) {
	s.edits = append(s.edits, patch.Edit{Start: goedit.Offset(s.file, from), End: goedit.Offset(s.file, to), Text: text})
}

// text returns a range of the source with the edits, which all lie in it.
func (s *signature) text(from, to token.Pos) (string, error) {
	edited, err := patch.Apply([]byte(s.src[:goedit.Offset(s.file, to)]), s.edits)
	if err != nil {
		return "", err
	}
	return string(edited[goedit.Offset(s.file, from):]), nil
}
