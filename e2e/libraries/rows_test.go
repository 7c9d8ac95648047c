package libraries

import "strings"

// A row says how to call some functions of libraries from a hook.
type row struct {
	packages, names string
	hook            hook
	call            string // $P is the package, $F the function and $V the value
	declares        string
	shapes          []shape
}

// A hook is a method that libraries call.
type hook struct {
	header string
	end    string // its last statement
	start  string // what calls it first
	self   string // the value with which it is called again
}

func (h hook) name() string {
	name, _, _ := strings.Cut(h.header, "(")
	return name
}

// isCalledByLibrary reports whether the rounds may share a library's state,
// and with it a limit on their depth.
func (h hook) isCalledByLibrary() bool { return !strings.Contains(h.start, "new(T)."+h.name()) }

func (h hook) receiver() string {
	if h.self == "$p" {
		return "*T"
	}
	return "T"
}

// plain returns self, converted to a type without methods.
func (h hook) plain() string {
	return strings.NewReplacer("$p", "(*plain)($p)", "$v", "plain($v)", "V T", "V plain").Replace(h.self)
}

func (h hook) on(self string) hook {
	h.self = self
	return h
}

func (h hook) from(start string) hook {
	h.start = start
	return h
}

func encoder(name string) hook {
	return hook{name + "() ([]byte, error)", `return []byte("1"), nil`, "new(T)." + name + "()", "$v"}
}

func decoder(header, start string) hook { return hook{header + " error", "return nil", start, "$p"} }

const (
	ctx       = "context.Background()"
	jsonText  = "[]byte(`{\"N\": 1}`)"
	yamlText  = `[]byte("n: 1")`
	yamlStart = "$P.Unmarshal(" + yamlText + ", new(T))"
	tomlText  = `"N = 1"`
)

var (
	stringer = hook{"String() string", `return ""`, "_ = new(T).String()", "$v"}
	exiting  = stringer.from(`defer func() { recover() }(); _ = new(T).String()`)
	logValue = hook{"LogValue() slog.Value", "return slog.Value{}", `slog.Info("", "t", new(T))`, "$v"}

	text       = encoder("MarshalText")
	json       = encoder("MarshalJSON")
	toml       = encoder("MarshalTOML")
	yamlBytes  = encoder("MarshalYAML")
	yaml       = hook{"MarshalYAML() (any, error)", "return 1, nil", "new(T).MarshalYAML()", "$v"}
	yamlResult = hook{"MarshalYAML() (any, error)", "", "defer func() { recover() }(); $P.Marshal(new(T))", "$v"}
	jsonTo     = hook{"MarshalJSONTo(e *jsontext.Encoder) error", "return nil", "jsonv2.Marshal(new(T))", "$v"}
	xml        = hook{"MarshalXML(e *xml.Encoder, s xml.StartElement) error", "return nil", "xml.Marshal(new(T))", "$v"}

	unjson      = decoder("UnmarshalJSON(b []byte)", "new(T).UnmarshalJSON("+jsonText+")")
	unjsonFrom  = decoder("UnmarshalJSONFrom(d *jsontext.Decoder)", "jsonv2.Unmarshal("+jsonText+", new(T))")
	unyamlFunc  = decoder("UnmarshalYAML(decode func(any) error)", yamlStart)
	unyamlNode  = decoder("UnmarshalYAML(n *$P.Node)", yamlStart)
	unyamlBytes = decoder("UnmarshalYAML(b []byte)", yamlStart)
	untoml      = decoder("UnmarshalTOML(any)", "new(T).UnmarshalTOML(nil)")
)

const (
	newEncoder = "$P.NewEncoder(new(bytes.Buffer)).$F($V)"
	newDecoder = "$P.NewDecoder(bytes.NewReader(b)).$F($V)"
	logger     = `var logger = log.New(os.Stdout, "", 0)`
	textLogger = "var logger = slog.New(slog.NewTextHandler(io.Discard, nil))"
	jsonLogger = "var logger = slog.New(slog.NewJSONHandler(io.Discard, nil))"
	iterAPI    = "var api = jsoniter.ConfigCompatibleWithStandardLibrary"
	allYAML    = "yaml2 newyaml2 yaml3 newyaml3 yaml4"
)

