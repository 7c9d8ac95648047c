package endless

import (
	"go/types"
	"slices"
	"strings"
)

// Import paths that share one implementation.
const (
	yaml2    = "gopkg.in/yaml.v2 go.yaml.in/yaml/v2"
	yaml3    = "gopkg.in/yaml.v3 go.yaml.in/yaml/v3"
	yaml4    = "go.yaml.in/yaml/v4 go.yaml.in/yaml/v4/internal/libyaml"
	yamlJSON = "sigs.k8s.io/yaml github.com/ghodss/yaml"
)

// A codec is a way in which a library walks a value by reflection and calls
// the methods that it finds.
type codec struct {
	hooks     []hook // the methods that it looks for, in order of preference
	style     style
	addresses bool   // it finds pointer methods on a value that has an address
	tag       string // the key of its struct tags; without one, fields are not followed
	unboxes   bool   // a decoder follows a pointer that an interface holds
	levels    int    // how many pointers a decoder follows; 0 is any number
}

type style uint8

const (
	printing        style = iota // as fmt does, under a verb
	encoding                     // as json.Marshal does
	decoding                     // from a document, which the hook is given in turn
	calling                      // not by reflection: a helper calls its argument, or a method of it
	decodingElement              // from the element whose start is given
)

// A hook is a method that a codec calls.
type hook struct{ name, signature string }

var (
	formatHook      = hook{"Format", "(fmt.State, int32)"}
	goStringHook    = hook{"GoString", "() string"}
	errorHook       = hook{"Error", "() string"}
	stringHook      = hook{"String", "() string"}
	textHook        = hook{"MarshalText", "() []uint8, error"}
	yamlHook        = hook{"MarshalYAML", "() any, error"}
	yamlFuncHook    = hook{"UnmarshalYAML", "(func(any) error) error"}
	writeStringHook = hook{"WriteString", "(string) int, error"}
	writeHook       = hook{"Write", "([]uint8) int, error"}
)

var codecs = map[string]*codec{
	"call": {style: calling},
	"fmt":  {style: printing, hooks: []hook{formatHook, goStringHook, errorHook, stringHook}},

	"json": {style: encoding, addresses: true, tag: "json", hooks: []hook{{"MarshalJSON", "() []uint8, error"}, textHook}},
	"xml":  {style: encoding, addresses: true, tag: "xml", hooks: []hook{{"MarshalXML", "(*xml.Encoder, xml.StartElement) error"}, textHook}},
	"gob":  {style: encoding, hooks: []hook{{"GobEncode", "() []uint8, error"}, {"MarshalBinary", "() []uint8, error"}}},
	"yaml": {style: encoding, tag: "yaml", hooks: []hook{yamlHook, textHook}},

	"unjson":  {style: decoding, unboxes: true, hooks: []hook{{"UnmarshalJSON", "([]uint8) error"}}},
	"unxml":   {style: decodingElement, levels: 2, hooks: []hook{{"UnmarshalXML", "(*xml.Decoder, xml.StartElement) error"}}},
	"unyaml2": {style: decoding, hooks: []hook{yamlFuncHook}},
	"unyaml3": {style: decoding, hooks: []hook{{"UnmarshalYAML", "(*yaml.Node) error"}, yamlFuncHook}},
}

// A handoff says how a function gives its operands to a codec. Operands count
// from 1, the receiver first, and 0 means none.
type handoff struct {
	Codec  string
	Value  int    // the value to walk
	Spread bool   // Value is a ...any
	Format int    // the format string for it
	Wraps  bool   // which may use %w
	Verb   verb   // the verb when there is no format
	Data   int    // a decoder's input
	Writer int    // where the output goes
	Held   bool   // Data or Writer is not the operand, but held by it
	Method string // what a helper calls on Value, unless that is a function
	Named  bool   // the name of the value's type shows in the output
}

