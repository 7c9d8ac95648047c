package testmove

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// An export is a declaration that lets external tests reach something private.
type export struct {
	key     string // what it gives access to, and how
	name    string
	text    string
	imports []*types.Package

	// If its target is not in every build, it is only in those of its users.
	isConstrained bool
	users         []*lenient.File
}

type exports struct {
	list  []*export
	words map[string]bool // every name in the package and its tests, and those of the exports
}

// forTest ends the name of each method that is added. A plain Flush or String
// could make the type satisfy an interface, and so change what the test sees.
const forTest = "ForTest"

// export returns the name of an export, which write declares if it is new.
func (m *move) export(user *lenient.File, target types.Object, key, stem, suffix string, write func(e *export) string) string {
	i := slices.IndexFunc(m.exports.list, func(e *export) bool { return e.key == key })
	if i < 0 {
		e := &export{key: key, isConstrained: m.constraintOf(m.checker.PathOf(target.Pos())) != nil}
		e.name = numbered(stem, suffix, m.isTaken)
		e.text = write(e)
		m.exports.words[e.name] = true
		i = len(m.exports.list)
		m.exports.list = append(m.exports.list, e)
	}
	e := m.exports.list[i]
	e.users = distinct.Append(e.users, user)
	return e.name
}

func (m *move) isTaken(name string) bool {
	if m.exports.words == nil {
		m.exports.words = map[string]bool{}
		for _, f := range m.pkg.Files {
			syntax := m.checker.Parse(m.project.Files(), f.Path).Syntax
			for _, id := range lenient.DeclaredNames(syntax) {
				m.exports.words[id.Name] = true
			}
			for _, node := range syntax.Decls {
				if method, ok := node.(*ast.FuncDecl); ok && strings.HasSuffix(method.Name.Name, forTest) {
					m.exports.words[method.Name.Name] = true
				}
			}
		}
	}
	return m.exports.words[name]
}

func (s *suite) constraintOf(name string) constraint.Expr {
	if i := slices.IndexFunc(s.pkg.Files, func(f load.File) bool { return f.Path == name }); i >= 0 {
		return s.pkg.Files[i].Constraint
	}
	return nil
}

func capitalised(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if upper := unicode.ToUpper(first); unicode.IsUpper(upper) {
		return string(upper) + name[size:]
	}
	return "X" + name
}

// exportName exports a top-level name, or with byAddress the address of a variable.
func (m *move) exportName(user *lenient.File, object types.Object, byAddress bool) string {
	if known := m.existingExport(object); known != "" {
		return known
	}
	name := object.Name()
	stem, suffix := capitalised(name), ""
	if m.isTaken(stem) || entryPoint().MatchString(stem) {
		suffix = forTest
	}
	if entryPoint().MatchString(stem) {
		stem = "Export" + stem
	}
	return m.export(user, object, name, stem, suffix, func(e *export) string {
		switch object := object.(type) {
		case *types.Const:
			return fmt.Sprintf("const %s = %s", e.name, name)
		case *types.TypeName:
			var params *types.TypeParamList
			if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok {
				params = generic.TypeParams()
			}
			return fmt.Sprintf("type %s%s = %s%s", e.name, m.typeParameters(e, params), name, typeArguments(params))
		case *types.Func:
			if params := object.Signature().TypeParams(); params != nil {
				return "func " + e.name + m.typeParameters(e, params) + m.wrapper(e, object.Signature(), name+typeArguments(params))
			}
		}
		if byAddress {
			return fmt.Sprintf("var %s = &%s", e.name, name)
		}
		return fmt.Sprintf("var %s = %s", e.name, name)
	})
}

// existingExport returns X if the tests that stay have "var X = function" in every build.
func (m *move) existingExport(object types.Object) string {
	if _, isFunction := object.(*types.Func); !isFunction {
		return ""
	}
	for _, d := range m.decls {
		group, ok := d.node.(*ast.GenDecl)
		if !ok || group.Tok != token.VAR || m.moved[d] || m.constraintOf(d.file.Path) != nil {
			continue
		}
		for _, spec := range group.Specs {
			value := spec.(*ast.ValueSpec)
			if len(value.Values) != 1 || value.Type != nil || !value.Names[0].IsExported() {
				continue
			}
			if id, ok := value.Values[0].(*ast.Ident); ok && id.Name == object.Name() {
				return value.Names[0].Name
			}
		}
	}
	return ""
}

