package convert

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
)

const standardLibrary = "$gostd"

// A guardSpec is what a config says about depguard.
type guardSpec struct {
	lists []*guardList
	tests bool

	// What golangci-lint adds.
	skipped        []fileSet // for every linter
	exclusions     []exclusion
	skipsGenerated bool
	readsComments  bool
}

type guardList struct {
	name, mode      string
	files, notFiles []fileSet
	allow           []string
	deny            []denial
}

type denial struct{ prefix, reason string }

// An exclusion drops the findings in paths, or in all files if it has none, but not those in butNot.
type exclusion struct{ paths, butNot []fileSet }

// hasGuardLists reports whether a mapping looks like depguard's own config.
func (c *conversion) hasGuardLists(v *config.Value) bool {
	return v.IsMapping() && slices.ContainsFunc(c.doc.Fields(v, "the config"), func(f config.Field) bool {
		return f.Value.IsMapping() && (c.field(f.Value, "allow") != nil || c.field(f.Value, "deny") != nil)
	})
}

// readDepguard reads depguard's own config.
func (c *conversion) readDepguard() *guardSpec {
	return &guardSpec{tests: true, lists: c.readGuardLists(c.doc.Root, "listMode")}
}

// readGolangci reads a config of golangci-lint's version 1 or 2.
func (c *conversion) readGolangci() *guardSpec {
	root := c.doc.Root
	settings := cmp.Or(c.field(root, "linters", "settings", "depguard"), c.field(root, "linters-settings", "depguard"))
	spec := &guardSpec{
		lists:         c.readGuardLists(c.record(settings, "depguard v2", "rules")["rules"], "list-mode"),
		tests:         c.flag(c.field(root, "run", "tests"), `"tests"`, true),
		readsComments: true,
	}
	switch enabled := c.enablesDepguard(); {
	case settings == nil && !enabled:
		c.doc.Failf(root.Position, "this config neither enables nor sets up depguard")
	case !enabled:
		c.omit("That depguard is not enabled: its lists are in force here.")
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

// readGuardLists takes the key of a list's mode, which the two tools spell differently.
func (c *conversion) readGuardLists(v *config.Value, modeKey string) []*guardList {
	var lists []*guardList
	for _, f := range c.doc.Fields(v, "the lists") {
		record := c.record(f.Value, "a depguard list", modeKey, "files", "allow", "deny")
		list := &guardList{
			name:  f.Key,
			mode:  cmp.Or(strings.ToLower(c.text(record[modeKey], strconv.Quote(modeKey))), "original"),
			allow: c.texts(record["allow"], "a package"),
			deny:  c.readDenials(record["deny"]),
		}
		if !slices.Contains([]string{"original", "strict", "lax"}, list.mode) {
			c.doc.Failf(record[modeKey].Position, `%q must be original, strict or lax, but is %.100q`, modeKey, list.mode)
		}
		if len(list.allow) == 0 && len(list.deny) == 0 {
			c.doc.Failf(f.Position, `list %.100q needs "allow" or "deny"`, f.Key)
		}
		c.readGlobs(list, record["files"])
		lists = append(lists, list)
	}
	return lists
}

// readDenials reads depguard's mapping from package to reason, or golangci-lint's list.
func (c *conversion) readDenials(v *config.Value) []denial {
	var denials []denial
	if v.IsMapping() && c.field(v, "pkg") == nil {
		for _, f := range c.doc.Fields(v, `"deny"`) {
			denials = append(denials, denial{f.Key, strings.TrimSpace(c.text(f.Value, "a reason"))})
		}
		return denials
	}
	for _, item := range v.List() {
		entry := c.doc.Record(item, "an entry of deny", []string{"pkg"}, []string{"desc"})
		denials = append(denials, denial{c.text(entry["pkg"], `"pkg"`), strings.TrimSpace(c.text(entry["desc"], `"desc"`))})
	}
	return denials
}

func (c *conversion) readGlobs(list *guardList, globs *config.Value) {
	top := regexp.QuoteMeta(c.top()) // a glob has the same escapes
	variables := strings.NewReplacer("$all", "**/*.go", "$test", "**/*_test.go", "${base-path}", top, "${config-path}", top)
	for _, item := range globs.List() {
		glob, isNegated := strings.CutPrefix(c.text(item, "a glob"), "!")
		set := fileSet{text: glob, top: c.top(), expr: c.compile(item, "^"+globExpr(variables.Replace(glob), true)+"$")}
		if isNegated {
			list.notFiles = append(list.notFiles, set)
		} else {
			list.files = append(list.files, set)
		}
	}
}

// readExclusions reads the files in which golangci-lint drops depguard's findings.
func (c *conversion) readExclusions(spec *guardSpec) {
	v1 := c.field(c.doc.Root, "issues")
	v2 := c.field(c.doc.Root, "linters", "exclusions")
	run := c.field(c.doc.Root, "run")
	files := func(v *config.Value, key string) []fileSet { return c.fileSets(c.field(v, key), "a path", fileSet{}) }
	folders := func(v *config.Value, key string) []fileSet {
		return c.fileSets(c.field(v, key), "a path", fileSet{byFolder: true})
	}
	spec.skipped = slices.Concat(
		files(v2, "paths"), files(v1, "exclude-files"), files(run, "skip-files"),
		folders(v1, "exclude-dirs"), folders(run, "skip-dirs"))
	spec.skipsGenerated = c.text(cmp.Or(c.field(v2, "generated"), c.field(v1, "exclude-generated")), `"generated"`) != "disable"
	if kept := files(v2, "paths-except"); len(kept) > 0 {
		spec.exclusions = append(spec.exclusions, exclusion{butNot: kept})
	}
	for _, rule := range slices.Concat(c.field(v2, "rules").List(), c.field(v1, "exclude-rules").List()) {
		linters := c.texts(c.field(rule, "linters"), "a linter")
		isByText := c.field(rule, "text") != nil || c.field(rule, "source") != nil
		e := exclusion{files(rule, "path"), files(rule, "path-except")}
		switch {
		case isByText && slices.Contains(linters, "depguard"):
			c.omit("The exclusion on line %d, which goes by the text of a finding or its source.", rule.Position.Line)
		case isByText || len(e.paths)+len(e.butNot) == 0:
		case len(linters) == 0 || slices.Contains(linters, "depguard"):
			spec.exclusions = append(spec.exclusions, e)
		}
	}
}
