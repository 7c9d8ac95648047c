package libraries

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/recursion/endless"
	"github.com/unknot-dev/unknot/internal/recursion/endless/casetest"
)

// imports has the names under which cases use packages.
var imports = map[string]string{
	"burnt":    "github.com/BurntSushi/toml",
	"ghodss":   "github.com/ghodss/yaml",
	"gojson":   "github.com/goccy/go-json",
	"goyaml":   "github.com/goccy/go-yaml",
	"yamlast":  "github.com/goccy/go-yaml/ast",
	"jsoniter": "github.com/json-iterator/go",
	"reflect2": "github.com/modern-go/reflect2",
	"toml1":    "github.com/pelletier/go-toml",
	"toml2":    "github.com/pelletier/go-toml/v2",
	"newyaml2": "go.yaml.in/yaml/v2",
	"newyaml3": "go.yaml.in/yaml/v3",
	"yaml4":    "go.yaml.in/yaml/v4",
	"yaml2":    "gopkg.in/yaml.v2",
	"yaml3":    "gopkg.in/yaml.v3",
	"k8syaml":  "sigs.k8s.io/yaml",

	"fmt": "fmt", "io": "io", "log": "log", "slog": "log/slog",
	"gob": "encoding/gob", "json": "encoding/json", "jsonv2": "encoding/json/v2", "xml": "encoding/xml",
}

// TestCases runs the programs of testdata, and those that are made from the rows.
func TestCases(t *testing.T) {
	cases := casetest.Read(t, "testdata/*.txtar")
	for _, r := range rows {
		for pkg := range strings.FieldsSeq(r.packages) {
			if casetest.SecondJSON || pkg != "jsonv2" && !strings.Contains(r.hook.header, "jsontext") {
				cases = append(cases, r.cases(pkg)...)
			}
		}
	}
	casetest.Run(t, cases, imports)
}

func TestEveryEntryHasARow(t *testing.T) {
	// What takes no value, or logs below the level of a standard handler, has
	// its cases in testdata/writers.txtar.
	covered := []string{
		"io WriteString", "log Logger.Output",
		"log/slog Debug", "log/slog DebugContext", "log/slog Logger.Debug", "log/slog Logger.DebugContext",
	}
	for _, r := range rows {
		for pkg := range strings.FieldsSeq(r.packages) {
			for name := range strings.FieldsSeq(r.names) {
				path := imports[pkg]
				if pkg == "yaml4" && strings.HasPrefix(name, "Node.") {
					path += "/internal/libyaml"
				}
				covered = append(covered, path+" "+name)
			}
		}
	}
	for _, entry := range endless.Entries() {
		if !slices.Contains(covered, entry) {
			t.Errorf("no case for %s", entry)
		}
	}
}

// cases returns, for each function of the row, a program that overflows and
// one that ends. If the row asks for it, the first function also gets every shape.
func (r row) cases(pkg string) []casetest.Case {
	var cases []casetest.Case
	for i, name := range strings.Fields(r.names) {
		add := func(label string, s shape, deep bool) {
			label = fmt.Sprintf("%s/%s/%s/%s", pkg, name, r.hook.name(), label)
			cases = append(cases, casetest.Case{Name: label, Source: r.program(pkg, name, s), Deep: deep})
		}
		// The same code under its new import path needs no second round.
		withShapes := i == 0 && r.shapes != nil && !strings.HasPrefix(pkg, "newyaml")
		add("overflow_self", shape{receiver: r.hook.receiver(), value: r.hook.self}, withShapes && r.hook.isCalledByLibrary())
		add("fine_plain", shape{receiver: r.hook.receiver(), value: r.hook.plain()}, false)
		if !withShapes {
			continue
		}
		for n, s := range r.shapes {
			clashes := strings.Contains(s.rival, ") "+r.hook.name()+"(")
			if !clashes && (casetest.SecondJSON || !strings.Contains(s.rival, "jsontext")) {
				add(fmt.Sprint("maybe_", n), s, false)
			}
		}
	}
	return cases
}

// program returns a type T whose hook gives a value to the function of a package.
func (r row) program(pkg, function string, s shape) string {
	value, pointer := "t", "&t"
	if s.receiver == "*T" {
		value, pointer = "*t", "t"
	}
	underlying := cmp.Or(s.underlying, "struct{ N int }")
	start := r.hook.start
	if !strings.HasPrefix(underlying, "struct") && underlying != "int" {
		start = strings.ReplaceAll(start, "new(T)", "(&T{})") // some libraries pass over a nil map or slice
	}
	source := fmt.Sprintf("type T %s\ntype plain T\ntype pointer *T\n%s\n%s\nfunc (t %s) %s { %s; %s }\nfunc Run() { %s }\n",
		underlying, r.declares, s.rival, s.receiver, r.hook.header, r.call, r.hook.end, start)
	source = strings.ReplaceAll(source, "$V", s.value)
	method := function[strings.LastIndex(function, ".")+1:]
	return strings.NewReplacer("$P", pkg, "$F", method, "$v", value, "$p", pointer).Replace(source)
}
