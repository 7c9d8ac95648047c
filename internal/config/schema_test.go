package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/callgraph"
)

// A schema is the part of JSON Schema that docs/unknot.schema.json uses.
// Any other keyword fails to decode.
type schema struct {
	Schema              string `json:"$schema"`
	Ref                 string `json:"$ref"`
	Title, Description  string
	Type                json.RawMessage
	Enum                []any
	MinLength, MinItems int
	Items               *schema
	Required            []string

	AdditionalProperties                  json.RawMessage
	Properties, Definitions, Dependencies map[string]*schema
	AllOf, AnyOf, OneOf                   []*schema
}

func decodeSchema(t *testing.T, data []byte) *schema {
	decoder := json.NewDecoder(strings.NewReader(string(data)))
	decoder.DisallowUnknownFields()
	var s schema
	if err := decoder.Decode(&s); err != nil {
		t.Fatal(err)
	}
	return &s
}

type validator struct {
	*testing.T
	root *schema
}

func (v validator) accepts(text string) bool {
	var value any
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		v.Fatal(err)
	}
	return v.valid(v.root, value)
}

var lastTrue = regexp.MustCompile(`^(.*)true`)

func (v validator) count(schemas []*schema, value any) (n int) {
	for _, s := range schemas {
		if v.valid(s, value) {
			n++
		}
	}
	return n
}

func (v validator) valid(s *schema, value any) bool {
	if s.Ref != "" {
		return v.valid(v.root.Definitions[path.Base(s.Ref)], value)
	}
	kind := "null"
	ok := true
	switch value := value.(type) {
	case bool:
		kind = "boolean"
	case float64:
		kind = "number"
	case string:
		kind = "string"
		ok = len(value) >= s.MinLength
	case []any:
		kind = "array"
		ok = len(value) >= s.MinItems && (s.Items == nil || !slices.ContainsFunc(value, func(item any) bool { return !v.valid(s.Items, item) }))
	case map[string]any:
		kind = "object"
		ok = v.validObject(s, value)
	}
	return ok && (s.Type == nil || strings.Contains(string(s.Type), kind)) &&
		(s.Enum == nil || slices.Contains(s.Enum, value)) && v.count(s.AllOf, value) == len(s.AllOf) &&
		(s.AnyOf == nil || v.count(s.AnyOf, value) > 0) && (s.OneOf == nil || v.count(s.OneOf, value) == 1)
}

func (v validator) validObject(s *schema, object map[string]any) bool {
	for key, value := range object {
		field := s.Properties[key]
		if field == nil && s.AdditionalProperties != nil {
			if string(s.AdditionalProperties) == "false" {
				return false
			}
			field = decodeSchema(v.T, s.AdditionalProperties)
		}
		if field != nil && !v.valid(field, value) || s.Dependencies[key] != nil && !v.valid(s.Dependencies[key], object) {
			return false
		}
	}
	return !slices.ContainsFunc(s.Required, func(key string) bool { _, ok := object[key]; return !ok })
}

// TestSchema gives the reader and the schema every key that either of them
// knows, in every rule and with values of every shape. They must agree.
func TestSchema(t *testing.T) {
	data, err := os.ReadFile("../../docs/unknot.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	v := validator{t, decodeSchema(t, data)}
	accepted := 0
	agree := func(text string) {
		_, err := Parse("c", root, []byte(text))
		if err == nil {
			accepted++
		}
		// Where it wants a string, the reader takes any scalar as it is written.
		valid := v.accepts(text) || err == nil && v.accepts(lastTrue.ReplaceAllString(text, `$1"true"`))
		if valid != (err == nil) && !needsMoreThanSchema(err) {
			t.Errorf("%s\nschema: %t; reader: %v", text, valid, err)
		}
	}
	values := []string{`"./a/*"`, `["./a", "./b"]`, `[["./a", "./b"], "./c"]`, `[]`, `{}`, `true`, `"warning"`, `"bounded"`, `"guarded"`, `"none"`, `"only"`,
		`{"packages": "./a", "behind": "./b"}`, `[{"files": "./a", "packages": "./b"}]`,
		`{"from": "./a", "to": "./b"}`, `[{"from": "./a", "to": "./b", "reason": "r"}]`, `{"from": "./a", "to": "./b", "transitive": true}`,
		`{"from": "./a"}`, `{"packages": "./a", "from": "./b"}`, `{"packages": "./a", "optional": true}`}
	for _, level := range callgraph.Levels() {
		values = append(values, fmt.Sprintf("%q", level))
	}
	keys := slices.Concat(commonKeys, ruleKeys, slices.Concat(slices.Collect(maps.Values(optionKeys))...),
		slices.Collect(maps.Keys(v.root.Definitions["rule"].Properties)), []string{"unknown"})
	slices.Sort(keys)
	rules := []string{`"layers": ["./a", "./b"], `, `"layers": ["./a", "./b"], "exhaustive": true, `,
		`"forbid": {"from": "./a", "to": "./b"}, `, `"allow": {"from": "./a", "to": "./b"}, `,
		`"protect": {"from": "./a", "packages": "./b"}, `, `"independent": "./*", `, `"acyclic": "dir", `, `"recursion": "none", `,
		`"require": {"from": "./a", "to": "./b"}, `, `"reachable": "./a", `, `"hide": {"behind": "./a", "packages": "./b"}, `, ``}
	for _, value := range values {
		agree(`{"version": 1, "groups": {"g": ` + value + `}}`)
		for _, key := range slices.Concat(configKeys, slices.Collect(maps.Keys(v.root.Properties))) {
			agree(fmt.Sprintf(`{%q: %s}`, key, value))
		}
		for _, rule := range rules {
			for _, key := range slices.Compact(slices.Clone(keys)) {
				if !strings.Contains(rule, `"`+key+`"`) {
					agree(fmt.Sprintf(`{"groups": {"g": "./g"}, "rules": [{%s%q: %s}]}`, rule, key, value))
				}
			}
		}
	}
	if accepted < 300 {
		t.Errorf("only %d of the configs were valid", accepted)
	}
}

// needsMoreThanSchema reports a mistake that is not one of shape.
func needsMoreThanSchema(err error) bool {
	return err != nil && (strings.Contains(err.Error(), "forbids nothing") || strings.Contains(err.Error(), "in terms of itself"))
}
