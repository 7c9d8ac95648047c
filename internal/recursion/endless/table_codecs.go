package endless

import "go/types"

// A codec is a way in which a library walks a value by reflection and calls
// the methods that it finds.
type codec struct {
	style    style
	hooks    []hook // the methods that it looks for, in order of preference
	root     root   // what it takes as the whole value
	recovers bool   // it recovers from a panic in a hook
	unless   effect // nothing is known of it in a package that has this setup

	// The codecs that take its place where the build is known to have the first
	// or the second implementation of encoding/json.
	first, second string

	// Encoders.
	addressed   answer          // whether it calls a pointer method on a value that has an address
	unaddressed answer          // and on one that has none
	tag         string          // the key of its struct tags; without one, fields are not followed
	lenient     bool            // it minds no unknown tag option, time.Duration or struct without exported fields
	lists       bool            // the elements of slices and arrays are followed
	mapKeys     types.BasicInfo // the entries of maps with such keys are followed

	// Decoders.
	levels        int  // how many pointers it follows; 0 is any number
	namedPointers bool // it finds the methods of T behind a type P *T
	unboxes       bool // it follows a pointer that an interface holds
	keepsNil      bool // it does not allocate what a nil pointer would point to
	anewAt        int  // what this pointer and later ones point to is replaced by a zero value; 0 is none
	rewrites      bool // a hook gets the document in other words

	// Loggers.
	then string // the codec that gets a value without hooks
}

type style uint8

const (
	printing        style = iota // as fmt does, under a verb
	encoding                     // as json.Marshal does
	logging                      // as a handler of slog does
	calling                      // not by reflection: a helper calls its argument, or a method of it
	decoding                     // from a document, which the hook is given in turn
	decodingElement              // from the element whose start is given
)

type root uint8

const (
	anyRoot       root = iota
	table              // a struct, an unnamed pointer to one, or a map
	hooklessTable      // the same, and a hook on it is an error
	hooked             // one that has a hook
	hookless           // a hook on it may be passed over, unless it is also that of what it points to
	inGroup            // of slog: only what is in a group
	outsideGroups      // of slog: only what is in none
)

// An answer is maybe if it depends on the version or the settings of a library.
type answer uint8

const (
	no answer = iota
	maybe
	yes
)

// A hook is a method that a codec calls.
type hook struct {
	name      string
	signature string // as spell writes it; "" is any
	doubtful  bool   // the codec may or may not call it, so nothing is known of a value that has it
}

func method(name, signature string) hook { return hook{name: name, signature: signature} }

func doubtful(name string) hook { return hook{name: name, doubtful: true} }

var (
	formatHook      = method("Format", "(fmt.State, int32)")
	goStringHook    = method("GoString", "() string")
	errorHook       = method("Error", "() string")
	stringHook      = method("String", "() string")
	writeHook       = method("Write", "([]uint8) int, error")
	writeStringHook = method("WriteString", "(string) int, error")

	textHook       = method("MarshalText", "() []uint8, error")
	appendTextHook = method("AppendText", "([]uint8) []uint8, error")
	jsonHook       = method("MarshalJSON", "() []uint8, error")
	jsonToHook     = method("MarshalJSONTo", "(*encoding/json/jsontext.Encoder) error")
	unjsonHook     = method("UnmarshalJSON", "([]uint8) error")
	unjsonFromHook = method("UnmarshalJSONFrom", "(*encoding/json/jsontext.Decoder) error")

	yamlHook        = method("MarshalYAML", "() any, error")
	yamlContextHook = method("MarshalYAML", "(context.Context) any, error")
	yamlFuncHook    = method("UnmarshalYAML", "(func(any) error) error")
	tomlHook        = method("MarshalTOML", "() []uint8, error")
	untomlHook      = method("UnmarshalTOML", "(any) error")

	logValueHook = method("LogValue", "() log/slog.Value")
	enabledHook  = method("Enabled", "(context.Context, log/slog.Level) bool")
	handleHook   = method("Handle", "(context.Context, log/slog.Record) error")

	secondJSONHooks = []hook{jsonToHook, jsonHook, appendTextHook, textHook}
)

