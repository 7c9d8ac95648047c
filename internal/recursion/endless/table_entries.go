package endless

// Import paths. Those in one constant share an implementation, or an API.
const (
	goccyJSON  = "github.com/goccy/go-json"
	jsoniter   = "github.com/json-iterator/go"
	anyJSON    = "encoding/json " + goccyJSON + " " + jsoniter
	yaml2      = "gopkg.in/yaml.v2 go.yaml.in/yaml/v2"
	yaml3      = "gopkg.in/yaml.v3 go.yaml.in/yaml/v3"
	yaml4      = "go.yaml.in/yaml/v4"
	yaml4Nodes = "go.yaml.in/yaml/v4/internal/libyaml"
	goccyYAML  = "github.com/goccy/go-yaml"
	burntSushi = "github.com/BurntSushi/toml"
	pelletier1 = "github.com/pelletier/go-toml"
	pelletier2 = "github.com/pelletier/go-toml/v2"
)

// A handoff says how a function gives its operands to a codec. Operands count
// from 1, the receiver first, and 0 means none.
type handoff struct {
	Codec   string
	Value   int  // the value to walk
	Spread  bool // Value is a list of them
	Keeps   bool // Value is not walked now, but kept in the result
	Options int  // a list of options, each of which has to be in effectRows
	Needs   int  // it fails at once if this is the zero value
	Named   bool // the name of the value's type shows in the output
	Whole   bool // the output is a document, which cannot stand for a value in another

	Format int  // the format string
	Wraps  bool // which may use %w
	Verb   verb // the verb when there is no format

	Data   int  // a decoder's input
	Writer int  // where the output goes
	Held   bool // Data or Writer is not the operand, but held by it

	Logger   int  // without one, the default logger
	Mutable  bool // the logger may decline to format anything
	Level    int  // of slog; 0 is Info
	LevelArg int  // the operand that gives the level instead

	Method string // what a helper calls on Value, unless that is a function
}

type entryRow struct {
	packages, names string
	effect          effect
	handoff         handoff
}

