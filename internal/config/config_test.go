package config

import (
	"encoding/binary"
	"errors"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"gopkg.in/yaml.v3"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/source"
)

var root, _ = filepath.Abs(filepath.FromSlash("/m"))

const clean = `version: 1
groups:
  web: ./web/...
  domain: [./domain/..., ./pkg/money]
rules:
  - layers: [web, domain]
    reason: Café rules.
  - forbid: {from: [./domain/..., ./pkg/money], to: [net/http]}
    severity: warning
    tests: true
  - allow: {from: [domain], to: [std]}
    severity: warning
    tests: true
exclude: [./gen/...]
`

// meaning prints all that a config says, and its rules' lines.
func meaning(t *testing.T, text string) string {
	t.Helper()
	c, err := Parse("c", root, []byte(text))
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	out := fmt.Sprintln(c.Exclude)
	for _, g := range c.Scope.Groups() {
		out += fmt.Sprintln(g.Name, g.Selector)
	}
	for _, r := range c.Rules {
		r.Position.Column = 0
		out += fmt.Sprintf("%+v\n", r)
	}
	return out
}

func encodeUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, half := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, half)
	}
	return string(data)
}

func TestAsPeopleSaveIt(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	want := meaning(t, clean)
	for name, text := range map[string]string{
		"byte order mark": "\uFEFF" + clean,
		"CRLF":            edit("\n", "\r\n"),
		"CR":              edit("\n", "\r"),
		"UTF-16LE":        encodeUTF16("\uFEFF"+edit("\n", "\r\n"), binary.LittleEndian),
		"UTF-16BE":        encodeUTF16("\uFEFF"+clean, binary.BigEndian),
		"UTF-16, no mark": encodeUTF16(clean, binary.LittleEndian),
		"alias":           edit("domain: [", "domain: &d [", "from: [./domain/..., ./pkg/money]", "from: *d"),
		"alias in a list": edit("domain: [", "domain: &d [", "from: [./domain/..., ./pkg/money]", "from: [*d]"),
		"merge key": edit("    severity: warning\n    tests: true\n  - allow", "    <<: &soft {severity: warning, tests: false}\n    tests: true\n  - allow",
			"    severity: warning\n    tests: true\nexclude", "    tests: true\n    <<: *soft\nexclude"),
		"trailing slash":    edit("money", "money/", "...", ".../"),
		"backslashes":       edit("/", `\`),
		"two stars":         edit("...", "**"),
		"string for a list": edit("[net/http]", "net/http", "[domain]", "domain", "[./gen/...]", "./gen/..."),
		"quoted scalars":    edit("version: 1", `version: "1"`, "true", "'True'"),
		"closing marker":    clean + "---\n",
	} {
		if diff := cmp.Diff(want, meaning(t, text)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

var sampleStandard = sync.OnceValue(func() []string { return standardPackages(source.Disk(), build.Default.GOROOT, ".") })

// sampleProject is a module example.com/m with a few packages and imports.
func sampleProject() selector.Project {
	nodes := []callgraph.Node{{Package: "fmt", Origin: callgraph.OriginStandard}, {Package: "x.org/lib", Origin: callgraph.OriginExternal}}
	for _, dir := range []string{"web", "web/api", "domain", "internal/log", "nats.go"} {
		nodes = append(nodes, callgraph.Node{Package: "example.com/m/" + dir, Module: "example.com/m", Dir: filepath.Join(root, dir)})
	}
	files := func(n callgraph.Node) []selector.File {
		return []selector.File{{Path: filepath.Join(n.Dir, "mock_a.go")}}
	}
	return selector.Project{Nodes: nodes, Standard: sampleStandard, Files: files}
}

// mistakes returns all that reading and verifying report.
func mistakes(text string) Mistakes {
	c, err := Parse("c", root, []byte(text))
	all, _ := errors.AsType[Mistakes](err)
	if c != nil {
		all = append(all, c.verify(sampleProject())...)
	}
	all, _ = errors.AsType[Mistakes](all.Err())
	return all
}

// rule returns a config whose one rule is on line 3.
func rule(text string) string {
	return "groups: {web: ./web/..., domain: ./domain}\nrules:\n  - " + text + "\n"
}

// Each wanted mistake is its line, a space, and part of its cause.
var mistakeTests = []struct {
	text string
	want []string
}{
	{"", []string{"1 is empty"}},
	{"- a\n", []string{"1 must be a mapping"}},
	{"version: 2\nnew: key\n", []string{"1 version 2 is newer"}},
	{"version: one\n", []string{`1 "version" must be 1`}},
	{"version: 1\n---\nrules: []\n", []string{"3 second YAML document"}},
	{"version: 1\nrules: []\nrules: []\n", []string{`3 duplicate key "rules"; it is already on line 2`}},
	{"rule: []\nexclude: {a: b}\ngroups:\n\tweb: ./wbe\n\tdomain: ./domain\n",
		[]string{`1 did you mean "rules"`, "2 is a mapping", "4 tab", `4 did you mean "./web"`, "5 tab"}},
	{"```yaml\nversion:\u00a01\n```\n", []string{"1 code fence", "2 no-break space", "3 code fence"}},
	{"version: 1\n# caf\xe9\n", []string{"2 save the file as UTF-8"}},
	{"version: 1\n<<<<<<< HEAD\nrules: []\n=======\n>>>>>>> x\n", []string{"2 merge conflict"}},
	{"version: 1\nrules:\n  - acyclic: dir\n  - acyclic: dir\n   tests: true\n", []string{"5 not valid YAML"}},
	{"version: 1\n\nexclude: *nowhere\n", []string{"3 unknown anchor"}},
	{"rules:\n  acyclic: dir\n", []string{"2 must be a list"}},
	{"exclude: &a [*a]\n", []string{"1 refers to itself"}},
	{"exclude: [gen/..., std]\n", []string{`1 did you mean "./gen/..."`, "1 cannot be excluded"}},
	{"groups:\n  std: ./web\n  a b: ./web\n  log: log\n  none:\n  not: '!./web'\n",
		[]string{"2 built in", "3 cannot be the name", "4 import:log", "5 is empty", "6 only takes packages away"}},
	{"groups:\n  a: ./web/*\n  b: ./*/api\n", []string{"3 equally specific about package example.com/m/web/api"}},
	{"groups:\n  a: ./gen/...\n  b: {packages: ./gen/..., optional: true}\n", []string{"2 matches no package"}},

	{rule("forbid: {from: [./web/..., !./web/api], to: fmt}"), []string{"3 needs quotes"}},
	{rule("forbid: {from: [!./web/api, ./web/...], to: fmt}"), []string{`3 needs quotes: "!./web/api"`}},
	{rule("forbid: {from: ! ./web, to: fmt}"), []string{`3 needs quotes: "!./web"`}},
	{rule("forbid: {from: web, to: **/api}"), []string{`3 needs quotes: "**/api"`}},
	{rule("forbid: {from: web, to: fmt, os}"), []string{`3 unknown key "os"`}},
	{rule("forbid: {form: web, to: fmt}"), []string{`3 did you mean "from"`}},
	{rule("forbid: {from: web}"), []string{`3 needs the key "to"`}},
	{rule("forbid: {from: web, to: []}"), []string{"3 empty list"}},
	{rule("forbid:"), []string{"3 is empty"}},
	{rule("fobrid: {from: web, to: fmt}"), []string{`3 did you mean "forbid"`}},
	{rule("reason: none"), []string{"3 nothing to check"}},
	{rule("acyclic: dir\n    layers: [web, domain]"), []string{`4 both "acyclic" and "layers"`}},
	{rule("acyclic: dirs\n    tests: maybe\n    strict: true\n    severity: warnng"),
		[]string{`3 did you mean "dir"`, "4 true or false", `5 unknown key "strict"`, `6 did you mean "warning"`}},
	{rule("layers: [web]"), []string{"3 only one layer"}},
	{rule("layers: [web, [], domain]"), []string{"3 names no packages"}},
	{rule("layers: [web, domain, web]"), []string{"3 in two places"}},
	{rule("layers: [./..., ./domain]"), []string{"3 example.com/m/domain is in two places"}},
	{rule("layers: [web, log]"), []string{`3 "log" matches no package of the project`}},
	{rule("layers: [web, domain]\n    in: ./..."), []string{`4 needs "exhaustive: true"`}},
	{rule("independent: ./web/..."), []string{"3 only one member"}},
	{rule("forbid: {from: web, to: domian}\n    optional: true"), []string{`3 did you mean "domain"`}},
	{rule("forbid: {from: web, to: database}"), []string{"3 no group, no standard package"}},
	{rule("forbid: {from: web, to: net/htpp}"), []string{`3 did you mean "net/http"`}},
	{rule("forbid: {from: web, to: internal/...}"), []string{`3 did you mean "./internal/..."`}},
	{rule("forbid: {from: web, to: ./internal}"), []string{`3 did you mean "./internal/..."`}},
	{rule("forbid: {from: web, to: ./internal/vet}"), []string{`3 matches no package; if that is intended`}},
	{rule("forbid: {from: web, to: ./intrenal/...}"), []string{`3 did you mean "./internal/..."`}},
	{rule("forbid: {from: web, to: example.com/m/domian}"), []string{`3 did you mean "example.com/m/domain"`}},
	{rule("forbid: {from: exmaple.com/m/web, to: fmt}"), []string{`3 did you mean "example.com/m/web"`}},
	{rule("forbid: {from: std, to: fmt}"), []string{"3 holds no package of the project"}},
	{rule("forbid: {from: '!project', to: fmt}"), []string{"3 leaves no package"}},
	{rule("forbid: {from: [./..., '!./web/...', ./web/api], to: fmt}"), []string{`3 "./web/api" adds nothing`}},
	{rule("allow: {from: web, to: [std, '!net/htpp']}"), []string{`3 did you mean "net/http"`}},
	{rule("acyclic: dir\n    except: {from: web, to: ./gone}"), []string{"4 matches no package"}},
	{rule("forbid: {from: ./gen/a, to: fmt}") + "exclude: ./gen/...\n", []string{"3 the config excludes it"}},

	{rule("forbid: {from: ./**/fake_*.go, to: fmt}"), []string{"3 matches no file and no package; if that"}},
	{rule("forbid: {from: web/mock_a.go, to: fmt}"), []string{`3 did you mean "./web/mock_a.go"`}},
	{rule("forbid: {from: ./mock_*.go, to: fmt}"), []string{`3 did you mean "./**/mock_*.go"`}},
	{rule("forbid: {from: file:test, to: fmt}"), []string{"3 the only kind of file is file:generated"}},
	{rule("forbid: {from: web, to: ./web/mock_a.go}"), []string{"3 names files, which only"}},
	{rule("layers: [web, domain, '!file:generated']"), []string{"3 names files, which only"}},
	{rule("reachable: file:generated"), []string{"3 names files, which only"}},
	{"groups: {gen: file:generated}", []string{"1 names files, which only"}},
	{rule("forbid: {from: C, to: fmt}"), []string{`3 "C"`}},
	{rule("acyclic: dir\n    tests: only"), []string{`4 "acyclic" takes true or false`}},
	{rule("forbid: {from: web, to: fmt}\n    tests: alone"), []string{"4 true or false, or only"}},
	{rule("require: {from: web, to: fmt}\n    injected: true"), []string{`4 unknown key "injected"`}},
	{rule("require: {from: web, to: project}"), []string{"3 asks nothing"}},
	{rule("hide: {packages: fmt, from: web}"), []string{`3 needs the key "behind"`, `3 unknown key "from"`}},
	{"affected: {files: /a.sql, packages: ./wbe}", []string{"1 absolute path", `1 did you mean "./web"`}},

	{rule("forbid: {from: [./web/*.go, file:generated, '!./domain'], to: C}") + "exclude: [./**/none.go, '*.pb.go', file:generated]\n", nil},
	{rule("forbid: {from: web, to: fmt}\n    except: {from: ./web/gone.go, to: fmt}"), nil},

	// Before there were selectors for files and for cgo, these had a meaning, which they keep.
	{rule("forbid: {from: ./nats.go, to: [./nats.go, github.com/nats-io/nats.go]}"), nil},
	{"groups: {C: ./web}\nrules: [forbid: {from: C, to: 'import:C'}]", nil},
	{rule("forbid: {from: web, to: ./web/mock_a.go}\n    optional: true"), nil},
	{rule("forbid: {from: ./web/../nats.go, to: example.com/.../mock_a.go}"), nil},
	{rule("forbid: {from: [./..., '!./gen/nats.go'], to: fmt}") + "exclude: ./gen/...\n", nil},

	// Nothing imports these yet, which is the point of forbidding them.
	{rule("forbid: {from: web, to: [log, syscall/js, database/..., x.org/other/..., gotest.tools, external]}"), nil},
	{rule("forbid: {from: web, to: ./gen/...}") + "exclude: [./gen/..., ./absent]\n", nil},
	{rule("forbid: {from: ./later/..., to: [example.com/m/later, 'import:dotless']}\n    optional: true"), nil},
	{rule("layers: [[./..., '!./domain'], ./domain]"), nil},
}

func TestMistakes(t *testing.T) {
	for _, test := range mistakeTests {
		got := mistakes(test.text)
		ok := len(got) == len(test.want)
		for i := 0; ok && i < len(got); i++ {
			line, cause, _ := strings.Cut(test.want[i], " ")
			ok = fmt.Sprint(got[i].Line) == line && strings.Contains(got[i].Cause, cause)
		}
		if !ok {
			t.Errorf("%s\ngot:\n%v\nwant: %q", test.text, got, test.want)
		}
	}
}

func TestLimits(t *testing.T) {
	lines := func(n int, format string) (text string) {
		for i := range n {
			text += fmt.Sprintf(format, i, i+1)
		}
		return text
	}
	repeat := strings.Repeat
	for _, test := range []struct{ want, text string }{
		{"larger than the limit of 1 MiB", clean + repeat("#", MaxBytes)},
		{"limit of 131072 lines, keys and items", "exclude: [" + repeat("a,", MaxBytes/4) + "]"},
		{"limit of 100000 values", "groups:\n  g: &a0 ./web\n" + lines(60, "  g%d: &a%d [*a%[1]d, *a%[1]d]\n")},
		{"limit of 100000 values", "exclude: [&a " + repeat("a", 100_000) + repeat(", *a", 100) + "]"},
		{"nested more than 100 deep", "exclude: " + repeat("[", 200) + repeat("]", 200)},
		{"more than 10000 selectors", "groups:\n" + lines(15, "  g%d: [g%d, g%[2]d]\n") + "  g15: ./web\n"},
		{"more than 20 deep", "groups:\n" + lines(30, "  g%d: g%d\n") + "  g30: ./web\n"},
		{"limit of 50000 selectors", "rules: [layers: [" + repeat("./web, '!./domain', ", 300) + "]]"},
		{"and more mistakes", "rules:\n" + repeat("- x\n", 1000)},
	} {
		if got := mistakes(test.text).Error(); !strings.Contains(got, test.want) {
			t.Errorf("want %q, got %.300s", test.want, got)
		}
	}
}

func TestFind(t *testing.T) {
	top := t.TempDir()
	write := func(name string) string {
		name = filepath.Join(top, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
		return name
	}
	module := filepath.Join(top, "m")
	deep := filepath.Dir(write("m/a/b/b.go"))
	write(FileName)
	for _, name := range []string{"", "m/" + FileName, "m/a/" + AltFileName} {
		want := ""
		if name != "" {
			want = write(name)
		}
		if got, err := Find(source.Disk(), deep, module); got != want || err != nil {
			t.Errorf("Find = %q, %v; want %q", got, err, want)
		}
	}
	write("m/a/" + FileName)
	if _, err := Find(source.Disk(), deep, module); err == nil || !strings.Contains(err.Error(), "keep one") {
		t.Errorf("with both names: %v", err)
	}
}

// FuzzParse checks that every mistake names a line of the file.
func FuzzParse(f *testing.F) {
	f.Add(clean)
	for _, test := range mistakeTests {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse("c", root, []byte(text))
		found, _ := errors.AsType[Mistakes](err)
		if (c == nil || err != nil) && len(found) == 0 {
			t.Fatalf("Parse = %v, %v", c, err)
		}
		if c != nil {
			found = append(found, c.verify(sampleProject())...)
		}
		for _, m := range found {
			if m.File != "c" || m.Line < 1 || m.Line > len(text)+1 || strings.ContainsAny(m.Cause, "\n\x1b") {
				t.Fatalf("%#v", m)
			}
		}
	})
}

func FuzzQuote(f *testing.F) {
	for _, text := range []string{"", ".", "./a/...", "!a", "*", "no", "1", "a: b", "a:b", "a #b", "a, b", "(*a.T).M$1", "é\u2028\x00\x7f\"\\", "null", "~", "<<"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var got struct {
			Block string
			Flow  []map[string]any
		}
		quoted := Quote(text)
		if !utf8.ValidString(text) || len(quoted) > 1000 { // YAML's limit for a key
			return
		}
		err := yaml.Unmarshal(fmt.Appendf(nil, "block: %s\nflow: [{%[1]s: %[1]s}]", quoted), &got)
		if err != nil || got.Block != text || got.Flow[0][text] != text {
			t.Fatalf("Quote(%q) = %s, read as %+v, %v", text, quoted, got, err)
		}
	})
}
