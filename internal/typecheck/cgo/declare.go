package cgo

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
)

// MadeUpFile is the name of the file that holds the declarations for C.
const MadeUpFile = "_cgo_declarations.go"

const (
	typePrefix   = "_Ctype_" // as in the code that cgo writes
	funcPrefix   = "_Cfunc_"
	opaquePrefix = "_Copaque_" // of the field of an opaque type
	holeFunc     = "_Cunknown"
)

// numericTypes holds the Go type for each of C's own.
var numericTypes = map[string]string{
	"char": "int8", "schar": "int8", "uchar": "uint8", "short": "int16", "ushort": "uint16",
	"int": "int32", "uint": "uint32", "long": "int", "ulong": "uint", "longlong": "int64", "ulonglong": "uint64",
	"float": "float32", "double": "float64", "complexfloat": "complex64", "complexdouble": "complex128",
	"int8_t": "int8", "int16_t": "int16", "int32_t": "int32", "int64_t": "int64",
	"uint8_t": "uint8", "uint16_t": "uint16", "uint32_t": "uint32", "uint64_t": "uint64",
	"size_t": "uint", "ssize_t": "int", "intptr_t": "int", "uintptr_t": "uint",
}

// signatures holds the functions that cgo itself provides.
var signatures = map[string]string{
	"CString":   "(string) *_Ctype_char",
	"CBytes":    "([]byte) unsafe.Pointer",
	"GoString":  "(*_Ctype_char) string",
	"GoStringN": "(*_Ctype_char, _Ctype_int) string",
	"GoBytes":   "(unsafe.Pointer, _Ctype_int) []byte",
}

// declare replaces each C.name in files with a plain name, and returns a file
// that declares those.
func declare(fset *token.FileSet, files []*ast.File, goos string) *ast.File {
	underlying := maps.Clone(numericTypes)
	if goos == "windows" {
		underlying["long"] = "int32"
		underlying["ulong"] = "uint32"
	}
	for _, file := range files {
		if !ImportsC(file) {
			continue
		}
		astutil.Apply(file, func(cursor *astutil.Cursor) bool {
			name := nameFromC(cursor.Node())
			switch {
			case name == "":
				return true
			case signatures[name] != "":
				cursor.Replace(&ast.Ident{NamePos: cursor.Node().Pos(), Name: funcPrefix + name})
				return false
			case underlying[name] == "":
				underlying[name] = "struct{ " + opaquePrefix + name + " uintptr }"
			}
			cursor.Replace(&ast.Ident{NamePos: cursor.Node().Pos(), Name: typePrefix + name})
			return false
		}, nil)
	}

	var src strings.Builder
	fmt.Fprintf(&src, "package %s\nimport \"unsafe\"\nfunc %s(...interface{}) interface{}\n", files[0].Name, holeFunc)
	for _, name := range slices.Sorted(maps.Keys(signatures)) {
		fmt.Fprintf(&src, "func %s%s%s\n", funcPrefix, name, signatures[name])
	}
	for _, name := range slices.Sorted(maps.Keys(underlying)) {
		fmt.Fprintf(&src, "type %s%s %s\n", typePrefix, name, underlying[name])
	}
	file, _ := parser.ParseFile(fset, MadeUpFile, src.String(), parser.SkipObjectResolution) // it is valid
	return file
}

// ImportsC reports whether a file has import "C".
func ImportsC(file *ast.File) bool {
	return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
		return spec.Path.Value == `"C"` || spec.Path.Value == "`C`"
	})
}

// nameFromC returns x for C.x, and "" for other syntax. Like cgo, it does not
// ask whether a local name hides C.
func nameFromC(node ast.Node) string {
	if selector, ok := node.(*ast.SelectorExpr); ok {
		if x, ok := selector.X.(*ast.Ident); ok && x.Name == "C" {
			return selector.Sel.Name
		}
	}
	return ""
}

// NameInC returns x for the type that stands for C.x, here or in the code that cgo writes.
func NameInC(name *types.TypeName) (string, bool) { return strings.CutPrefix(name.Name(), typePrefix) }

func isOpaque(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && s.NumFields() == 1 && strings.HasPrefix(s.Field(0).Name(), opaquePrefix)
}

// Sizes gives no size to what holds an opaque type, so that unsafe.Sizeof and
// unsafe.Offsetof give an unknown and not a wrong number.
type Sizes struct{ types.Sizes }

// Sizeof implements [types.Sizes].
func (s Sizes) Sizeof(t types.Type) int64 {
	if holdsOpaque(t) {
		return -1
	}
	return s.Sizes.Sizeof(t)
}

// Offsetsof implements [types.Sizes].
func (s Sizes) Offsetsof(fields []*types.Var) []int64 {
	if slices.ContainsFunc(fields, fieldHoldsOpaque) {
		return slices.Repeat([]int64{-1}, len(fields))
	}
	return s.Sizes.Offsetsof(fields)
}

func holdsOpaque(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Array:
		return holdsOpaque(t.Elem())
	case *types.Struct:
		return isOpaque(t) || slices.ContainsFunc(slices.Collect(t.Fields()), fieldHoldsOpaque)
	}
	return isInvalid(t)
}

func fieldHoldsOpaque(field *types.Var) bool { return holdsOpaque(field.Type()) }