// entryRows lists the library functions that start a codec.
var entryRows = []entryRow{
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

	{"log", "Print Println", varies, logs(0, 0, 1)},
	{"log", "Printf", varies, logs(0, 1, 2)},
	{"log", "Fatal Fatalln", exits | quits, logs(0, 0, 1)},
	{"log", "Fatalf", exits | quits, logs(0, 1, 2)},
	{"log", "Panic Panicln", exits | quits, handoff{Codec: "fmt", Value: 1, Spread: true}},
	{"log", "Panicf", exits | quits, handoff{Codec: "fmt", Format: 1, Value: 2, Spread: true}},
	{"log", "Default", nonNil, handoff{Codec: "fmt", Keeps: true}},
	{"log", "Logger.Output", varies, logs(1, 0, 0)},
	{"log", "Logger.Print Logger.Println", varies, logs(1, 0, 2)},
	{"log", "Logger.Printf", varies, logs(1, 2, 3)},
	{"log", "Logger.Fatal Logger.Fatalln", exits | quits, logs(1, 0, 2)},
	{"log", "Logger.Fatalf", exits | quits, logs(1, 2, 3)},
	{"log", "Logger.Panic Logger.Panicln", exits | quits, handoff{Codec: "fmt", Value: 2, Spread: true}},
	{"log", "Logger.Panicf", exits | quits, handoff{Codec: "fmt", Format: 2, Value: 3, Spread: true}},

	{"log/slog", "Debug", varies, slogs(0, 2, debugLevel)},
	{"log/slog", "Info", varies, slogs(0, 2, infoLevel)},
	{"log/slog", "Warn", varies, slogs(0, 2, warnLevel)},
	{"log/slog", "Error", varies, slogs(0, 2, errorLevel)},
	{"log/slog", "DebugContext", varies, slogs(0, 3, debugLevel)},
	{"log/slog", "InfoContext", varies, slogs(0, 3, infoLevel)},
	{"log/slog", "WarnContext", varies, slogs(0, 3, warnLevel)},
	{"log/slog", "ErrorContext", varies, slogs(0, 3, errorLevel)},
	{"log/slog", "Logger.Debug", varies, slogs(1, 3, debugLevel)},
	{"log/slog", "Logger.Info", varies, slogs(1, 3, infoLevel)},
	{"log/slog", "Logger.Warn", varies, slogs(1, 3, warnLevel)},
	{"log/slog", "Logger.Error", varies, slogs(1, 3, errorLevel)},
	{"log/slog", "Logger.DebugContext", varies, slogs(1, 4, debugLevel)},
	{"log/slog", "Logger.InfoContext", varies, slogs(1, 4, infoLevel)},
	{"log/slog", "Logger.WarnContext", varies, slogs(1, 4, warnLevel)},
	{"log/slog", "Logger.ErrorContext", varies, slogs(1, 4, errorLevel)},
	{"log/slog", "Log LogAttrs", varies, handoff{Codec: "slog", Mutable: true, LevelArg: 2, Value: 4, Spread: true}},
	{"log/slog", "Logger.Log Logger.LogAttrs", varies,
		handoff{Codec: "slog", Mutable: true, Logger: 1, LevelArg: 3, Value: 5, Spread: true}},
	{"log/slog", "With", varies | nonNil, handoff{Codec: "slog", Value: 1, Spread: true}},
	{"log/slog", "Logger.With", varies | nonNil, handoff{Codec: "slog", Logger: 1, Value: 2, Spread: true}},
	{"log/slog", "Logger.Handler", varies | nonNil, handoff{Codec: "slog", Logger: 1}},
	{"log/slog", "Value.Resolve", varies, handoff{Codec: "slog resolve", Value: 1}},
	{"log/slog", "Value.String Attr.String", varies, handoff{Codec: "slog string", Value: 1}},
	{"log/slog", "AnyValue", pure, handoff{Codec: "slog", Keeps: true, Value: 1}},
	{"log/slog", "Any", pure, handoff{Codec: "slog", Keeps: true, Value: 2}},
	{"log/slog", "GroupValue", pure, handoff{Codec: "slog", Keeps: true, Value: 1, Spread: true}},
	{"log/slog", "Group GroupAttrs", pure, handoff{Codec: "slog", Keeps: true, Value: 2, Spread: true}},
	{"log/slog", "New", nonNil, handoff{Codec: "slog", Keeps: true, Value: 1}},
	{"log/slog", "Default", nonNil, handoff{Codec: "slog", Keeps: true}},
	// What counts of these handlers is their options.
	{"log/slog", "NewTextHandler", nonNil, handoff{Codec: "slog text", Keeps: true, Value: 2}},
	{"log/slog", "NewJSONHandler", nonNil, handoff{Codec: "slog json", Keeps: true, Value: 2}},

	{"encoding/json", "Marshal MarshalIndent", pure, handoff{Codec: "json", Value: 1}},
	{"encoding/json", "Encoder.Encode", varies, handoff{Codec: "json", Writer: 1, Held: true, Value: 2}},
	{"encoding/json", "Unmarshal", pure, handoff{Codec: "unjson", Data: 1, Value: 2}},
	{"encoding/json", "Decoder.Decode", pure, handoff{Codec: "unjson", Data: 1, Held: true, Value: 2}},

	{"encoding/json/v2", "Marshal", varies, handoff{Codec: "json/v2", Value: 1, Options: 2}},
	{"encoding/json/v2", "MarshalWrite", varies, handoff{Codec: "json/v2", Writer: 1, Value: 2, Options: 3}},
	{"encoding/json/v2", "MarshalEncode", varies | writes, handoff{Codec: "json/v2 stream", Value: 2, Options: 3}},
	{"encoding/json/v2", "Unmarshal", pure, handoff{Codec: "unjson second", Data: 1, Value: 2, Options: 3}},
	{"encoding/json/v2", "UnmarshalRead UnmarshalDecode", pure,
		handoff{Codec: "unjson/v2 stream", Data: 1, Held: true, Value: 2, Options: 3}},

	{goccyJSON, "Marshal MarshalIndent MarshalNoEscape", pure, handoff{Codec: "goccy json", Value: 1}},
	{goccyJSON, "MarshalWithOption", pure, handoff{Codec: "goccy json", Value: 1, Options: 2}},
	{goccyJSON, "MarshalContext", varies, handoff{Codec: "goccy json context", Value: 2, Options: 3}},
	{goccyJSON, "Encoder.Encode", varies | writes, handoff{Codec: "goccy json", Value: 2}},
	{goccyJSON, "Unmarshal", pure, handoff{Codec: "ungoccy json", Data: 1, Value: 2}},
	{goccyJSON, "UnmarshalNoEscape UnmarshalWithOption", pure, handoff{Codec: "ungoccy json", Data: 1, Value: 2, Options: 3}},
	{goccyJSON, "UnmarshalContext", varies, handoff{Codec: "ungoccy json context", Data: 2, Value: 3, Options: 4}},
	{goccyJSON, "Decoder.Decode", pure, handoff{Codec: "ungoccy json", Data: 1, Held: true, Value: 2}},

	{jsoniter, "Marshal MarshalIndent MarshalToString", varies, handoff{Codec: "jsoniter", Value: 1}},
	{jsoniter, "API.Marshal API.MarshalIndent API.MarshalToString", varies, handoff{Codec: "jsoniter", Value: 2}},
	{jsoniter, "Encoder.Encode", varies | writes, handoff{Codec: "jsoniter", Value: 2}},
	{jsoniter, "Unmarshal UnmarshalFromString", pure, handoff{Codec: "unjsoniter", Data: 1, Value: 2}},
	{jsoniter, "API.Unmarshal API.UnmarshalFromString", pure, handoff{Codec: "unjsoniter", Data: 2, Value: 3}},
	{jsoniter, "Decoder.Decode", pure, handoff{Codec: "unjsoniter", Data: 1, Held: true, Value: 2}},

	{"encoding/xml", "Marshal MarshalIndent", pure, handoff{Codec: "xml", Value: 1, Named: true}},
	{"encoding/xml", "Encoder.Encode", varies | writes, handoff{Codec: "xml", Value: 2, Named: true}},
	{"encoding/xml", "Encoder.EncodeElement", varies | writes, handoff{Codec: "xml", Value: 2, Needs: 3}},
	{"encoding/xml", "Decoder.DecodeElement", varies | writes, handoff{Codec: "unxml", Value: 2, Data: 3}},

	{"encoding/gob", "Encoder.Encode", varies | writes, handoff{Codec: "gob", Value: 2, Named: true}},

	{yaml2 + " " + yaml3 + " " + yaml4, "Marshal", pure, handoff{Codec: "yaml", Value: 1}},
	{yaml2 + " " + yaml3 + " " + yaml4, "Encoder.Encode", varies | writes, handoff{Codec: "yaml", Value: 2}},
	{yaml3 + " " + yaml4Nodes, "Node.Encode", varies | writes, handoff{Codec: "yaml", Value: 2}},
	{yaml4, "Dump", pure, handoff{Codec: "yaml", Value: 1, Options: 2}},
	{yaml4, "Dumper.Dump", varies | writes, handoff{Codec: "yaml", Value: 2}},
	{yaml4Nodes, "Node.Dump", varies | writes, handoff{Codec: "yaml", Value: 2, Options: 3}},
	{yaml2, "Unmarshal UnmarshalStrict", pure, handoff{Codec: "unyaml2", Data: 1, Value: 2}},
	{"gopkg.in/yaml.v3", "Unmarshal Node.Decode", pure, handoff{Codec: "unyaml3 old", Data: 1, Value: 2}},
	{"go.yaml.in/yaml/v3", "Unmarshal Node.Decode", pure, handoff{Codec: "unyaml3", Data: 1, Value: 2}},
	{yaml4, "Unmarshal", pure, handoff{Codec: "unyaml4", Data: 1, Value: 2}},
	{yaml4, "Load", pure, handoff{Codec: "unyaml4", Data: 1, Value: 2, Options: 3}},
	{yaml4Nodes, "Node.Decode", pure, handoff{Codec: "unyaml4", Data: 1, Value: 2}},
	{yaml4Nodes, "Node.Load", pure, handoff{Codec: "unyaml4", Data: 1, Value: 2, Options: 3}},

	{"sigs.k8s.io/yaml github.com/ghodss/yaml", "Marshal", pure, handoff{Codec: "json", Value: 1}},
	{"sigs.k8s.io/yaml", "Unmarshal UnmarshalStrict", pure, handoff{Codec: "unyaml by json", Data: 1, Value: 2, Options: 3}},
	{"github.com/ghodss/yaml", "Unmarshal", pure, handoff{Codec: "unyaml by json", Data: 1, Value: 2}},

	{goccyYAML, "Marshal", pure, handoff{Codec: "goccy yaml", Value: 1}},
	{goccyYAML, "MarshalWithOptions ValueToNode", pure, handoff{Codec: "goccy yaml", Value: 1, Options: 2}},
	{goccyYAML, "MarshalContext", varies, handoff{Codec: "goccy yaml", Value: 2, Options: 3}},
	{goccyYAML, "Encoder.Encode", varies | writes, handoff{Codec: "goccy yaml", Value: 2}},
	{goccyYAML, "Unmarshal", pure, handoff{Codec: "ungoccy yaml", Data: 1, Value: 2}},
	{goccyYAML, "UnmarshalWithOptions NodeToValue", pure, handoff{Codec: "ungoccy yaml", Data: 1, Value: 2, Options: 3}},
	{goccyYAML, "UnmarshalContext", varies, handoff{Codec: "ungoccy yaml", Data: 2, Value: 3, Options: 4}},
	{goccyYAML, "Decoder.Decode", pure, handoff{Codec: "ungoccy yaml", Data: 1, Held: true, Value: 2}},

	{burntSushi, "Marshal", pure, handoff{Codec: "burntsushi", Value: 1, Whole: true}},
	{burntSushi, "Encoder.Encode", varies | writes, handoff{Codec: "burntsushi", Value: 2, Whole: true}},
	{burntSushi, "Unmarshal Decode", pure, handoff{Codec: "unburntsushi", Data: 1, Value: 2}},
	{burntSushi, "Decoder.Decode", pure, handoff{Codec: "unburntsushi", Data: 1, Held: true, Value: 2}},
	{pelletier1, "Marshal", pure, handoff{Codec: "pelletier1", Value: 1, Whole: true}},
	{pelletier1, "Encoder.Encode", varies | writes, handoff{Codec: "pelletier1", Value: 2, Whole: true}},
	{pelletier1, "Unmarshal", pure, handoff{Codec: "unpelletier1", Data: 1, Value: 2}},
	{pelletier2, "Marshal", pure, handoff{Codec: "pelletier2", Value: 1, Whole: true}},
	{pelletier2, "Encoder.Encode", varies | writes, handoff{Codec: "pelletier2", Value: 2, Whole: true}},
}

