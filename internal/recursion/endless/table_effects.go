package endless

// An effect says what a call may do besides computing a result from its
// arguments and the memory they lead to.
type effect uint32

const (
	varies   effect = 1 << iota // give another result for the same input
	writes                      // change any memory, or let another goroutine do so
	exits                       // never return: exit, block, or panic on purpose
	quits                       // end the program or the goroutine: an exit that is certainly meant
	fills                       // change what its first operand points to
	faults                      // panic on a bad argument, as an index does
	reflects                    // hand a value to a codec

	nonNil     // its result is never nil
	idempotent // applied to its own result, it changes nothing
	aliases    // its result goes on showing what its operand points to
	holds      // its result reads from or writes to its first parameter
	configures // it changes the settings of its receiver, an encoder or decoder
	labels     // it takes the address of a function's code, and cannot call it

	mutes     // it may stop a logger from formatting
	installs  // it replaces the default logger of slog
	registers // it tells a codec to pass over the methods of a type

	pure      effect = 0
	anything         = varies | writes | exits
	inherited        = anything | quits | reflects  // what a caller takes over from its callees
	setup            = mutes | installs | registers // what holds for the rest of the program
)

// An effectRow gives the effect of some functions. A name is a function, a
// variable that holds a pure one, a method as Type.Method, a type (for all its
// methods) or "*" (for all functions of the package that are not named).
type effectRow struct {
	packages string // import paths, separated by spaces
	effect   effect
	names    string
}

