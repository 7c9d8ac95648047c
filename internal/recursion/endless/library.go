package endless

import (
	"go/types"
	"strings"
)

// An effect says what a call may do besides computing a result from its
// arguments and the memory they lead to.
type effect uint16

const (
	varies     effect = 1 << iota // give another result for the same input
	writes                        // change any memory, or let another goroutine do so
	exits                         // never return: exit, block, or panic on purpose
	fills                         // change what its first operand points to
	faults                        // panic on a bad argument, as an index does
	nonNil                        // its result is never nil
	idempotent                    // applied to its own result, it changes nothing
	holds                         // its result reads from or writes to its first operand
	quits                         // end the program or the goroutine: an exit that is certainly meant
	reflects                      // hand a value to a codec

	pure      effect = 0
	anything         = varies | writes | exits
	inherited        = anything | quits | reflects // what a caller takes over from its callees
)

// library lists what is known to return. A name is a function, a type (for
// all its methods) or "*" (for all functions of the package that are not
// named). Whatever is missing may do anything.
var library = indexLibrary([]libraryRow{
	{"", pure, "error"},
	{"bufio", varies | writes, "Writer"},
	{"bufio", nonNil | varies, "NewWriter"},
	{"bytes", pure, "*"},
	{"bytes", faults, "Repeat"},
	{"bytes", idempotent, "TrimSpace Clone"},
	{"bytes", holds, "NewBuffer NewBufferString NewReader"},
	{"bytes", varies, "Buffer.Len Buffer.String Buffer.Bytes"},
	{"bytes", fills, "Buffer.Write Buffer.WriteByte Buffer.WriteRune Buffer.WriteString Buffer.Reset"},
	{"bytes", fills | faults, "Buffer.Grow Buffer.Truncate"},
	{"cmp", pure, "*"},
	{"context", varies, "Context.Err Context.Value Context.Deadline Context.Done Background TODO"},
	{"context", varies | faults, "WithValue"},
	{"crypto/md5", pure, "Sum"},
	{"crypto/sha1", pure, "Sum"},
	{"crypto/sha256", pure, "Sum256"},
	{"encoding/base64", pure, "Encoding.EncodeToString Encoding.DecodeString"},
	{"encoding/gob", holds, "NewEncoder"},
	{"encoding/hex", pure, "EncodeToString DecodeString"},
	{"encoding/json", pure, "Valid Number Decoder.DisallowUnknownFields Decoder.UseNumber Encoder.SetIndent Encoder.SetEscapeHTML"},
	{"encoding/json", holds, "NewDecoder NewEncoder"},
	{"encoding/xml", pure, "StartElement Encoder.Indent"},
	{"encoding/xml", holds, "NewEncoder"},
	{"encoding/xml", varies | writes, "Encoder.EncodeToken Encoder.Flush"},
	{"errors", pure, "Is Unwrap Join"},
	{"errors", nonNil, "New"},
	{"errors", varies | writes, "As"},
	{"fmt", pure, "Stringer GoStringer FormatString"},
	{"fmt", varies, "State"},
	{"io", varies | writes, "Writer StringWriter ByteWriter"},
	{"log", holds, "New"},
	{"log", varies, "Default SetFlags SetPrefix Logger.SetFlags Logger.SetPrefix"},
	{"log/slog", varies, "Debug Info Warn Error Logger.Debug Logger.Info Logger.Warn Logger.Error Logger.With Default String Int Bool Any"},
	{"maps", varies, "Clone Equal"},
	{"maps", varies | writes, "Copy"},
	{"math", pure, "*"},
	{"math/bits", faults, "*"},
	{"math/rand", varies, "Int Int31 Int63 Uint32 Uint64 Float32 Float64"},
	{"math/rand", varies | faults, "Intn Int31n Int63n Rand.Intn Rand.Int Rand.Float64"},
	{"math/rand/v2", varies, "Int Int32 Int64 Uint32 Uint64 Float32 Float64"},
	{"math/rand/v2", varies | faults, "N IntN Int32N Int64N Rand.IntN Rand.Int Rand.Float64"},
	{"net/http", pure, "Header.Get Request.Context StatusText"},
	{"net/http", varies | writes, "Header.Add Header.Del Header.Set ResponseWriter"},
	{"net/url", pure, "Parse PathEscape QueryEscape URL.String"},
	{"os", varies, "Getenv LookupEnv Getpid Getwd Hostname Stat Lstat ReadFile ReadDir IsExist IsNotExist File.Write File.WriteString"},
	{"os", exits | quits, "Exit"},
	{"path", pure, "*"},
	{"path/filepath", pure, "Base Clean Dir Ext FromSlash IsAbs Join Rel Split ToSlash"},
	{"reflect", pure, "DeepEqual TypeOf ValueOf Indirect Type.Kind Type.Name Type.String Value.CanInterface Value.IsValid Value.Kind"},
	{"reflect", faults, "Value.Elem Value.Field Value.Index Value.Interface Value.IsNil Value.Len Value.NumField Value.Type"},
	{"regexp", pure, "Regexp.Match Regexp.MatchString Regexp.FindString Regexp.FindStringSubmatch Regexp.ReplaceAllString"},
	{"runtime", varies, "Caller NumCPU NumGoroutine"},
	{"runtime", exits | quits, "Goexit"},
	{"runtime", varies | writes, "GC Gosched"},
	{"slices", pure, "Clone Contains ContainsFunc Equal Index IndexFunc"},
	{"slices", faults, "Max Min"},
	{"sort", pure, "Search SearchInts SearchStrings"},
	{"slices", fills, "Reverse Sort SortFunc SortStableFunc"},
	{"sort", fills, "Float64s Ints Slice SliceStable Strings"},
	{"strconv", pure, "*"},
	{"strconv", faults, "FormatInt FormatUint FormatFloat"},
	{"strconv", fills | faults, "AppendBool AppendFloat AppendInt AppendQuote AppendUint"},
	{"strings", pure, "* Replacer.Replace"},
	{"strings", holds, "NewReader"},
	{"strings", faults, "Repeat NewReplacer"},
	{"strings", idempotent, "TrimSpace ToLower ToUpper Clone"},
	{"strings", varies, "Builder.Len Builder.String"},
	{"strings", fills, "Builder.Write Builder.WriteByte Builder.WriteRune Builder.WriteString Builder.Reset"},
	{"strings", fills | faults, "Builder.Grow"},
	{"sync", varies | writes, "Mutex RWMutex.Lock RWMutex.Unlock RWMutex.RLock RWMutex.RUnlock Map Once"},
	{"sync", varies | writes | faults, "WaitGroup.Add WaitGroup.Done"},
	{"sync/atomic", varies | writes, "* Bool Int32 Int64 Pointer Uint32 Uint64 Uintptr Value.Load"},
	{"time", pure, "Duration Month Weekday Time Parse ParseDuration Unix UnixMilli"},
	{"time", varies, "Now Since Until"},
	{"time", varies | writes, "Sleep Time.GobDecode Time.UnmarshalBinary Time.UnmarshalJSON Time.UnmarshalText"},
	{"unicode", pure, "*"},
	{"unicode/utf8", pure, "*"},
	{"unicode/utf8", fills | faults, "AppendRune EncodeRune"},
	{yaml2, holds, "NewEncoder"},
	{yaml3, holds, "NewEncoder"},
	{yaml3, pure, "Encoder.SetIndent Node.IsZero Node.ShortTag Node.LongTag"},
})