// logs returns the handoff of a function of package log, given its operands.
func logs(logger, format, values int) handoff {
	return handoff{
		Codec: "fmt", Format: format, Value: values, Spread: values > 0,
		Mutable: true, Logger: logger, Writer: logger, Held: true,
	}
}

// slogs returns the handoff of a function of slog that logs at one level.
func slogs(logger, values, level int) handoff {
	return handoff{Codec: "slog", Value: values, Spread: true, Mutable: true, Logger: logger, Level: level}
}

const (
	debugLevel = -4
	infoLevel  = 0
	warnLevel  = 4
	errorLevel = 8
)

// A sequel is an entry that is no function of a package: a hook returns a value
// that the library goes on with, or calls a function that the library gave it.
type sequel struct {
	hook    hook
	imports string // the libraries for which the row holds; "" for all the others, and for a mixture
	codec   string // "" if the library ends the recursion itself
	told    string // what the hook does, in a finding
}

const (
	toYAMLEncoder = "returns a value to the YAML encoder"
	toYAMLDecoder = "calls the YAML decoder"
)

var resultRows = []sequel{
	{yamlHook, yaml3 + " " + yaml4, "yaml", toYAMLEncoder},
	{yamlHook, goccyYAML, "goccy yaml", toYAMLEncoder},
	{yamlHook, yaml2, "yaml result", toYAMLEncoder},
	{yamlHook, "", "yaml result", toYAMLEncoder},
	{yamlContextHook, "", "goccy yaml", toYAMLEncoder},
	{logValueHook, "", "slog result", "returns a group to the handler"},
}

var callbackRows = []sequel{
	{yamlFuncHook, goccyYAML, "", ""}, // it gives an error at a depth of 10,000
	{yamlFuncHook, yaml2 + " " + yaml3 + " " + yaml4, "unyaml2", toYAMLDecoder},
	{yamlFuncHook, "", "unyaml2", toYAMLDecoder},
}