var rows = []row{
	{"fmt", "Sprint Sprintln Print Println", stringer, "$P.$F($V)", "", encoderShapes},
	{"fmt", "Sprintf Errorf Printf", stringer, `$P.$F("%v", $V)`, "", nil},
	{"fmt", "Append Appendln", stringer, "$P.$F(nil, $V)", "", nil},
	{"fmt", "Appendf", stringer, `$P.$F(nil, "%v", $V)`, "", nil},
	{"fmt", "Fprint Fprintln", stringer, "$P.$F(io.Discard, $V)", "", nil},
	{"fmt", "Fprintf", stringer, `$P.$F(io.Discard, "%v", $V)`, "", nil},

	{"log", "Print Println Fatal Fatalln Panic Panicln", exiting, "$P.$F($V)", "", nil},
	{"log", "Printf Fatalf Panicf", exiting, `$P.$F("%v", $V)`, "", nil},
	{"log", "Logger.Print Logger.Println Logger.Fatal Logger.Fatalln Logger.Panic Logger.Panicln",
		exiting, "logger.$F($V)", logger, nil},
	{"log", "Logger.Printf Logger.Fatalf Logger.Panicf", exiting, `logger.$F("%v", $V)`, logger, nil},
	{"log", "Default", stringer, "$P.$F().Print($V)", "", nil},

	{"slog", "Info Warn Error", logValue, `$P.$F("", "t", $V)`, "", nil},
	{"slog", "Info", stringer, `$P.$F("", "t", $V)`, "", encoderShapes},
	{"slog", "InfoContext WarnContext ErrorContext", logValue, `$P.$F(` + ctx + `, "", "t", $V)`, "", nil},
	{"slog", "Log LogAttrs", logValue, `$P.$F(` + ctx + `, slog.LevelWarn, "", slog.Any("t", $V))`, "", nil},
	{"slog", "With", logValue, `$P.$F("t", $V)`, "", nil},
	{"slog", "Default", logValue, `$P.$F().Info("", "t", $V)`, "", nil},
	{"slog", "Logger.Info Logger.Warn Logger.Error", text, `logger.$F("", "t", $V)`, textLogger, encoderShapes},
	{"slog", "Logger.Info", json, `logger.$F("", "t", $V)`, jsonLogger, encoderShapes},
	{"slog", "Logger.InfoContext Logger.WarnContext Logger.ErrorContext",
		logValue, `logger.$F(` + ctx + `, "", "t", $V)`, textLogger, nil},
	{"slog", "Logger.Log Logger.LogAttrs", logValue, `logger.$F(` + ctx + `, 0, "", slog.Any("t", $V))`, textLogger, nil},
	{"slog", "Logger.Handler", logValue, `slog.New(logger.$F()).Info("", "t", $V)`, textLogger, nil},
	{"slog", "Logger.With", logValue, `logger.$F("t", $V)`, jsonLogger, nil},
	{"slog", "New", logValue, `$P.$F(slog.NewTextHandler(io.Discard, nil)).Info("", "t", $V)`, "", nil},
	{"slog", "NewTextHandler NewJSONHandler", logValue, `slog.New($P.$F(io.Discard, nil)).Info("", "t", $V)`, "", nil},
	{"slog", "AnyValue", logValue, "$P.$F($V).Resolve()", "", nil},
	{"slog", "Value.Resolve", logValue, "slog.AnyValue($V).$F()", "", nil},
	{"slog", "Value.String", stringer, "slog.AnyValue($V).$F()", "", encoderShapes},
	{"slog", "Attr.String", stringer, `slog.Any("t", $V).$F()`, "", nil},
	{"slog", "Any Group", logValue, `slog.Info("", $P.$F("t", $V))`, "", nil},
	{"slog", "GroupAttrs", logValue, `slog.Info("", $P.$F("g", slog.Any("t", $V)))`, "", nil},
	{"slog", "GroupValue", hook{logValue.header, "", logValue.start, "$v"}, `return $P.$F(slog.Any("", $V))`, "", encoderShapes},

	{"json", "Marshal", json, "$P.$F($V)", "", encoderShapes},
	{"json gojson", "Marshal", text, "$P.$F($V)", "", encoderShapes},
	{"json gojson jsoniter", "MarshalIndent", json, `$P.$F($V, "", " ")`, "", nil},
	{"json gojson jsoniter", "Encoder.Encode", json, newEncoder, "", nil},
	{"json gojson jsoniter", "Unmarshal", unjson, "$P.$F(b, $V)", "", decoderShapes},
	{"json gojson jsoniter", "Decoder.Decode", unjson, newDecoder, "", nil},

	{"jsonv2", "Marshal", json, "$P.$F($V)", "", encoderShapes},
	{"jsonv2", "MarshalWrite", json, "$P.$F(io.Discard, $V)", "", nil},
	{"jsonv2", "MarshalEncode", jsonTo, "$P.$F(e, $V)", "", encoderShapes},
	{"json", "Marshal", jsonTo, "$P.$F($V)", "", nil},
	{"jsonv2", "Unmarshal", unjson, "$P.$F(b, $V)", "", decoderShapes},
	{"jsonv2", "UnmarshalRead", unjson, "$P.$F(bytes.NewReader(b), $V)", "", nil},
	{"jsonv2", "UnmarshalDecode", unjsonFrom, "$P.$F(d, $V)", "", decoderShapes},
	{"jsonv2", "UnmarshalDecode", unjson, "$P.$F(jsontext.NewDecoder(bytes.NewReader(b)), $V)", "", nil},

	{"gojson", "Marshal MarshalNoEscape MarshalWithOption", json, "$P.$F($V)", "", encoderShapes},
	{"gojson", "UnmarshalNoEscape UnmarshalWithOption", unjson, "$P.$F(b, $V)", "", nil},
	{"gojson", "MarshalContext",
		hook{"MarshalJSON(c context.Context) ([]byte, error)", json.end, "new(T).MarshalJSON(" + ctx + ")", "$v"},
		"$P.$F(c, $V)", "", encoderShapes},
	{"gojson", "UnmarshalContext",
		decoder("UnmarshalJSON(c context.Context, b []byte)", "new(T).UnmarshalJSON("+ctx+", "+jsonText+")"),
		"$P.$F(c, b, $V)", "", decoderShapes},

	{"jsoniter", "Marshal MarshalToString", json, "$P.$F($V)", "", encoderShapes},
	{"jsoniter", "API.Marshal API.MarshalToString", json, "api.$F($V)", iterAPI, nil},
	{"jsoniter", "API.MarshalIndent", json, `api.$F($V, "", " ")`, iterAPI, nil},
	{"jsoniter", "UnmarshalFromString", unjson, "$P.$F(string(b), $V)", "", nil},
	{"jsoniter", "API.Unmarshal", unjson, "api.$F(b, $V)", iterAPI, nil},
	{"jsoniter", "API.UnmarshalFromString", unjson, "api.$F(string(b), $V)", iterAPI, nil},
	{"jsoniter", "API.NewDecoder", unjson, "api.$F(bytes.NewReader(b)).Decode($V)", iterAPI, nil},

	{"xml", "Marshal", text, "$P.$F($V)", "", encoderShapes},
	{"xml", "MarshalIndent", xml, `$P.$F($V, "", " ")`, "", nil},
	{"xml", "Encoder.Encode", xml, "e.$F($V)", "", nil},
	{"xml", "Encoder.EncodeElement", xml, "e.$F($V, s)", "", encoderShapes},
	{"xml", "Decoder.DecodeElement",
		decoder("UnmarshalXML(d *xml.Decoder, s xml.StartElement)", `xml.Unmarshal([]byte("<T></T>"), new(T))`),
		"d.$F($V, &s)", "", decoderShapes},
	{"gob", "Encoder.Encode", encoder("GobEncode"), newEncoder, "", encoderShapes},

	{allYAML + " goyaml", "Marshal", yaml, "$P.$F($V)", "", encoderShapes},
	{"yaml3 goyaml", "Marshal", text, "$P.$F($V)", "", encoderShapes},
	{allYAML + " goyaml", "Encoder.Encode", yaml, newEncoder, "", nil},
	{"yaml3 newyaml3 yaml4", "Node.Encode", yaml, "new($P.Node).$F($V)", "", nil},
	{"yaml4", "Node.Dump", yaml, "new($P.Node).$F($V)", "", nil},
	{"yaml4", "Dump", yaml, "$P.$F($V, yaml4.WithIndent(2), yaml4.WithV3Defaults())", "", nil},
	{"yaml4", "Dumper.Dump", yaml, "d, _ := $P.NewDumper(io.Discard); d.$F($V)", "", nil},
	{"yaml3 yaml4 goyaml", "result", yamlResult, "return $V, nil", "", encoderShapes},
	{"yaml2 newyaml2", "result", yamlResult.on("&[]any{$v}"), "return $V, nil", "", encoderShapes},
	{allYAML, "callback", unyamlFunc, "decode($V)", "", decoderShapes},
	{allYAML, "Unmarshal", unyamlFunc, "$P.$F(" + yamlText + ", $V)", "", nil},
	{"yaml2 newyaml2", "UnmarshalStrict", unyamlFunc, "$P.$F(" + yamlText + ", $V)", "", nil},
	{"yaml3 newyaml3 yaml4", "Node.Decode", unyamlNode, "n.$F($V)", "", decoderShapes},
	{"yaml4", "Node.Load", unyamlNode, "n.$F($V, yaml4.WithKnownFields())", "", nil},
	{"yaml4", "Load", unyamlNode, "$P.$F(" + yamlText + ", $V)", "", nil},

	{"k8syaml ghodss", "Marshal", json, "$P.$F($V)", "", nil},
	{"k8syaml ghodss", "Unmarshal", unjson, "$P.$F(b, $V)", "", decoderShapes},
	{"k8syaml", "UnmarshalStrict", unjson, "$P.$F(b, $V)", "", nil},

	{"goyaml", "MarshalWithOptions ValueToNode", yamlBytes, "$P.$F($V, goyaml.Indent(4))", "", encoderShapes},
	{"goyaml", "MarshalContext", yamlBytes, "$P.$F(" + ctx + ", $V)", "", nil},
	{"goyaml", "Unmarshal", unyamlBytes, "$P.$F(b, $V)", "", decoderShapes},
	{"goyaml", "UnmarshalWithOptions", unyamlBytes, "$P.$F(b, $V, goyaml.Strict())", "", nil},
	{"goyaml", "Decoder.Decode", unyamlBytes, newDecoder, "", nil},
	{"goyaml", "UnmarshalContext", decoder("UnmarshalYAML(c context.Context, b []byte)", yamlStart), "$P.$F(c, b, $V)", "", nil},
	{"goyaml", "NodeToValue", decoder("UnmarshalYAML(n yamlast.Node)", yamlStart), "$P.$F(n, $V)", "", decoderShapes},

	{"burnt toml1", "Marshal", toml, "$P.$F($V)", "", encoderShapes},
	{"burnt toml1", "Marshal", text, "$P.$F($V)", "", encoderShapes},
	{"burnt toml1", "Encoder.Encode", toml, newEncoder, "", nil},
	{"burnt toml1", "Unmarshal", untoml, "$P.$F([]byte(" + tomlText + "), $V)", "", decoderShapes},
	{"burnt", "Decode", untoml, "$P.$F(" + tomlText + ", $V)", "", nil},
	{"burnt", "Decoder.Decode", untoml, "$P.NewDecoder(strings.NewReader(" + tomlText + ")).$F($V)", "", nil},
	{"toml2", "Marshal", text.on("struct{ V T }{$v}"), "$P.$F($V)", "", encoderShapes},
	{"toml2", "Encoder.Encode", text.on("struct{ V T }{$v}"), newEncoder, "", nil},
}