func (m *move) exportMethod(user *lenient.File, owner *types.Named, method *types.Func) string {
	key := owner.Obj().Name() + "." + method.Name()
	return m.export(user, method, key, capitalised(method.Name()), forTest, func(e *export) string {
		signature := method.Signature()
		self := receiverName(owner)
		receiver := m.typeText(e, signature.Recv().Type())
		return fmt.Sprintf("func (%s %s) %s%s", self, receiver, e.name, m.wrapper(e, signature, self+"."+method.Name()))
	})
}

// A fieldAccess is a form of method that stands for a field.
type fieldAccess int

const (
	byPointer  fieldAccess = iota // takes a pointer, returns the field's value
	byValue                       // takes a value, returns the field's value
	forAddress                    // takes a pointer, returns the field's address
)

func (m *move) exportField(user *lenient.File, owner *types.Named, field *types.Var, how fieldAccess) string {
	stem, receiverStar, resultStar, address := capitalised(field.Name()), "*", "", ""
	switch how {
	case byValue:
		receiverStar = ""
	case forAddress:
		stem, resultStar, address = stem+"Ptr", "*", "&"
	}
	key := fmt.Sprint(owner.Obj().Name(), ".", field.Name(), how)
	return m.export(user, field, key, stem, forTest, func(e *export) string {
		self := receiverName(owner)
		receiver := receiverStar + owner.Obj().Name() + typeArguments(owner.TypeParams())
		result := resultStar + m.typeText(e, field.Type())
		return fmt.Sprintf("func (%s %s) %s() %s { return %s%s.%s }", self, receiver, e.name, result, address, self, field.Name())
	})
}

// receiverName returns what a type's methods call their receiver.
func receiverName(owner *types.Named) string {
	for method := range owner.Methods() {
		if name := method.Signature().Recv().Name(); name != "" && name != "_" {
			return name
		}
	}
	first, _ := utf8.DecodeRuneInString(owner.Obj().Name())
	if first == '_' {
		return "x"
	}
	return string(unicode.ToLower(first))
}

func (m *move) exportConstructor(user *lenient.File, named *types.Named, fields []*types.Var, isAddress bool) string {
	star, address := "", ""
	if isAddress {
		star, address = "*", "&"
	}
	key := address + named.String()
	for _, field := range fields {
		key += " " + field.Name()
	}
	return m.export(user, named.Obj(), key, "New"+capitalised(named.Obj().Name()), forTest, func(e *export) string {
		var params, pairs []string
		for _, field := range fields {
			name := numbered(field.Name(), "", func(name string) bool { return name == named.Obj().Name() })
			params = append(params, name+" "+m.typeText(e, field.Type()))
			pairs = append(pairs, field.Name()+": "+name)
		}
		typ := m.typeText(e, named)
		return fmt.Sprintf("func %s(%s) %s%s {\n\treturn %s%s{%s}\n}", e.name, strings.Join(params, ", "), star, typ, address, typ, strings.Join(pairs, ", "))
	})
}

// wrapper returns the parameters, results and body of a function that calls another.
func (m *move) wrapper(e *export, signature *types.Signature, callee string) string {
	var params, arguments, results []string
	for i, param := range slices.Collect(signature.Params().Variables()) {
		name, typ := param.Name(), m.typeText(e, param.Type())
		if name == "" || name == "_" || strings.HasPrefix(callee+".", name+".") {
			name = fmt.Sprint("arg", i+1)
		}
		argument := name
		if signature.Variadic() && i == signature.Params().Len()-1 {
			typ = "..." + strings.TrimPrefix(typ, "[]")
			argument += "..."
		}
		params = append(params, name+" "+typ)
		arguments = append(arguments, argument)
	}
	for result := range signature.Results().Variables() {
		results = append(results, m.typeText(e, result.Type()))
	}
	call := callee + "(" + strings.Join(arguments, ", ") + ")"
	if len(results) > 0 {
		call = "return " + call
	}
	return fmt.Sprintf("(%s) (%s) { %s }", strings.Join(params, ", "), strings.Join(results, ", "), call)
}