const textOrNumber = types.IsString | types.IsInteger

// codecs has each codec by the name that handoffs use. A name that starts with
// "un" is the decoder that goes with an encoder.
var codecs = map[string]*codec{
	"call": {style: calling},
	"fmt":  {style: printing, recovers: true, hooks: []hook{formatHook, goStringHook, errorHook, stringHook}},

	// What both implementations of encoding/json do, then each of them.
	"json": {
		style: encoding, first: "json first", second: "json second",
		hooks:     []hook{doubtful("MarshalJSONTo"), jsonHook, doubtful("AppendText"), textHook},
		addressed: yes, tag: "json", lenient: true, lists: true, mapKeys: textOrNumber,
	},
	"json first": {
		style: encoding, hooks: []hook{jsonHook, textHook},
		addressed: yes, tag: "json", lenient: true, lists: true, mapKeys: textOrNumber,
	},
	"json second": {
		style: encoding, hooks: secondJSONHooks,
		addressed: yes, tag: "json", lenient: true, lists: true, mapKeys: textOrNumber,
	},
	"unjson": {
		style: decoding, first: "unjson first", second: "unjson second",
		hooks: []hook{doubtful("UnmarshalJSONFrom"), unjsonHook}, unboxes: true,
	},
	"unjson first":  {style: decoding, hooks: []hook{unjsonHook}, unboxes: true},
	"unjson second": {style: decoding, hooks: []hook{unjsonFromHook, unjsonHook}, unboxes: true, namedPointers: true},

	"unjson/v2 stream": {
		style: decoding, unless: registers, hooks: []hook{unjsonFromHook, unjsonHook}, unboxes: true, namedPointers: true,
	},
	"json/v2": {
		style: encoding, hooks: secondJSONHooks,
		addressed: yes, unaddressed: yes, tag: "json", lists: true, mapKeys: textOrNumber,
	},
	// An encoder that is handed on may have the options of either version. It
	// also refuses to nest for ever, so a way round through a field ends.
	"json/v2 stream": {style: encoding, unless: registers, hooks: secondJSONHooks, addressed: yes, unaddressed: maybe},

	"goccy json": {
		style: encoding, addressed: maybe, unaddressed: maybe, tag: "json", lists: true, mapKeys: textOrNumber,
		hooks: []hook{doubtful("MarshalJSONTo"), jsonHook, doubtful("MarshalJSON"), doubtful("AppendText"), textHook},
	},
	"goccy json context": {
		style: encoding, addressed: maybe, unaddressed: maybe,
		hooks: []hook{doubtful("MarshalJSONTo"), method("MarshalJSON", "(context.Context) []uint8, error")},
	},
	"ungoccy json": {
		style: decoding, namedPointers: true,
		hooks: []hook{doubtful("UnmarshalJSONFrom"), unjsonHook},
	},
	"ungoccy json context": {
		style: decoding, namedPointers: true,
		hooks: []hook{doubtful("UnmarshalJSONFrom"), method("UnmarshalJSON", "(context.Context, []uint8) error")},
	},

	// Its settings say which fields count.
	"jsoniter": {
		style: encoding, unless: registers, hooks: []hook{jsonHook, textHook},
		addressed: maybe, unaddressed: maybe, lists: true, mapKeys: textOrNumber,
	},
	"unjsoniter": {style: decoding, unless: registers, hooks: []hook{unjsonHook}, namedPointers: true},

	"xml": {
		style: encoding, addressed: yes, tag: "xml", lists: true,
		hooks: []hook{method("MarshalXML", "(*encoding/xml.Encoder, encoding/xml.StartElement) error"), textHook},
	},
	"unxml": {
		style: decodingElement, levels: 2, namedPointers: true,
		hooks: []hook{method("UnmarshalXML", "(*encoding/xml.Decoder, encoding/xml.StartElement) error")},
	},
	"gob": {
		style: encoding, root: hooked,
		hooks: []hook{method("GobEncode", "() []uint8, error"), method("MarshalBinary", "() []uint8, error")},
	},

	"yaml": {style: encoding, hooks: []hook{yamlHook, textHook}, tag: "yaml", lists: true, mapKeys: textOrNumber},
	// What every YAML library does with the result of MarshalYAML.
	"yaml result": {
		style: encoding, root: hookless, hooks: []hook{yamlHook, doubtful("MarshalYAML"), textHook},
		tag: "yaml", lists: true, mapKeys: textOrNumber,
	},
	"unyaml2":     yamlDecoder(),
	"unyaml3 old": yamlDecoder("gopkg.in/yaml.v3"),
	"unyaml3":     yamlDecoder("go.yaml.in/yaml/v3"),
	"unyaml4":     yamlDecoder(yaml4Nodes),
	"unyaml by json": {
		style: decoding, hooks: []hook{doubtful("UnmarshalJSONFrom"), unjsonHook}, unboxes: true, rewrites: true,
		second: "unyaml by json second",
	},
	"unyaml by json second": {
		style: decoding, hooks: []hook{unjsonFromHook, unjsonHook}, unboxes: true, rewrites: true, namedPointers: true,
	},
	"goccy yaml": {
		style: encoding, unless: registers, tag: "yaml", lists: true, mapKeys: types.IsString,
		hooks: []hook{
			method("MarshalYAML", "(context.Context) []uint8, error"), method("MarshalYAML", "() []uint8, error"),
			yamlContextHook, yamlHook, textHook,
		},
	},
	"ungoccy yaml": {
		style: decoding, unless: registers, namedPointers: true, keepsNil: true, anewAt: 2, rewrites: true,
		hooks: []hook{
			method("UnmarshalYAML", "(context.Context, []uint8) error"),
			method("UnmarshalYAML", "([]uint8) error"),
			method("UnmarshalYAML", "(github.com/goccy/go-yaml/ast.Node) error"),
			method("UnmarshalYAML", "(context.Context, github.com/goccy/go-yaml/ast.Node) error"),
		},
	},

	"burntsushi": {
		style: encoding, hooks: []hook{tomlHook, textHook},
		addressed: maybe, tag: "toml", mapKeys: types.IsString,
	},
	"unburntsushi": {style: decoding, hooks: []hook{untomlHook}, namedPointers: true},
	"pelletier1":   {style: encoding, root: table, hooks: []hook{tomlHook, textHook}, tag: "toml", mapKeys: types.IsString},
	"unpelletier1": {style: decoding, root: table, hooks: []hook{untomlHook}, levels: 1, anewAt: 1},
	"pelletier2": {
		style: encoding, root: hooklessTable, hooks: []hook{doubtful("MarshalTOML"), textHook},
		addressed: maybe, unaddressed: maybe, tag: "toml", mapKeys: types.IsString,
	},

	// A logger goes on as its handler does. These hooks are those of all handlers.
	"slog": {
		style: logging, recovers: true, then: "fmt",
		hooks: append([]hook{logValueHook, enabledHook, handleHook}, secondJSONHooks...),
	},
	"slog text": {
		style: logging, recovers: true, then: "fmt",
		hooks: []hook{logValueHook, doubtful("AppendText"), textHook}, // it calls AppendText from Go 1.27
	},
	"slog json": {
		style: logging, recovers: true, then: "json",
		hooks: []hook{logValueHook, doubtful("MarshalJSONTo"), jsonHook, errorHook},
	},
	"slog string":  {style: logging, then: "fmt"},
	"slog resolve": {style: logging, root: outsideGroups, recovers: true, hooks: []hook{logValueHook}},
	// A LogValue that returns its receiver is called a hundred times and no more.
	"slog result": {style: logging, root: inGroup, recovers: true, hooks: []hook{logValueHook}},
}

// yamlDecoder returns the decoder of a library that has its Node in one of these packages.
func yamlDecoder(nodePackages ...string) *codec {
	c := &codec{style: decoding, namedPointers: true, hooks: []hook{yamlFuncHook}}
	for _, path := range nodePackages {
		c.hooks = append(c.hooks, method("UnmarshalYAML", "(*"+path+".Node) error"))
	}
	return c
}