// effectRows lists what is known of libraries. Whatever is missing may do anything.
//
// A function that is passed to one of these counts as called. A method of an
// interface also has the effects of the package's own methods of that name.
var effectRows = []effectRow{
	{"", varies, "error"},
	{"bufio", nonNil | varies, "NewWriter"},
	{"bufio", varies, "Writer.Available Writer.Buffered Writer.Size"},
	{"bufio", varies | writes, bufferedWrites},
	{"bytes", pure, "*"},
	{"bytes", faults, "Repeat"},
	{"bytes", idempotent, "TrimSpace Clone"},
	{"bytes", holds, "NewBuffer NewBufferString NewReader"},
	{"bytes", varies, "Buffer.Len Buffer.String Buffer.Bytes"},
	{"bytes", fills, "Buffer.Write Buffer.WriteByte Buffer.WriteRune Buffer.WriteString Buffer.Reset"},
	{"bytes", fills | faults, "Buffer.Grow Buffer.Truncate"},
	{"cmp", pure, "*"},
	{"context", varies, "Context Background TODO"},
	{"context", varies | faults, "WithValue"},
	{"crypto/md5", pure, "Sum"},
	{"crypto/sha1", pure, "Sum"},
	{"crypto/sha256", pure, "Sum256"},
	{"encoding/base64", pure, "Encoding.EncodeToString Encoding.DecodeString"},
	{"encoding/gob", holds, "NewEncoder"},
	{"encoding/hex", pure, "EncodeToString DecodeString"},
	{"encoding/json", pure, "Number.String Number.Float64 Number.Int64"},
	{"encoding/json/jsontext", holds, "NewDecoder NewEncoder"},
	{"encoding/json/jsontext", pure, "Decoder.PeekKind Multiline EscapeForHTML AllowDuplicateNames AllowInvalidUTF8"},
	{"encoding/json/v2", pure, "Deterministic FormatNilMapAsNull FormatNilSliceAsNull"},
	{"encoding/json/v2", pure, "MatchCaseInsensitiveNames RejectUnknownMembers"},
	{"encoding/json/v2", anything | registers, "WithMarshalers WithUnmarshalers"},
	{"encoding/xml", pure, "StartElement"},
	{"encoding/xml", holds, "NewEncoder"},
	{"encoding/xml", configures, "Encoder.Indent"},
	{"encoding/xml", varies | writes, "Encoder.EncodeToken Encoder.Flush"},
	{"errors", pure, "Join"},
	{"errors", nonNil, "New"},
	{"errors", varies | writes | faults, "Is As Unwrap"},
	{"fmt", pure, "FormatString"},
	{"fmt", varies, "State Stringer GoStringer"},
	{"internal/abi", labels, "FuncPCABI0 FuncPCABIInternal"},
	{"io", varies | writes, "Writer StringWriter ByteWriter"},
	{"log", holds, "New"},
	{"log", varies, "SetFlags SetPrefix Logger.SetFlags Logger.SetPrefix"},
	{"log", varies | writes | mutes, "SetOutput Logger.SetOutput"},
	{"log/slog", pure, "String Int Int64 Uint64 Float64 Bool Time Duration"},
	{"log/slog", pure, "StringValue IntValue Int64Value Uint64Value Float64Value BoolValue TimeValue DurationValue"},
	{"log/slog", pure, "NewRecord Record.Attrs Record.Clone Record.NumAttrs Level.Level Level.String"},
	{"log/slog", fills, "Record.Add Record.AddAttrs"},
	{"log/slog", varies | writes | installs, "SetDefault"},
	{"log/slog", varies | writes | mutes, "SetLogLoggerLevel"},
	{"maps", varies, "Clone"},
	{"maps", varies | faults, "Equal"},
	{"maps", varies | writes | faults, "Copy"},
	{"math", pure, "*"},
	{"math/bits", faults, "*"},
	{"math/rand", varies, "Int Int31 Int63 Uint32 Uint64 Float32 Float64"},
	{"math/rand", varies | faults, "Intn Int31n Int63n"},
	{"math/rand", varies | fills | faults, "Rand.Intn Rand.Int Rand.Float64"},
	{"math/rand/v2", varies, "Int Int32 Int64 Uint32 Uint64 Float32 Float64"},
	{"math/rand/v2", varies | faults, "N IntN Int32N Int64N"},
	{"math/rand/v2", varies | fills | faults, "Rand.IntN Rand.Int Rand.Float64"},
	{"net/http", pure, "Header.Get Request.Context StatusText"},
	{"net/http", varies | writes, "Header.Del ResponseWriter"},
	{"net/http", varies | writes | faults, "Header.Add Header.Set ResponseWriter.WriteHeader"},
	{"net/url", pure, "Parse PathEscape QueryEscape URL.String"},
	{"os", varies, "Getenv LookupEnv Getpid Getwd Hostname Stat Lstat ReadFile ReadDir IsExist IsNotExist"},
	{"os", varies, "File.Write File.WriteString"},
	{"os", exits | quits, "Exit"},
	{"path", pure, "*"},
	{"path/filepath", pure, "Base Clean Dir Ext FromSlash IsAbs Join Rel Split ToSlash"},
	{"reflect", pure, "DeepEqual TypeOf Indirect Type.Kind Type.Name Type.String Value.IsValid Value.Kind"},
	{"reflect", aliases, "ValueOf"},
	{"reflect", faults, "Value.CanInterface Value.Elem Value.Field Value.Index Value.Interface"},
	{"reflect", faults, "Value.IsNil Value.Len Value.NumField Value.Type"},
	{"regexp", pure, "Regexp.Match Regexp.MatchString Regexp.FindString Regexp.FindStringSubmatch Regexp.ReplaceAllString"},
	{"runtime", varies, "Caller NumCPU NumGoroutine"},
	{"runtime", exits | quits, "Goexit"},
	{"runtime", varies | writes, "GC Gosched"},
	{"slices", pure, "Clone ContainsFunc IndexFunc"},
	{"slices", faults, "Contains Equal Index Max Min"},
	{"slices", fills, "Reverse Sort SortFunc SortStableFunc"},
	{"sort", pure, "Search SearchInts SearchStrings"},
	{"sort", fills, "Float64s Ints Strings"},
	{"sort", fills | faults, "Slice SliceStable"},
	{"strconv", pure, "*"},
	{"strconv", faults, "FormatInt FormatUint FormatFloat FormatComplex"},
	{"strconv", fills | faults, "AppendFloat AppendInt AppendUint"},
	{"strconv", fills, "AppendBool AppendQuote AppendQuoteToASCII AppendQuoteToGraphic"},
	{"strconv", fills, "AppendQuoteRune AppendQuoteRuneToASCII AppendQuoteRuneToGraphic"},
	{"strings", pure, "* Replacer.Replace"},
	{"strings", holds, "NewReader"},
	{"strings", faults, "Repeat NewReplacer"},
	{"strings", idempotent, "TrimSpace ToLower ToUpper Clone"},
	{"strings", varies, "Builder.Len Builder.String"},
	{"strings", fills, "Builder.Write Builder.WriteByte Builder.WriteRune Builder.WriteString Builder.Reset"},
	{"strings", fills | faults, "Builder.Grow"},
	{"sync", varies | writes, "Mutex RWMutex.Lock RWMutex.Unlock RWMutex.RLock RWMutex.RUnlock Once"},
	{"sync", varies | writes | faults, "Map WaitGroup.Add WaitGroup.Done"},
	{"sync/atomic", varies | writes, "* Bool Int32 Int64 Pointer Uint32 Uint64 Uintptr Value.Load"},
	{"time", pure, "Duration Month Weekday Time Parse ParseDuration Unix UnixMilli"},
	{"time", faults, "Time.In"},
	{"time", varies, "Now Since Until"},
	{"time", varies | writes, "Sleep Time.AppendBinary Time.AppendFormat Time.AppendText"},
	{"time", fills, "Time.GobDecode Time.UnmarshalBinary Time.UnmarshalJSON Time.UnmarshalText"},
	{"unicode", pure, "*"},
	{"unicode", faults, "Is In IsOneOf"},
	{"unicode/utf8", pure, "*"},
	{"unicode/utf8", fills | faults, "AppendRune EncodeRune"},

	{anyJSON, pure, "Valid"},
	{anyJSON, holds, "NewDecoder NewEncoder"},
	{anyJSON, configures, "Decoder.DisallowUnknownFields Decoder.UseNumber Encoder.SetIndent Encoder.SetEscapeHTML"},
	{jsoniter, holds, "API.NewDecoder API.NewEncoder"},
	{jsoniter, anything | registers, "RegisterExtension API.RegisterExtension RegisterTypeEncoder RegisterTypeEncoderFunc"},
	{jsoniter, anything | registers, "RegisterTypeDecoder RegisterTypeDecoderFunc RegisterFieldEncoder RegisterFieldEncoderFunc"},
	{yaml2 + " " + yaml3 + " " + yaml4, holds, "NewEncoder"},
	{yaml3 + " " + yaml4, configures | faults, "Encoder.SetIndent"},
	{yaml3 + " " + yaml4Nodes, pure, "Node.IsZero Node.ShortTag Node.LongTag"},
	{yaml4, varies, "NewDumper"},
	{yaml4, pure, "WithV2Defaults WithV3Defaults WithV4Defaults WithKnownFields WithUniqueKeys"},
	{yaml4, pure, "WithIndent WithCompactSeqIndent WithLineWidth WithUnicode WithExplicitStart"},
	{goccyYAML, holds, "NewDecoder NewEncoder"},
	{goccyYAML, pure, "Strict DisallowUnknownField AllowDuplicateMapKey Indent IndentSequence Flow UseSingleQuote"},
	{goccyYAML, anything | registers, "RegisterCustomMarshaler RegisterCustomMarshalerContext"},
	{goccyYAML, anything | registers, "RegisterCustomUnmarshaler RegisterCustomUnmarshalerContext"},
	{goccyYAML, anything | registers, "CustomMarshaler CustomMarshalerContext"},
	{burntSushi + " " + pelletier1 + " " + pelletier2, holds, "NewEncoder"},
	{burntSushi, holds, "NewDecoder"},
}

