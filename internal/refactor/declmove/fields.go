package declmove

import (
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

var encoderPath = lazy.Regexp(`(?:^|[/-])(json|xml|yaml|toml|bson|cbor|msgpack|mapstructure)(?:iter|-iterator|$|[/.])`)

// tagKeyOf returns the key of the tags that the package at an import path
// reads, or "" if it is no known encoder.
func tagKeyOf(path string) string {
	if match := encoderPath().FindStringSubmatch(path); match != nil {
		return match[1]
	}
	return ""
}

var (
	// No tag hides an exported field from these.
	blindEncoders = []string{"encoding/gob", "encoding/binary", "encoding/asn1", "net/rpc", "reflect"}

	// These keep or print a value, and treat all fields alike.
	indifferent = lazy.Regexp(`^(fmt|log|errors|testing|sync|sync/atomic|sort|slices|maps|context|container/.*|runtime|.*/testify/.*)$`)

	tagKey = lazy.Regexp(`(\w+):"`)
)

// hideFields keeps encoders from seeing the fields that have been exported.
func (w *writer) hideFields() error {
	var fields []string
	for _, file := range w.code.Files {
		for _, part := range file.Parts {
			for _, def := range part.Defs {
				if def.Symbol.Kind == decls.Field && w.names[def.Symbol] != "" {
					fields = append(fields, def.Symbol.String())
					if err := w.hideField(part, def); err != nil {
						return err
					}
				}
			}
		}
	}
	if len(fields) > 0 {
		w.plan.Note("reflection and %%+v see the new names of exported fields: %s", refactor.SomeOf(distinct.Of(fields)))
	}
	return nil
}

func (w *writer) hideField(part *decls.Part, def decls.Def) error {
	structure, field := fieldAt(part, def.Ident)
	if err := w.checkPrinting(def.Symbol, part.File.TypeOf(field.Type)); err != nil {
		return err
	}
	keys, err := w.encodersOf(def.Symbol, structure)
	if err != nil || len(keys) == 0 {
		return err
	}
	if len(field.Names) == 0 && isStructOrPointerToOne(part.File.TypeOf(field.Type)) {
		return nil // its fields are promoted, whatever its name
	}
	staysEmbedded := len(field.Names) == 0 && !isEmbeddedError(def.Symbol)
	if field.Tag != nil || staysEmbedded || slices.ContainsFunc(field.Names, (*ast.Ident).IsExported) {
		return refactor.Refuse("%s would have to be exported, and %s would then encode it", label(def.Symbol), keys[0])
	}
	end := part.File.Offset(field.End())
	tag := patch.Edit{Start: end, End: end, Text: " `" + strings.Join(keys, `:"-" `) + ":\"-\"`"}
	w.edits[part.File] = distinct.Append(w.edits[part.File], tag)
	return nil
}

func isStructOrPointerToOne(t types.Type) bool {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	_, isStruct := t.Underlying().(*types.Struct)
	return isStruct
}

// fieldAt returns the field that a name declares, and its struct.
func fieldAt(part *decls.Part, name *ast.Ident) (*ast.StructType, *ast.Field) {
	for node := range ast.Preorder(part.Syntax()) {
		if structure, ok := node.(*ast.StructType); ok {
			for _, field := range structure.Fields.List {
				if slices.Contains(field.Names, name) || lenient.EmbeddedName(field) == name {
					return structure, field
				}
			}
		}
	}
	panic("a field is declared outside a struct")
}

// encodersOf returns, sorted, the tag keys of the encoders that may get a struct.
func (w *writer) encodersOf(field *decls.Symbol, structure *ast.StructType) ([]string, error) {
	keys := map[string]bool{}
	for _, sibling := range structure.Fields.List {
		if sibling.Tag != nil {
			tag, _ := strconv.Unquote(sibling.Tag.Value) // it parsed
			for _, match := range tagKey().FindAllStringSubmatch(tag, -1) {
				keys[tagKeyOf(match[1])] = true
			}
		}
	}
	for _, receiver := range w.receiversOf(field) {
		if slices.Contains(blindEncoders, receiver) {
			return nil, refactor.Refuse("%s would have to be exported, and %s may then see it", label(field), receiver)
		}
		keys[tagKeyOf(receiver)] = true
	}
	delete(keys, "")
	return slices.Sorted(maps.Keys(keys)), nil
}

// receiversOf returns the paths of the packages that may get a field's struct
// in an interface, which reflection needs. Where that is not plain to see, it
// may be any encoder that the project imports.
func (w *writer) receiversOf(field *decls.Symbol) []string {
	var receivers []string
	isUntraced := false
	var boxings []boxing
	for _, same := range append(class{field}, w.classOf[field]...) { // identical structs must get the same tags
		boxings = append(boxings, w.code.boxings().byField[same]...)
	}
	for _, b := range boxings {
		path := b.receiver()
		switch {
		case indifferent().MatchString(path), path == "reflect" && b.callee.Name() == "DeepEqual":
		case tagKeyOf(path) != "" || slices.Contains(blindEncoders, path):
			receivers = append(receivers, path)
		default:
			isUntraced = true
			if pkg := w.code.project.Package(path); pkg != nil && !pkg.Own {
				receivers = append(receivers, "encoding/json") // as web frameworks and loggers do
			}
		}
	}
	if isUntraced {
		receivers = append(receivers, w.code.encoders...)
	}
	return receivers
}

func (c *Code) findEncoders() []string {
	var paths []string
	for _, pkg := range c.ownPackages() {
		for _, imported := range c.imports.direct[pkg] {
			paths = append(paths, imported.Path)
		}
	}
	return slices.DeleteFunc(distinct.Of(paths), func(path string) bool { return path != "encoding/gob" && tagKeyOf(path) == "" })
}