// codecEntries lists the library functions that start a codec.
var codecEntries = indexCodecs([]codecRow{
	{"fmt", "Sprint Sprintln", pure, handoff{Codec: "fmt", Value: 1, Spread: true}},
	{"fmt", "Sprintf", pure, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true}},
	{"fmt", "Errorf", nonNil, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true, Wraps: true}},
	{"fmt", "Print Println", varies, handoff{Codec: "fmt", Value: 1, Spread: true}},
	{"fmt", "Printf", varies, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true}},
	{"fmt", "Append Appendln", fills, handoff{Codec: "fmt", Value: 2, Spread: true}},
	{"fmt", "Appendf", fills, handoff{Codec: "fmt", Format: 2, Value: 3, Spread: true}},
	{"fmt", "Fprint Fprintln", varies, handoff{Codec: "fmt", Writer: 1, Value: 2, Spread: true}},
	{"fmt", "Fprintf", varies, handoff{Codec: "fmt", Writer: 1, Format: 2, Value: 3, Spread: true}},
	{"io", "WriteString", varies, handoff{Codec: "fmt", Writer: 1}},

	{"log", "Print Println", varies, handoff{Codec: "fmt", Value: 1, Spread: true, Held: true}},
	{"log", "Printf", varies, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true, Held: true}},
	{"log", "Fatal Fatalln Panic Panicln", exits | quits, handoff{Codec: "fmt", Value: 1, Spread: true}},
	{"log", "Fatalf Panicf", exits | quits, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true}},
	{"log", "Logger.Print Logger.Println", varies, handoff{Codec: "fmt", Writer: 1, Held: true, Value: 2, Spread: true}},
	{"log", "Logger.Printf", varies, handoff{Codec: "fmt", Writer: 1, Held: true, Format: 2, Value: 3, Spread: true}},
	{"log", "Logger.Output", varies, handoff{Codec: "fmt", Writer: 1, Held: true}},
	{"log", "Logger.Fatal Logger.Fatalln Logger.Panic Logger.Panicln", exits, handoff{Codec: "fmt", Value: 2, Spread: true}},
	{"log", "Logger.Fatalf Logger.Panicf", exits, handoff{Codec: "fmt", Format: 2, Value: 3, Spread: true}},

	{"encoding/json", "Marshal MarshalIndent", pure, handoff{Codec: "json", Value: 1}},
	{"encoding/json", "Encoder.Encode", varies, handoff{Codec: "json", Writer: 1, Held: true, Value: 2}},
	{"encoding/json", "Unmarshal", pure, handoff{Codec: "unjson", Data: 1, Value: 2}},
	{"encoding/json", "Decoder.Decode", pure, handoff{Codec: "unjson", Data: 1, Held: true, Value: 2}},

	{"encoding/xml", "Marshal MarshalIndent", pure, handoff{Codec: "xml", Value: 1, Named: true}},
	{"encoding/xml", "Encoder.Encode", varies | writes, handoff{Codec: "xml", Value: 2, Named: true}},
	{"encoding/xml", "Encoder.EncodeElement", varies | writes, handoff{Codec: "xml", Value: 2}},
	{"encoding/xml", "Decoder.DecodeElement", varies | writes, handoff{Codec: "unxml", Value: 2, Data: 3}},

	{"encoding/gob", "Encoder.Encode", varies | writes, handoff{Codec: "gob", Value: 2, Named: true}},

	{yaml2 + " " + yaml3 + " " + yaml4, "Marshal", pure, handoff{Codec: "yaml", Value: 1}},
	{yaml2 + " " + yaml3 + " " + yaml4, "Encoder.Encode Node.Encode", varies | writes, handoff{Codec: "yaml", Value: 2}},
	{yaml2, "Unmarshal UnmarshalStrict", pure, handoff{Codec: "unyaml2", Data: 1, Value: 2}},
	{yaml3 + " " + yaml4, "Unmarshal", pure, handoff{Codec: "unyaml3", Data: 1, Value: 2}},
	{yaml3 + " " + yaml4, "Node.Decode", pure, handoff{Codec: "unyaml3", Data: 1, Value: 2}},
	{yamlJSON, "Marshal", pure, handoff{Codec: "json", Value: 1}},
	{yamlJSON, "Unmarshal UnmarshalStrict", pure, handoff{Codec: "unjson", Data: 1, Value: 2}},
})

// YAML has two entries that are no function of a package: the function that
// is passed to UnmarshalYAML, and the return from MarshalYAML, whose result is
// encoded in turn from version 3 on.
var (
	yamlCallback = behavior{Handoff: handoff{Codec: "unyaml2", Data: 1, Value: 2}}
	yamlResult   = behavior{Handoff: handoff{Codec: "yaml", Value: 1}}
)

type codecRow struct {
	packages, names string
	effect          effect
	handoff         handoff
}

func indexCodecs(rows []codecRow) map[symbol]behavior {
	index := map[symbol]behavior{}
	for _, row := range rows {
		for _, sym := range symbols(row.packages, row.names) {
			index[sym] = behavior{row.effect, row.handoff}
		}
	}
	return index
}

// encodesYAMLResults reports whether the YAML libraries that pkg imports all
// look for MarshalYAML on the result of MarshalYAML.
func encodesYAMLResults(pkg *types.Package) bool {
	imports := func(paths string) bool {
		return slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool {
			return slices.Contains(strings.Fields(paths), p.Path())
		})
	}
	return imports(yaml3+" "+yaml4) && !imports(yaml2)
}

// matches reports whether fn is the method h.
func (h hook) matches(fn *types.Func) bool {
	return fn != nil && fn.Name() == h.name && fn.Signature().Recv() != nil && spell(fn.Signature()) == h.signature
}

// spell writes a type without aliases or parameter names.
func spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Pointer:
		return "*" + spell(t.Elem())
	case *types.Slice:
		return "[]" + spell(t.Elem())
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
	case *types.Tuple:
		var parts []string
		for v := range t.Variables() {
			if is[*types.Signature](v.Type()) && namedOf(v.Type()) == nil {
				parts = append(parts, "func"+spell(v.Type()))
			} else {
				parts = append(parts, spell(v.Type()))
			}
		}
		return strings.Join(parts, ", ")
	case *types.Signature:
		return strings.TrimSpace("(" + spell(t.Params()) + ") " + spell(t.Results()))
	case *types.Named:
		if t.Obj().Pkg() == nil {
			return t.Obj().Name()
		}
		return strings.TrimPrefix(t.Obj().Pkg().Name(), "lib") + "." + t.Obj().Name() // yaml.Node is libyaml.Node in v4
	}
	return "?"
}
