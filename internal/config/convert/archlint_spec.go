package convert

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// An archSpec is a go-arch-lint config, with its folder globs joined to its workdir.
type archSpec struct {
	workdir          string
	anyVendor        bool
	exclude          []folderGlob
	excludeFiles     []fileSet
	components       []*component
	vendors          []*vendor
	commonComponents []*component
	commonVendors    []*vendor
}

type component struct {
	name                            string
	globs                           []folderGlob
	mayDependOn                     []*component
	canUse                          []*vendor
	anyProject, anyVendor, deepScan bool

	group    string
	patterns []string          // the globs, translated
	selector selector.Selector // the patterns, read
	files    int               // how many checked files the globs match
	yieldsTo []*component      // those that take some of its packages
}

type vendor struct {
	name  string
	globs []string

	selectors []string // how a rule names it
}

// A folderGlob names folders. A ** stands for what precedes it and all below.
type folderGlob struct {
	text string
	expr *regexp.Regexp
}

func (g folderGlob) match(dir string) bool {
	return g.expr.MatchString(strings.TrimSuffix(path.Join("/", dir), "/"))
}

func (c *component) holds(dir string) bool {
	return slices.ContainsFunc(c.globs, func(g folderGlob) bool { return g.match(dir) })
}

func (c *conversion) readArchSpec() *archSpec {
	top := c.record(c.doc.Root, "a go-arch-lint config", "version", "workdir", "allow", "exclude", "excludeFiles",
		"vendors", "commonVendors", "components", "commonComponents", "deps")
	version := c.text(top["version"], `"version"`)
	if !slices.Contains([]string{"1", "2", "3"}, version) {
		c.doc.Failf(c.doc.Root.Position, `"version" must be 1, 2 or 3 in a go-arch-lint config, but is %.100q`, version)
	}
	allow := c.record(top["allow"], `"allow"`, "depOnAnyVendor", "deepScan", "ignoreNotFoundComponents")
	spec := &archSpec{
		workdir:      path.Join(".", c.text(top["workdir"], `"workdir"`)),
		anyVendor:    c.flag(allow["depOnAnyVendor"], `"depOnAnyVendor"`, false),
		excludeFiles: c.fileSets(top["excludeFiles"], `"excludeFiles"`, fileSet{top: c.top()}),
	}
	if isOutside(spec.workdir) {
		c.doc.Failf(top["workdir"].Position, `"workdir" is outside the module`)
	}
	spec.exclude = c.folderGlobs(spec, top["exclude"], `"exclude"`)
	vendors := map[string]*vendor{}
	for _, f := range c.doc.Fields(top["vendors"], `"vendors"`) {
		vendors[f.Key] = &vendor{name: f.Key, globs: c.texts(c.in(f), `"in"`)}
		spec.vendors = append(spec.vendors, vendors[f.Key])
	}
	components := map[string]*component{}
	deepScan := c.flag(allow["deepScan"], `"deepScan"`, version == "3")
	for _, f := range c.doc.Fields(top["components"], `"components"`) {
		components[f.Key] = &component{name: f.Key, globs: c.folderGlobs(spec, c.in(f), `"in"`), deepScan: deepScan}
		spec.components = append(spec.components, components[f.Key])
	}
	if len(components) == 0 {
		c.doc.Failf(top["components"].Position, "there are no components")
	}
	spec.commonComponents = named(c, top["commonComponents"], "component", components)
	spec.commonVendors = named(c, top["commonVendors"], "vendor", vendors)
	for _, f := range c.doc.Fields(top["deps"], `"deps"`) {
		from := components[f.Key]
		if from == nil {
			c.doc.Failf(f.Position, "there is no component %.100q", f.Key)
			continue
		}
		deps := c.record(f.Value, "an entry of deps", "mayDependOn", "canUse", "anyProjectDeps", "anyVendorDeps", "deepScan")
		from.mayDependOn = named(c, deps["mayDependOn"], "component", components)
		from.canUse = named(c, deps["canUse"], "vendor", vendors)
		from.anyProject = c.flag(deps["anyProjectDeps"], `"anyProjectDeps"`, false)
		from.anyVendor = c.flag(deps["anyVendorDeps"], `"anyVendorDeps"`, false)
		from.deepScan = c.flag(deps["deepScan"], `"deepScan"`, deepScan)
	}
	return spec
}

// record reads a mapping that may be missing, and that has no keys but these.
func (c *conversion) record(v *config.Value, what string, keys ...string) map[string]*config.Value {
	if len(v.List()) == 0 {
		return nil
	}
	return c.doc.Record(v, what, nil, keys)
}

// in returns the paths of a component or vendor.
func (c *conversion) in(f config.Field) *config.Value {
	in := c.record(f.Value, "a component or vendor", "in")["in"]
	if len(in.List()) == 0 {
		c.doc.Failf(f.Position, `%.100q has no paths under "in"`, f.Key)
	}
	return in
}

// named looks up each name of a list.
func named[T any](c *conversion, list *config.Value, what string, byName map[string]*T) []*T {
	var found []*T
	for _, item := range list.List() {
		if name, ok := c.doc.Text(item, "a "+what); byName[name] != nil {
			found = append(found, byName[name])
		} else if ok {
			c.doc.Failf(item.Position, "there is no %s %.100q", what, name)
		}
	}
	return found
}

func (c *conversion) folderGlobs(spec *archSpec, list *config.Value, what string) []folderGlob {
	var globs []folderGlob
	for _, item := range list.List() {
		text := path.Join(spec.workdir, c.text(item, what))
		parts := strings.Split(path.Join("/", text), "**")
		for i, part := range parts {
			parts[i] = globExpr(strings.TrimRight(part, "/"), false)
		}
		if expr := c.compile(item, "^"+strings.Join(parts, "(?:/.*)?")+"$"); expr != nil {
			globs = append(globs, folderGlob{text, expr})
		}
	}
	return globs
}

// compile compiles the regular expression that a value stands for.
func (c *conversion) compile(v *config.Value, expr string) *regexp.Regexp {
	compiled, err := regexp.Compile(expr)
	if err != nil {
		c.doc.Failf(v.Position, "%.100q is not a valid pattern: %v", c.text(v, "a pattern"), err)
	}
	return compiled
}