func (m *move) typeParameters(e *export, params *types.TypeParamList) string {
	return bracketed(params, func(p *types.TypeParam) string { return p.Obj().Name() + " " + m.typeText(e, p.Constraint()) })
}

func typeArguments(params *types.TypeParamList) string {
	return bracketed(params, func(p *types.TypeParam) string { return p.Obj().Name() })
}

func bracketed(params *types.TypeParamList, text func(*types.TypeParam) string) string {
	if params.Len() == 0 {
		return ""
	}
	var items []string
	for p := range params.TypeParams() {
		items = append(items, text(p))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// typeText writes a type as the package would, and notes the imports that it needs.
func (m *move) typeText(e *export, typ types.Type) string {
	return types.TypeString(typ, func(pkg *types.Package) string {
		if pkg.Path() == m.pkg.Path {
			return ""
		}
		e.imports = append(e.imports, pkg)
		return pkg.Name()
	})
}

// writeExports puts the exports into files, one for each set of builds, and
// returns the first.
func (m *move) writeExports() (first string, err error) {
	byConstraint := map[string][]*export{}
	for _, e := range m.exports.list {
		when := m.buildsOf(e)
		byConstraint[when] = append(byConstraint[when], e)
	}
	for _, when := range slices.Sorted(maps.Keys(byConstraint)) {
		name, err := m.writeExportFile(when, byConstraint[when])
		if err != nil {
			return "", err
		}
		first = cmp.Or(first, name)
	}
	return first, nil
}

// buildsOf returns an export's build constraint, or "".
func (m *move) buildsOf(e *export) string {
	var when constraint.Expr
	for _, user := range e.users {
		switch x := m.constraintOf(user.Path); {
		case x == nil || !e.isConstrained:
			return ""
		case when == nil:
			when = x
		case when.String() != x.String():
			when = &constraint.OrExpr{X: when, Y: x}
		}
	}
	return when.String()
}

func (m *move) writeExportFile(when string, list []*export) (string, error) {
	name := filepath.Join(m.pkg.Dir, "export_test.go")
	old := m.fileAt(name)
	canExtend := when == "" && old != nil && old.Kind == load.Test && m.constraintOf(name) == nil &&
		(len(m.declsOf(old, false)) > 0 || !m.isGuiltyFile(old)) && refactor.Editable(m.project, name) == nil
	if !canExtend {
		if when != "" || old != nil {
			stem, _ := splitName(list[0].users[0].Path)
			name = stem + "_export_test.go"
		}
		name = numbered(strings.TrimSuffix(name, "_test.go"), "_test.go", m.exists)
		model := list[0].users[0].Text
		top := goedit.Header(model)
		if when != "" {
			top += "//go:build " + when + "\n\n"
		}
		top += "package " + m.pkg.Name + "\n\n// What follows gives package " + m.pkg.Name + "_test the unexported names that it needs.\n"
		if err := m.result.Patch.Create(name, patch.WithLineEnds([]byte(top), model)); err != nil {
			return "", err
		}
	}

	change := goedit.ImportChange{Local: m.pkg.Module.Path}
	var text strings.Builder
	for _, e := range list {
		text.WriteString("\n" + e.text + "\n")
		for _, pkg := range e.imports {
			imported := goedit.Import{Path: strings.TrimPrefix(strings.TrimPrefix(pkg.Path(), "cmd/vendor/"), "vendor/")}
			if !strings.Contains(pkg.Path(), pkg.Name()) {
				imported.Name = pkg.Name()
			}
			change.Add = append(change.Add, imported)
		}
	}
	src, err := m.result.Patch.Read(name)
	if err == nil {
		src, err = goedit.Imports(slices.Concat(src, patch.WithLineEnds([]byte(text.String()), src)), change)
	}
	return name, errors.Join(err, m.result.Patch.Set(name, src))
}
