package convert

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/draft"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/textfile"
)

// cgo is the import path of C code.
const cgo = "C"

// A Result is a converted config.
type Result struct {
	*draft.Config
	Tool    string   // whose config it was
	Omitted []string // what was not carried over, a sentence each
}

// A conversion holds what the converters share.
type conversion struct {
	Result
	doc      *config.Document
	project  *load.Project
	imports  *callgraph.Graph
	base     string   // the absolute folder at which the other tool's paths start
	packages []folder // in and below the base
}

// File converts the named file into a config for the absolute folder dir.
func File(name string, code *callgraph.Project, dir string) (*Result, error) {
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		return nil, fmt.Errorf("%s: only YAML and JSON can be converted", name)
	}
	file, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	data, err := config.ReadFile(load.Of(code).Files(), file, config.MaxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist", name)
	} else if err != nil {
		return nil, err
	}
	notComment := regexp.MustCompile(`(?m)^\s*[^\s#]`)
	if !notComment.Match(textfile.Decode(data)) {
		return nil, fmt.Errorf("%s is empty, so there is nothing to convert", name)
	}
	c := &conversion{
		Result:  Result{Config: &draft.Config{Dir: dir}},
		doc:     parse(file, data),
		project: load.Of(code),
		imports: code.Imports(),
	}
	switch {
	case c.doc.Err() != nil:
	case c.field(c.doc.Root, "components") != nil:
		c.begin("go-arch-lint", c.moduleAround(file))
		c.convertArchLint()
	case c.field(c.doc.Root, "linters") != nil || c.field(c.doc.Root, "linters-settings") != nil:
		c.begin("depguard", c.folderOf(file))
		c.convertDepguard(c.readGolangci())
	case c.hasGuardLists(c.doc.Root) || strings.Contains(strings.ToLower(filepath.Base(file)), "depguard."):
		c.begin("depguard", c.folderOf(file))
		c.convertDepguard(c.readDepguard())
	default:
		c.doc.Failf(c.doc.Root.Position, `this is neither a go-arch-lint config, which has "components", `+
			`nor one of golangci-lint, which has "linters", nor one of depguard, whose lists have "allow" or "deny"`)
	}
	if err := c.doc.Err(); err != nil {
		return nil, err
	}
	c.Header = []string{"The architecture of this project, converted from " + filepath.Base(file) + ". " + draft.HowToUse}
	if len(c.Omitted) > 0 {
		c.Header = append(c.Header, "", "Not carried over:")
	}
	for _, omission := range c.Omitted {
		c.Header = append(c.Header, "- "+omission)
	}
	return &c.Result, nil
}

func (c *conversion) begin(tool, base string) {
	c.Tool = tool
	c.base = base
	c.packages = c.folders()
}

// parse also takes the escape \/, which YAML 1.2 and JSON have and the parser
// lacks. go-arch-lint's own examples use it.
func parse(file string, data []byte) *config.Document {
	doc := config.ParseDocument(file, data, config.MaxBytes)
	if doc.Root == nil && len(data) <= config.MaxBytes {
		unescaped := strings.NewReplacer(`\\`, `\\`, `\/`, `/`).Replace(string(data))
		return config.ParseDocument(file, []byte(unescaped), config.MaxBytes)
	}
	return doc
}

func (c *conversion) omit(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(c.Omitted, text) {
		c.Omitted = append(c.Omitted, text)
	}
}

// folderOf returns the folder of a file, or the root for one outside the project.
func (c *conversion) folderOf(file string) string {
	if top := load.Repository(c.project.Files(), c.project.Root()); isOutside(load.Relative(top, file)) {
		return c.project.Root()
	}
	return filepath.Dir(file)
}

// moduleAround returns the folder of the innermost module that holds a file,
// or else the root.
func (c *conversion) moduleAround(file string) string {
	for _, m := range slices.Backward(c.project.Modules()) {
		if !isOutside(load.Relative(m.Dir, file)) {
			return m.Dir
		}
	}
	return c.project.Root()
}

func isOutside(rel string) bool {
	return rel == ".." || strings.HasPrefix(rel, "../") || filepath.IsAbs(filepath.FromSlash(rel))
}

// field returns the value at a path of keys, or nil.
func (c *conversion) field(v *config.Value, keys ...string) *config.Value {
	for _, key := range keys {
		fields := c.doc.Fields(v, fmt.Sprintf("what holds %q", key))
		i := slices.IndexFunc(fields, func(f config.Field) bool { return f.Key == key })
		if i < 0 {
			return nil
		}
		v = fields[i].Value
	}
	return v
}

// texts returns the strings of a list, or of a single value.
func (c *conversion) texts(v *config.Value, what string) []string {
	var texts []string
	for _, item := range v.List() {
		if text, ok := c.doc.Text(item, what); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// text returns a string, which is empty if it is missing.
func (c *conversion) text(v *config.Value, what string) string {
	return strings.Join(c.texts(v, what), " ")
}

func (c *conversion) flag(v *config.Value, what string, otherwise bool) bool {
	if len(v.List()) == 0 {
		return otherwise
	}
	return c.doc.Flag(v, what)
}

// fileSets reads a list of regular expressions. like gives all but the expression.
func (c *conversion) fileSets(list *config.Value, what string, like fileSet) []fileSet {
	var sets []fileSet
	for _, item := range list.List() {
		set := like
		set.text = c.text(item, what)
		set.expr = c.compile(item, set.text)
		sets = append(sets, set)
	}
	return sets
}

// top stands in for the absolute path of the base, which differs between machines.
func (c *conversion) top() string { return path.Join("/", filepath.Base(c.base)) }

// spellImport returns an import path pattern in a form that no group or keyword hides.
func (c *conversion) spellImport(pattern string) string {
	isGroup := slices.ContainsFunc(c.Groups, func(g draft.Group) bool { return g.Name == pattern })
	isImported := slices.ContainsFunc(c.imports.Nodes, func(n callgraph.Node) bool { return n.Package == pattern })
	if isGroup || !isImported && !strings.ContainsAny(pattern, "/*") && pattern != cgo {
		return "import:" + pattern
	}
	return pattern
}

// looksLikeSelector reports whether another tool's import path holds what would
// mean something else to unknot.
func looksLikeSelector(text string) bool {
	return strings.Contains(text, "...") || strings.IndexAny(text, ".!") == 0
}

func negated(selectors []string) []string {
	var out []string
	for _, s := range selectors {
		out = append(out, "!"+s)
	}
	return out
}