const bufferedWrites = "Writer.Flush Writer.Write Writer.WriteByte Writer.WriteRune Writer.WriteString"

// callRows lists the functions that call methods of values which the tracer
// does not follow. They have the effects of the package's own methods of these names.
var callRows = []struct{ packages, names, methods string }{
	{"bufio", bufferedWrites, "Write WriteString"},
	{"encoding/gob", "Encoder.Encode", "Write"},
	{"encoding/xml", "Encoder.Encode Encoder.EncodeElement Encoder.EncodeToken Encoder.Flush", "Write"},
	{"errors", "Is As Unwrap", "Is As Unwrap"},
	{"fmt", "FormatString", "Flag Precision Width"},
	{"math/rand", "Rand.Intn Rand.Int Rand.Float64", "Int63"},
	{"math/rand/v2", "Rand.IntN Rand.Int Rand.Float64", "Uint64"},
	{yaml2 + " " + yaml3 + " " + yaml4 + " " + goccyYAML, "Encoder.Encode", "Write"},
	{burntSushi + " " + pelletier1 + " " + pelletier2, "Encoder.Encode", "Write"},
	{goccyJSON + " " + jsoniter, "Encoder.Encode", "Write"},
	{"encoding/json/v2", "MarshalEncode", "Write"},
	{yaml4, "Dumper.Dump", "Write"},
}
