package libraries

// A shape is a way in which a hook of the type T can hand on its receiver. It
// may or may not overflow; if it is reported, it must.
type shape struct {
	underlying string // of T; a struct if empty
	receiver   string // T or *T
	value      string // what is handed on; $v is the receiver's value, and $p a pointer to that
	rival      string // another method of T
}

var encoderShapes = shapes(
	[]string{
		"$v", "$p", "&t", "pointer($p)", "[]T{$v}", "[]*T{$p}", "[]any{$v}", "[1]T{$v}", "&[1]T{$v}",
		`map[string]T{"a": $v}`, `map[string]any{"a": $p}`, "map[int]*T{1: $p}", "&map[string]*T{\"a\": $p}",
		"struct{ V T }{$v}", "&struct{ V T }{$v}", "struct{ V *T }{$p}", "struct{ V any }{$v}",
		"struct{ T; K int }{$v, 1}", "&struct{ *T; K int }{$p, 1}", "struct{ v T }{$v}",
		"struct{ V []struct{ W T } }{[]struct{ W T }{{$v}}}", "[]struct{ W T }{{$v}}",
		"struct{ V *T `json:\",omitempty\" yaml:\",omitempty\" toml:\",omitempty\" xml:\",omitempty\"` }{$p}",
		"struct{ V T `json:\"-\" yaml:\"-\" toml:\"-\" xml:\"-\"` }{$v}",
		"struct{ V T `json:\"-\"` }{$v}",
		"struct{ K int `json:\",odd\" yaml:\",odd\" toml:\",odd\"`; V T }{1, $v}",
		"struct{ K int `xml:\",attr,chardata\"`; V T }{1, $v}",
		"struct{ K int `json:\"V\" yaml:\"v\" toml:\"V\" xml:\"V\"`; V T }{1, $v}",
		"struct{ V T; C chan int }{$v, nil}", "struct{ D time.Duration; V T }{1, $v}",
		"struct{ M map[bool]int; V T }{map[bool]int{true: 1}, $v}",
	},
	[]string{
		`MarshalText() ([]byte, error) { return []byte("1"), nil }`,
		`AppendText(b []byte) ([]byte, error) { return append(b, '1'), nil }`,
		`MarshalJSON() ([]byte, error) { return []byte("1"), nil }`,
		`MarshalJSONTo(e *jsontext.Encoder) error { return e.WriteToken(jsontext.Null) }`,
		`MarshalYAML() (any, error) { return 1, nil }`,
		`MarshalYAML() ([]byte, error) { return []byte("1"), nil }`,
		`MarshalTOML() ([]byte, error) { return []byte("1"), nil }`,
		`Error() string { return "" }`,
		`LogValue() slog.Value { return slog.IntValue(1) }`,
	},
)

var decoderShapes = shapes(
	[]string{
		"$v", "$p", "&t", "new(*T)", "new(**T)", "(*T)(nil)", "pointer($p)", "new(pointer)", "new(any)",
		"func() any { var v any = $p; return &v }()", "&struct{ *T }{$p}", "&struct{ T; K int }{}", "&struct{ N *T }{$p}",
	},
	[]string{
		"UnmarshalText([]byte) error { return nil }",
		"UnmarshalJSON([]byte) error { return nil }",
		"UnmarshalJSONFrom(d *jsontext.Decoder) error { return d.SkipValue() }",
	},
)

func shapes(values, rivals []string) []shape {
	var all []shape
	for _, receiver := range []string{"T", "*T"} {
		for _, value := range values {
			all = append(all, shape{receiver: receiver, value: value})
		}
		for _, value := range []string{"$v", "$p"} {
			for _, underlying := range []string{"int", "[]byte", "map[string]int"} {
				all = append(all, shape{underlying: underlying, receiver: receiver, value: value})
			}
			for _, rival := range rivals {
				all = append(all, shape{receiver: receiver, value: value, rival: "func (T) " + rival})
				all = append(all, shape{receiver: receiver, value: value, rival: "func (*T) " + rival})
			}
		}
	}
	return all
}
