package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

// A Document is a YAML file that is being read. Its methods take values apart
// and note each mistake rather than stop at it. Their argument "what" names the
// value in a message.
type Document struct {
	Root *Value // nil if the text could not be read as YAML

	file     string
	lines    [][]byte
	mistakes Mistakes
}

// A valueKind is the shape of a value, in the words of a message.
type valueKind string

const (
	kindInvalid valueKind = "invalid" // already reported
	kindNothing valueKind = "empty"
	kindScalar  valueKind = "a scalar"
	kindList    valueKind = "a list"
	kindMapping valueKind = "a mapping"
)

// A Value is a scalar, a list or a mapping, with aliases resolved.
type Value struct {
	Position callgraph.Position

	kind   valueKind
	text   string
	items  []*Value
	fields []Field
}

// A Field is a key of a mapping and its value.
type Field struct {
	Key      string
	Position callgraph.Position // of the key
	Value    *Value
}

// List returns the items of a list. A missing or empty value has none, and any
// other value is a list of one.
func (v *Value) List() []*Value {
	switch {
	case v == nil || v.kind == kindNothing:
		return nil
	case v.kind == kindList:
		return v.items
	}
	return []*Value{v}
}

// IsMapping reports whether v is there and is a mapping.
func (v *Value) IsMapping() bool { return v != nil && v.kind == kindMapping }

// Failf notes a mistake.
func (d *Document) Failf(at callgraph.Position, format string, args ...any) {
	if len(d.mistakes) < maxMistakesKept {
		d.mistakes = append(d.mistakes, Mistake{at, fmt.Sprintf(format, args...)})
	}
}

// Err returns the [Mistakes] noted so far, or nil.
func (d *Document) Err() error { return d.mistakes.Err() }

func (d *Document) failType(v *Value, what, want string) {
	if v.kind == kindScalar {
		d.Failf(v.Position, "%s must be %s, but is %.100q", what, want, v.text)
	} else if v.kind != kindInvalid {
		d.Failf(v.Position, "%s must be %s, but is %s", what, want, v.kind)
	}
}

// Text returns a scalar as it was written. It is not ok if v is missing or is no scalar.
func (d *Document) Text(v *Value, what string) (text string, ok bool) {
	if v == nil {
		return "", false
	}
	if v.kind != kindScalar {
		d.failType(v, what, "a string")
	}
	return v.text, v.kind == kindScalar
}

var flagWords = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

func isFlag(v *Value) bool {
	_, ok := flagWords[strings.ToLower(v.text)]
	return ok
}

// Flag returns a boolean, which is false if it is missing.
func (d *Document) Flag(v *Value, what string) bool {
	if v != nil && !isFlag(v) {
		d.failType(v, what, "true or false")
	}
	return v != nil && flagWords[strings.ToLower(v.text)]
}

// choice returns a scalar that is one of the words, or "".
func (d *Document) choice(v *Value, what string, words ...string) string {
	if v == nil {
		return ""
	}
	if slices.Contains(words, v.text) {
		return v.text
	}
	if near, ok := spell.Nearest(v.text, words); ok && v.kind == kindScalar {
		d.Failf(v.Position, "unknown %s %.100q; did you mean %q?", what, v.text, near)
	} else {
		d.failType(v, what, listWords(words))
	}
	return ""
}

// Fields returns the fields of a mapping with any keys. A missing or empty value has none.
func (d *Document) Fields(v *Value, what string) []Field {
	if v == nil || v.kind == kindNothing {
		return nil
	}
	if v.kind != kindMapping {
		d.failType(v, what, "a mapping")
	}
	return v.fields
}

// Record returns the values of a mapping by key, or nil if v is no mapping.
// The keys in required must be there, those in optional may be, and no others.
func (d *Document) Record(v *Value, what string, required, optional []string) map[string]*Value {
	keys := slices.Concat(required, optional)
	if v.kind != kindMapping {
		d.failType(v, what, fmt.Sprintf("a mapping with keys such as %q", keys[0]))
		return nil
	}
	record := make(map[string]*Value, len(v.fields))
	var meant []string
	for _, f := range v.fields {
		if slices.Contains(keys, f.Key) {
			record[f.Key] = f.Value
		} else if near, ok := spell.Nearest(f.Key, keys); ok {
			meant = append(meant, near)
			d.Failf(f.Position, "unknown key %.100q in %s; did you mean %q?", f.Key, what, near)
		} else {
			d.Failf(f.Position, "unknown key %.100q in %s, which takes %s", f.Key, what, listWords(keys))
		}
	}
	for _, key := range required {
		if record[key] == nil && !slices.Contains(meant, key) {
			d.Failf(v.Position, "%s needs the key %q", what, key)
		}
	}
	return record
}

// CheckVersion looks at the root's key "version", and reports whether to read
// on. What is in a file from a newer release is not judged.
func (d *Document) CheckVersion(newest int) bool {
	for _, f := range d.Root.fields {
		if f.Key != "version" {
			continue
		}
		version, err := strconv.Atoi(strings.TrimSuffix(f.Value.text, ".0"))
		if err != nil || version < 1 {
			d.failType(f.Value, `"version"`, strconv.Itoa(newest))
		} else if version > newest {
			d.Failf(f.Value.Position, "version %d is newer than this unknot, which reads version %d; upgrade unknot", version, newest)
			return false
		}
	}
	return true
}

// listWords returns "a, b or c".
func listWords(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