type libraryRow struct {
	packages string // import paths, separated by spaces
	effect   effect
	names    string
}

// A symbol is a function, or a method named as Type.Method.
type symbol struct{ pkg, name string }

func symbols(packages, names string) []symbol {
	var all []symbol
	for pkg := range strings.SplitSeq(packages, " ") {
		for name := range strings.FieldsSeq(names) {
			all = append(all, symbol{pkg, name})
		}
	}
	return all
}

func indexLibrary(rows []libraryRow) map[symbol]effect {
	index := map[symbol]effect{}
	for _, row := range rows {
		for _, sym := range symbols(row.packages, row.names) {
			index[sym] = row.effect
		}
	}
	return index
}

// symbolsOf returns the symbol of fn, and the wider one that covers it.
func symbolsOf(fn *types.Func) (exact, wide symbol) {
	pkg := ""
	if fn.Pkg() != nil {
		pkg = fn.Pkg().Path()
	}
	recv := fn.Signature().Recv()
	if recv == nil {
		return symbol{pkg, fn.Name()}, symbol{pkg, "*"}
	}
	typeName := "?"
	if named := namedOf(recv.Type()); named != nil {
		typeName = named.Obj().Name()
	}
	return symbol{pkg, typeName + "." + fn.Name()}, symbol{pkg, typeName}
}

// libraryBehavior looks fn up in the tables of library functions and codecs.
func libraryBehavior(fn *types.Func) (behavior, bool) {
	exact, wide := symbolsOf(fn)
	if known, ok := codecEntries[exact]; ok {
		return known, true
	}
	e, ok := library[exact]
	if !ok && fn.Exported() {
		e, ok = library[wide]
	}
	return behavior{Effect: e}, ok
}
