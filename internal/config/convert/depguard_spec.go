package convert

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
)

const standardLibrary = "$gostd"

// A guardSpec is what a golangci-lint config says about depguard.
type guardSpec struct {
	top        string // stands in for the absolute path of the config's folder
	lists      []*guardList
	tests      bool
	exclusions []func(file string) bool // golangci-lint's own
}

type guardList struct {
	name, mode      string
	files, notFiles []*regexp.Regexp
	allow           []string
	deny            []denial
}

type denial struct{ prefix, reason string }

// checks reports whether a list applies to a file, given by its path from the config.
func (s *guardSpec) checks(list *guardList, file string) bool {
	matches := func(glob *regexp.Regexp) bool { return glob.MatchString(path.Join(s.top, file)) }
	return (len(list.files) == 0 || slices.ContainsFunc(list.files, matches)) && !slices.ContainsFunc(list.notFiles, matches) &&
		(s.tests || !isTest(file)) && !slices.ContainsFunc(s.exclusions, func(excludes func(string) bool) bool { return excludes(file) })
}

// readGuardSpec reads a config of golangci-lint's version 1 or 2.
func (c *conversion) readGuardSpec() *guardSpec {
	root := c.doc.Root
	spec := &guardSpec{top: path.Join("/", filepath.Base(c.base)), tests: c.flag(c.field(root, "run", "tests"), `"tests"`, true)}
	settings := cmp.Or(c.field(root, "linters", "settings", "depguard"), c.field(root, "linters-settings", "depguard"))
	for _, f := range c.doc.Fields(c.record(settings, "depguard v2", "rules")["rules"], `"rules"`) {
		spec.lists = append(spec.lists, c.readGuardList(spec, f))
	}
	switch enabled := c.enablesDepguard(); {
	case settings == nil && !enabled:
		c.doc.Failf(root.Position, "this config neither enables nor sets up depguard")
	case !enabled:
		c.omit("That depguard is not enabled: its lists are in force here.")
	}
	if len(spec.lists) == 0 {
		spec.lists = []*guardList{{name: "Main", mode: "original", allow: []string{standardLibrary}}}
	}
	c.readExclusions(spec)
	return spec
}

func (c *conversion) enablesDepguard() bool {
	linters := c.field(c.doc.Root, "linters")
	lists := func(key string) bool { return slices.Contains(c.texts(c.field(linters, key), "a linter"), "depguard") }
	all := c.text(c.field(linters, "default"), `"default"`) == "all" || c.flag(c.field(linters, "enable-all"), `"enable-all"`, false)
	return (all || lists("enable")) && !lists("disable")
}

func (c *conversion) readGuardList(spec *guardSpec, f config.Field) *guardList {
	record := c.record(f.Value, "a depguard list", "list-mode", "files", "allow", "deny")
	list := &guardList{
		name: f.Key, allow: c.texts(record["allow"], "a package"),
		mode: cmp.Or(strings.ToLower(c.text(record["list-mode"], `"list-mode"`)), "original"),
	}
	if !slices.Contains([]string{"original", "strict", "lax"}, list.mode) {
		c.doc.Failf(record["list-mode"].Position, `"list-mode" must be original, strict or lax, but is %.100q`, list.mode)
	}
	for _, item := range record["deny"].List() {
		entry := c.doc.Record(item, "an entry of deny", []string{"pkg"}, []string{"desc"})
		list.deny = append(list.deny, denial{c.text(entry["pkg"], `"pkg"`), strings.TrimSpace(c.text(entry["desc"], `"desc"`))})
	}
	if len(list.allow) == 0 && len(list.deny) == 0 {
		c.doc.Failf(f.Position, `list %.100q needs "allow" or "deny"`, f.Key)
	}
	variables := strings.NewReplacer("$all", "**/*.go", "$test", "**/*_test.go", "${base-path}", spec.top, "${config-path}", spec.top)
	for _, item := range record["files"].List() {
		glob, isNegated := strings.CutPrefix(c.text(item, "a glob"), "!")
		if expr := c.compile(item, "^"+globExpr(variables.Replace(glob), true)+"$"); isNegated {
			list.notFiles = append(list.notFiles, expr)
		} else {
			list.files = append(list.files, expr)
		}
	}
	return list
}

// readExclusions reads the paths for which golangci-lint drops depguard's findings.
func (c *conversion) readExclusions(spec *guardSpec) {
	v2, v1 := c.field(c.doc.Root, "linters", "exclusions"), c.field(c.doc.Root, "issues")
	exclude := func(paths, butNot *config.Value) {
		these, notThese := c.expressions(paths, "a path"), c.expressions(butNot, "a path")
		spec.exclusions = append(spec.exclusions, func(file string) bool {
			matches := func(expr *regexp.Regexp) bool { return expr.MatchString(file) }
			return len(these)+len(notThese) > 0 && (len(these) == 0 || slices.ContainsFunc(these, matches)) && !slices.ContainsFunc(notThese, matches)
		})
	}
	exclude(c.field(v2, "paths"), nil)
	exclude(nil, c.field(v2, "paths-except"))
	exclude(c.field(v1, "exclude-files"), nil)
	exclude(c.field(v1, "exclude-dirs"), nil)
	for _, rule := range slices.Concat(c.field(v2, "rules").List(), c.field(v1, "exclude-rules").List()) {
		linters := c.texts(c.field(rule, "linters"), "a linter")
		switch isByText := c.field(rule, "text") != nil || c.field(rule, "source") != nil; {
		case !isByText && (len(linters) == 0 || slices.Contains(linters, "depguard")):
			exclude(c.field(rule, "path"), c.field(rule, "path-except"))
		case slices.Contains(linters, "depguard"):
			c.omit("The exclusion on line %d, which goes by the text of a finding or its source.", rule.Position.Line)
		}
	}
}
